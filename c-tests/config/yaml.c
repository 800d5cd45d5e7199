/* YAML through the system's libyaml. tests/text/yaml.rs has the rules. */
#include "support.h"

static hyks_config *of_yaml(const char *text)
{
    hyks_config *config = new_config();
    CHECK_INT(hyks_config_add_text(config, "a", text, HYKS_Z, "yaml", 0), 0);
    return config;
}

#if HAS_YAML

/* libyaml counts characters, where hyks counts bytes. */
#define WIDE "\xe8\xaa\x9e\xe8\xaa\x9e\xe8\xaa\x9e\xe8\xaa\x9e\xe8\xaa\x9e"

TEST(yaml_has_its_lines_after_any_characters)
{
    const hyks_node *root = load(of_yaml("a: &a {x: " WIDE "}\r\nb: 1\r\nc:\r\n  <<: *a\r\n  y: 2"));
    CHECK_STR(origins_of(root, "b"), "a:2=1");
    CHECK_STR(origins_of(root, "c.x"), "a:1=" WIDE);
    CHECK_STR(origins_of(root, "c.y"), "a:5=2");
}

TEST(a_fault_in_yaml_has_its_line_and_the_words_of_libyaml)
{
    hyks_config *config = of_yaml("a: " WIDE "\nb: [" WIDE ",\n  1\nc: 2\n");
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_SYNTAX);
    CHECK_STR(hyks_config_message(config), "a:4: not YAML: did not find expected ',' or ']', while "
                                           "parsing a flow sequence that starts in line 2");
    config = of_yaml("a: " WIDE "\nb: \x01\nc: 1");
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_SYNTAX);
    CHECK_STR(hyks_config_message(config), "a:2: not YAML: control characters are not allowed");
}

#else

TEST(a_build_without_yaml_says_so)
{
    hyks_config *config = of_yaml("a: 1");
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_SYNTAX);
    CHECK(strstr(hyks_config_message(config), "a: hyks was built without YAML"));
}

#endif
