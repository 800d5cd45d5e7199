/* What the header says of hyks_index_*. */
#include "table.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#endif

static size_t seek(const hyks_index *ix, const char *name, size_t first, size_t end)
{
    return hyks_index_seek(ix, name, HYKS_Z, first, end);
}

/* One entry for each letter. */
static hyks_index *index_of(const char *letters, unsigned flags)
{
    hyks_index *ix = NULL;
    for (size_t i = 0; letters[i]; i++) CHECK_INT(hyks_index_add(&ix, letters + i, 1, i, flags), 0);
    return ix;
}

/* Also clears the index, and checks that it then works again. */
static void check_disabled(hyks_index **ix)
{
    CHECK_INT(seek(*ix, "absent", 2, 9), 2);
    CHECK_INT(hyks_index_count(*ix), 0);
    CHECK_INT(hyks_index_add(ix, "a", 1, 5, 0), -1);
    CHECK_INT(hyks_index_remove(ix, "a", 1, 0, 0), -1);
    CHECK_INT(seek(*ix, "a", 2, 9), 2);
    hyks_index_clear(ix);
    CHECK_NULL(*ix);
    CHECK_INT(hyks_index_add(ix, "a", 1, 5, 0), 0);
    CHECK_INT(seek(*ix, "a", 2, 9), 5);
    hyks_index_clear(ix);
}

TEST(null_indexes_and_names_are_valid)
{
    hyks_index *ix = NULL;
    CHECK_INT(seek(NULL, "a", 3, 7), 3);
    CHECK_INT(hyks_index_count(NULL), 0);
    CHECK_INT(hyks_index_add(NULL, "a", 1, 0, 0), -1);
    CHECK_INT(hyks_index_remove(NULL, "a", 1, 0, 0), -1);
    CHECK_INT(hyks_index_remove(&ix, "a", 1, 0, HYKS_SHIFT), -1);
    CHECK_INT(hyks_index_add(&ix, NULL, 0, 0, 0), -1);
    CHECK_NULL(ix);
    hyks_index_clear(NULL);
    hyks_index_clear(&ix);

    ix = index_of("ab", 0);
    CHECK_INT(hyks_index_add(&ix, NULL, HYKS_Z, 2, 0), -1);
    CHECK_INT(seek(ix, NULL, 1, 7), 1);
    CHECK_INT(seek(ix, "b", 0, 7), 1);
    hyks_index_clear(&ix);
}

TEST(seek_keeps_to_its_range_and_walks_duplicates)
{
    hyks_index *ix = index_of("abacba", 0);
    CHECK_INT(hyks_index_count(ix), 6);
    static const size_t NEXT_A[] = {0, 2, 2, 5, 5, 5, 6};
    for (size_t first = 0; first <= 6; first++) CHECK_INT(seek(ix, "a", first, 6), NEXT_A[first]);
    CHECK_INT(seek(ix, "c", 0, 2), 2);
    CHECK_INT(seek(ix, "c", 4, 6), 6);
    CHECK_INT(seek(ix, "A", 0, SIZE_MAX), SIZE_MAX);
    hyks_index_clear(&ix);
}

TEST(a_name_is_its_bytes)
{
    hyks_index *ix = NULL;
    hyks_index_add(&ix, "a\0b", 3, 1, 0);
    hyks_index_add(&ix, "a.b", 1, 2, 0);
    hyks_index_add(&ix, "a", 0, 3, 0);
    CHECK_INT(hyks_index_seek(ix, "a\0b", 3, 0, 9), 1);
    CHECK_INT(hyks_index_seek(ix, "a\0c", 3, 0, 9), 9);
    CHECK_INT(seek(ix, "a", 0, 9), 2);
    CHECK_INT(seek(ix, "", 0, 9), 3);
    hyks_index_clear(&ix);
}

/* A whole number of pages on every system. */
enum { PAGES = 1 << 16 };

/* Memory that nothing may be read on either side of. */
static char *guarded_pages(void)
{
#ifdef _WIN32
    char *all = VirtualAlloc(NULL, 3 * PAGES, MEM_RESERVE, PAGE_NOACCESS);
    CHECK(all && VirtualAlloc(all + PAGES, PAGES, MEM_COMMIT, PAGE_READWRITE));
#else
    char *all = mmap(NULL, 3 * PAGES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(all != MAP_FAILED && mprotect(all + PAGES, PAGES, PROT_READ | PROT_WRITE) == 0);
#endif
    return all + PAGES;
}

TEST(no_byte_beside_a_name_is_read)
{
    char *start = memset(guarded_pages(), 'N', PAGES), *end = start + PAGES;
    for (unsigned flags = 0; flags <= HYKS_FOLD; flags++) {
        hyks_index *ix = NULL;
        for (size_t len = 0; len < 1100; len++) hyks_index_add(&ix, start, len, len, flags);
        for (size_t len = 0; len < 1100; len++)
            CHECK_INT(hyks_index_seek(ix, end - len, len, 0, SIZE_MAX), len);
        hyks_index_clear(&ix);
    }
}

TEST(removal_shifts_only_when_told)
{
    hyks_index *ix = index_of("abcde", HYKS_FOLD);
    CHECK_INT(hyks_index_remove(&ix, "B", 1, 1, 0), 0);
    CHECK_INT(seek(ix, "b", 0, 5), 5);
    CHECK_INT(seek(ix, "e", 0, 5), 4);
    CHECK_INT(hyks_index_remove(&ix, "c", 1, 3, 0), -1);
    CHECK_INT(hyks_index_remove(&ix, NULL, 0, 1, HYKS_SHIFT), -1);
    CHECK_INT(hyks_index_remove(&ix, "c", 1, 1, HYKS_SHIFT | HYKS_FOLD), 0);
    CHECK_INT(seek(ix, "A", 0, 3), 0);
    CHECK_INT(seek(ix, "E", 0, 3), 2);
    CHECK_INT(hyks_index_count(ix), 3);
    hyks_index_clear(&ix);
}

TEST(what_cannot_be_honoured_disables_the_index)
{
    for (unsigned flags = 0; flags <= HYKS_FOLD; flags++) {
        hyks_index *ix = index_of("ab", flags);
        CHECK_INT(hyks_index_add(&ix, "c", 1, 2, flags ^ HYKS_FOLD), -1);
        check_disabled(&ix);
    }
    hyks_index *ix = NULL;
    CHECK_INT(hyks_index_add(&ix, "a", 1, 0, 4), -1);
    check_disabled(&ix);
    ix = index_of("ab", 0);
    CHECK_INT(hyks_index_remove(&ix, "a", 1, 0, 4), -1);
    check_disabled(&ix);
    ix = index_of("ab", 0);
    CHECK_INT(hyks_index_add(&ix, "c", 1, SIZE_MAX, 0), -1);
    check_disabled(&ix);
}
