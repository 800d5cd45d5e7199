/* Reference counts, which show 16 bits but must keep track of any number of holders. */
#include "layout.h"

enum { MANY = 66000 };

static void *array_of_many(void)
{
    return test_defer(free, calloc(MANY, sizeof(void *)));
}

TEST(a_counted_key_is_not_deleted)
{
    Key *key = new_key("/k");
    CHECK_INT(keyDecRef(key), 0);
    for (int count = 1; count <= HYKS_MAX_REFS; count++) CHECK_INT(keyIncRef(key), count);
    CHECK_INT(keyIncRef(key), UINT16_MAX);
    CHECK_INT(keyGetRef(key), HYKS_MAX_REFS);
    CHECK_INT(keyDel(key), HYKS_MAX_REFS);
    for (int count = HYKS_MAX_REFS; count-- > 0;) CHECK_INT(keyDecRef(key), count);
    CHECK_INT(keyDel(key), 0);
}

TEST(a_counted_set_is_not_deleted)
{
    KeySet *ks = new_set("/k");
    CHECK_INT(ksDecRef(ks), 0);
    for (int count = 1; count <= HYKS_MAX_REFS; count++) CHECK_INT(ksIncRef(ks), count);
    CHECK_INT(ksIncRef(ks), UINT16_MAX);
    CHECK_INT(ksGetRef(ks), HYKS_MAX_REFS);
    CHECK_INT(ksDel(ks), HYKS_MAX_REFS);
    CHECK_INT(ksGetRef(keep_set(ksDup(ks))), 0);
    for (int count = HYKS_MAX_REFS; count-- > 0;) CHECK_INT(ksDecRef(ks), count);
    CHECK_INT(ksDel(ks), 0);
}

TEST(an_entry_shared_by_more_keys_than_the_count_shows)
{
    Key *source = keyNew("/k", KEY_META, "type", "long", KEY_END), **keys = array_of_many();
    Key *entry = (Key *)keyGetMeta(source, "type");
    for (int i = 0; i < MANY; i++)
        CHECK_INT(keyCopyMeta(keys[i] = new_key("/k"), source, "type"), 1);
    keyDel(source);
    CHECK_INT(keyIncRef(entry), UINT16_MAX);
    for (int left = MANY; left > 0; left--) {
        CHECK_INT(keyGetRef(entry), left < HYKS_MAX_REFS ? left : HYKS_MAX_REFS);
        CHECK_INT(fields(entry)->references, keyGetRef(entry));
        keyDel(keys[left - 1]);
    }
}

TEST(a_storage_shared_by_very_many_sets)
{
    Key *key = key_of("/k");
    KeySet **copies = array_of_many();
    copies[0] = ksNew(1, key, KS_END);
    for (int i = 1; i < MANY; i++) copies[i] = ksDup(copies[0]);
    for (int i = 0; i < MANY; i++) {
        CHECK_INT(keyGetRef(key), 2);
        CHECK_INT(ksDel(copies[i]), 0);
    }
    CHECK_INT(keyGetRef(key), 1);
}

TEST(a_name_and_value_shared_by_very_many_keys)
{
    const char *name = repeated("/", "n", 300), *value = repeated("", "v", LONG_SIZE);
    Key **copies = array_of_many();
    copies[0] = keyNew(name, KEY_VALUE, value, KEY_END);
    for (int i = 1; i < MANY; i++) copies[i] = keyDup(copies[0], KEY_CP_ALL);
    for (int i = 0; i < MANY - 1; i++) CHECK_INT(keyDel(copies[i]), 0);
    CHECK_NAME(keep(copies[MANY - 1]), name);
    CHECK_STR(keyString(copies[MANY - 1]), value);
}

TEST(a_counted_metadata_set_outlives_its_key)
{
    Key *key = keyNew("/k", KEY_META, "m", "1", KEY_END);
    KeySet *meta = keyMeta(key);
    ksIncRef(meta);
    CHECK_INT(keyDel(key), 0);
    CHECK_NAMES(meta, "meta:/m");
    CHECK_INT(ksDecRef(meta), 0);
    CHECK_INT(ksDel(meta), 0);
}
