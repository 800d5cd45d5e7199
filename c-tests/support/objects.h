/* Shorthands for making and inspecting Keys and KeySets. */
#ifndef HYKS_TESTS_OBJECTS_H
#define HYKS_TESTS_OBJECTS_H

#include "check.h"

#include <kdb.h>

#include <hyks.h>
#include <kdb_private.h>

#define ALL_LOCKS (KEY_LOCK_NAME | KEY_LOCK_VALUE | KEY_LOCK_META)

/* Sizes on both sides of any threshold between a name or value kept inline and one kept apart. */
enum { SHORT_SIZE = 3, LONG_SIZE = 5000 };

extern const char *const POLICIES[6];

typedef Key *Callback(KeySet *ks, Key *key, Key *found, elektraLookupFlags options);

/* These give objects that the caller owns. */
Key *new_key(const char *name);
Key *new_callback_key(const char *name, Callback *callback);
KeySet *new_set(const char *names);                        /* names are separated by spaces */
KeySet *new_numbered_set(const char *parent, size_t size); /* parent/000000, parent/000001... */
char *new_repeated(const char *prefix, const char *unit, size_t times);
void release(Key *key);

static inline Key *key_from_list(const char *name, ...)
{
    va_list tags;
    va_start(tags, name);
    Key *key = keyVNew(name, tags);
    va_end(tags);
    return key;
}

static inline KeySet *set_from_list(size_t alloc, ...)
{
    va_list keys;
    va_start(keys, alloc);
    KeySet *ks = ksVNew(alloc, keys);
    va_end(keys);
    return ks;
}

/* These give objects that last until the test ends. The test holds one reference on a Key. */
Key *keep(Key *key);
KeySet *keep_set(KeySet *ks);
Key *key_of(const char *name);
KeySet *set_of(const char *names);
KeySet *numbered_set(const char *parent, size_t size);
char *repeated(const char *prefix, const char *unit, size_t times);

/* The name of key `number` of a numbered set; valid until the next call. */
const char *numbered(const char *parent, size_t number);

/* The set's key of exactly that name, or NULL. Leaves the cursor alone. */
Key *member(const KeySet *ks, const char *name);

/* The names in the set, separated by spaces. */
const char *names_in(const KeySet *ks);

/* Whether the set is in order and a lookup with these options finds each of its keys. */
bool is_searchable(KeySet *ks, elektraLookupFlags options);

#define CHECK_NAME(key, want) CHECK_STR(keyName(key), want)
#define CHECK_NAMES(ks, want) CHECK_STR(names_in(ks), want)
#define CHECK_META(key, name, want) CHECK_STR(keyValue(keyGetMeta(key, name)), want)

#endif
