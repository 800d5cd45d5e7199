#include "world.h"

#include "files.h"
#include "layout.h"

Key *held(Key *key)
{
    CHECK_INT(keyIncRef(key), 1);
    return key;
}

static void count_free(void *world)
{
    ((World *)world)->hook_calls++;
}

static void count_invalidation(const KeySet *ks, void *world)
{
    (void)ks;
    count_free(world);
}

static void count_copy(const KeySet *source, KeySet *copy, void *world)
{
    (void)source, (void)copy;
    count_free(world);
}

int watch(World *world, KeySet *ks)
{
    return hyks_ks_set_hooks(ks, count_invalidation, count_copy, count_free, world);
}

bool world_is_searchable(World *world)
{
    return is_searchable(world->ks, KDB_O_OPMPHM) && is_searchable(world->ks_twin, KDB_O_OPMPHM);
}

void world_free(World *world)
{
    ksDel(world->ks);
    ksDel(world->other);
    ksDel(world->ks_twin);
    release(world->key);
    release(world->source);
    release(world->root);
    release(world->key_twin);
    free(world->name);
    free(world->text);
    free(world->buffer);
    hyks_image_close(world->image);
    hyks_image_builder_discard(world->builder);
    if (world->path) remove_scratch_files();
}

void outcome_free(Outcome outcome)
{
    keyDel((Key *)outcome.key);
    ksDel(outcome.ks);
}

static void add(Snapshot *snapshot, const char *text)
{
    size_t length = strlen(text);
    CHECK(snapshot->length + length < sizeof snapshot->text);
    memcpy(snapshot->text + snapshot->length, text, length + 1);
    snapshot->length += length;
}

/* In hexadecimal, and without printf, where the harness would spend most of its time. */
static void add_number(Snapshot *snapshot, const char *label, uint64_t number)
{
    char digits[17], *first = digits + 16;
    *first = '\0';
    do *--first = "0123456789abcdef"[number % 16];
    while (number /= 16);
    add(snapshot, label);
    add(snapshot, first);
}

static void add_address(Snapshot *snapshot, const void *address)
{
    if (snapshot->with_addresses) add_number(snapshot, " @", (uintptr_t)address);
}

static void add_bytes(Snapshot *snapshot, const void *bytes, size_t size)
{
    uint64_t digest = 0;
    for (size_t i = 0; i < size; i++) digest = digest * 257 + ((const unsigned char *)bytes)[i];
    add_number(snapshot, " size=", size);
    add_number(snapshot, " bytes=", digest);
}

static void add_set(Snapshot *snapshot, const char *label, const KeySet *ks, bool with_cursor);

/* Goes by the fields, since keyMeta makes a set and keyValue moves its cursor. */
static void add_key(Snapshot *snapshot, const char *label, const Key *key)
{
    if (!key) return;
    const ValueBlock *value = fields(key)->value;
    add(snapshot, label);
    add_address(snapshot, key);
    add_address(snapshot, keyName(key));
    add_number(snapshot, " refs=", keyGetRef(key));
    add_number(snapshot, " locks=", fields(key)->flags & LOCK_BITS);
    if (value) {
        add_address(snapshot, value->bytes);
        add_bytes(snapshot, value->bytes, value->size);
    }
    add(snapshot, fields(key)->meta ? " has-meta " : " ");
    add(snapshot, keyName(key));
    add(snapshot, "\n");
    add_set(snapshot, "metadata", fields(key)->meta, snapshot->with_meta_cursors);
}

static void add_set(Snapshot *snapshot, const char *label, const KeySet *ks, bool with_cursor)
{
    if (!ks) return;
    add(snapshot, label);
    add_address(snapshot, ks);
    add_number(snapshot, " size=", (uint64_t)ksGetSize(ks));
    add_number(snapshot, " capacity=", ksGetAlloc(ks));
    if (with_cursor) add_number(snapshot, " cursor=", (uint64_t)ksGetCursor(ks));
    add_number(snapshot, " refs=", ksGetRef(ks));
    add(snapshot, " ");
    add(snapshot, hyks_ks_policy(ks));
    add(snapshot, "\n");
    for (ssize_t i = 0; i < ksGetSize(ks); i++) add_key(snapshot, "member", ksAtCursor(ks, i));
}

static void describe(Snapshot *snapshot, const World *world, bool with_addresses)
{
    snapshot->with_addresses = with_addresses;
    snapshot->length = 0;
    /* Reading metadata moves its cursor, so a failed call may leave that of its input moved. */
    snapshot->with_meta_cursors = !with_addresses;
    add_key(snapshot, "source", world->source);
    snapshot->with_meta_cursors = !with_addresses || !world->all_metadata_is_input;
    add_key(snapshot, "key", world->key);
    add_key(snapshot, "root", world->root);
    add_key(snapshot, "key_twin", world->key_twin);
    add_set(snapshot, "ks", world->ks, true);
    add_set(snapshot, "other", world->other, true);
    add_set(snapshot, "ks_twin", world->ks_twin, true);
    if (world->path) {
        add_number(snapshot, "image=", file_digest(world->path));
        add_number(snapshot, " files=", count_scratch_files());
        /* A builder may keep a scratch file that it opened before it failed. */
        if (!world->builder) add_number(snapshot, " descriptors=", count_descriptors());
        add(snapshot, "\n");
    }
    add_number(snapshot, "hook_calls=", (uint64_t)world->hook_calls);
    add(snapshot, "\nbuffer ");
    add(snapshot, world->buffer ? world->buffer : "(none)");
    add(snapshot, "\n");
}

void snapshot_with_addresses(Snapshot *snapshot, const World *world)
{
    describe(snapshot, world, true);
}

void snapshot_ending(Snapshot *snapshot, const World *world, Outcome outcome)
{
    describe(snapshot, world, false);
    add_number(snapshot, outcome.failed ? "error " : "result ", (uint64_t)outcome.number);
    if (outcome.bytes) add_bytes(snapshot, outcome.bytes, (size_t)outcome.number);
    add(snapshot, "\n");
    add_key(snapshot, "result", outcome.key);
    add_set(snapshot, "result", outcome.ks, true);
}

static void print_line(const char *label, const char *line)
{
    size_t length = strcspn(line, "\n");
    printf("\n  %s %.*s", label, (int)(length < 160 ? length : 160), line);
}

void snapshot_print_difference(const Snapshot *want, const Snapshot *got)
{
    size_t line = 0;
    for (size_t i = 0; want->text[i] && want->text[i] == got->text[i]; i++)
        if (want->text[i] == '\n') line = i + 1;
    print_line("want:", want->text + line);
    print_line("got: ", got->text + line);
}
