/* Copies of a set or a search build one index between them, and share the predictor. */
#include "../embed/table.h"
#include "objects.h"

/* Under "predict", a long run is worth an index. Eleven alike teach the predictor. */
enum { SIZE = 700, LONG_RUN = SIZE + 5000 + 10, LESSONS = 11, COPIES = 4 };

/* A set or a search, so that each test runs on both. */
typedef struct {
    KeySet *ks;
    hyks_search *search;
} Subject;

typedef enum { BY_DUP, BY_DEEP_DUP, BY_COPY, OF_A_SEARCH, KINDS } Kind;

static Row rows[SIZE];

static Subject new_subject(Kind kind, const char *policy)
{
    Subject subject = {NULL, NULL};
    test_note("kind %d under %s", kind, policy);
    if (kind == OF_A_SEARCH) {
        for (size_t i = 0; i < SIZE; i++) rows[i] = row_for(i);
        subject.search = hyks_search_new(row_name, NULL, NULL);
        CHECK_INT(hyks_search_set_policy(subject.search, policy), 0);
    } else {
        subject.ks = new_numbered_set("user:/k", SIZE);
        CHECK_INT(hyks_ks_set_policy(subject.ks, policy), 0);
    }
    return subject;
}

static Subject new_copy(Subject source, Kind kind)
{
    if (kind == OF_A_SEARCH) return (Subject){NULL, hyks_search_copy(source.search, NULL)};
    if (kind == BY_DUP) return (Subject){ksDup(source.ks), NULL};
    if (kind == BY_DEEP_DUP) return (Subject){ksDeepDup(source.ks), NULL};
    KeySet *dest = new_set("");
    CHECK_INT(hyks_ks_set_policy(dest, hyks_ks_policy(source.ks)), 0);
    CHECK_INT(ksCopy(dest, source.ks), 1);
    return (Subject){dest, NULL};
}

static void discard(Subject subject)
{
    ksDel(subject.ks);
    hyks_search_free(subject.search);
}

static uint64_t statistic(Subject subject, int which)
{
    return subject.ks ? hyks_ks_stat(subject.ks, which) : hyks_search_stat(subject.search, which);
}

static void look_up(Subject subject, size_t times)
{
    for (size_t i = 0; i < times; i++) {
        Key *key = ksAtCursor(subject.ks, (elektraCursor)(i % SIZE));
        Row *row = rows + i % SIZE;
        if (subject.ks)
            CHECK_PTR(ksLookupByName(subject.ks, keyName(key), 0), key);
        else
            CHECK_PTR(hyks_search_find(subject.search, row, rows, SIZE, sizeof *row, compare_rows),
                      row);
    }
}

static void alter(Subject subject)
{
    if (subject.ks)
        ksAppendKey(subject.ks, new_key(numbered("dir:/added", (size_t)ksGetSize(subject.ks))));
    else
        hyks_search_invalidate(subject.search);
}

/* The statistic of a copy that is altered, searched and freed. */
static uint64_t after_a_run(Subject source, Kind kind, size_t lookups, int which)
{
    Subject copy = new_copy(source, kind);
    alter(copy);
    look_up(copy, lookups);
    uint64_t result = statistic(copy, which);
    discard(copy);
    return result;
}

TEST(copies_from_before_the_build_share_it)
{
    static const char *const BUILDING[] = {"opmphm", "cefs"};
    for (Kind kind = 0; kind < KINDS; kind++)
        for (size_t policy = 0; policy < COUNT(BUILDING); policy++) {
            Subject all[COPIES] = {new_subject(kind, BUILDING[policy])};
            for (size_t i = 1; i < COPIES; i++) all[i] = new_copy(all[i - 1], kind);
            /* The last copy builds, and is gone before the others ask. */
            for (size_t i = COPIES; i-- > 0;) {
                look_up(all[i], SIZE);
                CHECK_INT(statistic(all[i], HYKS_STAT_BUILDS), i == COPIES - 1);
                CHECK_INT(statistic(all[i], HYKS_STAT_HASH_LOOKUPS), SIZE);
                discard(all[i]);
            }
        }
}

TEST(an_altered_copy_neither_takes_nor_gives_an_index)
{
    for (Kind kind = 0; kind < KINDS; kind++) {
        Subject original = new_subject(kind, "opmphm");
        CHECK_INT(after_a_run(original, kind, SIZE, HYKS_STAT_BUILDS), 1);
        look_up(original, SIZE);
        CHECK_INT(statistic(original, HYKS_STAT_BUILDS), 1);
        CHECK_INT(after_a_run(original, kind, SIZE, HYKS_STAT_BUILDS), 1);
        discard(original);
    }
}

TEST(the_short_runs_of_unaltered_copies_add_up_to_one_build)
{
    for (Kind kind = 0; kind < KINDS; kind++) {
        Subject original = new_subject(kind, "predict");
        uint64_t builds = 0, binary_lookups = 0;
        for (size_t done = 0; done < 2 * LONG_RUN; done += SIZE) {
            Subject copy = new_copy(original, kind);
            look_up(copy, SIZE);
            builds += statistic(copy, HYKS_STAT_BUILDS);
            binary_lookups = statistic(copy, HYKS_STAT_BINARY_LOOKUPS);
            discard(copy);
        }
        CHECK_INT(builds, 1);
        CHECK_INT(binary_lookups, 0);
        discard(original);
    }
}

TEST(a_wrong_prediction_teaches_the_next_copy)
{
    for (Kind kind = 0; kind < KINDS; kind++) {
        Subject original = new_subject(kind, "predict");
        /* Copies that wait too long teach a later one to build at once. */
        for (size_t i = 0; i < LESSONS; i++)
            CHECK(after_a_run(original, kind, LONG_RUN, HYKS_STAT_BINARY_LOOKUPS) > 0);
        CHECK_INT(after_a_run(original, kind, LONG_RUN, HYKS_STAT_BINARY_LOOKUPS), 0);
        /* One that then builds in vain teaches the next not to. */
        CHECK_INT(after_a_run(original, kind, 1, HYKS_STAT_BUILDS), 1);
        CHECK_INT(after_a_run(original, kind, 1, HYKS_STAT_BUILDS), 0);
        discard(original);
    }
}
