/* How long the pointers that a Key hands out stay good. */
#include "objects.h"

typedef enum { NAME = 1, VALUE = 2, ENTRY = 4, META_SET = 8 } Aspect;

typedef struct {
    const char *text;
    const char *name, *unescaped, *base, *value, *entry_value;
    const Key *entry;
    KeySet *meta;
} Borrowed;

static Key *lender(size_t size, Borrowed *borrowed)
{
    const char *text = repeated("user:/k/", "t", size);
    Key *key = keep(keyNew(text, KEY_VALUE, text, KEY_META, "m", text, KEY_END));
    borrowed->text = text;
    borrowed->name = keyName(key);
    borrowed->base = keyBaseName(key);
    borrowed->unescaped = keyUnescapedName(key);
    borrowed->value = keyString(key);
    borrowed->entry = keyGetMeta(key, "m");
    borrowed->entry_value = keyString(borrowed->entry);
    borrowed->meta = keyMeta(key);
    return key;
}

static void check_intact(Key *key, const Borrowed *borrowed, int aspects)
{
    if (aspects & NAME) {
        CHECK_PTR(keyName(key), borrowed->name);
        CHECK_PTR(keyUnescapedName(key), borrowed->unescaped);
        CHECK_STR(borrowed->name, borrowed->text);
        CHECK_STR(borrowed->base, borrowed->text + strlen("user:/k/"));
        CHECK_STR(borrowed->unescaped + 4, borrowed->base);
    }
    if (aspects & VALUE) {
        CHECK_PTR(keyValue(key), borrowed->value);
        CHECK_STR(borrowed->value, borrowed->text);
    }
    if (aspects & ENTRY) {
        CHECK_PTR(keyGetMeta(key, "m"), borrowed->entry);
        CHECK_STR(borrowed->entry_value, borrowed->text);
    }
    if (aspects & META_SET) CHECK_PTR(keyMeta(key), borrowed->meta);
}

/* Runs the statement on `key`, of several sizes; only the aspects `spent` may be disturbed. */
#define CHECK_SPENDS(spent, statement)                                                             \
    for (size_t size = SHORT_SIZE; size < 2 * LONG_SIZE; size *= 7) {                              \
        Borrowed borrowed;                                                                         \
        Key *key = lender(size, &borrowed);                                                        \
        test_note("%s, size %zu", #statement, size);                                               \
        statement;                                                                                 \
        check_intact(key, &borrowed, ~(spent));                                                    \
    }

TEST(a_change_disturbs_only_its_own_aspect)
{
    const char *longer = repeated("dir:/", "x", 3 * LONG_SIZE);
    Key *other = keep(keyNew(longer, KEY_VALUE, longer, KEY_META, "n", "1", KEY_END));
    CHECK_SPENDS(NAME, keySetName(key, "/"));
    CHECK_SPENDS(NAME, keySetName(key, longer));
    CHECK_SPENDS(NAME, keyAddBaseName(key, "more"));
    CHECK_SPENDS(NAME, keySetNamespace(key, KEY_NS_DEFAULT));
    CHECK_SPENDS(NAME, keyCopy(key, other, KEY_CP_NAME));
    CHECK_SPENDS(VALUE, keySetString(key, NULL));
    CHECK_SPENDS(VALUE, keySetString(key, longer));
    CHECK_SPENDS(VALUE, keySetBinary(key, "b", 1));
    CHECK_SPENDS(VALUE, keyCopy(key, other, KEY_CP_VALUE));
    CHECK_SPENDS(ENTRY, keySetMeta(key, "m", NULL));
    CHECK_SPENDS(ENTRY, keyCopy(key, NULL, KEY_CP_META));
    CHECK_SPENDS(ENTRY | META_SET, keyCopy(key, other, KEY_CP_META));
}

static void annotate(Key *key)
{
    for (size_t i = 0; i < 100; i++) keySetMeta(key, numbered("a", i), "v");
}

static void use_in_sets(Key *key)
{
    KeySet *ks = ksNew(1, key, KS_END);
    ksAppend(ks, numbered_set("user:/a", 100));
    ksLookup(ks, key, KDB_O_OPMPHM);
    ksLookup(ks, key, KDB_O_SPEC);
    ksDel(ksDeepDup(ks));
    ksRename(ks, key, key_of("dir:/elsewhere"));
    ksDel(ks);
}

static void change_a_duplicate(Key *key)
{
    Key *copy = keyDup(key, KEY_CP_ALL);
    keySetBaseName(copy, "x");
    keySetString(copy, "x");
    keySetMeta(copy, "m", "x");
    keyDel(copy);
}

TEST(other_uses_disturb_nothing)
{
    CHECK_SPENDS(0, annotate(key));
    CHECK_SPENDS(0, use_in_sets(key));
    CHECK_SPENDS(0, change_a_duplicate(key));
    CHECK_SPENDS(0, keep(keyDup(key, KEY_CP_ALL)));
    CHECK_SPENDS(0, keySetMeta(key, "binary", ""));
    CHECK_SPENDS(0, keySetName(key, "invalid"));
    CHECK_SPENDS(0, ksLookup(set_of("dir:/k"), key, KDB_O_CREATE));
}

TEST(a_locked_search_key_keeps_its_name)
{
    Key *key = keep(keyNew("/k", KEY_LOCK_NAME, KEY_END));
    const char *name = keyName(key);
    CHECK_NAME(ksLookup(set_of("spec:/k default:/k"), key, 0), "default:/k");
    CHECK_PTR(keyName(key), name);
    CHECK_STR(name, "/k");
}

TEST(an_entry_lives_while_any_key_shares_it)
{
    Key *key = keyNew("/k", KEY_META, "m", "shared", KEY_END), *other = key_of("/other");
    const Key *entry = keyGetMeta(key, "m");
    const char *name = keyName(entry), *value = keyString(entry);
    keyCopyMeta(other, key, "m");
    keyDel(key);
    CHECK_STR(name, "meta:/m");
    CHECK_STR(value, "shared");
}

TEST(fixed_strings_outlive_their_key)
{
    Key *key = new_key("/k");
    const char *empty = keyString(key);
    keySetBinary(key, "b", 1);
    const char *binary = keyString(key);
    keyDel(key);
    CHECK_STR(empty, "");
    CHECK_STR(binary, "(binary)");
}

TEST(the_base_name_lies_in_the_unescaped_name)
{
    static const char *const NAMES[] = {"user:/plain/base", "user:/escaped/ba\\/se", "/x/%"};
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        test_note("%s", NAMES[i]);
        Key *key = key_of(NAMES[i]);
        const char *base = keyBaseName(key), *unescaped = keyUnescapedName(key);
        CHECK_PTR(base, unescaped + keyGetUnescapedNameSize(key) - keyGetBaseNameSize(key));
    }
}
