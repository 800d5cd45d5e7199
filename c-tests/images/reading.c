/* Opening an image and asking it. */
#include "files.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static KeySet *settings(void)
{
    return keep_set(ksNew(
        10, keyNew("/fallback", KEY_VALUE, "cascading", KEY_END),
        keyNew("spec:/app/alias", KEY_META, "override/#0", "/app/width", KEY_END),
        keyNew("spec:/app/depth", KEY_META, "default", "24", KEY_END), keyNew("user:/app", KEY_END),
        keyNew("user:/app/a\\/b/#_10", KEY_VALUE, "escaped", KEY_END),
        keyNew("user:/app/icon", KEY_BINARY, KEY_SIZE, (size_t)3, KEY_VALUE, "\0\1\2", KEY_END),
        keyNew("user:/app/width", KEY_VALUE, "1024", KEY_META, "type", "long", KEY_META, "comment",
               "in pixels", KEY_END),
        keyNew("user:/apple", KEY_VALUE, "", KEY_END),
        keyNew("system:/app/height", KEY_VALUE, "600", KEY_END),
        keyNew("system:/app/width", KEY_VALUE, "800", KEY_END), KS_END));
}

static hyks_image_entry entry_of(const hyks_image *image, const char *name)
{
    hyks_image_entry entry;
    CHECK_INT(hyks_image_get(image, name, &entry), 1);
    CHECK_INT(entry.name_length, strlen(entry.name));
    CHECK_INT(entry.value[entry.value_length], '\0');
    return entry;
}

static const char *names_below(const hyks_image *image, const char *root)
{
    hyks_image_cursor cursor;
    CHECK_INT(hyks_image_seek(image, root, &cursor), 0);
    return names_from(cursor);
}

TEST(values_keep_their_types)
{
    const hyks_image *image = image_of(settings());
    CHECK_INT(hyks_image_count(image), 10);
    CHECK_INT(hyks_image_check(image), 0);
    static const struct {
        const char *name, *value;
        size_t length;
        int type;
    } ROWS[] = {{"user:/app", "", 0, HYKS_IMAGE_NULL},
                {"user:/apple", "", 0, HYKS_IMAGE_STRING},
                {"user:/app/width", "1024", 4, HYKS_IMAGE_STRING},
                {"user:/app/icon", "\0\1\2", 3, HYKS_IMAGE_BINARY}};
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        test_note("%s", ROWS[i].name);
        hyks_image_entry entry = entry_of(image, ROWS[i].name);
        CHECK_STR(entry.name, ROWS[i].name);
        CHECK_INT(entry.value_type, ROWS[i].type);
        CHECK_INT(entry.value_length, ROWS[i].length);
        CHECK_BYTES(entry.value, ROWS[i].value, ROWS[i].length);
    }
}

TEST(names_cascade_in_any_spelling)
{
    const hyks_image *image = image_of(settings());
    CHECK_STR(entry_of(image, "/app/width").name, "user:/app/width");
    CHECK_STR(value_in(image, "/app/height"), "600");
    CHECK_STR(value_in(image, "/fallback"), "cascading");
    CHECK_STR(value_in(image, "system://app/x/../width/"), "800");
    CHECK_STR(value_in(image, "/app/a\\/b/#10"), "escaped");
    CHECK_STR(value_in(image, "/app/alias"), "1024");
    CHECK_STR(value_in(image, "/app/depth"), "24");
    CHECK_STR(entry_of(image, "/app/depth").name, "spec:/app/depth");
}

TEST(a_name_by_its_length)
{
    const hyks_image *image = image_of(settings());
    hyks_image_entry entry;
    CHECK_INT(hyks_image_find(image, "user:/apple", 9, &entry), 1);
    CHECK_STR(entry.name, "user:/app");
    CHECK_INT(hyks_image_find(image, "/app/depth", HYKS_Z, &entry), 1);
    CHECK_INT(hyks_image_find(image, "/app/alias=1", 10, &entry), 1);
    CHECK_STR(entry.value, "1024");
    CHECK_INT(hyks_image_find(image, "user:/apple", 10, &entry), 0);
    CHECK_INT(hyks_image_find(image, "user:/apple", 0, &entry), HYKS_IMAGE_ERROR_NAME);
    CHECK_INT(hyks_image_find(image, "user:/app\0width", 15, &entry), HYKS_IMAGE_ERROR_NAME);
    CHECK_INT(hyks_image_find(image, "user:/app/\0/..", 14, &entry), HYKS_IMAGE_ERROR_NAME);
    CHECK_INT(hyks_image_find(image, "/app", SIZE_MAX - 1, &entry), HYKS_IMAGE_ERROR_ARGUMENT);
    CHECK_INT(hyks_image_find(image, NULL, 0, &entry), HYKS_IMAGE_ERROR_ARGUMENT);
    CHECK_INT(hyks_image_find(NULL, "/app", 4, &entry), HYKS_IMAGE_ERROR_ARGUMENT);
    CHECK_INT(hyks_image_find(image, "/app", 4, NULL), HYKS_IMAGE_ERROR_ARGUMENT);
    CHECK_STR(entry.value, "1024");
}

TEST(a_miss_leaves_the_entry_alone)
{
    const hyks_image *image = image_of(settings());
    hyks_image_entry entry = entry_of(image, "/app/width");
    CHECK_INT(hyks_image_get(image, "user:/app/height", &entry), 0);
    CHECK_INT(hyks_image_get(image, "/", &entry), 0);
    CHECK_INT(hyks_image_get(image, "app/width", &entry), HYKS_IMAGE_ERROR_NAME);
    CHECK_STR(entry.value, "1024");
    for (size_t i = 0; i < 2000; i++) CHECK_NULL(value_in(image, numbered("/app", i)));
}

TEST(an_empty_image_has_nothing)
{
    const hyks_image *image = image_of(set_of(""));
    CHECK_INT(hyks_image_count(image), 0);
    CHECK_INT(hyks_image_check(image), 0);
    CHECK_NULL(value_in(image, "/"));
    CHECK_STR(names_below(image, "/"), "");
}

TEST(metadata_is_found_and_listed)
{
    const hyks_image *image = image_of(settings());
    hyks_image_entry entry = entry_of(image, "/app/width"), meta;
    CHECK_INT(hyks_image_get_meta(&entry, "type", &meta), 1);
    CHECK_STR(meta.value, "long");
    CHECK_INT(hyks_image_get_meta(&entry, "absent", &meta), 0);
    CHECK_INT(hyks_image_get_meta(&entry, "a\\", &meta), HYKS_IMAGE_ERROR_NAME);
    CHECK_INT(hyks_image_meta_at(&entry, 0, &meta), 1);
    CHECK_STR(meta.name, "meta:/comment");
    CHECK_INT(hyks_image_meta_at(&entry, 1, &meta), 1);
    CHECK_STR(meta.name, "meta:/type");
    CHECK_INT(hyks_image_meta_at(&entry, 2, &meta), 0);
    CHECK_INT(hyks_image_meta_at(&entry, SIZE_MAX, &meta), 0);
    CHECK_INT(hyks_image_get_meta(&entry, "meta:/comment", &entry), 1);
    CHECK_STR(entry.value, "in pixels");
    CHECK_INT(hyks_image_meta_at(&entry, 0, &meta), 0);
}

TEST(subtrees_come_in_order)
{
    KeySet *ks = settings();
    const hyks_image *image = image_of(ks);
    CHECK_STR(names_below(image, "/"), names_in(ks));
    CHECK_STR(names_below(image, "user:/app"),
              "user:/app user:/app/a\\/b/#_10 user:/app/icon user:/app/width");
    CHECK_STR(names_below(image, "/app/width"), "user:/app/width system:/app/width");
    CHECK_STR(names_below(image, "user:/ap"), "");

    hyks_image_cursor cursor;
    hyks_image_entry entry;
    CHECK_INT(hyks_image_seek(image, "system:/", &cursor), 0);
    CHECK_INT(hyks_image_next(&cursor, &entry), 1);
    CHECK_STR(names_from(cursor), "system:/app/width");
    CHECK_INT(hyks_image_next(&cursor, &entry), 1);
    for (int i = 0; i < 2; i++) CHECK_INT(hyks_image_next(&cursor, &entry), 0);
    CHECK_INT(hyks_image_seek(image, "invalid", &cursor), HYKS_IMAGE_ERROR_NAME);
    CHECK_STR(names_from(cursor), "");
}

TEST(loaded_keys_join_the_set_and_outlive_the_image)
{
    hyks_image *image;
    CHECK_INT(hyks_image_write(settings(), image_path(), NULL), 0);
    CHECK_INT(hyks_image_open(image_path(), &image), 0);
    KeySet *ks = set_of("dir:/other user:/app/width"), *all = set_of("");
    CHECK_INT(hyks_image_load(image, "/app/width", ks), 0);
    CHECK_INT(hyks_image_load(image, "/absent", ks), 0);
    CHECK_INT(hyks_image_load(image, "invalid", ks), HYKS_IMAGE_ERROR_NAME);
    CHECK_INT(hyks_image_load(image, "/", all), 0);
    hyks_image_close(image);

    CHECK_NAMES(ks, "dir:/other user:/app/width system:/app/width");
    CHECK_STR(keyString(member(ks, "user:/app/width")), "1024");
    CHECK_META(member(ks, "user:/app/width"), "comment", "in pixels");
    CHECK_INT(keyIsBinary(member(all, "user:/app/icon")), 1);
    uint64_t first = file_digest(image_path());
    CHECK_INT(hyks_image_write(all, image_path(), NULL), 0);
    CHECK(file_digest(image_path()) == first);
}

TEST(the_samples_of_version_1_open)
{
    static const char *const PATHS[] = {HYKS_SAMPLES "/v1-fast.hyks",
                                        HYKS_SAMPLES "/v1-compact.hyks"};
    for (size_t i = 0; i < COUNT(PATHS); i++) {
        const hyks_image *image = open_image(PATHS[i]);
        CHECK_INT(hyks_image_check(image), 0);
        CHECK_INT(hyks_image_count(image), 1110);
        CHECK_STR(value_in(image, "/alias"), "1024");
        CHECK_STR(names_below(image, "/width"), "user:/width system:/width");
    }
}

static void overwrite(long offset, int byte)
{
    FILE *file = fopen(image_path(), "r+");
    CHECK(file && fseek(file, offset, SEEK_SET) == 0 && fputc(byte, file) == byte);
    CHECK_INT(fclose(file), 0);
}

static int opening(const char *path)
{
    hyks_image *image = (hyks_image *)&image;
    size_t descriptors = count_descriptors();
    int status = hyks_image_open(path, &image), error = errno;
    CHECK_INT(image == NULL, status != 0);
    CHECK_INT(count_descriptors(), descriptors);
    hyks_image_close(image);
    errno = error;
    return status;
}

TEST(each_unfit_file_has_its_error)
{
    CHECK_INT(hyks_image_write(settings(), image_path(), NULL), 0);
    CHECK_INT(opening(image_path()), 0);
    CHECK_INT(truncate(image_path(), 200), 0);
    CHECK_INT(opening(image_path()), HYKS_IMAGE_ERROR_TRUNCATED);
    overwrite(16, 99);
    CHECK_INT(opening(image_path()), HYKS_IMAGE_ERROR_DAMAGED);
    overwrite(8, 99);
    CHECK_INT(opening(image_path()), HYKS_IMAGE_ERROR_NEWER);
    overwrite(0, 99);
    CHECK_INT(opening(image_path()), HYKS_IMAGE_ERROR_FOREIGN);
    CHECK_INT(truncate(image_path(), 0), 0);
    CHECK_INT(opening(image_path()), HYKS_IMAGE_ERROR_FOREIGN);

    remove_scratch_files();
    CHECK_INT(opening(image_path()), HYKS_IMAGE_ERROR_SYSTEM);
    CHECK_INT(errno, ENOENT);
    CHECK_INT(opening(scratch_folder()), HYKS_IMAGE_ERROR_NOT_A_FILE);
    CHECK_INT(mkfifo(image_path(), 0600), 0);
    CHECK_INT(opening(image_path()), HYKS_IMAGE_ERROR_NOT_A_FILE);
    CHECK_INT(hyks_image_write(settings(), image_path(), NULL), HYKS_IMAGE_ERROR_NOT_A_FILE);
    remove_scratch_files();
}

TEST(a_flipped_bit_is_refused_at_open)
{
    unsigned char bytes[1024];
    CHECK_INT(hyks_image_write(set_of("/a /b"), image_path(), NULL), 0);
    FILE *file = fopen(image_path(), "r");
    long size = (long)fread(bytes, 1, sizeof bytes, file);
    CHECK(feof(file) && fclose(file) == 0);
    for (long at = 0; at < size; at++) {
        test_note("byte %ld", at);
        overwrite(at, bytes[at] ^ 1 << at % 8);
        CHECK(opening(image_path()) < 0);
        overwrite(at, bytes[at]);
    }
}

TEST(an_image_survives_being_overwritten)
{
    const hyks_image *image = image_of(settings());
    CHECK_INT(truncate(image_path(), 0), 0);
    CHECK_STR(value_in(image, "/app/width"), "1024");
}

TEST(only_an_image_beyond_16_mib_is_mapped_and_not_verified)
{
    test_skip_if_slowed();
    char *value = test_defer(free, calloc(16 << 20, 1));
    for (int is_large = 0; is_large <= 1; is_large++) {
        hyks_image_builder *builder;
        size_t size = (16 << 20) - (is_large ? 0 : 4096);
        CHECK_INT(hyks_image_builder_new(image_path(), NULL, &builder), 0);
        CHECK_INT(hyks_image_builder_add(builder, "/a", value, size, HYKS_IMAGE_BINARY), 0);
        CHECK_INT(hyks_image_builder_finish(builder), 0);
        overwrite(1 << 20, 1);
        CHECK_INT(opening(image_path()), is_large ? 0 : HYKS_IMAGE_ERROR_DAMAGED);
    }
    remove_scratch_files();
}

TEST(a_damaged_record_is_an_error)
{
    CHECK_INT(hyks_image_write(set_of("/a /b"), image_path(), NULL), 0);
    /* The length of the first name. */
    overwrite(105, 0xff);
    const hyks_image *image = map_image(image_path());
    hyks_image_entry entry;
    KeySet *ks = set_of("/kept");
    CHECK_INT(hyks_image_check(image), HYKS_IMAGE_ERROR_DAMAGED);
    CHECK_INT(hyks_image_get(image, "/a", &entry), HYKS_IMAGE_ERROR_DAMAGED);
    CHECK_INT(hyks_image_get(image, "/b", &entry), 1);
    CHECK_INT(hyks_image_load(image, "/", ks), HYKS_IMAGE_ERROR_DAMAGED);
    CHECK_NAMES(ks, "/kept");
}

TEST(a_name_may_end_with_its_page)
{
    size_t size = (size_t)sysconf(_SC_PAGESIZE);
    char *page = mmap(NULL, 2 * size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(page != MAP_FAILED && mprotect(page + size, size, PROT_NONE) == 0);
    KeySet *ks = set_of("");
    for (size_t n = 0; n < 300; n += 2) ksAppendKey(ks, new_key(repeated("user:/", "n", n)));
    const hyks_image *image = image_of(ks);
    for (size_t n = 0; n < 300; n++) {
        const char *name = strcpy(page + size - n - 2, repeated("/", "n", n));
        CHECK_INT(value_in(image, name) != NULL, n % 2 == 0);
    }
    munmap(page, 2 * size);
}

TEST(every_error_has_a_message_of_its_own)
{
    for (int a = HYKS_IMAGE_ERROR_INTERNAL - 1; a <= 0; a++)
        for (int b = a + 1; b <= 0; b++)
            CHECK(strcmp(hyks_image_strerror(a), hyks_image_strerror(b)) != 0);
    CHECK_STR(hyks_image_strerror(HYKS_IMAGE_ERROR_FOREIGN), "not a hyks image");
}

TEST(readers_take_null)
{
    enum { REFUSED = HYKS_IMAGE_ERROR_ARGUMENT };
    const hyks_image *image = image_of(settings());
    hyks_image_entry entry = entry_of(image, "/app/width"), blank = {0};
    hyks_image_cursor cursor = {0};
    CHECK_INT(opening(NULL), REFUSED);
    CHECK_INT(hyks_image_open(image_path(), NULL), REFUSED);
    CHECK_INT(hyks_image_map(image_path(), NULL), REFUSED);
    CHECK_INT(hyks_image_count(NULL), 0);
    CHECK_INT(hyks_image_check(NULL), REFUSED);
    CHECK_INT(hyks_image_get(NULL, "/", &entry), REFUSED);
    CHECK_INT(hyks_image_get(image, NULL, &entry), REFUSED);
    CHECK_INT(hyks_image_get(image, "/", NULL), REFUSED);
    CHECK_INT(hyks_image_get_meta(NULL, "type", &blank), REFUSED);
    CHECK_INT(hyks_image_get_meta(&blank, "type", &entry), REFUSED);
    CHECK_INT(hyks_image_get_meta(&entry, NULL, &blank), REFUSED);
    CHECK_INT(hyks_image_get_meta(&entry, "type", NULL), REFUSED);
    CHECK_INT(hyks_image_meta_at(NULL, 0, &blank), REFUSED);
    CHECK_INT(hyks_image_meta_at(&entry, 0, NULL), REFUSED);
    CHECK_INT(hyks_image_next(&cursor, &entry), REFUSED);
    CHECK_INT(hyks_image_seek(NULL, "/", &cursor), REFUSED);
    CHECK_INT(hyks_image_seek(image, NULL, &cursor), REFUSED);
    CHECK_INT(hyks_image_seek(image, "/", NULL), REFUSED);
    CHECK_INT(hyks_image_next(NULL, &entry), REFUSED);
    CHECK_INT(hyks_image_next(&cursor, NULL), REFUSED);
    CHECK_INT(hyks_image_load(NULL, "/", set_of("")), REFUSED);
    CHECK_INT(hyks_image_load(image, NULL, set_of("")), REFUSED);
    CHECK_INT(hyks_image_load(image, "/", NULL), REFUSED);
}
