/* Runs every scenario, and checks the harness itself: that it misses no function and no fault. */
#include "allocator.h"
#include "fixtures.h"

static bool is_covered(const char *function)
{
    for (const Scenario *scenario = first_scenario(); scenario; scenario = scenario->next)
        if (strcmp(scenario->function, function) == 0 && scenario_calls_its_function(scenario))
            return true;
    return false;
}

TEST(every_export_has_a_scenario)
{
    FILE *list = fopen(HYKS_API_LIST, "r");
    CHECK(list != NULL);
    char function[128];
    int exports = 0, missing = 0;
    for (; fscanf(list, "%127s", function) == 1; exports++) {
        if (is_covered(function)) continue;
        printf("\n  no scenario calls %s\n", function);
        missing++;
    }
    fclose(list);
    CHECK(exports > 0);
    CHECK_INT(missing, 0);
}

static Outcome leaks(World *w)
{
    Key *first = keyDup(w->key, KEY_CP_NAME), *second = keyDup(w->key, KEY_CP_NAME);
    if (second) keyDel(first);
    return maybe_key(second);
}

static Outcome changes_half(World *w)
{
    keyLock(w->key, KEY_LOCK_VALUE);
    return maybe_key(keyNew(w->name, KEY_END));
}

static Outcome hides_the_failure(World *w)
{
    keySetMeta(w->key, "m", "1");
    return status(0);
}

TEST(a_scenario_covers_only_what_it_calls)
{
    CHECK(scenario_calls_its_function(&(Scenario){"keyLock", "", &KEYS, changes_half, NULL}));
    CHECK(!scenario_calls_its_function(&(Scenario){"keySetMeta", "", &KEYS, changes_half, NULL}));
}

TEST(the_harness_notices_faults)
{
    static const struct {
        Outcome (*call)(World *);
        const char *verdict;
    } FAULTY[] = {{leaks, "leaked"}, {changes_half, "changed"}, {hides_the_failure, "otherwise"}};
    /* The first leaks on purpose, which valgrind would hold against the program. */
    for (size_t i = test_is_slowed(); i < COUNT(FAULTY); i++) {
        Scenario scenario = {"", "", &KEYS, FAULTY[i].call, NULL};
        const char *fault = scenario_run(&scenario, 0, false);
        CHECK(fault && strstr(fault, FAULTY[i].verdict));
    }
}

TEST(every_scenario_survives)
{
    /* Under valgrind each scenario gets a sample of its variants, offset from its neighbour's. */
    size_t stride = test_is_slowed() ? 7 : 1, count = 0, faults = 0;
    size_t earlier_refusals = allocator_counts().refusals;
    for (const Scenario *scenario = first_scenario(); scenario; scenario = scenario->next) {
        size_t variants = scenario->fixture->variants;
        for (size_t variant = count++ % stride % variants; variant < variants; variant += stride)
            if (scenario_run(scenario, variant, true)) {
                faults++;
                break;
            }
    }
    size_t refusals = allocator_counts().refusals - earlier_refusals;
    printf("%zu scenarios, %zu allocations refused: ", count, refusals);
    CHECK(refusals > 0);
    CHECK_INT(faults, 0);
}
