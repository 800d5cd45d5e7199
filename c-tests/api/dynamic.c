/* The policy "dynamic": an index that follows every alteration, and a cursor that is placed late. */
#include "objects.h"

#define CHECK_STAT(ks, which, want) CHECK_INT(hyks_ks_stat(ks, HYKS_STAT_##which), want)

static KeySet *indexed(size_t size)
{
    KeySet *ks = numbered_set("user:/k", size);
    CHECK_INT(hyks_ks_set_policy(ks, "dynamic"), 0);
    CHECK(is_searchable(ks, 0));
    CHECK_STAT(ks, BUILDS, 1);
    return ks;
}

TEST(one_build_serves_through_all_alterations)
{
    KeySet *ks = indexed(700);
    for (int step = 0; step < 8; step++) {
        test_note("step %d", step);
        switch (step) {
        case 0: ksAppendKey(ks, new_key("dir:/new")); break;
        case 1: ksAppendKey(ks, new_key(numbered("user:/k", 7))); break;
        case 2: ksAppend(ks, numbered_set("system:/k", 3000)); break;
        case 3: keyDel(ksPop(ks)); break;
        case 4: keyDel(ksLookupByName(ks, numbered("/k", 9), KDB_O_POP)); break;
        case 5: keep_set(ksDup(ks)), ksSubtract(ks, numbered_set("user:/k", 300)); break;
        case 6: ksRename(ks, key_of("user:/k"), key_of("system:/k")); break;
        case 7: ksDel(ksCut(ks, key_of("system:/k"))); break;
        }
        CHECK(is_searchable(ks, 0));
    }
    CHECK_NAMES(ks, "dir:/new");
    CHECK_NULL(ksLookupByName(ks, numbered("/k", 400), 0));
    CHECK_STAT(ks, BUILDS, 1);
    CHECK_STAT(ks, INVALIDATIONS, 700 + 7);
    CHECK_STAT(ks, BINARY_LOOKUPS, 0);
    CHECK(hyks_ks_stat(ks, HYKS_STAT_INDEX_BYTES) > 0);
    CHECK(hyks_ks_stat(ks, HYKS_STAT_INDEX_BYTES) < 1000);
}

TEST(copies_have_the_index_and_go_their_own_ways)
{
    KeySet *ks = indexed(50), *assigned = indexed(1);
    ksCopy(assigned, ks);
    KeySet *copies[] = {keep_set(ksDup(ks)), keep_set(ksDeepDup(ks)), assigned};
    for (size_t i = 0; i < COUNT(copies); i++) {
        keyDel(ksLookupByName(copies[i], numbered("user:/k", i), KDB_O_POP));
        CHECK(is_searchable(copies[i], 0));
        CHECK_STAT(copies[i], BUILDS, copies[i] == assigned);
        CHECK_STAT(copies[i], BINARY_LOOKUPS, 0);
    }
    CHECK_INT(ksGetSize(ks), 50);
    CHECK(is_searchable(ks, 0));
}

TEST(another_policy_drops_the_index_at_the_next_alteration)
{
    KeySet *ks = indexed(50);
    hyks_ks_set_policy(ks, "binary");
    CHECK(hyks_ks_stat(ks, HYKS_STAT_INDEX_BYTES) > 0);
    keyDel(ksPop(ks));
    CHECK_STAT(ks, INDEX_BYTES, 0);
}

TEST(a_key_that_was_renamed_in_place_leaves_nothing_behind)
{
    KeySet *ks = indexed(50);
    Key *last = ksLookupByName(ks, numbered("user:/k", 49), 0);
    keySetNamespace(last, KEY_NS_DIR);
    CHECK_INT(ksGetCursor(ks), 49);
    keyDel(ksPop(ks));
    CHECK_NULL(ksLookupByName(ks, numbered("user:/k", 49), 0));
    CHECK(is_searchable(ks, 0));
}

static const char *name_from(unsigned random)
{
    static const char *const PARENTS[] = {"user:/a", "user:/b", "system:/a", "/a"};
    return numbered(PARENTS[random % 4], random / 4 % 12);
}

/* Makes a call, and returns a number that shows its answer. */
static int64_t call(KeySet *ks, unsigned kind, unsigned random)
{
    Key *key = key_of(name_from(random)), *found = NULL;
    switch (kind) {
    case 0:
    case 1: return ksAppendKey(ks, keyDup(key, KEY_CP_ALL));
    case 2: return ksAppendKey(ks, ksAtCursor(ks, random % 8));
    case 3: return ksAppend(ks, numbered_set("user:/b", random % 6));
    case 4: return keyDel(ksPop(ks));
    case 5: return keyDel(ksLookup(ks, key, KDB_O_POP));
    case 6: return ksDel(ksCut(ks, key));
    case 7: return ksSubtract(ks, numbered_set("user:/a", random % 4));
    case 8: return ksRename(ks, key, key_of(name_from(random / 64)));
    case 9: return ksGetSize(keep_set(ksDup(ks)));
    case 10: return random % 16 ? ksResize(ks, 100) : ksClear(ks);
    case 11: return random % 16 ? 0 : ksCopy(ks, numbered_set("user:/a", 9));
    case 12: found = ksNext(ks); break;
    case 13:
    case 14: return ksGetCursor(ks);
    default: found = kind % 2 ? ksLookup(ks, key, 0) : ksLookupByName(ks, keyName(key), 0);
    }
    return found ? ksSearch(ks, found) : -1;
}

TEST(the_cursor_moves_as_under_binary_search)
{
    KeySet *ks = set_of(""), *twin = set_of("");
    hyks_ks_set_policy(ks, "dynamic");
    hyks_ks_set_policy(twin, "binary");
    uint64_t state = 1;
    for (int step = 0; step < (test_is_slowed() ? 3000 : 30000); step++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        unsigned kind = (unsigned)(state >> 56) % 28, random = (unsigned)(state >> 24) & 0xffffff;
        test_note("step %d, kind %u", step, kind);
        CHECK_INT(call(ks, kind, random), call(twin, kind, random));
    }
    CHECK(hyks_ks_stat(ks, HYKS_STAT_HASH_LOOKUPS) > 1000);
}

/* Such a name is stored under the hash of another spelling. A few in 100,000 are found even so. */
TEST(a_name_with_a_needless_escape_gets_the_cursor)
{
    test_skip_if_slowed();
    KeySet *ks = set_of("user:/a");
    hyks_ks_set_policy(ks, "dynamic");
    for (int i = 0; i < 400000; i++) {
        char name[40];
        snprintf(name, sizeof name, "user:/b%d/\\#1", i);
        ksAppendKey(ks, keyNew(name, KEY_END));
        CHECK(ksLookupByName(ks, name, 0) != NULL);
        CHECK_INT(ksGetCursor(ks), 1);
        keyDel(ksPop(ks));
    }
}

TEST(keys_that_are_overwritten_are_not_read)
{
    KeySet *ks = indexed(3000);
    ksLookupByName(ks, numbered("user:/k", 2500), 0);
    for (elektraCursor i = 0; i < 2400; i++) release(ksAtCursor(ks, i));
    CHECK_INT(ksCopyInternal(ks, 0, 2400), 600);
    CHECK_INT(ksGetCursor(ks), 2500);
    CHECK(is_searchable(ks, 0));
}
