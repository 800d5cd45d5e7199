#include "support.h"

#include <ftw.h>
#include <limits.h>
#include <poll.h>
#include <unistd.h>

static char directory[PATH_MAX], text[8192];

#define APPEND(...) snprintf(text + strlen(text), sizeof text - strlen(text), __VA_ARGS__)

static void free_config(void *config)
{
    hyks_config_free(config);
}

static void release(void *snapshot)
{
    hyks_snapshot_release(snapshot);
}

hyks_config *new_config(void)
{
    return test_defer(free_config, hyks_config_new('.'));
}

const hyks_snapshot *current(const hyks_config *config)
{
    const hyks_snapshot *snapshot = NULL;
    hyks_config_refresh(config, &snapshot);
    return test_defer(release, (void *)snapshot);
}

void add(hyks_config *config, const char *label, const char *ini, unsigned flags)
{
    CHECK_INT(hyks_config_add_text(config, label, ini, HYKS_Z, "ini", flags), 0);
}

const hyks_node *load(hyks_config *config)
{
    if (hyks_config_load(config) < 0) FAIL("the load failed: %s", hyks_config_message(config));
    return hyks_snapshot_root(current(config));
}

static void append_settings(const hyks_node *node)
{
    const char *value = hyks_get_string(node, NULL, NULL);
    if (hyks_node_origin(node, 0, NULL))
        APPEND("%s%s%s%s", *text ? " " : "", hyks_node_path(node), value ? "=" : "",
               value ? value : "");
    for (size_t i = 0; i < hyks_node_count(node); i++) append_settings(hyks_node_child(node, i));
}

const char *settings_of(hyks_config *config)
{
    *text = '\0';
    append_settings(load(config));
    return text;
}

static const char *without_directory(void)
{
    size_t length = strlen(directory);
    for (char *at; length && (at = strstr(text, directory));)
        memmove(at, at + length + 1, strlen(at + length));
    return text;
}

const char *origins_of(const hyks_node *root, const char *name)
{
    hyks_origin origin;
    *text = '\0';
    for (size_t i = 0; hyks_node_origin(hyks_node_find(root, name, HYKS_Z), i, &origin); i++)
        APPEND("%s%s:%zu=%s", i ? " " : "", origin.source, origin.line,
               origin.value ? origin.value : "(none)");
    return without_directory();
}

const char *messages_of(const hyks_config *config)
{
    *text = '\0';
    APPEND("%s", hyks_config_message(config));
    return without_directory();
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static void leave(void *previous)
{
    if (chdir(previous) != 0 || nftw(directory, remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0) abort();
    *directory = '\0';
    free(previous);
}

void enter_scratch_directory(void)
{
    char pattern[] = "/tmp/hyks-config-XXXXXX", *previous = getcwd(NULL, 0);
    CHECK(mkdtemp(pattern) && chdir(pattern) == 0 && getcwd(directory, sizeof directory));
    test_defer(leave, previous);
}

void write_file(const char *path, const char *contents)
{
    FILE *file = fopen(path, "w");
    CHECK(file && fputs(contents, file) >= 0 && fclose(file) == 0);
}

const char *text_of(const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file) return NULL;
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

bool is_readable(int descriptor)
{
    return turns_readable(descriptor, 0);
}

bool turns_readable(int descriptor, int milliseconds)
{
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, milliseconds) == 1;
}
