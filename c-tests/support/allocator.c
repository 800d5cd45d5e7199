#include "allocator.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>

/* glibc's allocator under its second names, which valgrind watches as it does the first. */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);

static AllocatorCounts counts;
static size_t first_refused; /* the number of a request, or 0 for none */
static bool refuse_later_ones;
static bool measuring;
static ptrdiff_t live_bytes, peak_bytes;

AllocatorCounts allocator_counts(void)
{
    return counts;
}

size_t allocator_peak(void)
{
    return (size_t)peak_bytes;
}

void allocator_reset_peak(void)
{
    measuring = true;
    live_bytes = peak_bytes = 0;
}

static ptrdiff_t size_of(void *block)
{
    return measuring ? (ptrdiff_t)malloc_usable_size(block) : 0;
}

static void count_bytes(ptrdiff_t more)
{
    live_bytes += more;
    if (live_bytes > peak_bytes) peak_bytes = live_bytes;
}

void allocator_fail_at(size_t nth, bool for_good)
{
    first_refused = counts.requests + nth;
    refuse_later_ones = for_good;
}

void allocator_recover(void)
{
    first_refused = 0;
}

static bool grants(size_t size)
{
    counts.requests++;
    counts.requested_bytes += size;
    if (first_refused == 0 || counts.requests < first_refused) return true;
    if (counts.requests > first_refused && !refuse_later_ones) return true;
    counts.refusals++;
    errno = ENOMEM;
    return false;
}

static void *counted(void *block)
{
    counts.live_blocks += block != NULL;
    count_bytes(size_of(block));
    return block;
}

void *malloc(size_t size)
{
    return grants(size) ? counted(__libc_malloc(size)) : NULL;
}

void *calloc(size_t count, size_t size)
{
    return grants(count * size) ? counted(__libc_calloc(count, size)) : NULL;
}

void *realloc(void *block, size_t size)
{
    if (!grants(size)) return NULL;
    if (!block) return counted(__libc_malloc(size));
    counts.live_blocks -= size == 0;
    ptrdiff_t before = size_of(block);
    void *resized = __libc_realloc(block, size);
    if (resized || size == 0) count_bytes(size_of(resized) - before);
    return resized;
}

int posix_memalign(void **block, size_t alignment, size_t size)
{
    void *aligned = grants(size) ? counted(__libc_memalign(alignment, size)) : NULL;
    if (!aligned) return ENOMEM;
    *block = aligned;
    return 0;
}

void free(void *block)
{
    counts.live_blocks -= block != NULL;
    count_bytes(-size_of(block));
    __libc_free(block);
}
