/* What images allocate. */
#include "allocator.h"
#include "files.h"

TEST(reading_allocates_nothing)
{
    KeySet *ks = set_of("user:/a/#_10 system:/b\\/c");
    ksAppendKey(ks, keyNew("spec:/s", KEY_META, "override/#0", "//absent/", KEY_META, "fallback/#0",
                           "/a/#10", KEY_END));
    const char *longest = repeated("//", "n", 999);
    const hyks_image *image = image_of(ks);
    hyks_image_entry entry;
    hyks_image_cursor cursor;

    size_t before = allocator_counts().requests;
    CHECK(value_in(image, "user:/a/#_10") && value_in(image, "/x/../a/#10"));
    CHECK(value_in(image, "/b\\/c") && value_in(image, "/s"));
    CHECK(!value_in(image, "/absent") && !value_in(image, longest));
    CHECK_INT(hyks_image_get(image, "spec:/s", &entry), 1);
    CHECK_INT(hyks_image_get_meta(&entry, "override//#0", &entry), 1);
    CHECK_INT(hyks_image_seek(image, "//a/.", &cursor), 0);
    CHECK_STR(names_from(cursor), "user:/a/#_10");
    CHECK_INT(hyks_image_check(image), 0);
    CHECK_INT(allocator_counts().requests, before);
}

TEST(a_build_keeps_to_its_cap)
{
    static const struct {
        size_t memory, keys, value_size;
        int preset;
    } ROWS[] = {{HYKS_IMAGE_MIN_MEMORY, 200000, 1, HYKS_IMAGE_FAST},
                {HYKS_IMAGE_MIN_MEMORY, 50000, 30, HYKS_IMAGE_COMPACT},
                {HYKS_IMAGE_MIN_MEMORY, 20, HYKS_IMAGE_MIN_MEMORY / 4 - 100, HYKS_IMAGE_FAST},
                {5000000, 200000, 10, HYKS_IMAGE_FAST},
                {32 << 20, 700, 50000, HYKS_IMAGE_FAST}};
    test_skip_if_slowed();
    const char *value = repeated("", "v", HYKS_IMAGE_MIN_MEMORY / 4);
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        hyks_image_options options = {.memory = ROWS[i].memory, .preset = ROWS[i].preset};
        hyks_image_builder *builder;
        allocator_reset_peak();
        CHECK_INT(hyks_image_builder_new(image_path(), &options, &builder), 0);
        for (size_t key = 0; key < ROWS[i].keys; key++)
            CHECK_INT(hyks_image_builder_add(builder, numbered("/k", key * 7919 % ROWS[i].keys),
                                             value, ROWS[i].value_size, HYKS_IMAGE_STRING),
                      0);
        CHECK_INT(hyks_image_builder_finish(builder), 0);
        size_t peak = allocator_peak();
        test_note("row %zu, which took %zu bytes", i, peak);
        CHECK(peak <= options.memory && peak > options.memory / 2);
        CHECK_INT(hyks_image_count(open_image(image_path())), ROWS[i].keys);
    }
}
