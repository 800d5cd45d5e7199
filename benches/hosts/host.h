/* What the driver needs of a config library. Each build of one is a plugin that exports HOSTS. */
#ifndef HOST_H
#define HOST_H

#include <stddef.h>

/* One way to keep many entries in the library. */
typedef struct {
    const char *label;
    /* A file is the head and the entries. `entry` formats a name and a value. */
    const char *head, *entry;
    /* What goes before a name in a call. */
    const char *prefix;
    /* The file has the first `count` of `names`. Returns NULL on failure. */
    void *(*load)(const char *path, char *const *names, size_t count);
    void (*unload)(void *config);
    /* Returns NULL for an absent name. */
    const char *(*get)(void *config, const char *name);
    /* These two are NULL if the library cannot add and remove such entries. */
    void (*set)(void *config, const char *name, const char *value);
    void (*remove)(void *config, const char *name);
} Host;

/* It ends with a NULL label. */
extern const Host HOSTS[];

#endif
