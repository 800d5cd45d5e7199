/* Finding, copying, cutting and renaming the keys below a root. */
#include "objects.h"

#define TREE "/a /a/x /b spec:/a user:/ user:/a user:/a/x user:/a/x/y user:/a-b system:/a/x"

TEST(finding)
{
    static const struct {
        const char *root;
        elektraCursor first, end;
    } ROWS[] = {{"/a", 0, 2},         {"/", 0, 3},        {"user:/", 4, 9},   {"user:/a", 5, 8},
                {"system:/a", 9, 10}, {"dir:/a", 10, 10}, {"user:/0", 10, 10}};
    KeySet *ks = set_of(TREE);
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        test_note("%s", ROWS[i].root);
        elektraCursor end = -5;
        CHECK_INT(ksFindHierarchy(ks, key_of(ROWS[i].root), &end), ROWS[i].first);
        CHECK_INT(end, ROWS[i].end);
        CHECK_INT(ksFindHierarchy(ks, key_of(ROWS[i].root), NULL), ROWS[i].first);
    }
}

TEST(below_shares_keys)
{
    KeySet *ks = set_of(TREE " default:/a"), *below = keep_set(ksBelow(ks, key_of("user:/a/x")));
    CHECK_NAMES(below, "user:/a/x user:/a/x/y");
    CHECK_INT(keyGetRef(member(ks, "user:/a/x")), 2);
    CHECK_NULL(ksCurrent(below));
    below = keep_set(ksBelow(ks, key_of("/a")));
    CHECK_NAMES(below, "/a /a/x spec:/a user:/a user:/a/x user:/a/x/y system:/a/x default:/a");
    CHECK_NAME(ksCurrent(below), "default:/a");
    CHECK_NAMES(keep_set(ksBelow(ks, key_of("/"))), names_in(ks));
}

TEST(cutting_moves_keys)
{
    KeySet *ks = set_of(TREE), *cut = keep_set(ksCut(ks, key_of("user:/a/x")));
    CHECK_NAMES(cut, "user:/a/x user:/a/x/y");
    CHECK_INT(keyGetRef(ksAtCursor(cut, 0)), 1);
    cut = keep_set(ksCut(ks, key_of("/a")));
    CHECK_NAMES(cut, "/a /a/x spec:/a user:/a system:/a/x");
    CHECK_NAME(ksCurrent(cut), "system:/a/x");
    CHECK_NAMES(ks, "/b user:/ user:/a-b");
}

TEST(a_cascading_cut_takes_defaults_only_when_adjacent)
{
    CHECK_NAMES(keep_set(ksCut(set_of("/k dir:/k default:/k/x"), key_of("/k"))),
                "/k dir:/k default:/k/x");
    CHECK_NAMES(keep_set(ksCut(set_of("/k dir:/z default:/k/x"), key_of("/k"))), "/k");
}

TEST(a_member_as_root_acts_as_an_equal_key)
{
    for (ssize_t i = 0; i < 10; i++) {
        KeySet *ks = set_of(TREE), *control = set_of(TREE);
        Key *inside = ksAtCursor(ks, i), *outside = key_of(keyName(inside));
        const char *name = keyName(inside);
        test_note("%s", name);
        elektraCursor end, control_end;
        CHECK_INT(ksFindHierarchy(ks, inside, &end), ksFindHierarchy(ks, outside, &control_end));
        CHECK_INT(end, control_end);
        CHECK_NAMES(keep_set(ksBelow(ks, inside)), names_in(keep_set(ksBelow(ks, outside))));
        CHECK_NAMES(keep_set(ksCut(ks, inside)), names_in(keep_set(ksCut(control, outside))));
        CHECK_NAMES(ks, names_in(control));
        CHECK_STR(name, keyName(outside));

        ks = set_of(TREE), control = set_of(TREE);
        Key *target = key_of("dir:/new");
        CHECK_INT(ksRename(ks, ksAtCursor(ks, i), target), ksRename(control, outside, target));
        CHECK_NAMES(ks, names_in(control));

        ks = set_of(TREE), control = set_of(TREE);
        Key *root = key_of("user:/a");
        CHECK_INT(ksRename(ks, root, ksAtCursor(ks, i)), ksRename(control, root, outside));
        CHECK_NAMES(ks, names_in(control));
    }
}

TEST(renaming)
{
    static const struct {
        const char *before, *root, *new_root, *after;
        ssize_t count;
    } ROWS[] = {
        {"dir:/a dir:/a/x dir:/b", "dir:/a", "user:/", "dir:/b user:/ user:/x", 2},
        {"dir:/a dir:/a/x", "dir:/a", "dir:/a", "dir:/a dir:/a/x", 2},
        {"dir:/a dir:/a/x", "dir:/a", "dir:/a/x", "dir:/a/x dir:/a/x/x", 2},
        {"dir:/a/b dir:/a/m/a dir:/a/m/m/z dir:/a/m/z dir:/a/z", "dir:/a/m", "dir:/a",
         "dir:/a/a dir:/a/b dir:/a/m/z dir:/a/z", 3},
        {"dir:/\\#1/x dir:/#1/y", "dir:/#1", "dir:/n", "dir:/n/x dir:/n/y", 2},
        {"dir:/a", "dir:/b", "dir:/c", "dir:/a", 0},
        {"/a dir:/a", "/a", "dir:/c", "/a dir:/a", -1},
        {"dir:/a", "dir:/a", "/c", "dir:/a", -1},
    };
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        test_note("row %zu", i);
        KeySet *ks = set_of(ROWS[i].before);
        CHECK(is_searchable(ks, KDB_O_OPMPHM));
        CHECK_INT(ksRename(ks, key_of(ROWS[i].root), key_of(ROWS[i].new_root)), ROWS[i].count);
        CHECK_NAMES(ks, ROWS[i].after);
        CHECK(is_searchable(ks, KDB_O_OPMPHM));
    }
}

TEST(renaming_spares_keys_that_others_hold)
{
    KeySet *ks = set_of("dir:/a/held dir:/a/own dir:/b/own");
    Key *held = keep(member(ks, "dir:/a/held")), *own = member(ks, "dir:/a/own");
    Key *displaced = keep(member(ks, "dir:/b/own"));
    keySetString(held, "value");
    CHECK_INT(ksRename(ks, key_of("dir:/a"), key_of("dir:/b")), 2);
    CHECK_PTR(member(ks, "dir:/b/own"), own);
    CHECK_NAME(held, "dir:/a/held");
    CHECK_STR(keyString(member(ks, "dir:/b/held")), "value");
    CHECK_INT(keyGetRef(held), 1);
    CHECK_INT(keyGetRef(displaced), 1);
    for (ssize_t i = 0; i < 2; i++) CHECK(keyIsLocked(ksAtCursor(ks, i), KEY_LOCK_NAME));
}

TEST(renaming_to_a_root_merges_a_key_with_its_empty_part)
{
    KeySet *ks = set_of("dir:/a dir:/a/% dir:/a/%/x");
    CHECK_INT(ksRename(ks, key_of("dir:/a"), key_of("user:/")), 3);
    CHECK_INT(ksGetSize(ks), 2);
    CHECK_NAME(ksAtCursor(ks, 1), "user:/%/x");
    CHECK(is_searchable(ks, KDB_O_OPMPHM));
}
