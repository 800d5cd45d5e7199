/* What the header says of hyks_index_catch_up. */
#include "table.h"

enum { SMALL = HYKS_MAX_UNINDEXED, ROWS = 4 * SMALL };
static Row rows[ROWS];
static size_t reads;

static const char *counted_name_at(const void *host, size_t ref, size_t *len)
{
    reads++;
    return *len == HYKS_Z ? row_name_at(host, ref, len) : NULL;
}

static int catch_up(hyks_index **ix, size_t count)
{
    return hyks_index_catch_up(ix, count, counted_name_at, rows, 0);
}

static hyks_index *index_of_rows(size_t count)
{
    hyks_index *ix = NULL;
    for (size_t i = 0; i < ROWS; i++) rows[i] = row_for(i);
    reads = 0;
    CHECK_INT(catch_up(&ix, count), 0);
    return ix;
}

static size_t seek(const hyks_index *ix, size_t number, size_t end)
{
    return hyks_index_seek(ix, row_for(number).name, HYKS_Z, 0, end);
}

TEST(a_small_table_is_not_read_and_a_large_one_once)
{
    hyks_index *ix = index_of_rows(0);
    for (size_t count = 1; count <= ROWS; count++) {
        CHECK_INT(catch_up(&ix, count), 0);
        CHECK_INT(catch_up(&ix, count), 0);
        CHECK_INT(ix == NULL, count <= SMALL);
        CHECK_INT(reads, ix ? count : 0);
        CHECK_INT(hyks_index_count(ix), reads);
        CHECK_INT(seek(ix, count - 1, count), ix ? count - 1 : 0);
        CHECK_INT(seek(ix, count, count), ix ? count : 0);
    }
    hyks_index_clear(&ix);
}

TEST(unread_entries_are_left_to_the_scan)
{
    hyks_index *ix = index_of_rows(100);
    CHECK_INT(seek(ix, 7, ROWS), 7);
    CHECK_INT(seek(ix, 150, SIZE_MAX), 100);
    CHECK_INT(hyks_index_seek(ix, rows[150].name, HYKS_Z, 120, ROWS), 120);
    CHECK_PTR(hyks_index_find(ix, rows[150].name, HYKS_Z, rows), rows);
    CHECK_INT(hyks_index_add(&ix, rows[150].name, HYKS_Z, 150, 0), 0);
    CHECK_INT(hyks_index_add(&ix, rows[100].name, HYKS_Z, 100, 0), 0);
    CHECK_INT(seek(ix, 150, ROWS), 101);
    CHECK_INT(catch_up(&ix, ROWS), 0);
    CHECK_INT(hyks_index_count(ix), ROWS);
    hyks_index_clear(&ix);
}

/* Each name is the first digits of a row, in a buffer that the next one overwrites. */
static const char *digits_at(const void *host, size_t ref, size_t *len)
{
    static Row copy;
    copy = ((const Row *)host)[ref];
    *len = 7;
    return ref % 2 ? copy.name : NULL;
}

TEST(a_name_may_have_a_length_or_be_missing)
{
    hyks_index *ix = index_of_rows(0);
    CHECK_INT(hyks_index_catch_up(&ix, ROWS, digits_at, rows, 0), 0);
    CHECK_INT(hyks_index_count(ix), ROWS / 2);
    for (size_t i = 0; i < ROWS; i++)
        CHECK_INT(hyks_index_seek(ix, rows[i].name, 7, 0, ROWS), i % 2 ? i : ROWS);
    hyks_index_clear(&ix);
}

TEST(the_last_reference_is_read_again_after_its_removal)
{
    hyks_index *ix = index_of_rows(100);
    CHECK_INT(hyks_index_remove(&ix, rows[99].name, HYKS_Z, 99, 0), 0);
    rows[99] = row_for(999);
    CHECK_INT(catch_up(&ix, 100), 0);
    CHECK_INT(seek(ix, 999, 100), 99);
    CHECK_INT(reads, 101);
    hyks_index_clear(&ix);
}

TEST(a_table_that_was_cut_short_is_read_afresh_or_left_alone)
{
    hyks_index *ix = index_of_rows(ROWS);
    CHECK_INT(catch_up(&ix, 100), 0);
    CHECK_INT(hyks_index_count(ix), 100);
    for (size_t count = 100; count-- > 0;) {
        hyks_index_remove(&ix, rows[count].name, HYKS_Z, count, HYKS_SHIFT);
        CHECK_INT(catch_up(&ix, count), 0);
        CHECK_INT(ix == NULL, count <= SMALL / 2);
    }
    CHECK_INT(reads, ROWS + 100);
}

TEST(an_index_that_add_created_is_replaced)
{
    for (size_t count = SMALL; count <= SMALL + 1; count++) {
        hyks_index *ix = index_of_rows(0);
        hyks_index_add(&ix, rows[5].name, HYKS_Z, 5, 0);
        CHECK_INT(catch_up(&ix, count), 0);
        CHECK_INT(hyks_index_count(ix), count > SMALL ? count : 0);
        CHECK_INT(seek(ix, 3, count), count > SMALL ? 3 : 0);
        hyks_index_clear(&ix);
    }
}

TEST(a_call_that_cannot_be_honoured_disables_the_index)
{
    static const struct {
        hyks_name_at_fn name_at;
        unsigned flags;
    } CALLS[] = {{NULL, 0}, {row_name_at, HYKS_FOLD}, {row_name_at, 4}};
    CHECK_INT(catch_up(NULL, 1), -1);
    for (size_t i = 0; i < COUNT(CALLS); i++) {
        hyks_index *ix = index_of_rows(100);
        CHECK_INT(hyks_index_catch_up(&ix, 101, CALLS[i].name_at, rows, CALLS[i].flags), -1);
        CHECK_INT(catch_up(&ix, 102), -1);
        CHECK_INT(seek(ix, 7, 102), 0);
        hyks_index_clear(&ix);
        CHECK_INT(catch_up(&ix, 102), 0);
        CHECK_INT(seek(ix, 7, 102), 7);
        hyks_index_clear(&ix);
    }
}

#undef hyks_index_catch_up
#undef hyks_index_clear
#undef hyks_index_seek

TEST(the_library_answers_for_a_small_table_as_the_header_does)
{
    hyks_index *ix = NULL;
    CHECK_INT(hyks_index_catch_up(&ix, SMALL, NULL, NULL, 0), 0);
    CHECK_NULL(ix);
    CHECK_INT(hyks_index_seek(ix, "a", HYKS_Z, 3, 7), 3);
    hyks_index_clear(&ix);
    hyks_index_clear(NULL);
}
