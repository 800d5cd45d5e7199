#include "host.h"

#include <libconfig.h>
#include <stdlib.h>

static void unload(void *config)
{
    config_destroy(config);
    free(config);
}

static void *load(const Input *input)
{
    config_t *config = malloc(sizeof *config);
    if (!config) return NULL;
    config_init(config);
    if (config_read_file(config, input->path)) return config;
    unload(config);
    return NULL;
}

static const char *get(void *config, const char *name)
{
    const char *value = NULL;
    config_lookup_string(config, name, &value);
    return value;
}

static void set(void *config, const char *name, const char *value)
{
    config_setting_t *root = config_root_setting((config_t *)config);
    config_setting_t *added = config_setting_add(root, name, CONFIG_TYPE_STRING);
    config_setting_set_string(added ? added : config_lookup(config, name), value);
}

static void unset(void *config, const char *name)
{
    config_setting_remove(config_root_setting((config_t *)config), name);
}

const Host HOSTS[] = {
    {"libconfig", "", "%s = \"%s\";", "\n", "\n", "", load, unload, get, set, unset},
    {0},
};

static void look_up_below(const config_setting_t *parent, Tally *tally)
{
    size_t count = config_setting_length(parent);
    for (size_t i = 0; i < count; i++) {
        const config_setting_t *child = parent->value.list->elements[i];
        if (child->name) tally->found += config_setting_get_member(parent, child->name) == child;
        if (config_setting_is_aggregate(child)) look_up_below(child, tally);
    }
    if (config_setting_is_group(parent)) tally_table(tally, count);
}

static void look_up_all(void *config, Tally *tally)
{
    look_up_below(config_root_setting((config_t *)config), tally);
}

const Reader READER = {NULL, load, unload, look_up_all};
