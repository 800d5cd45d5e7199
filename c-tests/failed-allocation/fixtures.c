#include "fixtures.h"

/* Peels one choice among `choices` off a variant's number. */
static size_t pick(size_t *variant, size_t choices)
{
    size_t choice = *variant % choices;
    *variant /= choices;
    return choice;
}

enum { BARE, STRING, BINARY, FULL_META, KEY_KINDS };

static Key *new_key_of_kind(const char *name, const char *value, size_t kind)
{
    Key *key = new_key(name);
    if (kind != BARE) keySetString(key, value);
    if (kind == BINARY) {
        keySetBinary(key, value, strlen(value));
        keySetMeta(key, "origvalue", "before");
    }
    if (kind == FULL_META)
        for (size_t i = 0; i < 15; i++) keySetMeta(key, i ? numbered("list", i) : "m", "entry");
    ksSetCursor(kind >= BINARY ? keyMeta(key) : NULL, 1);
    return held(key);
}

static void make_keys(World *w, size_t variant)
{
    static const struct {
        const char *unit;
        size_t times;
    } SHAPES[] = {{"n", 1}, {"\\/\\#1/#10/x\\\\", 2}, {"long/", 400}};
    size_t shape = pick(&variant, COUNT(SHAPES)), kind = pick(&variant, KEY_KINDS);
    size_t source_kind = pick(&variant, KEY_KINDS);
    w->name = new_repeated("user:/k/", SHAPES[shape].unit, SHAPES[shape].times);
    w->text = new_repeated("new", SHAPES[shape].unit, SHAPES[shape].times);
    w->key = new_key_of_kind(w->name, w->name, kind);
    w->source = new_key_of_kind("system:/", w->text, source_kind);
    keyAddName(w->source, w->text);
    w->root = held(new_key("user:/k"));
    if (pick(&variant, 2)) w->key_twin = held(keyDup(w->key, KEY_CP_ALL));
}

const Fixture KEYS = {"KEYS", 3 * KEY_KINDS * KEY_KINDS * 2, make_keys};

static void make_set(World *w, size_t size, size_t variant)
{
    static const char *const OTHERS[] = {"/k/cascading", "dir:/k/a\\/b", "user:/z"};
    size_t others = size > COUNT(OTHERS) ? COUNT(OTHERS) : 0;
    w->ks = new_numbered_set("user:/k", size - others);
    for (size_t i = 0; i < others; i++)
        ksAppendKey(w->ks, keyNew(OTHERS[i], KEY_VALUE, "value", KEY_META, "m", "1", KEY_END));
    w->name = strdup(numbered("user:/k", size / 8));
    w->key = held(new_key(w->name));
    keyAddBaseName(w->key, "absent");
    w->root = held(new_key("user:/k"));
    w->text = new_repeated("system:/", "elsewhere", 20);
    w->source = held(new_key(w->text));
    w->other = new_set("/first user:/k/000000 user:/k/000000/x user:/z system:/last");

    /* Two sizes get the index that alterations update; at the first, a few more keys grow it. */
    hyks_ks_set_policy(w->ks, size == 15 || size == 512 ? "dynamic" : "opmphm");
    if (pick(&variant, 2)) ksLookup(w->ks, w->key, 0);
    if (pick(&variant, 2)) w->ks_twin = ksDup(w->ks);
    ksSetCursor(w->ks, (elektraCursor)size / 2);
    CHECK_INT(watch(w, w->ks), 0);
}

static const size_t SMALL_SIZES[] = {0, 1, 4, 15, 16}, LARGE_SIZES[] = {256, 512, 1024};

static void make_small_set(World *w, size_t variant)
{
    size_t size = SMALL_SIZES[pick(&variant, COUNT(SMALL_SIZES))];
    make_set(w, size, variant);
}

static void make_large_set(World *w, size_t variant)
{
    size_t size = LARGE_SIZES[pick(&variant, COUNT(LARGE_SIZES))];
    make_set(w, size, variant);
}

const Fixture SETS = {"SETS", COUNT(SMALL_SIZES) * 4, make_small_set};
const Fixture LARGE_SETS = {"LARGE_SETS", COUNT(LARGE_SIZES) * 4, make_large_set};

static void nothing(World *w, size_t number)
{
    (void)w, (void)number;
}

const Fixture NO_KEYS = {"NO_KEYS", 1, nothing};
