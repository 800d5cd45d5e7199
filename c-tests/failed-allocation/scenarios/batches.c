/* Building an index on request, and batches of lookups. */
#include "fixtures.h"

static Outcome build(World *w, const char *policy)
{
    const char *own = hyks_ks_policy(w->ks);
    hyks_ks_set_policy(w->ks, policy);
    int result = hyks_ks_build_index(w->ks, 2);
    hyks_ks_set_policy(w->ks, own);
    return status(result);
}

SCENARIO(hyks_ks_build_index, SETS, build(w, "opmphm"))
SCENARIO(hyks_ks_build_index, SETS, build(w, "cefs"))
SCENARIO(hyks_ks_build_index, SETS, build(w, "dynamic"))
SCENARIO(hyks_ks_build_index, LARGE_SETS, build(w, "cefs"))

static Outcome look_up_three(World *w)
{
    const char *names[] = {w->name, "//k/./a\\/b", "user://absent/"};
    Key *found[COUNT(names)];
    ssize_t hits = hyks_ks_lookup_many(w->ks, names, COUNT(names), found);
    if (hits == -1) CHECK(!found[0] && !found[1] && !found[2]);
    return (Outcome){.failed = hits == -1, .number = hits, .key = found[1]};
}

SCENARIO(hyks_ks_lookup_many, SETS, look_up_three(w))
SCENARIO(hyks_ks_find, SETS, sure_key(hyks_ks_find(w->ks, w->name, strlen(w->name))))
SCENARIO(hyks_ks_find, SETS, maybe_key(hyks_ks_find(w->ks, "//k/./a\\/b", 10)))
