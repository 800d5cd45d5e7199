/* An array that grows and shrinks across the threshold, and catches up at any moments, finds with
 * the index what it finds by scanning, also when allocations fail. */
#include "allocator.h"
#include "table.h"

enum { MOST_ROWS = 400 };

typedef struct {
    uint64_t chance;
    size_t names;
    Row rows[MOST_ROWS];
    size_t count;
    hyks_index *ix;
} Host;

/* One in eight has no name. */
static Row random_row(Host *host)
{
    if (random_below(&host->chance, 8) == 0) return (Row){""};
    return row_for(random_below(&host->chance, host->names));
}

static size_t scan(const Host *host, const char *name, size_t first)
{
    while (first < host->count && strcmp(host->rows[first].name, name) != 0) first++;
    return first;
}

static void take_out(Host *host, size_t at, unsigned flags)
{
    hyks_index_remove(&host->ix, row_name_at(host->rows, at, NULL), HYKS_Z, at, flags);
    if (flags) memmove(host->rows + at, host->rows + at + 1, (--host->count - at) * sizeof(Row));
}

static void alter(Host *host, bool growing)
{
    size_t at = random_below(&host->chance, host->count + !host->count);
    size_t choice = random_below(&host->chance, 8);
    if (host->count == 0 || choice < (growing ? 6 : 1)) {
        if (host->count < MOST_ROWS) host->rows[host->count++] = random_row(host);
    } else if (choice == 7) {
        take_out(host, at, 0);
        host->rows[at] = random_row(host);
        if (host->ix) hyks_index_add(&host->ix, row_name_at(host->rows, at, NULL), HYKS_Z, at, 0);
    } else if (choice == 6) {
        take_out(host, --host->count, 0);
    } else {
        take_out(host, at, HYKS_SHIFT);
    }
}

/* An index that is up to date leaves nothing to the scan, and any other skips nothing. */
static void check_seek(Host *host, bool is_up_to_date)
{
    Row row = host->rows[random_below(&host->chance, host->count + 1) % MOST_ROWS];
    if (!*row.name) row = row_for(host->names);
    size_t first = random_below(&host->chance, 2) * random_below(&host->chance, host->count + 1);
    size_t start = hyks_index_seek(host->ix, row.name, HYKS_Z, first, host->count);
    size_t found = scan(host, row.name, first);
    CHECK(is_up_to_date ? start == found : first <= start && start <= found);
}

TEST(an_index_that_catches_up_agrees_with_a_scan)
{
    static const size_t NAMES[] = {3, 100, 100000}, PAUSES[] = {1, 1, 3, 40};
    static Host host;
    AllocatorCounts before = allocator_counts();
    for (size_t seed = 0; seed < (test_is_slowed() ? 12 : 240); seed++) {
        test_note("seed %zu", seed);
        host = (Host){.chance = seed, .names = NAMES[seed % COUNT(NAMES)]};
        size_t phase = 80 + random_below(&host.chance, 400), refusals = allocator_counts().refusals;
        if (seed % 5 == 0) allocator_fail_at(1 + random_below(&host.chance, 12), seed % 2);
        for (size_t step = 0; step < 4 * phase; step++) {
            alter(&host, step / phase % 2 == 0);
            bool catches_up = random_below(&host.chance, PAUSES[seed % COUNT(PAUSES)]) == 0;
            int status = 0;
            if (catches_up) status = hyks_index_catch_up(&host.ix, host.count, row_name_at, host.rows, 0);
            CHECK(status == 0 || allocator_counts().refusals > refusals);
            CHECK(!catches_up || host.ix || host.count <= HYKS_MAX_UNINDEXED);
            check_seek(&host, catches_up && status == 0 && host.ix);
        }
        allocator_recover();
        hyks_index_clear(&host.ix);
        CHECK_INT(allocator_counts().live_blocks, before.live_blocks);
    }
    CHECK(allocator_counts().refusals > before.refusals);
}

TEST(a_small_table_allocates_nothing)
{
    static Row rows[HYKS_MAX_UNINDEXED];
    Node nodes[HYKS_MAX_UNINDEXED];
    hyks_index *ix = NULL;
    size_t requests = allocator_counts().requests;
    hyks_index_catch_up(&ix, COUNT(rows), row_name_at, rows, 0);
    hyks_index_remove(&ix, "a", HYKS_Z, 0, HYKS_SHIFT);
    read_nodes(&ix, link_nodes(nodes, COUNT(nodes)), 0);
    hyks_index_relink(&ix, NULL, nodes);
    CHECK_INT(allocator_counts().requests, requests);
}
