/* Structs, arrays and maps within one another. */
#include "support.h"

#include <stdarg.h>

struct tls { const char *cert; bool verify; };
struct backend { const char *host, *token; uint16_t port; hyks_array weights; struct tls tls; };
struct route { const char *name, *to; int64_t timeout; };
struct proxy { struct tls tls; hyks_array backends, routes, limits, ports; int fallback; };
struct limit { const char *name; uint32_t value; };

static const hyks_field TLS[] = {
    HYKS_FIELD(struct tls, cert, "cert", HYKS_PATH, NULL),
    HYKS_FIELD_WITH(struct tls, verify, "verify", HYKS_BOOL, "yes", 0, .was = "check"),
};
static const hyks_field BACKEND[] = {
    HYKS_FIELD_WITH(struct backend, host, "host", HYKS_STRING, NULL, 0, .was = "address"),
    HYKS_FIELD_EX(struct backend, token, "token", HYKS_STRING, NULL, HYKS_SECRET | HYKS_OPTIONAL, NULL),
    HYKS_FIELD_WITH(struct backend, port, "listen-port", HYKS_UINT, "80", 0, .min = "1"),
    HYKS_FIELD_WITH(struct backend, weights, "weights", HYKS_ARRAY, "", 0, HYKS_OF(uint8_t, HYKS_UINT),
                    .max = "100"),
    HYKS_FIELD_WITH(struct backend, tls, "tls", HYKS_STRUCT, NULL, HYKS_OPTIONAL,
                    HYKS_OF_STRUCTS(struct tls, TLS)),
};
static const hyks_field ROUTE[] = {
    HYKS_FIELD(struct route, name, NULL, HYKS_NAME, NULL),
    HYKS_FIELD(struct route, to, "to", HYKS_STRING, NULL),
    HYKS_FIELD(struct route, timeout, "read-timeout", HYKS_DURATION, "1s"),
};
static const hyks_field LIMIT[] = {
    HYKS_FIELD(struct limit, name, "", HYKS_NAME, NULL),
    HYKS_FIELD(struct limit, value, "", HYKS_SIZE, NULL),
};
static const hyks_field PROXY[] = {
    HYKS_FIELD_WITH(struct proxy, tls, "tls", HYKS_STRUCT, NULL, HYKS_OPTIONAL,
                    HYKS_OF_STRUCTS(struct tls, TLS), .was = "ssl"),
    HYKS_FIELD_WITH(struct proxy, backends, "backend", HYKS_ARRAY, NULL, HYKS_OPTIONAL,
                    HYKS_OF_STRUCTS(struct backend, BACKEND)),
    HYKS_FIELD_WITH(struct proxy, routes, "routes", HYKS_MAP, NULL, HYKS_OPTIONAL,
                    HYKS_OF_STRUCTS(struct route, ROUTE)),
    HYKS_FIELD_WITH(struct proxy, limits, "limits", HYKS_MAP, NULL, HYKS_OPTIONAL,
                    HYKS_OF_STRUCTS(struct limit, LIMIT)),
    HYKS_FIELD_WITH(struct proxy, ports, "ports", HYKS_ARRAY, NULL, HYKS_OPTIONAL, HYKS_OF(int, HYKS_INT)),
    HYKS_FIELD(struct proxy, fallback, "routes.default", HYKS_INT, "0"),
};

static char shown[2000];
#define SHOW(...) sprintf(strchr(shown, '\0'), __VA_ARGS__)
#define EACH(type, item, array) \
    for (const type *item = (array).items; (array).count && item < (const type *)(array).items + (array).count; item++)

static void show_tls(struct tls tls)
{
    if (tls.cert) SHOW("tls(%s %d) ", tls.cert, tls.verify);
}

/* Loads strict layers, each a label and a text, until NULL. The label "set" has an override, and "env" a
 * variable. Returns the struct in words, and then the messages. */
static const char *proxy(const char *label, ...)
{
    hyks_config *config = new_config();
    va_list rest;
    CHECK_INT(hyks_config_bind(config, PROXY, COUNT(PROXY), sizeof(struct proxy), NULL, NULL), 0);
    for (va_start(rest, label); label; label = va_arg(rest, const char *)) {
        const char *text = va_arg(rest, const char *), *value = strchr(text, '=');
        char name[100];
        snprintf(name, sizeof name, "%.*s", value ? (int)(value - text) : 0, text);
        if (strcmp(label, "set") == 0) {
            hyks_config_set(config, name, value + 1);
        } else if (strcmp(label, "env") == 0) {
            setenv(name, value + 1, 1);
            hyks_config_add_env(config, "P_", HYKS_STRICT);
            unsetenv(name);
        } else {
            hyks_config_add_text(config, label, text, HYKS_Z, NULL, HYKS_STRICT);
        }
    }
    va_end(rest);
    *shown = '\0';
    if (hyks_config_load(config) == 1) {
        const struct proxy *it = hyks_snapshot_struct(current(config));
        show_tls(it->tls);
        EACH(struct backend, backend, it->backends) {
            SHOW("%s:%d ", backend->host, backend->port);
            EACH(uint8_t, weight, backend->weights) SHOW("w%d ", *weight);
            show_tls(backend->tls);
        }
        EACH(struct route, route, it->routes)
            SHOW("%s>%s/%d ", route->name, route->to, (int)(route->timeout / 1000000000));
        EACH(struct limit, limit, it->limits) SHOW("%s=%d ", limit->name, (int)limit->value);
        EACH(int, port, it->ports) SHOW("%d ", *port);
    }
    SHOW("%s", hyks_config_message(config));
    return shown;
}

#define GIVES(expected, ...) CHECK_STR(proxy(__VA_ARGS__, (const char *)NULL), expected)

static const char TWO[] = "[[backend]]\nhost = 'a'\n[[backend]]\nhost = 'b'\nlistenPort = 81\nweights = [1, 2]";

TEST(an_optional_struct_is_zero_or_whole)
{
    GIVES("", "a.toml", "[tls]");
    GIVES("tls(etc/c.pem 1) ", "etc/a.toml", "tls.cert = './c.pem'");
    GIVES("tls(c.pem 0) ", "etc/a.toml", "tls.verify = false", "set", "tls.cert=c.pem");
    GIVES("tls.cert: is required but not set; expected a path", "a.toml", "tls.verify = false");
    GIVES("a.ini:1: tls: the value is not a table", "a.ini", "tls = no\ntls.cert = /c");
    GIVES("tls(/c 0) a.ini:1: warning: ssl: is now called tls\n"
          "a.ini:3: warning: tls.check: is now called tls.verify",
          "a.ini", "[ssl]\ncert = /c\ncheck = no");
}

TEST(every_format_gives_an_array_its_items)
{
    const char *expected = "a:80 b:81 w1 w2 ";
    GIVES(expected, "a.toml", TWO);
    GIVES(expected, "a.ini", "[backend]\nhost = a\n[Backend]\n[backend]\nhost = b\nlisten_port = 81\nweights = 1, 2");
    GIVES(expected, "a.ini", "[Backend]\nhost = a\n[Backend]\nhost = b\nListenPort = 81\nweights = 1\nweights = 2");
    GIVES(expected, "env", "P_BACKEND=[{\"host\": \"a\"}, {\"host\": \"b\", \"listenPort\": 81, \"weights\": [1, 2]}]");
    GIVES("a:80 tls(/c 1) b:80 ", "a.ini", "[backend]\nhost = a\n[backend.tls]\ncert = /c\n[backend]\nhost = b");
    GIVES("a:80 ", "a.toml", "[backend]\nhost = 'a'");
    GIVES("a:80 ", "a.properties", "backend.host = a");
    GIVES("a:7 b:7 ", "a.ini", "[DEFAULT]\nListenPort = 7\n[backend]\nhost = a\n[backend]\nhost = b");
    GIVES("1 2 3 ", "a.json", "{\"ports\": \"1, 2\"}", "env", "P_PORTS_2=3");
    GIVES("4 ", "a.toml", "ports = 4");
}

TEST(a_file_replaces_an_array_and_a_variable_changes_it)
{
    GIVES("c:80 ", "a.toml", TWO, "b.toml", "backend.host = 'c'");
    GIVES("c:80 ", "a.toml", TWO, "b.ini", "[backend]\nhost = c");
    GIVES("", "a.toml", TWO, "b.toml", "backend = []");
    GIVES("c:80 ", "a.toml", TWO, "env", "P_BACKEND=[{\"host\": \"c\"}]");
    GIVES("a:80 b:80 ", "a.network", "[backend]\nhost=a", "b.network", "[backend]\nhost=b");
    GIVES("a:9 b:81 w1 w2 ", "a.toml", TWO, "env", "P_BACKEND_0_LISTEN_PORT=9");
    GIVES("a:80 w5 b:81 w1 w2 ", "a.toml", TWO, "env", "P_BACKEND__0__WEIGHTS__0=5");
    GIVES("a:80 b:81 w1 w2 c:80 ", "a.toml", TWO, "set", "backend.#2.host=c");
    GIVES("a:80 b:81 w1 w2 ", "a.toml", TWO, "env", "P_BACKEND_1_LISTEN_PORT=");
    GIVES("a:9 ", "env", "P_BACKEND_0_HOST=a", "env", "P_BACKEND_LISTEN_PORT=9");
    GIVES("override: backend: is a list; say which item is meant, as with #0", "a.toml", TWO, "set", "backend.host=c");
}

TEST(a_map_merges_child_by_child_in_the_order_of_the_files)
{
    const char *base = "[routes]\ndefault = 1\nz.to = 'a'\n'x.com'.to = 'b'\n'x.com.au'.to = 'c'";
    GIVES("z>a/1 x.com>b/1 x.com.au>c/1 ", "a.toml", base);
    GIVES("x.com>b/5 x.com.au>c/1 m>d/1 ", "a.toml", base, "b.json",
          "{\"routes.m.to\": \"d\", \"routes\": {\"z\": null, \"x.com\": {\"ReadTimeout\": 5}}}");
    GIVES("z>a/1 x.com>b/1 x.com.au>c/6 ", "a.toml", base, "env", "P_ROUTES_X_COM_AU_READ_TIMEOUT=6");
    GIVES("z>a/1 x.com>b/1 x.com.au>c/1 new_one>e/1 ", "a.toml", base, "env", "P_ROUTES_NEW_ONE_TO=e");
    GIVES("b=1024 a=2 c=3 ", "a.ini", "[DEFAULT]\nx = 1\n[limits]\nb = 1K\na = 2", "env", "P_LIMITS_C=3");
}

TEST(one_load_lists_every_fault_within_the_items)
{
    GIVES("a.toml:2: backend.#0.hots: unknown setting; did you mean backend.#0.host?\n"
          "a.toml:8: routes.r.***: unknown setting\n"
          "a.toml:1: backend.#0.host: is required but not set; expected a string\n"
          "a.toml:5: backend.#1.listen-port: \"0\" is not a whole number from 1 to 65535\n"
          "a.toml:6: backend.#1.weights.#1: \"101\" is not a whole number from 0 to 100\n"
          "a.toml:7: routes.r.to: is required but not set; expected a string\n"
          "a.toml:4: warning: backend.#1.address: is now called backend.#1.host",
          "a.toml",
          "[[backend]]\nhots = 'x'\n[[backend]]\naddress = 'b'\nlisten-port = 0\nweights = [1, 101]\n"
          "[routes.r]\nhunter2 = 1");
    GIVES("a.toml:1: backend.#0: the value is not a table", "a.toml", "backend = ['hunter2']");
    GIVES("a.toml:1: routes: a list is not a table", "a.toml", "routes = []");
    GIVES("a.toml:1: ports.#0: a list is not a whole number from -2147483648 to 2147483647", "a.toml", "ports = [[]]");
}

/* Each level is an array whose items have the next. The last table is `end`. */
static int bind_chain(hyks_config *config, size_t depth, int type, const hyks_field *end)
{
    static hyks_field fields[HYKS_CONFIG_MAX_DEPTH + 1];
    static hyks_details details[COUNT(fields)];
    for (size_t i = 0; i < depth; i++) {
        details[i] = (hyks_details){sizeof *details, HYKS_OF(hyks_array, HYKS_STRUCT), .member_count = 1,
                                    .members = i + 1 < depth ? &fields[i + 1] : end ? end : fields};
        fields[i] = (hyks_field){"a", NULL, 0, sizeof(hyks_array), type, HYKS_DETAILS, &details[i]};
    }
    return hyks_config_bind(config, fields, 1, sizeof(hyks_array), NULL, NULL);
}

TEST(tables_nest_to_their_limit_and_never_contain_themselves)
{
    static const hyks_field end = {"v", NULL, 0, sizeof(int), HYKS_INT, 0, NULL};
    char name[1000] = "";
    hyks_config *config = new_config();
    CHECK_INT(bind_chain(config, HYKS_CONFIG_MAX_DEPTH, HYKS_ARRAY, &end), 0);
    for (int i = 0; i < HYKS_CONFIG_MAX_DEPTH; i++) strcat(name, "a.#0.");
    hyks_config_set(config, strcat(name, "v"), "7");
    load(config);
    const void *item = hyks_snapshot_struct(current(config));
    for (int i = 0; i < HYKS_CONFIG_MAX_DEPTH; i++) item = ((const hyks_array *)item)->items;
    CHECK_INT(*(const int *)item, 7);

    CHECK_INT(bind_chain(new_config(), HYKS_CONFIG_MAX_DEPTH + 1, HYKS_ARRAY, &end), HYKS_ERROR_ARGUMENT);
    for (int type = HYKS_STRUCT; type <= HYKS_MAP; type++)
        CHECK_INT(bind_chain(new_config(), 2, type, NULL), HYKS_ERROR_ARGUMENT);
}

TEST(a_malformed_table_is_refused_with_its_name)
{
#define WRONG(member, kind, fallback, ...) \
    HYKS_FIELD_WITH(struct proxy, member, "wrong", kind, fallback, 0, __VA_ARGS__)
    const hyks_field wrong[] = {
        WRONG(ports, HYKS_ARRAY, NULL, .help = "no items"),
        WRONG(ports, HYKS_ARRAY, NULL, .item_type = HYKS_STRING, .item_size = 1),
        WRONG(ports, HYKS_ARRAY, NULL, HYKS_OF(hyks_array, HYKS_ARRAY)),
        WRONG(ports, HYKS_ARRAY, NULL, HYKS_OF(struct tls, HYKS_STRUCT), .member_count = 1),
        WRONG(ports, HYKS_ARRAY, "1, x", HYKS_OF(int, HYKS_INT)),
        WRONG(ports, HYKS_ARRAY, "1, 5", HYKS_OF(int, HYKS_INT), .max = "4"),
        WRONG(ports, HYKS_MAP, "1", HYKS_OF(int, HYKS_INT)),
        WRONG(tls, HYKS_STRUCT, NULL, .help = "no members"),
        WRONG(fallback, HYKS_INT, "0", .min = "1"),
        WRONG(fallback, HYKS_INT, "x", .help = "no number"),
        WRONG(fallback, HYKS_INT, NULL, .min = "2", .max = "1"),
        WRONG(fallback, HYKS_INT, NULL, .min = "1s"),
        WRONG(fallback, HYKS_BOOL, NULL, .min = "0"),
        WRONG(fallback, HYKS_INT, NULL, .letter = '-'),
        WRONG(fallback, HYKS_CUSTOM, NULL, .help = "no parser"),
        WRONG(tls.cert, HYKS_NAME, NULL, .help = "in no map"),
        {"wrong", NULL, 0, sizeof(int), HYKS_ARRAY, HYKS_DETAILS,
         &(hyks_details){sizeof(hyks_details), HYKS_OF(int, HYKS_INT)}},
        {"wrong", NULL, 0, sizeof(int), HYKS_INT, HYKS_DETAILS, NULL},
        {"wrong", NULL, 0, sizeof(int), HYKS_INT, HYKS_DETAILS, &(size_t){sizeof(size_t)}},
    };
    for (size_t i = 0; i < COUNT(wrong); i++) {
        hyks_config *config = new_config();
        test_note("field %zu", i);
        CHECK_INT(hyks_config_bind(config, &wrong[i], 1, sizeof(struct proxy), NULL, NULL), HYKS_ERROR_ARGUMENT);
        CHECK(hyks_config_load(config) < 0 && strstr(messages_of(config), "hyks_config_bind: wrong: "));
    }
}

TEST(a_flat_format_may_give_a_map_keys_with_the_separator)
{
    GIVES("a=3 a.b=1 c=2 ", "a.ini", "[limits]\na = 3\na.b = 1\nc = 2\nz.y.x = 0", "b.json", "{\"limits\": {\"z\": null}}");
    GIVES("x.com>a/1 m>b/1 x.com.au>c/1 ", "a.ini", "[routes.x.com]\nto = a\n[routes.m]\nto = b\n[routes.x.com.au]\nto = c");
    GIVES("x.com>a/5 x.org>b/1 ", "a.toml", "routes.'x.com'.to = 'a'", "b.ini", "[routes.x.com]\nread-timeout = 5",
          "set", "routes.x.org.to=b");
}

TEST(no_setting_of_an_array_is_lost_or_left_over)
{
    const char *stray = ": is in no item of its list; move it below the section";
    CHECK(strstr(proxy("a.ini", "backend.host = b\n[backend]\nhost = a", (const char *)NULL), stray));
    CHECK(strstr(proxy("a.ini", "[backend]\nhost = a\n[routes]\n[backend.tls]\ncert = c", (const char *)NULL), stray));
    GIVES("tls(/c 1) P_SSL_CERT: warning: ssl: is now called tls", "env", "P_SSL_CERT=/c");
    GIVES("a.toml:1: warning: ssl: is now called tls\nb.json:1: warning: ssl: is now called tls", "a.toml",
          "ssl.cert = '/c'", "b.json", "{\"ssl\": null}");
}
