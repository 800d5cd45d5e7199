/* The grammar of names, editing them, and their order and relations. */
#include "objects.h"

#define PARTS(bytes) bytes, sizeof bytes

static const struct {
    const char *given, *canonical, *parts;
    size_t parts_size;
} SPELLINGS[] = {
    {"///", "/", PARTS("")},
    {"default:/", "default:/", PARTS("")},
    {"user:/%", "user:/%", PARTS("")},
    {"user:///x/././y/", "user:/x/y", PARTS("x\0y")},
    {"proc:/../x/y/../z", "proc:/x/z", PARTS("x\0z")},
    {"/x/%/%", "/x/%/%", PARTS("x\0\0")},
    {"/x/%/..", "/x", PARTS("x")},
    {"/\\../\\./\\%", "/\\../\\./\\%", PARTS("..\0.\0%")},
    {"/x\\/\\.", "/x\\/\\.", PARTS("x/.")},
    {"/..../%%/.x", "/..../%%/.x", PARTS("....\0%%\0.x")},
    {"spec:/x\\\\/y\\/z/..", "spec:/x\\\\", PARTS("x\\")},
    {"/#9/#10/#1000", "/#9/#_10/#___1000", PARTS("#9\0#_10\0#___1000")},
    {"/#/#007/#12x", "/#/#007/#12x", PARTS("#\0#007\0#12x")},
    {"/\\#25/x\\#", "/\\#25/x\\#", PARTS("#25\0x#")},
    {"/#9223372036854775807", "/#__________________9223372036854775807",
     PARTS("#__________________9223372036854775807")},
    {"/#9223372036854775808", "/#9223372036854775808", PARTS("#9223372036854775808")},
    {"meta:/user:/\xff \x01", "meta:/user:/\xff \x01", PARTS("user:\0\xff \x01")},
    {"/x:y/..", "/", PARTS("")},
    {"/one:two/..", "/", PARTS("")},
    {"/one:/two/../../three", "/three", PARTS("three")},
};

static const char *const INVALID[] = {
    "",       "x",       "dir",    "dir:",    "dir/x",   "dir:x",       "DIR:/x",
    ":/",     "d:/x",    "/x\\",   "/\\x",    "/x\\%",   "/\\.x",       "/\\....",
    "/\\#01", "/\\#_12", "/\\#2x", "/\\\\\\", "dirs:/x", "cascading:/", "/\\#9223372036854775808",
};

/* The key's name is `want`, in both forms and by every measure. */
static void check_named(Key *key, const char *want)
{
    Key *fresh = key_of(want);
    CHECK_NAME(key, want);
    CHECK_INT(keyGetNameSize(key), strlen(want) + 1);
    CHECK_INT(keyGetUnescapedNameSize(key), keyGetUnescapedNameSize(fresh));
    CHECK_BYTES(keyUnescapedName(key), keyUnescapedName(fresh), keyGetUnescapedNameSize(fresh));
    CHECK_STR(keyBaseName(key), keyBaseName(fresh));
    CHECK_INT(keyCmp(key, fresh), 0);
    KeySet *ks = keep_set(ksNew(1, fresh, KS_END));
    CHECK_PTR(ksLookup(ks, key, KDB_O_NOCASCADING | KDB_O_OPMPHM), fresh);
}

TEST(canonical_and_unescaped_forms)
{
    for (size_t i = 0; i < COUNT(SPELLINGS); i++) {
        test_note("%s", SPELLINGS[i].given);
        Key *key = key_of(SPELLINGS[i].given);
        const char *unescaped = keyUnescapedName(key);
        CHECK(elektraKeyNameValidate(SPELLINGS[i].given, true));
        check_named(key, SPELLINGS[i].canonical);
        CHECK_INT(keyGetUnescapedNameSize(key), 2 + SPELLINGS[i].parts_size);
        CHECK_INT(unescaped[0], keyGetNamespace(key));
        CHECK_INT(unescaped[1], 0);
        CHECK_BYTES(unescaped + 2, SPELLINGS[i].parts, SPELLINGS[i].parts_size);
    }
}

TEST(name_helpers_agree_with_keys)
{
    for (size_t i = 0; i < COUNT(SPELLINGS); i++) {
        test_note("%s", SPELLINGS[i].given);
        char *canonical = NULL;
        size_t size = 0, unescaped_size = 0;
        elektraKeyNameCanonicalize(SPELLINGS[i].given, &canonical, &size, 0, &unescaped_size);
        CHECK_STR(canonical, SPELLINGS[i].canonical);
        CHECK_INT(size, strlen(canonical) + 1);
        CHECK_INT(unescaped_size, 2 + SPELLINGS[i].parts_size);
        char *unescaped = test_defer(free, malloc(unescaped_size));
        elektraKeyNameUnescape(canonical, unescaped);
        CHECK_BYTES(unescaped, keyUnescapedName(key_of(canonical)), unescaped_size);
        free(canonical);
    }
}

TEST(canonicalize_extends_the_callers_buffer)
{
    char *name = strdup("dir:/x/y");
    size_t size = 9, unescaped_size = 106;
    elektraKeyNameCanonicalize("../long\\/er/#10", &name, &size, 9, &unescaped_size);
    CHECK_STR(name, "dir:/x/long\\/er/#_10");
    CHECK_INT(size, 21);
    CHECK_INT(unescaped_size, 117);
    elektraKeyNameCanonicalize("/\\q//", &name, &size, 0, NULL);
    CHECK_STR(name, "/\\q");
    free(name);
}

TEST(invalid_names_change_nothing)
{
    Key *key = key_of("user:/kept");
    for (size_t i = 0; i < COUNT(INVALID); i++) {
        test_note("\"%s\"", INVALID[i]);
        CHECK(!elektraKeyNameValidate(INVALID[i], true));
        CHECK_NULL(keyNew(INVALID[i], KEY_END));
        CHECK_INT(keySetName(key, INVALID[i]), -1);
        CHECK_NAME(key, "user:/kept");
    }
    CHECK_INT(keyAddName(key, "../fine/\\x"), -1);
    CHECK_NAME(key, "user:/kept");
}

TEST(relative_name_ignores_the_byte_before_it)
{
    static const char *const TEXTS[] = {"/\\%", "x\\%", "/\\.", "x\\.", "\\\\.."};
    for (size_t i = 0; i < COUNT(TEXTS); i++) {
        test_note("%s", TEXTS[i]);
        Key *key = key_of("/k");
        CHECK(elektraKeyNameValidate(TEXTS[i] + 1, false));
        CHECK(keyAddName(key, TEXTS[i] + 1) > 0);
        CHECK_STR(keyBaseName(key), TEXTS[i] + 2);
    }
    CHECK(elektraKeyNameValidate("", false));
}

TEST(editing)
{
    static const struct {
        ssize_t (*edit)(Key *, const char *);
        const char *before, *argument, *after;
    } EDITS[] = {
        {keySetName, "user:/x", "system://y/", "system:/y"},
        {keyAddName, "user:/x", "", "user:/x"},
        {keyAddName, "user:/x", "//y//#11", "user:/x/y/#_11"},
        {keyAddName, "user:/x/y", "../../../z", "user:/z"},
        {keyAddName, "/", "dir:/x", "/dir:/x"},
        {keyAddName, "/x\\/y", "..", "/"},
        {keyAddBaseName, "user:/", "x/y", "user:/x\\/y"},
        {keySetBaseName, "user:/x/y\\/z", "..", "user:/x/\\.."},
        {keySetBaseName, "user:/x/y\\\\/z", NULL, "user:/x/y\\\\"},
        {keySetBaseName, "user:/x", NULL, "user:/"},
        /* A colon in a cascading name ends no namespace. */
        {keyAddName, "/x:y", "..", "/"},
        {keySetBaseName, "/x:y", "z", "/z"},
        {keySetBaseName, "/x:/y", NULL, "/x:"},
        /* A name whose only part is empty still has that part. */
        {keyAddName, "/%", "x", "/%/x"},
        {keyAddName, "/%", "..", "/"},
        {keyAddName, "user:/%", "%", "user:/%/%"},
        {keyAddBaseName, "/%", "x", "/%/x"},
        {keyAddBaseName, "user:/", "", "user:/%"},
        {keySetBaseName, "/%/x", "y", "/%/y"},
        {keySetBaseName, "/%/x", NULL, "/%"},
        {keySetBaseName, "user:/%", "x", "user:/x"},
    };
    for (size_t i = 0; i < COUNT(EDITS); i++) {
        test_note("row %zu, %s", i, EDITS[i].before);
        Key *key = key_of(EDITS[i].before);
        CHECK(keyUnescapedName(key) != NULL); /* so that a stale copy would show */
        CHECK_INT(EDITS[i].edit(key, EDITS[i].argument), strlen(EDITS[i].after) + 1);
        check_named(key, EDITS[i].after);
        keyLock(key, KEY_LOCK_NAME);
        CHECK_INT(EDITS[i].edit(key, EDITS[i].argument), -1);
        CHECK_NAME(key, EDITS[i].after);
    }
    CHECK_INT(keySetBaseName(key_of("user:/"), "x"), -1);
}

TEST(escaped_parts_read_back)
{
    static const char *const PARTS[][2] = {
        {"", "%"},          {"%", "\\%"},
        {".", "\\."},       {"..", "\\.."},
        {"...", "..."},     {"#7", "#7"},
        {"#42", "\\#42"},   {"#042", "#042"},
        {"#_42", "#_42"},   {"/\\", "\\/\\\\"},
        {"#42x", "#42x"},   {"#42x/y", "#42x\\/y"},
        {"#42/", "#42\\/"}, {"#9223372036854775808", "#9223372036854775808"},
    };
    char *escaped = NULL;
    for (size_t i = 0; i < COUNT(PARTS); i++) {
        test_note("\"%s\"", PARTS[i][0]);
        CHECK_INT(elektraKeyNameEscapePart(PARTS[i][0], &escaped), strlen(PARTS[i][1]));
        CHECK_STR(escaped, PARTS[i][1]);
        Key *key = key_of("/k");
        keyAddBaseName(key, PARTS[i][0]);
        check_named(key, repeated("/k/", escaped, 1));
        CHECK_STR(keyBaseName(key), PARTS[i][0]);
        CHECK_INT(keyGetBaseNameSize(key), strlen(PARTS[i][0]) + 1);
    }
    free(escaped);
}

TEST(a_name_grows_and_shrinks_through_every_size)
{
    Key *key = keep(keyNew("user:/k", KEY_VALUE, "value", KEY_END));
    for (size_t parts = 1; parts <= 150; parts++) {
        keyAddBaseName(key, "p");
        check_named(key, repeated("user:/k", "/p", parts));
    }
    for (size_t parts = 150; parts-- > 0;) {
        keyAddName(key, "..");
        check_named(key, repeated("user:/k", "/p", parts));
    }
    CHECK_STR(keyString(key), "value");
}

TEST(namespaces)
{
    static const char *const NAMES[] = {NULL,     "/x",      "meta:/x",   "spec:/x",   "proc:/x",
                                        "dir:/x", "user:/x", "system:/x", "default:/x"};
    Key *key = keep(keyNew("/x", KEY_LOCK_NAME, KEY_END));
    for (int space = KEY_NS_DEFAULT; space >= KEY_NS_CASCADING; space--) {
        CHECK_INT(keySetNamespace(key, space), strlen(NAMES[space]) + 1);
        check_named(key, NAMES[space]);
        CHECK_INT(keyGetNamespace(key), space);
        CHECK_INT(keyIsSpec(key), space == KEY_NS_SPEC);
        CHECK_INT(keyIsProc(key), space == KEY_NS_PROC);
        CHECK_INT(keyIsDir(key), space == KEY_NS_DIR);
        CHECK_INT(keyIsUser(key), space == KEY_NS_USER);
        CHECK_INT(keyIsSystem(key), space == KEY_NS_SYSTEM);
    }
    CHECK_INT(keySetNamespace(key, KEY_NS_NONE), -1);
    CHECK_INT(keySetNamespace(key, 9), -1);
    CHECK_INT(keySetNamespace(key, 256 + KEY_NS_USER), -1);
    CHECK_NAME(key, "/x");
}

TEST(copying_out_never_truncates)
{
    Key *key = key_of("/x/a\\/b");
    char buffer[] = "untouched";
    CHECK_INT(keyGetName(key, buffer, 7), -1);
    CHECK_INT(keyGetName(key, buffer, 0), -1);
    CHECK_INT(keyGetName(key, buffer, (size_t)SSIZE_MAX + 1), -1);
    CHECK_INT(keyGetName(key, NULL, 8), -1);
    CHECK_INT(keyGetBaseName(key, buffer, 3), -1);
    CHECK_STR(buffer, "untouched");
    CHECK_INT(keyGetName(key, buffer, 8), 8);
    CHECK_STR(buffer, "/x/a\\/b");
    CHECK_INT(keyGetBaseName(key, buffer, 4), 4);
    CHECK_STR(buffer, "a/b");
}

TEST(order_follows_the_unescaped_form)
{
    static const char *const ASCENDING[] = {
        "/",      "/%/%",    "/%/x",   "/\x01", "/#9",    "/#10",     "/\\%",      "/x",
        "/x/%",   "/x/y",    "/x\x01", "/x-y",  "/x\\/y", "/x0",      "/x\\\\",    "/x\x80",
        "meta:/", "spec:/z", "proc:/", "dir:/", "user:/", "system:/", "default:/",
    };
    for (size_t i = 0; i < COUNT(ASCENDING); i++)
        for (size_t j = 0; j < COUNT(ASCENDING); j++) {
            test_note("%s and %s", ASCENDING[i], ASCENDING[j]);
            int order = keyCmp(key_of(ASCENDING[i]), key_of(ASCENDING[j]));
            CHECK_INT((order > 0) - (order < 0), (i > j) - (i < j));
        }
    CHECK_INT(keyCmp(key_of("/\\#3"), key_of("/#3")), 0);
    CHECK_INT(keyCmp(key_of("dir:/%"), key_of("dir:/")), 0);
}

TEST(relations)
{
    static const struct {
        const char *upper, *lower;
        int below, directly, or_same;
    } PAIRS[] = {
        {"user:/x", "user:/x", 0, 0, 1},
        {"user:/x", "user:/x/y", 1, 1, 1},
        {"user:/x", "user:/x/y/z", 1, 0, 1},
        {"user:/x", "user:/xy", 0, 0, 0},
        {"user:/x", "user:/x\\/y", 0, 0, 0},
        {"user:/x", "user:/x/y\\/z", 1, 1, 1},
        {"user:/x", "dir:/x/y", 0, 0, 0},
        {"user:/x", "/x/y", 1, 1, 1},
        {"/x", "dir:/x", 0, 0, 1},
        {"/", "dir:/", 0, 0, 0},
        {"dir:/", "/", 0, 0, 0},
        {"/", "dir:/x", 1, 1, 1},
        {"/x", "/x/%", 1, 1, 1},
        {"dir:/", "dir:/%", 0, 0, 1},
        {"/\\#1", "/#1/x", 1, 1, 1},
        {"/x/y", "/x", 0, 0, 0},
    };
    for (size_t i = 0; i < COUNT(PAIRS); i++) {
        test_note("%s and %s", PAIRS[i].upper, PAIRS[i].lower);
        Key *upper = key_of(PAIRS[i].upper), *lower = key_of(PAIRS[i].lower);
        CHECK_INT(keyIsBelow(upper, lower), PAIRS[i].below);
        CHECK_INT(keyIsDirectlyBelow(upper, lower), PAIRS[i].directly);
        CHECK_INT(keyIsBelowOrSame(upper, lower), PAIRS[i].or_same);
    }
}

TEST(replacing_a_prefix_goes_by_parts)
{
    static const struct {
        const char *name, *old_prefix, *new_prefix, *after;
        int result;
    } ROWS[] = {
        {"user:/x/y", "user:/x", "dir:/p/q", "dir:/p/q/y", 1},
        {"user:/x", "user:/x", "dir:/", "dir:/", 1},
        {"user:/x/y", "user:/", "/p", "/p/x/y", 1},
        {"user:/x/y", "user:/x", "/", "/y", 1},
        {"user:/\\#1/y", "user:/#1", "user:/p", "user:/p/y", 1},
        {"user:/#1/y", "user:/\\#1", "user:/p", "user:/p/y", 1},
        {"user:/x/y", "/x", "dir:/p", "user:/x/y", 0},
        {"user:/xy", "user:/x", "dir:/p", "user:/xy", 0},
    };
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        test_note("row %zu", i);
        Key *key = key_of(ROWS[i].name);
        Key *old_prefix = key_of(ROWS[i].old_prefix), *new_prefix = key_of(ROWS[i].new_prefix);
        CHECK_INT(keyReplacePrefix(key, old_prefix, new_prefix), ROWS[i].result);
        check_named(key, ROWS[i].after);
        keyLock(key, KEY_LOCK_NAME);
        CHECK_INT(keyReplacePrefix(key, key, new_prefix), -1);
    }
}

TEST(detaching_keeps_the_name)
{
    Key *key = key_of("user:/x"), *copy = keep(keyDup(key, KEY_CP_NAME));
    keyDetachKeyName(copy);
    check_named(copy, "user:/x");
    keyAddName(copy, "y");
    check_named(key, "user:/x");
}
