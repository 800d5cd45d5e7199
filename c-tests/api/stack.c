/* The longest chain of spec:/ links, and the deepest file, fit on a small stack. Each test prints what it took. */
#include "files.h"

#include <hyks_config.h>
#include <pthread.h>

enum { LINKS = HYKS_MAX_SPEC_DEPTH - 1, LIMIT = 32 * 1024, STACK = 1 << 20, PAINT = 0xa5 };

static const char FIRST[] = "/link/000000";

/* What the lookups work on. They run in a thread, and return the value that they found. */
static KeySet *chain;
static Key *search_key;
static const hyks_image *image;
typedef const char *Lookup(void);

typedef struct {
    Lookup *lookup;
    const char *value;
    uintptr_t top;
} Call;

static void *make_call(void *argument)
{
    Call *call = argument;
    call->top = (uintptr_t)__builtin_frame_address(0);
    call->value = call->lookup();
    return NULL;
}

/* Runs the lookup on a painted stack, and sees how far down the paint is gone. */
static size_t stack_for(Lookup *lookup)
{
    void *block;
    CHECK_INT(posix_memalign(&block, 1 << 16, STACK), 0);
    const unsigned char *lowest = memset(test_defer(free, block), PAINT, STACK);
    Call call = {lookup, NULL, 0};
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK_INT(pthread_attr_init(&attributes), 0);
    CHECK_INT(pthread_attr_setstack(&attributes, block, STACK), 0);
    CHECK_INT(pthread_create(&thread, &attributes, make_call, &call), 0);
    CHECK_INT(pthread_join(thread, NULL), 0);
    pthread_attr_destroy(&attributes);
    CHECK_STR(call.value, "end");
    while (*lowest == PAINT) lowest++;
    return call.top - (uintptr_t)lowest;
}

static Key *pass_on(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)ks, (void)key, (void)options;
    return found;
}

static void make_chain(const char *entry)
{
    chain = set_of("");
    ksAppendKey(chain, keyNew(numbered("user:/link", LINKS), KEY_VALUE, "end", KEY_END));
    for (size_t i = 0; i < LINKS; i++) {
        Key *spec = new_key(numbered("spec:/link", i));
        keySetMeta(spec, entry, numbered("/link", i + 1));
        ksAppendKey(chain, spec);
    }
}

/* `prepare` may be NULL. It runs once the chain is made. */
static void check_fits(void (*prepare)(void), Lookup *lookup)
{
    static const char *const ENTRIES[] = {"override/#0", "fallback/#0"};
    /* Valgrind does not let a program read a stack below its pointer. */
    test_skip_if_slowed();
    for (size_t i = 0; i < COUNT(ENTRIES); i++) {
        make_chain(ENTRIES[i]);
        if (prepare) prepare();
        /* The first call binds symbols, on as much stack as the processor has registers. */
        CHECK_STR(lookup(), "end");
        size_t bytes = stack_for(lookup);
        printf("%s: %zu bytes of stack\n", ENTRIES[i], bytes);
        CHECK(bytes < LIMIT);
    }
}

static const char *wasteful(void)
{
    volatile char waste[LIMIT];
    for (size_t i = 0; i < LIMIT; i++) waste[i] = 0;
    return waste[0] ? NULL : "end";
}

TEST(a_deep_stack_is_seen)
{
    test_skip_if_slowed();
    CHECK(stack_for(wasteful) >= LIMIT);
}

static const char *by_name(void)
{
    return keyString(ksLookupByName(chain, FIRST, 0));
}

TEST(by_name)
{
    check_fits(NULL, by_name);
}

static void ask_for_callbacks(void)
{
    search_key = keep(new_callback_key(FIRST, pass_on));
    for (elektraCursor i = 0; i < LINKS; i++) keySetMeta(ksAtCursor(chain, i), "callback", "");
}

static const char *by_key(void)
{
    return keyString(ksLookup(chain, search_key, 0));
}

TEST(with_a_callback)
{
    check_fits(ask_for_callbacks, by_key);
}

static void copy_the_first_link(void)
{
    search_key = keep(keyDup(ksAtCursor(chain, 0), KEY_CP_ALL));
}

static const char *by_specification(void)
{
    return keyString(ksLookup(chain, search_key, KDB_O_SPEC));
}

TEST(with_the_search_key_as_the_specification)
{
    check_fits(copy_the_first_link, by_specification);
}

static const char *in_a_batch(void)
{
    const char *name = FIRST;
    Key *found;
    return hyks_ks_lookup_many(chain, &name, 1, &found) == 1 ? keyString(found) : NULL;
}

TEST(in_a_batch)
{
    check_fits(NULL, in_a_batch);
}

static void write_the_image(void)
{
    image = image_of(chain);
}

static const char *in_an_image(void)
{
    hyks_image_entry entry;
    return hyks_image_get(image, FIRST, &entry) == 1 ? entry.value : NULL;
}

TEST(in_an_image)
{
    check_fits(write_the_image, in_an_image);
}

/* Each format as deep and as wide as it goes, with all that a load does to it. */
static const char *load_deep_files(void)
{
    enum { DEPTH = HYKS_CONFIG_MAX_NESTING };
    static const char *const FORMS[][5] = {
        {"a.json", "", "{\"a\":", "1", "}"},   {"a.json", "", "[", "1", "]"},
        {"a.toml", "a=", "{a=", "1", "}"},     {"a.toml", "b=", "[", "1", "]"},
        {"a.ini", "[DEFAULT]\nx=", "[", "1", "]"}, {"a.env", "", "a.", "a=1", ""},
    };
    static const hyks_field fields[] = {{"a.b", "1", 0, sizeof(int), HYKS_INT, HYKS_SECRET, NULL}};
    static char text[100000];
    hyks_config *config = hyks_config_new('.');
    hyks_config_bind(config, fields, 1, sizeof(int), NULL, NULL);
    for (size_t i = 0; i < 2 * COUNT(FORMS); i++) {
        const char *const *form = FORMS[i / 2];
        strcpy(text, form[1]);
        for (int level = 0; level < DEPTH; level++) strcat(text, form[2]);
        strcat(text, form[3]);
        for (int level = 0; level < DEPTH; level++) strcat(text, form[4]);
        hyks_config_add_text(config, form[0], text, HYKS_Z, NULL, 0);
    }
    for (unsigned i = 0; i < 3000; i++) hyks_config_set(config, numbered("n", i * 7919 % 3000), "");
    hyks_config_add_file(config, "/absent/a.ini", NULL, HYKS_OPTIONAL);
    hyks_config_add_env(config, "PATH", 0);
    hyks_config_watch(config);
    int status = hyks_config_load(config);
    hyks_config_free(config);
    return status == 1 ? "end" : "failed";
}

TEST(a_load_fits_in_48_kb)
{
    test_skip_if_slowed();
    size_t bytes = stack_for(load_deep_files);
    printf("a load: %zu bytes\n", bytes);
    CHECK(bytes < 48 * 1024);
}

static const char *const INCLUDERS[][2] = {
    {"ini", "!include %u.in?"}, {"directives", "include %u.direc*"}, {"env", "more=%u.en?"},
    {"toml", "more = '%u.tom?'"}, {HAS_YAML ? "yaml" : "json", "{\"more\": \"%u.[yj]*\"}"},
};

static const char *includer(unsigned depth, const char *format)
{
    static char path[64];
    snprintf(path, sizeof path, "%s/%u.%s", scratch_folder(), depth, format);
    return path;
}

static const char *load_deep_includes(void)
{
    hyks_config *config = hyks_config_new('.');
    for (size_t i = 0; i < COUNT(INCLUDERS); i++)
        hyks_config_add_file(config, includer(0, INCLUDERS[i][0]), INCLUDERS[i][0], HYKS_EXPAND);
    hyks_config_include(config, "more");
    hyks_config_watch(config);
    int status = hyks_config_load(config);
    hyks_config_free(config);
    return status == 1 ? "end" : "failed";
}

TEST(the_deepest_includes_fit_too)
{
    test_skip_if_slowed();
    for (size_t i = 0; i < COUNT(INCLUDERS); i++)
        for (unsigned depth = 0; depth <= HYKS_CONFIG_MAX_INCLUDE_DEPTH; depth++) {
            FILE *file = fopen(includer(depth, INCLUDERS[i][0]), "w");
            CHECK(file && fprintf(file, INCLUDERS[i][1], depth + 1) > 0 && fclose(file) == 0);
        }
    size_t bytes = stack_for(load_deep_includes);
    remove_scratch_files();
    printf("a load with includes: %zu bytes\n", bytes);
    CHECK(bytes < 48 * 1024);
}
