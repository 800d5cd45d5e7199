/* Each text is whole, or fails for want of memory and says so. */
#include "fixtures.h"

#include <hyks_config.h>

struct item { const char *secret; };
struct settings { hyks_array numbers, map; const hyks_node *node; };

static const hyks_field ITEM[] = {
    HYKS_FIELD_EX(struct item, secret, "s", HYKS_STRING, NULL, HYKS_SECRET | HYKS_FROM_FILE, NULL),
};
static const hyks_field FIELDS[] = {
    HYKS_FIELD_WITH(struct settings, numbers, "a.b", HYKS_ARRAY, "1, 2", 0, HYKS_OF(uint8_t, HYKS_UINT),
                    .was = "b", .help = "Help"),
    HYKS_FIELD_WITH(struct settings, map, "m", HYKS_MAP, NULL, HYKS_OPTIONAL, HYKS_OF_STRUCTS(struct item, ITEM)),
    HYKS_FIELD(struct settings, node, "n", HYKS_NODE, NULL),
};

/* All trials share it, since its set-up would be most of their time. */
static hyks_config *config;

/* It holds a text from the start, so that the first trial does not seem to leak one. */
__attribute__((constructor)) static void set_up(void)
{
    config = hyks_config_new('.');
    hyks_config_bind(config, FIELDS, COUNT(FIELDS), sizeof(struct settings), NULL, NULL);
    hyks_config_add_text(config, "a.ini", "m.k.s = 1\nn = 2\nn.o = 3", HYKS_Z, NULL, 0);
    hyks_config_add_env(config, "NO_SUCH_PREFIX_", 0);
    if (hyks_config_load(config) < 0 || !hyks_config_text(config, HYKS_TEXT_HELP, NULL)) abort();
}

__attribute__((destructor)) static void tear_down(void)
{
    hyks_config_free(config);
}

static Outcome text(int what, const char *format)
{
    const char *text = hyks_config_text(config, what, format);
    CHECK_STR(hyks_config_message(config), text ? "" : "out of memory");
    return maybe_bytes(text, text ? (ssize_t)strlen(text) : 0);
}

SCENARIO(hyks_config_text, NO_KEYS, text(HYKS_TEXT_HELP, NULL))
SCENARIO(hyks_config_text, NO_KEYS, text(HYKS_TEXT_SAMPLE, "toml"))
SCENARIO(hyks_config_text, NO_KEYS, text(HYKS_TEXT_SAMPLE, "yaml"))
SCENARIO(hyks_config_text, NO_KEYS, text(HYKS_TEXT_SETTINGS, "ini"))
SCENARIO(hyks_config_text, NO_KEYS, text(HYKS_TEXT_SETTINGS, "json"))
SCENARIO(hyks_config_text, NO_KEYS, text(HYKS_TEXT_SCHEMA, NULL))
