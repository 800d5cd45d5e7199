/* A linked list that is altered at random finds with the index what it finds by scanning, also when
 * allocations fail. */
#include "allocator.h"
#include "table.h"

enum { NODES = 300 };

/* What hyks_index_find has to say, with `scan` for the head. */
static const void *expected(const Node *head, const char *name, const void *scan)
{
    const void *found = NULL;
    for (; head; head = head->next)
        if (head->name && strcmp(head->name, name) == 0) found = found ? scan : head;
    return found;
}

/* Takes the node out of the list, or puts it in front under a random name or none. */
static int toggle(hyks_index **ix, Node **head, Node *node, size_t name)
{
    Node **link = head;
    while (*link && *link != node) link = &(*link)->next;
    if (*link) {
        *link = node->next;
        return hyks_index_relink(ix, node, NULL);
    }
    *node = (Node){row_for(name), name % 16 ? node->row.name : NULL, *head};
    *head = node;
    return hyks_index_relink(ix, NULL, node);
}

TEST(an_index_of_a_list_agrees_with_a_scan)
{
    static const size_t NAMES[] = {5, NODES, 100000};
    static Node far[NODES / 2];
    Node near[NODES / 2];
    AllocatorCounts before = allocator_counts();
    for (size_t seed = 0; seed < (test_is_slowed() ? 6 : 60); seed++) {
        test_note("seed %zu", seed);
        uint64_t chance = seed;
        size_t names = NAMES[seed % COUNT(NAMES)], refusals = allocator_counts().refusals;
        if (seed % 2) allocator_fail_at(1 + random_below(&chance, 20), seed % 4 == 1);
        hyks_index *ix = NULL;
        Node *head = link_nodes(far, COUNT(far));
        read_nodes(&ix, head, 0);
        for (size_t step = 0; step < 4 * NODES; step++) {
            Node *node = (step % 2 ? near : far) + random_below(&chance, NODES / 2);
            int status = toggle(&ix, &head, node, random_below(&chance, names));
            CHECK(status == 0 || allocator_counts().refusals > refusals);
            Row row = step % 3 ? node->row : row_for(random_below(&chance, names));
            CHECK_PTR(hyks_index_find(ix, row.name, HYKS_Z, &chance),
                      status == 0 ? expected(head, row.name, &chance) : &chance);
        }
        allocator_recover();
        hyks_index_clear(&ix);
        CHECK_INT(allocator_counts().live_blocks, before.live_blocks);
    }
    CHECK(allocator_counts().refusals > before.refusals);
}
