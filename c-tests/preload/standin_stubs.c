/*
 * The stand-in's Key and KeySet functions. Each counts the call and returns 0 or NULL, so one
 * signature serves for all, and this file includes no declaration of the real ones.
 */
#include <stdint.h>

static unsigned calls;

unsigned standinCalls(void)
{
    return calls;
}

#define SYMBOL(name, node)                                                                         \
    intptr_t name(void)                                                                            \
    {                                                                                              \
        calls++;                                                                                   \
        return 0;                                                                                  \
    }
#include "symbols.inc"
