/* The program's own types and checks, restarts, secrets from files, options, and logging. */
#include "support.h"

#include <sys/stat.h>

struct service {
    uint16_t port, mode;
    int64_t timeout;
    bool tls, verbose;
    const char *password, *host;
    char *colour;
    hyks_array ids;
    const hyks_node *extra;
};

static int colours;

static const char *parse_colour(const char *text, void *member, void *context)
{
    CHECK_PTR(context, &colours);
    if (text[0] != '#') return "a colour such as #fff";
    *(char **)member = strdup(text + 1);
    colours++;
    return NULL;
}

static void release_colour(void *member, void *context)
{
    free(*(char **)member);
    --*(int *)context;
}

#define FIELD(...) HYKS_FIELD_WITH(struct service, __VA_ARGS__)
static const hyks_field SERVICE[] = {
    FIELD(port, "server.port", HYKS_UINT, "80", HYKS_FIXED, .letter = 'p', .was = "port"),
    FIELD(mode, "mode", HYKS_MODE, "640", 0, .max = "777"),
    FIELD(timeout, "timeout", HYKS_DURATION, "30s", HYKS_FIXED, .min = "1s", .max = "1h"),
    FIELD(tls, "tls", HYKS_BOOL, "yes", 0, .help = "Encrypt"),
    FIELD(verbose, "verbose", HYKS_BOOL, "no", 0, .letter = 'v'),
    FIELD(password, "db.password", HYKS_STRING, "", HYKS_SECRET | HYKS_FROM_FILE, .was = "secret"),
    FIELD(host, "db.host", HYKS_STRING, "h", 0, .help = "The database"),
    FIELD(colour, "colour", HYKS_CUSTOM, "#000", 0, .parse = parse_colour, .release = release_colour),
    FIELD(ids, "ids", HYKS_ARRAY, "", HYKS_FIXED, HYKS_OF(int, HYKS_INT)),
    FIELD(extra, "extra", HYKS_NODE, NULL, 0, .help = "Anything"),
};

static const char *check(void *settings, const hyks_node *root, void *context)
{
    const struct service *service = settings;
    (void)context;
    if (service->port == 443 && !service->tls) {
        hyks_node_report(hyks_node_find(root, "tls", HYKS_Z), true, "port 443 needs it");
        hyks_node_report(root, false, "think\nagain");
    }
    return NULL;
}

static hyks_config *service(void)
{
    hyks_config *config = new_config();
    CHECK_INT(hyks_config_bind(config, SERVICE, COUNT(SERVICE), sizeof(struct service), check, &colours), 0);
    return config;
}

static const struct service *loaded(hyks_config *config)
{
    load(config);
    return hyks_snapshot_struct(current(config));
}

static void check_refused(hyks_config *config, const char *message)
{
    CHECK(hyks_config_load(config) < 0);
    CHECK_STR(messages_of(config), message);
}

TEST(modes_ranges_and_the_programs_own_types)
{
    const char *const modes[] = {"640", "0640", "0o640"};
    hyks_config *config = hyks_config_new('.');
    int before = colours;
    hyks_config_bind(config, SERVICE, COUNT(SERVICE), sizeof(struct service), NULL, &colours);
    for (size_t i = 0; i < COUNT(modes); i++) {
        const hyks_snapshot *held = NULL;
        hyks_config_set(config, "mode", modes[i]);
        CHECK(hyks_config_load(config) == 1 && hyks_config_refresh(config, &held));
        const struct service *it = hyks_snapshot_struct(held);
        CHECK(it->mode == 0640 && strcmp(it->colour, "000") == 0 && colours == before + 1);
        hyks_snapshot_release(held);
    }
    hyks_config_set(config, "mode", "1777");
    check_refused(config, "override: mode: \"1777\" is not a mode of at most 777");
    hyks_config_set(config, "mode", NULL);
    add(config, "a", "colour = red\ntimeout = 2h", 0);
    check_refused(config, "a:2: timeout: \"2h\" is not a duration from 1s to 1h\n"
                          "a:1: colour: \"red\" is not a colour such as #fff");
    hyks_config_free(config);
    CHECK_INT(colours, before);
}

TEST(a_mode_in_binary_is_not_taken_for_octal)
{
    hyks_config *config = service();
    hyks_config_add_text(config, "a.toml", "mode = 0b110100000", HYKS_Z, NULL, 0);
    CHECK(hyks_config_load(config) < 0 && strstr(hyks_config_message(config), "\"0b110100000\" is not a mode"));
}

TEST(finish_reports_with_a_place)
{
    hyks_config *config = service();
    add(config, "a", "port = 443\ntls = off", HYKS_STRICT);
    check_refused(config, "a:2: tls: port 443 needs it\n"
                          "a:1: warning: port: is now called server.port\nwarning: think\\nagain");
    CHECK_INT(hyks_node_report(load(service()), true, "late"), HYKS_ERROR_ARGUMENT);
}

TEST(an_earlier_name_counts_in_its_own_layer)
{
    hyks_config *config = service();
    add(config, "a", "server.port = 1", 0);
    add(config, "b", "Port = 2", 0);
    CHECK_STR(origins_of(load(config), "server.port"), "b:1=2 a:1=1 default:0=80");
}

TEST(a_variable_of_the_earlier_name_yields_to_one_of_todays)
{
    hyks_config *config = service();
    setenv("BOTH_DB_PASSWORD", "new", 1);
    setenv("BOTH_SECRET", "old", 1);
    setenv("BOTH_PORT", "1", 1);
    setenv("BOTH_SERVER_PORT", "2", 1);
    hyks_config_add_env(config, "BOTH_", 0);
    const struct service *it = loaded(config);
    CHECK(strcmp(it->password, "new") == 0 && it->port == 2);
}

TEST(a_fixed_field_may_only_be_spelt_anew)
{
    hyks_config *config = service();
    add(config, "a", "ids = 1, 2", 0);
    load(config);
    add(config, "b", "timeout = 0.5min\nids = 1,0x2\nverbose", 0);
    CHECK(loaded(config)->verbose);
    add(config, "c", "ids = 1, 3, 4\n[server]\nport = 81", 0);
    check_refused(config, "c:1: ids: a change needs a restart\nc:1: ids.#1: a change needs a restart\n"
                          "c:3: server.port: a change needs a restart");
}

TEST(a_secret_comes_from_a_file_that_is_watched)
{
    hyks_config *config = service();
    enter_scratch_directory();
    CHECK_INT(mkdir("etc", 0700), 0);
    write_file("etc/a.conf", "[db]\npassword_file = pw");
    write_file("etc/pw", "one \n\n");
    write_file("other", "three\r\n");
    add(config, "lower", "db.password = zero", 0);
    hyks_config_add_file(config, "etc/a.conf", NULL, HYKS_STRICT);
    int descriptor = hyks_config_watch(config);
    CHECK_STR(loaded(config)->password, "one \n");
    write_file("etc/pw", "two");
    CHECK(turns_readable(descriptor, 5000));
    CHECK_STR(loaded(config)->password, "two");

    setenv("S_DB_PASSWORD_FILE", "other", 1);
    hyks_config_add_env(config, "S_", HYKS_STRICT);
    unsetenv("S_DB_PASSWORD_FILE");
    CHECK_STR(loaded(config)->password, "three");
    add(config, "later", "db.password = four", 0);
    CHECK_STR(loaded(config)->password, "four");
    hyks_config_set(config, "db.password_file", "hunter2");
    check_refused(config, "override: db.password_file: cannot read that file: No such file or directory");
    hyks_config_set(config, "db.password_file", "other");
    hyks_config_set(config, "db.password", "five");
    check_refused(config, "override: db.password_file: db.password is set too; keep one");
}

TEST(a_value_and_its_file_are_one_setting)
{
    hyks_config *config = service();
    enter_scratch_directory();
    write_file("pw", "one");
    add(config, "a", "[db]\npassword_file = pw", 0);
    add(config, "b", "[DEFAULT]\npassword = two", 0);
    CHECK_STR(loaded(config)->password, "one");
    hyks_config_add_text(config, "c.json", "{\"db.password\": null, \"DEFAULT\": null}", HYKS_Z, NULL, 0);
    CHECK_STR(loaded(config)->password, "");
    setenv("S_DB_PASSWORD", "three", 1), setenv("S_DB_PASSWORD_FILE", "pw", 1);
    hyks_config_add_env(config, "S_", 0);
    unsetenv("S_DB_PASSWORD"), unsetenv("S_DB_PASSWORD_FILE");
    check_refused(config, "S_DB_PASSWORD_FILE: db.password_file: db.password is set too; keep one");
}

/* Takes the options out of `line`, and returns the rest. */
static const char *rest_of(hyks_config *config, const char *line, unsigned flags, int status)
{
    static char words[200], rest[200];
    char *argv[30] = {"program"};
    int argc = 1;
    for (char *word = strtok(strcpy(words, line), " "); word; word = strtok(NULL, " ")) argv[argc++] = word;
    CHECK_INT(hyks_config_add_args(config, &argc, argv, flags), status);
    CHECK_NULL(argv[argc]);
    *rest = '\0';
    for (int i = 1; i < argc; i++) strcat(strcat(rest, i > 1 ? " " : ""), argv[i]);
    return rest;
}

TEST(options_are_overrides_and_all_else_stays)
{
    const char *const ports[] = {"--server.port=7", "--server-port 7", "-p 7", "-p7", "-p 1 -vp 7", "--port 7"};
    for (size_t i = 0; i < COUNT(ports); i++) {
        hyks_config *config = service();
        CHECK_STR(rest_of(config, ports[i], 0, 0), "");
        add(config, "later", "server.port = 9", 0);
        CHECK_INT(loaded(config)->port, 7);
    }
    hyks_config *config = service();
    add(config, "a", "ids = 1, 2, 3", 0);
    CHECK_STR(rest_of(config, "-x a --no-tls --ids 4 - --help -vx --ids=-5 --no-mode --extra -- -p 1", 0, 0),
              "-x a - --help -vx --no-mode --extra -- -p 1");
    const struct service *it = loaded(config);
    CHECK(!it->tls && !it->verbose && it->port == 80 && it->ids.count == 2);
    CHECK(((const int *)it->ids.items)[0] == 4 && ((const int *)it->ids.items)[1] == -5);
    CHECK_STR(rest_of(config, "--verbose run --tls", HYKS_IN_ORDER, 0), "run --tls");
    CHECK(loaded(config)->verbose && !loaded(config)->tls);
    hyks_config_set(config, "tls", NULL);
    CHECK(loaded(config)->tls);
}

TEST(an_option_cannot_hold_a_secret_or_lack_its_value)
{
    const char *const lines[] = {"a --db.password hunter2 b", "a --db-password=hunter2 b", "a --secret hunter2 b"};
    for (size_t i = 0; i < COUNT(lines); i++) {
        hyks_config *config = service();
        CHECK_STR(rest_of(config, lines[i], 0, HYKS_ERROR_ARGUMENT), "a b");
        CHECK(hyks_config_load(config) < 0 && strstr(messages_of(config), "a secret may not be an option"));
        CHECK_NULL(strstr(messages_of(config), "hunter2"));
    }
    hyks_config *config = service();
    CHECK_STR(rest_of(service(), "--db-password-file /dev/null", 0, 0), "");
    rest_of(config, "-p", 0, HYKS_ERROR_ARGUMENT);
    check_refused(config, "hyks_config_add_args: server.port: the option needs a value");
    rest_of(new_config(), "-p 1", 0, HYKS_ERROR_ARGUMENT);
}

static const char *described(const hyks_node *root, const char *name)
{
    static char line[100];
    size_t length = hyks_node_describe(hyks_node_find(root, name, HYKS_Z), line, sizeof line);
    CHECK_INT(length, strlen(line));
    return line;
}

TEST(a_description_shows_no_secret_under_any_name)
{
    hyks_config *config = service();
    char cut[7];
    add(config, "a", "[DEFAULT]\npassword = hunter2\n[db]\nhunter2\nhost = a\tb\n[extra]\nx = 1\ny = p=hunter2\nz = bob Password: hunter3", 0);
    hyks_config_add_text(config, "b.env", "DB_PASSWORD_OLD=hunter2\nIDS=1,2", HYKS_Z, NULL, 0);
    const hyks_node *root = load(config);
    CHECK_STR(described(root, "db.host"), "db.host = a\\tb (a:5)");
    CHECK_STR(described(root, "server.port"), "server.port = 80 (default)");
    CHECK_STR(described(root, "ids"), "ids = 1,2 (b.env:2)");
    CHECK_STR(described(root, "extra.x"), "extra.x = 1 (a:7)");
    CHECK_STR(described(root, "db.password"), "db.password = *** (a:2)");
    CHECK_STR(described(root, "DEFAULT.password"), "*** = *** (a:2)");
    CHECK_STR(described(root, "extra.password"), "extra.password = *** (a:2)");
    CHECK_STR(described(root, "extra.y"), "extra.y = *** (a:8)");
    CHECK_STR(described(root, "extra.z"), "extra.z = *** (a:9)");
    CHECK_STR(described(root, "DB_PASSWORD_OLD"), "*** = *** (b.env:1)");
    CHECK_STR(described(root, "db.hunter2"), "db.*** (a:4)");
    CHECK_STR(described(root, "db"), "db");
    CHECK_STR(described(root, "absent"), "");
    CHECK_INT(hyks_node_describe(hyks_node_find(root, "extra.x", HYKS_Z), cut, sizeof cut), 17);
    CHECK_STR(cut, "extra.");
    CHECK_INT(hyks_node_describe(hyks_node_find(root, "extra.x", HYKS_Z), NULL, 0), 17);
}
