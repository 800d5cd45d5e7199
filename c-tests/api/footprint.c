/* How many allocations the commonest Keys take. The limits have no slack. */
#include "allocator.h"
#include "objects.h"

#define NAME "user:/app/window/width"

/* `key` is made within that many requests, and holds at most that many blocks. */
#define CHECK_COST(key, most_requests, most_blocks)                                                \
    do {                                                                                           \
        AllocatorCounts before = allocator_counts();                                               \
        Key *made = (key);                                                                         \
        size_t requests = allocator_counts().requests - before.requests;                           \
        long blocks = allocator_counts().live_blocks - before.live_blocks;                         \
        keep(made);                                                                                \
        if (requests > (most_requests) || blocks > (most_blocks))                                  \
            FAIL("%s made %zu requests and holds %ld blocks", #key, requests, blocks);             \
    } while (0)

static Key *with_an_entry(Key *key)
{
    CHECK_INT(keySetMeta(key, "type", "long"), 5);
    return key;
}

static Key *with_two_bytes(Key *key)
{
    CHECK_INT(keySetBinary(key, "\1\2", 2), 2);
    return key;
}

TEST(a_key_with_a_string)
{
    CHECK_COST(keyNew(NAME, KEY_VALUE, "80", KEY_END), 1, 1);
}

TEST(a_key_with_one_meta_entry)
{
    CHECK_COST(keyNew(NAME, KEY_VALUE, "80", KEY_META, "type", "long", KEY_END), 4, 4);
    CHECK_COST(with_an_entry(keyNew(NAME, KEY_VALUE, "80", KEY_END)), 4, 4);
}

TEST(a_key_with_a_binary_value_of_two_bytes)
{
    CHECK_COST(keyNew(NAME, KEY_BINARY, KEY_SIZE, (size_t)2, KEY_VALUE, "\1\2", KEY_END), 5, 4);
    CHECK_COST(with_two_bytes(keyNew(NAME, KEY_END)), 5, 5);
}

TEST(a_duplicate)
{
    Key *plain = keep(keyNew(NAME, KEY_VALUE, "80", KEY_END));
    Key *large = keep(keyNew(repeated("/", "n", LONG_SIZE), KEY_VALUE, repeated("", "v", LONG_SIZE),
                             KEY_END));
    Key *annotated = keep(with_two_bytes(with_an_entry(new_key(NAME))));
    CHECK_COST(keyDup(plain, KEY_CP_ALL), 1, 1);
    CHECK_COST(keyDup(large, KEY_CP_ALL), 1, 1);
    CHECK_COST(keyDup(annotated, KEY_CP_ALL), 2, 2);
}
