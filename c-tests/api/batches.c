/* hyks_ks_build_index, hyks_ks_lookup_many and hyks_ks_find. */
#include "objects.h"

#include <pthread.h>

#define CHECK_STAT(ks, which, want) CHECK_INT(hyks_ks_stat(ks, HYKS_STAT_##which), want)

/* Sizes from which a batch prefetches, and from which a build uses a second thread. */
enum { FOR_PREFETCHING = 2100, FOR_TWO_THREADS = 66000 };

static size_t below(size_t limit)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(state >> 33) % limit;
}

static void *array_of(size_t count)
{
    return test_defer(free, malloc(count * sizeof(void *)));
}

/* The names of all keys, in order. */
static const char **all_names(const KeySet *ks)
{
    const char **names = array_of((size_t)ksGetSize(ks));
    for (ssize_t i = 0; i < ksGetSize(ks); i++) names[i] = keyName(ksAtCursor(ks, i));
    return names;
}

static bool are_all_keys(Key *const *found, const KeySet *ks, ssize_t count)
{
    for (ssize_t i = 0; i < count; i++)
        if (found[i] != ksAtCursor(ks, i)) return false;
    return true;
}

TEST(bad_arguments)
{
    KeySet *ks = set_of("user:/a");
    const char *names[] = {NULL, "", "no name", "user:/a\\", "user:/a"};
    Key *found[COUNT(names)];
    CHECK_INT(hyks_ks_build_index(NULL, 1), -1);
    for (int round = 0; round < 3; round++) {
        if (round == 2) ksAppend(ks, numbered_set("user:/k", FOR_PREFETCHING));
        if (round > 0) CHECK_INT(hyks_ks_build_index(ks, 0), 0);
        CHECK_INT(hyks_ks_lookup_many(ks, NULL, 0, NULL), 0);
        CHECK_INT(hyks_ks_lookup_many(NULL, NULL, 0, NULL), -1);
        CHECK_INT(hyks_ks_lookup_many(ks, names, 5, NULL), -1);
        CHECK_INT(hyks_ks_lookup_many(ks, names, SIZE_MAX, found), -1);
        memset(found, 1, sizeof found);
        CHECK_INT(hyks_ks_lookup_many(ks, names, 5, found), 1);
        CHECK(!found[0] && !found[1] && !found[2] && !found[3]);
        CHECK_NAME(found[4], "user:/a");
        CHECK_INT(hyks_ks_lookup_many(NULL, names, 5, found), -1);
        CHECK_NULL(found[4]);
        CHECK_INT(hyks_ks_lookup_many(ks, NULL, 5, found), -1);
    }
}

/* The name ends with its allocation, where valgrind sees a read beyond it. */
static Key *find(const KeySet *ks, const char *name, size_t length)
{
    return hyks_ks_find(ks, memcpy(test_defer(free, malloc(length)), name, length), length);
}

TEST(a_name_by_its_length)
{
    CHECK_NULL(hyks_ks_find(NULL, "user:/a", 7));
    CHECK_NULL(find(set_of(""), "user:/a", 7));
    for (size_t round = 0; round < 4 * COUNT(POLICIES); round++) {
        KeySet *ks = set_of("user:/ user:/a user:/a/b user:/ab");
        if (round & 1) ksAppend(ks, numbered_set("user:/k", 100));
        hyks_ks_set_policy(ks, POLICIES[round / 4]);
        if (round & 2) CHECK_INT(hyks_ks_build_index(ks, 1), 0);
        ksRewind(ks);
        CHECK_NAME(find(ks, "user:/ab", 8), "user:/ab");
        CHECK_NAME(find(ks, "user:/ab", 7), "user:/a");
        CHECK_NAME(find(ks, "/a//b/", 6), "user:/a/b");
        CHECK_NAME(hyks_ks_find(ks, "/abc", 3), "user:/ab");
        CHECK_NULL(find(ks, "user:/a", 5));
        CHECK_NULL(find(ks, "user:/a\0", 8));
        CHECK_NULL(find(ks, "user:/a\0b", 9));
        CHECK_NULL(find(ks, "user:/\0/..", 10));
        CHECK_NULL(hyks_ks_find(ks, "/", 0));
        CHECK_NULL(hyks_ks_find(ks, NULL, 0));
        CHECK_NAME(hyks_ks_find(ks, "/a", HYKS_Z), "user:/a");
        CHECK_NULL(hyks_ks_find(ks, "/a", SIZE_MAX - 1));
        CHECK_NULL(ksCurrent(ks));
        CHECK_STAT(ks, HASH_LOOKUPS, 0);
        CHECK_STAT(ks, BINARY_LOOKUPS, 0);
    }
}

TEST(an_empty_set_needs_no_index)
{
    KeySet *ks = set_of("");
    const char *name = "/a";
    Key *found = key_of("/a");
    CHECK_INT(hyks_ks_build_index(ks, 4), 0);
    CHECK_STAT(ks, BUILDS, 0);
    CHECK_INT(hyks_ks_lookup_many(ks, &name, 1, &found), 0);
    CHECK_NULL(found);
}

TEST(a_requested_index_is_built_once_and_used)
{
    for (size_t i = 0; i < COUNT(POLICIES); i++) {
        test_note("%s", POLICIES[i]);
        KeySet *ks = numbered_set("user:/k", 50);
        hyks_ks_set_policy(ks, POLICIES[i]);
        CHECK_INT(hyks_ks_build_index(ks, 1), 0);
        CHECK_INT(hyks_ks_build_index(ks, 2), 0);
        CHECK(is_searchable(ks, 0));
        CHECK_STAT(ks, BUILDS, 1);
        CHECK_STAT(ks, HASH_LOOKUPS, strcmp(POLICIES[i], "binary") == 0 ? 0 : 50);
    }
}

TEST(any_number_of_threads_builds_the_same_index)
{
    static const unsigned THREADS[] = {2, 0, 1, 3, ~0u};
    /* Enough for two threads, or for four. */
    ssize_t size = test_is_slowed() ? FOR_TWO_THREADS : 140000;
    KeySet *ks = numbered_set("user:/k", (size_t)size);
    const char **names = all_names(ks);
    Key **found = array_of((size_t)size);
    uint64_t bytes = 0;
    for (size_t i = 0; i < (test_is_slowed() ? 1 : COUNT(THREADS)); i++) {
        test_note("%u threads", THREADS[i]);
        KeySet *copy = keep_set(ksDup(ks));
        CHECK_INT(hyks_ks_build_index(copy, THREADS[i]), 0);
        if (i == 0) bytes = hyks_ks_stat(copy, HYKS_STAT_INDEX_BYTES);
        CHECK(bytes > 0);
        CHECK_STAT(copy, INDEX_BYTES, bytes);
        CHECK_INT(hyks_ks_lookup_many(copy, names, (size_t)size, found), size);
        CHECK(are_all_keys(found, ks, size));
    }
}

#ifdef __GLIBC__
TEST(threads_that_cannot_be_started_are_done_without)
{
    test_skip_if_slowed();
    KeySet *ks = numbered_set("user:/k", FOR_TWO_THREADS);
    Key **found = array_of(FOR_TWO_THREADS);
    pthread_attr_t usual, impossible;
    CHECK_INT(pthread_getattr_default_np(&usual), 0);
    pthread_attr_init(&impossible);
    pthread_attr_setstacksize(&impossible, SIZE_MAX - (1 << 24));
    CHECK_INT(pthread_setattr_default_np(&impossible), 0);
    int result = hyks_ks_build_index(ks, 2);
    pthread_setattr_default_np(&usual);
    pthread_attr_destroy(&usual);
    pthread_attr_destroy(&impossible);
    CHECK_INT(result, 0);
    CHECK_INT(hyks_ks_lookup_many(ks, all_names(ks), FOR_TWO_THREADS, found), FOR_TWO_THREADS);
    CHECK(are_all_keys(found, ks, FOR_TWO_THREADS));
}
#endif

/* Returns the set if its index was built and the thread can still be cancelled. */
static void *build_while_cancelled(void *ks)
{
    int state;
    pthread_cancel(pthread_self());
    int result = hyks_ks_build_index(ks, 2);
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    return result == 0 && state == PTHREAD_CANCEL_ENABLE ? ks : NULL;
}

TEST(a_build_is_no_cancellation_point)
{
    test_skip_if_slowed();
    KeySet *ks = numbered_set("user:/k", FOR_TWO_THREADS);
    /* Only a wait can be cancelled, and the caller need not wait in every build. */
    for (int i = 0; i < 10; i++) {
        KeySet *copy = keep_set(ksDup(ks));
        pthread_t thread;
        void *result;
        CHECK_INT(pthread_create(&thread, NULL, build_while_cancelled, copy), 0);
        CHECK_INT(pthread_join(thread, &result), 0);
        CHECK_PTR(result, copy);
    }
}

TEST(batches_of_every_length_write_just_their_answers)
{
    enum { LONGEST = 80 };
    for (int large = 0; large < 2; large++) {
        KeySet *ks = numbered_set("user:/k", large ? FOR_PREFETCHING : LONGEST);
        const char **names = all_names(ks);
        CHECK_INT(hyks_ks_build_index(ks, 1), 0);
        for (ssize_t count = 0; count < LONGEST; count++) {
            Key *found[LONGEST] = {NULL};
            CHECK_INT(hyks_ks_lookup_many(ks, names, (size_t)count, found), count);
            CHECK(are_all_keys(found, ks, count));
            CHECK_NULL(found[count]);
        }
    }
}

TEST(a_batch_changes_nothing)
{
    KeySet *ks = set_of("user:/a user:/b user:/c");
    Key *spec = keyNew("spec:/d", KEY_META, "default", "1", KEY_META, "fallback/#0", "/e", KEY_END);
    ksAppendKey(ks, spec);
    hyks_ks_set_policy(ks, "cefs");
    const char *names[] = {"user:/c", "/d", "/absent"};
    Key *found[COUNT(names)];
    for (uint64_t builds = 0; builds < 2; builds++) {
        if (builds) CHECK_INT(hyks_ks_build_index(ks, 1), 0);
        ksSetCursor(ks, 1);
        ksSetCursor(keyMeta(spec), 0);
        CHECK_INT(hyks_ks_lookup_many(ks, names, COUNT(names), found), 1);
        CHECK_INT(ksGetSize(ks), 4);
        CHECK_INT(ksGetCursor(ks), 1);
        CHECK_INT(ksGetCursor(keyMeta(spec)), 0);
        CHECK_STAT(ks, BUILDS, builds);
        CHECK_STAT(ks, HASH_LOOKUPS, 0);
        CHECK_STAT(ks, BINARY_LOOKUPS, 0);
    }
}

static const char *const PREFIXES[] = {"",      "spec:",   "proc:",    "dir:",
                                       "user:", "system:", "default:", "meta:"};
static const char *const PATHS[] = {"/",      "/%",  "/a",   "//a/.", "/b",    "/c",
                                    "/a\\/b", "/#1", "/\\#1", "/#10",  "/#_10", "/b\\"};
enum { NAMES = COUNT(PREFIXES) * COUNT(PATHS) };

static void spell_names(const char *names[NAMES])
{
    for (size_t i = 0; i < NAMES; i++)
        names[i] = repeated(PREFIXES[i / COUNT(PATHS)], PATHS[i % COUNT(PATHS)], 1);
}

/* A few keys, and specifications that link to them and to each other. */
static KeySet *new_tangle(const char *const names[NAMES])
{
    static const char *const LINKS[] = {"override/#0", "override/#1", "fallback/#0", "fallback/#1"};
    static const char *const SPACES[] = {"", "user", "system", "spec", "default", "other"};
    KeySet *ks = ksNew(0, KS_END);
    for (size_t i = below(30); i > 0; i--) ksAppendKey(ks, keyNew(names[below(NAMES)], KEY_END));
    for (size_t i = below(8); i > 0; i--) {
        Key *spec = keyNew(names[COUNT(PATHS) + below(COUNT(PATHS))], KEY_END);
        for (size_t j = below(5); j > 0; j--)
            keySetMeta(spec, LINKS[below(4)], names[below(below(3) ? COUNT(PATHS) : NAMES)]);
        for (size_t j = below(3); j > 0; j--)
            keySetMeta(spec, below(2) ? "namespace/#0" : "namespace/#1", SPACES[below(6)]);
        if (below(3) == 0) keySetMeta(spec, "default", "made");
        ksAppendKey(ks, spec);
    }
    return ks;
}

TEST(answers_are_those_of_single_lookups)
{
    const char *names[NAMES];
    spell_names(names);
    KeySet *ballast = numbered_set("user:/k", FOR_PREFETCHING);
    for (int round = 0; round < (test_is_slowed() ? 20 : 2000); round++) {
        KeySet *ks = new_tangle(names);
        if (round % 8 == 0) ksAppend(ks, ballast);
        hyks_ks_set_policy(ks, POLICIES[below(COUNT(POLICIES))]);
        if (below(4)) CHECK_INT(hyks_ks_build_index(ks, 1), 0);
        Key *found[NAMES];
        ssize_t hits = hyks_ks_lookup_many(ks, names, NAMES, found);
        for (size_t i = 0; i < NAMES; i++) {
            test_note("round %d, %s", round, names[i]);
            KeySet *copy = ksDup(ks);
            Key *want = ksLookupByName(copy, names[i], 0);
            CHECK_PTR(found[i], ksGetSize(copy) == ksGetSize(ks) ? want : NULL);
            CHECK_PTR(hyks_ks_find(ks, names[i], strlen(names[i])), found[i]);
            hits -= found[i] != NULL;
            ksDel(copy);
        }
        CHECK_INT(hits, 0);
        ksDel(ks);
    }
}

typedef struct {
    const KeySet *ks;
    const char **names;
    Key *found[NAMES];
} Reader;

static void *read_batches(void *argument)
{
    Reader *reader = argument;
    for (int i = 0; i < (test_is_slowed() ? 1 : 50); i++)
        hyks_ks_lookup_many(reader->ks, reader->names, NAMES, reader->found);
    return NULL;
}

TEST(threads_share_one_set)
{
    const char *names[NAMES];
    spell_names(names);
    for (size_t round = 0; round < 2 * COUNT(POLICIES); round++) {
        KeySet *ks = keep_set(new_tangle(names));
        if (round % 4 == 1) ksAppend(ks, numbered_set("user:/k", FOR_PREFETCHING));
        hyks_ks_set_policy(ks, POLICIES[round / 2]);
        if (round % 2) CHECK_INT(hyks_ks_build_index(ks, 1), 0);
        Reader readers[4], alone = {.ks = ks, .names = names};
        pthread_t threads[COUNT(readers)];
        for (size_t i = 0; i < COUNT(readers); i++) {
            readers[i] = alone;
            CHECK_INT(pthread_create(&threads[i], NULL, read_batches, &readers[i]), 0);
        }
        read_batches(&alone);
        for (size_t i = 0; i < COUNT(readers); i++) CHECK_INT(pthread_join(threads[i], NULL), 0);
        for (size_t i = 0; i < COUNT(readers); i++)
            CHECK_BYTES(readers[i].found, alone.found, sizeof alone.found);
    }
}
