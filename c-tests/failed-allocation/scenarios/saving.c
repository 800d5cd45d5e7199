/* Saves. One that fails has to leave the file and the snapshot as they were. */
#include "files.h"
#include "fixtures.h"

#include <hyks_config.h>

#include <fcntl.h>
#include <unistd.h>

/* A NULL text stands for a missing file. */
static const struct {
    const char *format, *text, *names[3], *values[3];
} EDITS[] = {
    {"ini", "a=1\r\na=2\r\n[s]\r\nb", {"a", "s.b", "t.c"}, {"x ; y", "1\n2", "3"}},
    {"ini", NULL, {"level", "b", "c"}, {"1", "\r", NULL}},
    {"env", "A=1\nB=${A}\n", {"A", "level", "B"}, {"$'", "2", NULL}},
    {"properties", NULL, {"a b", "c", "c"}, {"\xc3\xa9", "${x}", NULL}},
    {"directives", "a 1\n", {"a.#1", "b", "a.#0"}, {"", "\n", NULL}},
    {"toml", "a = [1]\n[[t]]\n", {"a", "t.#1.b", "u.v.#0"}, {"2, 3", "4", "5"}},
    {"json", "{\n \"a\": 1\n}", {"b.c", "a", "d"}, {"1.5", NULL, "x"}},
    {"yaml", "a:\n- b: 1\nc:\n", {"a.#0", "c.d", "e"}, {NULL, "x\ny", "no"}},
};

static const hyks_field FIELDS[] = {{.name = "level", .type = HYKS_INT, .size = sizeof(int), .fallback = "0"}};

static size_t variant;

static void make_file(World *w, size_t number)
{
    const char *text = EDITS[variant = number].text;
    unlink(w->path = image_path());
    if (!text) return;
    int file = open(w->path, O_WRONLY | O_CREAT, 0600);
    if (write(file, text, strlen(text)) < 0 || close(file) != 0) abort();
}

static const Fixture EDITED = {"EDITED", COUNT(EDITS), make_file};

static Outcome save(World *w)
{
    const hyks_snapshot *snapshot = NULL;
    hyks_config *config = hyks_config_new('.');
    hyks_config_bind(config, FIELDS, COUNT(FIELDS), sizeof(int), NULL, NULL);
    hyks_config_add_file(config, w->path, EDITS[variant].format, HYKS_EXPAND);
    int status = hyks_config_save(config, w->path, EDITS[variant].names, EDITS[variant].values, 3);
    bool is_short = !config || status == HYKS_ERROR_MEMORY;
    bool is_explained = strcmp(hyks_config_message(config), "out of memory") == 0;
    bool is_live = hyks_config_refresh(config, &snapshot);
    hyks_snapshot_release(snapshot);
    hyks_config_free(config);
    CHECK(is_explained == is_short && is_live == (status == 1));
    return is_short ? (Outcome){.failed = true} : sure(status);
}

SCENARIO(hyks_config_save, EDITED, save(w))
