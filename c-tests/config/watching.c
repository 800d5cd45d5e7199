/* Each kind of change makes the descriptor readable, and the load that it asks for clears it. */
#include "support.h"

#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

static hyks_config *config;
static int watch;

/* Watches the file at `path`, or else the drop-ins in "conf.d". */
static void start(const char *path)
{
    /* The parent of an empty directory is watched too, and other tests are busy in this one's. */
    write_file("other", "");
    config = new_config();
    if (path)
        hyks_config_add_file(config, path, NULL, HYKS_OPTIONAL);
    else
        hyks_config_add_drop_ins(config, (const char *[]){"conf.d", NULL}, ".conf", NULL, 0);
    load(config);
    watch = hyks_config_watch(config);
    CHECK(watch >= 0 && hyks_config_watch(config) == watch && !is_readable(watch));
}

#define CHECK_SEEN(change, expected)                                                               \
    (change, CHECK(is_readable(watch)), CHECK_STR(settings_of(config), expected),                  \
     CHECK(!is_readable(watch)))
/* Settings whose file has gone stay for a second. */
#define CHECK_SEEN_LATER(change, expected)                                                         \
    (change, CHECK(is_readable(watch)), CHECK_INT(hyks_config_load(config), 0),                    \
     CHECK_SEEN(CHECK(turns_readable(watch, 60000)), expected))
#define DO(call) CHECK_INT(call, 0)

TEST(a_file_is_created_written_replaced_and_deleted)
{
    enter_scratch_directory();
    start("a/b/file");
    CHECK_SEEN(DO(mkdir("a", 0700)), "");
    CHECK_SEEN(DO(mkdir("a/b", 0700)), "");
    CHECK_SEEN(write_file("a/b/file", "v=1"), "v=1");
    CHECK_SEEN(write_file("a/b/file", "v=2"), "v=2");

    int still_open = open("a/b/file", O_RDONLY);
    write_file("a/b/new", "v=3");
    CHECK(!is_readable(watch));
    CHECK_SEEN(DO(rename("a/b/new", "a/b/file")), "v=3");
    close(still_open);

    CHECK_SEEN_LATER(DO(rename("a", "moved")), "");
    CHECK_SEEN(DO(rename("moved", "a")), "v=3");
}

TEST(links_are_swapped_as_kubernetes_does_it)
{
    enter_scratch_directory();
    DO(mkdir("one", 0700) | mkdir("two", 0700) | mkdir("etc", 0700));
    write_file("one/file", "v=1");
    write_file("two/file", "v=2");
    char *two = test_defer(free, realpath("two", NULL));
    DO(symlink("one", "..data") | symlink("../..data/./file", "etc/file") | symlink(two, "..new"));
    start("etc/file");
    CHECK_SEEN(DO(rename("..new", "..data")), "v=2");
    write_file("one/file", "v=3");
    CHECK(!is_readable(watch));
    CHECK_SEEN(write_file("two/file", "v=4"), "v=4");
}

TEST(drop_ins_come_and_go)
{
    enter_scratch_directory();
    write_file("target", "b=1");
    start(NULL);
    CHECK_SEEN(DO(mkdir("conf.d", 0700)), "");
    CHECK_SEEN(write_file("conf.d/a.conf", "a=1"), "a=1");
    CHECK_SEEN(DO(symlink("../target", "conf.d/b.conf")), "a=1 b=1");
    CHECK_SEEN(write_file("target", "b=2"), "a=1 b=2");
    CHECK_SEEN_LATER(DO(rename("conf.d/a.conf", "a.conf")), "b=2");
    CHECK_SEEN(DO(symlink("/dev/null", "conf.d/c.conf")), "b=2");
    write_file("/dev/null", "noise");
    CHECK(!is_readable(watch));
}

TEST(a_failed_load_still_watches)
{
    enter_scratch_directory();
    start("file");
    DO(symlink("file", "file"));
    CHECK(is_readable(watch) && hyks_config_load(config) < 0 && !is_readable(watch));
    CHECK_SEEN(DO(unlink("file")), "");
}

TEST(a_change_between_the_load_and_the_watch_is_not_lost)
{
    enter_scratch_directory();
    config = new_config();
    hyks_config_add_file(config, "file", NULL, HYKS_OPTIONAL);
    load(config);
    write_file("file", "v=1");
    CHECK_SEEN(watch = hyks_config_watch(config), "v=1");
}

TEST(a_layer_that_has_not_been_loaded_is_announced)
{
    enter_scratch_directory();
    write_file("file", "v=1");
    config = new_config();
    hyks_config_add_file(config, "file", NULL, 0);
    CHECK_SEEN(watch = hyks_config_watch(config), "v=1");
}

TEST(a_config_that_cannot_load_falls_quiet)
{
    config = new_config();
    hyks_config_add_file(config, "/file", NULL, 0);
    watch = hyks_config_watch(config);
    hyks_config_add_file(config, "", NULL, 0);
    CHECK(hyks_config_load(config) == HYKS_ERROR_ARGUMENT && !is_readable(watch));
}

static void *load_succeeds(void *watched)
{
    return hyks_config_load(watched) == 1 ? watched : NULL;
}

TEST(a_watched_load_fits_a_small_stack)
{
    pthread_attr_t attributes;
    pthread_t thread;
    void *result;
    enter_scratch_directory();
    start("link");
    write_file("file", "v=1");
    DO(symlink("file", "link") | pthread_attr_init(&attributes));
    /* Some systems have no stack that small, and keep their default. */
    pthread_attr_setstacksize(&attributes, 48 << 10);
    DO(pthread_create(&thread, &attributes, load_succeeds, config));
    CHECK(pthread_join(thread, &result) == 0 && result);
    pthread_attr_destroy(&attributes);
}
