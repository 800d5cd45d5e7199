/* Making, copying, locking and clearing Keys. */
#include "objects.h"

static Key *full_key(const char *name, const char *value)
{
    return keep(keyNew(name, KEY_VALUE, value, KEY_META, value, "yes", KEY_END));
}

TEST(a_new_key_is_bare)
{
    Key *key = new_key("user:/k");
    CHECK_INT(keyGetRef(key), 0);
    CHECK_INT(keyIsLocked(key, ALL_LOCKS), 0);
    CHECK_STR(keyString(key), "");
    CHECK_INT(ksGetSize(keyMeta(key)), 0);
    CHECK_INT(keyDel(key), 0);
}

TEST(tags_apply_in_order_with_locks_last)
{
    Key *(*const makers[])(const char *, ...) = {keyNew, key_from_list};
    for (size_t i = 0; i < COUNT(makers); i++) {
        Key *key = keep(makers[i]("/k", KEY_LOCK_VALUE, KEY_LOCK_META, KEY_SIZE, (size_t)2,
                                  KEY_VALUE, "text", KEY_META, "m", "1", KEY_META, "m", "2",
                                  KEY_NULL, KEY_LOCK_NAME | KEY_BINARY, KEY_END));
        CHECK_STR(keyString(key), "text");
        CHECK_META(key, "m", "2");
        CHECK_INT(keyIsLocked(key, ALL_LOCKS), KEY_LOCK_VALUE | KEY_LOCK_META);

        key = keep(makers[i]("/k", KEY_FLAGS, KEY_BINARY | KEY_LOCK_NAME | 1, KEY_SIZE, (size_t)2,
                             KEY_VALUE, "text", KEY_END));
        CHECK_INT(keyIsBinary(key), 1);
        CHECK_INT(keyGetValueSize(key), 2);
        CHECK_INT(keyIsLocked(key, ALL_LOCKS), KEY_LOCK_NAME);
    }
}

TEST(binary_tags)
{
    CHECK_INT(keyGetValueSize(keep(keyNew("/k", KEY_BINARY, KEY_VALUE, "four", KEY_END))), 5);

    Key *late = keep(keyNew("/k", KEY_VALUE, "four", KEY_BINARY, KEY_END));
    CHECK_INT(keyIsBinary(late), 1);
    CHECK_STR(keyValue(late), "four");

    Key *empty = keep(keyNew("/k", KEY_BINARY, KEY_VALUE, NULL, KEY_END));
    CHECK_NULL(keyValue(empty));
    CHECK_INT(keyGetValueSize(empty), 0);

    void (*function)(void) = abort, (*stored)(void) = NULL;
    Key *holder = keep(keyNew("/k", KEY_FUNC, function, KEY_END));
    CHECK_INT(keyGetBinary(holder, &stored, sizeof stored), sizeof stored);
    CHECK(stored == function);
}

TEST(a_bad_meta_tag_is_skipped)
{
    Key *key = keep(
        keyNew("/k", KEY_META, "meta:/\\x", "1", KEY_META, NULL, "2", KEY_META, "m", "3", KEY_END));
    CHECK_NAMES(keyMeta(key), "meta:/m");
}

TEST(locks)
{
    Key *key = key_of("/k");
    CHECK_INT(keyLock(key, KEY_LOCK_VALUE | KEY_BINARY), KEY_LOCK_VALUE);
    CHECK_INT(keyIsLocked(key, -1), KEY_LOCK_VALUE);
    CHECK_INT(keyIsLocked(key, KEY_LOCK_NAME), 0);
    CHECK_INT(keyLock(key, ALL_LOCKS), KEY_LOCK_NAME | KEY_LOCK_META);
    CHECK_INT(keyLock(key, ALL_LOCKS), 0);
}

TEST(clearing_keeps_only_the_count)
{
    Key *key = full_key("user:/k", "value");
    keyLock(key, ALL_LOCKS);
    CHECK_INT(keyClear(key), 0);
    CHECK_NAME(key, "/");
    CHECK_STR(keyString(key), "");
    CHECK_NULL(keyGetMeta(key, "value"));
    CHECK_INT(keyIsLocked(key, ALL_LOCKS), 0);
    CHECK_INT(keyGetRef(key), 1);
}

TEST(copy_takes_what_the_flags_name)
{
    for (elektraCopyFlags flags = 0; flags < 16; flags++) {
        test_note("flags %u", flags);
        Key *source = full_key("dir:/\\#1", "new"), *dest = full_key("user:/k", "old");
        keyLock(source, ALL_LOCKS);
        bool refused = (flags & KEY_CP_STRING) && (flags & KEY_CP_VALUE);
        elektraCopyFlags taken = refused ? 0 : flags;
        CHECK_PTR(keyCopy(dest, source, flags), refused ? NULL : dest);
        CHECK_NAME(dest, taken & KEY_CP_NAME ? "dir:/\\#1" : "user:/k");
        CHECK_STR(keyString(dest), taken & (KEY_CP_STRING | KEY_CP_VALUE) ? "new" : "old");
        CHECK_NAMES(keyMeta(dest), taken & KEY_CP_META ? "meta:/new" : "meta:/old");
        CHECK_INT(keyIsLocked(dest, ALL_LOCKS), 0);
    }
}

TEST(one_lock_stops_the_whole_copy)
{
    static const int LOCKS[] = {KEY_LOCK_NAME, KEY_LOCK_VALUE, KEY_LOCK_META};
    for (size_t i = 0; i < COUNT(LOCKS); i++) {
        Key *dest = full_key("user:/k", "old");
        keyLock(dest, LOCKS[i]);
        CHECK_NULL(keyCopy(dest, full_key("dir:/s", "new"), KEY_CP_ALL));
        CHECK_NAME(dest, "user:/k");
        CHECK_STR(keyString(dest), "old");
        CHECK_NAMES(keyMeta(dest), "meta:/old");
        CHECK_PTR(keyCopy(dest, full_key("dir:/s", "new"), KEY_CP_STRING), dest);
        CHECK_STR(keyString(dest), "new");
    }
}

TEST(copy_and_the_type)
{
    Key *binary = keep(keyNew("/b", KEY_BINARY, KEY_VALUE, "bytes", KEY_END)), *dest = key_of("/d");
    CHECK_NULL(keyCopy(dest, binary, KEY_CP_STRING));
    keyCopy(dest, keep(keyNew("/never/set", KEY_BINARY, KEY_END)), KEY_CP_VALUE);
    CHECK_INT(keyIsBinary(dest), 0);
    keyCopy(dest, binary, KEY_CP_VALUE);
    CHECK_INT(keyIsBinary(dest), 1);
    keyCopy(dest, full_key("/s", "text"), KEY_CP_VALUE);
    CHECK_INT(keyIsBinary(dest), 1);
    CHECK_STR(keyValue(dest), "text");
}

TEST(copy_from_null_empties)
{
    Key *key = full_key("user:/k", "value");
    KeySet *meta = keyMeta(key);
    CHECK_PTR(keyCopy(key, NULL, KEY_CP_STRING), key);
    CHECK_STR(keyString(key), "value");
    CHECK_PTR(keyCopy(key, NULL, KEY_CP_ALL), key);
    CHECK_NAME(key, "/");
    CHECK_STR(keyString(key), "");
    CHECK_PTR(keyMeta(key), meta);
    CHECK_INT(ksGetSize(meta), 0);
    CHECK_NAME(keep(keyDup(NULL, KEY_CP_ALL)), "/");
}

TEST(a_duplicate_goes_its_own_way)
{
    const char *values[] = {"v", repeated("", "v", LONG_SIZE)};
    for (size_t i = 0; i < COUNT(values); i++) {
        Key *key = keyNew("user:/k", KEY_VALUE, values[i], KEY_META, "m", "1", KEY_END);
        Key *changed = keep(keyDup(key, KEY_CP_ALL)), *survivor = keep(keyDup(key, KEY_CP_ALL));
        CHECK_PTR(keyGetMeta(changed, "m"), keyGetMeta(key, "m"));
        keyAddName(changed, "x");
        keySetString(changed, repeated("", "w", strlen(values[i])));
        keySetMeta(changed, "m", "2");
        keyDel(key);
        CHECK_NAME(survivor, "user:/k");
        CHECK_STR(keyString(survivor), values[i]);
        CHECK_META(survivor, "m", "1");
    }
}
