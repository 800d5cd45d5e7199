#include "host.h"

#include <libconfig.h>
#include <stdlib.h>

static void unload(void *config)
{
    config_destroy(config);
    free(config);
}

static void *load(const char *path, char *const *names, size_t count)
{
    (void)names, (void)count;
    config_t *config = malloc(sizeof *config);
    if (!config) return NULL;
    config_init(config);
    if (config_read_file(config, path)) return config;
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
    {"libconfig", "", "%s = \"%s\";\n", "", load, unload, get, set, unset},
    {0},
};
