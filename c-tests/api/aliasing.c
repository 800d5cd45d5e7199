/* Arguments that are, or point into, the object being changed. Valgrind is the sharper judge. */
#include "objects.h"

static const size_t SIZES[] = {SHORT_SIZE, 40, 300, LONG_SIZE};

/* A call given the key's own memory must end as one given a copy of it. */
static void check_as_with_a_copy(ssize_t (*set)(Key *, const char *),
                                 const char *(*get)(const Key *), size_t skip)
{
    for (size_t i = 0; i < COUNT(SIZES); i++) {
        const char *text = repeated("/p\\/q/", "t", SIZES[i]);
        Key *key = keep(keyNew(text, KEY_VALUE, text, KEY_META, "origvalue", text, KEY_END));
        Key *control = keep(keyNew(text, KEY_VALUE, text, KEY_META, "origvalue", text, KEY_END));
        for (int round = 0; round < 3 && strlen(get(key)) >= skip; round++) {
            ssize_t want = set(control, repeated(get(control) + skip, "", 0));
            CHECK_INT(set(key, get(key) + skip), want);
            CHECK_NAME(key, keyName(control));
            CHECK_STR(keyValue(key), keyValue(control));
            CHECK_NAMES(keyMeta(key), names_in(keyMeta(control)));
        }
    }
}

static const char *original_value(const Key *key)
{
    return keyString(keyGetMeta(key, "origvalue"));
}

static const char *value_bytes(const Key *key)
{
    return keyValue(key);
}

static ssize_t set_binary(Key *key, const char *text)
{
    return keySetBinary(key, text, strlen(text) + 1);
}

static ssize_t set_raw(Key *key, const char *text)
{
    return keySetRaw(key, text, strlen(text) + 1);
}

static ssize_t set_original_value(Key *key, const char *text)
{
    ssize_t size = keySetMeta(key, "origvalue", text);
    CHECK_INT(strlen(original_value(key)) + 1, size);
    return size;
}

TEST(a_setter_given_the_keys_own_strings)
{
    ssize_t (*const setters[])(Key *, const char *) = {
        keySetName,   keyAddName, keyAddBaseName, keySetBaseName,
        keySetString, set_binary, set_raw,        set_original_value};
    const char *(*const getters[])(const Key *) = {keyName, keyBaseName, value_bytes,
                                                   original_value};
    for (size_t set = 0; set < COUNT(setters); set++)
        for (size_t get = 0; get < COUNT(getters); get++)
            for (size_t skip = 0; skip <= 3; skip += 3) {
                test_note("setter %zu, getter %zu, from byte %zu", set, get, skip);
                check_as_with_a_copy(setters[set], getters[get], skip);
            }
}

TEST(metadata_named_by_its_own_entry)
{
    Key *key = keep(keyNew("/k", KEY_META, "m", "m", KEY_META, "binary", "bytes", KEY_END));
    const Key *entry = keyGetMeta(key, "m");
    CHECK_INT(keySetMeta(key, keyString(entry), keyName(entry)), 8);
    CHECK_META(key, "m", "meta:/m");
    CHECK_INT(keyCopyMeta(key, key_of("/bare"), keyName(keyGetMeta(key, "m"))), 0);
    CHECK_INT(keySetBinary(key, keyString(keyGetMeta(key, "binary")), 6), 6);
    CHECK_STR(keyValue(key), "bytes");
    CHECK_INT(keySetMeta(key, keyName(keyGetMeta(key, "binary")), NULL), 0);
    CHECK_NAMES(keyMeta(key), "");
}

TEST(a_key_copied_onto_itself)
{
    Key *key = keep(keyNew("user:/k", KEY_VALUE, "v", KEY_META, "m", "1", KEY_END));
    CHECK_PTR(keyCopy(key, key, KEY_CP_ALL), key);
    CHECK_INT(keyCopyMeta(key, key, "m"), 1);
    CHECK_INT(keyCopyAllMeta(key, key), 1);
    CHECK_NAME(key, "user:/k");
    CHECK_STR(keyString(key), "v");
    CHECK_META(key, "m", "1");
    CHECK_INT(keyGetRef(keyGetMeta(key, "m")), 1);
}

TEST(a_key_copied_from_its_own_entry)
{
    Key *key = keep(keyNew("user:/k", KEY_META, "m", "1", KEY_END));
    CHECK_PTR(keyCopy(key, keyGetMeta(key, "m"), KEY_CP_ALL), key);
    CHECK_NAME(key, "meta:/m");
    CHECK_STR(keyString(key), "1");
    CHECK_NAMES(keyMeta(key), "");
}

TEST(metadata_copied_from_an_entry_that_it_replaces)
{
    for (int all = 0; all < 2; all++) {
        Key *key = key_of("/k");
        Key *entry = keyNew("meta:/m", KEY_META, "m", "inner", KEY_META, "z", "last", KEY_END);
        ksAppendKey(keyMeta(key), entry);
        CHECK_INT(all ? keyCopyAllMeta(key, entry) : keyCopyMeta(key, entry, "m"), 1);
        CHECK_META(key, "m", "inner");
        CHECK_INT(ksGetSize(keyMeta(key)), 1 + all);
    }
}

TEST(a_key_as_its_own_prefix)
{
    Key *key = key_of("user:/a/b");
    CHECK_INT(keyReplacePrefix(key, key, key), 1);
    CHECK_INT(keyReplacePrefix(key, key_of("user:/a"), key), 1);
    CHECK_NAME(key, "user:/a/b/b");
    CHECK_INT(keyReplacePrefix(key, key, key_of("dir:/x")), 1);
    CHECK_NAME(key, "dir:/x");
}

TEST(a_key_searched_in_its_own_metadata)
{
    Key *key = keep(keyNew("meta:/m", KEY_META, "m", "1", KEY_END));
    CHECK_STR(keyString(ksLookup(keyMeta(key), key, 0)), "1");
    keySetName(key, "meta:/n");
    CHECK_NAME(ksLookup(keyMeta(key), key, KDB_O_CREATE), "meta:/n");
    CHECK_NAMES(keyMeta(key), "meta:/m meta:/n");
    CHECK_NAMES(keyMeta((Key *)keyGetMeta(key, "n")), "meta:/m");
}

/* Both lookups miss the member `/a`, so that its duplicate takes its place and it is freed, once. */
TEST(a_search_key_that_its_duplicate_replaces)
{
    const int misses[] = {KDB_O_NODEFAULT, KDB_O_SPEC};
    for (int i = 0; i < 4; i++) {
        KeySet *ks = set_of("/a /b");
        keySetString(ksAtCursor(ks, 0), "1");
        Key *made = ksLookup(ks, ksAtCursor(ks, 0), misses[i / 2] | KDB_O_CREATE | (i % 2 ? KDB_O_DEL : 0));
        CHECK_PTR(made, ksAtCursor(ks, 0));
        CHECK_STR(keyString(made), "1");
        CHECK_INT(keyGetRef(made), 1);
        CHECK_NAMES(ks, "/a /b");
    }
}

/* A member that was renamed in place can be missed too, and be replaced by a duplicate or a default. */
TEST(a_renamed_search_key_that_its_lookup_replaces)
{
    const int additions[] = {KDB_O_CREATE, KDB_O_SPEC};
    for (int i = 0; i < 4; i++) {
        KeySet *ks = numbered_set("user:/a", 8);
        Key *last = ksAtCursor(ks, 7);
        keyClear(last);
        keySetName(last, "default:/b");
        keySetMeta(last, "default", "1");
        Key *made = ksLookup(ks, last, additions[i / 2] | (i % 2 ? KDB_O_DEL : 0));
        CHECK_PTR(made, ksAtCursor(ks, 7));
        CHECK_STR(keyName(made), "default:/b");
        CHECK_INT(keyGetRef(made), 1);
        CHECK_INT(ksGetSize(ks), 8);
    }
}

TEST(a_set_and_itself_or_its_copy)
{
    for (int shared = 0; shared < 2; shared++) {
        KeySet *ks = set_of("/a /b /c /d /e"), *other = shared ? keep_set(ksDup(ks)) : ks;
        CHECK_INT(ksCopy(ks, other), 1);
        CHECK_INT(keyGetRef(member(ks, "/a")), 1);
        CHECK_INT(ksAppend(ks, other), 5);
        CHECK_INT(keyGetRef(member(ks, "/a")), 1 + shared);
        ksCopy(ks, other);
        CHECK_NAMES(ks, "/a /b /c /d /e");
        CHECK_INT(ksSubtract(ks, other), 5);
        CHECK_NAMES(ks, "");
        CHECK_INT(ksGetSize(other), shared ? 5 : 0);
    }
}

TEST(a_set_and_the_metadata_of_a_key_that_only_it_holds)
{
    for (int call = 0; call < 3; call++) {
        Key *key = keyNew("meta:/a", KEY_META, "a", "inner", KEY_META, "b", "", KEY_END);
        KeySet *ks = keep_set(ksNew(2, key, new_key("meta:/b"), KS_END));
        if (call == 0) CHECK_INT(ksCopy(ks, keyMeta(key)), 1);
        if (call == 1) CHECK_INT(ksAppend(ks, keyMeta(key)), 2);
        if (call == 2) CHECK_INT(ksSubtract(ks, keyMeta(key)), 2);
        CHECK_NAMES(ks, call == 2 ? "" : "meta:/a meta:/b");
        if (call < 2) CHECK_STR(keyString(ksAtCursor(ks, 0)), "inner");
    }
}

TEST(name_helpers_given_their_own_buffer)
{
    char *name = strdup("/#1000/#1000//");
    size_t size = strlen(name) + 1;
    elektraKeyNameCanonicalize(name, &name, &size, 0, NULL);
    CHECK_STR(name, "/#___1000/#___1000");
    CHECK_INT(elektraKeyNameEscapePart(name, &name), 20);
    CHECK_STR(name, "\\/#___1000\\/#___1000");
    free(name);
}

TEST(a_lookup_by_the_name_of_the_key_that_it_pops)
{
    KeySet *ks = set_of("/k spec:/k user:/k");
    CHECK_NAME(keep(ksLookupByName(ks, keyName(member(ks, "/k")), KDB_O_POP)), "user:/k");
    Key *cascading = member(ks, "/k");
    CHECK_PTR(ksLookup(ks, cascading, KDB_O_NOSPEC | KDB_O_POP | KDB_O_DEL), cascading);
    CHECK_NAME(keep(cascading), "/k");
    CHECK_NAMES(ks, "spec:/k");
}

TEST(a_rename_by_the_keys_that_it_frees)
{
    KeySet *ks = set_of("dir:/a dir:/a/x dir:/b dir:/b/x");
    CHECK_INT(ksRename(ks, member(ks, "dir:/a"), member(ks, "dir:/b")), 2);
    CHECK_NAMES(ks, "dir:/b dir:/b/x");
}
