/*
 * hyks_index_stub.h: hyks_index.h with hyks switched off. It needs no library, and is C89.
 *
 * Every index is NULL, so a seek sends the host to its plain scan. Every search is NULL, so a lookup
 * is bsearch. hyks_index.h includes this file under -DHYKS_DISABLE. To build where hyks is not
 * installed at all, copy it into your sources, under either name.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef HYKS_INDEX_H
#define HYKS_INDEX_H

#include <stddef.h>
#include <stdlib.h>

#define HYKS_Z ((size_t)-1)
#define HYKS_FOLD 1
#define HYKS_SHIFT 2
#define HYKS_MAX_UNINDEXED 48

#define HYKS_STAT_BUILDS 0
#define HYKS_STAT_INVALIDATIONS 1
#define HYKS_STAT_HASH_LOOKUPS 2
#define HYKS_STAT_BINARY_LOOKUPS 3
#define HYKS_STAT_INDEX_BYTES 4

typedef struct hyks_index hyks_index;
typedef struct hyks_search hyks_search;
typedef const char *(*hyks_name_at_fn)(const void *host, size_t ref, size_t *len);
typedef const char *(*hyks_name_fn)(const void *object, size_t *len, void *context);
typedef int (*hyks_compare_fn)(const void *key, const void *element);

#if defined(__GNUC__)
#define HYKS_STUB static __inline__ __attribute__((__unused__))
#elif defined(__cplusplus) || (defined(__STDC_VERSION__) && __STDC_VERSION__ >= 199901L)
#define HYKS_STUB static inline
#else
#define HYKS_STUB static
#endif

/* All changes report success, so that a host which checks them sees no fault. */
HYKS_STUB int hyks_index_catch_up(hyks_index **ix, size_t count, hyks_name_at_fn name_at,
                                  const void *host, unsigned flags)
{
    (void)ix, (void)count, (void)name_at, (void)host, (void)flags;
    return 0;
}

HYKS_STUB int hyks_index_add(hyks_index **ix, const char *name, size_t len, size_t ref,
                             unsigned flags)
{
    (void)ix, (void)name, (void)len, (void)ref, (void)flags;
    return 0;
}

HYKS_STUB size_t hyks_index_seek(const hyks_index *ix, const char *name, size_t len, size_t first,
                                 size_t end)
{
    (void)ix, (void)name, (void)len, (void)end;
    return first;
}

HYKS_STUB int hyks_index_remove(hyks_index **ix, const char *name, size_t len, size_t ref,
                                unsigned flags)
{
    (void)ix, (void)name, (void)len, (void)ref, (void)flags;
    return 0;
}

HYKS_STUB size_t hyks_index_count(const hyks_index *ix)
{
    (void)ix;
    return 0;
}

HYKS_STUB void hyks_index_clear(hyks_index **ix)
{
    (void)ix;
}

HYKS_STUB int hyks_index_read_list(hyks_index **ix, const void *head, size_t next_offset,
                                   size_t name_offset, unsigned flags)
{
    (void)ix, (void)head, (void)next_offset, (void)name_offset, (void)flags;
    return 0;
}

HYKS_STUB int hyks_index_relink(hyks_index **ix, const void *removed, const void *added)
{
    (void)ix, (void)removed, (void)added;
    return 0;
}

HYKS_STUB void *hyks_index_find(const hyks_index *ix, const char *name, size_t len, void *head)
{
    (void)ix, (void)name, (void)len;
    return head;
}

/* From here on, each function does what the library's does for a NULL search. */
HYKS_STUB hyks_search *hyks_search_new(hyks_name_fn element_name, hyks_name_fn key_name,
                                       void *context)
{
    (void)element_name, (void)key_name, (void)context;
    return NULL;
}

HYKS_STUB void *hyks_search_peek(const hyks_search *search, const void *key, const void *base,
                                 size_t count, size_t size, hyks_compare_fn compare)
{
    (void)search;
    return base && compare ? (void *)bsearch(key, base, count, size, compare) : NULL;
}

HYKS_STUB void *hyks_search_find(hyks_search *search, const void *key, const void *base,
                                 size_t count, size_t size, hyks_compare_fn compare)
{
    return hyks_search_peek(search, key, base, count, size, compare);
}

HYKS_STUB int hyks_search_prepare(hyks_search *search, const void *base, size_t count, size_t size)
{
    (void)search, (void)base, (void)count, (void)size;
    return -1;
}

HYKS_STUB void hyks_search_invalidate(hyks_search *search)
{
    (void)search;
}

HYKS_STUB hyks_search *hyks_search_copy(const hyks_search *search, void *context)
{
    (void)search, (void)context;
    return NULL;
}

HYKS_STUB void hyks_search_free(hyks_search *search)
{
    (void)search;
}

HYKS_STUB int hyks_search_set_policy(hyks_search *search, const char *name)
{
    (void)search, (void)name;
    return -1;
}

HYKS_STUB const char *hyks_search_policy(const hyks_search *search)
{
    (void)search;
    return NULL;
}

HYKS_STUB size_t hyks_search_stat(const hyks_search *search, int which)
{
    (void)search, (void)which;
    return 0;
}

HYKS_STUB int hyks_search_set_hooks(hyks_search *search,
                                    void (*on_invalidate)(const hyks_search *, void *),
                                    void (*on_copy)(const hyks_search *, hyks_search *, void *),
                                    void (*on_free)(void *), void *context)
{
    (void)search, (void)on_invalidate, (void)on_copy, (void)on_free, (void)context;
    return -1;
}

#undef HYKS_STUB

#endif /* HYKS_INDEX_H */
