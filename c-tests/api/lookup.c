/* Exact and cascading lookups, and their options. */
#include "objects.h"

static const elektraLookupFlags ENGINES[] = {KDB_O_NONE, KDB_O_OPMPHM, KDB_O_BINSEARCH};

TEST(any_spelling_finds_any_other)
{
    static const char *const SAME[][2] = {
        {"user:/#1", "user:/\\#1"},       {"user:/", "user:/%"},
        {"user:/x#", "user:/x\\#"},       {"user:/#_10", "user:/#10"},
        {"user:/x/y", "user://x/./y/"},   {"user:/x", "user:/x/y/.."},
        {"user:/x\\/.", "user:/x\\/\\."},
    };
    for (size_t i = 0; i < COUNT(SAME) * 2; i++)
        for (size_t engine = 0; engine < COUNT(ENGINES); engine++) {
            const char *stored = SAME[i / 2][i % 2], *asked = SAME[i / 2][1 - i % 2];
            test_note("%s as %s, options %d", stored, asked, ENGINES[engine]);
            KeySet *ks = numbered_set("user:/other", 20);
            Key *key = new_key(stored);
            ksAppendKey(ks, key);
            CHECK_PTR(ksLookupByName(ks, asked, ENGINES[engine]), key);
            CHECK_PTR(ksLookupByName(ks, strchr(asked, '/'), ENGINES[engine]), key);
            CHECK_PTR(ksLookup(ks, key_of(asked), ENGINES[engine]), key);
            CHECK_PTR(ksLookup(ks, key_of(strchr(asked, '/')), ENGINES[engine]), key);
        }
}

TEST(near_names_miss)
{
    static const char *const NEAR[] = {
        "user:/x",     "user:/x/y/%", "user:/x\\/y", "dir:/x/y",  "x/y",
        "user:/\\#10", "user:x/y",    "user:/x/y\\", "user:/X/y", ""};
    KeySet *ks = set_of("user:/x/y user:/#10");
    for (size_t i = 0; i < COUNT(NEAR); i++)
        for (size_t engine = 0; engine < COUNT(ENGINES); engine++) {
            test_note("\"%s\"", NEAR[i]);
            CHECK_NULL(ksLookupByName(ks, NEAR[i], ENGINES[engine]));
        }
}

TEST(namespaces_are_tried_in_order)
{
    static const char *const ORDER[] = {"proc:/k",   "dir:/k",     "user:/k",
                                        "system:/k", "default:/k", "/k"};
    for (size_t engine = 0; engine < COUNT(ENGINES); engine++) {
        KeySet *ks = set_of("/k meta:/k proc:/k dir:/k user:/k system:/k default:/k");
        Key *key = key_of("/k");
        CHECK_NAME(ksLookup(ks, key, ENGINES[engine] | KDB_O_NOCASCADING), "/k");
        for (size_t i = 0; i < COUNT(ORDER); i++) {
            Key *found = ksLookup(ks, key, ENGINES[engine]);
            CHECK_NAME(found, ORDER[i]);
            CHECK_PTR(ksCurrent(ks), found);
            CHECK_PTR(ksLookup(ks, key, ENGINES[engine] | KDB_O_NODEFAULT), i < 5 ? found : NULL);
            CHECK_PTR(ksLookupByName(ks, "/k", ENGINES[engine] | KDB_O_POP), found);
            CHECK_INT(keyDel(found), 0);
        }
        CHECK_NULL(ksLookup(ks, key, ENGINES[engine]));
        CHECK_NAME(key, "/k");
    }
}

TEST(a_miss_can_create)
{
    KeySet *ks = set_of("");
    Key *key = keep(keyNew("/k", KEY_VALUE, "v", KEY_META, "m", "1", KEY_END));
    CHECK_NULL(ksLookupByName(ks, "/k", KDB_O_CREATE));
    Key *made = ksLookup(ks, key, KDB_O_CREATE);
    CHECK(made != key);
    CHECK_STR(keyString(made), "v");
    CHECK_META(made, "m", "1");
    CHECK_PTR(ksLookup(ks, key, KDB_O_CREATE), made);
    CHECK_NAME(ksLookupByName(ks, "user://n", KDB_O_CREATE), "user:/n");
    CHECK_NAMES(ks, "/k user:/n");
}

TEST(the_search_key_can_be_deleted)
{
    KeySet *ks = set_of("user:/k");
    Key *key = member(ks, "user:/k");
    CHECK_PTR(ksLookup(ks, new_key("/k"), KDB_O_DEL), key);
    CHECK_NULL(ksLookup(ks, new_key("/absent"), KDB_O_DEL));
    CHECK_PTR(ksLookup(ks, key, KDB_O_DEL), key);
    CHECK_PTR(ksLookupByName(ks, "user:/k", KDB_O_DEL), key);
    CHECK_NULL(ksLookupByName(ks, "/absent", KDB_O_DEL));
    CHECK_PTR(ksLookup(ks, key, KDB_O_DEL | KDB_O_POP), key);
    CHECK_NAME(key, "user:/k");
    CHECK_INT(keyDel(key), 0);
}

TEST(popping_leaves_the_specification)
{
    KeySet *ks = set_of("spec:/k user:/k system:/k");
    CHECK_NAME(keep(ksLookupByName(ks, "/k", KDB_O_POP)), "user:/k");
    CHECK_NAME(keep(ksLookup(ks, key_of("/k"), KDB_O_POP)), "system:/k");
    CHECK_NULL(ksLookupByName(ks, "/k", KDB_O_POP));
    CHECK_NAMES(ks, "spec:/k");
}

TEST(a_cascade_takes_the_first_namespace_under_every_policy_and_size)
{
    static const char *const NAMESPACES[] = {"proc:", "dir:", "user:", "system:", "default:", ""};
    static const size_t SIZES[] = {1, 4, 20, 300, 1200};
    for (size_t run = 0; run < COUNT(POLICIES) * COUNT(SIZES) * 2; run++) {
        size_t size = SIZES[run / 2 % COUNT(SIZES)];
        const char *policy = POLICIES[run / 2 / COUNT(SIZES)];
        /* Every other set has Keys in the four layers alone. */
        size_t allowed = run % 2 ? 0x3f : 0x1e;
        test_note("%s, %zu paths, namespaces %zx", policy, size, allowed);
        KeySet *ks = keep_set(ksNew(0, KS_END));
        hyks_ks_set_policy(ks, policy);
        Key *first[1200] = {0};
        char name[40];
        for (size_t i = 0; i < size; i++)
            for (size_t n = COUNT(NAMESPACES); n-- > 0;) {
                if (!(((i * 37 + 8) & allowed) >> n & 1)) continue;
                sprintf(name, "%s/path/%zu", NAMESPACES[n], i);
                ksAppendKey(ks, first[i] = new_key(name));
            }
        for (size_t i = 0; i < size; i++) {
            sprintf(name, i % 5 ? "/path/%zu" : "/path//%zu/", i);
            CHECK_PTR(ksLookupByName(ks, name, 0), first[i]);
            if (first[i]) CHECK_PTR(ksCurrent(ks), first[i]);
            CHECK_PTR(hyks_ks_find(ks, name, strlen(name)), first[i]);
        }
    }
}
