#include "objects.h"

const char *const POLICIES[6] = {"predict", "tuned", "binary", "opmphm", "cefs", "dynamic"};

Key *new_key(const char *name)
{
    Key *key = keyNew(name, KEY_END);
    if (!key) FAIL("no key could be made of \"%.200s\"", name);
    return key;
}

Key *new_callback_key(const char *name, Callback *callback)
{
    return keyNew(name, KEY_FUNC, callback, KEY_META, "callback", "", KEY_END);
}

KeySet *new_set(const char *names)
{
    KeySet *ks = ksNew(0, KS_END);
    char *words = strdup(names), *rest;
    CHECK(ks && words);
    for (char *name = strtok_r(words, " ", &rest); name; name = strtok_r(NULL, " ", &rest))
        CHECK(ksAppendKey(ks, new_key(name)) > 0);
    free(words);
    ksRewind(ks);
    return ks;
}

const char *numbered(const char *parent, size_t number)
{
    static char name[256];
    snprintf(name, sizeof name, "%s/%06zu", parent, number);
    return name;
}

KeySet *new_numbered_set(const char *parent, size_t size)
{
    KeySet *ks = ksNew(0, KS_END);
    for (size_t i = 0; i < size; i++)
        CHECK_INT(ksAppendKey(ks, new_key(numbered(parent, i))), i + 1);
    ksRewind(ks);
    return ks;
}

char *new_repeated(const char *prefix, const char *unit, size_t times)
{
    size_t start = strlen(prefix), step = strlen(unit), length = step * times;
    char *text = malloc(start + length + 1);
    CHECK(text != NULL);
    char *body = (char *)memcpy(text, prefix, start) + start;
    if (times > 0) memcpy(body, unit, step);
    for (size_t done = step; done < length; done *= 2)
        memcpy(body + done, body, done < length - done ? done : length - done);
    body[length] = '\0';
    return text;
}

void release(Key *key)
{
    keyDecRef(key);
    keyDel(key);
}

static void release_kept_key(void *key)
{
    release(key);
}

static void delete_kept_set(void *ks)
{
    CHECK_INT(ksDel(ks), 0);
}

Key *keep(Key *key)
{
    CHECK(key != NULL);
    keyIncRef(key);
    return test_defer(release_kept_key, key);
}

KeySet *keep_set(KeySet *ks)
{
    CHECK(ks != NULL);
    return test_defer(delete_kept_set, ks);
}

Key *key_of(const char *name)
{
    return keep(new_key(name));
}

KeySet *set_of(const char *names)
{
    return keep_set(new_set(names));
}

KeySet *numbered_set(const char *parent, size_t size)
{
    return keep_set(new_numbered_set(parent, size));
}

char *repeated(const char *prefix, const char *unit, size_t times)
{
    return test_defer(free, new_repeated(prefix, unit, times));
}

Key *member(const KeySet *ks, const char *name)
{
    Key *key = new_key(name);
    ssize_t position = ksSearch(ks, key);
    keyDel(key);
    return position < 0 ? NULL : ksAtCursor(ks, position);
}

const char *names_in(const KeySet *ks)
{
    CHECK(ks != NULL);
    size_t size = 1;
    for (ssize_t i = 0; i < ksGetSize(ks); i++) size += (size_t)keyGetNameSize(ksAtCursor(ks, i));
    char *names = test_defer(free, calloc(size, 1)), *end = names;
    for (ssize_t i = 0; i < ksGetSize(ks); i++)
        end += sprintf(end, i ? " %s" : "%s", keyName(ksAtCursor(ks, i)));
    return names;
}

bool is_searchable(KeySet *ks, elektraLookupFlags options)
{
    for (ssize_t i = 0; i < ksGetSize(ks); i++) {
        Key *key = ksAtCursor(ks, i);
        if (i > 0 && keyCmp(ksAtCursor(ks, i - 1), key) >= 0) return false;
        if (ksLookupByName(ks, keyName(key), options | KDB_O_NOCASCADING) != key) return false;
        if (ksGetCursor(ks) != i) return false;
    }
    return true;
}
