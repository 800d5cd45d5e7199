/* libconfuse has three kinds of entry: options that the program declares, free keys, and sections
 * with a title. */
#include "host.h"
#include "libconfuse_schema.h"

#include <confuse.h>
#include <stdlib.h>

/* It reports each absent name, and each free key as it meets it. */
static void stay_quiet(cfg_t *config, const char *format, va_list arguments)
{
    (void)config, (void)format, (void)arguments;
}

static void unload(void *config)
{
    cfg_free(config);
}

static cfg_t *parse(const char *path, cfg_opt_t *options, cfg_flag_t flags)
{
    cfg_t *config = cfg_init(options, flags);
    if (!config) return NULL;
    cfg_set_error_function(config, stay_quiet);
    if (cfg_parse(config, path) == CFG_SUCCESS) return config;
    cfg_free(config);
    return NULL;
}

static void *load_options(const Input *input)
{
    cfg_opt_t *options = calloc(input->count + 1, sizeof *options);
    if (!options) return NULL;
    for (size_t i = 0; i < input->count; i++)
        options[i] = (cfg_opt_t)CFG_STR(input->names[i], NULL, CFGF_NONE);
    cfg_t *config = parse(input->path, options, CFGF_NONE);
    free(options);
    return config;
}

static void *load_keys(const Input *input)
{
    cfg_opt_t none[] = {CFG_END()};
    return parse(input->path, none, CFGF_KEYSTRVAL);
}

static const char *get_option(void *config, const char *name)
{
    return cfg_getstr(config, name);
}

static void *load_titles(const Input *input)
{
    cfg_opt_t inner[] = {CFG_STR("value", NULL, CFGF_NONE), CFG_END()};
    cfg_opt_t outer[] = {CFG_SEC("item", inner, CFGF_MULTI | CFGF_TITLE), CFG_END()};
    return parse(input->path, outer, CFGF_NONE);
}

static const char *get_title(void *config, const char *name)
{
    cfg_t *section = cfg_gettsec(config, "item", name);
    return section ? cfg_getstr(section, "value") : NULL;
}

static void set_title(void *config, const char *name, const char *value)
{
    cfg_addtsec(config, "item", name);
    cfg_setstr(cfg_gettsec(config, "item", name), "value", value);
}

static void remove_title(void *config, const char *name)
{
    cfg_rmtsec(config, "item", name);
}

const Host HOSTS[] = {
    {"libconfuse, options", "", "%s = \"%s\"", "\n", "\n", "", load_options, unload, get_option, 0, 0},
    {"libconfuse, free keys", "", "%s = \"%s\"", "\n", "\n", "", load_keys, unload, get_option, 0, 0},
    {"libconfuse, titles", "", "item %s { value = \"%s\" }", "\n", "\n", "", load_titles, unload,
     get_title, set_title, remove_title},
    {0},
};

static cfg_opt_t *schema;

static void prepare(const Input *input)
{
    schema = schema_of(input->text);
}

static void *load_file(const Input *input)
{
    return parse(input->path, schema, CFGF_NONE);
}

static void look_up_all(void *config, Tally *tally)
{
    cfg_opt_t *first = ((cfg_t *)config)->opts, *option;
    for (option = first; option->name; option++) {
        tally->found += cfg_getopt(config, option->name) == option;
        for (size_t i = 0; option->type == CFGT_SEC && i < option->nvalues; i++) {
            cfg_t *section = option->values[i]->section;
            if (section->title) tally->found += cfg_opt_gettsec(option, section->title) == section;
            look_up_all(section, tally);
        }
        if (option->flags & CFGF_TITLE) tally_table(tally, option->nvalues);
    }
    tally_table(tally, (size_t)(option - first));
}

const Reader READER = {prepare, load_file, unload, look_up_all};
