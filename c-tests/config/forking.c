/* A child of fork refreshes, whatever the other threads were doing. */
#include "support.h"

#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

static bool is_over;

static void take_a_hold(const hyks_config *config)
{
    const hyks_snapshot *snapshot = NULL;
    if (hyks_config_refresh(config, &snapshot) != 1) abort();
    hyks_snapshot_release(snapshot);
}

static void *read_on(void *config)
{
    while (!__atomic_load_n(&is_over, __ATOMIC_RELAXED)) take_a_hold(config);
    return NULL;
}

TEST(a_child_refreshes_and_loads_beside_reading_threads)
{
    test_skip_if_slowed();
    pthread_t readers[2];
    hyks_config *config = new_config();
    load(config);
    for (size_t i = 0; i < COUNT(readers); i++)
        CHECK_INT(pthread_create(&readers[i], NULL, read_on, config), 0);
    int status = 0;
    for (int i = 0; i < 100 && status == 0; i++) {
        pid_t child = fork();
        if (child == 0) {
            alarm(30);
            take_a_hold(config);
            _exit(hyks_config_set(config, "a", "1") != 0 || hyks_config_load(config) != 1);
        }
        if (waitpid(child, &status, 0) != child) status = -1;
    }
    __atomic_store_n(&is_over, true, __ATOMIC_RELAXED);
    for (size_t i = 0; i < COUNT(readers); i++) pthread_join(readers[i], NULL);
    CHECK_INT(status, 0);
}
