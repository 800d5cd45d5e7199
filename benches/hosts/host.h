/* What the drivers need of a config library. Each build of one is a plugin that exports
 * HOSTS and READER. */
#ifndef HOST_H
#define HOST_H

#include <stddef.h>

/* A file, and its text for a library that reads none. If it is generated, it has `count` of `names`. */
typedef struct {
    const char *path;
    char *text;
    char *const *names;
    size_t count;
} Input;

/* One way to keep many entries in the library. */
typedef struct {
    const char *label;
    /* A file is the head, the entries with separators, and the tail.
     * `entry` formats a name and a value. */
    const char *head, *entry, *separator, *tail;
    /* What goes before a name in a call. */
    const char *prefix;
    /* Returns NULL on failure. */
    void *(*load)(const Input *input);
    void (*unload)(void *config);
    /* Returns NULL for an absent name. */
    const char *(*get)(void *config, const char *name);
    /* These two are NULL if the library cannot add and remove such entries. */
    void (*set)(void *config, const char *name, const char *value);
    void (*remove)(void *config, const char *name);
} Host;

/* It ends with a NULL label. */
extern const Host HOSTS[];

typedef struct {
    size_t names, found, largest_table;
} Tally;

static inline void tally_table(Tally *tally, size_t names)
{
    tally->names += names;
    if (names > tally->largest_table) tally->largest_table = names;
}

/* How the library reads any file. */
typedef struct {
    /* Finds out what a program would know of its file. It is not measured, and may be NULL. */
    void (*prepare)(const Input *input);
    void *(*load)(const Input *input);
    void (*unload)(void *config);
    /* Looks each name of each table up once. */
    void (*look_up_all)(void *config, Tally *tally);
} Reader;

extern const Reader READER;

#endif
