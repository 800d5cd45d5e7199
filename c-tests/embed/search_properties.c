/* A host that alters its sorted array at random finds with the search what it finds by scanning,
 * under every policy, also when hashes collide and allocations fail. */
#include "allocator.h"
#include "table.h"

enum { MOST_ROWS = 900 };

typedef struct {
    uint64_t chance;
    size_t numbers;
    Row rows[MOST_ROWS];
    size_t count;
    hyks_search *search;
    size_t hashed;
} Host;

/* Leaves out the last digit. Two rows may then share a hash, and so may a row and an absent key. */
static const char *short_name(const void *row, size_t *len, void *context)
{
    *len = 6;
    return row_name(row, len, context);
}

static size_t scan(const Host *host, const Row *key)
{
    size_t at = 0;
    while (at < host->count && compare_rows(key, host->rows + at) > 0) at++;
    return at;
}

static Row *row_at(Host *host, size_t at, const Row *key)
{
    return at < host->count && compare_rows(key, host->rows + at) == 0 ? host->rows + at : NULL;
}

/* Adds a random row, or removes it if it is there. */
static void toggle(Host *host)
{
    Row row = row_for(random_below(&host->chance, host->numbers));
    size_t at = scan(host, &row);
    if (row_at(host, at, &row)) {
        memmove(host->rows + at, host->rows + at + 1, (--host->count - at) * sizeof(Row));
    } else if (host->count < MOST_ROWS) {
        memmove(host->rows + at + 1, host->rows + at, (host->count++ - at) * sizeof(Row));
        host->rows[at] = row;
    }
}

static void look_up(Host *host)
{
    Row key = row_for(random_below(&host->chance, host->numbers));
    const Row *want = row_at(host, scan(host, &key), &key), *rows = host->rows;
    CHECK_PTR(hyks_search_peek(host->search, &key, rows, host->count, sizeof key, compare_rows), want);
    CHECK_PTR(hyks_search_find(host->search, &key, rows, host->count, sizeof key, compare_rows), want);
    host->hashed += hyks_search_stat(host->search, HYKS_STAT_HASH_LOOKUPS) > 0;
}

static void step(Host *host)
{
    hyks_search *old = host->search;
    switch (random_below(&host->chance, 8)) {
    case 0:
        if (!(host->search = hyks_search_copy(old, NULL))) host->search = old;
        else hyks_search_free(old);
        break;
    case 1: hyks_search_prepare(old, host->rows, host->count, sizeof(Row)); break;
    case 2: allocator_fail_at(1 + random_below(&host->chance, 8), random_below(&host->chance, 2)); break;
    case 3: allocator_recover(); break;
    default:
        toggle(host);
        toggle(host);
        hyks_search_invalidate(old);
    }
    for (size_t n = random_below(&host->chance, 4) ? 3 : host->count / 2 + 30; n > 0; n--) look_up(host);
}

TEST(a_search_agrees_with_a_scan)
{
    static const size_t SIZES[] = {0, 3, 12, 100, 800, 6, 30};
    static Host host;
    AllocatorCounts before = allocator_counts();
    size_t hashed[2] = {0, 0};
    for (size_t seed = 0; seed < (test_is_slowed() ? 11 : 168); seed++) {
        test_note("seed %zu", seed);
        size_t size = SIZES[seed % COUNT(SIZES)], colliding = seed / COUNT(SEARCH_POLICIES) % 2;
        host = (Host){.chance = seed, .numbers = (colliding ? 40 : 3) * size + 2};
        for (; host.count < size; host.count++)
            host.rows[host.count] = row_for(host.count * (host.numbers / size));
        hyks_name_fn name = colliding ? short_name : row_name;
        host.search = hyks_search_new(name, name, NULL);
        CHECK_INT(hyks_search_set_policy(host.search, SEARCH_POLICIES[seed % COUNT(SEARCH_POLICIES)]), 0);
        for (size_t i = 0; i < 60; i++) step(&host);
        allocator_recover();
        hashed[colliding] += host.hashed;
        hyks_search_free(host.search);
        CHECK_INT(allocator_counts().live_blocks, before.live_blocks);
    }
    CHECK(allocator_counts().refusals > before.refusals && hashed[0] > 0 && hashed[1] > 0);
}
