// Setting a config up, loading and watching it.
#include "support.hpp"

#include <poll.h>
#include <vector>

// A view of `text` that no NUL follows, good until the test ends.
static std::string_view unterminated(const std::string &text)
{
    char *copy = strdup((text + "junk").c_str());
    return {static_cast<char *>(test_defer(free, copy)), text.size()};
}

TEST(layers_take_views_with_no_terminator)
{
    const auto view = unterminated;
    write_file("1.conf", "c = drop-in\nd = drop-in");
    setenv("HYKS_CXX_D", "env", 1);
    setenv("HYKS_CXX_E", "env", 1);

    hyks::Config config;
    CHECK_INT(config.add_text(view("text.ini"), view("a = text\nb = text")), 0);
    CHECK_INT(config.add_file(view(write_file("app.toml", "b = 'file'\nc = 'file'"))), 0);
    CHECK_INT(config.add_drop_ins({view(scratch_folder() + "/absent"s), view(scratch_folder())},
                                  view(".conf"), 0, "ini"), 0);
    CHECK_INT(config.add_env(view("HYKS_CXX_")), 0);
    CHECK_INT(config.set(view("e"), view("set")), 0);
    CHECK_INT(config.load(), 1);
    CHECK(config.message().empty());

    const auto snapshot = config.snapshot();
    std::string values;
    for (hyks::Node node : snapshot.root().children()) values += node.get<std::string>().value() + " ";
    CHECK_STR(values.c_str(), "text file drop-in env set ");
    CHECK(snapshot.find("a").origin().value().source == "text.ini");

    CHECK_INT(config.unset(view("e")), 0);
    CHECK_INT(config.load(), 1);
    CHECK(config.snapshot().get<std::string>("e") == "env");
    remove_scratch_files();
}

TEST(a_standard_file_includes_and_expands)
{
    write_file("a.toml", "more = 'b.toml'");
    write_file("b.toml", "b = '${HYKS_CXX_B}'");
    setenv("HYKS_CXX_B", "2", 1);
    setenv("XDG_CONFIG_HOME", scratch_folder(), 1);
    hyks::Config config;
    CHECK_INT(config.add_standard(unterminated("a.toml"), HYKS_USER | HYKS_EXPAND, nullptr,
                                  unterminated(scratch_folder())), 0);
    CHECK_INT(config.include(unterminated("more")), 0);
    CHECK_INT(config.load(), 1);
    const auto snapshot = config.snapshot();
    CHECK(snapshot.find("b").origin().value().source == scratch_folder() + "/b.toml"s);
    CHECK(snapshot.find("b").origin().value().value == "2");
    remove_scratch_files();
}

TEST(drop_ins_take_a_container)
{
    write_file("1.json", R"({"a": 1})");
    hyks::Config config;
    CHECK_INT(config.add_drop_ins({}, ".json"), 0);
    CHECK_INT(config.add_drop_ins(std::vector<std::string>{scratch_folder()}, ".json"), 0);
    CHECK_INT(config.load(), 1);
    CHECK(config.snapshot().get<int>("a") == 1);
    remove_scratch_files();
}

TEST(flags_format_and_separator_reach_the_library)
{
    const std::string absent = scratch_folder() + "/absent.ini"s;
    hyks::Config config('/');
    config.add_file(absent, HYKS_OPTIONAL);
    config.add_file(write_file("json.ini", R"({"a": {"b": 1}})"), 0, "json");
    CHECK_INT(config.load(), 1);
    CHECK(config.snapshot().get<int>("a/b") == 1);

    config.add_file(absent);
    CHECK_INT(config.load(), HYKS_ERROR_SYSTEM);
    CHECK(contains(config.message(), absent));
    CHECK(config.snapshot().get<int>("a/b") == 1);
    remove_scratch_files();
}

TEST(a_null_view_is_empty_text)
{
    hyks::Config config;
    CHECK_INT(config.add_text("empty.ini", {}), 0);
    CHECK_INT(config.set("a", {}), 0);
    CHECK_INT(config.load(), 1);
    CHECK(config.snapshot().get<std::string>("a") == "");
    CHECK_INT(config.add_file({}), HYKS_ERROR_ARGUMENT);
}

static int (*const calls_with_a_nul[])(hyks::Config &) = {
    [](hyks::Config &it) { return it.add_file("a.ini\0b"sv, HYKS_OPTIONAL); },
    [](hyks::Config &it) { return it.add_drop_ins({"a", "b\0"sv}, ".ini"); },
    [](hyks::Config &it) { return it.add_drop_ins({"a"}, ".ini\0"sv); },
    [](hyks::Config &it) { return it.add_text("a.ini\0"sv, "a = 1"); },
    [](hyks::Config &it) { return it.add_env("\0"sv); },
    [](hyks::Config &it) { return it.set("a\0b"sv, "1"); },
    [](hyks::Config &it) { return it.set("a", "1\0"sv); },
    [](hyks::Config &it) { return it.unset("a\0b"sv); },
};

TEST(a_nul_before_the_first_load_fails_every_load)
{
    for (const auto &call : calls_with_a_nul) {
        test_note("call %td", &call - calls_with_a_nul);
        hyks::Config first;
        CHECK_INT(call(first), HYKS_ERROR_ARGUMENT);
        hyks::Config config = std::move(first);
        CHECK_INT(config.load(), HYKS_ERROR_ARGUMENT);
        CHECK_INT(config.load(), HYKS_ERROR_ARGUMENT);
        CHECK(contains(config.message(), "has a NUL in it"));
        CHECK_INT(hyks_config_load(config.handle()), HYKS_ERROR_ARGUMENT);
    }
}

TEST(a_nul_after_the_first_load_changes_nothing)
{
    hyks::Config config;
    config.set("a", "0");
    CHECK_INT(config.load(), 1);
    for (const auto &call : calls_with_a_nul) {
        test_note("call %td", &call - calls_with_a_nul);
        CHECK_INT(call(config), HYKS_ERROR_ARGUMENT);
        CHECK_INT(config.load(), 0);
        CHECK(config.message().empty());
    }
    config.add_text("bad.json", "{");
    CHECK_INT(config.load(), HYKS_ERROR_SYNTAX);
    CHECK(contains(config.message(), "bad.json"));
}

TEST(the_library_explains_its_own_refusals)
{
    hyks::Config config;
    CHECK_INT(config.add_text("a", "", 0, "nonsense"), HYKS_ERROR_ARGUMENT);
    CHECK_INT(config.load(), HYKS_ERROR_ARGUMENT);
    CHECK(contains(config.message(), "unknown format"));
    CHECK(contains(hyks::error_text(HYKS_ERROR_MEMORY), "memory"));
}

TEST(a_move_takes_the_layers_along)
{
    hyks::Config first, second;
    first.set("a", "1");
    second.set("a", "2");
    second = std::move(first);
    CHECK_NULL(first.handle());
    CHECK_INT(first.set("a", "3"), HYKS_ERROR_ARGUMENT);
    CHECK_INT(first.load(), HYKS_ERROR_ARGUMENT);
    CHECK(contains(first.message(), "moved from") && !first.snapshot());

    hyks::Config &same = second;
    second = std::move(same);
    first = std::move(second);
    CHECK_INT(first.load(), 1);
    CHECK(first.snapshot().get<int>("a") == 1);
}

struct Settings {
    uint16_t port;
    std::chrono::nanoseconds timeout;
    const hyks_node *extra;
    bool is_privileged;
};

static const hyks_field fields[] = {
    HYKS_FIELD(Settings, port, "port", HYKS_UINT, "80"),
    HYKS_FIELD(Settings, timeout, "timeout", HYKS_DURATION, "30s"),
    HYKS_FIELD(Settings, extra, "extra", HYKS_NODE, nullptr),
};

TEST(a_bound_struct_is_filled_and_checked)
{
    hyks::Config config;
    CHECK_INT(config.bind<Settings>(fields), 0);
    config.add_text("a.ini", "extra.a = 1", HYKS_STRICT);
    CHECK_INT(config.load(), 1);
    const auto snapshot = config.snapshot();
    const Settings &settings = *snapshot.settings<Settings>();
    CHECK(settings.port == 80 && settings.timeout == 30s && !settings.is_privileged);
    CHECK(hyks::Node(settings.extra).get<int>("a") == 1);

    config.add_text("b.ini", "prot = 1", HYKS_STRICT);
    CHECK_INT(config.load(), HYKS_ERROR_VALUE);
    CHECK(contains(config.message(), "did you mean port?"));
}

TEST(finish_completes_or_rejects_the_struct)
{
    hyks::Config config;
    config.bind<Settings>(fields, [](Settings &settings, hyks::Node root) {
        settings.is_privileged = settings.port < 1024;
        return root.find("forbidden") ? "that is forbidden" : nullptr;
    });
    CHECK_INT(config.load(), 1);
    const auto snapshot = config.snapshot();
    CHECK(snapshot.settings<Settings>()->is_privileged);

    config.set("forbidden", "1");
    CHECK_INT(config.load(), HYKS_ERROR_VALUE);
    CHECK(contains(config.message(), "that is forbidden"));
}

TEST(watch_announces_a_change)
{
    hyks::Config config;
    config.add_file(write_file("watched.ini", "a = 1"));
    pollfd change = {config.watch(), POLLIN, 0};
    CHECK(change.fd >= 0);
    CHECK_INT(config.load(), 1);
    CHECK_INT(poll(&change, 1, 0), 0);

    write_file("watched.ini", "a = 2");
    CHECK_INT(poll(&change, 1, 10000), 1);
    CHECK_INT(config.load(), 1);
    CHECK(config.snapshot().get<int>("a") == 2);
    remove_scratch_files();
}

TEST(the_handle_takes_a_keyset)
{
    KeySet *ks = ksNew(1, keyNew("user:/a/b", KEY_VALUE, "1", KEY_END), KS_END);
    hyks::Config config;
    CHECK_INT(hyks_config_add_keyset(config.handle(), ks, "/", 0), 0);
    ksDel(ks);
    CHECK_INT(config.load(), 1);
    CHECK(config.snapshot().get<int>("a.b") == 1);
}

TEST(a_save_takes_views_and_removes_with_nullopt)
{
    const std::string path = write_file("app.ini", "a = 1\nb = 2\n");
    hyks::Config config;
    config.add_file(path);
    CHECK_INT(config.save(unterminated(path), {{unterminated("a"), unterminated("x")}, {"b", std::nullopt}}), 1);
    CHECK(config.snapshot().get<std::string>("a") == "x" && config.snapshot().get<int>("b") != 2);

    const std::vector<std::pair<std::string, std::string>> changes = {{"a", "y"}, {"c", "3"}};
    CHECK_INT(config.save(path, changes), 1);
    CHECK_INT(config.save(path, {{"a", "nul\0"s}}), HYKS_ERROR_ARGUMENT);
    CHECK(config.message().find("NUL") != std::string_view::npos);
    CHECK(config.load() == 0 && config.message().empty() && config.snapshot().get<int>("c") == 3);
    remove_scratch_files();
}
