#include "check.h"

#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>

typedef struct Deferred {
    void (*cleanup)(void *);
    void *object;
    struct Deferred *earlier;
} Deferred;

static Test *tests, **tests_end = &tests;
static Deferred *deferred;
static jmp_buf leave_test;
static char note[256];
static bool skipped;

void test_register(Test *test)
{
    *tests_end = test;
    tests_end = &test->next;
}

void test_note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
}

void *test_defer(void (*cleanup)(void *), void *object)
{
    Deferred *entry = malloc(sizeof *entry);
    CHECK(entry != NULL);
    *entry = (Deferred){cleanup, object, deferred};
    deferred = entry;
    return object;
}

bool test_is_slowed(void)
{
    return getenv("HYKS_TEST_SLOWED") != NULL;
}

void test_skip_if_slowed(void)
{
    if (!test_is_slowed()) return;
    printf("skipped\n");
    skipped = true;
    longjmp(leave_test, 1);
}

void test_fail(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    printf("FAILED\n  %s:%d: ", file, line);
    vprintf(format, arguments);
    va_end(arguments);
    if (note[0]) printf("\n  at %s", note);
    printf("\n");
    longjmp(leave_test, 1);
}

void check_int(const char *file, int line, const char *what, int64_t got, int64_t want)
{
    if (got != want) test_fail(file, line, "%s is %" PRId64 ", not %" PRId64, what, got, want);
}

void check_ptr(const char *file, int line, const char *what, const void *got, const void *want)
{
    if (got != want) test_fail(file, line, "%s is %p, not %p", what, got, want);
}

void check_str(const char *file, int line, const char *what, const char *got, const char *want)
{
    if (!got) test_fail(file, line, "%s is NULL, not \"%.400s\"", what, want);
    if (strcmp(got, want) != 0)
        test_fail(file, line, "%s is \"%.400s\", not \"%.400s\"", what, got, want);
}

static void run_deferred(void)
{
    while (deferred) {
        Deferred entry = *deferred;
        free(deferred);
        deferred = entry.earlier;
        entry.cleanup(entry.object);
    }
}

static bool passes(const Test *test)
{
    printf("%s ... ", test->name);
    note[0] = '\0';
    skipped = false;
    if (setjmp(leave_test)) {
        /* A failed test's objects are in an unknown state; leaking them keeps the others going. */
        deferred = NULL;
        return skipped;
    }
    test->run();
    run_deferred();
    printf("ok\n");
    return true;
}

static bool is_chosen(const Test *test, int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        if (strcmp(argv[i], test->name) == 0) return true;
    return argc == 1;
}

int main(int argc, char **argv)
{
    /* Unbuffered, so that a crash leaves the name of its test behind. */
    setvbuf(stdout, NULL, _IONBF, 0);
    int ran = 0, failed = 0;
    for (const Test *test = tests; test; test = test->next) {
        if (!is_chosen(test, argc, argv)) continue;
        ran++;
        failed += !passes(test);
    }
    printf("%d run, %d failed\n", ran, failed);
    return ran > 0 && ran >= argc - 1 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
