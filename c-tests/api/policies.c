/* Policies, their statistics, and the index that copies share. */
#include "objects.h"

enum { SIZE = 700, LONG_RUN = SIZE + 5000 + 10 };

#define CHECK_STAT(ks, which, want) CHECK_INT(hyks_ks_stat(ks, HYKS_STAT_##which), want)

static KeySet *under(const char *policy, size_t size)
{
    KeySet *ks = numbered_set("user:/k", size);
    CHECK_INT(hyks_ks_set_policy(ks, policy), 0);
    return ks;
}

static void look_up(KeySet *ks, size_t times, elektraLookupFlags options)
{
    for (size_t i = 0; i < times; i++) {
        Key *key = ksAtCursor(ks, (elektraCursor)i % ksGetSize(ks));
        CHECK_PTR(ksLookupByName(ks, keyName(key), options), key);
    }
}

static void alter(KeySet *ks)
{
    ksAppendKey(ks, new_key(numbered("dir:/added", (size_t)ksGetSize(ks))));
}

TEST(the_version_matches_the_header)
{
    char version[32];
    sprintf(version, "%d.%d.%d", HYKS_VERSION_MAJOR, HYKS_VERSION_MINOR, HYKS_VERSION_PATCH);
    CHECK_STR(hyks_version(), version);
    CHECK_INT(HYKS_O_OPMPHM, KDB_O_OPMPHM);
    CHECK_INT(HYKS_O_BINSEARCH, KDB_O_BINSEARCH);
}

TEST(lookups_leave_no_trace_in_later_changes)
{
    for (size_t i = 0; i < COUNT(POLICIES); i++) {
        test_note("%s", POLICIES[i]);
        KeySet *ks = under(POLICIES[i], SIZE);
        Key *first = ksAtCursor(ks, 0), *twin = new_key(keyName(first));
        look_up(ks, LONG_RUN, 0);
        ksAppendKey(ks, twin);
        CHECK_PTR(ksLookupByName(ks, keyName(twin), 0), twin);
        CHECK_INT(keyGetRef(ksAtCursor(ks, 1)), 1);
        CHECK_INT(ksRename(ks, key_of("user:/"), key_of("dir:/")), SIZE);
        CHECK_PTR(ksAtCursor(ks, 0), twin);

        look_up(ks, LONG_RUN, 0);
        keep(twin);
        ksClear(ks);
        CHECK_INT(keyGetRef(twin), 1);
        CHECK_NULL(ksLookupByName(ks, keyName(twin), 0));
    }
}

TEST(choosing_a_policy)
{
    KeySet *ks = set_of("/k");
    for (size_t i = 0; i < COUNT(POLICIES); i++) {
        CHECK_INT(hyks_ks_set_policy(ks, POLICIES[i]), 0);
        CHECK_INT(hyks_ks_set_policy(ks, ""), -1);
        CHECK_INT(hyks_ks_set_policy(ks, "Binary"), -1);
        CHECK_STR(hyks_ks_policy(keep_set(ksDup(ks))), POLICIES[i]);
        CHECK_STR(hyks_ks_policy(keep_set(ksDeepDup(ks))), POLICIES[i]);
        ksCopy(ks, under(POLICIES[(i + 1) % COUNT(POLICIES)], 1));
        ksClear(ks);
        CHECK_STR(hyks_ks_policy(ks), POLICIES[i]);
    }
    CHECK_INT(hyks_ks_stat(ks, -1), 0);
    CHECK_INT(hyks_ks_stat(ks, 1000), 0);
}

TEST(every_policy_finds_every_key_at_every_small_size)
{
    for (size_t i = 0; i < COUNT(POLICIES); i++) {
        KeySet *ks = under(POLICIES[i], 0);
        for (size_t size = 1; size <= 70; size++) {
            test_note("%s, %zu keys", POLICIES[i], size);
            alter(ks);
            CHECK(is_searchable(ks, 0));
            CHECK_NULL(ksLookupByName(ks, numbered("dir:/added", size), 0));
        }
    }
}

TEST(fixed_policies_keep_to_their_engine)
{
    KeySet *ks = under("binary", SIZE);
    look_up(ks, LONG_RUN, 0);
    CHECK_STAT(ks, BINARY_LOOKUPS, LONG_RUN);
    CHECK_STAT(ks, HASH_LOOKUPS, 0);
    CHECK_STAT(ks, BUILDS, 0);
    CHECK_STAT(ks, INDEX_BYTES, 0);

    ks = under("opmphm", SIZE);
    look_up(ks, 10, 0);
    CHECK_STAT(ks, BINARY_LOOKUPS, 0);
    CHECK_STAT(ks, HASH_LOOKUPS, 10);
    CHECK_STAT(ks, BUILDS, 1);
    CHECK(hyks_ks_stat(ks, HYKS_STAT_INDEX_BYTES) >= SIZE);
    alter(ks);
    CHECK_STAT(ks, BUILDS, 1);
    look_up(ks, 10, 0);
    CHECK_STAT(ks, BUILDS, 2);
}

TEST(an_option_overrides_the_policy_once)
{
    KeySet *ks = under("binary", SIZE);
    look_up(ks, 3, HYKS_O_OPMPHM);
    look_up(ks, 2, 0);
    CHECK_STAT(ks, HASH_LOOKUPS, 3);
    CHECK_STAT(ks, BINARY_LOOKUPS, 2);

    ks = under("opmphm", SIZE);
    look_up(ks, 3, HYKS_O_BINSEARCH);
    CHECK_STAT(ks, BUILDS, 0);
    look_up(ks, 2, 0);
    CHECK_STAT(ks, HASH_LOOKUPS, 2);
    CHECK_STAT(ks, BINARY_LOOKUPS, 3);
}

TEST(predict_indexes_small_sets_once_a_run_passes_n_plus_5000)
{
    static const size_t SIZES[] = {6, 20, 31, 32, 59, 599};
    for (size_t i = 0; i < COUNT(SIZES); i++) {
        test_note("%zu keys", SIZES[i]);
        KeySet *ks = under("predict", SIZES[i]);
        look_up(ks, SIZES[i] + 5000, 0);
        CHECK_STAT(ks, BUILDS, 0);
        look_up(ks, 3, 0);
        CHECK_STAT(ks, BUILDS, 1);
        CHECK_STAT(ks, HASH_LOOKUPS, 3);
        CHECK_STAT(ks, BINARY_LOOKUPS, SIZES[i] + 5000);
    }
}

TEST(short_runs_and_forced_lookups_of_a_small_set_do_not_add_up)
{
    KeySet *altered = under("predict", 8), *forced = under("predict", 8);
    for (int run = 0; run < 4; run++) {
        look_up(altered, 3000, 0);
        alter(altered);
    }
    look_up(forced, 4000, HYKS_O_BINSEARCH);
    look_up(forced, 4000, 0);
    CHECK_STAT(altered, BUILDS, 0);
    CHECK_STAT(forced, BUILDS, 0);
}

TEST(predict_leaves_metadata_and_sets_of_its_size_alone)
{
    KeySet *ks = under("predict", 5);
    look_up(ks, 2 * LONG_RUN, 0);
    CHECK_STAT(ks, BUILDS, 0);

    Key *key = key_of("user:/k");
    for (size_t i = 0; i < 20; i++) keySetMeta(key, numbered("entry", i), "value");
    for (size_t i = 0; i < 2 * LONG_RUN; i++) CHECK(keyGetMeta(key, numbered("entry", i % 20)));
    CHECK_STAT(keyMeta(key), BUILDS, 0);
}

TEST(predictors_do_not_build_for_short_runs)
{
    static const char *const PREDICTORS[] = {"predict", "tuned"};
    for (size_t i = 0; i < COUNT(PREDICTORS); i++) {
        KeySet *ks = under(PREDICTORS[i], SIZE);
        for (int run = 0; run < 50; run++) {
            alter(ks);
            look_up(ks, 2, 0);
        }
        CHECK_STAT(ks, BUILDS, 0);
        look_up(ks, LONG_RUN + 50, 0);
        CHECK_STAT(ks, BUILDS, 1);
    }
}

TEST(a_learnt_pattern_goes_with_every_copy)
{
    KeySet *ks = under("predict", SIZE), *target = under("predict", 0);
    for (int run = 0; run < 14; run++) {
        alter(ks);
        look_up(ks, LONG_RUN + 20, 0);
    }
    ksCopy(target, ks);
    KeySet *sets[] = {keep_set(ksDup(ks)), keep_set(ksDeepDup(ks)), target, ks};
    for (size_t i = 0; i < COUNT(sets); i++) {
        test_note("set %zu", i);
        uint64_t builds = hyks_ks_stat(sets[i], HYKS_STAT_BUILDS);
        alter(sets[i]);
        look_up(sets[i], 1, 0);
        CHECK_STAT(sets[i], BUILDS, builds + 1);
    }
}

TEST(copies_use_the_index_without_a_build)
{
    KeySet *ks = new_numbered_set("user:/k", SIZE), *target = under("opmphm", 0);
    hyks_ks_set_policy(ks, "opmphm");
    look_up(ks, 5, 0);
    ksCopy(target, ks);
    KeySet *copies[] = {keep_set(ksDup(ks)), keep_set(ksDeepDup(ks)), target};
    alter(ks);
    ksDel(ks);
    for (size_t i = 0; i < COUNT(copies); i++) {
        test_note("copy %zu", i);
        CHECK(is_searchable(copies[i], 0));
        CHECK_STAT(copies[i], HASH_LOOKUPS, SIZE);
        CHECK_STAT(copies[i], BUILDS, 0);
    }
}

TEST(the_index_survives_whatever_keeps_the_names)
{
    KeySet *ks = under("opmphm", SIZE);
    look_up(ks, 1, 0);
    keep_set(ksDup(ks));
    ksAppendKey(ks, new_key(numbered("user:/k", 7)));
    ksAppend(ks, numbered_set("user:/k", 100));
    ksResize(ks, 5000);
    ksDel(ksCut(ks, key_of("user:/absent")));
    keySetString(ksAtCursor(ks, 3), "value");
    CHECK(is_searchable(ks, 0));
    CHECK_STAT(ks, BUILDS, 1);
}
