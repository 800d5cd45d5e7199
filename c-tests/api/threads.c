/* What threads may share. */
#include "objects.h"

#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

enum { THREADS = 4, SIZE = 200 };

typedef struct {
    KeySet *ks;
    const void *unescaped[SIZE];
    int mistakes;
    void *(*work)(void *job);
} Job;

static int rounds(void)
{
    return test_is_slowed() ? 1 : 30;
}

static pthread_barrier_t start_line;

static void *start(void *job)
{
    pthread_barrier_wait(&start_line);
    return ((Job *)job)->work(job);
}

static void run_together(void *(*work)(void *), Job jobs[THREADS])
{
    pthread_t threads[THREADS];
    CHECK_INT(pthread_barrier_init(&start_line, NULL, THREADS), 0);
    for (int i = 0; i < THREADS; i++) jobs[i].work = work;
    for (int i = 0; i < THREADS; i++)
        CHECK_INT(pthread_create(&threads[i], NULL, start, &jobs[i]), 0);
    for (int i = 0; i < THREADS; i++) CHECK_INT(pthread_join(threads[i], NULL), 0);
    pthread_barrier_destroy(&start_line);
    for (int i = 0; i < THREADS; i++) CHECK_INT(jobs[i].mistakes, 0);
}

/* An indexed set whose keys share one large value and their metadata. */
static KeySet *new_sharing_set(void)
{
    Key *model = keyNew("/", KEY_VALUE, repeated("", "v", LONG_SIZE), KEY_META, "a", "first",
                        KEY_META, "type", "string", KEY_END);
    KeySet *ks = new_numbered_set("user:/a\\/b", SIZE);
    for (ssize_t i = 0; i < SIZE; i++)
        keyCopy(ksAtCursor(ks, i), model, KEY_CP_VALUE | KEY_CP_META);
    keyDel(model);
    hyks_ks_set_policy(ks, "opmphm");
    CHECK(is_searchable(ks, 0));
    return ks;
}

static void *read_everything(void *argument)
{
    Job *job = argument;
    for (ssize_t i = 0; i < ksGetSize(job->ks); i++) {
        const Key *key = ksAtCursor(job->ks, i);
        const char *unescaped = job->unescaped[i] = keyUnescapedName(key);
        job->mistakes += strcmp(unescaped + 2, "a/b") != 0;
        job->mistakes += ksSearch(job->ks, key) != i;
        job->mistakes += atoi(strrchr(keyName(key), '/') + 1) != i;
        job->mistakes += keyValue(key) != keyString(key) || keyString(key)[LONG_SIZE - 1] != 'v';
    }
    return NULL;
}

static void check_readers(bool read_before)
{
    for (int round = 0; round < rounds(); round++) {
        KeySet *ks = keep_set(new_sharing_set());
        Job jobs[THREADS];
        for (int i = 0; i < THREADS; i++) jobs[i] = (Job){.ks = ks};
        if (read_before) read_everything(&jobs[0]);
        run_together(read_everything, jobs);
        for (int i = 1; i < THREADS; i++)
            CHECK_BYTES(jobs[i].unescaped, jobs[0].unescaped, sizeof jobs[0].unescaped);
    }
}

TEST(readers_share_one_set)
{
    check_readers(true);
}

TEST(readers_agree_on_what_is_made_on_first_use)
{
    check_readers(false);
}

static void *change_and_delete(void *argument)
{
    Job *job = argument;
    job->mistakes += !is_searchable(job->ks, 0);
    for (Key *key; (key = ksPop(job->ks));) {
        Key *copy = keyDup(key, KEY_CP_ALL);
        const Key *type = keyGetMeta(copy, "type");
        job->mistakes += strcmp(keyString(type), "string") != 0;
        job->mistakes += strcmp(keyBaseName(type), "type") != 0;
        job->mistakes += keySetMeta(key, "a", "mine") != 5;
        job->mistakes += keyCopyMeta(key, copy, "a") != 1;
        job->mistakes += keyCopyAllMeta(copy, key) != 1;
        job->mistakes += keySetString(key, "mine") != 5;
        job->mistakes += keyGetValueSize(copy) != LONG_SIZE + 1;
        job->mistakes += keyDel(copy) != 0 || keyDel(key) != 0;
    }
    ksDel(job->ks);
    return NULL;
}

TEST(deep_copies_go_to_other_threads)
{
    for (int round = 0; round < rounds(); round++) {
        Job jobs[THREADS] = {{.ks = new_sharing_set()}};
        for (int i = 1; i < THREADS; i++) jobs[i] = (Job){.ks = ksDeepDup(jobs[0].ks)};
        Key *entry = keep((Key *)keyGetMeta(ksAtCursor(jobs[0].ks, 0), "type"));
        run_together(change_and_delete, jobs);
        CHECK_INT(keyGetRef(entry), 1);
    }
}

static void *build_and_search(void *argument)
{
    Job *job = argument;
    KeySet *ks = ksNew(0, KS_END);
    for (int i = 0; i < SIZE; i++) {
        char name[32];
        sprintf(name, "user:/k/#%d", i);
        ksAppendKey(ks, keyNew(name, KEY_BINARY, KEY_VALUE, name, KEY_META, "m", "1", KEY_END));
    }
    job->mistakes += ksGetSize(ks) != SIZE || !is_searchable(ks, KDB_O_OPMPHM);
    ksDel(ks);
    return NULL;
}

TEST(unrelated_sets_need_no_locks)
{
    Job jobs[THREADS] = {{.ks = NULL}};
    for (int round = 0; round < rounds(); round++) run_together(build_and_search, jobs);
}

TEST(a_set_works_on_both_sides_of_a_fork)
{
    Job job = {.ks = new_sharing_set()};
    pid_t child = fork();
    CHECK(child >= 0);
    change_and_delete(&job);
    if (child == 0) _exit(job.mistakes != 0);
    int status;
    CHECK_INT(waitpid(child, &status, 0), child);
    CHECK_INT(status, 0);
    CHECK_INT(job.mistakes, 0);
}

static void *fork_and_work(void *argument)
{
    Job *job = argument;
    if (!job->ks) return build_and_search(job);
    pid_t child = fork();
    change_and_delete(job);
    build_and_search(job);
    if (child == 0) _exit(job->mistakes != 0);
    int status;
    job->mistakes += child < 0 || waitpid(child, &status, 0) != child || status != 0;
    return NULL;
}

TEST(a_fork_may_catch_other_threads_inside_the_library)
{
    /* The child loses what the other threads were holding, which valgrind calls a leak. */
    test_skip_if_slowed();
    for (int round = 0; round < rounds(); round++) {
        Job jobs[THREADS] = {{.ks = new_sharing_set()}};
        run_together(fork_and_work, jobs);
    }
}
