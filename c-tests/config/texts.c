/* The help, the sample and the settings. tools/formats/schema.py tests the JSON Schema. */
#include "support.h"

static const char *const FORMATS[] = {"ini", "toml", "json", "yaml"};
enum { FORMAT_COUNT = 3 + HAS_YAML };

struct limits { int low, high; };
struct peer { const char *name, *host, *token; uint16_t port; hyks_array tags; };
struct label { const char *name, *value; };
struct all {
    const char *text, *log, *level, *directory, *password, *motd, *const *hosts;
    bool tls;
    int8_t offset;
    uint64_t big, cache;
    double ratio;
    int64_t timeout;
    uint16_t mode;
    int colour, word;
    struct limits limits, burst;
    hyks_array weights, peers, named, labels;
    const hyks_node *extra;
};

static const char *parse_colour(const char *text, void *member, void *context)
{
    (void)context;
    return sscanf(text, "#%x", (unsigned *)member) == 1 ? NULL : "a colour";
}

static const char *const WORDS[] = {"off", "10", "Fast", NULL};
static const hyks_field LIMITS[] = {
    HYKS_FIELD(struct limits, low, "low", HYKS_INT, "1"),
    HYKS_FIELD(struct limits, high, "high", HYKS_INT, "9"),
};
static const hyks_field PEER[] = {
    HYKS_FIELD(struct peer, host, "host", HYKS_STRING, NULL),
    HYKS_FIELD(struct peer, port, "port", HYKS_UINT, "80"),
    HYKS_FIELD_EX(struct peer, token, "token", HYKS_STRING, "SECRET-1", HYKS_SECRET, NULL),
    HYKS_FIELD_WITH(struct peer, tags, "tags", HYKS_ARRAY, "", 0, HYKS_OF(char *, HYKS_STRING)),
    HYKS_FIELD(struct peer, name, "", HYKS_NAME, NULL),
};
static const hyks_field LABEL[] = {
    HYKS_FIELD(struct label, name, "", HYKS_NAME, NULL),
    HYKS_FIELD(struct label, value, "", HYKS_STRING, NULL),
};
#define FIELD(...) HYKS_FIELD_WITH(struct all, __VA_ARGS__)
static const hyks_field ALL[] = {
    FIELD(text, "app.text", HYKS_STRING, "a ; b", 0, .was = "words"),
    FIELD(level, "log.level", HYKS_STRING, "no", 0, .help = "Below another value"),
    FIELD(log, "log", HYKS_STRING, "007", 0, .help = "Above another value"),
    FIELD(directory, "app.directory", HYKS_PATH, "data", 0, .help = "Relative"),
    FIELD(password, "db.password", HYKS_STRING, "SECRET-2", HYKS_SECRET | HYKS_FROM_FILE, .help = "Hidden"),
    FIELD(motd, "motd", HYKS_STRING, "Hi", HYKS_FROM_FILE, .help = "Not hidden"),
    FIELD(hosts, "db.hosts", HYKS_LIST, "a, 'b,c', 1", 0, .help = "Cut"),
    FIELD(tls, "app.tls", HYKS_BOOL, "on", 0, .letter = 't'),
    FIELD(offset, "offset", HYKS_INT, "-0x10", 0, .max = "1_00"),
    FIELD(big, "big", HYKS_UINT, "18446744073709551615", 0, .min = "1"),
    FIELD(cache, "db.cache", HYKS_SIZE, "1.5K", 0, .min = "1K"),
    FIELD(ratio, "ratio", HYKS_DOUBLE, "1e-7", 0, .min = "0"),
    FIELD(timeout, "timeout", HYKS_DURATION, "90", HYKS_FIXED, .max = "1d"),
    FIELD(mode, "mode", HYKS_MODE, "0o640", 0, .max = "777"),
    FIELD(colour, "colour", HYKS_CUSTOM, "#fa0", 0, .parse = parse_colour),
    FIELD(word, "word", HYKS_ENUM, "off", 0, .words = WORDS),
    FIELD(limits, "limits", HYKS_STRUCT, NULL, 0, HYKS_OF_STRUCTS(struct limits, LIMITS)),
    FIELD(burst, "burst", HYKS_STRUCT, NULL, HYKS_OPTIONAL, HYKS_OF_STRUCTS(struct limits, LIMITS)),
    FIELD(weights, "weights", HYKS_ARRAY, "[1, 2]", 0, HYKS_OF(int, HYKS_INT)),
    FIELD(peers, "peer", HYKS_ARRAY, "[{\"host\": \"h\", \"token\": \"SECRET-3\"}]", 0,
          HYKS_OF(struct peer, HYKS_STRUCT), .members = PEER, .member_count = 4),
    FIELD(named, "named", HYKS_MAP, NULL, HYKS_OPTIONAL, HYKS_OF_STRUCTS(struct peer, PEER)),
    FIELD(labels, "labels", HYKS_MAP, NULL, HYKS_OPTIONAL, HYKS_OF_STRUCTS(struct label, LABEL)),
    FIELD(extra, "extra", HYKS_NODE, NULL, 0, .help = "Anything"),
};

static hyks_config *bound(const hyks_field *fields, size_t count)
{
    hyks_config *config = new_config();
    CHECK_INT(hyks_config_bind(config, fields, count, sizeof(struct all), NULL, NULL), 0);
    return config;
}

static char *written(hyks_config *config, int what, const char *format)
{
    const char *text = hyks_config_text(config, what, format);
    if (!text) FAIL("there is no text: %s", hyks_config_message(config));
    CHECK(!strstr(text, "SECRET"));
    return test_defer(free, strdup(text));
}

/* Removes the marks that have neither a blank nor a second mark behind them. */
static char *uncommented(char *text, const char *format)
{
    size_t mark = strcmp(format, "json") == 0 ? 2 : 1;
    for (char *line = text; *line; line = strchr(line, '\n') + 1) {
        line += strspn(line, " ");
        if (strspn(line, mark == 2 ? "/" : "#") == mark && !strchr(" \n", line[mark]))
            memmove(line, line + mark, strlen(line + mark) + 1);
    }
    return text;
}

static void print_peers(FILE *out, hyks_array peers)
{
    for (size_t i = 0; i < peers.count; i++) {
        const struct peer *it = (const struct peer *)peers.items + i;
        fprintf(out, "peer %s <%s> %d:", it->name ? it->name : "", it->host, it->port);
        for (size_t k = 0; k < it->tags.count; k++) fprintf(out, "<%s>", ((char *const *)it->tags.items)[k]);
    }
}

static void print_node(FILE *out, const hyks_node *node)
{
    if (node) fprintf(out, "%s=<%s>", hyks_node_path(node), hyks_get_string(node, NULL, "none"));
    for (size_t i = 0; i < hyks_node_count(node); i++) print_node(out, hyks_node_child(node, i));
}

/* Loads without a warning, and returns all members but the secrets. */
static const char *members_of(hyks_config *config)
{
    char *text;
    size_t size;
    load(config);
    CHECK_STR(hyks_config_message(config), "");
    const struct all *it = hyks_snapshot_struct(current(config));
    const struct label *labels = it->labels.items;
    FILE *out = open_memstream(&text, &size);
    fprintf(out, "<%s> <%s> <%s> <%s> <%s> %d %d %ju %ju %a %jd %o %x %d %d-%d %d-%d", it->text, it->log, it->level,
            it->directory, it->motd, it->tls, it->offset, (uintmax_t)it->big, (uintmax_t)it->cache, it->ratio,
            (intmax_t)it->timeout, it->mode, it->colour, it->word, it->limits.low, it->limits.high, it->burst.low,
            it->burst.high);
    for (const char *const *host = it->hosts; *host; host++) fprintf(out, " host <%s>", *host);
    for (size_t i = 0; i < it->weights.count; i++) fprintf(out, " weight %d", ((const int *)it->weights.items)[i]);
    for (size_t i = 0; i < it->labels.count; i++) fprintf(out, " label <%s> <%s>", labels[i].name, labels[i].value);
    print_peers(out, it->peers);
    print_peers(out, it->named);
    print_node(out, it->extra);
    fclose(out);
    return test_defer(free, text);
}

/* The members after a load of `text`, as a strict file in another directory. */
static const char *members_from(const char *text, const char *format)
{
    hyks_config *config = bound(ALL, COUNT(ALL));
    test_note("%s:\n%s", format, text);
    CHECK_INT(hyks_config_add_text(config, "/elsewhere/file", text, HYKS_Z, format, HYKS_STRICT), 0);
    return members_of(config);
}

TEST(the_sample_loads_to_the_fallbacks_commented_or_not)
{
    hyks_config *config = bound(ALL, COUNT(ALL));
    const char *fallbacks = members_of(config);
    for (size_t i = 0; i < FORMAT_COUNT; i++) {
        char *sample = written(config, HYKS_TEXT_SAMPLE, FORMATS[i]);
        size_t length = strlen(sample);
        CHECK_STR(members_from(sample, FORMATS[i]), fallbacks);
        CHECK_STR(members_from(uncommented(sample, FORMATS[i]), FORMATS[i]), fallbacks);
        CHECK(length - strlen(sample) >= 17);
    }
}

TEST(the_settings_load_to_the_same_struct)
{
    static const char *const layers[][2] = {
        {"ini", ""},
        {"ini", "log = x\nlog.level = y\nmode = 0600\nratio = inf\nmotd_file = /dev/null\nweights =\nword = 10\n"
                "[app]\ntls\ndirectory = d\n[db]\nhosts = a,b\nhosts = c\npassword = SECRET-4\n"
                "[peer]\nhost = a\ntoken = SECRET-5\n[peer]\nhost = b\ntags = x, y\n"
                "[named.z]\nhost = z\n[named.a]\nhost = a\n[extra]\nv = 1\nw.x = 2"},
        {"toml", "big = '0xffffffffffffffff'\ntimeout = 1.5\nmode = 0o17\nratio = 1e20\noffset = 1e1\nword = 'FAST'\n"
                 "peer = []\nburst.low = 3\nlabels = {z = 1.10, a = true, m = ''}\ndb = {hosts = [], cache = 2048}\n"
                 "extra = {list = [1, 'b', [2]], table = {a = 1}}"},
    };
    for (size_t i = 0; i < COUNT(layers); i++) {
        hyks_config *config = bound(ALL, COUNT(ALL));
        hyks_config_add_text(config, "/etc/file", layers[i][1], HYKS_Z, layers[i][0], HYKS_STRICT);
        const char *members = members_of(config);
        for (size_t k = 0; k < FORMAT_COUNT; k++) {
            const char *text = written(config, HYKS_TEXT_SETTINGS, FORMATS[k]);
            CHECK_STR(members_from(text, FORMATS[k]), members);
        }
    }
}

static const char *const HOSTILE[] = {
    "\nevil = 1\n[evil]\n", "\revil: 1\r", "\"'\\", "*/ // # ; x", "\xc2\x85" "evil: 1\xe2\x80\xa8" "evil: 2", "\x1b[2J", " padded ",
    "ends in \\", "[1, 2]", "{a: b}", "null", "~", "1e3", "0640", "- a", "&a *a !tag", "---", "%s ${HOME}", "a=b", "#0x", "é",
};

static const char *with_text(const char *key, const char *text, char *buffer)
{
    sprintf(buffer, "%s%s", key, text);
    return buffer;
}

TEST(hostile_values_and_origins_stay_text)
{
    size_t refusals = 0;
    for (size_t round = 0; round < 2 * COUNT(HOSTILE); round++) {
        size_t i = round / 2, is_key = round % 2;
        char name[100];
        hyks_config *config = bound(ALL, COUNT(ALL));
        hyks_config_add_text(config, HOSTILE[i], "offset = 1", HYKS_Z, "ini", 0);
        hyks_config_set(config, "app.text", HOSTILE[i]);
        hyks_config_set(config, "db.hosts.#0", HOSTILE[i]);
        hyks_config_set(config, "extra.v", HOSTILE[i]);
        hyks_config_set(config, with_text("labels.", is_key ? HOSTILE[i] : "a", name), HOSTILE[i]);
        const char *members = members_of(config);
        for (size_t k = 0; k < FORMAT_COUNT; k++) {
            /* INI has no escapes. */
            if (k == 0 && !hyks_config_text(config, HYKS_TEXT_SETTINGS, "ini")) {
                CHECK(strstr(hyks_config_message(config), "INI cannot spell") && (is_key || ++refusals <= 4));
                continue;
            }
            CHECK_STR(members_from(written(config, HYKS_TEXT_SETTINGS, FORMATS[k]), FORMATS[k]), members);
        }
    }
}

TEST(hostile_help_and_fallbacks_stay_text)
{
    for (size_t i = 0; i < COUNT(HOSTILE); i++) {
        for (size_t k = 0; k < FORMAT_COUNT; k++) {
            char help[100];
            const char *fallback = HOSTILE[i];
            const hyks_field fields[] = {FIELD(text, "a.b", HYKS_STRING, fallback, 0, .help = with_text("\xff", HOSTILE[i], help))};
            hyks_config *config = bound(fields, 1), *reader = new_config();
            test_note("%s in %s", HOSTILE[i], FORMATS[k]);
            const char *sample = uncommented(written(config, HYKS_TEXT_SAMPLE, FORMATS[k]), FORMATS[k]);
            hyks_config_add_text(reader, "sample", sample, HYKS_Z, FORMATS[k], 0);
            /* What INI cannot spell is only named in a comment. */
            bool is_set = k > 0 || !strstr(sample, "##b = STRING");
            CHECK_STR(settings_of(reader), is_set ? with_text("a.b=", fallback, (char[100]){0}) : "");
            load(config);
            written(config, HYKS_TEXT_SETTINGS, FORMATS[k]);

            const char *text = written(config, HYKS_TEXT_HELP, NULL);
            CHECK(!strpbrk(text, "\r\x1b\xff\x85"));
            for (const char *line = text; *line; line = strchr(line, '\n') + 1)
                CHECK(line == text || strspn(line, " ") >= 10);

            reader = new_config();
            hyks_config_add_text(reader, "schema.json", written(config, HYKS_TEXT_SCHEMA, NULL), HYKS_Z, NULL, 0);
            const hyks_node *schema = hyks_node_find(load(reader), "properties.a.properties.b", HYKS_Z);
            CHECK_STR(hyks_get_string(schema, "description", NULL), with_text("\\xff", HOSTILE[i], help));
            CHECK_STR(hyks_get_string(schema, "default", NULL), fallback);
        }
    }
}

static const hyks_field FEW[] = {
    FIELD(mode, "server.port", HYKS_UINT, "80", HYKS_FIXED, .letter = 'p', .min = "1", .was = "port",
          .help = "The port to listen on"),
    FIELD(tls, "server.use-tls", HYKS_BOOL, "no", 0, .help = "Encrypt"),
    FIELD(weights, "weights", HYKS_ARRAY, "1, 2", 0, HYKS_OF(uint8_t, HYKS_UINT), .max = "100"),
    FIELD(password, "password", HYKS_STRING, NULL, HYKS_SECRET | HYKS_FROM_FILE, .help = "For the database"),
    FIELD(peers, "peer", HYKS_ARRAY, NULL, HYKS_OPTIONAL, HYKS_OF(struct peer, HYKS_STRUCT), .members = PEER,
          .member_count = 2),
};

TEST(the_help_has_each_option_with_its_variables)
{
    hyks_config *config = bound(FEW, COUNT(FEW));
    hyks_config_add_env(config, "APP", 0);
    CHECK_STR(written(config, HYKS_TEXT_HELP, NULL),
              "  -p, --server.port=NUMBER\n"
              "          The port to listen on\n"
              "          Takes a whole number from 1 to 65535. Default: 80. A change needs a\n"
              "          restart. Former name: port.\n"
              "          Variable: APP_SERVER_PORT\n"
              "      --server.use-tls, --no-server.use-tls\n"
              "          Encrypt\n"
              "          Takes true/false, yes/no, on/off or 1/0. Default: no.\n"
              "          Variable: APP_SERVER_USE_TLS\n"
              "      --weights=NUMBER,...\n"
              "          Takes a list, each a whole number from 0 to 100. Default: \"1, 2\".\n"
              "          Variable: APP_WEIGHTS\n"
              "      password\n"
              "          For the database\n"
              "          Takes a string. Required. Secret.\n"
              "          Variable: APP_PASSWORD\n"
              "      --password_file=PATH\n"
              "          Takes the path of a file that holds password.\n"
              "          Variable: APP_PASSWORD_FILE\n"
              "      peer\n"
              "          Takes a list of items, which count from 0.\n"
              "      --peer.#N.host=STRING\n"
              "          Takes a string. Required.\n"
              "          Variable: APP_PEER_N_HOST\n"
              "      --peer.#N.port=NUMBER\n"
              "          Takes a whole number from 0 to 65535. Default: 80.\n"
              "          Variable: APP_PEER_N_PORT\n");
}

TEST(the_settings_have_origins_and_name_the_file_of_a_secret)
{
    hyks_config *config = bound(FEW, COUNT(FEW));
    add(config, "a.ini", "port = 81\npassword = SECRET\nunknown = SECRET", 0);
    hyks_config_set(config, "weights.#1", "7");
    load(config);
    CHECK_STR(written(config, HYKS_TEXT_SETTINGS, "toml"),
              "# default\n# override\nweights = [1, 7]\n\n# a.ini:2\n#password = \"***\"\n\n"
              "[server]\n# a.ini:1\nport = 81\n\n# default\nuse-tls = false\n");
    hyks_config_set(config, "password_file", "/dev/null");
    load(config);
    CHECK(strstr(written(config, HYKS_TEXT_SETTINGS, "json"), "\n  \"password_file\": \"/dev/null\"\n}"));
}

TEST(the_settings_leave_out_copies_of_secrets_and_expanded_values)
{
    hyks_config *config = bound(ALL, COUNT(ALL));
    setenv("HYKS_TEST_TEXT", "SECRET", 1);
    add(config, "a", "[DEFAULT]\ntoken = SECRET\n[peer]\nhost = h\n[extra]\na = 1", 0);
    add(config, "b", "log = ${HYKS_TEST_TEXT}\nweights = 1\ndb.hosts = a, ${HYKS_TEST_TEXT}", HYKS_EXPAND);
    unsetenv("HYKS_TEST_TEXT");
    load(config);
    for (size_t k = 0; k < COUNT(FORMATS); k++) CHECK(strstr(written(config, HYKS_TEXT_SETTINGS, FORMATS[k]), "extra"));
}

TEST(without_fields_the_settings_are_all_that_was_loaded)
{
    hyks_config *config = new_config();
    add(config, "a", "a = 1\na.b = 2\n[s]\nx = 1\nx = 2", 0);
    hyks_config_add_text(config, "b.json", "{\"t\": {\"u\": 1}, \"t.v\": [true]}", HYKS_Z, NULL, 0);
    load(config);
    CHECK_STR(written(config, HYKS_TEXT_SETTINGS, "json"),
              "{\n  \"a\": \"1\",\n  \"a.b\": \"2\",\n  \"s\": {\n    \"x\": [\n      \"1\",\n      \"2\"\n    ]\n  },\n"
              "  \"t\": {\n    \"u\": 1\n  },\n  \"t.v\": [\n    true\n  ]\n}\n");
    CHECK_STR(written(config, HYKS_TEXT_HELP, NULL), "");
}

TEST(the_settings_keep_a_mixed_map_in_order_and_what_lies_below_a_secret)
{
    static const hyks_field member[] = {
        HYKS_FIELD(struct label, value, "", HYKS_STRING, "none"),
        HYKS_FIELD_EX(struct label, name, "a.b", HYKS_STRING, NULL, HYKS_OPTIONAL, NULL),
    };
    const hyks_field fields[] = {
        FIELD(labels, "map", HYKS_MAP, NULL, 0, HYKS_OF_STRUCTS(struct label, member)),
        HYKS_FIELD_EX(struct all, password, "key", HYKS_STRING, "SECRET", HYKS_SECRET, NULL),
        HYKS_FIELD(struct all, text, "key.kind", HYKS_STRING, "fallback"),
    };
    hyks_config *config = bound(fields, COUNT(fields));
    add(config, "a", "map.z.a.b = 1\nmap.y = 2\nkey.kind = set", HYKS_STRICT);
    load(config);
    for (size_t k = 0; k < FORMAT_COUNT; k++) {
        hyks_config *again = bound(fields, COUNT(fields));
        const char *text = written(config, HYKS_TEXT_SETTINGS, FORMATS[k]);
        test_note("%s", text);
        hyks_config_add_text(again, "b", text, HYKS_Z, FORMATS[k], HYKS_STRICT);
        load(again);
        const struct all *it = hyks_snapshot_struct(current(again));
        const struct label *items = it->labels.items;
        CHECK(it->labels.count == 2 && items[0].name && !items[1].name);
        CHECK_STR(items[1].value, "2");
        CHECK_STR(it->text, "set");
    }
}

static void check_refusal(hyks_config *config, int what, const char *format, const char *reason)
{
    CHECK_NULL(hyks_config_text(config, what, format));
    CHECK_STR(hyks_config_message(config), with_text("hyks_config_text: ", reason, (char[200]){0}));
}

TEST(a_text_that_fails_says_why_and_spoils_nothing)
{
    hyks_config *config = bound(ALL, COUNT(ALL));
    CHECK_NULL(hyks_config_text(NULL, HYKS_TEXT_HELP, NULL));
    check_refusal(config, 0, "ini", "expected one of HYKS_TEXT_*");
    check_refusal(config, HYKS_TEXT_SAMPLE, NULL, "expected the format ini, toml, yaml or json");
    check_refusal(config, HYKS_TEXT_SAMPLE, "env", "only ini, toml, yaml and json are written");
    check_refusal(config, HYKS_TEXT_SETTINGS, "ini", "no load has succeeded");
    hyks_config_add_text(config, "a.toml", "labels.'a.b' = 1", HYKS_Z, NULL, 0);
    const char *members = members_of(config);
    CHECK_STR(members_from(written(config, HYKS_TEXT_SETTINGS, "toml"), "toml"), members);
    check_refusal(config, HYKS_TEXT_SETTINGS, "ini", "INI cannot spell a map's key that holds the separator");
    hyks_config_set(config, "app.text", "\xff");
    load(config);
    check_refusal(config, HYKS_TEXT_SETTINGS, "toml", "app.text: the format holds only UTF-8");

    config = new_config();
    CHECK(hyks_config_bind(config, ALL, COUNT(ALL), 1, NULL, NULL) < 0 && !hyks_config_text(config, HYKS_TEXT_HELP, NULL));
    CHECK(strstr(hyks_config_message(config), "hyks_config_bind: "));
}
