/* Metadata: its names, the identity of its Keys, and its cursor. */
#include "objects.h"

static Key *annotated(void)
{
    return keep(keyNew("/k", KEY_META, "a", "1", KEY_META, "c", "2", KEY_META, "d", "3", KEY_END));
}

TEST(names_are_placed_below_meta)
{
    static const char *const NAMES[][2] = {
        {"type", "meta:/type"},  {"meta://type/", "meta:/type"},
        {"", "meta:/"},          {"x//#12", "meta:/x/#_12"},
        {"../x", "meta:/x"},     {"user:/x", "meta:/user:/x"},
        {"bad\\name", "meta:/"}, {"meta:x", "meta:/meta:x"},
        {"\\#1", "meta:/\\#1"},
    };
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        test_note("\"%s\"", NAMES[i][0]);
        Key *key = key_of("/k");
        CHECK_INT(keySetMeta(key, NAMES[i][0], "value"), 6);
        CHECK_NAME(keyGetMeta(key, NAMES[i][0]), NAMES[i][1]);
        CHECK_META(key, NAMES[i][1], "value");
        CHECK_INT(keySetMeta(key, NAMES[i][0], NULL), 0);
        CHECK_NAMES(keyMeta(key), "");
    }
}

TEST(an_invalid_complete_name_is_refused)
{
    Key *key = key_of("/k");
    CHECK_INT(keySetMeta(key, "meta:/\\x", NULL), 0);
    CHECK_INT(keySetMeta(key, "", ""), 1);
    CHECK_INT(keySetMeta(key, "meta:/\\x", NULL), -1);
    CHECK_INT(keySetMeta(key, "meta:/\\x", "value"), -1);
    CHECK_NULL(keyGetMeta(key, "meta:/\\x"));
}

TEST(setting_always_makes_a_new_locked_key)
{
    Key *key = annotated(), *before = keep((Key *)keyGetMeta(key, "a"));
    keySetMeta(key, "a", "1");
    CHECK(keyGetMeta(key, "a") != before);
    CHECK_INT(keyGetRef(before), 1);
    CHECK_INT(keyIsLocked(keyGetMeta(key, "a"), ALL_LOCKS), ALL_LOCKS);
}

TEST(copying_shares_the_key)
{
    Key *source = annotated();
    Key *dest = keep(keyNew("/d", KEY_META, "a", "old", KEY_META, "b", "own", KEY_END));
    CHECK_INT(keyCopyMeta(dest, source, "c"), 1);
    CHECK_PTR(keyGetMeta(dest, "c"), keyGetMeta(source, "c"));
    CHECK_INT(keyCopyAllMeta(dest, source), 1);
    CHECK_PTR(keyGetMeta(dest, "a"), keyGetMeta(source, "a"));
    CHECK_NAMES(keyMeta(dest), "meta:/a meta:/b meta:/c meta:/d");
    CHECK_INT(keyCopyMeta(dest, source, "b"), 0);
    CHECK_INT(keyCopyAllMeta(dest, key_of("/bare")), 0);
    CHECK_NAMES(keyMeta(dest), "meta:/a meta:/c meta:/d");
}

TEST(the_lock_stops_all_but_the_live_set)
{
    Key *key = keep(keyNew("/k", KEY_LOCK_META, KEY_END));
    CHECK_INT(keySetMeta(key, "a", "1"), -1);
    CHECK_INT(keyCopyMeta(key, annotated(), "a"), -1);
    CHECK_INT(keyCopyAllMeta(key, annotated()), -1);
    CHECK_INT(ksGetRef(keyMeta(key)), 0);
    CHECK_INT(ksAppendKey(keyMeta(key), keyNew("meta:/a", KEY_VALUE, "live", KEY_END)), 1);
    CHECK_META(key, "a", "live");
}

TEST(iteration_goes_on_from_the_last_entry_found)
{
    Key *key = annotated();
    CHECK_NULL(keyNextMeta(key_of("/bare")));
    keyGetMeta(key, "a");
    CHECK_NULL(keyGetMeta(key, "absent"));
    CHECK_NAME(keyNextMeta(key), "meta:/c");
    CHECK_NAME(keyNextMeta(key), "meta:/d");
    CHECK_NULL(keyNextMeta(key));
    /* Asking for the type is a lookup, and one that misses rewinds from the end. */
    keyIsBinary(key);
    CHECK_NAME(keyNextMeta(key), "meta:/a");
    keySetMeta(key, "binary", "");
    keyGetMeta(key, "d");
    keyIsString(key);
    CHECK_NAME(keyNextMeta(key), "meta:/c");
}

TEST(many_entries)
{
    Key *key = key_of("/k");
    for (size_t i = 0; i < 1000; i++) keySetMeta(key, numbered("m", i * 7 % 1000), "v");
    CHECK_INT(ksGetSize(keyMeta(key)), 1000);
    for (size_t i = 0; i < 8000; i++)
        CHECK_PTR(keyGetMeta(key, numbered("m", i % 1000)), ksAtCursor(keyMeta(key), i % 1000));
}

TEST(large_metadata_that_was_emptied_is_searched_like_any)
{
    Key *key = key_of("user:/a");
    for (size_t i = 0; i < 5000; i++) keySetMeta(key, numbered("m", i), "entry");
    for (size_t i = 0; i < 5000; i++) keySetMeta(key, numbered("m", i), NULL);
    CHECK_INT(keySetString(key, "value"), 6);
    CHECK_NAME(ksLookup(set_of("user:/a"), key, 0), "user:/a");
}
