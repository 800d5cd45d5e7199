/* The number that ksGetAlloc reports. */
#include "objects.h"

static KeySet *reserved(size_t alloc)
{
    return keep_set(ksNew(alloc, KS_END));
}

TEST(new_and_emptied_sets)
{
    CHECK_INT(ksGetAlloc(reserved(0)), 0);
    CHECK_INT(ksGetAlloc(reserved(1)), 15);
    KeySet *ks = reserved(40);
    CHECK_INT(ksGetAlloc(ks), 40);
    ksClear(ks);
    CHECK_INT(ksGetAlloc(ks), 15);
    ksClose(ks);
    CHECK_INT(ksGetAlloc(ks), 0);
    ks = reserved(40);
    ksInit(ks);
    CHECK_INT(ksGetAlloc(ks), 0);
}

TEST(copies)
{
    KeySet *ks = reserved(40), *dup = keep_set(ksDup(ks)), *copy = reserved(100);
    ksAppendKey(dup, new_key("/k"));
    ksCopy(copy, ks);
    CHECK_INT(ksGetAlloc(dup), 40);
    CHECK_INT(ksGetAlloc(copy), 40);
    CHECK_INT(ksGetAlloc(keep_set(ksDeepDup(dup))), 41);
    CHECK_INT(ksGetAlloc(keep_set(ksDeepDup(reserved(0)))), 0);
}

TEST(unsharing_no_storage_gives_none)
{
    KeySet *dup = keep_set(ksDup(reserved(0)));
    CHECK_NULL(ksPop(dup));
    CHECK_INT(ksGetAlloc(dup), 0);
    ksAppend(dup, reserved(0));
    CHECK_INT(ksGetAlloc(dup), 0);
}

TEST(growing_and_shrinking)
{
    static const size_t GROWN[][2] = {{1, 15}, {15, 15}, {16, 31}, {31, 31}, {32, 63}, {64, 127}};
    for (size_t i = 0; i < COUNT(GROWN); i++)
        CHECK_INT(ksGetAlloc(numbered_set("/k", GROWN[i][0])), GROWN[i][1]);

    static const size_t SHRUNK[][2] = {{63, 127}, {62, 63}, {31, 63}, {30, 31}, {14, 15}, {0, 15}};
    KeySet *ks = numbered_set("/k", 64);
    for (size_t i = 0; i < COUNT(SHRUNK); i++) {
        while ((size_t)ksGetSize(ks) > SHRUNK[i][0]) keyDel(ksPop(ks));
        CHECK_INT(ksGetAlloc(ks), SHRUNK[i][1]);
    }
}

TEST(each_removal_halves_at_most_once)
{
    KeySet *ks = numbered_set("dir:/k", 4);
    ksResize(ks, 1000);
    keyDel(ksLookupByName(ks, numbered("dir:/k", 0), KDB_O_POP));
    CHECK_INT(ksGetAlloc(ks), 499);
    ksSubtract(ks, numbered_set("dir:/k", 3));
    CHECK_INT(ksGetAlloc(ks), 124);
    ksDel(ksCut(ks, key_of("dir:/")));
    CHECK_INT(ksGetAlloc(ks), 124);
}

TEST(appending_makes_room_for_both_sets)
{
    KeySet *ks = numbered_set("/k", 15);
    ksAppendKey(ks, new_key(numbered("/k", 3)));
    CHECK_INT(ksGetAlloc(ks), 15);
    CHECK_INT(ksAppend(ks, numbered_set("/k", 17)), 17);
    CHECK_INT(ksGetAlloc(ks), 63);
}

TEST(parts_of_a_set_fit_their_size)
{
    KeySet *ks = numbered_set("dir:/k", 20);
    CHECK_INT(ksGetAlloc(keep_set(ksBelow(ks, key_of("dir:/k")))), 20);
    CHECK_INT(ksGetAlloc(keep_set(ksCut(ks, key_of("dir:/absent")))), 0);
    CHECK_INT(ksGetAlloc(keep_set(ksCut(ks, key_of(numbered("dir:/k", 0))))), 15);
    CHECK_INT(ksGetAlloc(keep_set(ksCut(ks, key_of("dir:/k")))), 19);
}

TEST(resizing)
{
    KeySet *ks = reserved(0);
    CHECK_INT(ksResize(ks, 0), 1);
    CHECK_INT(ksGetAlloc(ks), 15);
    CHECK_INT(ksResize(ks, 14), 0);
    CHECK_INT(ksResize(ks, 15), 1);

    ks = numbered_set("/k", 20);
    CHECK_INT(ksResize(ks, 19), 0);
    CHECK_INT(ksGetAlloc(ks), 31);
    CHECK_INT(ksResize(ks, 20), 1);
    CHECK_INT(ksAppendKey(ks, new_key("/more")), 21);
    CHECK_INT(ksGetAlloc(ks), 41);
}
