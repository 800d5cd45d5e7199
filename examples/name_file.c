#include "name_file.h"

#include <ctype.h>
#include <errno.h>
#include <kdb_private.h> /* elektraKeyNameValidate */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_REPORTS = 20 };

static bool fail(const char *path, const char *problem)
{
    fprintf(stderr, "%s: %s\n", path, problem);
    return false;
}

/* Reads all of `stream` into a string. Returns NULL, or what went wrong. */
static const char *read_text(FILE *stream, char **text)
{
    size_t size = 0;
    do {
        size_t room = size + 65536;
        char *grown = realloc(*text, size + room + 1);
        if (!grown) return strerror(ENOMEM);
        *text = grown;
        size_t got = fread(grown + size, 1, room, stream);
        if (ferror(stream)) return strerror(errno);
        if (memchr(grown + size, '\0', got))
            return "this is binary or UTF-16, not plain text; save it as UTF-8";
        size += got;
    } while (!feof(stream));
    (*text)[size] = '\0';
    return NULL;
}

/* Cuts the next line off `*rest`, and returns it without white space or a byte order mark. */
static char *next_line(char **rest)
{
    char *start = *rest;
    char *end = start + strcspn(start, "\r\n");
    *rest = end + (strncmp(end, "\r\n", 2) == 0 ? 2 : *end != '\0');

    /* Files that were joined have a mark in the middle too. */
    if (strncmp(start, "\xEF\xBB\xBF", 3) == 0) start += 3;
    while (start < end && isspace((unsigned char)*start)) start++;
    while (start < end && isspace((unsigned char)end[-1])) end--;
    *end = '\0';
    return start;
}

/* Returns NULL for a valid name, or else the rule that it breaks. */
static const char *fault_in(const char *name)
{
    if (strlen(name) >= HYKS_MAX_NAME_SIZE) return "it is too long";
    if (elektraKeyNameValidate(name, true)) return NULL;
    if (!elektraKeyNameValidate(name, false)) return "a literal backslash is written \\\\";
    return "it must start with / or with a namespace such as user:/ or system:/";
}

/* Stores a valid name. Returns false if memory runs out. */
static bool add_name(NameFile *file, const char *name)
{
    Key *key = keyNew(name, KEY_END);
    if (!key || (name[0] == '/' && keySetNamespace(key, KEY_NS_USER) < 0) ||
        ksAppendKey(file->set, key) < 0) {
        keyDel(key);
        return false;
    }
    if ((size_t)ksGetSize(file->set) > file->count)
        file->names[file->count++] = name;
    else
        file->repeated++;
    return true;
}

static bool add_lines(NameFile *file, const char *path)
{
    size_t lines = 1;
    for (const char *c = file->text; *c; c++) lines += *c == '\n' || *c == '\r';
    file->names = calloc(lines, sizeof *file->names);
    file->set = ksNew(0, KS_END);
    if (!file->names || !file->set) return fail(path, strerror(ENOMEM));

    char *rest = file->text;
    for (size_t line = 1; *rest; line++) {
        const char *name = next_line(&rest);
        if (name[0] == '\0' || name[0] == '#') continue;
        const char *fault = fault_in(name);
        if (!fault) {
            if (!add_name(file, name)) return fail(path, strerror(ENOMEM));
        } else if (++file->invalid <= MAX_REPORTS) {
            fprintf(stderr, "%s:%zu: skipped the invalid name \"%.100s\": %s\n", path, line, name,
                    fault);
        }
    }
    if (file->invalid > MAX_REPORTS)
        fprintf(stderr, "%s: skipped %zu more invalid names\n", path, file->invalid - MAX_REPORTS);
    return file->count > 0 || fail(path, "no key names; expected one a line, such as /app/width");
}

bool name_file_load(NameFile *file, const char *path)
{
    *file = (NameFile){0};
    FILE *stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!stream) return fail(path, strerror(errno));
    const char *problem = read_text(stream, &file->text);
    if (stream != stdin) fclose(stream);
    return problem ? fail(path, problem) : add_lines(file, path);
}

void name_file_free(NameFile *file)
{
    ksDel(file->set);
    free(file->names);
    free(file->text);
}
