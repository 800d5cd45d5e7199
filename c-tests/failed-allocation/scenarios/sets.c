/* Making, changing and walking sets, and the extensions of hyks.h. */
#include "fixtures.h"

static Outcome delete_set(World *w)
{
    KeySet *ks = w->ks;
    w->ks = NULL;
    return sure(ksDel(ks));
}

static Outcome drop_first(KeySet *ks)
{
    Key *first = ksAtCursor(ks, 0);
    ssize_t moved = ksCopyInternal(ks, 0, first != NULL);
    if (moved >= 0) release(first);
    return status(moved);
}

static Outcome cascading(KeySet *(*take)(KeySet *, const Key *), KeySet *ks)
{
    Key *root = keyNew("/k", KEY_END);
    Outcome outcome = maybe_set(take(ks, root));
    keyDel(root);
    return outcome;
}

static KeySet *below(KeySet *ks, const Key *root)
{
    return ksBelow(ks, root);
}

SCENARIO(ksNew, SETS, maybe_set(ksNew(0, KS_END)))
SCENARIO(ksNew, SETS, maybe_set(ksNew(100, w->source, w->key, w->root, w->key, KS_END)))
SCENARIO(ksVNew, SETS, maybe_set(set_from_list(1, w->source, w->key, w->root, KS_END)))
SCENARIO(ksDel, SETS, delete_set(w))
SCENARIO(ksDup, SETS, maybe_set(ksDup(w->ks)))
SCENARIO(ksDeepDup, SETS, maybe_set(ksDeepDup(w->ks)))
SCENARIO(ksCopy, SETS, status(ksCopy(w->ks, w->other)))
SCENARIO(ksCopy, SETS, status(ksCopy(w->other, w->ks)))
SCENARIO(ksCopy, SETS, status(ksCopy(w->ks, NULL)))
SCENARIO(ksClear, SETS, status(ksClear(w->ks)))
SCENARIO(ksClose, SETS, status(ksClose(w->ks)))
SCENARIO(ksInit, SETS, status(ksInit(w->ks)))
SCENARIO(ksResize, SETS, status(ksResize(w->ks, 5000)))
SCENARIO(ksCopyInternal, SETS, drop_first(w->ks))

SCENARIO(ksAppendKey, SETS, status(ksAppendKey(w->ks, w->key)))
SCENARIO(ksAppendKey, SETS, status(ksAppendKey(w->ks, ksAtCursor(w->other, 1))))
SCENARIO(ksAppendKey, LARGE_SETS, status(ksAppendKey(w->ks, w->key)))
SCENARIO(ksAppendKey, LARGE_SETS, status(ksAppendKey(w->ks, w->source)))
SCENARIO(ksAppend, SETS, status(ksAppend(w->ks, w->other)))
SCENARIO(ksAppend, SETS, status(ksAppend(w->ks, w->ks)))
SCENARIO(ksAppend, LARGE_SETS, status(ksAppend(w->ks, w->other)))
SCENARIO(ksAppend, LARGE_SETS, status(ksAppend(w->other, w->ks)))
SCENARIO(ksPop, SETS, maybe_key(ksPop(w->ks)))
SCENARIO(elektraKsPopAtCursor, SETS, maybe_key(elektraKsPopAtCursor(w->ks, 0)))
SCENARIO(elektraKsPopAtCursor, LARGE_SETS, maybe_key(elektraKsPopAtCursor(w->ks, 0)))
SCENARIO(ksSubtract, SETS, status(ksSubtract(w->ks, w->other)))
SCENARIO(ksSubtract, SETS, status(ksSubtract(w->ks, w->ks)))

SCENARIO(ksCut, SETS, maybe_set(ksCut(w->ks, w->root)))
SCENARIO(ksCut, SETS, maybe_set(ksCut(w->ks, w->key)))
SCENARIO(ksCut, SETS, cascading(ksCut, w->ks))
SCENARIO(ksCut, LARGE_SETS, cascading(ksCut, w->ks))
SCENARIO(ksBelow, SETS, maybe_set(ksBelow(w->ks, w->root)))
SCENARIO(ksBelow, SETS, cascading(below, w->ks))
SCENARIO(ksRename, SETS, status(ksRename(w->ks, w->root, w->source)))
SCENARIO(ksRename, SETS, status(ksRename(w->ks, ksAtCursor(w->other, 3), ksAtCursor(w->other, 1))))
SCENARIO(ksFindHierarchy, SETS, status(ksFindHierarchy(w->ks, w->root, NULL)))
SCENARIO(ksSearch, SETS, sure(ksSearch(w->ks, w->key)))

SCENARIO(ksIncRef, SETS, sure(ksIncRef(w->ks) + ksDecRef(w->ks)))
SCENARIO(ksDecRef, SETS, sure(ksDecRef(w->ks)))
SCENARIO(ksGetRef, SETS, sure(ksGetRef(w->ks)))
SCENARIO(ksGetSize, SETS, sure(ksGetSize(w->ks)))
SCENARIO(ksGetAlloc, SETS, sure((int64_t)ksGetAlloc(w->ks)))
SCENARIO(ksRewind, SETS, sure(ksRewind(w->ks)))
SCENARIO(ksNext, SETS, sure_key(ksNext(w->ks)))
SCENARIO(ksCurrent, SETS, sure_key(ksCurrent(w->ks)))
SCENARIO(ksAtCursor, SETS, sure_key(ksAtCursor(w->ks, 0)))
SCENARIO(ksGetCursor, SETS, sure(ksGetCursor(w->ks)))
SCENARIO(ksSetCursor, SETS, sure(ksSetCursor(w->ks, 0)))

SCENARIO(hyks_version, SETS, sure_string(hyks_version()))
SCENARIO(hyks_ks_policy, SETS, sure_string(hyks_ks_policy(w->ks)))
SCENARIO(hyks_ks_set_policy, SETS, status(hyks_ks_set_policy(w->other, "tuned")))
SCENARIO(hyks_ks_stat, SETS, sure((int64_t)hyks_ks_stat(w->ks, HYKS_STAT_INVALIDATIONS)))
SCENARIO(hyks_ks_set_hooks, SETS, status(watch(w, w->ks)))
SCENARIO(hyks_ks_set_hooks, SETS, status(watch(w, w->other)))
