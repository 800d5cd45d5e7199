#include "host.h"

#include <iniparser.h>

static void *load(const char *path, char *const *names, size_t count)
{
    (void)names, (void)count;
    return iniparser_load(path);
}

static void unload(void *config)
{
    iniparser_freedict(config);
}

static const char *get(void *config, const char *name)
{
    return iniparser_getstring(config, name, NULL);
}

static void set(void *config, const char *name, const char *value)
{
    iniparser_set(config, name, value);
}

static void unset(void *config, const char *name)
{
    iniparser_unset(config, name);
}

const Host HOSTS[] = {
    {"iniparser", "[main]\n", "%s = %s\n", "main:", load, unload, get, set, unset},
    {0},
};
