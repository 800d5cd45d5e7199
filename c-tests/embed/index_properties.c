/* A host that alters its array at random finds with the index what it finds by scanning, also when
 * hashes collide and allocations fail. */
#include "allocator.h"
#include "table.h"

#include <malloc.h>
#include <strings.h>

enum { MOST_ROWS = 1500, LAST_DIGIT = 6 };

/* A folding index takes all bytes beyond ASCII for one. Colliding names have only their last digit in
 * ASCII, and so share ten hashes. */
typedef enum { EXACT, FOLDED, COLLIDING, KINDS } Kind;

typedef struct {
    Kind kind;
    size_t names;
    uint64_t chance;
    Row rows[MOST_ROWS];
    size_t count;
    hyks_index *ix;
    bool disabled;
} Host;

static Row random_row(Host *host)
{
    Row row = row_for(random_below(&host->chance, host->names));
    if (random_below(&host->chance, 2)) *strchr(row.name, 'x') = 'X';
    for (size_t i = 0; host->kind == COLLIDING && row.name[i]; i++)
        if (i != LAST_DIGIT) row.name[i] ^= (char)0x80;
    return row;
}

static int compare_last_digits(const char *a, const char *b)
{
    return a[LAST_DIGIT] - b[LAST_DIGIT];
}

/* The first row that the index cannot tell from `name`. */
static size_t scan(const Host *host, const char *name, size_t first, size_t end)
{
    static int (*const COMPARE[KINDS])(const char *, const char *) = {
        [EXACT] = strcmp, [FOLDED] = strcasecmp, [COLLIDING] = compare_last_digits};
    while (first < end && COMPARE[host->kind](host->rows[first].name, name) != 0) first++;
    return first;
}

static void add(Host *host, size_t at)
{
    size_t refusals = allocator_counts().refusals;
    host->rows[at] = random_row(host);
    int status = hyks_index_add(&host->ix, host->rows[at].name, HYKS_Z, at,
                                host->kind == EXACT ? 0 : HYKS_FOLD);
    host->disabled |= allocator_counts().refusals > refusals;
    CHECK_INT(status, -host->disabled);
}

static void take_out(Host *host, size_t at, unsigned flags)
{
    const char *name = host->rows[at].name;
    CHECK_INT(hyks_index_remove(&host->ix, name, strlen(name), at, flags), -host->disabled);
    if (flags) memmove(host->rows + at, host->rows + at + 1, (--host->count - at) * sizeof(Row));
}

static void check_seek(Host *host, Row row)
{
    size_t first = random_below(&host->chance, 2) * random_below(&host->chance, host->count + 1);
    size_t left_out = random_below(&host->chance, host->count - first + 1);
    size_t end = host->count - random_below(&host->chance, 2) * left_out;
    CHECK_INT(hyks_index_seek(host->ix, row.name, HYKS_Z, first, end),
              host->disabled ? first : scan(host, row.name, first, end));
}

static void step(Host *host, bool growing)
{
    size_t at = random_below(&host->chance, host->count + !host->count);
    size_t choice = random_below(&host->chance, 8);
    if (host->count == 0 || choice < (growing ? 6 : 1)) {
        if (host->count < MOST_ROWS) add(host, host->count++);
    } else if (choice == 7) {
        take_out(host, at, 0);
        add(host, at);
    } else {
        take_out(host, choice == 5 ? host->count - 1 : at, HYKS_SHIFT);
    }
    CHECK_INT(hyks_index_count(host->ix), host->disabled ? 0 : host->count);
    check_seek(host, random_row(host));
    check_seek(host, host->rows[at]);
}

TEST(an_index_agrees_with_a_scan)
{
    static const size_t NAMES[] = {1, 20, 300, 100000}, STEPS[] = {30, 200, 200, 600, 2000};
    static Host host;
    AllocatorCounts before = allocator_counts();
    for (size_t seed = 0; seed < (test_is_slowed() ? 24 : 420); seed++) {
        test_note("seed %zu", seed);
        host = (Host){.kind = seed % KINDS, .names = NAMES[seed % COUNT(NAMES)], .chance = seed};
        size_t steps = STEPS[seed % COUNT(STEPS)], failing = random_below(&host.chance, 3 * steps);
        for (size_t i = 0; i < 2 * steps; i++) {
            if (i == failing || (i == 0 && seed % 7 == 0))
                allocator_fail_at(1 + random_below(&host.chance, 4), random_below(&host.chance, 2));
            step(&host, i < steps);
        }
        allocator_recover();
        hyks_index_clear(&host.ix);
        CHECK_INT(allocator_counts().live_blocks, before.live_blocks);
    }
    CHECK(allocator_counts().refusals > before.refusals);
}

#ifdef __GLIBC__
TEST(memory_follows_the_live_entries)
{
    test_skip_if_slowed();
    enum { MANY = 100000, FEW = 100 };
    struct mallinfo2 before = mallinfo2();
    hyks_index *ix = NULL;
    for (size_t i = 0; i < MANY; i++) hyks_index_add(&ix, row_for(i / 2).name, HYKS_Z, i, 0);
    for (size_t i = 0; i < MANY - FEW; i++)
        CHECK_INT(hyks_index_remove(&ix, row_for(i / 2).name, HYKS_Z, 0, HYKS_SHIFT), 0);
    struct mallinfo2 after = mallinfo2();
    /* This counts the freed blocks that malloc keeps at hand, too. */
    CHECK(after.uordblks + after.hblkhd < before.uordblks + before.hblkhd + 1000 * FEW);
    hyks_index_clear(&ix);
}
#endif

TEST(references_shift_across_a_large_index)
{
    test_skip_if_slowed();
    enum { MANY = 210000, RUN_START = 60000, RUN_END = 140000 };
    hyks_index *ix = NULL;
    for (size_t i = 0; i < MANY; i++) hyks_index_add(&ix, row_for(i).name, HYKS_Z, i, 0);
    /* Every seventh entry goes, and a long run; from the back, so each is still where it was put. */
    for (size_t i = MANY; i-- > 0;)
        if (i % 7 == 1 || (i >= RUN_START && i < RUN_END))
            CHECK_INT(hyks_index_remove(&ix, row_for(i).name, HYKS_Z, i, HYKS_SHIFT), 0);
    size_t end = hyks_index_count(ix), next = 0;
    for (size_t i = 0; i < MANY; i++) {
        int is_gone = i % 7 == 1 || (i >= RUN_START && i < RUN_END);
        size_t expected = is_gone ? end : next++;
        CHECK_INT(hyks_index_seek(ix, row_for(i).name, HYKS_Z, 0, end), expected);
    }
    CHECK_INT(next, end);
    hyks_index_clear(&ix);
}
