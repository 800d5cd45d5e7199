/* A scenario is one call, made in each variant of a fixture. The harness first makes it with
 * memory to spare, then fails its first, second, third... allocation, once alone and once with
 * all that follow. Each time the call must either end as it did at first, or give its error
 * value, leave the world as it was, and succeed when tried again. It may never leak.
 *
 * To cover a new function, add a SCENARIO to a file in scenarios/; a new file there is picked up
 * by the build. A new kind of object needs a member in World, and lines in world.c to describe
 * and free it. */
#ifndef HYKS_TESTS_SCENARIO_H
#define HYKS_TESTS_SCENARIO_H

#include "world.h"

typedef struct {
    const char *name;
    size_t variants;
    void (*make)(World *world, size_t variant);
} Fixture;

typedef struct Scenario {
    const char *function, *source;
    const Fixture *fixture;
    Outcome (*call)(World *w);
    struct Scenario *next;
} Scenario;

/* Covers the exported `function` by evaluating `outcome`, in which `w` is the World. */
#define SCENARIO(function, fixture, outcome) SCENARIO_AT(__COUNTER__, #function, fixture, outcome)
#define SCENARIO_AT(id, function, fixture, outcome) SCENARIO_DEFINE(id, function, fixture, outcome)
#define SCENARIO_DEFINE(id, function, fixture, outcome)                                            \
    static Outcome call_##id(World *w)                                                             \
    {                                                                                              \
        (void)w;                                                                                   \
        return outcome;                                                                            \
    }                                                                                              \
    __attribute__((constructor)) static void register_##id(void)                                   \
    {                                                                                              \
        static Scenario scenario = {function, #outcome, &fixture, call_##id, NULL};                \
        scenario_register(&scenario);                                                              \
    }

void scenario_register(Scenario *scenario);
const Scenario *first_scenario(void);

/* Whether the scenario really calls the function that it covers. */
bool scenario_calls_its_function(const Scenario *scenario);

/* Runs one variant, and returns NULL or the rule that the call broke. `report` says whether to
 * print the states that differ. */
const char *scenario_run(const Scenario *scenario, size_t variant, bool report);

#endif
