/* Files and drop-ins. */
#include "support.h"

#include <errno.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

static hyks_config *of_file(const char *path, unsigned flags)
{
    hyks_config *config = new_config();
    CHECK_INT(hyks_config_add_file(config, path, NULL, flags), 0);
    return config;
}

TEST(a_bad_edit_keeps_the_snapshot_and_each_file_is_reported)
{
    enter_scratch_directory();
    hyks_config *config = of_file("a.toml", 0);
    CHECK_INT(hyks_config_add_file(config, "b", "json", HYKS_OPTIONAL), 0);
    write_file("a.toml", "a = 1_0");
    CHECK(mkdir("elsewhere", 0700) == 0 && chdir("elsewhere") == 0);
    CHECK_STR(origins_of(load(config), "a"), "a.toml:1=10");
    const hyks_snapshot *good = current(config);

    write_file("../a.toml", "a = 1\na = 2");
    write_file("../b", "[1, #]");
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_SYNTAX);
    CHECK_STR(messages_of(config), "a.toml:2: the key is already defined in line 1\n"
                                   "b:1: a comment in JSON starts with `//`");
    CHECK_PTR(current(config), good);
}

TEST(what_is_no_file_is_refused_at_once)
{
    enter_scratch_directory();
    hyks_config *missing = of_file("missing", 0);
    CHECK(hyks_config_load(missing) == HYKS_ERROR_SYSTEM && errno == ENOENT);
    CHECK_STR(messages_of(missing), "missing: No such file or directory");
    CHECK(symlink("loop", "loop") == 0 && mkfifo("pipe", 0600) == 0);
    CHECK(hyks_config_load(of_file("loop", HYKS_OPTIONAL)) == HYKS_ERROR_SYSTEM && errno == ELOOP);
    static const char *const PATHS[] = {"/dev/zero", ".", "pipe"};
    for (size_t i = 0; i < COUNT(PATHS); i++)
        CHECK_INT(hyks_config_load(of_file(PATHS[i], HYKS_OPTIONAL)), HYKS_ERROR_NOT_A_FILE);

    write_file("large", "");
    CHECK_INT(truncate("large", HYKS_CONFIG_MAX_SIZE + 1), 0);
    hyks_config *large = of_file("large", 0);
    CHECK_INT(hyks_config_load(large), HYKS_ERROR_LIMIT);
    CHECK_STR(messages_of(large), "large: the file is larger than 256 MiB");
}

static void *write_slowly(void *descriptor)
{
    FILE *pipe = fdopen(*(int *)descriptor, "w");
    for (int i = 0; i < 20000; i++) fprintf(pipe, "k%d = %d\n", i, i);
    fclose(pipe);
    return NULL;
}

TEST(a_pipe_is_read_to_its_end)
{
    int ends[2];
    char path[32];
    pthread_t writer;
    CHECK(pipe(ends) == 0 && pthread_create(&writer, NULL, write_slowly, &ends[1]) == 0);
    snprintf(path, sizeof path, "/proc/self/fd/%d", ends[0]);
    size_t count = hyks_node_count(load(of_file(path, 0)));
    CHECK(pthread_join(writer, NULL) == 0 && close(ends[0]) == 0);
    CHECK_INT(count, 20000);
}

TEST(drop_ins_apply_by_name_and_mask_each_other)
{
    enter_scratch_directory();
    CHECK(mkdir("usr", 0700) == 0 && mkdir("etc", 0700) == 0);
    write_file("usr/10.conf", "a = usr10\nreplaced = 1");
    write_file("etc/10.conf", "a = etc10\nl.#0 = x\nl.#1 = y");
    write_file("usr/20.conf", "a = usr20\nl.#0 = z");
    write_file("usr/30.conf", "masked = 1");
    write_file("etc/30.conf", "");
    write_file("usr/40.conf", "masked = 2");
    write_file("etc/.hidden.conf", "hidden = 1");
    write_file("etc/50.conf~", "backup = 1");
    CHECK(symlink("/dev/null", "etc/40.conf") == 0 && symlink("gone", "etc/60.conf") == 0);
    /* A directory is no drop-in, and masks none. */
    CHECK(mkdir("etc/20.conf", 0700) == 0 && mkdir("etc/70.conf", 0700) == 0);
    hyks_config *config = new_config();
    const char *const directories[] = {"usr", "missing", "etc/", NULL};
    CHECK_INT(hyks_config_add_drop_ins(config, directories, ".conf", NULL, 0), 0);
    CHECK_STR(settings_of(config), "a=usr20 l.#0=z");
    CHECK_STR(origins_of(load(config), "a"), "usr/20.conf:1=usr20 etc/10.conf:1=etc10");
    CHECK_STR(messages_of(config), "etc/60.conf: warning: skipped: No such file or directory");
}

TEST(a_file_that_gave_settings_may_not_turn_empty)
{
    enter_scratch_directory();
    hyks_config *config = new_config();
    hyks_config_add_file(config, "file", NULL, HYKS_OPTIONAL);
    write_file("file", "");
    CHECK_STR(settings_of(config), "");
    write_file("file", "a=1");
    CHECK_STR(settings_of(config), "a=1");
    write_file("file", "");
    for (int i = 0; i < 2; i++) CHECK_INT(hyks_config_load(config), HYKS_ERROR_SYNTAX);
    CHECK_STR(messages_of(config), "file: the file has turned empty, as after a write that failed; "
                                   "to empty it on purpose, leave a blank line in it");
    write_file("file", "\n");
    CHECK_STR(settings_of(config), "");
    write_file("file", "");
    CHECK_STR(settings_of(config), "");
}

TEST(json_may_be_empty_only_as_a_mask)
{
    enter_scratch_directory();
    write_file("a.json", "");
    hyks_config *config = new_config();
    hyks_config_add_drop_ins(config, (const char *[]){".", NULL}, ".json", NULL, 0);
    hyks_config_add_file(config, "/dev/null", "json", 0);
    CHECK_STR(settings_of(config), "");
    config = new_config();
    hyks_config_add_file(config, "a.json", NULL, HYKS_OPTIONAL);
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_SYNTAX);
    CHECK_STR(messages_of(config),
              "a.json: the file is empty, which is not JSON; to empty it on purpose, write {} in it");
}
