/* Reloads against readers. scripts/test-threads runs this under ThreadSanitizer. */
#include "support.h"

#include <pthread.h>
#include <sched.h>

enum { READERS = 3 };

struct pair {
    uint32_t number;
    const char *text;
    uint32_t *copy;
};

static uint32_t rounds;

static const char *finish(void *settings, const hyks_node *root, void *live)
{
    struct pair *pair = settings;
    (void)root;
    if (!(pair->copy = malloc(sizeof *pair->copy))) return "out of memory";
    *pair->copy = pair->number;
    __atomic_fetch_add((int *)live, 1, __ATOMIC_RELAXED);
    return NULL;
}

static void release(void *settings, void *live)
{
    free(((struct pair *)settings)->copy);
    __atomic_fetch_sub((int *)live, 1, __ATOMIC_RELAXED);
}

/* Returns NULL if all that it saw was whole and in order. */
static void *read_until_the_last(void *config)
{
    const hyks_snapshot *snapshot = NULL;
    bool whole = true;
    for (uint32_t seen = 0; whole && seen < rounds; sched_yield()) {
        hyks_config_refresh(config, &snapshot);
        const struct pair *pair = hyks_snapshot_struct(hyks_snapshot_retain(snapshot));
        if (pair) {
            const char *text = hyks_get_string(hyks_snapshot_root(snapshot), "number", "");
            whole = pair->number >= seen && *pair->copy == pair->number &&
                    strtoul(text, NULL, 10) == pair->number && strcmp(pair->text, text) == 0;
            seen = pair->number;
        }
        hyks_snapshot_release(snapshot);
    }
    hyks_snapshot_release(snapshot);
    return whole ? NULL : config;
}

TEST(readers_see_whole_structs_while_it_reloads)
{
    static const hyks_field FIELDS[] = {HYKS_FIELD(struct pair, number, "number", HYKS_UINT, NULL),
                                        HYKS_FIELD(struct pair, text, "text", HYKS_STRING, NULL)};
    int live = 0, faults = 0;
    pthread_t readers[READERS];
    hyks_config *config = hyks_config_new('.');
    hyks_config_bind(config, FIELDS, COUNT(FIELDS), sizeof(struct pair), finish, &live);
    hyks_config_on_release(config, release);
    rounds = test_is_slowed() ? 30 : 5000;
    for (int i = 0; i < READERS; i++)
        CHECK_INT(pthread_create(&readers[i], NULL, read_until_the_last, config), 0);
    for (uint32_t round = 1; round <= rounds; round++) {
        char text[16];
        snprintf(text, sizeof text, "%u", (unsigned)round);
        hyks_config_set(config, "text", text);
        hyks_config_set(config, "number", "bad");
        faults += hyks_config_load(config) != HYKS_ERROR_VALUE;
        hyks_config_set(config, "number", text);
        faults += hyks_config_load(config) != 1;
    }
    for (int i = 0; i < READERS; i++) {
        void *fault;
        faults += pthread_join(readers[i], &fault) != 0 || fault;
    }
    hyks_config_free(config);
    CHECK_INT(faults, 0);
    CHECK_INT(live, 0);
}
