/* hyks_config_save. What an edit does to each format is tested in tests/config/editing.rs. */
#include "support.h"

#include <errno.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

struct settings {
    uint16_t port;
    int max_conns;
    const char *name, *password;
};

static const hyks_field FIELDS[] = {
    HYKS_FIELD_EX(struct settings, port, "server.port", HYKS_UINT, "80", HYKS_FIXED, NULL),
    HYKS_FIELD_WITH(struct settings, max_conns, "server.max-conns", HYKS_INT, "1", 0, .was = "conns"),
    HYKS_FIELD(struct settings, name, "name", HYKS_STRING, ""),
    HYKS_FIELD_EX(struct settings, password, "db.password", HYKS_STRING, "", HYKS_SECRET, NULL),
};

static const char *refuse_bad(void *settings, const hyks_node *root, void *context)
{
    (void)root, (void)context;
    return strcmp(((struct settings *)settings)->name, "bad") ? NULL : "that name is bad";
}

/* A loaded config of one optional file, which is missing if `text` is NULL. */
static hyks_config *config_of(const char *path, const char *text, unsigned flags)
{
    if (text) write_file(path, text);
    hyks_config *config = new_config();
    hyks_config_bind(config, FIELDS, COUNT(FIELDS), sizeof(struct settings), refuse_bad, NULL);
    hyks_config_add_file(config, path, NULL, HYKS_OPTIONAL | flags);
    load(config);
    return config;
}

static int save(hyks_config *config, const char *path, const char *name, const char *value)
{
    return hyks_config_save(config, path, &name, &value, 1);
}

static const struct settings *live(const hyks_config *config)
{
    return hyks_snapshot_struct(current(config));
}

static struct stat status_of(const char *path)
{
    struct stat status;
    CHECK_INT(stat(path, &status), 0);
    return status;
}

TEST(a_save_changes_the_file_and_goes_live)
{
    enter_scratch_directory();
    hyks_config *config = config_of("app.toml", "# c\nname = 'a'\n[server]\nport = 80\n", 0);
    const char *names[] = {"name", "server.max-conns", "db.password"}, *values[] = {NULL, "5", "1234"};
    CHECK_INT(hyks_config_save(config, "./app.toml", names, values, 3), 1);
    CHECK_STR(text_of("app.toml"), "# c\n[server]\nport = 80\nmax-conns = 5\n\n[db]\npassword = \"1234\"\n");
    CHECK(live(config)->max_conns == 5 && !*live(config)->name && !*hyks_config_message(config));
    CHECK_INT(hyks_config_load(config), 0);

    ino_t inode = status_of("app.toml").st_ino;
    CHECK_INT(hyks_config_save(config, "app.toml", names, values, 3), 0);
    CHECK(status_of("app.toml").st_ino == inode);
}

TEST(what_would_not_load_is_not_saved)
{
    enter_scratch_directory();
    hyks_config *config = config_of("app.ini", "name = a\n", HYKS_STRICT);
    static const char *const ROWS[][3] = {
        {"server.max-conns", "many", "\"many\" is not a whole number"},
        {"nmae", "b", "unknown setting"},
        {"name", "bad", "that name is bad"},
        {"name", "a\rb", "app.ini: name: the format cannot spell that value"},
    };
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        const char *names[] = {"db.password", ROWS[i][0]}, *values[] = {"x", ROWS[i][1]};
        CHECK_INT(hyks_config_save(config, "app.ini", names, values, 2), HYKS_ERROR_VALUE);
        CHECK(strstr(hyks_config_message(config), ROWS[i][2]) && !*live(config)->password);
        CHECK_STR(text_of("app.ini"), "name = a\n");
    }
    CHECK_INT(hyks_config_load(config), 0);
}

TEST(a_save_can_mend_a_file_that_does_not_load)
{
    enter_scratch_directory();
    hyks_config *config = config_of("app.ini", "name = a\n", 0);
    write_file("app.ini", "name = b\n[server]\nmax-conns = many\n");
    CHECK_INT(save(config, "app.ini", "server.max-conns", "2"), 1);
    CHECK_STR(live(config)->name, "b");
}

TEST(a_save_refuses_bad_arguments)
{
    enter_scratch_directory();
    hyks_config *config = config_of("app.ini", "name = a\n", 0);
    CHECK_INT(save(config, "other.ini", "name", "b"), HYKS_ERROR_ARGUMENT);
    CHECK_STR(messages_of(config), "other.ini: no layer reads the file");
    CHECK_INT(save(config, "app.ini", NULL, "b"), HYKS_ERROR_ARGUMENT);
    CHECK_STR(messages_of(config), "a name is NULL");
    CHECK_INT(save(config, NULL, "name", "b"), HYKS_ERROR_ARGUMENT);
    CHECK_INT(save(NULL, "app.ini", "name", "b"), HYKS_ERROR_ARGUMENT);
    CHECK_INT(hyks_config_save(config, "app.ini", NULL, NULL, 1), HYKS_ERROR_ARGUMENT);
    CHECK_INT(hyks_config_save(config, "app.ini", NULL, NULL, 0), 0);
    CHECK(save(config, "gone/app.ini", "name", "b") == HYKS_ERROR_SYSTEM && errno == ENOENT);
    CHECK_INT(save(config, ".", "name", "b"), HYKS_ERROR_NOT_A_FILE);
}

TEST(a_hidden_value_is_saved_with_a_warning)
{
    enter_scratch_directory();
    hyks_config *config = config_of("app.ini", "name = a\n", 0);
    add(config, "later", "name = b", 0);
    load(config);
    CHECK_INT(save(config, "app.ini", "name", "c"), 0);
    CHECK_STR(messages_of(config), "later:1: warning: name: hides the value that is saved");
    CHECK_STR(text_of("app.ini"), "name = c\n");
}

TEST(a_fixed_field_is_saved_but_does_not_go_live)
{
    enter_scratch_directory();
    hyks_config *config = config_of("app.ini", "", 0);
    CHECK_INT(save(config, "app.ini", "server.port", "81"), 0);
    CHECK_STR(messages_of(config), "app.ini:2: warning: server.port: is saved, but a change needs a restart");
    CHECK(live(config)->port == 80 && live(config_of("app.ini", NULL, 0))->port == 81);
    CHECK(save(config, "app.ini", "server.port", NULL) >= 0);
    CHECK(!*hyks_config_message(config) && hyks_config_load(config) == 0);
}

TEST(a_field_is_changed_under_the_name_that_the_file_has)
{
    enter_scratch_directory();
    static const char *const ROWS[][4] = {
        {"a.ini", "[Server]\nMax_Conns = 2\n", "[Server]\nMax_Conns = 3\n", "[Server]\n"},
        {"a.yaml", "conns: 2\n", "conns: 3\n", "\n"},
        {"a.env", "A=1\nSERVER_MAX_CONNS=2\n", "A=1\nSERVER_MAX_CONNS=3\n", "A=1\n"},
        {"b.env", "A=1\n", "A=1\nSERVER_MAX_CONNS=3\n", "A=1\n"},
    };
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        if (!HAS_YAML && strstr(ROWS[i][0], "yaml")) continue;
        hyks_config *config = config_of(ROWS[i][0], ROWS[i][1], 0);
        CHECK(save(config, ROWS[i][0], "server.max-conns", "3") == 1 && live(config)->max_conns == 3);
        CHECK_STR(text_of(ROWS[i][0]), ROWS[i][2]);
        CHECK(save(config, ROWS[i][0], "server.max-conns", NULL) == 1 && live(config)->max_conns == 1);
        CHECK_STR(text_of(ROWS[i][0]), ROWS[i][3]);
    }
}

TEST(a_saved_value_is_never_expanded)
{
    enter_scratch_directory();
    hyks_config *config = config_of("app.ini", NULL, HYKS_EXPAND);
    CHECK_INT(save(config, "app.ini", "name", "${A} $${B} $"), 1);
    CHECK_STR(live(config)->name, "${A} $${B} $");
}

TEST(a_missing_file_is_made_and_is_private_for_a_secret)
{
    enter_scratch_directory();
    mode_t mask = umask(022);
    int plain = save(config_of("a.json", NULL, 0), "a.json", "name", "x");
    int secret = save(config_of("b.json", NULL, 0), "b.json", "db.password", "x");
    umask(mask);
    CHECK(plain == 1 && (status_of("a.json").st_mode & 0777) == 0644);
    CHECK(secret == 1 && (status_of("b.json").st_mode & 0777) == 0600);
    CHECK(save(config_of("c.json", NULL, 0), "c.json", "name", NULL) == 0 && access("c.json", F_OK) != 0);
}

struct keyring {
    hyks_array keys;
};

static const hyks_field KEYRING[] = {
    HYKS_FIELD_WITH(struct keyring, keys, "keys", HYKS_ARRAY, NULL, HYKS_SECRET | HYKS_OPTIONAL,
                    HYKS_OF(const char *, HYKS_STRING)),
};

TEST(an_item_of_a_secret_array_is_secret)
{
    enter_scratch_directory();
    hyks_config *config = new_config();
    hyks_config_bind(config, KEYRING, 1, sizeof(struct keyring), NULL, NULL);
    hyks_config_add_file(config, "a.json", NULL, HYKS_OPTIONAL);
    mode_t mask = umask(022);
    int status = save(config, "a.json", "keys.#0", "x");
    umask(mask);
    CHECK(status == 1 && (status_of("a.json").st_mode & 0777) == 0600);
}

TEST(a_link_stays_and_so_do_the_mode_and_the_attributes)
{
    enter_scratch_directory();
    write_file("real", "name = a\n");
    CHECK(symlink("real", "app.ini") == 0 && chmod("real", 0640) == 0);
    bool has_attribute = setxattr("real", "user.note", "x", 1, 0) == 0;
    hyks_config *config = config_of("app.ini", NULL, 0);
    CHECK(save(config, "app.ini", "name", "b") == 1 && save(config, "real", "name", "c") == 1);
    CHECK_STR(text_of("app.ini"), "name = c\n");
    CHECK((status_of("real").st_mode & 0777) == 0640);
    CHECK(!has_attribute || getxattr("real", "user.note", NULL, 0) == 1);
}

TEST(a_drop_in_or_an_included_file_may_be_new_but_masks_nothing)
{
    enter_scratch_directory();
    CHECK(mkdir("usr", 0700) == 0 && mkdir("etc", 0700) == 0 && mkdir("more", 0700) == 0);
    write_file("usr/10.conf", "a 1\ninclude ../more/*\n");
    hyks_config *config = new_config();
    hyks_config_add_drop_ins(config, (const char *[]){"usr", "etc", NULL}, ".conf", "directives", 0);
    CHECK(save(config, "etc/20.conf", "b", "2") == 1 && save(config, "more/c", "c", "3") == 1);
    CHECK_STR(text_of("more/c"), "c 3\n");
    CHECK_INT(save(config, "etc/10.conf", "b", "4"), HYKS_ERROR_VALUE);
    CHECK(strstr(messages_of(config), "would hide all of usr/10.conf"));
    CHECK_STR(settings_of(config), "a=1 b=2 c=3");
}

TEST(a_watch_misses_nothing_that_a_failed_save_has_seen)
{
    enter_scratch_directory();
    hyks_config *config = config_of("app.ini", "name = a\n", 0);
    int watch = hyks_config_watch(config);
    CHECK_INT(save(config, "app.ini", "name", NULL), 1);
    CHECK(turns_readable(watch, 5000) && hyks_config_load(config) == 0);
    write_file("app.ini", "name = b\n");
    CHECK_INT(save(config, "app.ini", "name", "bad"), HYKS_ERROR_VALUE);
    CHECK(turns_readable(watch, 5000) && hyks_config_load(config) == 1);
    CHECK_STR(live(config)->name, "b");
}

static const char *overwrite(void *settings, const hyks_node *root, void *path)
{
    (void)settings, (void)root;
    write_file(path, "theirs = 1\n");
    return NULL;
}

TEST(a_change_by_a_program_that_takes_no_lock_is_not_overwritten)
{
    enter_scratch_directory();
    hyks_config *config = new_config();
    hyks_config_bind(config, FIELDS, COUNT(FIELDS), sizeof(struct settings), overwrite, "app.ini");
    hyks_config_add_file(config, "app.ini", NULL, 0);
    CHECK(save(config, "app.ini", "name", "b") == HYKS_ERROR_SYSTEM && errno == ESTALE);
    CHECK_STR(text_of("app.ini"), "theirs = 1\n");
}

TEST(processes_that_save_at_once_all_get_their_changes)
{
    enum { PROCESSES = 4, SAVES = 5 };
    test_skip_if_slowed();
    enter_scratch_directory();
    hyks_config *config = config_of("app.toml", NULL, 0);
    for (int process = 0; process < PROCESSES; process++) {
        if (fork() != 0) continue;
        for (char name[] = {'s', '.', (char)('a' + process), 'a', '\0'}; name[3] < 'a' + SAVES; name[3]++)
            if (save(config, "app.toml", name, "1") != 1) _exit(1);
        _exit(0);
    }
    for (int process = 0, status; process < PROCESSES; process++) CHECK(wait(&status) > 0 && status == 0);
    CHECK_INT(hyks_node_count(hyks_node_find(load(config), "s", HYKS_Z)), PROCESSES * SAVES);
}
