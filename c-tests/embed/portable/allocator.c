/* What these tests use of allocator.h, through the linker's --wrap, which works with any libc. */
#include "allocator.h"

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);

static AllocatorCounts counts;
static size_t first_refused, last_refused;

AllocatorCounts allocator_counts(void)
{
    return counts;
}

void allocator_fail_at(size_t nth, bool for_good)
{
    first_refused = counts.requests + nth;
    last_refused = for_good ? (size_t)-1 : first_refused;
}

void allocator_recover(void)
{
    last_refused = 0;
}

static bool is_granted(bool is_new_block)
{
    counts.requests++;
    bool is_refused = first_refused <= counts.requests && counts.requests <= last_refused;
    counts.refusals += is_refused;
    counts.live_blocks += is_new_block && !is_refused;
    return !is_refused;
}

void *__wrap_malloc(size_t size)
{
    return is_granted(true) ? __real_malloc(size) : NULL;
}

void *__wrap_calloc(size_t count, size_t size)
{
    return is_granted(true) ? __real_calloc(count, size) : NULL;
}

void *__wrap_realloc(void *block, size_t size)
{
    return is_granted(!block) ? __real_realloc(block, size) : NULL;
}

void __wrap_free(void *block)
{
    counts.live_blocks -= block != NULL;
    __real_free(block);
}
