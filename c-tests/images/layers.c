/* Sets and images as layers of a config. */
#include "../config/support.h"
#include "files.h"

TEST(keys_cascade_from_a_set_or_an_image)
{
    KeySet *ks = ksNew(8, keyNew("user:/app/a", KEY_VALUE, "user", KEY_END),
                       keyNew("system:/app/a", KEY_VALUE, "system", KEY_END),
                       keyNew("system:/app/l/#_10", KEY_VALUE, "ten", KEY_END),
                       keyNew("spec:/app/b", KEY_META, "override/#0", "/other", KEY_END),
                       keyNew("dir:/other", KEY_VALUE, "linked", KEY_END), KS_END);
    hyks_config *cascading = new_config(), *system = new_config(), *image = new_config();
    CHECK_INT(hyks_config_add_keyset(cascading, ks, "/app", 0), 0);
    CHECK_INT(hyks_config_add_keyset(system, ks, "system:/app", 0), 0);
    CHECK_INT(hyks_config_add_keyset(new_config(), ks, "app", 0), HYKS_ERROR_NAME);
    CHECK_INT(hyks_config_add_keyset(new_config(), NULL, "/", 0), HYKS_ERROR_ARGUMENT);
    enter_scratch_directory();
    CHECK_INT(hyks_image_write(ks, "image.yaml", NULL), 0);
    CHECK_INT(hyks_config_add_file(image, "image.yaml", NULL, 0), 0);
    ksDel(ks);
    CHECK_STR(settings_of(cascading), "a=user b=linked l.#10=ten");
    CHECK_STR(settings_of(system), "a=system l.#10=ten");
    CHECK_STR(settings_of(image), "app.a=user app.b=linked app.l.#10=ten other=linked");

    FILE *file = fopen("image.yaml", "r+");
    CHECK(file && fseek(file, 120, SEEK_SET) == 0 && fputc('?', file) > 0 && fclose(file) == 0);
    CHECK_INT(hyks_config_load(image), HYKS_ERROR_DAMAGED);
    CHECK_STR(messages_of(image), "image.yaml: the image is damaged");
}
