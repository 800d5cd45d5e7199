/* A host in C89 that calls every function of hyks_index.h. Its answers are the same with the stub.
 * It prints whether an index gave them. */

#include <hyks_index.h>
#include <stdio.h>
#include <string.h>

static const char *const NAMES[] = {"depth", "height", "width"};
enum { COUNT = 3 };

static size_t scan(const hyks_index *ix, const char *name)
{
    size_t i = hyks_index_seek(ix, name, HYKS_Z, 0, COUNT);
    while (i < COUNT && strcmp(NAMES[i], name) != 0) i++;
    return i;
}

static const char *name_at(const void *names, size_t ref, size_t *len)
{
    (void)len;
    return ((const char *const *)names)[ref];
}

/* Tables as short as these get no index. */
static int short_tables_are_scanned(void)
{
    struct node { struct node *next; const char *name; } head = {NULL, "depth"};
    hyks_index *ix = NULL;
    return hyks_index_catch_up(&ix, COUNT, name_at, NAMES, 0) == 0 && scan(ix, "width") == 2 &&
           hyks_index_read_list(&ix, &head, 0, offsetof(struct node, name), 0) == 0 &&
           hyks_index_relink(&ix, &head, &head) == 0 &&
           hyks_index_find(ix, "x", HYKS_Z, &head) == &head;
}

static const char *name_of(const void *element, size_t *len, void *context)
{
    (void)len, (void)context;
    return *(const char *const *)element;
}

static int compare(const void *key, const void *element)
{
    return strcmp((const char *)key, *(const char *const *)element);
}

int main(void)
{
    hyks_index *ix = NULL;
    hyks_search *search = hyks_search_new(name_of, NULL, NULL), *copy;
    size_t i;
    int right = short_tables_are_scanned();

    for (i = 0; i < COUNT; i++) right &= hyks_index_add(&ix, NAMES[i], HYKS_Z, i, HYKS_FOLD) == 0;
    right &= scan(ix, "height") == 1 && scan(ix, "Height") == COUNT && scan(ix, "x") == COUNT;
    right &= hyks_index_remove(&ix, "width", 5, 2, HYKS_SHIFT) == 0;

    hyks_search_set_hooks(search, NULL, NULL, NULL, NULL);
    hyks_search_set_policy(search, "opmphm");
    right &= hyks_search_find(search, "width", NAMES, COUNT, sizeof *NAMES, compare) == NAMES + 2;
    hyks_search_invalidate(search);
    hyks_search_prepare(search, NAMES, COUNT, sizeof *NAMES);
    copy = hyks_search_copy(search, NULL);
    right &= hyks_search_peek(copy, "depth", NAMES, COUNT, sizeof *NAMES, compare) == NAMES;
    right &= hyks_search_peek(copy, "x", NAMES, COUNT, sizeof *NAMES, compare) == NULL;

    printf("%d entries, %d builds, %s\n", (int)hyks_index_count(ix),
           (int)hyks_search_stat(search, HYKS_STAT_BUILDS), hyks_search_policy(copy) ? "on" : "off");
    hyks_search_free(copy);
    hyks_search_free(search);
    hyks_index_clear(&ix);
    return !right;
}
