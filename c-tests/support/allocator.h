/* Takes the place of malloc and its kin in the whole process, to count blocks and to refuse
 * requests. For programs with one thread. */
#ifndef HYKS_TESTS_ALLOCATOR_H
#define HYKS_TESTS_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    long live_blocks;
    size_t requests, requested_bytes, refusals;
} AllocatorCounts;

AllocatorCounts allocator_counts(void);

/* The most bytes that were in use at once, beyond those in use at the last reset. */
size_t allocator_peak(void);
void allocator_reset_peak(void);

/* Refuses the nth request from now (the next is 1), and with `for_good` all later ones. */
void allocator_fail_at(size_t nth, bool for_good);
void allocator_recover(void);

#endif
