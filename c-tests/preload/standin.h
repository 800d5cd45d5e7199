/* What the stand-in library and its plugin offer besides the Key and KeySet functions. */
#ifndef STANDIN_H
#define STANDIN_H

#include "bindings.h"

const Binding *standinBindings(void);

/* How often the stand-in's own Key and KeySet functions have run. */
unsigned standinCalls(void);

/* Stays with the stand-in, as Elektra's error functions stay with Elektra. Calls one function. */
void standinSetError(Key *key, const char *reason);

/* The plugin exports one of these, named "plugin". */
typedef struct {
    const Binding *bindings;
    /* Adds user:/app/width to `ks` and sets an error on `parent`, through three calls in all. */
    void (*get)(KeySet *ks, Key *parent);
} Plugin;

#endif
