/* The variadic constructors, which stable Rust cannot define. variadic.rs is the other half. */
#include <stdarg.h>
#include <stddef.h>

#pragma GCC visibility push(hidden)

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

#define CONSTRUCTORS(variadic, with_list, First, build)                                            \
    void *variadic(First first, ...)                                                               \
    {                                                                                              \
        va_list arguments;                                                                         \
        va_start(arguments, first);                                                                \
        void *made = build(first, &arguments);                                                     \
        va_end(arguments);                                                                         \
        return made;                                                                               \
    }                                                                                              \
    void *with_list(First first, va_list list)                                                     \
    {                                                                                              \
        va_list arguments;                                                                         \
        va_copy(arguments, list);                                                                  \
        void *made = build(first, &arguments);                                                     \
        va_end(arguments);                                                                         \
        return made;                                                                               \
    }

CONSTRUCTORS(hyks_c_keyNew, hyks_c_keyVNew, const char *, hyks_key_from_arguments)
CONSTRUCTORS(hyks_c_ksNew, hyks_c_ksVNew, size_t, hyks_set_from_arguments)
