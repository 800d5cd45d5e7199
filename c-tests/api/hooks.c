/* Hooks: which calls are reported, how often, and what a hook sees. */
#include "objects.h"

#define NAMES "spec:/s dir:/a dir:/a/x dir:/b user:/a"

typedef struct {
    int invalidations, copies, frees;
    const KeySet *subject, *copy;
    const char *names_seen;
} Watch;

static void on_invalidate(const KeySet *ks, void *context)
{
    Watch *watch = context;
    watch->invalidations++;
    watch->subject = ks;
    watch->names_seen = names_in(ks);
}

static void on_copy(const KeySet *source, KeySet *copy, void *context)
{
    Watch *watch = context;
    watch->copies++;
    watch->subject = source;
    watch->copy = copy;
    watch->names_seen = names_in(copy);
}

static void on_free(void *context)
{
    ((Watch *)context)->frees++;
}

/* Call it before making the set, so that it outlives the set. */
static Watch *new_watch(void)
{
    return test_defer(free, calloc(1, sizeof(Watch)));
}

static KeySet *watched(KeySet *ks, Watch *watch)
{
    CHECK_INT(hyks_ks_set_hooks(ks, on_invalidate, on_copy, on_free, watch), 0);
    return ks;
}

static KeySet *indexed_set(bool shared)
{
    KeySet *ks = set_of(NAMES);
    keySetMeta(member(ks, "spec:/s"), "default", "made");
    hyks_ks_set_policy(ks, "opmphm");
    CHECK(is_searchable(ks, 0));
    if (shared) keep_set(ksDup(ks));
    return ks;
}

static void check_reported(KeySet *ks, const Watch *watch, uint64_t counted_before, int want)
{
    CHECK_INT(watch->invalidations, want);
    CHECK_INT(hyks_ks_stat(ks, HYKS_STAT_INVALIDATIONS) - counted_before, want);
    CHECK_INT(watch->frees, 0);
    if (want) {
        CHECK_PTR(watch->subject, ks);
        CHECK_NAMES(ks, watch->names_seen);
    }
    CHECK(is_searchable(ks, 0));
    if (!want) CHECK_INT(hyks_ks_stat(ks, HYKS_STAT_BUILDS), 1);
}

/* Runs the statement on `ks`, with and without shared storage, and counts the reports. */
#define CHECK_INVALIDATES(want, statement)                                                         \
    for (int shared = 0; shared < 2; shared++) {                                                   \
        Watch *watch = new_watch();                                                                \
        KeySet *ks = watched(indexed_set(shared), watch);                                          \
        uint64_t before = hyks_ks_stat(ks, HYKS_STAT_INVALIDATIONS);                               \
        test_note("%s, shared: %d", #statement, shared);                                           \
        statement;                                                                                 \
        check_reported(ks, watch, before, want);                                                   \
    }

TEST(adding_names_is_reported_once)
{
    CHECK_INVALIDATES(1, ksAppendKey(ks, new_key("dir:/0")));
    CHECK_INVALIDATES(1, ksAppendKey(ks, new_key("system:/last")));
    CHECK_INVALIDATES(1, ksAppend(ks, set_of("dir:/0 dir:/a system:/z")));
    CHECK_INVALIDATES(1, ksLookupByName(ks, "dir:/new", KDB_O_CREATE));
    CHECK_INVALIDATES(1, ksLookup(ks, key_of("/s"), 0));
}

TEST(removing_names_is_reported_once)
{
    CHECK_INVALIDATES(1, keyDel(ksPop(ks)));
    CHECK_INVALIDATES(1, keyDel(elektraKsPopAtCursor(ks, 1)));
    CHECK_INVALIDATES(1, keyDel(ksLookupByName(ks, "/a", KDB_O_POP)));
    CHECK_INVALIDATES(1, keyDel(ksLookup(ks, key_of("dir:/b"), KDB_O_POP)));
    CHECK_INVALIDATES(1, ksDel(ksCut(ks, key_of("dir:/a"))));
    CHECK_INVALIDATES(1, ksDel(ksCut(ks, key_of("/a"))));
    CHECK_INVALIDATES(1, ksSubtract(ks, set_of("dir:/a user:/a")));
    CHECK_INVALIDATES(1, ksSubtract(ks, ks));
    CHECK_INVALIDATES(1, Key *first = ksAtCursor(ks, 0); ksCopyInternal(ks, 0, 1); release(first));
    CHECK_INVALIDATES(1, ksClear(ks));
    CHECK_INVALIDATES(1, ksClose(ks));
    CHECK_INVALIDATES(1, ksInit(ks));
    CHECK_INVALIDATES(1, ksCopy(ks, NULL));
}

TEST(exchanging_names_is_reported_once)
{
    CHECK_INVALIDATES(1, ksRename(ks, key_of("dir:/a"), key_of("system:/z")));
    CHECK_INVALIDATES(1, ksRename(ks, key_of("dir:/b"), key_of("dir:/c")));
    CHECK_INVALIDATES(1, ksCopy(ks, set_of("/1 /2 /3 /4 /5")));
}

TEST(calls_that_keep_the_names_are_not)
{
    CHECK_INVALIDATES(0, ksAppendKey(ks, new_key("dir:/a")));
    CHECK_INVALIDATES(0, ksAppendKey(ks, ksAtCursor(ks, 0)));
    CHECK_INVALIDATES(0, ksAppend(ks, set_of(NAMES)));
    CHECK_INVALIDATES(0, ksAppend(ks, ks));
    CHECK_INVALIDATES(0, ksCopy(ks, ks));
    CHECK_INVALIDATES(0, ksResize(ks, 100));
    CHECK_INVALIDATES(0, ksCopyInternal(ks, 2, 2));
    CHECK_INVALIDATES(0, elektraKsPopAtCursor(ks, 99));
    CHECK_INVALIDATES(0, ksLookupByName(ks, "/absent", KDB_O_POP));
    CHECK_INVALIDATES(0, ksLookupByName(ks, "/a", KDB_O_CREATE));
    CHECK_INVALIDATES(0, ksDel(ksCut(ks, key_of("/absent"))));
    CHECK_INVALIDATES(0, ksDel(ksBelow(ks, key_of("/a"))));
    CHECK_INVALIDATES(0, ksSubtract(ks, set_of("/absent")));
    CHECK_INVALIDATES(0, ksRename(ks, key_of("dir:/a"), key_of("dir:/a")));
    CHECK_INVALIDATES(0, ksRename(ks, key_of("dir:/absent"), key_of("dir:/a")));

    Watch *watch = new_watch();
    KeySet *empty = watched(set_of(""), watch);
    ksClear(empty);
    ksPop(empty);
    ksClose(empty);
    CHECK_INT(watch->invalidations, 0);
}

TEST(a_metadata_set_reports_like_any_other)
{
    Watch *watch = new_watch();
    Key *key = new_key("/k");
    watched(keyMeta(key), watch);
    keySetMeta(key, "m", "1");
    keySetMeta(key, "m", "2");
    CHECK_INT(watch->invalidations, 1);
    keySetBinary(key, "b", 1);
    CHECK_STR(watch->names_seen, "meta:/binary meta:/m");
    keySetString(key, "s");
    CHECK_INT(watch->invalidations, 3);
    keyDel(key);
    CHECK_INT(watch->frees, 1);
}

static KeySet *copied_into_another(const KeySet *source)
{
    KeySet *dest = new_set("/old");
    CHECK_INT(ksCopy(dest, source), 1);
    return dest;
}

TEST(every_copy_is_reported_and_has_no_hooks)
{
    KeySet *(*const copiers[])(const KeySet *) = {ksDup, ksDeepDup, copied_into_another};
    for (size_t i = 0; i < COUNT(copiers); i++) {
        test_note("copier %zu", i);
        Watch *watch = new_watch();
        KeySet *ks = watched(set_of(NAMES), watch), *copy = copiers[i](ks);
        CHECK_PTR(watch->subject, ks);
        CHECK_PTR(watch->copy, copy);
        CHECK_STR(watch->names_seen, NAMES);
        ksDel(ksDup(copy));
        ksClear(copy);
        ksDel(copy);
        CHECK_INT(watch->copies, 1);
        CHECK_INT(watch->invalidations + watch->frees, 0);
    }
}

static void pass_hooks_on(const KeySet *source, KeySet *copy, void *context)
{
    (void)source;
    watched(copy, context);
}

TEST(the_copy_hook_can_give_the_copy_hooks)
{
    Watch *watch = new_watch();
    KeySet *ks = set_of(NAMES);
    CHECK_INT(hyks_ks_set_hooks(ks, NULL, pass_hooks_on, NULL, watch), 0);
    KeySet *copy = ksDup(ks);
    ksClear(ks);
    ksClear(copy);
    ksDel(copy);
    CHECK_INT(watch->invalidations, 1);
    CHECK_INT(watch->frees, 1);
}

static void rename_the_context(const KeySet *source, KeySet *copy, void *context)
{
    (void)source;
    (void)copy;
    keySetName(context, "user:/two");
}

TEST(a_copy_hook_may_rename_the_roots_of_a_renaming)
{
    for (int which = 0; which < 2; which++) {
        Key *roots[] = {keyNew("/", KEY_END), keyNew("/", KEY_END)};
        keySetName(roots[0], "user:/old");
        keySetName(roots[1], "user:/new");
        KeySet *ks = set_of("user:/old/a user:/old/b"), *sharing = ksDup(ks);
        KeySet *meta = keyMeta(ksAtCursor(ks, 0));
        CHECK_INT(hyks_ks_set_hooks(meta, NULL, rename_the_context, NULL, roots[which]), 0);
        CHECK_INT(ksRename(ks, roots[0], roots[1]), 2);
        CHECK_STR(keyName(roots[which]), "user:/two");
        CHECK_STR(names_in(ks), "user:/new/a user:/new/b");
        ksDel(sharing);
        keyDel(roots[0]);
        keyDel(roots[1]);
    }
}

/* A set, and the copy that a hook has taken of it: whole, or of the Keys below `root`. */
typedef struct {
    KeySet *set, *copy;
    Key *root;
} Copying;

static void copy_the_context(const KeySet *source, KeySet *copy, void *context)
{
    Copying *copying = context;
    (void)source;
    (void)copy;
    if (!copying->copy)
        copying->copy = copying->root ? ksBelow(copying->set, copying->root) : ksDup(copying->set);
}

TEST(a_renaming_leaves_the_copy_that_a_hook_takes)
{
    Key *old = keyNew("user:/old", KEY_END), *moved = keyNew("user:/new", KEY_END);
    for (int is_whole = 0; is_whole < 2; is_whole++) {
        Copying copying = {set_of("user:/old/a user:/old/b user:/old/c"), NULL, is_whole ? NULL : old};
        Key *held = ksAtCursor(copying.set, 1);
        keyIncRef(held);
        CHECK_INT(hyks_ks_set_hooks(keyMeta(held), NULL, copy_the_context, NULL, &copying), 0);
        CHECK_INT(ksRename(copying.set, old, moved), 3);
        CHECK_STR(names_in(copying.set), "user:/new/a user:/new/b user:/new/c");
        CHECK_STR(names_in(copying.copy), "user:/old/a user:/old/b user:/old/c");
        keyDecRef(held);
        ksDel(copying.copy);
    }
    keyDel(old);
    keyDel(moved);
}

TEST(each_context_is_released_once)
{
    Watch *first = new_watch(), *second = new_watch(), *third = new_watch();
    KeySet *ks = watched(watched(new_set(NAMES), first), second);
    CHECK_INT(first->frees, 1);
    CHECK_INT(hyks_ks_set_hooks(ks, NULL, NULL, NULL, NULL), 0);
    ksClear(ks);
    ksIncRef(watched(ks, third));
    CHECK_INT(ksDel(ks), 1);
    CHECK_INT(third->frees, 0);
    ksDecRef(ks);
    ksDel(ks);
    CHECK(first->frees == 1 && second->frees == 1 && third->frees == 1);
    CHECK_INT(first->invalidations + second->invalidations + third->invalidations, 0);
}
