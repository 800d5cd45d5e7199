#include "driver.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char queries[MOST_ENTRIES][TEXT], values[MOST_ENTRIES][TEXT];

void require(bool condition, const char *who, const char *otherwise)
{
    if (condition) return;
    fprintf(stderr, "%s: %s\n", who, otherwise);
    exit(1);
}

const void *plugin_symbol(const char *path, const char *name)
{
    void *plugin = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const void *symbol = plugin ? dlsym(plugin, name) : NULL;
    require(symbol, path, dlerror());
    return symbol;
}

Input read_input(const char *path)
{
    static char *text;
    static size_t capacity;
    FILE *file = fopen(path, "r");
    require(file && getdelim(&text, &capacity, '\0', file) > 0, path, "cannot be read");
    fclose(file);
    return (Input){.path = path, .text = text};
}

Input generate_input(const Host *host, size_t count)
{
    static const char PATH[] = "entries.conf";
    static const char *const WORDS[] = {"port", "timeout", "user", "log_level", "max_retries"};
    static char *names[MOST_ENTRIES], name_texts[MOST_ENTRIES][TEXT];
    FILE *file = fopen(PATH, "w");
    require(file, PATH, "cannot be created");
    fputs(host->head, file);
    /* As many again are absent from the file. */
    for (size_t i = 0; i < 2 * count && i < MOST_ENTRIES; i++) {
        names[i] = name_texts[i];
        snprintf(names[i], TEXT, "%s_%zu", WORDS[i % 5], i / 5);
        snprintf(queries[i], TEXT, "%s%s_%zu", host->prefix, WORDS[i % 5], i / 5);
        snprintf(values[i], TEXT, "v%zu", i);
    }
    for (size_t i = 0; i < count; i++) {
        fprintf(file, host->entry, names[i], values[i]);
        fputs(i + 1 < count ? host->separator : host->tail, file);
    }
    require(fclose(file) == 0, PATH, "cannot be written");
    return (Input){PATH, read_input(PATH).text, names, count};
}

void *load_with(void *(*load)(const Input *), const Input *input)
{
    void *config = load(input);
    require(config, input->path, "did not load");
    return config;
}

void expect(const Host *host, void *config, size_t entry, const char *want)
{
    const char *got = host->get(config, queries[entry]);
    require(got && want ? strcmp(got, want) == 0 : got == want, host->label, "a wrong answer");
}

Tally look_up_with(const Reader *reader, void *config)
{
    Tally tally = {0};
    reader->look_up_all(config, &tally);
    require(tally.names > 0 && tally.found == tally.names, "a file", "not all its names were found");
    return tally;
}
