/* All that a table of fields can ask for, in one load. It fails for want of memory, having released all
 * that it parsed, or it gives the right struct. */
#include "allocator.h"
#include "files.h"
#include "fixtures.h"

#include <hyks_config.h>

struct item { const char *name, *path; int number, own; hyks_array numbers; };
struct settings { hyks_array items, map; struct item inner; const char *secret; };

static const char *parse(const char *text, void *member, void *live)
{
    *(int *)member = atoi(text);
    ++*(int *)live;
    return NULL;
}

static void unparse(void *member, void *live)
{
    (void)member;
    --*(int *)live;
}

static const char *finish(void *settings, const hyks_node *root, void *live)
{
    (void)settings, (void)live;
    hyks_node_report(hyks_node_find(root, "inner.path", HYKS_Z), false, "noted");
    return NULL;
}

static const hyks_field ITEM[] = {
    HYKS_FIELD(struct item, path, "path", HYKS_PATH, "p"),
    HYKS_FIELD_WITH(struct item, own, "own", HYKS_CUSTOM, "1", HYKS_FIXED, .parse = parse, .release = unparse),
    HYKS_FIELD_WITH(struct item, number, "number", HYKS_INT, "2", 0, .min = "0", .was = "n", .help = "h"),
    HYKS_FIELD_WITH(struct item, numbers, "numbers", HYKS_ARRAY, "1, 2", 0, HYKS_OF(int, HYKS_INT)),
    HYKS_FIELD(struct item, name, "", HYKS_NAME, NULL),
};
static const hyks_field FIELDS[] = {
    HYKS_FIELD_WITH(struct settings, items, "item", HYKS_ARRAY, NULL, HYKS_FIXED,
                    HYKS_OF(struct item, HYKS_STRUCT), .members = ITEM, .member_count = 4),
    HYKS_FIELD_WITH(struct settings, map, "map", HYKS_MAP, NULL, 0, HYKS_OF_STRUCTS(struct item, ITEM)),
    HYKS_FIELD_WITH(struct settings, inner, "inner", HYKS_STRUCT, NULL, HYKS_OPTIONAL, .members = ITEM,
                    .member_count = 4, .was = "outer"),
    HYKS_FIELD_WITH(struct settings, secret, "secret", HYKS_STRING, NULL, HYKS_SECRET | HYKS_FROM_FILE,
                    .letter = 's'),
};

static const char *const LAYERS[][2] = {
    {"/etc/a.ini", "[DEFAULT]\nown = 3\n[Item]\nn = 4\n[Item]\nnumbers = [5]\nnumbr = 1\n[outer]\npath = q"},
    {"b.json", "{\"map\": {\"a.b\": {\"Number\": 6}, \"gone\": null}, \"map.c.own\": 7}"},
    {"c.env", "MAP_A_B_NUMBERS=8\nITEM_2_NUMBER=9"},
};

static Outcome whole_life(void)
{
    char *argv[] = {"program", "--secret-file", "/dev/null", "--item-0-numbers=1", "--item-0-numbers=3", NULL};
    char line[100] = "";
    int live = 0, argc = COUNT(argv) - 1;
    const hyks_snapshot *snapshot = NULL;
    hyks_config *config = hyks_config_new('.');
    hyks_config_bind(config, FIELDS, COUNT(FIELDS), sizeof(struct settings), finish, &live);
    for (size_t i = 0; i < COUNT(LAYERS); i++)
        hyks_config_add_text(config, LAYERS[i][0], LAYERS[i][1], HYKS_Z, NULL, 0);
    hyks_config_set(config, "map.a.b.numbers.#1", "10");
    int added = hyks_config_add_args(config, &argc, argv, 0), status = hyks_config_load(config);
    bool is_right = added == 0 ? argc == 1 : argc == COUNT(argv) - 1 && strcmp(argv[1], "--secret-file") == 0;

    if (hyks_config_refresh(config, &snapshot)) {
        const struct settings *it = hyks_snapshot_struct(snapshot);
        const struct item *items = it->items.items, *map = it->map.items;
        hyks_node_describe(hyks_node_find(hyks_snapshot_root(snapshot), "inner.path", HYKS_Z), line, sizeof line);
        is_right &= it->items.count == 3 && items[0].number == 4 && items[1].own == 3 && items[2].number == 9;
        is_right &= ((const int *)items[0].numbers.items)[1] == 3 && items[1].numbers.count == 1;
        is_right &= it->map.count == 2 && strcmp(map[0].name, "a.b") == 0 && map[1].own == 7;
        is_right &= ((const int *)map[0].numbers.items)[1] == 10 && !*it->secret;
        is_right &= strcmp(line, "inner.path = /etc/q (/etc/a.ini:9)") == 0;
        is_right &= strstr(hyks_config_message(config), "inner.path: noted") != NULL;
    } else {
        is_right &= strcmp(hyks_config_message(config), "out of memory") == 0;
    }
    hyks_snapshot_release(snapshot);
    hyks_config_free(config);
    CHECK(is_right && live == 0);
    return status < 0 ? (Outcome){.failed = true} : sure(status);
}

SCENARIO(hyks_config_add_args, NO_KEYS, whole_life())
SCENARIO(hyks_node_describe, NO_KEYS, whole_life())
SCENARIO(hyks_node_report, NO_KEYS, whole_life())
