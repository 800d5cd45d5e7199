/* Filling, emptying and copying KeySets, and the storage that copies share. */
#include "objects.h"

TEST(constructors_take_any_number_of_keys)
{
    KeySet *(*const makers[])(size_t, ...) = {ksNew, set_from_list};
    for (size_t i = 0; i < COUNT(makers); i++) {
        Key *twice = new_key("/c");
        KeySet *ks =
            keep_set(makers[i](1, twice, new_key("/a"), new_key("/f"), new_key("/a"), new_key("/e"),
                               twice, new_key("/d"), new_key("/b"), KS_END));
        CHECK_NAMES(ks, "/a /b /c /d /e /f");
        CHECK_INT(keyGetRef(twice), 1);
        CHECK_NULL(ksCurrent(ks));
        CHECK_NAMES(keep_set(makers[i](0, twice, KS_END)), "");
        CHECK_NAMES(keep_set(makers[i](SIZE_MAX, twice, KS_END)), "");
    }
}

TEST(appending_a_key)
{
    KeySet *ks = set_of("/a /c");
    Key *first = key_of("/b/#1"), *second = key_of("/b/\\#1");
    CHECK_INT(ksAppendKey(ks, first), 3);
    CHECK_PTR(ksCurrent(ks), first);
    CHECK_INT(keyIsLocked(first, ALL_LOCKS), KEY_LOCK_NAME);
    ksSetCursor(ks, 2);
    CHECK_INT(ksAppendKey(ks, first), 3);
    CHECK_INT(ksGetCursor(ks), 2);
    CHECK_INT(keyGetRef(first), 2);
    CHECK_INT(ksAppendKey(ks, second), 3);
    CHECK_NAMES(ks, "/a /b/\\#1 /c");
    CHECK_INT(keyGetRef(first), 1);
    CHECK_INT(keyIsLocked(first, ALL_LOCKS), KEY_LOCK_NAME);
}

TEST(appending_a_set)
{
    KeySet *ks = set_of("/a /c /e"), *more = set_of("/b /c");
    ksAppendKey(more, member(ks, "/e"));
    CHECK_INT(ksAppend(ks, more), 4);
    CHECK_NAMES(ks, "/a /b /c /e");
    CHECK_PTR(member(ks, "/c"), member(more, "/c"));
    CHECK_NAME(ksCurrent(ks), "/c");
    CHECK_INT(keyGetRef(member(ks, "/e")), 2);
    CHECK_NAMES(more, "/b /c /e");
}

TEST(popping_hands_the_key_over)
{
    KeySet *ks = set_of("/a /b /c");
    Key *last = ksPop(ks);
    CHECK_NAME(last, "/c");
    CHECK_INT(keyDel(last), 0);
    ksSetCursor(ks, 1);
    CHECK_NULL(elektraKsPopAtCursor(ks, 2));
    CHECK_NULL(elektraKsPopAtCursor(ks, -1));
    CHECK_INT(ksGetCursor(ks), 1);
    CHECK_NAME(keep(elektraKsPopAtCursor(ks, 0)), "/a");
    CHECK_INT(ksGetCursor(ks), -1);
    CHECK_NAME(keep(ksPop(ks)), "/b");
    CHECK_NULL(ksPop(ks));
}

TEST(subtracting_goes_by_name)
{
    KeySet *ks = set_of("/a /b /c user:/a");
    ksSetCursor(ks, 1);
    CHECK_INT(ksSubtract(ks, set_of("/x")), 0);
    CHECK_INT(ksGetCursor(ks), 1);
    CHECK_INT(ksSubtract(ks, set_of("/a /c /x")), 2);
    CHECK_NAMES(ks, "/b user:/a");
    CHECK_INT(ksGetCursor(ks), -1);
}

TEST(moving_keys_down_leaves_counts_alone)
{
    KeySet *ks = set_of("/a /b /c /d");
    Key *overwritten = member(ks, "/b");
    CHECK_INT(ksCopyInternal(ks, 1, 2), 2);
    CHECK_NAMES(ks, "/a /c /d");
    CHECK_INT(keyGetRef(overwritten), 1);
    release(overwritten);
}

TEST(emptied_sets_stay_usable)
{
    int (*const emptiers[])(KeySet *) = {ksClear, ksClose, ksInit};
    for (size_t i = 0; i < COUNT(emptiers); i++) {
        Key *key = key_of("/k");
        KeySet *ks = keep_set(ksNew(1, key, KS_END));
        ksIncRef(ks);
        CHECK_INT(emptiers[i](ks), 0);
        CHECK_INT(ksGetRef(ks), emptiers[i] != ksInit);
        ksDecRef(ks);
        CHECK_INT(keyGetRef(key), 1);
        CHECK_NULL(ksLookup(ks, key, 0));
        CHECK_INT(ksAppendKey(ks, key), 1);
    }
}

TEST(copies_share_one_reference_until_one_changes)
{
    Key *key = key_of("/k");
    KeySet *ks = ksNew(1, key, KS_END), *dup = ksDup(ks), *copy = new_set("/old");
    CHECK_INT(ksCopy(copy, ks), 1);
    CHECK_INT(keyGetRef(key), 2);
    ksAppendKey(dup, new_key("/more"));
    CHECK_INT(keyGetRef(key), 3);
    CHECK_NAMES(ks, "/k");
    ksDel(ks);
    CHECK_INT(keyGetRef(key), 3);
    CHECK_INT(ksCopy(copy, NULL), 0);
    CHECK_INT(keyGetRef(key), 2);
    ksDel(dup);
    ksDel(copy);
    CHECK_INT(keyGetRef(key), 1);
}

/* Makes the call on `ks`, a fresh copy of a set, and checks whether it took its own storage. */
#define CHECK_UNSHARES(call, want)                                                                 \
    do {                                                                                           \
        KeySet *ks = ksDup(original);                                                              \
        test_note("%s", #call);                                                                    \
        call;                                                                                      \
        CHECK_INT(keyGetRef(key), 1 + (want));                                                     \
        ksDel(ks);                                                                                 \
    } while (0)

TEST(which_idle_calls_unshare)
{
    KeySet *original = set_of("user:/k");
    Key *key = member(original, "user:/k"), *absent = key_of("user:/absent");
    CHECK_UNSHARES(ksAppendKey(ks, key), true);
    CHECK_UNSHARES(ksAppend(ks, set_of("")), true);
    CHECK_UNSHARES(elektraKsPopAtCursor(ks, 5), true);
    CHECK_UNSHARES(elektraKsPopAtCursor(ks, -1), false);
    CHECK_UNSHARES(ksDel(ksCut(ks, absent)), true);
    CHECK_UNSHARES(ksRename(ks, absent, key), true);
    CHECK_UNSHARES(ksResize(ks, 15), true);
    CHECK_UNSHARES(ksCopyInternal(ks, 0, 0), true);
    CHECK_UNSHARES(ksLookup(ks, absent, KDB_O_POP), false);
    CHECK_UNSHARES(ksLookup(ks, key, KDB_O_CREATE | KDB_O_OPMPHM), false);
    CHECK_UNSHARES(ksSubtract(ks, set_of("user:/absent")), false);
}

TEST(a_deep_copy_has_its_own_keys)
{
    Key *key = keyNew("/z", KEY_VALUE, "old", KEY_META, "m", "1", KEY_END);
    KeySet *ks = keep_set(ksNew(2, new_key("/a"), key, KS_END)), *deep = keep_set(ksDeepDup(ks));
    keySetString(key, "new");
    CHECK_NAMES(deep, "/a /z");
    CHECK_STR(keyString(ksCurrent(deep)), "old");
    CHECK_PTR(keyGetMeta(ksCurrent(deep), "m"), keyGetMeta(key, "m"));
    CHECK_INT(keyIsLocked(ksCurrent(deep), ALL_LOCKS), KEY_LOCK_NAME);
    CHECK_INT(keyGetRef(key), 1);
}

TEST(a_large_set_filled_and_drained_out_of_order)
{
    const size_t size = test_is_slowed() ? 3000 : 30000, stride = 7919;
    KeySet *ks = set_of("");
    for (size_t i = 0; i < size; i++) ksAppendKey(ks, new_key(numbered("dir:", i * stride % size)));
    KeySet *before = keep_set(ksDup(ks));
    for (size_t i = 0; i < size; i++) {
        CHECK_INT(keyDel(ksLookupByName(ks, numbered("dir:", i * stride % size), KDB_O_POP)), 1);
        if (i == size / 2) CHECK(is_searchable(ks, 0));
    }
    CHECK_INT(ksGetSize(ks), 0);
    CHECK_INT(ksGetSize(before), size);
    CHECK(is_searchable(before, 0));
}

TEST(a_member_renamed_behind_the_sets_back_does_no_harm)
{
    for (size_t i = 0; i < COUNT(POLICIES); i++) {
        KeySet *ks = numbered_set("user:/k", 700);
        hyks_ks_set_policy(ks, POLICIES[i]);
        CHECK(is_searchable(ks, KDB_O_OPMPHM));
        for (ssize_t at = 5; at < 700; at += 50) {
            CHECK_INT(keyClear(ksAtCursor(ks, at)), 0);
            CHECK(keySetNamespace(ksAtCursor(ks, at + 1), KEY_NS_SPEC) > 0);
        }
        /* The answers are unspecified; what counts is that no key is lost or freed twice. */
        KeySet *copy = keep_set(ksDeepDup(ks));
        for (int round = 0; round < 2; round++) {
            for (size_t n = 0; n < 700; n++) ksLookupByName(ks, numbered("/k", n), KDB_O_OPMPHM);
            ksAppendKey(ks, new_key(numbered("dir:/k", (size_t)round)));
        }
        ksAppend(copy, ks);
        ksRename(copy, key_of("user:/k"), key_of("dir:/k"));
        ksSubtract(copy, ks);
        keep_set(ksBelow(ks, key_of("/k")));
        ssize_t size = ksGetSize(ks), cut = ksGetSize(keep_set(ksCut(ks, key_of("/k"))));
        CHECK(ksGetSize(ks) + cut <= size);
    }
}
