/* The fields of Key and KeySet that Elektra's other libraries touch directly, declared as they
 * would declare them. */
#ifndef HYKS_TESTS_LAYOUT_H
#define HYKS_TESTS_LAYOUT_H

#include "objects.h"

typedef struct {
    void *bytes;
    size_t size;
} ValueBlock;

typedef struct {
    ValueBlock *value;
    void *name;
    KeySet *meta;
    uint16_t references;
    uint8_t flags;
} KeyFields;

enum { NAME_LOCK_BIT = 0x02, VALUE_LOCK_BIT = 0x04, META_LOCK_BIT = 0x08, LOCK_BITS = 0x0e };

static inline KeyFields *fields(const Key *key)
{
    return (KeyFields *)key;
}

static inline const void *storage_word(const KeySet *ks)
{
    return *(const void *const *)ks;
}

#endif
