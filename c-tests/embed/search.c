/* What the header says of hyks_search_*. */
#include "table.h"

enum { ROWS = 700 };
static Row rows[ROWS];

static void free_search(void *search)
{
    hyks_search_free(search);
}

static hyks_search *new_search(const char *policy)
{
    for (size_t i = 0; i < ROWS; i++) rows[i] = row_for(2 * i);
    hyks_search *search = test_defer(free_search, hyks_search_new(row_name, NULL, NULL));
    CHECK_INT(hyks_search_set_policy(search, policy), 0);
    return search;
}

static void *find(hyks_search *search, size_t number, size_t count)
{
    return hyks_search_find(search, row_for(number).name, rows, count, sizeof(Row), compare_rows);
}

static size_t comparisons;

static int compare_and_count(const void *key, const void *row)
{
    comparisons++;
    return compare_rows(key, row);
}

static bool peeks_by_hash(const hyks_search *search)
{
    comparisons = 0;
    CHECK_PTR(hyks_search_peek(search, rows + 1, rows, ROWS, sizeof(Row), compare_and_count), rows + 1);
    return comparisons == 1;
}

TEST(null_searches_and_arrays_are_valid)
{
    hyks_search *search = new_search("opmphm");
    CHECK_PTR(find(NULL, 10, ROWS), rows + 5);
    CHECK_NULL(find(NULL, 11, ROWS));
    CHECK_NULL(find(search, 0, 0));
    CHECK_NULL(hyks_search_find(search, "a", NULL, 0, 1, compare_rows));
    CHECK_NULL(hyks_search_find(search, "a", rows, ROWS, sizeof(Row), NULL));
    CHECK_NULL(hyks_search_new(NULL, row_name, NULL));
    CHECK_NULL(hyks_search_copy(NULL, NULL));
    CHECK_NULL(hyks_search_policy(NULL));
    CHECK_INT(hyks_search_prepare(NULL, rows, ROWS, sizeof(Row)), -1);
    CHECK_INT(hyks_search_prepare(search, NULL, ROWS, sizeof(Row)), -1);
    CHECK_INT(hyks_search_set_policy(NULL, "tuned"), -1);
    CHECK_INT(hyks_search_set_policy(search, NULL), -1);
    CHECK_INT(hyks_search_set_policy(search, "fastest"), -1);
    CHECK_STR(hyks_search_policy(search), "opmphm");
    CHECK_INT(hyks_search_set_hooks(NULL, NULL, NULL, NULL, NULL), -1);
    CHECK_INT(hyks_search_stat(NULL, HYKS_STAT_BUILDS) + hyks_search_stat(search, -1), 0);
    hyks_search_invalidate(NULL);
    hyks_search_free(NULL);
}

TEST(the_predictor_learns_from_long_runs)
{
    hyks_search *search = new_search("tuned");
    size_t binary_lookups = 0;
    for (size_t run = 0; run < 14; run++) {
        size_t earlier = hyks_search_stat(search, HYKS_STAT_BINARY_LOOKUPS);
        for (size_t i = 0; i < ROWS; i++) CHECK_PTR(find(search, 2 * i, ROWS), rows + i);
        binary_lookups = hyks_search_stat(search, HYKS_STAT_BINARY_LOOKUPS) - earlier;
        CHECK(run > 0 || binary_lookups > 0);
        CHECK(hyks_search_stat(search, HYKS_STAT_INDEX_BYTES) > 0);
        hyks_search_invalidate(search);
    }
    CHECK_INT(binary_lookups, 0);
    CHECK_INT(hyks_search_stat(search, HYKS_STAT_BUILDS), 14);
    CHECK_INT(hyks_search_stat(search, HYKS_STAT_INVALIDATIONS), 14);
    CHECK_INT(hyks_search_stat(search, HYKS_STAT_INDEX_BYTES), 0);
}

TEST(peek_uses_an_index_but_builds_and_counts_nothing)
{
    hyks_search *search = new_search("predict");
    CHECK(!peeks_by_hash(search));
    CHECK_INT(hyks_search_prepare(search, rows, ROWS, sizeof(Row)), 0);
    CHECK(peeks_by_hash(search));
    CHECK_PTR(find(search, 0, ROWS), rows);
    CHECK_INT(hyks_search_stat(search, HYKS_STAT_HASH_LOOKUPS), 1);
    CHECK_INT(hyks_search_stat(search, HYKS_STAT_BINARY_LOOKUPS), 0);

    hyks_search *copy = test_defer(free_search, hyks_search_copy(search, NULL));
    hyks_search_set_policy(search, "binary");
    CHECK(!peeks_by_hash(search));
    hyks_search_invalidate(search);
    CHECK(peeks_by_hash(copy));
    CHECK_INT(hyks_search_stat(copy, HYKS_STAT_BUILDS), 0);
}

TEST(a_forgotten_invalidation_is_noticed_or_harmless)
{
    hyks_search *search = new_search("opmphm");
    CHECK_NULL(find(search, 2 * (ROWS - 1), 10));
    CHECK(!peeks_by_hash(search));
    CHECK_PTR(find(search, 2 * (ROWS - 1), ROWS), rows + ROWS - 1);
    rows[3] = row_for(7);
    CHECK_NULL(find(search, 6, ROWS));
    CHECK_NULL(find(search, 2 * (ROWS - 1), 10));
}

/* An element is the offset of a name of two bytes in a pool, which is the context. */
static const char *pooled_name(const void *offset, size_t *len, void *pool)
{
    CHECK_INT(*len, HYKS_Z);
    *len = 2;
    return (const char *)pool + *(const unsigned char *)offset;
}

typedef struct {
    const char *pool, *name;
} PooledKey;

static const char *pooled_key_name(const void *key, size_t *len, void *pool)
{
    CHECK_PTR(pool, ((const PooledKey *)key)->pool);
    *len = 2;
    return ((const PooledKey *)key)->name;
}

static int compare_pooled(const void *key, const void *offset)
{
    const PooledKey *sought = key;
    return memcmp(sought->name, sought->pool + *(const unsigned char *)offset, 2);
}

TEST(names_may_have_lengths_and_a_context)
{
    static const unsigned char OFFSETS[] = {4, 0, 2};
    char pool[] = "bbccaa", moved[] = "bbccaa";
    hyks_search *search = test_defer(free_search, hyks_search_new(pooled_name, pooled_key_name, pool));
    hyks_search_set_policy(search, "opmphm");
    hyks_search *copy = test_defer(free_search, hyks_search_copy(search, moved));
    PooledKey key = {pool, "cc.more"}, key_of_copy = {moved, "aa.more"};
    CHECK_PTR(hyks_search_find(search, &key, OFFSETS, 3, 1, compare_pooled), OFFSETS + 2);
    CHECK_PTR(hyks_search_find(copy, &key_of_copy, OFFSETS, 3, 1, compare_pooled), OFFSETS);
    CHECK_INT(hyks_search_stat(copy, HYKS_STAT_HASH_LOOKUPS), 1);
}

static void log_free(void *log)
{
    strcat(log, "f");
}

static void log_invalidation(const hyks_search *search, void *log)
{
    strcat(log, hyks_search_stat(search, HYKS_STAT_INDEX_BYTES) == 0 ? "i" : "?");
}

static void log_copy(const hyks_search *source, hyks_search *copy, void *log)
{
    strcat(log, source != copy ? "c" : "?");
    hyks_search_invalidate(copy);
    hyks_search_set_hooks(copy, NULL, NULL, log_free, log);
}

TEST(hooks_run_after_the_change_and_are_not_inherited)
{
    static char log[16];
    hyks_search *search = new_search("opmphm");
    CHECK_INT(hyks_search_set_hooks(search, log_invalidation, log_copy, log_free, log), 0);
    find(search, 0, ROWS);
    hyks_search_invalidate(search);
    hyks_search_free(hyks_search_copy(search, NULL));
    CHECK_STR(log, "icf");
    hyks_search_set_hooks(search, NULL, NULL, NULL, NULL);
    hyks_search_invalidate(search);
    CHECK_STR(log, "icff");
}
