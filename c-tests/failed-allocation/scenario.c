#include "scenario.h"

#include "allocator.h"

static Scenario *scenarios, **scenarios_end = &scenarios;

void scenario_register(Scenario *scenario)
{
    *scenarios_end = scenario;
    scenarios_end = &scenario->next;
}

const Scenario *first_scenario(void)
{
    return scenarios;
}

/* The function that the running scenario has yet to call. Calls by its fixture do not count. */
static const char *awaited;

void scenario_note_call(const char *function)
{
    if (awaited && strcmp(awaited, function) == 0) awaited = NULL;
}

bool scenario_calls_its_function(const Scenario *scenario)
{
    World world = {0};
    scenario->fixture->make(&world, 0);
    awaited = scenario->function;
    Outcome outcome = scenario->call(&world);
    bool called = !awaited;
    awaited = NULL;
    outcome_free(outcome);
    world_free(&world);
    return called;
}

typedef struct {
    const Scenario *scenario;
    size_t variant;
    bool report;
    size_t nth;
    bool for_good;
} Trial;

/* Too large for the stack, and kept off the heap that is being counted. */
static Snapshot expected, before, after;

static bool differ(const Trial *trial, const Snapshot *want, const Snapshot *got)
{
    if (strcmp(want->text, got->text) == 0) return false;
    if (trial->report) snapshot_print_difference(want, got);
    return true;
}

static const char *judge(const Trial *trial, World *world, Outcome outcome)
{
    if (outcome.failed) {
        snapshot_with_addresses(&after, world);
        if (strcmp(before.text, after.text) == 0) outcome = trial->scenario->call(world);
    }
    static Snapshot ending;
    snapshot_ending(&ending, world, outcome);
    bool failed = outcome.failed;
    outcome_free(outcome);
    if (strcmp(expected.text, ending.text) == 0)
        return world_is_searchable(world) ? NULL : "a set no longer finds its keys";
    if (failed && differ(trial, &before, &after)) return "it failed, but changed its arguments";
    differ(trial, &expected, &ending);
    return "it, or a second try, ended otherwise than with memory to spare";
}

/* With `nth` 0 nothing fails, and the ending becomes the expected one. */
static const char *run_trial(const Trial *trial, size_t *requests)
{
    long live_blocks = allocator_counts().live_blocks;
    World world = {0};
    trial->scenario->fixture->make(&world, trial->variant);
    if (trial->nth > 0) {
        snapshot_with_addresses(&before, &world);
        allocator_fail_at(trial->nth, trial->for_good);
    }
    size_t earlier_requests = allocator_counts().requests;
    Outcome outcome = trial->scenario->call(&world);
    *requests = allocator_counts().requests - earlier_requests;
    allocator_recover();

    const char *fault = NULL;
    if (trial->nth > 0) {
        fault = judge(trial, &world, outcome);
    } else {
        snapshot_ending(&expected, &world, outcome);
        outcome_free(outcome);
    }
    world_free(&world);
    return fault || allocator_counts().live_blocks == live_blocks ? fault : "it leaked";
}

const char *scenario_run(const Scenario *scenario, size_t variant, bool report)
{
    Trial trial = {scenario, variant, report, 0, false};
    size_t needed, requests;
    const char *fault = run_trial(&trial, &needed);
    /* The time grows with the square of `needed`. An odd stride keeps both kinds of failure. */
    size_t stride = test_is_slowed() && !getenv("HYKS_EVERY_FAILURE") ? 1 + needed / 40 * 2 : 1;
    for (size_t step = 0; !fault && step < 2 * needed; step += stride) {
        trial.nth = step / 2 + 1;
        trial.for_good = step % 2;
        fault = run_trial(&trial, &requests);
        if (!fault && requests < trial.nth) fault = "its allocations vary from run to run";
    }
    if (fault && report)
        printf("\n  %s in %s %zu, failing allocation %zu of %zu%s: %s\n", scenario->source,
               scenario->fixture->name, variant, trial.nth, needed,
               trial.for_good ? " and all later ones" : "", fault);
    return fault;
}
