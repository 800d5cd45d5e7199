/* Files for the tests of images, in a folder that is removed when the program exits. */
#ifndef HYKS_TESTS_FILES_H
#define HYKS_TESTS_FILES_H

#include "objects.h"

/* The folder, which is in memory where it can be, and the path of "image" in it. */
const char *scratch_folder(void);
const char *image_path(void);

size_t count_scratch_files(void);
void remove_scratch_files(void);
size_t count_descriptors(void);

/* A digest of the file's bytes, or 0 if there is no file. */
uint64_t file_digest(const char *path);

/* These open an image until the test ends. The last first writes `ks` to `image_path()`. */
hyks_image *open_image(const char *path);
hyks_image *map_image(const char *path);
hyks_image *image_of(const KeySet *ks);

/* The value of `name`, or NULL if it is absent; any error fails the test. */
const char *value_in(const hyks_image *image, const char *name);

/* The names from the cursor on, separated by spaces; valid until the next call. */
const char *names_from(hyks_image_cursor cursor);

/* Adds /bulk/`number`. The lowest memory cap holds 31 of them, so `BULK_KEYS` make three runs. */
enum { BULK_KEYS_IN_MEMORY = 31, BULK_KEYS = 64 };
int add_bulk(hyks_image_builder *builder, size_t number);

#endif
