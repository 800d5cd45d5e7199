/* Each system call of a save fails, is interrupted, or is the last before a kill. The file must then be the
 * whole old one or the whole new one, and only a save that succeeds goes live. */
#include "../config/support.h"
#include "files.h"
#include "system.h"

#include <errno.h>
#include <glob.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define OLD "# c\na = old\n"

static int save(hyks_config *config)
{
    return hyks_config_save(config, "conf.d/a.conf", (const char *[]){"a"}, (const char *[]){"new"}, 1);
}

/* Without unnamed files, a kill leaves a hidden one, which would add a call to each listing. */
static void remove_leftovers(void)
{
    glob_t found;
    if (glob("conf.d/.hyks-*", 0, NULL, &found) != 0) return;
    for (size_t i = 0; i < found.gl_pathc; i++) unlink(found.gl_pathv[i]);
    globfree(&found);
}

/* Returns whether there was an `nth` call. */
static bool save_with(Plan plan, bool is_missing)
{
    if (is_missing) unlink("conf.d/a.conf");
    else write_file("conf.d/a.conf", OLD);
    hyks_config *config = hyks_config_new('.');
    hyks_config_add_file(config, "base", NULL, 0);
    hyks_config_add_drop_ins(config, (const char *[]){"conf.d", NULL}, ".conf", NULL, 0);
    CHECK_INT(hyks_config_load(config), 1);
    if (plan.mishap == KILL && fork() == 0) system_start(plan), _exit(save(config) != 1);

    int status, error = 0;
    const char *calls = "";
    if (plan.mishap == KILL) {
        CHECK(wait(&status) > 0);
        test_note("call %zu, status %d", plan.nth, status);
        CHECK(status == 0 || WTERMSIG(status) == SIGKILL);
        remove_leftovers();
    } else {
        system_start(plan);
        status = save(config), error = errno;
        calls = system_stop();
        test_note("call %zu of %s, mishap %d: %s", plan.nth, calls, plan.mishap, hyks_config_message(config));
        CHECK(status == 1 || (status == HYKS_ERROR_SYSTEM && (error == ENOSPC || error == EINTR)));
        CHECK_STR(hyks_get_string(hyks_snapshot_root(current(config)), "a", NULL), status == 1 ? "new" : "old");
    }
    const char *text = text_of("conf.d/a.conf");
    bool is_new = text && strcmp(text, is_missing ? "a = new\n" : "# c\na = new\n") == 0;
    CHECK(is_new || (is_missing ? !text : text && strcmp(text, OLD) == 0));
    CHECK(plan.mishap == KILL || is_new == (status == 1 || strchr(calls, 'd')));

    /* No lock is left behind. */
    CHECK(save(config) >= 0);
    hyks_config_free(config);
    return plan.mishap == KILL ? status != 0 : strlen(calls) >= plan.nth;
}

static void try_every_call_of_a_save(Mishap mishap)
{
    enter_scratch_directory();
    CHECK_INT(mkdir("conf.d", 0700), 0);
    write_file("base", "a = old");
    size_t descriptors = count_descriptors();
    for (int variant = 0; variant < 4; variant++) {
        Plan plan = {.nth = 1, .mishap = mishap, .without_unnamed_files = variant & 1, .by_halves = true,
                     .with_status_calls = true};
        while (save_with(plan, variant & 2)) plan.nth += test_is_slowed() ? 17 : 1;
        CHECK(plan.nth > 50);
    }
    CHECK_INT(count_descriptors(), descriptors);
}

TEST(each_call_of_a_save_may_fail)
{
    try_every_call_of_a_save(FAIL_ONCE);
}

TEST(each_call_of_a_save_and_all_later_ones_may_fail)
{
    try_every_call_of_a_save(FAIL_FOR_GOOD);
}

TEST(each_call_of_a_save_may_be_interrupted)
{
    try_every_call_of_a_save(INTERRUPT);
}

TEST(a_kill_may_come_at_each_call_of_a_save)
{
    test_skip_if_slowed();
    try_every_call_of_a_save(KILL);
}
