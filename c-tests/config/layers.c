/* Layers that need no file, and reading their nodes. */
#include "files.h"
#include "support.h"

TEST(nodes_form_a_sorted_tree)
{
    hyks_config *config = new_config();
    add(config, "text", "[s]\nb = 1\na.#10 = x\na.#2 = y\na.z\n", 0);
    const hyks_node *root = load(config), *a = hyks_node_find(root, "s.a.more", 3);
    CHECK_STR(settings_of(config), "s.a.#2=y s.a.#10=x s.a.z s.b=1");
    CHECK_STR(hyks_node_path(root), "");
    CHECK_STR(hyks_node_name(a), "a");
    CHECK_STR(hyks_node_name(hyks_node_child(a, 1)), "#10");
    CHECK_NULL(hyks_node_child(a, 3));
    CHECK_PTR(hyks_node_find(a, NULL, 7), a);
    CHECK_NULL(hyks_node_find(root, "s.", HYKS_Z));
    CHECK_NULL(hyks_node_find(root, "S.b", HYKS_Z));
    CHECK_STR(hyks_get_string(a, "#2", "none"), "y");
    CHECK_STR(hyks_get_string(a, NULL, "none"), "none");
    CHECK_STR(hyks_get_string(a, "z", "none"), "none");
}

TEST(getters_leave_the_value_alone_unless_they_succeed)
{
    hyks_config *config = new_config();
    add(config, "text", "n = 90\nflag\nword = x\ns.t = 1", 0);
    const hyks_node *root = load(config);
    bool flag = false;
    int64_t number = 7;
    uint64_t bytes = 0;
    double fraction = 0;
    CHECK(hyks_get_int(root, "absent", &number) == 0 && hyks_get_int(root, "s", &number) == 0);
    CHECK_INT(hyks_get_int(root, "word", &number), HYKS_ERROR_VALUE);
    CHECK_INT(hyks_get_int(root, "flag", &number), HYKS_ERROR_VALUE);
    CHECK_INT(hyks_get_int(root, "n", NULL), HYKS_ERROR_ARGUMENT);
    CHECK_INT(number, 7);
    CHECK(hyks_get_bool(root, "flag", &flag) == 1 && flag);
    CHECK(hyks_get_int(root, "n", &number) == 1 && number == 90);
    CHECK(hyks_get_uint(root, "s.t", &bytes) == 1 && bytes == 1);
    CHECK(hyks_get_size(root, "n", &bytes) == 1 && bytes == 90);
    CHECK(hyks_get_double(root, "n", &fraction) == 1 && fraction == 90);
    CHECK(hyks_get_duration(root, "n", &number) == 1 && number == 90000000000);
}

TEST(getters_refuse_a_list_or_a_table)
{
    hyks_config *config = new_config();
    int64_t number = 7;
    add(config, "text", "list = 80\nempty = 80\ntable = 80", 0);
    const char *later = "list = [1, 2]\nempty = []\ntable.a = 1\nnothing = {}";
    CHECK_INT(hyks_config_add_text(config, "later.toml", later, HYKS_Z, NULL, 0), 0);
    const hyks_node *root = load(config);
    const char *const names[] = {"list", "empty", "table"};
    for (size_t i = 0; i < COUNT(names); i++) {
        CHECK_INT(hyks_get_int(root, names[i], &number), HYKS_ERROR_VALUE);
        CHECK_STR(hyks_get_string(root, names[i], "none"), "none");
    }
    CHECK(hyks_get_int(root, "nothing", &number) == 0 && number == 7);
    CHECK_STR(origins_of(root, "empty"), "later.toml:2=");
}

TEST(a_value_keeps_its_nul)
{
    hyks_config *config = new_config();
    hyks_origin origin;
    CHECK_INT(hyks_config_add_text(config, "a.ini", "a = x\0y and more", 7, NULL, 0), 0);
    CHECK_INT(hyks_node_origin(hyks_node_child(load(config), 0), 0, &origin), 1);
    CHECK_INT(origin.value_length, 3);
    CHECK_BYTES(origin.value, "x\0y", 4);
}

TEST(origins_list_what_a_value_hides)
{
    hyks_config *config = new_config();
    CHECK_INT(hyks_config_set(config, "a", "4"), 0);
    add(config, "first", "a = 1\na\n", 0);
    add(config, "second", "\na = 3", 0);
    CHECK_STR(origins_of(load(config), "a"), "override:0=4 second:2=3 first:2=(none) first:1=1");
    CHECK_STR(settings_of(config), "a=4");
    CHECK_INT(hyks_config_set(config, "a", NULL), 0);
    CHECK_STR(settings_of(config), "a=3");
}

static void append_change(const hyks_node *before, const hyks_node *after, void *changes)
{
    sprintf(strchr(changes, '\0'), "%s:%s>%s ", hyks_node_path(after ? after : before),
            hyks_get_string(before, NULL, "-"), hyks_get_string(after, NULL, "-"));
}

TEST(a_load_makes_a_new_snapshot_only_if_a_setting_differs)
{
    hyks_config *config = new_config();
    const hyks_snapshot *held = NULL;
    CHECK(hyks_config_refresh(config, &held) == 0 && !held);
    add(config, "first", "a = 1\nl.#0 = x\nsame = 1", 0);
    CHECK_INT(hyks_config_load(config), 1);
    const hyks_snapshot *old = current(config);
    add(config, "second", "a = 1", 0);
    CHECK_INT(hyks_config_load(config), 0);
    CHECK_PTR(current(config), old);
    add(config, "third", "a = 2\nl = y", 0);
    CHECK_INT(hyks_config_load(config), 1);

    char changes[100] = "";
    CHECK_INT(hyks_snapshot_diff(old, current(config), append_change, changes), 3);
    CHECK_STR(changes, "a:1>2 l:->y l.#0:x>- ");
    CHECK_INT(hyks_snapshot_diff(old, NULL, NULL, NULL), 3);
    CHECK_INT(hyks_snapshot_diff(old, old, NULL, NULL), 0);
}

TEST(a_snapshot_outlives_its_config_and_may_be_handed_to_another)
{
    hyks_config *config = hyks_config_new('/');
    const hyks_snapshot *held = NULL;
    add(config, "text", "[a]\nb.c = 1", 0);
    CHECK_INT(hyks_config_load(config), 1);
    CHECK_INT(hyks_config_refresh(config, &held), 1);
    CHECK_INT(hyks_config_refresh(config, &held), 0);
    hyks_config_free(config);
    CHECK_PTR(hyks_snapshot_retain(held), held);
    hyks_snapshot_release(held);
    CHECK_STR(hyks_get_string(hyks_snapshot_root(held), "a/b.c", NULL), "1");
    CHECK_NULL(hyks_snapshot_struct(held));
    CHECK(hyks_config_refresh(new_config(), &held) == 1 && !held);
}

TEST(variables_find_the_names_that_they_stand_for)
{
    static const char *const NAMES[] = {"T_SERVER_MAX_CONNS", "T_SERVER__IDLE_TIME", "T_ALLOWED_HOSTS",
                                        "T_NEW__Long_NAME", "T_X__Y", "T_"};
    hyks_config *config = new_config(), *torn = new_config();
    add(config, "text", "Allowed-Hosts.#0 = a\nx_y = 0\n[server]\nmax-conns = 0\nidle-time = 0", 0);
    add(torn, "text", "server.max-conns = 0\nserver.max.conns = 0", 0);
    for (size_t i = 0; i < COUNT(NAMES); i++) setenv(NAMES[i], "1", 1);
    CHECK(hyks_config_add_env(config, "T_", 0) == 0 && hyks_config_add_env(torn, "T_", 0) == 0);
    for (size_t i = 0; i < COUNT(NAMES); i++) unsetenv(NAMES[i]);

    CHECK_STR(settings_of(config),
              "Allowed-Hosts=1 new.long_name=1 server.idle-time=1 server.max-conns=1 x_y=1");
    CHECK_STR(origins_of(load(config), "server.max-conns"), "T_SERVER_MAX_CONNS:0=1 text:4=0");
    CHECK_INT(hyks_config_load(torn), HYKS_ERROR_VALUE);
    CHECK_STR(messages_of(torn),
              "T_SERVER_MAX_CONNS: it could stand for server.max-conns or for server.max.conns");
}

TEST(an_error_before_the_first_load_fails_every_load)
{
    hyks_config *config = new_config();
    CHECK_INT(hyks_config_add_file(config, "a", "xml", 0), HYKS_ERROR_ARGUMENT);
    add(config, "text", "a = 1", 0);
    for (int i = 0; i < 2; i++) CHECK_INT(hyks_config_load(config), HYKS_ERROR_ARGUMENT);
    CHECK(strstr(messages_of(config), "hyks_config_add_file: xml: unknown format; expected ini"));

    config = hyks_config_new('#');
    CHECK_INT(hyks_config_load(config), HYKS_ERROR_ARGUMENT);
    hyks_config_free(config);
}

TEST(a_later_error_changes_nothing)
{
    static char name[HYKS_CONFIG_MAX_NAME + 2];
    hyks_config *config = new_config();
    CHECK_INT(hyks_config_load(config), 1);
    CHECK_INT(hyks_config_set(config, memset(name, 'a', sizeof name - 1), "1"), HYKS_ERROR_LIMIT);
    const int statuses[] = {
        hyks_config_add_file(config, NULL, NULL, 0),
        hyks_config_add_file(config, "", NULL, 0),
        hyks_config_add_file(config, "a", NULL, HYKS_SECRET),
        hyks_config_add_drop_ins(config, NULL, "", NULL, 0),
        hyks_config_add_drop_ins(config, (const char *[]){NULL}, NULL, NULL, 0),
        hyks_config_add_text(config, NULL, "", 0, NULL, 0),
        hyks_config_add_text(config, "a", NULL, 1, NULL, 0),
        hyks_config_add_env(config, NULL, 0),
        hyks_config_set(config, NULL, ""),
        hyks_config_bind(config, NULL, 0, 0, NULL, NULL),
        hyks_config_on_release(config, NULL),
    };
    for (size_t i = 0; i < COUNT(statuses); i++) CHECK_INT(statuses[i], HYKS_ERROR_ARGUMENT);
    CHECK_INT(hyks_config_load(config), 0);
    CHECK_STR(hyks_config_message(config), "");
}

TEST(null_handles_fail_or_find_nothing)
{
    const hyks_snapshot *held = NULL;
    int64_t number;
    CHECK_INT(hyks_config_add_env(NULL, "", 0), HYKS_ERROR_ARGUMENT);
    CHECK(hyks_config_load(NULL) < 0 && hyks_config_watch(NULL) < 0);
    CHECK_STR(hyks_config_message(NULL), "out of memory");
    CHECK(hyks_config_refresh(NULL, &held) == 0 && hyks_config_refresh(new_config(), NULL) == 0);
    CHECK(!hyks_snapshot_retain(NULL) && !hyks_snapshot_root(NULL) && !hyks_snapshot_struct(NULL));
    CHECK(!hyks_node_find(NULL, "a", 1) && !hyks_node_count(NULL) && !hyks_node_child(NULL, 0));
    CHECK(!hyks_node_name(NULL) && !hyks_node_path(NULL) && !hyks_node_origin(NULL, 0, NULL));
    CHECK_STR(hyks_get_string(NULL, "a", "none"), "none");
    CHECK_INT(hyks_get_int(NULL, "a", &number), 0);
    hyks_snapshot_release(NULL);
    hyks_config_free(NULL);
}

TEST(the_errors_are_one_family)
{
#define SAME(x) (HYKS_ERROR_##x == HYKS_IMAGE_ERROR_##x)
    CHECK(SAME(ARGUMENT) && SAME(NAME) && SAME(LIMIT) && SAME(MEMORY) && SAME(SYSTEM));
    CHECK(SAME(NOT_A_FILE) && SAME(FOREIGN) && SAME(NEWER) && SAME(TRUNCATED) && SAME(DAMAGED));
    CHECK(SAME(INTERNAL));
    for (int error = HYKS_ERROR_VALUE; error < 0; error++)
        CHECK(strcmp(hyks_strerror(error), hyks_strerror(-100)) != 0);
}
