/* What the tests of hyks_index.h share: a host's sorted array, and seeded chance. */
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

static inline size_t random_below(uint64_t *state, size_t bound)
{
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(*state >> 33) % bound;
}

#endif
