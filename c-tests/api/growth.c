/* Every way of growing a name is linear, and a long name that is edited in place stays right. */
#include "allocator.h"
#include "objects.h"

/* Ten times the calls may ask for 20 times the bytes if room doubles, and 100 times if each call
 * copies the name. */
enum { FEW = 1000, MANY = 10 * FEW, LINEAR = 25 };

static void add_base_name(Key *key)
{
    keyAddBaseName(key, "part");
}

static void add_escaped_base_name(Key *key)
{
    keyAddBaseName(key, "a/b");
}

static void add_name(Key *key)
{
    keyAddName(key, "a/#10");
}

static void add_name_that_steps_back(Key *key)
{
    keyAddName(key, "a/b");
    keyAddName(key, "../c\\/d");
}

static void replace_base_name(Key *key)
{
    keyAddBaseName(key, "x");
    keySetBaseName(key, "longer");
}

static void remove_base_name(Key *key)
{
    keyAddName(key, "a/b");
    keySetBaseName(key, NULL);
}

static const struct {
    void (*step)(Key *key);
    const char *adds;
} WAYS[] = {{add_base_name, "/part"},       {add_escaped_base_name, "/a\\/b"},
            {add_name, "/a/#_10"},          {add_name_that_steps_back, "/a/c\\/d"},
            {replace_base_name, "/longer"}, {remove_base_name, "/a"}};

/* `key` is in every respect like a Key that was made with `name`. */
static void check_named(Key *key, const char *name)
{
    static const elektraLookupFlags ENGINES[] = {KDB_O_BINSEARCH, KDB_O_OPMPHM};
    Key *fresh = new_key(name);
    KeySet *ks = keep_set(ksNew(3, fresh, new_key("user:/a"), new_key("user:/z"), KS_END));
    CHECK_NAME(key, name);
    CHECK_INT(keyGetNameSize(key), strlen(name) + 1);
    CHECK_INT(keyGetUnescapedNameSize(key), keyGetUnescapedNameSize(fresh));
    CHECK_BYTES(keyUnescapedName(key), keyUnescapedName(fresh),
                (size_t)keyGetUnescapedNameSize(fresh));
    CHECK_STR(keyBaseName(key), keyBaseName(fresh));
    CHECK_INT(keyCmp(key, fresh), 0);
    for (size_t i = 0; i < COUNT(ENGINES); i++) CHECK_PTR(ksLookup(ks, key, ENGINES[i]), fresh);
}

static size_t bytes_to_grow(size_t way, size_t steps)
{
    Key *key = key_of("user:/k");
    size_t before = allocator_counts().requested_bytes;
    for (size_t i = 0; i < steps; i++) WAYS[way].step(key);
    size_t bytes = allocator_counts().requested_bytes - before;
    check_named(key, repeated("user:/k", WAYS[way].adds, steps));
    return bytes;
}

TEST(growing_a_keys_name_is_linear)
{
    for (size_t way = 0; way < COUNT(WAYS); way++) {
        test_note("way %zu", way);
        size_t few = bytes_to_grow(way, FEW), many = bytes_to_grow(way, MANY);
        test_note("way %zu, which asked for %zu and then %zu bytes", way, few, many);
        CHECK(many < LINEAR * few);
    }
}

/* Each call must realloc() the caller's buffer to the whole name. This counts all else. */
static size_t bytes_to_canonicalize(const char *path, const char *adds, size_t steps)
{
    char *buffer = NULL;
    size_t size = 0, unescaped_size = 0, bytes = 0;
    elektraKeyNameCanonicalize("user:/k/x", &buffer, &size, 0, &unescaped_size);
    for (size_t i = 0; i < steps; i++) {
        size_t before = allocator_counts().requested_bytes;
        elektraKeyNameCanonicalize(path, &buffer, &size, size, &unescaped_size);
        size_t asked = allocator_counts().requested_bytes - before;
        bytes += asked > size ? asked - size : 0;
    }
    test_defer(free, buffer);
    Key *want = key_of(repeated("user:/k", adds, steps));
    CHECK(keyAddBaseName(want, "x") > 0);
    CHECK_STR(buffer, keyName(want));
    CHECK_INT(size, keyGetNameSize(want));
    CHECK_INT(unescaped_size, keyGetUnescapedNameSize(want));
    return bytes;
}

TEST(growing_a_name_in_a_buffer_is_linear)
{
    static const struct {
        const char *path, *adds;
    } ROWS[] = {{"x", "/x"}, {"../a\\/b/x", "/a\\/b"}};
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        test_note("%s", ROWS[i].path);
        size_t few = bytes_to_canonicalize(ROWS[i].path, ROWS[i].adds, FEW);
        CHECK(bytes_to_canonicalize(ROWS[i].path, ROWS[i].adds, MANY) <= LINEAR * few);
    }
}

/* Each check leaves the Key with a hash and an unescaped name, which the next edit must drop. */
TEST(every_edit_of_a_long_name_shows_in_all_its_forms)
{
    enum { START = 40, STEPS = 130 };
    for (size_t way = 0; way < COUNT(WAYS); way++) {
        Key *key = key_of(repeated("user:/k", WAYS[way].adds, START));
        for (size_t steps = START + 1; steps <= STEPS; steps++) {
            test_note("way %zu, step %zu", way, steps);
            WAYS[way].step(key);
            check_named(key, repeated("user:/k", WAYS[way].adds, steps));
        }
    }
}

TEST(a_long_name_shrinks_rightly_and_is_found_as_a_member)
{
    enum { PARTS = 100 };
    Key *key = key_of(repeated("user:/k", "/part", PARTS));
    CHECK(keyAddBaseName(key, "a/b") > 0);
    for (size_t parts = PARTS; parts > 0; parts--) {
        test_note("%zu parts", parts);
        CHECK((parts % 2 ? keySetBaseName(key, NULL) : keyAddName(key, "..")) > 0);
        check_named(key, repeated("user:/k", "/part", parts));
    }
    KeySet *ks = set_of("user:/k user:/k/part/part user:/k/part-");
    CHECK_INT(ksAppendKey(ks, key), 4);
    CHECK_PTR(ksAtCursor(ks, 1), key);
    CHECK(is_searchable(ks, KDB_O_BINSEARCH) && is_searchable(ks, KDB_O_OPMPHM));
}
