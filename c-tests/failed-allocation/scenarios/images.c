/* Writing and reading images. */
#include "allocator.h"
#include "files.h"
#include "fixtures.h"

static Outcome image_status(int result)
{
    CHECK(result >= 0 || result == HYKS_IMAGE_ERROR_MEMORY);
    return (Outcome){.failed = result < 0, .number = result};
}

/* A set of SETS, and an open image of other keys. Among them are a long `text` that is not
 * canonical, and a specification that links to it. */
static void make_image(World *w, size_t variant)
{
    SETS.make(w, 3 * variant);
    free(w->text);
    w->text = new_repeated("//", "long//", 300);
    Key *target = keyNew(w->text, KEY_BINARY, KEY_SIZE, (size_t)2, KEY_VALUE, "b", KEY_END);
    keySetNamespace(target, KEY_NS_USER);
    ksAppendKey(w->other, target);
    ksAppendKey(w->other, keyNew("spec:/s", KEY_VALUE, w->text, KEY_META, "override/#0", w->text,
                                 KEY_META, w->text, "found", KEY_END));
    w->path = image_path();
    CHECK_INT(hyks_image_write(w->other, w->path, NULL), 0);
    CHECK_INT(hyks_image_open(w->path, &w->image), 0);
}

static const Fixture IMAGES = {"IMAGES", 7, make_image};
static const Fixture OLD_IMAGE = {"OLD_IMAGE", 1, make_image};

static void count_repeat(const char *name, void *world)
{
    (void)name;
    ((World *)world)->hook_calls++;
}

/* The Keys of KEYS, and an empty builder. */
static void make_builder(World *w, size_t variant)
{
    hyks_image_options options = {
        .memory = HYKS_IMAGE_MIN_MEMORY, .on_repeat = count_repeat, .context = w};
    KEYS.make(w, variant);
    w->path = image_path();
    CHECK_INT(hyks_image_builder_new(w->path, &options, &w->builder), 0);
}

static size_t descriptors_before_spill;

/* A builder that the next bulky key makes spill. */
static void make_full_builder(World *w, size_t variant)
{
    make_builder(w, variant);
    descriptors_before_spill = count_descriptors();
    for (size_t i = 0; i < BULK_KEYS_IN_MEMORY; i++) CHECK_INT(add_bulk(w->builder, i), 0);
    CHECK_INT(count_descriptors(), descriptors_before_spill);
}

static const Fixture BUILDERS = {"BUILDERS", 12, make_builder};
static const Fixture FULL_BUILDER = {"FULL_BUILDER", 1, make_full_builder};

/* What a builder holds shows only in its image, and half an addition as a repeated name. */
static Outcome then_finish(World *w, int result)
{
    if (result != 0) return image_status(result);
    allocator_recover();
    CHECK_INT(hyks_image_builder_finish(w->builder), 0);
    w->builder = NULL;
    return sure(0);
}

static Outcome spill(World *w)
{
    int result = add_bulk(w->builder, BULK_KEYS_IN_MEMORY);
    CHECK(result != 0 || count_descriptors() > descriptors_before_spill);
    return then_finish(w, result);
}

static Outcome discard(World *w)
{
    hyks_image_builder_discard(w->builder);
    w->builder = NULL;
    return sure(0);
}

static Outcome build(World *w, size_t keys, int preset)
{
    hyks_image_options options = {.memory = HYKS_IMAGE_MIN_MEMORY, .preset = preset};
    hyks_image_builder *builder;
    int result = hyks_image_builder_new(w->path, &options, &builder);
    for (size_t i = 0; result == 0 && i < keys; i++) result = add_bulk(builder, i);
    if (result == 0) return image_status(hyks_image_builder_finish(builder));
    hyks_image_builder_discard(builder);
    return image_status(result);
}

SCENARIO(hyks_image_write, IMAGES, image_status(hyks_image_write(w->ks, w->path, NULL)))
SCENARIO(hyks_image_builder_new, OLD_IMAGE, build(w, 0, HYKS_IMAGE_FAST))
SCENARIO(hyks_image_builder_finish, OLD_IMAGE, build(w, 3, HYKS_IMAGE_COMPACT))
SCENARIO(hyks_image_builder_finish, OLD_IMAGE,
         build(w, test_is_slowed() ? 1 : BULK_KEYS, HYKS_IMAGE_FAST))
SCENARIO(hyks_image_builder_add, BUILDERS,
         then_finish(w, hyks_image_builder_add(w->builder, w->name, "v", 1, HYKS_IMAGE_STRING)))
SCENARIO(hyks_image_builder_add, FULL_BUILDER, spill(w))
SCENARIO(hyks_image_builder_add_key, BUILDERS,
         then_finish(w, hyks_image_builder_add_key(w->builder, w->key)))
SCENARIO(hyks_image_builder_discard, BUILDERS, discard(w))

static Outcome open_and_close(World *w, bool is_mapped)
{
    hyks_image *image;
    int result = is_mapped ? hyks_image_map(w->path, &image) : hyks_image_open(w->path, &image);
    CHECK_INT(image == NULL, result != 0);
    hyks_image_close(image);
    return image_status(result);
}

static Outcome entry_outcome(int result, const hyks_image_entry *entry)
{
    CHECK(result != 0);
    return result == 1 ? sure_string(entry->value) : image_status(result);
}

static Outcome get(World *w, const char *name)
{
    hyks_image_entry entry;
    return entry_outcome(hyks_image_get(w->image, name, &entry), &entry);
}

static Outcome find(World *w, const char *name)
{
    hyks_image_entry entry;
    return entry_outcome(hyks_image_find(w->image, name, strlen(name), &entry), &entry);
}

/* By its position if `name` is NULL. */
static Outcome get_meta(World *w, const char *name)
{
    hyks_image_entry entry;
    CHECK_INT(hyks_image_get(w->image, "spec:/s", &entry), 1);
    return entry_outcome(name ? hyks_image_get_meta(&entry, name, &entry)
                              : hyks_image_meta_at(&entry, 0, &entry),
                         &entry);
}

static Outcome first_below(World *w, const char *root)
{
    hyks_image_cursor cursor;
    hyks_image_entry entry;
    int result = hyks_image_seek(w->image, root, &cursor);
    return entry_outcome(result == 0 ? hyks_image_next(&cursor, &entry) : result, &entry);
}

SCENARIO(hyks_image_map, OLD_IMAGE, open_and_close(w, true))
SCENARIO(hyks_image_open, OLD_IMAGE, open_and_close(w, false))
SCENARIO(hyks_image_close, OLD_IMAGE, open_and_close(w, false))
SCENARIO(hyks_image_count, OLD_IMAGE, sure((int64_t)hyks_image_count(w->image)))
SCENARIO(hyks_image_check, OLD_IMAGE, sure(hyks_image_check(w->image)))
SCENARIO(hyks_image_strerror, OLD_IMAGE, sure_string(hyks_image_strerror(HYKS_IMAGE_ERROR_MEMORY)))
SCENARIO(hyks_image_get, OLD_IMAGE, get(w, w->text))
SCENARIO(hyks_image_get, OLD_IMAGE, get(w, "/s"))
SCENARIO(hyks_image_find, OLD_IMAGE, find(w, w->text))
SCENARIO(hyks_image_get_meta, OLD_IMAGE, get_meta(w, w->text))
SCENARIO(hyks_image_meta_at, OLD_IMAGE, get_meta(w, NULL))
SCENARIO(hyks_image_seek, OLD_IMAGE, first_below(w, w->text))
SCENARIO(hyks_image_next, OLD_IMAGE, first_below(w, "/"))
SCENARIO(hyks_image_load, IMAGES, image_status(hyks_image_load(w->image, "/", w->ks)))
