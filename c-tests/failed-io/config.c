/* Each system call of a load and of a watch fails or is interrupted. The snapshot must then be the
 * whole old one or the whole new one, and the next try must succeed. */
#include "../config/support.h"
#include "files.h"
#include "system.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

/* A config that was loaded before its files were changed. */
static hyks_config *stale_config(bool watched)
{
    write_file("file", "a=old");
    write_file("conf.d/b.conf", "b=old");
    hyks_config *config = hyks_config_new('.');
    hyks_config_add_file(config, "link", NULL, HYKS_OPTIONAL);
    hyks_config_add_drop_ins(config, (const char *[]){"conf.d", NULL}, ".conf", NULL, 0);
    CHECK(hyks_config_load(config) == 1 && (!watched || hyks_config_watch(config) >= 0));
    write_file("file", "a=new");
    write_file("conf.d/b.conf", "b=new");
    return config;
}

static void make_directories(void)
{
    enter_scratch_directory();
    CHECK(mkdir("conf.d", 0700) == 0 && symlink("file", "link") == 0);
}

static void check_values(const hyks_config *config, const char *expected)
{
    const hyks_node *root = hyks_snapshot_root(current(config));
    CHECK_STR(hyks_get_string(root, "a", NULL), expected);
    CHECK_STR(hyks_get_string(root, "b", NULL), expected);
}

static int error_of(Mishap mishap)
{
    return mishap == INTERRUPT ? EINTR : ENOSPC;
}

/* Returns whether there was an `nth` call. */
static bool reload_with(size_t nth, Mishap mishap)
{
    hyks_config *config = stale_config(true);
    system_start((Plan){.nth = nth, .mishap = mishap, .by_halves = true, .with_status_calls = true});
    int status = hyks_config_load(config), error = errno;
    const char *calls = system_stop();
    bool happened = strlen(calls) >= nth;
    test_note("call %zu of %s, mishap %d", nth, calls, mishap);
    CHECK(status == 1 || (status == HYKS_ERROR_SYSTEM && error == error_of(mishap)));
    check_values(config, status == 1 ? "new" : "old");
    /* Unless the load says otherwise, the files are still watched. */
    if (status == 1 && !*hyks_config_message(config)) {
        write_file("file", "a=new");
        CHECK(is_readable(hyks_config_watch(config)));
    } else {
        CHECK(strstr(hyks_config_message(config), strerror(error_of(mishap))));
    }
    CHECK_INT(hyks_config_load(config), status != 1);
    check_values(config, "new");
    hyks_config_free(config);
    return happened;
}

TEST(a_reload_is_whole_or_changes_nothing)
{
    make_directories();
    size_t descriptors = count_descriptors(), nth = 1;
    while (reload_with(nth, FAIL_ONCE) && reload_with(nth, FAIL_FOR_GOOD) && reload_with(nth, INTERRUPT))
        nth++;
    CHECK(nth > 30);
    CHECK_INT(count_descriptors(), descriptors);
}

TEST(a_watch_that_fails_leaves_loading_alone)
{
    make_directories();
    size_t descriptors = count_descriptors(), failures = 0;
    for (size_t nth = 1, calls = 1; nth <= calls; nth++) {
        hyks_config *config = stale_config(false);
        system_start((Plan){.nth = nth});
        int watch = hyks_config_watch(config), error = errno;
        calls = strlen(system_stop());
        test_note("call %zu", nth);
        failures += watch < 0;
        CHECK(watch < 0 ? watch == HYKS_ERROR_SYSTEM && error == ENOSPC : is_readable(watch));
        calls += watch < 0;
        CHECK(hyks_config_load(config) == 1 && hyks_config_watch(config) >= 0);
        hyks_config_free(config);
    }
    CHECK(failures >= 3);
    CHECK_INT(count_descriptors(), descriptors);
}

TEST(a_relative_path_needs_the_working_directory)
{
    hyks_config *config = new_config();
    system_start((Plan){.nth = 1});
    int status = hyks_config_add_file(config, "file", NULL, 0);
    system_stop();
    CHECK(status == HYKS_ERROR_SYSTEM && hyks_config_load(config) == status && errno == ENOSPC);
    CHECK_STR(hyks_config_message(config), "hyks_config_add_file: file: No space left on device");
}
