/* The part of the stand-in for libelektra-core that hyks does not replace. */
#include "standin.h"

const Binding *standinBindings(void)
{
    return bindings;
}

void standinSetError(Key *key, const char *reason)
{
    keySetMeta(key, "error/reason", reason);
}
