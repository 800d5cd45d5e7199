/*
 * A program that was built for Elektra. It checks which library answers it:
 *
 *     program standin|hyks|escapes PLUGIN LIBHYKS
 *
 * "escapes" checks the two ways around a preloaded hyks that docs/elektra.md warns of.
 */
#include <dlfcn.h>
#include <string.h>
#include <sys/stat.h>

#include "expect.h"
#include "standin.h"

static const char *file_of(const void *address)
{
    Dl_info info;
    EXPECT(dladdr(address, &info));
    return info.dli_fname;
}

/* The loader may know a library by one of its symbolic links. */
static bool same_file(const char *a, const char *b)
{
    struct stat x, y;
    EXPECT(stat(a, &x) == 0 && stat(b, &y) == 0);
    return x.st_dev == y.st_dev && x.st_ino == y.st_ino;
}

static void expect_bound_to(const char *library, const char *module, const Binding *table)
{
    int strays = 0;
    EXPECT(table->name);
    for (; table->name; table++) {
        const char *actual = file_of((const void *)(uintptr_t)table->function);
        if (same_file(actual, library)) continue;
        fprintf(stderr, "%s: %s comes from %s, not %s\n", module, table->name, actual, library);
        strays++;
    }
    EXPECT(strays == 0);
}

static void expect_all_bound_to(const char *library, const Plugin *plugin)
{
    expect_bound_to(library, "program", bindings);
    expect_bound_to(library, "plugin", plugin->bindings);
    expect_bound_to(library, "stand-in", standinBindings());
}

/* Asking for a name under its version node gives the stand-in's function, preloaded or not. */
static void expect_versions_in(const char *standin)
{
    for (const Binding *b = bindings; b->name; b++) {
        const void *address = dlvsym(RTLD_DEFAULT, b->name, b->node);
        EXPECT(address && same_file(file_of(address), standin));
    }
}

static const Plugin *load(const char *path, int flags)
{
    void *handle = dlopen(path, RTLD_LAZY | flags);
    if (!handle) fprintf(stderr, "%s\n", dlerror());
    EXPECT(handle);
    const Plugin *plugin = dlsym(handle, "plugin");
    EXPECT(plugin);
    return plugin;
}

static void expect_standin_answers(const Plugin *plugin)
{
    EXPECT(keyNew("user:/app", KEY_END) == NULL);
    EXPECT(standinCalls() == 1);
    plugin->get(NULL, NULL);
    EXPECT(standinCalls() == 4);
}

/* Objects pass between all three modules, and through a function of each version node. */
static void expect_hyks_answers(const Plugin *plugin)
{
    Key *parent = keyNew("user:/app", KEY_END);
    KeySet *ks = ksNew(0, KS_END);
    plugin->get(ks, parent);

    Key *width = ksLookupByName(ks, "/app/width", KDB_O_NONE);
    EXPECT(strcmp(keyString(width), "80") == 0);
    EXPECT(ksSearch(ks, width) == 0);
    EXPECT(keyIsUser(width) == 1);
    EXPECT(strcmp(keyString(keyGetMeta(parent, "error/reason")), "no height") == 0);

    EXPECT(ksDel(ks) == 0);
    EXPECT(keyDel(parent) == 0);
    EXPECT(standinCalls() == 0);
}

int main(int argc, char **argv)
{
    EXPECT(argc == 4);
    const char *mode = argv[1], *plugin_path = argv[2], *hyks = argv[3];
    const char *standin = file_of(standinBindings());

    if (strcmp(mode, "standin") == 0) {
        const Plugin *plugin = load(plugin_path, 0);
        expect_versions_in(standin);
        expect_all_bound_to(standin, plugin);
        expect_standin_answers(plugin);
    } else if (strcmp(mode, "hyks") == 0) {
        const Plugin *plugin = load(plugin_path, 0);
        expect_all_bound_to(hyks, plugin);
        expect_hyks_answers(plugin);
    } else {
        EXPECT(strcmp(mode, "escapes") == 0);
        expect_bound_to(hyks, "program", bindings);
        expect_bound_to(standin, "plugin", load(plugin_path, RTLD_DEEPBIND)->bindings);
        expect_versions_in(standin);
    }
    return EXIT_SUCCESS;
}
