/* Every pointer argument may be NULL. */
#include "objects.h"

TEST(keys)
{
    Key *key = key_of("/k");
    CHECK_NULL(keyNew(NULL, KEY_VALUE, "v", KEY_END));
    CHECK_NULL(keyCopy(NULL, key, KEY_CP_ALL));
    CHECK_INT(keyClear(NULL), -1);
    CHECK_INT(keyDel(NULL), -1);
    CHECK_INT(keyIncRef(NULL), UINT16_MAX);
    CHECK_INT(keyDecRef(NULL), UINT16_MAX);
    CHECK_INT(keyGetRef(NULL), UINT16_MAX);
    CHECK_INT(keyLock(NULL, ALL_LOCKS), -1);
    CHECK_INT(keyIsLocked(NULL, ALL_LOCKS), -1);
}

TEST(names)
{
    Key *key = key_of("/k");
    char buffer[8], *escaped = NULL;
    CHECK_NULL(keyName(NULL));
    CHECK_NULL(keyBaseName(NULL));
    CHECK_NULL(keyUnescapedName(NULL));
    CHECK_INT(keyGetNameSize(NULL), -1);
    CHECK_INT(keyGetBaseNameSize(NULL), -1);
    CHECK_INT(keyGetUnescapedNameSize(NULL), -1);
    CHECK_INT(keyGetName(NULL, buffer, 8), -1);
    CHECK_INT(keyGetBaseName(NULL, buffer, 8), -1);
    CHECK_INT(keyGetBaseName(key, NULL, 8), -1);
    CHECK_INT(keySetName(NULL, "/x"), -1);
    CHECK_INT(keySetName(key, NULL), -1);
    CHECK_INT(keyAddName(NULL, "x"), -1);
    CHECK_INT(keyAddName(key, NULL), -1);
    CHECK_INT(keyAddBaseName(NULL, "x"), -1);
    CHECK_INT(keyAddBaseName(key, NULL), -1);
    CHECK_INT(keySetBaseName(NULL, "x"), -1);
    CHECK_INT(keySetNamespace(NULL, KEY_NS_USER), -1);
    CHECK_INT(keyGetNamespace(NULL), KEY_NS_NONE);
    CHECK_INT(keyIsSpec(NULL) | keyIsProc(NULL) | keyIsDir(NULL), 0);
    CHECK_INT(keyIsUser(NULL) | keyIsSystem(NULL), 0);
    CHECK_INT(keyReplacePrefix(NULL, key, key), -1);
    CHECK_INT(keyReplacePrefix(key, NULL, key), -1);
    CHECK_INT(keyReplacePrefix(key, key, NULL), -1);
    CHECK(!elektraKeyNameValidate(NULL, true) && !elektraKeyNameValidate(NULL, false));
    CHECK_INT(elektraKeyNameEscapePart(NULL, &escaped), 0);
    keyDetachKeyName(NULL);
    CHECK_NAME(key, "/k");
}

TEST(relations)
{
    Key *key = key_of("/k");
    int (*const relations[])(const Key *, const Key *) = {keyIsBelow, keyIsBelowOrSame,
                                                          keyIsDirectlyBelow};
    for (size_t i = 0; i < COUNT(relations); i++) {
        CHECK_INT(relations[i](NULL, key), -1);
        CHECK_INT(relations[i](key, NULL), -1);
    }
    CHECK_INT(keyCmp(NULL, key), -1);
    CHECK_INT(keyCmp(key, NULL), 1);
    CHECK_INT(keyCmp(NULL, NULL), 0);
}

TEST(values)
{
    char buffer[8];
    CHECK_NULL(keyValue(NULL));
    CHECK_STR(keyString(NULL), "(null)");
    CHECK_INT(keyGetValueSize(NULL), -1);
    CHECK_INT(keyGetString(NULL, buffer, 8), -1);
    CHECK_INT(keyGetString(key_of("/k"), NULL, 8), -1);
    CHECK_INT(keyGetBinary(NULL, buffer, 8), -1);
    CHECK_INT(keyGetBinary(keep(keyNew("/k", KEY_BINARY, KEY_END)), NULL, 8), -1);
    CHECK_INT(keySetString(NULL, "v"), -1);
    CHECK_INT(keySetBinary(NULL, "v", 1), -1);
    CHECK_INT(keySetRaw(NULL, "v", 1), -1);
    CHECK_INT(keyIsBinary(NULL), -1);
    CHECK_INT(keyIsString(NULL), -1);
}

TEST(metadata)
{
    Key *key = keep(keyNew("/k", KEY_META, "m", "v", KEY_END));
    CHECK_NULL(keyGetMeta(NULL, "m"));
    CHECK_NULL(keyGetMeta(key, NULL));
    CHECK_NULL(keyNextMeta(NULL));
    CHECK_NULL(keyMeta(NULL));
    CHECK_INT(keySetMeta(NULL, "m", "v"), -1);
    CHECK_INT(keySetMeta(key, NULL, "v"), -1);
    CHECK_INT(keyCopyMeta(NULL, key, "m"), -1);
    CHECK_INT(keyCopyMeta(key, NULL, "m"), -1);
    CHECK_INT(keyCopyMeta(key_of("/d"), key, NULL), 0);
    CHECK_INT(keyCopyAllMeta(NULL, key), -1);
    CHECK_INT(keyCopyAllMeta(key, NULL), -1);
}

TEST(sets)
{
    KeySet *ks = set_of("user:/k");
    CHECK_NULL(ksDup(NULL));
    CHECK_NULL(ksDeepDup(NULL));
    CHECK_INT(ksCopy(NULL, ks), -1);
    int (*const actions[])(KeySet *) = {ksClear, ksDel, ksInit, ksClose, ksRewind};
    for (size_t i = 0; i < COUNT(actions); i++) CHECK_INT(actions[i](NULL), -1);
    CHECK_INT(ksIncRef(NULL), UINT16_MAX);
    CHECK_INT(ksDecRef(NULL), UINT16_MAX);
    CHECK_INT(ksGetRef(NULL), UINT16_MAX);
    CHECK_INT(ksGetSize(NULL), -1);
    CHECK_INT(ksGetAlloc(NULL), 0);
    CHECK_INT(ksResize(NULL, 20), -1);
    CHECK_INT(ksCopyInternal(NULL, 0, 0), -1);
    CHECK_INT(ksAppendKey(NULL, key_of("/k")), -1);
    CHECK_INT(ksAppendKey(ks, NULL), -1);
    CHECK_INT(ksAppend(NULL, ks), -1);
    CHECK_INT(ksAppend(ks, NULL), -1);
    CHECK_INT(ksSubtract(NULL, ks), -1);
    CHECK_INT(ksSubtract(ks, NULL), -1);
    CHECK_NULL(ksPop(NULL));
    CHECK_NULL(elektraKsPopAtCursor(NULL, 0));
    CHECK_NULL(ksNext(NULL));
    CHECK_NULL(ksCurrent(NULL));
    CHECK_NULL(ksAtCursor(NULL, 0));
    CHECK_INT(ksGetCursor(NULL), -1);
    CHECK_INT(ksSetCursor(NULL, 0), -1);
    CHECK_NAMES(ks, "user:/k");
}

TEST(searches)
{
    KeySet *ks = set_of("user:/k");
    Key *key = key_of("user:/k");
    const struct {
        KeySet *ks;
        Key *key;
    } pairs[] = {{NULL, key}, {ks, NULL}, {NULL, NULL}};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        CHECK_NULL(ksLookup(pairs[i].ks, pairs[i].key, KDB_O_CREATE));
        CHECK_NULL(ksLookupByName(pairs[i].ks, keyName(pairs[i].key), 0));
        CHECK_NULL(ksCut(pairs[i].ks, pairs[i].key));
        CHECK_NULL(ksBelow(pairs[i].ks, pairs[i].key));
        CHECK_INT(ksSearch(pairs[i].ks, pairs[i].key), -1);
        CHECK_INT(ksFindHierarchy(pairs[i].ks, pairs[i].key, NULL), -1);
        CHECK_INT(ksRename(pairs[i].ks, pairs[i].key, key), -1);
        CHECK_INT(ksRename(pairs[i].ks, key, pairs[i].key), -1);
    }
}

TEST(extensions)
{
    CHECK_INT(hyks_ks_set_policy(NULL, "binary"), -1);
    CHECK_INT(hyks_ks_set_policy(set_of(""), NULL), -1);
    CHECK_NULL(hyks_ks_policy(NULL));
    CHECK_INT(hyks_ks_stat(NULL, HYKS_STAT_BUILDS), 0);
    CHECK_INT(hyks_ks_set_hooks(NULL, NULL, NULL, free, "not to be freed"), -1);
}
