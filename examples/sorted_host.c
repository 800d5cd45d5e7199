/*
 * A small config library that keeps its settings in a sorted array, and has swapped bsearch for
 * hyks_search_find. The lines marked "hyks" are the whole change. None checks for failure, because
 * a search that is NULL or out of memory is still binary search.
 *
 * Compile with -DHYKS_DISABLE to switch hyks off.
 */

#include <hyks_index.h> /* hyks */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char name[40];
    long value;
} Setting;

typedef struct {
    Setting *settings;
    size_t count;
    hyks_search *search; /* hyks */
} Config;

static int compare(const void *name, const void *setting)
{
    return strcmp(name, ((const Setting *)setting)->name);
}

static const char *name_of(const void *setting, size_t *len, void *context) /* hyks */
{
    (void)len, (void)context;
    return ((const Setting *)setting)->name;
}

static Config config_new(void)
{
    Config config = {0};
    config.search = hyks_search_new(name_of, NULL, NULL); /* hyks */
    return config;
}

static Setting *config_find(Config *config, const char *name)
{
    return hyks_search_find(config->search, /* hyks: this was bsearch */
                            name, config->settings, config->count, sizeof(Setting), compare);
}

/* Returns 0, or -1 if the name is too long or memory is short. */
static int config_set(Config *config, const char *name, long value)
{
    Setting *setting = config_find(config, name);
    if (!setting) {
        if (strlen(name) >= sizeof setting->name) return -1;
        Setting *settings = realloc(config->settings, (config->count + 1) * sizeof(Setting));
        if (!settings) return -1;
        config->settings = settings;
        setting = settings + config->count++;
        for (; setting > settings && compare(name, setting - 1) < 0; setting--)
            setting[0] = setting[-1];
        strcpy(setting->name, name);
        hyks_search_invalidate(config->search); /* hyks */
    }
    setting->value = value; /* A new value alone leaves the index valid. */
    return 0;
}

static int config_copy(Config *copy, const Config *config)
{
    copy->settings = malloc(config->count * sizeof(Setting));
    if (!copy->settings) return -1;
    memcpy(copy->settings, config->settings, config->count * sizeof(Setting));
    copy->count = config->count;
    copy->search = hyks_search_copy(config->search, NULL); /* hyks */
    return 0;
}

static void config_free(Config *config)
{
    free(config->settings);
    hyks_search_free(config->search); /* hyks */
}

/* The rest is an application that uses the library. */

enum { SETTINGS = 2000 };

static const char *name_for(long number)
{
    static char name[40];
    snprintf(name, sizeof name, "editor.plugin%04ld.enabled", number);
    return name;
}

static void require(int condition)
{
    if (condition) return;
    fprintf(stderr, "sorted_host: out of memory, or a wrong answer\n");
    exit(EXIT_FAILURE);
}

static void read_settings(Config *config, long lookups)
{
    for (long i = 0; i < lookups; i++) {
        const Setting *setting = config_find(config, name_for(i % SETTINGS));
        require(setting && setting->value == i % SETTINGS);
    }
}

static void report(const char *step, const Config *config)
{
    printf("%-28s %6zu %8zu %8zu\n", step, hyks_search_stat(config->search, HYKS_STAT_BUILDS),
           hyks_search_stat(config->search, HYKS_STAT_BINARY_LOOKUPS),
           hyks_search_stat(config->search, HYKS_STAT_HASH_LOOKUPS));
}

int main(void)
{
    Config config = config_new(), copy;
    printf("%-28s %6s %8s %8s\n", "Totals after", "builds", "binary", "hashed");

    for (long i = 0; i < SETTINGS; i++) require(config_set(&config, name_for(i), i) == 0);
    report("loading", &config);
    read_settings(&config, 100000);
    report("100,000 lookups", &config);

    require(config_copy(&copy, &config) == 0);
    require(config_set(&config, "editor.theme", 1) == 0);
    read_settings(&config, 10);
    report("a new name and 10 lookups", &config);

    read_settings(&copy, 10);
    require(config_find(&copy, "editor.theme") == NULL);
    report("11 lookups in a copy", &copy);

    config_free(&copy);
    config_free(&config);
    return EXIT_SUCCESS;
}
