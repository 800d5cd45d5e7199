/* Keys as a whole, their values and their metadata. */
#include "fixtures.h"

static char copied[LONG_SIZE];

static Outcome delete_key(World *w)
{
    Key *key = w->key;
    w->key = NULL;
    keyDecRef(key);
    return sure(keyDel(key));
}

static Outcome live_metadata(Key *key)
{
    return status(ksGetSize(keyMeta(key)));
}

SCENARIO(keyNew, KEYS, maybe_key(keyNew(w->name, KEY_END)))
SCENARIO(keyNew, KEYS,
         maybe_key(keyNew(w->name, KEY_VALUE, w->text, KEY_META, w->text, w->text, KEY_META, "m",
                          "1", KEY_VALUE, w->name, KEY_LOCK_META, KEY_END)))
SCENARIO(keyVNew, KEYS,
         maybe_key(key_from_list(w->name, KEY_FLAGS, KEY_BINARY, KEY_SIZE, (size_t)3, KEY_VALUE,
                                 w->text, KEY_END)))
SCENARIO(keyVNew, KEYS, maybe_key(key_from_list(w->name, KEY_FUNC, abort, KEY_BINARY, KEY_END)))
SCENARIO(keyCopy, KEYS, maybe_key(keyCopy(w->key, w->source, KEY_CP_ALL)))
SCENARIO(keyCopy, KEYS, maybe_key(keyCopy(w->key, w->source, KEY_CP_NAME | KEY_CP_VALUE)))
SCENARIO(keyCopy, KEYS, maybe_key(keyCopy(w->key, w->source, KEY_CP_STRING | KEY_CP_META)))
SCENARIO(keyCopy, KEYS, maybe_key(keyCopy(w->key, NULL, KEY_CP_ALL)))
SCENARIO(keyCopy, KEYS, maybe_key(keyDup(w->key, KEY_CP_ALL)))
SCENARIO(keyClear, KEYS, status(keyClear(w->key)))
SCENARIO(keyDel, KEYS, delete_key(w))
SCENARIO(keyIncRef, KEYS, sure(keyIncRef(w->key) + keyDecRef(w->key)))
SCENARIO(keyDecRef, KEYS, sure(keyDecRef(w->key)))
SCENARIO(keyGetRef, KEYS, sure(keyGetRef(w->key)))
SCENARIO(keyLock, KEYS, sure(keyLock(w->key, ALL_LOCKS)))
SCENARIO(keyIsLocked, KEYS, sure(keyIsLocked(w->key, ALL_LOCKS)))

SCENARIO(keyValue, KEYS, sure_string(keyValue(w->key)))
SCENARIO(keyString, KEYS, sure_string(keyString(w->key)))
SCENARIO(keyGetValueSize, KEYS, sure(keyGetValueSize(w->key)))
SCENARIO(keyGetString, KEYS, sure(keyGetString(w->key, copied, sizeof copied)))
SCENARIO(keyGetBinary, KEYS, sure(keyGetBinary(w->key, copied, sizeof copied)))
SCENARIO(keyIsBinary, KEYS, sure(keyIsBinary(w->key)))
SCENARIO(keyIsString, KEYS, sure(keyIsString(w->key)))
SCENARIO(keySetString, KEYS, status(keySetString(w->key, w->text)))
SCENARIO(keySetString, KEYS, status(keySetString(w->key, NULL)))
SCENARIO(keySetBinary, KEYS, status(keySetBinary(w->key, w->text, strlen(w->text))))
SCENARIO(keySetBinary, KEYS, status(keySetBinary(w->key, NULL, 0)))
SCENARIO(keySetRaw, KEYS, status(keySetRaw(w->key, w->text, strlen(w->text))))

SCENARIO(keyGetMeta, KEYS, maybe_key(keyGetMeta(w->key, "m")))
SCENARIO(keyGetMeta, KEYS, maybe_key(keyGetMeta(w->key, "x/..//m")))
SCENARIO(keyNextMeta, KEYS, sure_key(keyNextMeta(w->key)))
SCENARIO(keyMeta, KEYS, live_metadata(w->key))
SCENARIO(keySetMeta, KEYS, status(keySetMeta(w->key, w->text, w->text)))
SCENARIO(keySetMeta, KEYS, status(keySetMeta(w->key, "m", "replaced")))
SCENARIO(keySetMeta, KEYS, status(keySetMeta(w->key, "meta://m/", NULL)))
SCENARIO(keyCopyMeta, KEYS, status(keyCopyMeta(w->key, w->source, "m")))
SCENARIO(keyCopyMeta, KEYS, status(keyCopyMeta(w->key, w->source, "./binary")))
SCENARIO(keyCopyAllMeta, KEYS, status(keyCopyAllMeta(w->key, w->source)))
