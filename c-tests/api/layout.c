/* Reads and writes Keys and KeySets as libelektra-kdb does: by offset. */
#include "layout.h"

static void check_block(const Key *key, const void *bytes, size_t size)
{
    const ValueBlock *block = fields(key)->value;
    CHECK(block != NULL);
    CHECK_INT(block->size, size);
    CHECK_PTR(block->bytes, size ? keyValue(key) : NULL);
    if (size) CHECK_BYTES(block->bytes, bytes, size);
}

TEST(the_offsets_are_elektras)
{
    CHECK_INT(offsetof(KeyFields, meta), 2 * sizeof(void *));
    CHECK_INT(offsetof(KeyFields, flags), 3 * sizeof(void *) + 2);
    Key *key = key_of("/k");
    keyIncRef(key);
    CHECK_INT(fields(key)->references, 2);
    keyDecRef(key);
    CHECK_INT(fields(key)->references, 1);
}

TEST(a_key_has_a_block_once_its_value_was_set)
{
    Key *bare = keep(keyNew("/k", KEY_BINARY, KEY_META, "m", "1", KEY_END)), *key;
    CHECK_NULL(fields(bare)->value);
    CHECK_INT(keySetBinary(bare, "x", 0), -1);
    CHECK_NULL(fields(bare)->value);
    CHECK_NULL(fields(keep(keyDup(bare, KEY_CP_ALL)))->value);

    check_block(keep(keyNew("/k", KEY_VALUE, "", KEY_END)), NULL, 0);
    keySetString(key = key_of("/k"), NULL);
    check_block(key, NULL, 0);
    keySetBinary(key = key_of("/k"), NULL, 0);
    check_block(key, NULL, 0);
    keySetRaw(key = key_of("/k"), "x", 0);
    check_block(key, NULL, 0);
    keyCopy(key = key_of("/k"), NULL, KEY_CP_VALUE);
    check_block(key, NULL, 0);
    check_block(keep(keyDup(key, KEY_CP_ALL)), NULL, 0);

    keyCopy(key, bare, KEY_CP_VALUE);
    CHECK_NULL(fields(key)->value);
    keySetString(key, "x");
    keyClear(key);
    CHECK_NULL(fields(key)->value);
}

TEST(keys_that_differ_show_different_blocks)
{
    for (size_t size = 1; size < LONG_SIZE; size *= 3) {
        const char *old = repeated("", "o", size), *new = repeated("", "n", size);
        Key *key = keep(keyNew("/k", KEY_VALUE, old, KEY_END));
        Key *copy = keep(keyDup(key, KEY_CP_ALL));
        check_block(copy, old, size + 1);
        keySetBinary(key, new, size);
        CHECK(fields(key)->value != fields(copy)->value);
        check_block(key, new, size);
        check_block(copy, old, size + 1);
    }
}

TEST(the_flags_byte_shows_the_locks)
{
    static const int LOCKS[][2] = {{KEY_LOCK_NAME, NAME_LOCK_BIT},
                                   {KEY_LOCK_VALUE, VALUE_LOCK_BIT},
                                   {KEY_LOCK_META, META_LOCK_BIT}};
    for (size_t i = 0; i < COUNT(LOCKS); i++) {
        Key *key = key_of("/k");
        CHECK_INT(fields(key)->flags & LOCK_BITS, 0);
        keyLock(key, LOCKS[i][0]);
        CHECK_INT(fields(key)->flags & LOCK_BITS, LOCKS[i][1]);
    }
}

TEST(the_flags_byte_is_the_only_record_of_the_locks)
{
    Key *key = key_of("user:/k");
    fields(key)->flags |= NAME_LOCK_BIT | VALUE_LOCK_BIT;
    CHECK_INT(keyIsLocked(key, ALL_LOCKS), KEY_LOCK_NAME | KEY_LOCK_VALUE);
    CHECK_INT(keySetName(key, "/new"), -1);
    CHECK_INT(keySetString(key, "new"), -1);

    ksDel(ksNew(1, key, KS_END));
    keyLock(key, KEY_LOCK_VALUE);
    fields(key)->flags &= (uint8_t)~(NAME_LOCK_BIT | VALUE_LOCK_BIT);
    CHECK_INT(keyIsLocked(key, ALL_LOCKS), 0);
    CHECK_INT(keySetName(key, "/new"), 5);
    CHECK_INT(keySetString(key, "new"), 4);
}

TEST(any_metadata_is_a_real_set)
{
    Key *key = key_of("/k");
    keySetString(key, "text");
    keyGetMeta(key, "m");
    CHECK_NULL(fields(key)->meta);
    keySetBinary(key, "b", 1);
    CHECK_NAMES(fields(key)->meta, "meta:/binary");
    CHECK_PTR(fields(key)->meta, keyMeta(key));
    CHECK_NAMES(fields(keep(keyDup(key, KEY_CP_VALUE)))->meta, "meta:/binary");
    CHECK_NAMES(fields(keep(keyNew("/k", KEY_BINARY, KEY_END)))->meta, "meta:/binary");
    keyClear(key);
    CHECK_NULL(fields(key)->meta);
}

TEST(sets_that_differ_show_different_storage)
{
    Key *key = keep(keyNew("/k", KEY_META, "m", "1", KEY_END));
    Key *copy = keep(keyDup(key, KEY_CP_ALL));
    CHECK(keyMeta(copy) != keyMeta(key));
    CHECK_PTR(storage_word(keyMeta(copy)), storage_word(keyMeta(key)));
    keySetMeta(copy, "m", "2");
    CHECK(storage_word(keyMeta(copy)) != storage_word(keyMeta(key)));
    CHECK(storage_word(set_of("/a")) != storage_word(set_of("/b")));
    CHECK(storage_word(set_of("/a")) != storage_word(set_of("")));
}
