/* Bound structs. */
#include "support.h"

struct all {
    const char *text, *secret;
    bool flag;
    int wide_flag;
    int8_t small;
    uint16_t port;
    float ratio;
    double exact;
    uint32_t size;
    int64_t timeout;
    const char *const *list;
    const hyks_node *node;
    unsigned char level;
    int pin, own;
};

static const char *const LEVELS[] = {"low", "high", NULL};

#define FIELD(member, kind, fallback) HYKS_FIELD(struct all, member, #member, kind, fallback)

static const hyks_field ALL[] = {
    FIELD(text, HYKS_STRING, NULL),
    HYKS_FIELD_EX(struct all, secret, "secret", HYKS_STRING, NULL, HYKS_OPTIONAL, NULL),
    FIELD(flag, HYKS_BOOL, "no"),
    FIELD(wide_flag, HYKS_BOOL, "on"),
    FIELD(small, HYKS_INT, "-128"),
    HYKS_FIELD(struct all, port, "server.port", HYKS_UINT, "8080"),
    FIELD(ratio, HYKS_DOUBLE, "0.5"),
    FIELD(exact, HYKS_DOUBLE, "1e300"),
    FIELD(size, HYKS_SIZE, "2K"),
    FIELD(timeout, HYKS_DURATION, "1m"),
    FIELD(list, HYKS_LIST, " a, b c,"),
    FIELD(node, HYKS_NODE, NULL),
    HYKS_FIELD_EX(struct all, level, "level", HYKS_ENUM, "HIGH", 0, LEVELS),
    HYKS_FIELD_EX(struct all, pin, "pin", HYKS_INT, NULL, HYKS_SECRET | HYKS_OPTIONAL, NULL),
};

static hyks_config *bound(const char *text, unsigned flags)
{
    hyks_config *config = new_config();
    CHECK_INT(hyks_config_bind(config, ALL, COUNT(ALL), sizeof(struct all), NULL, NULL), 0);
    add(config, "text", text, flags);
    return config;
}

static const struct all *struct_of(hyks_config *config)
{
    load(config);
    return hyks_snapshot_struct(current(config));
}

TEST(fallbacks_are_the_lowest_layer)
{
    hyks_config *config = bound("text", 0);
    const struct all *all = struct_of(config);
    CHECK_STR(all->text, "");
    CHECK(!all->secret && !all->flag && all->wide_flag == 1 && all->small == -128);
    CHECK(all->port == 8080 && all->ratio == 0.5f && all->exact == (double)1e300 && all->size == 2048);
    CHECK(all->timeout == 60000000000 && !all->node && all->level == 1 && !all->pin && !all->own);
    CHECK_STR(all->list[0], "a");
    CHECK_STR(all->list[1], "b c");
    CHECK_NULL(all->list[2]);
    CHECK_STR(origins_of(load(config), "server.port"), "default:0=8080");
}

TEST(layers_fill_the_members)
{
    hyks_config *config = bound("text = t\nflag\nlist = x, y\nlist = z\nnode.a.b = 1", HYKS_STRICT);
    const struct all *all = struct_of(config);
    CHECK(all->flag && strcmp(all->text, "t") == 0);
    CHECK(strcmp(all->list[0], "x, y") == 0 && strcmp(all->list[1], "z") == 0 && !all->list[2]);
    CHECK_STR(hyks_get_string(all->node, "a.b", NULL), "1");
    CHECK_INT(hyks_config_set(config, "list", ""), 0);
    CHECK_NULL(struct_of(config)->list[0]);
}

TEST(all_bad_values_are_listed)
{
    hyks_config *config = bound("small = 128\nserver.port = 80\033a\nratio = 1e39\nsize = 4G\n"
                                "level = mid\npin = hunter2\ntimeout\nlist.#0.a = 1\nsecret.#0 = s",
                                0);
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_VALUE);
    CHECK_NULL(current(config));
    CHECK_STR(messages_of(config),
              "text: is required but not set; expected a string\n"
              "text:9: secret: a list is not a string\n"
              "text:1: small: \"128\" is not a whole number from -128 to 127\n"
              "text:2: server.port: \"80\\x1ba\" is not a whole number from 0 to 65535\n"
              "text:3: ratio: \"1e39\" is not a number that fits a float\n"
              "text:4: size: \"4G\" is not a size such as 64K, of up to 4294967295 bytes\n"
              "text:7: timeout: has no value; expected a duration such as 250ms or 1h 30min, of up "
              "to 292 years\n"
              "text:8: list.#0: is not a single value\n"
              "text:5: level: \"mid\" is not one of low, high\n"
              "text:6: pin: the value is not a whole number from -2147483648 to 2147483647");
}

TEST(a_list_does_not_leave_a_field_at_its_fallback)
{
    hyks_config *config = bound("text = t\nsmall.#0 = 1", 0);
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_VALUE);
    CHECK_STR(messages_of(config), "text:2: small: a list is not a whole number from -128 to 127");
    add(config, "later", "small = 2", 0);
    CHECK_INT(hyks_config_load(config), 1);
}

TEST(a_long_value_is_cut_short)
{
    static char value[10000];
    hyks_config *config = bound("text = t", 0);
    CHECK_INT(hyks_config_set(config, "flag", memset(value, 'x', sizeof value - 1)), 0);
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_VALUE);
    CHECK(strstr(messages_of(config), "xxx...\" is not") && strlen(messages_of(config)) < 300);
}

TEST(a_strict_layer_allows_only_what_fields_cover)
{
    hyks_config *config = bound("text = t\nserver.prot = 1\ntext.x = 1", HYKS_STRICT);
    add(config, "lax", "anything = 1", 0);
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_VALUE);
    CHECK_STR(messages_of(config), "text:2: server.prot: unknown setting; did you mean server.port?\n"
                                   "text:3: text.x: unknown setting; did you mean text?");
}

TEST(a_field_must_suit_its_member)
{
    const hyks_field wrong[] = {
        {"string", NULL, 0, 2, HYKS_STRING, 0, NULL},
        {"bool", NULL, 0, 2, HYKS_BOOL, 0, NULL},
        {"double", NULL, 0, 2, HYKS_DOUBLE, 0, NULL},
        {"duration", NULL, 0, 4, HYKS_DURATION, 0, NULL},
        {"untyped", NULL, 0, 2, 0, 0, NULL},
        FIELD(level, HYKS_ENUM, NULL),
        {"three", NULL, 0, 3, HYKS_INT, 0, NULL},
        {"outside", NULL, sizeof(struct all), 4, HYKS_INT, 0, NULL},
        {"flags", NULL, 0, 4, HYKS_INT, HYKS_STRICT, NULL},
    };
    for (size_t i = 0; i < COUNT(wrong); i++) {
        hyks_config *config = new_config();
        test_note("field %zu", i);
        CHECK(hyks_config_bind(config, &wrong[i], 1, sizeof(struct all), NULL, NULL) < 0);
        CHECK_INT(hyks_config_load(config), HYKS_ERROR_ARGUMENT);
        CHECK(strstr(messages_of(config), wrong[i].name));
    }
    CHECK_INT(hyks_config_bind(bound("", 0), ALL, 0, 0, NULL, NULL), HYKS_ERROR_ARGUMENT);
}

typedef struct {
    hyks_config *config;
    int finished, released, reentry;
} Calls;

static const char *finish(void *settings, const hyks_node *root, void *context)
{
    Calls *calls = context;
    ((struct all *)settings)->own = ++calls->finished;
    calls->reentry = hyks_config_load(calls->config);
    return hyks_get_string(root, "refusal", NULL);
}

static void release(void *settings, void *context)
{
    const struct all *all = settings;
    ((Calls *)context)->released += all->own * (int)strlen(all->text);
}

TEST(finish_and_release_run_once_for_each_struct)
{
    hyks_config *config = hyks_config_new('.');
    Calls calls = {.config = config};
    const hyks_snapshot *held = NULL;
    hyks_config_on_release(config, release);
    hyks_config_bind(config, ALL, COUNT(ALL), sizeof(struct all), finish, &calls);
    hyks_config_set(config, "text", "t");
    CHECK(hyks_config_load(config) == 1 && hyks_config_load(config) == 0);
    CHECK(calls.finished == 1 && calls.reentry == HYKS_ERROR_ARGUMENT);
    hyks_config_refresh(config, &held);

    hyks_config_set(config, "refusal", "not today");
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_VALUE);
    CHECK_STR(hyks_config_message(config), "not today");
    CHECK_INT(hyks_config_refresh(config, &held), 0);

    hyks_config_set(config, "refusal", NULL);
    hyks_config_set(config, "text", "u");
    CHECK(hyks_config_load(config) == 1 && calls.released == 0);
    hyks_config_free(config);
    CHECK_INT(calls.released, 3);
    hyks_snapshot_release(held);
    CHECK_INT(calls.released, 3 + 1);
}
