/* Writing a set, and streaming keys into a builder. */
#include "files.h"

#include <errno.h>
#include <sys/resource.h>
#include <sys/xattr.h>
#include <unistd.h>

static hyks_image_builder *new_builder(const hyks_image_options *options)
{
    hyks_image_builder *builder;
    CHECK_INT(hyks_image_builder_new(image_path(), options, &builder), 0);
    return builder;
}

static int add_string(hyks_image_builder *builder, const char *name, const char *value)
{
    return hyks_image_builder_add(builder, name, value, strlen(value), HYKS_IMAGE_STRING);
}

TEST(a_builder_writes_what_a_set_does)
{
    Key *noted = keyNew("user:/noted", KEY_VALUE, "v", KEY_META, "m", "1", KEY_END);
    KeySet *ks = keep_set(ksNew(4, keyNew("/null", KEY_END), noted,
                                keyNew("dir:/text", KEY_VALUE, "abc", KEY_END),
                                keyNew("/bytes", KEY_BINARY, KEY_SIZE, (size_t)2, KEY_VALUE, "\0x",
                                       KEY_END),
                                KS_END));
    ksSetCursor(ks, 1);
    CHECK_INT(hyks_image_write(ks, image_path(), NULL), 0);
    CHECK_INT(ksGetCursor(ks), 1);
    uint64_t expected = file_digest(image_path());
    remove_scratch_files();

    hyks_image_builder *builder = new_builder(NULL);
    CHECK_INT(hyks_image_builder_add_key(builder, noted), 0);
    CHECK_INT(hyks_image_builder_add(builder, "dir://text/", "abcdef", 3, HYKS_IMAGE_STRING), 0);
    CHECK_INT(hyks_image_builder_add(builder, "/null", NULL, 0, HYKS_IMAGE_NULL), 0);
    CHECK_INT(hyks_image_builder_add(builder, "/bytes", "\0x", 2, HYKS_IMAGE_BINARY), 0);
    CHECK_INT(file_digest(image_path()), 0);
    CHECK_INT(hyks_image_builder_finish(builder), 0);
    CHECK(file_digest(image_path()) == expected);
}

static void note_repeat(const char *name, void *names)
{
    strcat(strcat(names, name), " ");
}

TEST(repeated_names_are_reported_once_and_the_last_counts)
{
    static const char *const ROWS[][2] = {{"/b", "1"},  {"/a", "2"}, {"/c", "3"},
                                          {"//b", "4"}, {"/a", "5"}, {"/b/", "6"}};
    char names[32] = "";
    hyks_image_builder *builder =
        new_builder(&(hyks_image_options){.on_repeat = note_repeat, .context = names});
    for (size_t i = 0; i < COUNT(ROWS); i++)
        CHECK_INT(add_string(builder, ROWS[i][0], ROWS[i][1]), 0);
    CHECK_INT(hyks_image_builder_finish(builder), 0);
    CHECK_STR(names, "/a /b ");
    const hyks_image *image = open_image(image_path());
    CHECK_INT(hyks_image_count(image), 3);
    CHECK_STR(value_in(image, "/a"), "5");
    CHECK_STR(value_in(image, "/b"), "6");
}

TEST(only_the_preset_changes_the_bytes)
{
    static const hyks_image_options SAME[] = {{.preset = HYKS_IMAGE_FAST},
                                              {.memory = HYKS_IMAGE_MIN_MEMORY, .threads = 2},
                                              {.memory = SIZE_MAX, .threads = -1u}};
    KeySet *ks = numbered_set("user:/k", test_is_slowed() ? 300 : 70000);
    CHECK_INT(hyks_image_write(ks, image_path(), NULL), 0);
    uint64_t expected = file_digest(image_path());
    for (size_t i = 0; i < COUNT(SAME); i++) {
        remove_scratch_files();
        CHECK_INT(hyks_image_write(ks, image_path(), &SAME[i]), 0);
        CHECK(file_digest(image_path()) == expected);
    }
    hyks_image_options compact = {.preset = HYKS_IMAGE_COMPACT};
    CHECK_INT(hyks_image_write(ks, image_path(), &compact), 0);
    CHECK(file_digest(image_path()) != expected);
    CHECK_INT(hyks_image_check(open_image(image_path())), 0);
}

TEST(a_discarded_builder_leaves_no_trace)
{
    const hyks_image *old = image_of(set_of("/old"));
    uint64_t digest = file_digest(image_path());
    size_t descriptors = count_descriptors();
    hyks_image_builder *builder =
        new_builder(&(hyks_image_options){.memory = HYKS_IMAGE_MIN_MEMORY});
    for (size_t i = 0; i < BULK_KEYS; i++) CHECK_INT(add_bulk(builder, i), 0);
    hyks_image_builder_discard(builder);
    CHECK(file_digest(image_path()) == digest);
    CHECK_INT(count_scratch_files(), 1);
    CHECK_INT(count_descriptors(), descriptors);

    const hyks_image *new = image_of(set_of("/new"));
    CHECK(value_in(old, "/old") && !value_in(old, "/new") && value_in(new, "/new"));
}

TEST(a_builder_keeps_to_the_directory_that_it_started_in)
{
    hyks_image_builder *builder;
    CHECK_INT(chdir(scratch_folder()), 0);
    remove_scratch_files();
    CHECK_INT(hyks_image_builder_new("image", NULL, &builder), 0);
    CHECK_INT(chdir(".."), 0);
    CHECK_INT(hyks_image_builder_finish(builder), 0);
    CHECK_INT(hyks_image_count(open_image(image_path())), 0);
}

TEST(the_access_control_list_is_kept)
{
    /* Version 2, and then a tag, rights and an id for owner, user 7, group, mask and others. */
    static const char LIST[44] = "\2\0\0\0"
                                 "\1\0\6\0\377\377\377\377"
                                 "\2\0\4\0\7\0\0\0"
                                 "\4\0\0\0\377\377\377\377"
                                 "\20\0\4\0\377\377\377\377"
                                 "\40\0\0\0\377\377\377\377";
    const char *name = "system.posix_acl_access";
    image_of(set_of("/old"));
    if (setxattr(image_path(), name, LIST, sizeof LIST, 0) != 0) {
        printf("(the file system has none) ");
        return;
    }
    image_of(set_of("/new"));
    char kept[64];
    CHECK_INT(getxattr(image_path(), name, kept, sizeof kept), sizeof LIST);
    CHECK_BYTES(kept, LIST, sizeof LIST);
    remove_scratch_files();
}

TEST(the_limit_on_file_sizes_is_an_error_and_no_signal)
{
    KeySet *large = numbered_set("/k", 1000);
    image_of(set_of("/old"));
    struct rlimit before, lower;
    CHECK_INT(getrlimit(RLIMIT_FSIZE, &before), 0);
    lower = (struct rlimit){.rlim_cur = 4096, .rlim_max = before.rlim_max};
    CHECK_INT(setrlimit(RLIMIT_FSIZE, &lower), 0);
    int status = hyks_image_write(large, image_path(), NULL), error = errno;
    CHECK_INT(setrlimit(RLIMIT_FSIZE, &before), 0);
    CHECK_INT(status, HYKS_IMAGE_ERROR_SYSTEM);
    CHECK_INT(error, EFBIG);
    CHECK_STR(value_in(open_image(image_path()), "/old"), "");
}

TEST(senseless_arguments_are_refused)
{
    enum { REFUSED = HYKS_IMAGE_ERROR_ARGUMENT };
    static const hyks_image_options WRONG[] = {
        {.memory = HYKS_IMAGE_MIN_MEMORY - 1}, {.preset = 3}, {.preset = -1}, {.reserved[3] = 1}};
    KeySet *ks = set_of("/k");
    hyks_image_builder *builder = new_builder(NULL), *other = builder;
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        CHECK_INT(hyks_image_write(ks, image_path(), &WRONG[i]), REFUSED);
        CHECK_INT(hyks_image_builder_new(image_path(), &WRONG[i], &other), REFUSED);
        CHECK_NULL(other);
    }
    CHECK_INT(hyks_image_write(NULL, image_path(), NULL), REFUSED);
    CHECK_INT(hyks_image_write(ks, NULL, NULL), REFUSED);
    CHECK_INT(hyks_image_builder_new(NULL, NULL, &other), REFUSED);
    CHECK_INT(hyks_image_builder_new(image_path(), NULL, NULL), REFUSED);
    CHECK_INT(add_string(NULL, "/k", "v"), REFUSED);
    CHECK_INT(add_string(builder, NULL, "v"), REFUSED);
    CHECK_INT(add_string(builder, "k", "v"), HYKS_IMAGE_ERROR_NAME);
    CHECK_INT(hyks_image_builder_add(builder, "/k", NULL, 1, HYKS_IMAGE_STRING), REFUSED);
    CHECK_INT(hyks_image_builder_add(builder, "/k", "v", 1, HYKS_IMAGE_NULL), REFUSED);
    CHECK_INT(hyks_image_builder_add(builder, "/k", "v", 1, 3), REFUSED);
    CHECK_INT(hyks_image_builder_add(builder, "/k", "v", SIZE_MAX, HYKS_IMAGE_BINARY),
              HYKS_IMAGE_ERROR_LIMIT);
    CHECK_INT(hyks_image_builder_add_key(NULL, ksAtCursor(ks, 0)), REFUSED);
    CHECK_INT(hyks_image_builder_add_key(builder, NULL), REFUSED);
    CHECK_INT(hyks_image_builder_finish(NULL), REFUSED);
    hyks_image_builder_discard(NULL);
    CHECK_INT(hyks_image_builder_finish(builder), 0);
    CHECK_INT(hyks_image_count(open_image(image_path())), 0);
}
