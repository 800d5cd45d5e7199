/* The search alone. A host may ignore its failures, so each scenario is a host's whole life, and
 * must end with the same answers whichever allocation fails. */
#include "../../embed/table.h"
#include "fixtures.h"

enum { ROWS = 60 };

static void make_nothing(World *w, size_t variant)
{
    (void)w, (void)variant;
}

static const Fixture NOTHING = {"NOTHING", 1, make_nothing};

/* Returns the number of right answers. Every name is there twice. */
static int64_t life_of_an_index(void)
{
    hyks_index *ix = NULL;
    int64_t right = 0;
    for (size_t i = 0; i < ROWS; i++) hyks_index_add(&ix, row_for(i / 2).name, HYKS_Z, i, 0);
    for (size_t i = 0; i < ROWS; i++) {
        size_t left = ROWS - i, count = hyks_index_count(ix);
        size_t start = hyks_index_seek(ix, row_for(ROWS / 2 - 1).name, HYKS_Z, 0, left);
        right += count == 0 ? start == 0 : count == left && start == (left < 2 ? 0 : left - 2);
        hyks_index_remove(&ix, row_for(i / 2).name, HYKS_Z, 0, HYKS_SHIFT);
    }
    hyks_index_clear(&ix);
    return right;
}

/* A seek goes to the row, or to the start if there is no index. */
static int64_t life_of_an_array(void)
{
    Row rows[2 * ROWS];
    hyks_index *ix = NULL;
    int64_t right = 0;
    for (size_t i = 0; i < COUNT(rows); i++) {
        rows[i] = row_for(i);
        int status = hyks_index_catch_up(&ix, i + 1, row_name_at, rows, 0);
        size_t start = hyks_index_seek(ix, rows[i].name, HYKS_Z, 0, i + 1);
        right += start == (status == 0 && i >= HYKS_MAX_UNINDEXED ? i : 0);
    }
    hyks_index_clear(&ix);
    return right;
}

/* The list starts with half of the nodes. */
static int64_t life_of_a_list(void)
{
    Node nodes[2 * ROWS], *head = link_nodes(nodes, COUNT(nodes));
    hyks_index *ix = NULL;
    int64_t right = 0;
    nodes[ROWS - 1].next = NULL;
    read_nodes(&ix, head, 0);
    for (Node *node = nodes + ROWS; node < nodes + COUNT(nodes); node++) {
        int status = hyks_index_relink(&ix, NULL, node);
        right += hyks_index_find(ix, node->name, HYKS_Z, head) == (status == 0 ? node : head);
    }
    hyks_index_clear(&ix);
    return right;
}

static int64_t life_of_a_search(const char *policy)
{
    Row rows[ROWS];
    int64_t right = 0;
    for (size_t i = 0; i < ROWS; i++) rows[i] = row_for(i);
    hyks_search *search = hyks_search_new(row_name, NULL, NULL);
    hyks_search_set_policy(search, policy);
    hyks_search_set_hooks(search, NULL, NULL, free, NULL);
    for (size_t i = 0; i < ROWS; i++)
        right += hyks_search_find(search, rows + i, rows, ROWS, sizeof(Row), compare_rows) == rows + i;
    hyks_search_invalidate(search);
    hyks_search_prepare(search, rows, ROWS, sizeof(Row));
    hyks_search *copy = hyks_search_copy(search, NULL);
    hyks_search_free(search);
    right += hyks_search_peek(copy, rows + 7, rows, ROWS, sizeof(Row), compare_rows) == rows + 7;
    right += !copy || strcmp(hyks_search_policy(copy), policy) == 0;
    right += hyks_search_stat(copy, HYKS_STAT_BUILDS) == 0;
    hyks_search_free(copy);
    return right;
}

SCENARIO(hyks_index_add, NOTHING, sure(life_of_an_index()))
SCENARIO(hyks_index_catch_up, NOTHING, sure(life_of_an_array()))
SCENARIO(hyks_index_clear, NOTHING, sure(life_of_an_index()))
SCENARIO(hyks_index_count, NOTHING, sure(life_of_an_index()))
SCENARIO(hyks_index_find, NOTHING, sure(life_of_a_list()))
SCENARIO(hyks_index_read_list, NOTHING, sure(life_of_a_list()))
SCENARIO(hyks_index_relink, NOTHING, sure(life_of_a_list()))
SCENARIO(hyks_index_remove, NOTHING, sure(life_of_an_index()))
SCENARIO(hyks_index_seek, NOTHING, sure(life_of_an_index()))
SCENARIO(hyks_search_copy, NOTHING, sure(life_of_a_search("tuned")))
SCENARIO(hyks_search_find, NOTHING, sure(life_of_a_search("opmphm")))
SCENARIO(hyks_search_free, NOTHING, sure(life_of_a_search("cefs")))
SCENARIO(hyks_search_invalidate, NOTHING, sure(life_of_a_search("tuned")))
SCENARIO(hyks_search_new, NOTHING, sure(life_of_a_search("predict")))
SCENARIO(hyks_search_peek, NOTHING, sure(life_of_a_search("cefs")))
SCENARIO(hyks_search_policy, NOTHING, sure(life_of_a_search("binary")))
SCENARIO(hyks_search_prepare, NOTHING, sure(life_of_a_search("predict")))
SCENARIO(hyks_search_set_hooks, NOTHING, sure(life_of_a_search("binary")))
SCENARIO(hyks_search_set_policy, NOTHING, sure(life_of_a_search("opmphm")))
SCENARIO(hyks_search_stat, NOTHING, sure(life_of_a_search("tuned")))
