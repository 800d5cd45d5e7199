/* A small test runner. TEST(name) { ... } defines and registers a test; the first check that
 * fails ends it. A program runs all its tests, or those named on its command line. */
#ifndef HYKS_TESTS_CHECK_H
#define HYKS_TESTS_CHECK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

typedef struct Test {
    const char *name;
    void (*run)(void);
    struct Test *next;
} Test;

#define TEST(name)                                                                                 \
    static void test_##name(void);                                                                 \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        static Test test = {#name, test_##name, NULL};                                             \
        test_register(&test);                                                                      \
    }                                                                                              \
    static void test_##name(void)

/* Checks belong to the main thread. */
#define FAIL(...) test_fail(__FILE__, __LINE__, __VA_ARGS__)
#define CHECK(condition) ((condition) ? (void)0 : FAIL("%s is false", #condition))
#define CHECK_NULL(got) CHECK_PTR(got, NULL)
#define CHECK_INT(got, want) check_int(__FILE__, __LINE__, #got, (int64_t)(got), (int64_t)(want))
#define CHECK_PTR(got, want) check_ptr(__FILE__, __LINE__, #got, got, want)
#define CHECK_STR(got, want) check_str(__FILE__, __LINE__, #got, got, want)
#define CHECK_BYTES(got, want, size) CHECK(memcmp(got, want, size) == 0)

/* Names the row of a table that is being checked; a failure shows it. */
__attribute__((format(printf, 1, 2))) void test_note(const char *format, ...);

/* Calls cleanup(object) when the test ends, last registered first, and returns the object. */
void *test_defer(void (*cleanup)(void *), void *object);

/* True under valgrind, where tests that only repeat themselves on more data use less. */
bool test_is_slowed(void);

/* Ends a test that valgrind would take too long over. Call it first. */
void test_skip_if_slowed(void);

void test_register(Test *test);
__attribute__((noreturn, format(printf, 3, 4))) void test_fail(const char *file, int line,
                                                               const char *format, ...);
void check_int(const char *file, int line, const char *what, int64_t got, int64_t want);
void check_ptr(const char *file, int line, const char *what, const void *got, const void *want);
void check_str(const char *file, int line, const char *what, const char *got, const char *want);

#endif
