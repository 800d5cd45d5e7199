/* What the tests of hyks_index.h share: a host's array and linked list, and seeded chance. */
#ifndef HYKS_TESTS_TABLE_H
#define HYKS_TESTS_TABLE_H

#include "check.h"

#include <hyks_index.h>

typedef struct {
    char name[12];
} Row;

static const char *const SEARCH_POLICIES[] = {"predict", "tuned", "binary", "opmphm", "cefs", "dynamic"};

/* Rows sort as their numbers do. */
static inline Row row_for(size_t number)
{
    Row row;
    snprintf(row.name, sizeof row.name, "%07u.x", (unsigned)(number % 10000000));
    return row;
}

static inline const char *row_name(const void *row, size_t *len, void *context)
{
    (void)len, (void)context;
    return ((const Row *)row)->name;
}

/* A row starts with its name, so the key may be either. */
static inline int compare_rows(const void *key, const void *row)
{
    return strcmp(key, ((const Row *)row)->name);
}

/* The host is an array of rows. An empty name is none. */
static inline const char *row_name_at(const void *rows, size_t ref, size_t *len)
{
    (void)len;
    const char *name = ((const Row *)rows)[ref].name;
    return *name ? name : NULL;
}

typedef struct Node {
    Row row;
    const char *name;
    struct Node *next;
} Node;

/* Makes a list of the nodes, which are named by their numbers. */
static inline Node *link_nodes(Node *nodes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        nodes[i] = (Node){row_for(i), nodes[i].row.name, i + 1 < count ? nodes + i + 1 : NULL};
    return count ? nodes : NULL;
}

static inline int read_nodes(hyks_index **ix, const Node *head, unsigned flags)
{
    return hyks_index_read_list(ix, head, offsetof(Node, next), offsetof(Node, name), flags);
}

static inline size_t random_below(uint64_t *state, size_t bound)
{
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(*state >> 33) % bound;
}

#endif
