/* What copies of a Key share, and what other Keys never do. */
#include "layout.h"

/* What a Key lent for its name, and what that held then. */
typedef struct {
    const void *lent, *bytes;
    size_t size;
} Loan;

typedef struct {
    Loan name, unescaped, base;
} Loans;

static Loan loan(const void *lent, ssize_t size)
{
    void *bytes = test_defer(free, malloc((size_t)size));
    CHECK(lent && bytes);
    return (Loan){lent, memcpy(bytes, lent, (size_t)size), (size_t)size};
}

static Loans borrow(const Key *key)
{
    return (Loans){loan(keyName(key), keyGetNameSize(key)),
                   loan(keyUnescapedName(key), keyGetUnescapedNameSize(key)),
                   loan(keyBaseName(key), keyGetBaseNameSize(key))};
}

/* Freed memory often keeps its bytes, so this also wants `holder` to lend the same pointers. */
static void check_good(Loans loans, const Key *holder)
{
    CHECK_BYTES(loans.name.lent, loans.name.bytes, loans.name.size);
    CHECK_BYTES(loans.unescaped.lent, loans.unescaped.bytes, loans.unescaped.size);
    CHECK_BYTES(loans.base.lent, loans.base.bytes, loans.base.size);
    CHECK_PTR(keyName(holder), loans.name.lent);
    CHECK_PTR(keyUnescapedName(holder), loans.unescaped.lent);
    CHECK_PTR(keyBaseName(holder), loans.base.lent);
}

enum { SHORT, ESCAPED, ROOT, WITH_VALUE, LONG, EDITED, KINDS };

/* Keys that may keep their names in different ways. An edited one has room to grow in place. */
static Key *new_key_of_kind(int kind)
{
    test_note("a Key of kind %d", kind);
    if (kind == SHORT) return new_key("user:/app/width");
    if (kind == ESCAPED) return new_key("system:/a\\/b/#10/c\\\\d");
    if (kind == ROOT) return new_key("/");
    if (kind == WITH_VALUE) return keyNew("/k", KEY_VALUE, "v", KEY_META, "m", "1", KEY_END);
    Key *key = new_key(repeated("user:", "/part", LONG_SIZE / 5));
    if (kind == EDITED) CHECK(keyAddBaseName(key, "last") > 0);
    return key;
}

enum { RENAMINGS = 9 };

static void rename_in_way(Key *key, int way)
{
    switch (way) {
    case 0: CHECK(keyAddBaseName(key, "added") > 0); break;
    case 1: keySetBaseName(key, "x"); break; /* a root refuses */
    case 2: keySetBaseName(key, NULL); break;
    case 3: CHECK(keyAddName(key, "../y") > 0); break;
    case 4: CHECK(keySetNamespace(key, KEY_NS_DIR) > 0); break;
    case 5: CHECK_INT(keyReplacePrefix(key, key, key_of("spec:/p")), 1); break;
    case 6: CHECK(keySetName(key, "system:/elektra/mountpoints") > 0); break;
    case 7: CHECK_PTR(keyCopy(key, NULL, KEY_CP_NAME), key); break;
    default: CHECK_INT(keyClear(key), 0);
    }
}

/* What kdbOpen, kdbGet and kdbSet do to their caller's parent Key. */
TEST(a_name_that_is_copied_back_is_the_one_that_was_lent)
{
    for (int kind = 0; kind < KINDS; kind++) {
        Key *parent = keep(new_key_of_kind(kind));
        Loans loans = borrow(parent);
        Key *saved = keyDup(parent, KEY_CP_ALL);
        for (int way = 0; way < RENAMINGS; way++) rename_in_way(parent, way);
        CHECK_PTR(keyCopy(parent, saved, KEY_CP_NAME), parent);
        CHECK_INT(keyDel(saved), 0);
        check_good(loans, parent);
    }
}

TEST(a_name_from_a_copy_outlives_the_copy)
{
    for (int kind = 0; kind < KINDS; kind++) {
        Key *original = keep(new_key_of_kind(kind)), *copy = keyDup(original, KEY_CP_NAME);
        Loans loans = borrow(copy);
        CHECK_INT(keyDel(copy), 0);
        check_good(loans, original);
    }
}

TEST(a_name_outlives_the_original_in_a_copy_of_a_copy)
{
    for (int kind = 0; kind < KINDS; kind++) {
        Key *original = new_key_of_kind(kind), *copy = keyDup(original, KEY_CP_ALL);
        Key *last = key_of("user:/other");
        Loans loans = borrow(original);
        CHECK_INT(keyDel(original), 0);
        CHECK_PTR(keyCopy(last, copy, KEY_CP_NAME), last);
        CHECK_INT(keyDel(copy), 0);
        check_good(loans, last);
    }
}

TEST(renaming_either_key_leaves_the_shared_name_alone)
{
    for (int kind = 0; kind < KINDS; kind++)
        for (int way = 0; way < RENAMINGS; way++)
            for (int renamed = 0; renamed < 2; renamed++) {
                Key *keys[2] = {keep(new_key_of_kind(kind))};
                keys[1] = keep(keyDup(keys[0], KEY_CP_ALL));
                test_note("kind %d, way %d, Key %d", kind, way, renamed);
                Loans loans = borrow(keys[renamed]);
                rename_in_way(keys[renamed], way);
                check_good(loans, keys[!renamed]);
            }
}

TEST(a_deep_copy_shares_the_names)
{
    for (int kind = 0; kind < KINDS; kind++)
        for (int freed = 0; freed < 2; freed++) {
            KeySet *sets[2] = {ksNew(1, new_key_of_kind(kind), KS_END)};
            sets[1] = ksDeepDup(sets[0]);
            CHECK(ksAtCursor(keep_set(sets[!freed]), 0) != ksAtCursor(sets[freed], 0));
            Loans loans = borrow(ksAtCursor(sets[freed], 0));
            CHECK_INT(ksDel(sets[freed]), 0);
            check_good(loans, ksAtCursor(sets[!freed], 0));
        }
}

static Key *pass_on(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)ks, (void)key, (void)options;
    return found;
}

TEST(a_search_key_keeps_its_name_through_a_cascade)
{
    KeySet *ks = set_of("spec:/k system:/k");
    Key *keys[] = {key_of("/k"), keep(new_callback_key("/k", pass_on))};
    for (size_t i = 0; i < COUNT(keys); i++) {
        Loans loans = borrow(keys[i]);
        CHECK_NAME(ksLookup(ks, keys[i], 0), "system:/k");
        check_good(loans, keys[i]);
    }
}

TEST(copies_share_a_value_of_any_size_until_one_is_set)
{
    static const size_t SIZES[] = {1, SHORT_SIZE, 100, LONG_SIZE};
    for (size_t i = 0; i < COUNT(SIZES); i++) {
        test_note("%zu bytes", SIZES[i]);
        const char *text = repeated("", "v", SIZES[i]);
        Key *original = keep(keyNew("/k", KEY_VALUE, text, KEY_END));
        Key *copy = keep(keyDup(original, KEY_CP_VALUE));
        CHECK_PTR(keyValue(copy), keyValue(original));
        CHECK_INT(keySetString(original, "w"), 2);
        CHECK_STR(keyString(copy), text);
    }
}

enum { EMPTYINGS = 7 };

static Key *emptied(Key *key, int way)
{
    switch (way) {
    case 0: CHECK_INT(keySetString(key, ""), 1); break;
    case 1: CHECK_INT(keySetString(key, NULL), 1); break;
    case 2: CHECK_INT(keySetBinary(key, NULL, 0), 0); break;
    case 3: CHECK(keySetRaw(key, NULL, 0) >= 0); break;
    case 4: CHECK_PTR(keyCopy(key, NULL, KEY_CP_VALUE), key); break;
    case 5: key = keep(keyNew("/k", KEY_VALUE, "", KEY_END)); break;
    default: key = keep(keyNew("/k", KEY_BINARY, KEY_VALUE, NULL, KEY_END));
    }
    CHECK(fields(key)->value != NULL);
    return key;
}

/* Elektra's diff takes equal blocks for no change, even from an empty string to an empty binary. */
TEST(two_empty_values_show_one_block_only_by_a_copy)
{
    for (int first = 0; first < EMPTYINGS; first++)
        for (int second = 0; second < EMPTYINGS; second++) {
            test_note("ways %d and %d", first, second);
            Key *key = emptied(key_of("/k"), first), *copy = keep(keyDup(key, KEY_CP_ALL));
            CHECK_PTR(fields(copy)->value, fields(key)->value);
            CHECK(fields(emptied(key_of("/k"), second))->value != fields(copy)->value);
            CHECK(fields(emptied(key, second))->value != fields(copy)->value);
        }
}
