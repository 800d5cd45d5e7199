/* The limits that hyks.h states: reaching one works, passing it fails and changes nothing. */
#include "objects.h"

#include <sys/mman.h>

static char *name_of_size(size_t size)
{
    return repeated("/", "n", size - 2);
}

TEST(the_longest_name)
{
    test_skip_if_slowed();
    const char *too_long = name_of_size((size_t)HYKS_MAX_NAME_SIZE + 1);
    Key *key = key_of("/k");
    CHECK_NULL(keyNew(too_long, KEY_END));
    CHECK_INT(keySetName(key, too_long), -1);
    CHECK_INT(keySetMeta(key, too_long, "v"), -1);
    CHECK_NAME(key, "/k");
    CHECK_NULL(ksLookupByName(set_of("/k"), too_long, KDB_O_CREATE));

    CHECK_INT(keySetName(key, name_of_size(HYKS_MAX_NAME_SIZE)), HYKS_MAX_NAME_SIZE);
    CHECK_INT(keyAddName(key, "x"), -1);
    CHECK_INT(keyAddBaseName(key, "x"), -1);
    CHECK_INT(keySetBaseName(key, too_long + 1), -1);
    CHECK_INT(keySetNamespace(key, KEY_NS_USER), -1);
    CHECK_INT(keyReplacePrefix(key, key_of("/"), key_of("/x")), -1);
    CHECK_INT(keyGetNameSize(key), HYKS_MAX_NAME_SIZE);
    CHECK_INT(keyGetNamespace(key), KEY_NS_CASCADING);

    KeySet *ks = keep_set(ksNew(1, key, KS_END));
    CHECK_PTR(ksLookupByName(ks, keyName(key), 0), key);
}

TEST(a_name_that_is_too_long_is_no_lookup)
{
    test_skip_if_slowed();
    KeySet *ks = set_of("/k");
    hyks_ks_set_policy(ks, "opmphm");
    CHECK_NULL(ksLookupByName(ks, name_of_size(HYKS_MAX_NAME_SIZE), 0));
    CHECK_NULL(ksLookupByName(ks, name_of_size((size_t)HYKS_MAX_NAME_SIZE + 1), 0));
    CHECK_INT(hyks_ks_stat(ks, HYKS_STAT_HASH_LOOKUPS), 1);
}

TEST(escapes_count_towards_the_longest_name)
{
    test_skip_if_slowed();
    Key *key = key_of("/k");
    CHECK_INT(keyAddBaseName(key, repeated("", "/", HYKS_MAX_NAME_SIZE / 2)), -1);
    CHECK_NAME(key, "/k");
}

TEST(one_name_too_long_stops_a_whole_rename)
{
    test_skip_if_slowed();
    KeySet *ks = set_of("dir:/a/a dir:/a/z");
    ksAppendKey(ks, new_key(repeated("dir:/a/", "m", HYKS_MAX_NAME_SIZE - 8)));
    CHECK_INT(ksRename(ks, key_of("dir:/a"), key_of("dir:/ab")), -1);
    CHECK_NAME(ksAtCursor(ks, 0), "dir:/a/a");
    CHECK_NAME(ksAtCursor(ks, 2), "dir:/a/z");
}

TEST(a_value_too_large)
{
    /* Address space only: the pages are never touched if the size is refused. */
    const size_t size = (size_t)HYKS_MAX_VALUE_SIZE + 1;
    void *bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(bytes != MAP_FAILED);
    Key *key = keep(keyNew("/k", KEY_VALUE, "kept", KEY_END));
    CHECK_INT(keySetBinary(key, bytes, size), -1);
    CHECK_INT(keySetRaw(key, bytes, size), -1);
    CHECK_INT(keySetRaw(key, bytes, SIZE_MAX), -1);
    CHECK_STR(keyString(key), "kept");
    CHECK_NULL(keyNew("/k", KEY_BINARY, KEY_SIZE, size, KEY_VALUE, bytes, KEY_END));
    munmap(bytes, size);
}

TEST(a_capacity_too_large)
{
    KeySet *ks = set_of("/k");
    CHECK_INT(ksResize(ks, (size_t)HYKS_MAX_KEYS + 1), -1);
    CHECK_INT(ksResize(ks, SIZE_MAX), -1);
    CHECK_INT(ksGetAlloc(ks), 15);
    CHECK_NAMES(ks, "/k");
}

TEST(a_name_of_very_many_parts)
{
    enum { PARTS = 100000 };
    Key *key = key_of(repeated("user:", "/#10", PARTS));
    CHECK_INT(keyGetUnescapedNameSize(key), 2 + PARTS * sizeof "#_10");
    CHECK_INT(keyIsDirectlyBelow(key_of(repeated("", "/#_10", PARTS - 1)), key), 1);
    CHECK(keyAddName(key, repeated("", "../", PARTS - 1)) > 0);
    CHECK_NAME(key, "user:/#_10");
}

TEST(deeply_nested_metadata_is_freed_without_deep_recursion)
{
    Key *innermost = key_of("meta:/m"), *key = innermost;
    for (int depth = 0; depth < 100000; depth++) {
        Key *outer = new_key("meta:/m");
        CHECK_INT(ksAppendKey(keyMeta(outer), key), 1);
        key = outer;
    }
    CHECK_INT(keyDel(key), 0);
    CHECK_INT(keyGetRef(innermost), 1);
}
