/* Threads, and a forked child, read one index and one search. */
#include "table.h"

#include <pthread.h>
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

enum { ROWS = 2000, THREADS = 4 };
static Row rows[ROWS];
static hyks_index *ix;
static hyks_search *search;

/* Returns NULL if all answers are right. The first row has been removed. */
static void *read_all(void *wrong)
{
    hyks_search *copy = hyks_search_copy(search, NULL);
    bool right = hyks_index_count(ix) == ROWS - 1;
    for (size_t i = 1; i < ROWS; i++) {
        right &= hyks_index_seek(ix, rows[i].name, HYKS_Z, 0, ROWS) == i - 1;
        right &= hyks_search_peek(search, rows + i, rows, ROWS, sizeof(Row), compare_rows) == rows + i;
        right &= hyks_search_find(copy, rows + i, rows, ROWS, sizeof(Row), compare_rows) == rows + i;
    }
    hyks_search_free(copy);
    return right ? NULL : wrong;
}

TEST(readers_need_no_lock)
{
    for (size_t i = 0; i < ROWS; i++) {
        rows[i] = row_for(i);
        hyks_index_add(&ix, rows[i].name, HYKS_Z, i, 0);
    }
    hyks_index_remove(&ix, rows[0].name, HYKS_Z, 0, HYKS_SHIFT);
    search = hyks_search_new(row_name, NULL, NULL);
    CHECK_INT(hyks_search_prepare(search, rows, ROWS, sizeof(Row)), 0);

    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++)
        CHECK_INT(pthread_create(threads + i, NULL, read_all, rows), 0);
    for (size_t i = 0; i < THREADS; i++) {
        void *wrong;
        CHECK(pthread_join(threads[i], &wrong) == 0 && !wrong);
    }

#ifndef _WIN32
    int status;
    pid_t child = fork();
    if (child == 0) _exit(read_all(rows) != NULL);
    CHECK(waitpid(child, &status, 0) == child && status == 0);
#endif
    hyks_search_free(search);
    hyks_index_clear(&ix);
}
