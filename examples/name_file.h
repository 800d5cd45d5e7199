/* Reads a text file of key names into a KeySet. */

#ifndef NAME_FILE_H
#define NAME_FILE_H

#include <hyks.h>
#include <stdbool.h>

typedef struct {
    KeySet *set;        /* A key for each name. One without a namespace is stored in user:/. */
    const char **names; /* The distinct names, as spelled in the file and in its order. */
    size_t count;
    size_t repeated; /* Lines that named an earlier key again. */
    size_t invalid;  /* Lines that were not key names. */
    char *text;      /* The file's contents, which `names` points into. */
} NameFile;

/*
 * Loads the file at `path`, or standard input for "-". It holds one name a line. Blank lines,
 * lines that start with '#', and white space around a name are ignored. An invalid name is
 * reported on stderr and skipped.
 *
 * Returns false, after saying why, if the file cannot be read or holds no valid name. Call
 * name_file_free() either way.
 */
bool name_file_load(NameFile *file, const char *path);

void name_file_free(NameFile *file);

#endif
