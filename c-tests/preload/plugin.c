/* A plugin in Elektra's manner: linked against the core, and loaded with dlopen(). */
#include "standin.h"

static void get(KeySet *ks, Key *parent)
{
    ksAppendKey(ks, keyNew("user:/app/width", KEY_VALUE, "80", KEY_END));
    standinSetError(parent, "no height");
}

const Plugin plugin = {bindings, get};
