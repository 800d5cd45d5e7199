#include "host.h"

#include <iniparser.h>

static void *load(const Input *input)
{
    return iniparser_load(input->path);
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
    {"iniparser", "[main]\n", "%s = %s", "\n", "\n", "main:", load, unload, get, set, unset},
    {0},
};

/* All sections share one table, in which they have entries of their own. */
static void look_up_all(void *config, Tally *tally)
{
    const dictionary *table = config;
    for (size_t i = 0; i < table->n; i++) tally->found += iniparser_find_entry(table, table->key[i]);
    tally_table(tally, table->n);
}

const Reader READER = {NULL, load, unload, look_up_all};
