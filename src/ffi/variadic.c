/* The variadic constructors, which stable Rust cannot define. variadic.rs is the other half. */
#include <stdarg.h>
#include <stddef.h>

#pragma GCC visibility push(hidden)

void *hyks_key_with_string(const char *name, const char *string);
void *hyks_key_from_arguments(const char *name, va_list *arguments);
void *hyks_set_from_arguments(size_t capacity, va_list *arguments);

int hyks_next_int(va_list *arguments)
{
    return va_arg(*arguments, int);
}

size_t hyks_next_size(va_list *arguments)
{
    return va_arg(*arguments, size_t);
}

void *hyks_next_pointer(va_list *arguments)
{
    return va_arg(*arguments, void *);
}

#define WITH_LIST(with_list, First, build)                                                         \
    void *with_list(First first, va_list list)                                                     \
    {                                                                                              \
        va_list arguments;                                                                         \
        va_copy(arguments, list);                                                                  \
        void *made = build(first, &arguments);                                                     \
        va_end(arguments);                                                                         \
        return made;                                                                               \
    }

WITH_LIST(hyks_c_keyVNew, const char *, hyks_key_from_arguments)
WITH_LIST(hyks_c_ksVNew, size_t, hyks_set_from_arguments)

void *hyks_c_keyNew(const char *name, ...)
{
    /* Most calls have a string or nothing. Read here, those arguments never leave their registers. */
    enum { KEY_END = 0, KEY_VALUE = 2 };
    const char *string = NULL;
    va_list first, all;
    if (!name) return NULL;
    va_start(first, name);
    int tag = va_arg(first, int);
    if (tag == KEY_VALUE && (string = va_arg(first, void *))) tag = va_arg(first, int);
    va_end(first);
    if (tag == KEY_END) return hyks_key_with_string(name, string);

    va_start(all, name);
    void *made = hyks_key_from_arguments(name, &all);
    va_end(all);
    return made;
}

void *hyks_c_ksNew(size_t capacity, ...)
{
    va_list arguments;
    va_start(arguments, capacity);
    void *made = hyks_set_from_arguments(capacity, &arguments);
    va_end(arguments);
    return made;
}
