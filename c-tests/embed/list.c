/* What the header says of linked lists. */
#include "table.h"

enum { SMALL = HYKS_MAX_UNINDEXED, NODES = 2 * SMALL };
static Node nodes[NODES];

/* In place of the head, so that "scan" is no entry. */
static char scan;

static void *find(const hyks_index *ix, const char *name)
{
    return hyks_index_find(ix, name, HYKS_Z, &scan);
}

static hyks_index *index_of_nodes(unsigned flags)
{
    hyks_index *ix = NULL;
    CHECK_INT(read_nodes(&ix, link_nodes(nodes, NODES), flags), 0);
    return ix;
}

TEST(only_a_long_list_has_an_index)
{
    hyks_index *ix = NULL;
    for (size_t count = NODES + 1; count-- > 0;) {
        CHECK_INT(read_nodes(&ix, link_nodes(nodes, count), 0), 0);
        CHECK_INT(ix == NULL, count <= SMALL);
        CHECK_INT(hyks_index_count(ix), ix ? count : 0);
        for (size_t i = 0; i < count; i++)
            CHECK_PTR(find(ix, nodes[i].name), ix ? (void *)(nodes + i) : &scan);
        CHECK_PTR(find(ix, row_for(count).name), ix ? NULL : &scan);
    }
    CHECK_INT(read_nodes(NULL, nodes, 0), -1);
    CHECK_INT(hyks_index_relink(NULL, NULL, nodes), -1);
}

TEST(a_repeated_name_is_left_to_the_scan)
{
    hyks_index *ix = index_of_nodes(HYKS_FOLD);
    Node twin = {.name = "0000007.X"}, nameless = {.name = NULL};
    CHECK_PTR(find(ix, twin.name), nodes + 7);
    CHECK_INT(hyks_index_relink(&ix, NULL, &twin), 0);
    CHECK_PTR(find(ix, twin.name), &scan);
    CHECK_INT(hyks_index_relink(&ix, nodes + 7, &nameless), 0);
    CHECK_PTR(find(ix, nodes[7].name), &twin);
    CHECK_INT(hyks_index_relink(&ix, &nameless, NULL), 0);
    CHECK_INT(hyks_index_relink(&ix, &twin, NULL), 0);
    CHECK_NULL(find(ix, twin.name));
    CHECK_PTR(find(ix, NULL), &scan);
    hyks_index_clear(&ix);
}

TEST(any_pointer_is_a_reference)
{
    static const uintptr_t ADDRESSES[] = {1, 1u << 30, 1u << 31, UINTPTR_MAX / 2 + 1, UINTPTR_MAX - 1};
    hyks_index *ix = NULL;
    for (size_t i = 0; i < COUNT(ADDRESSES); i++)
        CHECK_INT(hyks_index_add(&ix, row_for(i).name, HYKS_Z, ADDRESSES[i], 0), 0);
    for (size_t i = 0; i < COUNT(ADDRESSES); i++) {
        CHECK_PTR(hyks_index_find(ix, row_for(i).name, 9, &scan), (void *)ADDRESSES[i]);
        CHECK_INT(hyks_index_remove(&ix, row_for(i).name, HYKS_Z, ADDRESSES[i], 0), 0);
        CHECK_NULL(find(ix, row_for(i).name));
    }
    hyks_index_clear(&ix);
}

/* Also checks that reading the list again mends it. */
static void check_disabled(hyks_index **ix)
{
    CHECK_PTR(find(*ix, "absent"), &scan);
    CHECK_INT(hyks_index_relink(ix, NULL, nodes), -1);
    CHECK_INT(read_nodes(ix, link_nodes(nodes, NODES), 0), 0);
    CHECK_PTR(find(*ix, nodes[3].name), nodes + 3);
    hyks_index_clear(ix);
}

TEST(an_index_that_could_keep_a_freed_entry_is_disabled)
{
    hyks_index *ix = index_of_nodes(0);
    nodes[3].name = "renamed";
    CHECK_INT(hyks_index_relink(&ix, nodes + 3, NULL), -1);
    check_disabled(&ix);

    hyks_index_add(&ix, nodes[3].name, HYKS_Z, (size_t)(nodes + 3), 0);
    CHECK_INT(hyks_index_relink(&ix, nodes + 3, NULL), -1);
    check_disabled(&ix);

    CHECK_INT(read_nodes(&ix, nodes, 4), -1);
    check_disabled(&ix);
}

#undef hyks_index_find
#undef hyks_index_read_list
#undef hyks_index_relink

TEST(the_library_answers_for_a_short_list_as_the_header_does)
{
    hyks_index *ix = NULL;
    CHECK_INT(hyks_index_read_list(&ix, link_nodes(nodes, SMALL), offsetof(Node, next), 0, 0), 0);
    CHECK_INT(hyks_index_relink(&ix, nodes, nodes), 0);
    CHECK_NULL(ix);
    CHECK_PTR(hyks_index_find(ix, "a", HYKS_Z, &scan), &scan);
}
