/* Lookups: a failed index falls back to binary search, and no failure yields the wrong key. */
#include "fixtures.h"

static const char *path_of(const char *name)
{
    return strchr(name, '/');
}

SCENARIO(ksLookupByName, SETS, sure_key(ksLookupByName(w->ks, w->name, 0)))
SCENARIO(ksLookupByName, SETS, sure_key(ksLookupByName(w->ks, path_of(w->name), 0)))
SCENARIO(ksLookupByName, LARGE_SETS, sure_key(ksLookupByName(w->ks, w->name, 0)))
SCENARIO(ksLookupByName, SETS, maybe_key(ksLookupByName(w->ks, "//k/./a\\/b", 0)))
SCENARIO(ksLookupByName, SETS, maybe_key(ksLookupByName(w->ks, "//k/./a\\/b", KDB_O_CREATE)))
SCENARIO(ksLookupByName, SETS, maybe_key(ksLookupByName(w->ks, path_of(w->name), KDB_O_POP)))
SCENARIO(ksLookup, SETS, sure_key(ksLookup(w->ks, ksAtCursor(w->other, 1), 0)))
SCENARIO(ksLookup, SETS, sure_key(ksLookup(w->other, ksAtCursor(w->other, 1), KDB_O_OPMPHM)))
SCENARIO(ksLookup, SETS, maybe_key(ksLookup(w->ks, w->key, KDB_O_CREATE)))
SCENARIO(ksLookup, SETS, maybe_key(ksLookup(w->ks, ksAtCursor(w->other, 1), KDB_O_POP)))
SCENARIO(ksLookup, SETS,
         maybe_key(ksLookup(w->ks, keyNew(w->name, KEY_END), KDB_O_DEL | KDB_O_POP)))

static Key *pass_on(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)ks, (void)key, (void)options;
    return found;
}

/* The first entry of each specification decides; the later ones, and the keys that a lookup
 * would find without it, are what a swallowed failure would give. */
static void make_specified(World *w, size_t variant)
{
    static const char *const DECIDING[][2] = {{"override/#0", "//linked/."},
                                              {"namespace/#0", "system"},
                                              {"fallback/#0", "/linked"},
                                              {"default", "made"}};
    size_t rule = variant % COUNT(DECIDING), options = variant / COUNT(DECIDING);
    w->name = new_repeated("/k", "/a\\/b", options & 1 ? 200 : 0);
    w->key = held(options & 2 ? new_callback_key(w->name, pass_on) : new_key(w->name));
    w->source = held(keyNew(w->name, KEY_META, DECIDING[rule][0], DECIDING[rule][1], KEY_META,
                            "callback", "", KEY_META, "fallback/#1", "dir:/wrong", KEY_END));
    w->ks = new_set("dir:/wrong user:/linked user:/target");
    ksAppendKey(w->ks, keyNew("spec:/linked", KEY_META, "override/#0", "/target", KEY_END));
    static const elektraNamespace SPACES[] = {KEY_NS_SPEC, KEY_NS_USER, KEY_NS_SYSTEM};
    for (size_t i = 0; i < (rule < 2 ? COUNT(SPACES) : 1); i++) {
        Key *key = keyDup(w->source, KEY_CP_ALL);
        keySetNamespace(key, SPACES[i]);
        ksAppendKey(w->ks, key);
    }
    w->all_metadata_is_input = true;
    hyks_ks_set_policy(w->ks, "opmphm");
    if (options & 4) w->ks_twin = ksDup(w->ks);
    CHECK_INT(watch(w, w->ks), 0);
}

static const Fixture SPECIFIED = {"SPECIFIED", 4 * 8, make_specified};

SCENARIO(ksLookupByName, SPECIFIED, maybe_key(ksLookupByName(w->ks, w->name, 0)))
SCENARIO(ksLookup, SPECIFIED, maybe_key(ksLookup(w->ks, w->key, 0)))
SCENARIO(ksLookup, SPECIFIED, maybe_key(ksLookup(w->ks, w->key, KDB_O_POP)))
SCENARIO(ksLookup, SPECIFIED, maybe_key(ksLookup(w->ks, w->key, KDB_O_CREATE | KDB_O_NODEFAULT)))
SCENARIO(ksLookup, SPECIFIED, maybe_key(ksLookup(w->ks, w->source, KDB_O_SPEC)))
