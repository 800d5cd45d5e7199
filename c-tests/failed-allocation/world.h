/* The objects that a scenario works on, what a call gives back, and snapshots of both. */
#ifndef HYKS_TESTS_WORLD_H
#define HYKS_TESTS_WORLD_H

#include "objects.h"

/* Owns all that it points to, and one reference on each Key. Any member may be NULL. */
typedef struct {
    Key *key, *source, *root;
    KeySet *ks, *other;
    /* No call is given these; they share memory with `key` and `ks`. */
    Key *key_twin;
    KeySet *ks_twin;
    char *name, *text;
    char *buffer; /* from malloc, for the functions that grow one */
    const char *path; /* of an image, which is removed afterwards */
    hyks_image *image;
    hyks_image_builder *builder;
    int hook_calls;
    bool all_metadata_is_input; /* otherwise only that of `source` is */
} World;

typedef struct {
    bool failed;
    int64_t number;
    const char *bytes; /* `number` of them */
    const Key *key;    /* freed afterwards unless something holds it */
    KeySet *ks;        /* deleted afterwards */
} Outcome;

/* For a call that has no way to fail. */
static inline Outcome sure(int64_t number)
{
    return (Outcome){.number = number};
}

static inline Outcome sure_key(const Key *key)
{
    return (Outcome){.key = key};
}

static inline Outcome sure_string(const char *string)
{
    return (Outcome){.bytes = string, .number = string ? (int64_t)strlen(string) : -1};
}

/* For a call whose error value is -1 or NULL. */
static inline Outcome status(int64_t number)
{
    return (Outcome){.failed = number == -1, .number = number};
}

static inline Outcome maybe_key(const Key *key)
{
    return (Outcome){.failed = !key, .key = key};
}

static inline Outcome maybe_set(KeySet *ks)
{
    return (Outcome){.failed = !ks, .ks = ks};
}

static inline Outcome maybe_bytes(const void *bytes, ssize_t size)
{
    return (Outcome){.failed = !bytes, .bytes = bytes, .number = size};
}

/* Takes the world's reference on a new Key. */
Key *held(Key *key);

/* Counts every call of the set's hooks in `hook_calls`. */
int watch(World *world, KeySet *ks);

bool world_is_searchable(World *world);
void world_free(World *world);
void outcome_free(Outcome outcome);

/* All that a caller can see, one object a line. Taking one allocates and changes nothing. */
typedef struct {
    bool with_addresses, with_meta_cursors;
    size_t length;
    char text[1 << 20];
} Snapshot;

void snapshot_with_addresses(Snapshot *snapshot, const World *world);
void snapshot_ending(Snapshot *snapshot, const World *world, Outcome outcome);
void snapshot_print_difference(const Snapshot *want, const Snapshot *got);

#endif
