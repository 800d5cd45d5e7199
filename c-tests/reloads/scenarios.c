/* Files are saved as tools do it, under a service that loads whenever its descriptor wakes.
 *
 * The scenarios mostly sleep, so each runs in a process of its own, side by side. They check that
 * something takes at least so long, and never that it takes at most so long: "at once" is by the
 * first load. */
#include "../config/support.h"
#include "system.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define DO(call) CHECK_INT(call, 0)
#define MAIN "etc/app.conf"
#define DROP_IN "etc/conf.d/local.conf"

/* In milliseconds: longer than anything should take. */
enum { PATIENCE = 60000 };

static hyks_config *config;
static int watch, failed_loads;
/* All the ports that have been live, with spaces between. */
static char ports[256];

static int now(void)
{
    static time_t start;
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    if (!start) start = time.tv_sec;
    return (int)((time.tv_sec - start) * 1000 + time.tv_nsec / 1000000);
}

static const char *live(const char *name)
{
    return hyks_get_string(hyks_snapshot_root(current(config)), name, "none");
}

static const char *reload(void)
{
    int status = hyks_config_load(config);
    failed_loads += status < 0;
    if (status == 1) sprintf(ports + strlen(ports), "%s%s", *ports ? " " : "", live("port"));
    return ports;
}

static const char *run_for(int milliseconds)
{
    for (int end = now() + milliseconds, left; (left = end - now()) > 0;)
        if (turns_readable(watch, left)) reload();
    return ports;
}

/* Runs until one more port is live. */
static const char *run_until_change(void)
{
    size_t length = strlen(ports);
    for (int end = now() + PATIENCE; strlen(ports) == length; reload())
        CHECK(now() < end && turns_readable(watch, PATIENCE));
    return ports;
}

/* The descriptor is readable now, and this is what one load makes of it. */
static const char *at_once(void)
{
    CHECK(is_readable(watch));
    return reload();
}

static int open_and_write(const char *path, const char *text)
{
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    CHECK(file >= 0 && dprintf(file, "%s", text) >= 0);
    return file;
}

static void write_and_close(int file, const char *text)
{
    CHECK(dprintf(file, "%s", text) >= 0 && close(file) == 0);
}

/* The service starts on port 9000, and its fallback is 80. */
static void start(void)
{
    enter_scratch_directory();
    DO(mkdir("etc", 0755) | mkdir("etc/conf.d", 0755));
    write_file(MAIN, "port = 9000\n");
    config = new_config();
    add(config, "defaults", "port = 80", 0);
    hyks_config_add_file(config, MAIN, NULL, HYKS_OPTIONAL);
    hyks_config_add_drop_ins(config, (const char *[]){"etc/conf.d", NULL}, ".conf", NULL, 0);
    CHECK((watch = hyks_config_watch(config)) >= 0);
    CHECK_STR(reload(), "9000");
}

static void plain_saves_go_live_at_once(void)
{
    write_file(MAIN, "port = 9001\n");
    CHECK_STR(at_once(), "9000 9001");
    write_file("etc/new", "port = 9002\n");
    DO(rename("etc/new", MAIN));
    CHECK_STR(at_once(), "9000 9001 9002");
    write_file(DROP_IN, "port = 9003\n");
    CHECK_STR(at_once(), "9000 9001 9002 9003");
}

static void finish_a_slow_write(int file)
{
    reload();
    CHECK_STR(run_for(1500), "9000");
    CHECK(dprintf(file, "01\n") > 0);
    CHECK_STR(at_once(), "9000");
    DO(close(file));
    CHECK_STR(at_once(), "9000 9001");
    CHECK_INT(failed_loads, 0);
}

static void a_load_comes_in_the_middle_of_a_write(void)
{
    finish_a_slow_write(open_and_write(MAIN, "port = 90"));
}

static void a_file_is_made_anew_before_the_service_looks(void)
{
    DO(unlink(MAIN));
    finish_a_slow_write(open_and_write(MAIN, "port = 90"));
}

static void a_new_drop_in_is_written_slowly(void)
{
    finish_a_slow_write(open_and_write(DROP_IN, "port = 90"));
}

static void a_file_in_a_new_directory_is_written_slowly(void)
{
    DO(rename("etc", "old") | mkdir("etc", 0755));
    finish_a_slow_write(open_and_write(MAIN, "port = 90"));
}

static void another_writer_closes_in_the_middle_of_a_write(void)
{
    int file = open_and_write(MAIN, "port = 90");
    DO(close(open(MAIN, O_WRONLY)));
    finish_a_slow_write(file);
}

static void a_writer_never_closes(void)
{
    int began = now(), file = open_and_write(MAIN, "port = 9001\n");
    CHECK_STR(run_until_change(), "9000 9001");
    CHECK(now() - began >= 10000);
    DO(close(file));
}

static void a_first_load_does_not_wait(void)
{
    int file = open_and_write(MAIN, "port = 9001\n");
    config = new_config();
    hyks_config_add_file(config, MAIN, NULL, 0);
    CHECK(hyks_config_watch(config) >= 0);
    CHECK_STR(reload(), "9000 9001");
    DO(close(file));
}

static void an_editor_moves_the_old_file_away(void)
{
    DO(rename(MAIN, MAIN "~"));
    CHECK_STR(at_once(), "9000");
    int file = open_and_write(MAIN, "");
    CHECK_STR(run_for(1500), "9000");
    write_and_close(file, "port = 9001\n");
    CHECK_STR(at_once(), "9000 9001");
    CHECK_INT(failed_loads, 0);
}

static void each_load_comes_while_the_file_is_away(void)
{
    for (int i = 0; i < 2; i++) {
        DO(rename(MAIN, MAIN "~"));
        CHECK_STR(at_once(), "9000");
        DO(rename(MAIN "~", MAIN) | usleep(1200000));
    }
}

static void a_write_fails_and_leaves_nothing(void)
{
    write_file(MAIN, "");
    while (!failed_loads) CHECK(turns_readable(watch, PATIENCE) && reload());
    CHECK(strstr(hyks_config_message(config), "to empty it on purpose"));
    CHECK_STR(run_for(1500), "9000");
    write_file(MAIN, "\n");
    CHECK_STR(at_once(), "9000 80");
}

static void check_lasts_a_second(const char *expected)
{
    int began = now();
    CHECK_STR(run_until_change(), expected);
    CHECK(now() - began >= 1000);
}

static void files_go_for_good(void)
{
    write_file(DROP_IN, "port = 1\n");
    at_once();
    write_file(DROP_IN, "");
    check_lasts_a_second("9000 1 9000");
    write_file(DROP_IN, "port = 2\n");
    at_once();
    DO(rename("etc/conf.d", "etc/old.d"));
    check_lasts_a_second("9000 1 9000 2 9000");
    DO(unlink(MAIN));
    check_lasts_a_second("9000 1 9000 2 9000 80");
}

static void a_required_file_goes_for_good(void)
{
    hyks_config_add_file(config, MAIN, NULL, 0);
    reload();
    int began = now(), status;
    DO(unlink(MAIN));
    do CHECK(turns_readable(watch, PATIENCE));
    while ((status = hyks_config_load(config)) == 0);
    CHECK(status == HYKS_ERROR_SYSTEM && errno == ENOENT && now() - began >= 1000);
}

static int swaps_left;

/* Swaps just before the second file is read, and back again before the load can look. */
static void swap_versions(const char *path)
{
    bool is_second = strstr(path, DROP_IN);
    if (swaps_left == 0 || (!is_second && !strstr(path, "third.conf"))) return;
    DO(symlink(is_second ? "two" : "one", "..new") | rename("..new", "..data"));
    swaps_left--;
}

static void a_link_is_swapped_between_two_reads(void)
{
    DO(mkdir("one", 0755) | mkdir("two", 0755) | symlink("one", "..data") | unlink(MAIN));
    write_file("one/a", "port = 1\n"), write_file("one/b", "copy = 1\n");
    write_file("two/a", "port = 2\n"), write_file("two/b", "copy = 2\n");
    write_file("etc/conf.d/third.conf", "");
    DO(symlink("../..data/a", MAIN) | symlink("../../..data/b", DROP_IN));
    CHECK_STR(run_until_change(), "9000 1");
    before_open = swap_versions;
    swaps_left = 2;
    CHECK(strcmp(reload(), "9000 1") == 0 && swaps_left == 0);
    swaps_left = 1;
    if (strcmp(reload(), "9000 1") == 0) run_until_change();
    CHECK(strcmp(ports, "9000 1 2") == 0 && strcmp(live("copy"), "2") == 0);
}

static void remake_directory(void)
{
    DO(rmdir("../etc/conf.d") | unlink("../" MAIN));
    reload();
    DO(rmdir("../etc"));
    CHECK_STR(run_until_change(), "9000 80");
    DO(mkdir("../etc", 0755));
    write_file("../" MAIN, "port = 9001\n");
    CHECK_STR(run_until_change(), "9000 80 9001");
}

static void the_directory_is_made_again_while_it_is_open(void)
{
    int held = open("etc", O_RDONLY);
    DO(mkdir("elsewhere", 0755) | chdir("elsewhere"));
    remake_directory();
    DO(close(held));
}

static void the_working_directory_is_made_again(void)
{
    DO(chdir("etc"));
    remake_directory();
}

/* To its owner, 0311 is what 0711 is to others. */
static void the_directory_may_not_be_read(void)
{
    DO(chmod("etc", 0311) | unlink(MAIN));
    CHECK_STR(run_until_change(), "9000 80");
    write_file(MAIN, "port = 9001\n");
    CHECK_STR(run_until_change(), "9000 80 9001");
    write_file("etc/new", "port = 9002\n");
    DO(rename("etc/new", MAIN));
    CHECK_STR(run_until_change(), "9000 80 9001 9002");
    DO(chmod("etc", 0755));
}

static void a_file_is_truncated_by_its_name(void)
{
    DO(truncate(MAIN, strlen("port = 90")));
    CHECK_STR(handicaps & NO_LEASES ? run_until_change() : at_once(), "9000 90");
}

static void descriptors_run_out_for_a_moment(void)
{
    struct rlimit limit;
    write_file(MAIN, "port = 9001\n");
    DO(getrlimit(RLIMIT_NOFILE, &limit));
    DO(setrlimit(RLIMIT_NOFILE, &(struct rlimit){3, limit.rlim_max}));
    CHECK(hyks_config_load(config) == HYKS_ERROR_SYSTEM && errno == EMFILE);
    DO(setrlimit(RLIMIT_NOFILE, &limit));
    CHECK_STR(run_until_change(), "9000 9001");
}

static void memory_runs_out_for_a_moment(void)
{
    write_file(MAIN, "port = 9001\n");
    handicaps = NO_MEMORY;
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_MEMORY);
    handicaps = 0;
    CHECK_STR(run_until_change(), "9000 9001");
}

static int opened;

static void count_open(const char *path)
{
    (void)path;
    opened++;
}

static void it_polls_where_inotify_cannot_serve(void)
{
    CHECK_INT(strstr(hyks_config_message(config), "every 3s") != NULL, !(handicaps & REMOTE));
    /* The first poll looks into the files, which are too new for their stamps to be trusted. */
    CHECK(turns_readable(watch, PATIENCE) && reload());
    before_open = count_open;
    CHECK(turns_readable(watch, PATIENCE) && hyks_config_load(config) == 0 && opened == 0);
    write_file(MAIN, "port = 9001\n");
    CHECK_STR(run_until_change(), "9000 9001");
}

static void a_poll_does_not_hide_an_override(void)
{
    CHECK(turns_readable(watch, PATIENCE));
    hyks_config_set(config, "port", "1");
    CHECK_STR(reload(), "9000 1");
    write_file(DROP_IN, "other = 1\n");
    CHECK_STR(run_until_change(), "9000 1 1");
}

static void check_succeeded(pid_t child)
{
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

/* Each worker looks only when the parent has loaded the change. */
static void forked_workers_all_hear(void)
{
    int loaded[2], done[2];
    pid_t workers[2];
    char byte;
    DO(pipe(loaded) | pipe(done));
    for (size_t i = 0; i < COUNT(workers); i++) {
        if ((workers[i] = fork()) != 0) continue;
        alarm(PATIENCE / 1000);
        CHECK(close(loaded[1]) == 0 && read(loaded[0], &byte, 1) == 0);
        CHECK_STR(run_until_change(), "9000 9001");
        DO(close(done[1]));
        CHECK_STR(run_until_change(), "9000 9001 9002");
        _exit(0);
    }
    write_file(MAIN, "port = 9001\n");
    CHECK_STR(at_once(), "9000 9001");
    CHECK(close(loaded[1]) == 0 && close(done[1]) == 0 && read(done[0], &byte, 1) == 0);
    CHECK(!is_readable(watch));
    write_file(MAIN, "port = 9002\n");
    for (size_t i = 0; i < COUNT(workers); i++) check_succeeded(workers[i]);
    CHECK_STR(at_once(), "9000 9001 9002");
}

static void a_child_keeps_the_numbers_that_it_has_taken_over(void)
{
    pid_t child = fork();
    if (child == 0) {
        int file = open(MAIN, O_RDONLY);
        struct stat status;
        CHECK(dup2(file, watch) == watch);
        if ((child = fork()) == 0) _exit(fstat(watch, &status) != 0 || status.st_size == 0);
        check_succeeded(child);
        _exit(0);
    }
    check_succeeded(child);
}

static void a_quiet_service_is_not_woken(void)
{
    write_file(DROP_IN, "port = 9001\n");
    at_once();
    write_file("etc/other.log", "x");
    DO(unlink("etc/other.log"));
    CHECK(!turns_readable(watch, 4000));
}

#define WITH(handicaps, run) {#run, run, handicaps}
#define EITHER_WAY(run) WITH(0, run), WITH(NO_LEASES, run)

static const struct {
    const char *name;
    void (*run)(void);
    unsigned handicaps;
} SCENARIOS[] = {
    EITHER_WAY(plain_saves_go_live_at_once),
    EITHER_WAY(a_load_comes_in_the_middle_of_a_write),
    WITH(NO_LEASES, a_file_is_made_anew_before_the_service_looks),
    WITH(NO_LEASES, a_new_drop_in_is_written_slowly),
    WITH(0, a_file_in_a_new_directory_is_written_slowly),
    WITH(0, another_writer_closes_in_the_middle_of_a_write),
    EITHER_WAY(a_writer_never_closes),
    WITH(0, a_first_load_does_not_wait),
    EITHER_WAY(an_editor_moves_the_old_file_away),
    WITH(0, each_load_comes_while_the_file_is_away),
    WITH(NO_LEASES, a_write_fails_and_leaves_nothing),
    WITH(0, files_go_for_good),
    WITH(0, a_required_file_goes_for_good),
    WITH(0, a_link_is_swapped_between_two_reads),
    WITH(NO_LEASES, the_directory_is_made_again_while_it_is_open),
    WITH(0, the_working_directory_is_made_again),
    WITH(NO_LEASES, the_directory_may_not_be_read),
    EITHER_WAY(a_file_is_truncated_by_its_name),
    WITH(0, descriptors_run_out_for_a_moment),
    WITH(0, memory_runs_out_for_a_moment),
    WITH(NO_INSTANCES, it_polls_where_inotify_cannot_serve),
    WITH(NO_WATCHES, it_polls_where_inotify_cannot_serve),
    WITH(REMOTE, it_polls_where_inotify_cannot_serve),
    WITH(NO_INSTANCES, a_poll_does_not_hide_an_override),
    WITH(NO_LEASES, forked_workers_all_hear),
    WITH(0, a_child_keeps_the_numbers_that_it_has_taken_over),
    WITH(0, a_quiet_service_is_not_woken),
};

/* A child ends as the program does, so this has to be the only test. */
TEST(all_scenarios_hold)
{
    enum { NOBODY = 65534 };
    pid_t children[COUNT(SCENARIOS)];
    test_skip_if_slowed();
    for (size_t i = 0; i < COUNT(SCENARIOS); i++) {
        if ((children[i] = fork()) != 0) continue;
        handicaps = SCENARIOS[i].handicaps;
        test_note("%s, with the handicaps %u", SCENARIOS[i].name, handicaps);
        if (SCENARIOS[i].run == the_directory_may_not_be_read && geteuid() == 0)
            DO(chdir("/") | setuid(NOBODY));
        start();
        SCENARIOS[i].run();
        return;
    }
    for (size_t i = 0; i < COUNT(SCENARIOS); i++) check_succeeded(children[i]);
}
