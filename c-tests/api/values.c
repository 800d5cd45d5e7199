/* String and binary values. */
#include "objects.h"

/* Aligned as strictly as anything that malloc serves. */
typedef struct {
    char offset;
    union {
        long double real;
        long long integer;
        void *pointer;
    } widest;
} Alignment;

static bool is_aligned(const void *bytes)
{
    return (uintptr_t)bytes % offsetof(Alignment, widest) == 0;
}

TEST(strings)
{
    Key *key = key_of("/k");
    char buffer[8] = "xxxxxxx";
    CHECK_STR(keyValue(key), "");
    CHECK_INT(keyGetValueSize(key), 1);
    CHECK_INT(keyGetString(key, buffer, 1), 1);
    CHECK_STR(buffer, "");

    CHECK_INT(keySetString(key, "abc"), 4);
    CHECK_INT(keyIsString(key), 1);
    CHECK_INT(keyGetString(key, buffer, 3), -1);
    CHECK_INT(keyGetString(key, buffer, (size_t)SSIZE_MAX + 1), -1);
    CHECK_INT(keyGetBinary(key, buffer, 8), -1);
    CHECK_INT(keyGetString(key, buffer, 6), 4);
    CHECK_BYTES(buffer, "abc\0\0\0x", 8);
    CHECK_INT(keySetString(key, NULL), 1);
    CHECK_STR(keyString(key), "");
}

TEST(binary_values)
{
    Key *key = key_of("/k");
    char buffer[4];
    CHECK_INT(keySetBinary(key, "x", 0), -1);
    CHECK_INT(keySetBinary(key, "x", (size_t)SSIZE_MAX + 1), -1);
    CHECK_INT(keyIsBinary(key), 0);

    CHECK_INT(keySetBinary(key, "a\0b", 3), 3);
    CHECK_META(key, "binary", "");
    CHECK_STR(keyString(key), "(binary)");
    CHECK_INT(keyGetString(key, buffer, 4), -1);
    CHECK_INT(keyGetBinary(key, buffer, 2), -1);
    CHECK_INT(keyGetBinary(key, buffer, 3), 3);
    CHECK_BYTES(buffer, "a\0b", 3);

    CHECK_INT(keySetBinary(key, NULL, 9), 0);
    CHECK_NULL(keyValue(key));
    CHECK_STR(keyString(key), "");
    CHECK_INT(keyGetBinary(key, buffer, 4), 0);
}

TEST(the_type_is_only_metadata)
{
    Key *key = keep(keyNew("/k", KEY_VALUE, "text", KEY_META, "origvalue", "old", KEY_END));
    ksAppendKey(keyMeta(key), new_key("meta:/binary"));
    CHECK_STR(keyString(key), "(binary)");
    CHECK_INT(keySetRaw(key, "raw", 4), 4);
    CHECK_NAMES(keyMeta(key), "meta:/binary meta:/origvalue");
    keySetString(key, "again");
    CHECK_NAMES(keyMeta(key), "");
    keySetBinary(key, "bytes", 6);
    ksClear(keyMeta(key));
    CHECK_STR(keyString(key), "bytes");
}

TEST(a_locked_value_keeps_its_metadata_too)
{
    Key *key = keep(keyNew("/k", KEY_BINARY, KEY_VALUE, "old", KEY_META, "origvalue", "o",
                           KEY_LOCK_VALUE, KEY_END));
    CHECK_INT(keySetString(key, "new"), -1);
    CHECK_INT(keySetBinary(key, "new", 4), -1);
    CHECK_INT(keySetRaw(key, "new", 4), -1);
    CHECK_STR(keyValue(key), "old");
    CHECK_NAMES(keyMeta(key), "meta:/binary meta:/origvalue");
}

TEST(locked_metadata_fixes_the_type)
{
    Key *string = keep(keyNew("/k", KEY_LOCK_META, KEY_END));
    CHECK_INT(keySetBinary(string, "new", 4), 4);
    CHECK_STR(keyString(string), "new");
    Key *binary = keep(keyNew("/k", KEY_BINARY, KEY_LOCK_META, KEY_END));
    CHECK_INT(keySetString(binary, "new"), 4);
    CHECK_STR(keyString(binary), "(binary)");
}

TEST(bytes_are_always_terminated)
{
    const char *bytes = repeated("", "b", 300);
    Key *shrinking = keep(keyNew("/k", KEY_VALUE, bytes, KEY_END));
    for (size_t size = 299; size > 0; size--) {
        test_note("size %zu", size);
        CHECK_INT(keySetRaw(shrinking, bytes, size), size);
        CHECK_INT(strlen(keyString(shrinking)), size);
        Key *key = keep(keyNew("/k", KEY_BINARY, KEY_SIZE, size, KEY_VALUE, bytes, KEY_END));
        keySetMeta(key, "binary", NULL);
        CHECK_INT(strlen(keyString(key)), size);
        CHECK_INT(strlen(keyString(keep(keyDup(key, KEY_CP_ALL)))), size);
        CHECK_INT(keyGetValueSize(key), size);
    }
}

TEST(values_are_aligned_wherever_they_live)
{
    const char *bytes = repeated("", "b", LONG_SIZE);
    static const size_t SIZES[] = {1, 7, 16, 33, 100, 257, LONG_SIZE};
    for (size_t length = 0; length < 40; length++)
        for (size_t i = 0; i < COUNT(SIZES); i++) {
            test_note("name of %zu, value of %zu", length, SIZES[i]);
            const char *name = repeated("user:/", "n", length);
            const char *text = bytes + LONG_SIZE - SIZES[i];
            Key *key = keep(keyNew(name, KEY_VALUE, text, KEY_META, name, text, KEY_END));
            CHECK(is_aligned(keyValue(key)));
            CHECK(is_aligned(keyValue(keyGetMeta(key, name))));
            CHECK(is_aligned(keyValue(keep(keyDup(key, KEY_CP_ALL)))));
            key = key_of(name);
            keySetBinary(key, bytes, SIZES[i]);
            CHECK(is_aligned(keyValue(key)));
        }
}

TEST(a_value_can_be_written_in_place)
{
    static const size_t SIZES[] = {SHORT_SIZE, 48, LONG_SIZE};
    for (size_t i = 0; i < COUNT(SIZES); i++) {
        size_t size = SIZES[i];
        char *read_back = repeated("", "o", size);
        Key *key =
            keep(keyNew("user:/k", KEY_BINARY, KEY_SIZE, size, KEY_VALUE, read_back, KEY_END));
        memset((void *)keyValue(key), 'n', size);
        CHECK_INT(keyGetBinary(key, read_back, size), size);
        CHECK_STR(read_back, repeated("", "n", size));
        CHECK_BYTES(keyValue(keep(keyDup(key, KEY_CP_ALL))), read_back, size);
        CHECK_NAME(key, "user:/k");
    }
}
