/*
 * Where one module's references to Elektra's functions lead. The program, the plugin and the
 * stand-in each include this, and so each has a table that the dynamic linker fills for it alone.
 * That it compiles also shows that the headers declare every function.
 */
#ifndef BINDINGS_H
#define BINDINGS_H

#include <kdb_private.h>

typedef struct {
    const char *name; /* NULL ends a table */
    const char *node;
    void (*function)(void);
} Binding;

static const Binding bindings[] = {
#define SYMBOL(name, node) {#name, node, (void (*)(void))name},
#include "symbols.inc"
#undef SYMBOL
    {NULL, NULL, NULL},
};

#endif
