/* Reading, editing and comparing names. */
#include "fixtures.h"

static char copied[LONG_SIZE];

static Outcome copied_out(ssize_t size)
{
    return maybe_bytes(size < 0 ? NULL : copied, size);
}

SCENARIO(keyName, KEYS, sure_string(keyName(w->key)))
SCENARIO(keyBaseName, KEYS, maybe_bytes(keyBaseName(w->key), keyGetBaseNameSize(w->key)))
SCENARIO(keyUnescapedName, KEYS,
         maybe_bytes(keyUnescapedName(w->key), keyGetUnescapedNameSize(w->key)))
SCENARIO(keyGetNameSize, KEYS, sure(keyGetNameSize(w->key)))
SCENARIO(keyGetBaseNameSize, KEYS, status(keyGetBaseNameSize(w->key)))
SCENARIO(keyGetUnescapedNameSize, KEYS, status(keyGetUnescapedNameSize(w->key)))
SCENARIO(keyGetName, KEYS, copied_out(keyGetName(w->key, copied, sizeof copied)))
SCENARIO(keyGetBaseName, KEYS, copied_out(keyGetBaseName(w->key, copied, sizeof copied)))

SCENARIO(keySetName, KEYS, status(keySetName(w->key, keyName(w->source))))
SCENARIO(keySetName, KEYS, status(keySetName(w->root, w->name)))
SCENARIO(keyAddName, KEYS, status(keyAddName(w->key, w->text)))
SCENARIO(keyAddName, KEYS, status(keyAddName(w->key, "../..")))
SCENARIO(keyAddBaseName, KEYS, status(keyAddBaseName(w->key, w->text)))
SCENARIO(keySetBaseName, KEYS, status(keySetBaseName(w->key, w->text)))
SCENARIO(keySetBaseName, KEYS, status(keySetBaseName(w->key, NULL)))
SCENARIO(keySetNamespace, KEYS, status(keySetNamespace(w->key, KEY_NS_DEFAULT)))
SCENARIO(keyReplacePrefix, KEYS, status(keyReplacePrefix(w->key, w->root, w->source)))
SCENARIO(keyDetachKeyName, KEYS, sure((keyDetachKeyName(w->key), 0)))

SCENARIO(keyGetNamespace, KEYS, sure(keyGetNamespace(w->key)))
SCENARIO(keyIsSpec, KEYS, sure(keyIsSpec(w->key)))
SCENARIO(keyIsProc, KEYS, sure(keyIsProc(w->key)))
SCENARIO(keyIsDir, KEYS, sure(keyIsDir(w->key)))
SCENARIO(keyIsUser, KEYS, sure(keyIsUser(w->key)))
SCENARIO(keyIsSystem, KEYS, sure(keyIsSystem(w->key)))
SCENARIO(keyCmp, KEYS, sure(keyCmp(w->key, w->root) > 0))
SCENARIO(keyIsBelow, KEYS, sure(keyIsBelow(w->root, w->key)))
SCENARIO(keyIsBelowOrSame, KEYS, sure(keyIsBelowOrSame(w->root, w->key)))
SCENARIO(keyIsDirectlyBelow, KEYS, sure(keyIsDirectlyBelow(w->root, w->key)))

static void make_buffer(World *w, size_t variant)
{
    w->name = new_repeated("user:/", "#10/a\\/b//", variant % 2 ? 300 : 1);
    if (variant / 2) w->buffer = strdup("dir:/x");
}

static const Fixture BUFFERS = {"BUFFERS", 4, make_buffer};

static Outcome canonicalize(World *w, bool relative)
{
    size_t size = w->buffer ? strlen(w->buffer) + 1 : 0, unescaped_size = 4;
    elektraKeyNameCanonicalize(w->name, &w->buffer, &size, relative ? size : 0, &unescaped_size);
    return status(size ? (int64_t)(size << 16 | unescaped_size) : -1);
}

static Outcome escape_part(World *w)
{
    size_t length = elektraKeyNameEscapePart(w->name, &w->buffer);
    return status(length ? (int64_t)length : -1);
}

static Outcome unescape(const Key *key)
{
    memset(copied, 0, sizeof copied);
    elektraKeyNameUnescape(keyName(key), copied);
    return copied_out(sizeof copied);
}

SCENARIO(elektraKeyNameValidate, KEYS, sure(elektraKeyNameValidate(w->name, true)))
SCENARIO(elektraKeyNameCanonicalize, BUFFERS, canonicalize(w, false))
SCENARIO(elektraKeyNameCanonicalize, BUFFERS, canonicalize(w, true))
SCENARIO(elektraKeyNameEscapePart, BUFFERS, escape_part(w))
SCENARIO(elektraKeyNameUnescape, KEYS, unescape(w->key))
