/* Configs. Each scenario makes one call on a config that has been loaded, and then loads
 * it. If either fails, the snapshot must be the old one, and a second try must succeed. Each gives a
 * digest of the settings and messages in the end. */
#include "allocator.h"
#include "files.h"
#include "fixtures.h"

#include <hyks_config.h>

struct settings {
    const char *const *list;
    int level;
};

static const char *const LEVELS[] = {"low", "high", NULL};
static const hyks_field FIELDS[] = {
    HYKS_FIELD(struct settings, list, "list", HYKS_LIST, "a, b"),
    HYKS_FIELD_EX(struct settings, level, "log-level", HYKS_ENUM, "low", 0, LEVELS),
};

static const struct {
    const char *format, *text;
} TEXTS[] = {
    {"ini", "a=1\r\na=2\r\n  more\r\n[s]\r\nb\nc\nd\ne\nf\ng\nh\ni\nj\nk"},
    {"ini", "log-level = neither\n"},
    {"env", "A=\"1\n2\"\nA=${A}\\$${B:-${FAILING_LOG_LEVEL}}"},
    {"env", "A=${NOT_SET_ANYWHERE}"},
    {"directives", "List \"a\\n\"\nlist b # c\nd"},
    {"directives", "Match all"},
    {"properties", "a\\u00e9 = b\\\n c"},
    {"systemd", "[S]\nA=1\nA=2\\\n3"},
    {"toml", "a.b = [0b1, {c = \"\\n\"}]\n[[t]]\nd = 1_0"},
    {"json", "{\"a\": [1, \"\\n\"], \"a\": {\"b\": true}}"},
    {"yaml", "%TAG !y! tag:yaml.org,2002:\n---\na: &a {b: [1, !y!str \"\\n\"], \xc3\xa9: 2}\n"
             "c:\n  <<: [*a, {d: ~}]\n  e: |\n    more than the sixteen bytes\n\n    of a new string\n"
             "f:\n- - *a\n- plain\n  text\n"},
    {"yaml", "a: !ENV HOME"},
    {"yaml", "a: [1,\nb: 'c"},
    {"hyks", "[s]\na//b = 1\nspec:/c\n@meta \"default\" \"\\x32\"\nspec:/d\n@meta \"override/#0\" \"/s/./a/b\""},
};

static size_t variant;

static void choose_text(World *w, size_t number)
{
    (void)w;
    variant = number;
}

static void make_files(World *w, size_t number)
{
    (void)number;
    w->ks = new_set("user:/a/#_10 spec:/b");
    w->path = image_path();
    if (hyks_image_write(w->ks, w->path, NULL) != 0) abort();
}

/* The first file includes the others. It is also in the standard places, as the user's. */
static const char *const INCLUDERS[][2] = {
    {"a.cnf", "[s]\na = ${FAILING_LOG_LEVEL}\n!includedir none\n!include b.*\nc = 1\n[]\nmore = [\"b.cnf\"]"},
    {"a.toml", "s.a = '$${'\nmore = ['${NONE:-b}.j*', 'b.json']\ns.c = 1"},
    {"a.cnf", "!include missing\n!include a.cnf"},
};

static void write_scratch_file(const char *name, const char *text)
{
    char path[64];
    snprintf(path, sizeof path, "%s/%s", scratch_folder(), name);
    FILE *file = fopen(path, "w");
    if (!file || fputs(text, file) < 0 || fclose(file) != 0) abort();
}

static void make_includes(World *w, size_t number)
{
    choose_text(w, number);
    w->path = image_path();
    write_scratch_file(INCLUDERS[number][0], INCLUDERS[number][1]);
    write_scratch_file("b.cnf", "[s]\na = 2");
    write_scratch_file("b.json", "{\"s\": {\"a\": 2,}, /**/ \"more\": []}");
}

static const hyks_snapshot *loaded;

/* Before any scenario, since it allocates. */
__attribute__((constructor)) static void prepare(void)
{
    hyks_config *config = hyks_config_new('.');
    hyks_config_add_text(config, "text", TEXTS[0].text, HYKS_Z, TEXTS[0].format, 0);
    hyks_config_load(config);
    hyks_config_refresh(config, &loaded);
    hyks_config_free(config);
    putenv("FAILING_LOG_LEVEL=high");
    putenv("FAILING_NEW__NAME=1");
    setenv("XDG_CONFIG_HOME", scratch_folder(), 1);
}

static const Fixture FILES = {"FILES", 1, make_files}, NO_FILES = {"NO_FILES", 1, choose_text},
                     FORMATS = {"FORMATS", COUNT(TEXTS), choose_text},
                     INCLUDES = {"INCLUDES", COUNT(INCLUDERS), make_includes};

static uint64_t mix(uint64_t digest, const char *text)
{
    for (; text && *text; text++) digest = (digest ^ (unsigned char)*text) * 0x100000001b3;
    return digest + 1;
}

static uint64_t digest_node(uint64_t digest, const hyks_node *root, const hyks_node *node)
{
    hyks_origin origin;
    bool flag;
    int64_t number;
    uint64_t bytes;
    double fraction;
    digest = mix(mix(digest, hyks_node_name(node)), hyks_get_string(node, NULL, NULL));
    digest += hyks_node_find(root, hyks_node_path(node), HYKS_Z) == node;
    for (size_t depth = 0; hyks_node_origin(node, depth, &origin); depth++)
        digest = mix(digest + origin.line, origin.value);
    digest += hyks_get_bool(node, NULL, &flag) + hyks_get_double(node, NULL, &fraction);
    digest += hyks_get_int(node, NULL, &number) + hyks_get_duration(node, NULL, &number);
    digest += hyks_get_uint(node, NULL, &bytes) + hyks_get_size(node, NULL, &bytes);
    for (size_t i = 0; i < hyks_node_count(node); i++)
        digest = digest_node(digest, root, hyks_node_child(node, i));
    return digest;
}

static Outcome read_everything(void)
{
    size_t requests = allocator_counts().requests;
    const hyks_node *root = hyks_snapshot_root(hyks_snapshot_retain(loaded));
    uint64_t digest = digest_node(hyks_snapshot_diff(NULL, loaded, NULL, NULL), root, root);
    CHECK(root && !hyks_snapshot_struct(loaded));
    hyks_snapshot_release(loaded);
    CHECK_INT(allocator_counts().requests, requests);
    return sure((int64_t)(digest >> 1));
}

static const char *finish(void *settings, const hyks_node *root, void *live)
{
    (void)settings, (void)root;
    ++*(int *)live;
    return NULL;
}

static void on_release(void *settings, void *live)
{
    (void)settings;
    --*(int *)live;
}

/* Ends the failures, if `status` shows one. */
static bool ran_out(int status)
{
    if (status == HYKS_ERROR_MEMORY) allocator_recover();
    return status == HYKS_ERROR_MEMORY;
}

typedef int Call(hyks_config *config, World *w);

static Outcome life(World *w, Call *call)
{
    int live = 0;
    hyks_config *config = hyks_config_new('.');
    hyks_config_bind(config, FIELDS, COUNT(FIELDS), sizeof(struct settings), finish, &live);
    hyks_config_on_release(config, on_release);
    int status = hyks_config_load(config);
    if (status < 0) {
        bool is_explained = strcmp(hyks_config_message(config), "out of memory") == 0;
        hyks_config_free(config);
        CHECK(is_explained && live == 0);
        return (Outcome){.failed = true};
    }

    const hyks_snapshot *old = NULL, *new = NULL;
    hyks_config_refresh(config, &old);
    bool broken = ran_out(call(config, w)) && call(config, w) < 0;
    if (ran_out(status = hyks_config_load(config))) {
        broken |= strcmp(hyks_config_message(config), "out of memory") != 0;
        broken |= hyks_config_refresh(config, &old);
        status = hyks_config_load(config);
    }
    size_t requests = allocator_counts().requests;
    hyks_config_refresh(config, &new);
    const hyks_node *root = hyks_snapshot_root(hyks_snapshot_retain(new));
    const struct settings *settings = hyks_snapshot_struct(new);
    uint64_t digest = mix(status + settings->level, hyks_config_message(config));
    digest = digest_node(mix(digest, settings->list[1]), root, root);
    digest += hyks_snapshot_diff(old, new, NULL, NULL);
    hyks_snapshot_release(old), hyks_snapshot_release(new), hyks_snapshot_release(new);
    hyks_config_free(config);
    broken |= allocator_counts().requests != requests || live != 0;
    CHECK(!broken);
    return sure((int64_t)(digest >> 1));
}

#define CALL(name, call)                                                                           \
    static int name(hyks_config *config, World *w)                                                 \
    {                                                                                              \
        (void)w;                                                                                   \
        return call;                                                                               \
    }

CALL(add_text, hyks_config_add_text(config, "text", TEXTS[variant].text, HYKS_Z, TEXTS[variant].format, 0))
CALL(add_utf16, hyks_config_add_text(config, "text", "\xff\xfe" "a\0=\0\xac\x20", 8, "ini", HYKS_STRICT))
CALL(add_file, hyks_config_add_file(config, w->path, NULL, 0))
CALL(add_relative, hyks_config_add_file(config, "missing", NULL, HYKS_OPTIONAL))
CALL(add_drop_ins, hyks_config_add_drop_ins(config, (const char *[]){scratch_folder(), NULL}, "", NULL, 0))
CALL(add_env, hyks_config_add_env(config, "FAILING_", 0))
CALL(add_keyset, hyks_config_add_keyset(config, w->ks, "//", 0))
CALL(include, hyks_config_include(config, "more"))
CALL(set, hyks_config_set(config, "list", "x, y"))

static int watch_a_file(hyks_config *config, World *w)
{
    /* A second try must not add the layer again. */
    int status = hyks_config_watch(config);
    return status < 0 ? status : add_file(config, w);
}

static int add_standard(hyks_config *config, World *w)
{
    (void)w;
    int status = hyks_config_include(config, "more");
    if (status < 0) return status;
    return hyks_config_add_standard(config, scratch_folder(), INCLUDERS[variant][0], NULL,
                                    HYKS_USER | HYKS_EXPAND);
}

SCENARIO(hyks_config_add_drop_ins, FILES, life(w, add_drop_ins))
SCENARIO(hyks_config_add_env, NO_FILES, life(w, add_env))
SCENARIO(hyks_config_add_file, FILES, life(w, add_file))
SCENARIO(hyks_config_add_file, NO_FILES, life(w, add_relative))
SCENARIO(hyks_config_add_keyset, FILES, life(w, add_keyset))
SCENARIO(hyks_config_add_standard, INCLUDES, life(w, add_standard))
SCENARIO(hyks_config_add_text, FORMATS, life(w, add_text))
SCENARIO(hyks_config_add_text, NO_FILES, life(w, add_utf16))
SCENARIO(hyks_config_include, NO_FILES, life(w, include))
SCENARIO(hyks_config_watch, FILES, life(w, watch_a_file))
SCENARIO(hyks_strerror, NO_FILES, sure_string(hyks_strerror(HYKS_ERROR_VALUE)))

/* Every life calls these. */
SCENARIO(hyks_config_bind, NO_FILES, life(w, set))
SCENARIO(hyks_config_free, NO_FILES, life(w, set))
SCENARIO(hyks_config_load, NO_FILES, life(w, set))
SCENARIO(hyks_config_message, NO_FILES, life(w, set))
SCENARIO(hyks_config_new, NO_FILES, life(w, set))
SCENARIO(hyks_config_on_release, NO_FILES, life(w, set))
SCENARIO(hyks_config_refresh, NO_FILES, life(w, set))
SCENARIO(hyks_config_set, NO_FILES, life(w, set))

SCENARIO(hyks_get_bool, NO_FILES, read_everything())
SCENARIO(hyks_get_double, NO_FILES, read_everything())
SCENARIO(hyks_get_duration, NO_FILES, read_everything())
SCENARIO(hyks_get_int, NO_FILES, read_everything())
SCENARIO(hyks_get_size, NO_FILES, read_everything())
SCENARIO(hyks_get_string, NO_FILES, read_everything())
SCENARIO(hyks_get_uint, NO_FILES, read_everything())
SCENARIO(hyks_node_child, NO_FILES, read_everything())
SCENARIO(hyks_node_count, NO_FILES, read_everything())
SCENARIO(hyks_node_find, NO_FILES, read_everything())
SCENARIO(hyks_node_name, NO_FILES, read_everything())
SCENARIO(hyks_node_origin, NO_FILES, read_everything())
SCENARIO(hyks_node_path, NO_FILES, read_everything())
SCENARIO(hyks_snapshot_diff, NO_FILES, read_everything())
SCENARIO(hyks_snapshot_release, NO_FILES, read_everything())
SCENARIO(hyks_snapshot_retain, NO_FILES, read_everything())
SCENARIO(hyks_snapshot_root, NO_FILES, read_everything())
SCENARIO(hyks_snapshot_struct, NO_FILES, read_everything())
