/* A set's internal cursor. */
#include "objects.h"

static KeySet *on(elektraCursor position)
{
    KeySet *ks = set_of("/a /b /c");
    CHECK_INT(ksSetCursor(ks, position), 1);
    return ks;
}

TEST(walking_stops_at_the_end)
{
    KeySet *ks = set_of("/a /b");
    CHECK_INT(ksGetCursor(ks), -1);
    CHECK_NAME(ksNext(ks), "/a");
    CHECK_NAME(ksNext(ks), "/b");
    CHECK_INT(ksGetCursor(ks), 1);
    CHECK_NULL(ksNext(ks));
    CHECK_NULL(ksNext(ks));
    CHECK_INT(ksGetCursor(ks), -1);
    CHECK_INT(ksSetCursor(ks, -1), 0);
    CHECK_NAME(ksNext(ks), "/a");
    CHECK_INT(ksRewind(ks), 0);
    CHECK_NULL(ksCurrent(ks));
}

TEST(indexing_does_not_move_it)
{
    KeySet *ks = on(1);
    CHECK_NAME(ksAtCursor(ks, 2), "/c");
    CHECK_NULL(ksAtCursor(ks, 3));
    CHECK_NULL(ksAtCursor(ks, -1));
    CHECK_INT(ksSearch(ks, key_of("/c")), 2);
    CHECK_INT(ksSearch(ks, key_of("/a/x")), -2);
    CHECK_INT(ksSearch(ks, key_of("user:/a")), -4);
    CHECK_NAME(ksCurrent(ks), "/b");
}

TEST(copies_have_their_own)
{
    KeySet *ks = on(1), *dup = keep_set(ksDup(ks));
    CHECK_NAME(ksNext(dup), "/a");
    CHECK_NAME(ksCurrent(ks), "/b");
}

TEST(a_position_out_of_range_is_the_end)
{
    static const elektraCursor POSITIONS[] = {3, 4, SSIZE_MAX, -2, -SSIZE_MAX - 1};
    for (size_t i = 0; i < COUNT(POSITIONS); i++) {
        test_note("position %zd", POSITIONS[i]);
        KeySet *ks = on(POSITIONS[i]), *no_storage = set_of("");
        CHECK_NULL(ksCurrent(ks));
        CHECK_NULL(ksNext(ks));
        CHECK_INT(ksSetCursor(no_storage, POSITIONS[i]), 1);
        CHECK_INT(ksGetCursor(no_storage), -1);
    }
}

TEST(the_current_key_never_dangles)
{
    KeySet *ks = on(2);
    keyDel(ksPop(ks));
    CHECK_NULL(ksCurrent(ks));
    CHECK_INT(ksGetCursor(ks), 2);

    ks = on(1);
    ksClear(ks);
    CHECK_NULL(ksCurrent(ks));
    CHECK_INT(ksGetCursor(ks), 1);

    ks = on(1);
    ksCopy(ks, set_of("/x /y /z"));
    CHECK_NAME(ksCurrent(ks), "/y");
    CHECK_NAME(ksNext(ks), "/z");
    ksCopy(ks, set_of("/x"));
    CHECK_NULL(ksCurrent(ks));
    CHECK_NULL(ksNext(ks));

    ks = on(1);
    ksClose(ks);
    CHECK_NULL(ksCurrent(ks));
    CHECK_INT(ksGetCursor(ks), -1);
}

TEST(a_miss_rewinds_only_from_the_end)
{
    KeySet *ks = on(1);
    CHECK_NULL(ksLookupByName(ks, "user:/absent", 0));
    CHECK_INT(ksGetCursor(ks), 1);
    ks = on(3);
    CHECK_NULL(ksLookupByName(ks, "user:/absent", 0));
    CHECK_NAME(ksNext(ks), "/a");
}

TEST(cutting_moves_it_with_its_key)
{
    static const struct {
        const char *cutpoint;
        elektraCursor before, after;
    } ROWS[] = {
        {"dir:/b", 0, 0},  {"dir:/b", 1, 0},  {"dir:/b", 2, 0},  {"dir:/b", 3, 1},
        {"dir:/a", 0, -1}, {"dir:/c", 4, -1}, {"dir:/0", -1, 0}, {"dir:/z", -1, -1},
    };
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        test_note("row %zu", i);
        KeySet *ks = set_of("dir:/a dir:/b dir:/b/x dir:/c");
        ksSetCursor(ks, ROWS[i].before);
        ksDel(ksCut(ks, key_of(ROWS[i].cutpoint)));
        CHECK_INT(ksGetCursor(ks), ROWS[i].after);
    }
}
