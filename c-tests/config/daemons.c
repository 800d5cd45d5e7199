/* Directives, variables, includes and the standard places, with fields and watching. */
#include "support.h"

#include <sys/stat.h>
#include <unistd.h>

#define DO(call) CHECK_INT(call, 0)

struct settings {
    const char *const *save;
    const char *motd, *password;
    int port;
    bool verbose;
};

static const hyks_field FIELDS[] = {
    HYKS_FIELD(struct settings, save, "save", HYKS_LIST, "fallback"),
    HYKS_FIELD(struct settings, motd, "motd", HYKS_STRING, ""),
    HYKS_FIELD(struct settings, port, "port", HYKS_INT, "0"),
    HYKS_FIELD(struct settings, verbose, "verbose", HYKS_BOOL, "no"),
    HYKS_FIELD_EX(struct settings, password, "password", HYKS_STRING, "", HYKS_SECRET, NULL),
};

/* A config of one text, with all fields or with all but the secret. */
static hyks_config *bound(const char *format, const char *text, unsigned flags, bool has_secret)
{
    hyks_config *config = new_config();
    DO(hyks_config_bind(config, FIELDS, COUNT(FIELDS) - !has_secret, sizeof(struct settings), NULL, NULL));
    DO(hyks_config_add_text(config, "text", text, HYKS_Z, format, flags));
    return config;
}

static const struct settings *members(hyks_config *config)
{
    load(config);
    CHECK_STR(hyks_config_message(config), "");
    return hyks_snapshot_struct(current(config));
}

/* The items of `save`, each with a `|`. */
static const char *items(const char *format, const char *text, unsigned flags)
{
    static char all[256];
    *all = '\0';
    for (const char *const *item = members(bound(format, text, flags, false))->save; *item; item++)
        strcat(strcat(all, *item), "|");
    return all;
}

static const char *refusal(const char *format, const char *text, unsigned flags, bool has_secret)
{
    hyks_config *config = bound(format, text, flags, has_secret);
    CHECK(hyks_config_load(config) < 0);
    return messages_of(config);
}

static const char *read_text(const char *format, const char *text, unsigned flags)
{
    hyks_config *config = new_config();
    DO(hyks_config_add_text(config, "text", text, HYKS_Z, format, flags));
    return settings_of(config);
}

TEST(directives_repeat_in_any_case_and_are_never_cut)
{
    const char *text = "# c\nPort=1\nPORT 2\nport = 3\nmotd \"a \\\"b\\\"\"\nVerbose\n";
    const struct settings *settings = members(bound("directives", text, HYKS_STRICT, true));
    CHECK(settings->port == 3 && settings->verbose);
    CHECK_STR(settings->motd, "a \"b\"");
    CHECK_STR(items("directives", "Save 900 1\nsave 300, 10\nSAVE 60", 0), "900 1|300, 10|60|");
    CHECK_STR(items("directives", "save a, b", 0), "a, b|");
    CHECK_STR(items("directives", "save [1, 2]", 0), "[1, 2]|");
    CHECK_STR(items("directives", "save \"\"", 0), "");
}

TEST(variables_are_those_of_the_moment_when_the_layer_is_added)
{
    hyks_config *config = new_config();
    setenv("HYKS_TEST_A", "1", 1);
    setenv("HYKS_TEST_LAYER_V", "${HYKS_TEST_A}", 1);
    DO(hyks_config_add_text(config, "a.env", "E=${HYKS_TEST_A}", HYKS_Z, NULL, 0));
    DO(hyks_config_add_text(config, "a.ini", "i=${HYKS_TEST_A}", HYKS_Z, NULL, HYKS_EXPAND));
    DO(hyks_config_add_text(config, "b.ini", "j=${HYKS_TEST_A}", HYKS_Z, NULL, 0));
    DO(hyks_config_add_env(config, "HYKS_TEST_LAYER_", HYKS_EXPAND));
    setenv("HYKS_TEST_A", "2", 1);
    CHECK_STR(settings_of(config), "E=1 i=1 j=${HYKS_TEST_A} v=1");
    CHECK_STR(read_text("env", "A=${HYKS_TEST_A}\nHYKS_TEST_A=3\nB=${HYKS_TEST_A}", 0), "A=2 B=3 HYKS_TEST_A=3");
}

TEST(every_format_expands_its_values_and_no_name)
{
    static const char *const texts[][2] = {
        {"ini", "a${V} = x${V}$${V}$V"},          {"properties", "a${V} x${V}$${V}$V"},
        {"directives", "a${V} x${V}$${V}$V"},     {"toml", "'a${V}' = 'x${V}$${V}$V'"},
        {"json", "{\"a${V}\": \"x${V}$${V}$V\"}"}, {"hyks", "/a${V} = x${V}$${V}$V"},
    };
    setenv("V", "${V}", 1);
    for (size_t i = 0; i < COUNT(texts); i++)
        CHECK_STR(read_text(texts[i][0], texts[i][1], HYKS_EXPAND), "a${V}=x${V}${V}$V");
    CHECK_STR(read_text("env", "A=${V}\nB=${A}\nC='${A}'", HYKS_EXPAND), "A=${V} B=${V} C=${A}");
}

TEST(what_is_inserted_is_no_json)
{
    setenv("V", "a", 1);
    CHECK_STR(items("ini", "save = ${V}, b", HYKS_EXPAND), "a|b|");
    CHECK_STR(items("env", "SAVE=[\"${V}\", \"b\"]", 0), "a|b|");
    setenv("V", "http://[::1]/,", 1);
    CHECK_STR(items("toml", "save = '[\"\\\"\", \"${V}\"]'", HYKS_EXPAND), "\"|http://[::1]/,|");
    setenv("V", "1,2", 1);
    CHECK_STR(items("toml", "save = '[\"a\", ${V}]'", HYKS_EXPAND), "[\"a\", 1,2]|");
    setenv("V", "a\", \"c", 1);
    CHECK_STR(items("env", "SAVE=[\"${V}\"]", 0), "[\"a\", \"c\"]|");
    CHECK_STR(items("toml", "save = ['${V}']", HYKS_EXPAND), "a\", \"c|");
    setenv("V", "[1, 2]", 1);
    CHECK_STR(items("toml", "save = '${V}'", HYKS_EXPAND), "[1, 2]|");
}

TEST(no_message_quotes_what_is_inserted_or_a_piece_of_a_secret)
{
    const char *no_number = "text:1: port: the value is not a whole number from -2147483648 to 2147483647";
    setenv("V", "hunter2", 1);
    unsetenv("word");
    CHECK_STR(refusal("toml", "port = '${V}'", HYKS_EXPAND, false), no_number);
    CHECK_STR(refusal("env", "PORT=x${V}", 0, false), no_number);
    CHECK_STR(refusal("ini", "!include /${V}", HYKS_EXPAND, false),
              "text:1: cannot include what the line names: No such file or directory");
    CHECK_STR(refusal("directives", "include /hunter2", 0, true),
              "text:1: cannot include what the line names: No such file or directory");
    CHECK_STR(refusal("env", "\nPASSWORD=pass${word}", 0, false),
              "text:2: the variable word is not set, and has no default");
    CHECK_STR(refusal("env", "\nPASSWORD=pass${word}", 0, true),
              "text:2: a variable in the value is not set, and has no default");
    char line[64];
    hyks_node_describe(hyks_node_find(load(bound("env", "A=${V}", 0, false)), "A", HYKS_Z), line, sizeof line);
    CHECK_STR(line, "A = *** (text:1)");
    CHECK(!strstr(refusal("directives", "hunter2{", 0, true), "hunter2"));
    CHECK(strstr(refusal("ini", "password = ${V} ;x", HYKS_EXPAND, true), "part of the secret"));
    CHECK(strstr(refusal("env", "A=a #b\nPASSWORD=${A}", 0, true), "part of the secret"));
}

#define CHECK_SEEN(change, expected)                                                               \
    (change, CHECK(is_readable(watch)), CHECK_STR(settings_of(config), expected),                  \
     CHECK(!is_readable(watch)))

TEST(included_files_and_patterns_are_watched)
{
    enter_scratch_directory();
    write_file("main.toml", "include = ['one.toml', '*.d/*.toml']");
    write_file("one.toml", "a = 1");
    DO(mkdir("x.d", 0700));
    hyks_config *config = new_config();
    DO(hyks_config_add_file(config, "main.toml", NULL, 0) | hyks_config_include(config, "include"));
    load(config);
    int watch = hyks_config_watch(config);
    CHECK_SEEN(write_file("one.toml", "a = 2"), "a=2");
    CHECK_SEEN(write_file("x.d/b.toml", "a = 3"), "a=3");
    CHECK_SEEN((DO(mkdir("y.d", 0700)), write_file("y.d/a.toml", "a = 4")), "a=4");
    CHECK_STR(origins_of(load(config), "a"), "y.d/a.toml:1=4 x.d/b.toml:1=3 one.toml:1=2");
    write_file("main.toml", "a = 5");
    CHECK_STR(settings_of(config), "a=5");
}

TEST(the_standard_places_are_watched)
{
    enter_scratch_directory();
    char *here = test_defer(free, getcwd(NULL, 0));
    DO(mkdir("usr", 0700) | mkdir("usr/lib", 0700) | mkdir("etc", 0700) | mkdir(".config", 0700));
    DO(mkdir("usr/lib/a.conf.d", 0700) | mkdir("etc/a.conf.d", 0700));
    DO(setenv("HOME", here, 1) | setenv("XDG_CONFIG_HOME", "relative", 1));
    write_file("usr/lib/a.conf", "vendor=1");
    hyks_config *config = new_config();
    DO(hyks_config_add_standard(config, here, "a.conf", NULL, HYKS_USER));
    CHECK_STR(settings_of(config), "vendor=1");
    int watch = hyks_config_watch(config);
    CHECK_SEEN(write_file("etc/a.conf", "etc=1"), "etc=1");
    CHECK_SEEN(write_file("usr/lib/a.conf.d/1.conf", "etc=2"), "etc=2");
    CHECK_SEEN(write_file("etc/a.conf.d/1.conf", "more=1"), "etc=1 more=1");
    CHECK_SEEN(write_file(".config/a.conf", "user=1"), "more=1 user=1");

    config = new_config();
    DO(hyks_config_add_standard(config, here, "a.conf", NULL, 0));
    CHECK_STR(settings_of(config), "etc=1 more=1");
    config = new_config();
    DO(setenv("XDG_CONFIG_HOME", here, 1) | hyks_config_add_standard(config, "none", "b", NULL, HYKS_USER));
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_SYSTEM);
    CHECK_STR(messages_of(config), "none/etc/b: No such file or directory, here or in the other standard places");
    write_file("b", "b=1");
    CHECK_STR(settings_of(config), "b=1");
}

TEST(names_of_includes_and_standard_files_are_checked)
{
    hyks_config *config = new_config();
    CHECK_INT(hyks_config_include(config, NULL), HYKS_ERROR_ARGUMENT);
    CHECK_INT(hyks_config_include(config, ""), HYKS_ERROR_ARGUMENT);
    CHECK_INT(hyks_config_add_standard(config, NULL, NULL, NULL, 0), HYKS_ERROR_ARGUMENT);
    CHECK_INT(hyks_config_add_standard(config, NULL, "/etc/a.conf", NULL, 0), HYKS_ERROR_ARGUMENT);
    CHECK_INT(hyks_config_add_file(config, "a.conf", NULL, HYKS_USER), HYKS_ERROR_ARGUMENT);
}
