/* What calls allocate: copies stay cheap, lookups free, and refusals leave nothing behind. */
#include "allocator.h"
#include "objects.h"

enum { MEGABYTE = 1 << 20, SMALL = 1024 };

#define CHECK_ALLOCATES_UNDER(bytes, statement)                                                    \
    do {                                                                                           \
        size_t before = allocator_counts().requested_bytes;                                        \
        statement;                                                                                 \
        size_t asked = allocator_counts().requested_bytes - before;                                \
        if (asked >= (bytes)) FAIL("%s asked for %zu bytes", #statement, asked);                   \
    } while (0)

TEST(the_librarys_allocations_are_seen)
{
    const char *value = repeated("", "v", MEGABYTE);
    AllocatorCounts before = allocator_counts();
    Key *key = keyNew("/k", KEY_VALUE, value, KEY_END);
    CHECK(allocator_counts().requested_bytes - before.requested_bytes > MEGABYTE);
    CHECK(allocator_counts().live_blocks > before.live_blocks);
    keyDel(key);
    CHECK_INT(allocator_counts().live_blocks, before.live_blocks);
}

TEST(a_large_value_is_not_copied)
{
    const char *value = repeated("", "v", MEGABYTE);
    Key *made_with = keep(keyNew("/k", KEY_VALUE, value, KEY_END)), *set_later = key_of("/l");
    keySetBinary(set_later, value, MEGABYTE);
    CHECK_ALLOCATES_UNDER(SMALL, keyDel(keyDup(made_with, KEY_CP_ALL)));
    CHECK_ALLOCATES_UNDER(SMALL, keyDel(keyDup(made_with, KEY_CP_STRING)));
    CHECK_ALLOCATES_UNDER(SMALL, keyDel(keyDup(set_later, KEY_CP_VALUE)));
    KeySet *ks = keep_set(ksNew(2, made_with, set_later, KS_END));
    CHECK_ALLOCATES_UNDER(4 * SMALL, ksDel(ksDeepDup(ks)));
}

TEST(copying_a_set_takes_constant_memory)
{
    KeySet *ks = numbered_set("user:/k", 5000), *dest = set_of("");
    CHECK(is_searchable(ks, KDB_O_OPMPHM));
    CHECK_ALLOCATES_UNDER(SMALL, ksDel(ksDup(ks)));
    CHECK_ALLOCATES_UNDER(SMALL, ksCopy(dest, ks));
}

TEST(a_plain_lookup_allocates_nothing)
{
    static const char *const NAMES[] = {"user:/k/000007", "/k/000007", "user:/absent", "/absent"};
    static const char *const FIXED_POLICIES[] = {"binary", "opmphm", "cefs"};
    KeySet *ks = numbered_set("user:/k", 100);
    CHECK(is_searchable(ks, KDB_O_OPMPHM));
    for (size_t policy = 0; policy < COUNT(FIXED_POLICIES); policy++)
        for (size_t i = 0; i < COUNT(NAMES); i++) {
            test_note("%s under %s", NAMES[i], FIXED_POLICIES[policy]);
            Key *key = key_of(NAMES[i]);
            hyks_ks_set_policy(ks, FIXED_POLICIES[policy]);
            CHECK_ALLOCATES_UNDER(1, ksLookupByName(ks, NAMES[i], 0));
            CHECK_ALLOCATES_UNDER(1, ksLookup(ks, key, 0));
        }
}

TEST(a_refused_key_leaves_nothing_behind)
{
    Key *binary = keep(keyNew("/k", KEY_BINARY, KEY_END));
    long before = allocator_counts().live_blocks;
    CHECK_NULL(keyNew("invalid", KEY_VALUE, "v", KEY_META, "m", "1", KEY_END));
    CHECK_NULL(keyDup(binary, KEY_CP_STRING));
    CHECK_NULL(keyDup(binary, KEY_CP_STRING | KEY_CP_VALUE));
    CHECK_INT(allocator_counts().live_blocks, before);
}
