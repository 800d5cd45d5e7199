// Ordinary structs, which a function hyks_fields describes.
#include "proxy.hpp"
#include "support.hpp"

#include <set>

using namespace std::chrono;

// A config that has bound `T`, with one strict layer.
template <class T> static hyks::Config bound(std::string_view text, const char *format = "toml")
{
    hyks::Config config;
    config.bind<T>();
    config.add_text("text", text, HYKS_STRICT, format);
    return config;
}

template <class T> static T load(hyks::Config &config)
{
    if (config.load() != 1) FAIL("%s", config.message().data());
    const hyks::Snapshot snapshot = config.snapshot();
    return *snapshot.settings<T>();
}

template <class T> static T load(std::string_view text, const char *format = "toml")
{
    hyks::Config config = bound<T>(text, format);
    return load<T>(config);
}

template <class T> static std::string errors(std::string_view text)
{
    hyks::Config config = bound<T>(text);
    CHECK(config.load() < 0 && !config.snapshot());
    return std::string(config.message());
}

TEST(initialisers_are_the_defaults)
{
    hyks::Config config = bound<Proxy>("");
    const Proxy it = load<Proxy>(config);
    CHECK(it.name == "proxy" && it.server.port == 8080 && it.server.timeout == 1500ms);
    CHECK(it.ratio == 0.1 && it.level == Level::info && it.colour.digits == "000000");
    CHECK(!it.pin && !it.tls && it.backends.empty() && it.weights == std::vector({1, 2}));
    CHECK(it.limits.size() == 1 && it.limits.at("small").bytes == 65536);

    // They are the library's fallbacks too.
    const hyks::Snapshot snapshot = config.snapshot();
    std::string values;
    for (const char *name :
         {"server.timeout", "ratio", "log-level", "colour", "mode", "weights", "limits.small"})
        values.append(snapshot.find(name).origin().value().value.value()).append(" ");
    CHECK_STR(values.c_str(), "1500ms 0.1 info #000000 640 [1, 2] 64K ");
}

TEST(a_file_sets_every_kind_of_member)
{
    hyks::Config config;
    config.bind<Proxy>();
    config.add_file(write_file("proxy.toml", R"(
        name = "edge"
        server = {port = 1, timeout = "2s"}
        ratio = 2.5
        logLevel = "ALL"
        colour = "#ff0000"
        mode = 600
        pin = 0
        weights = []
        tls.cert = "cert.pem"
        limits = {"a.b" = "2K", small = "1K"}
        backend = [{host = "a"}, {host = "b", port = 81, timeout = 0}]
    )"),
                    HYKS_STRICT);
    const Proxy it = load<Proxy>(config);
    CHECK(it.name == "edge" && it.server.port == 1 && it.server.timeout == 2s && it.ratio == 2.5);
    CHECK(it.level == Level::debug && it.colour.digits == "ff0000" && int(it.mode) == 0600);
    CHECK(it.pin == 0 && it.weights.empty());
    CHECK(it.tls.value().cert == scratch_folder() + "/cert.pem"s && it.tls->verify);
    CHECK(it.limits.size() == 2 && it.limits.at("a.b").bytes == 2048 &&
          it.limits.at("small").bytes == 1024);
    CHECK_INT(it.backends.size(), 2);
    CHECK(it.backends[0].host == "a" && it.backends[0].port == 80 && !it.backends[0].timeout);
    CHECK(it.backends[1].host == "b" && it.backends[1].port == 81 && it.backends[1].timeout == 0s);
    remove_scratch_files();
}

TEST(one_load_lists_all_errors_in_the_words_of_c)
{
    const std::string message = errors<Proxy>("server = {port = 70000, timeout = '2min'}\n"
                                              "log-level = 'loud'\n"
                                              "colour = 'red'\n"
                                              "pin = 'hunter2'\n"
                                              "tls.verify = false\n"
                                              "weights = [1, 101]\n"
                                              "backend = [{hots = 'a', port = 0}]\n"
                                              "limits = {small = 1, large = 2}");
    for (const char *part : {
             "text:1: server.port: \"70000\" is not a whole number from 0 to 65535",
             "text:1: server.timeout: \"2min\" is not a duration of at most 1min",
             "text:2: log-level: \"loud\" is not one of error, info, debug, all",
             "text:3: colour: \"red\" is not a colour",
             "text:4: pin: the value is not a whole number",
             "tls.cert: is required but not set",
             "text:6: weights.#1: \"101\" is not a whole number from -2147483648 to 100",
             "did you mean backend.#0.host?",
             "text:7: backend.#0.port: \"0\" is not a whole number from 1 to 65535",
             "text:8: limits.small: \"1\" is not a size of at least 1K",
             "text:8: limits.large: \"2\" is not a size of at least 1K",
         })
        if (!contains(message, part)) FAIL("no '%s' in:\n%s", part, message.c_str());
    CHECK(!contains(message, "hunter2"));
}

TEST(variables_options_files_and_earlier_names_set_members)
{
    setenv("HYKS_PROXY_BACKEND_0_PORT", "82", 1);
    setenv("HYKS_PROXY_TLS_CERT", "c", 1);
    setenv("HYKS_PROXY_PIN_FILE", write_file("pin", "1234\n").c_str(), 1);
    std::string words[] = {"proxy",          "-p", "9", "rest", "--weights=7", "--weights=8",
                           "--no-tls-verify"};
    std::vector<char *> argv;
    for (std::string &word : words) argv.push_back(word.data());
    int argc = int(argv.size());
    argv.push_back(nullptr);

    hyks::Config config = bound<Proxy>("[[backend]]\naddress = 'a'");
    config.add_env("HYKS_PROXY_");
    CHECK_INT(config.add_args(argc, argv.data()), 0);
    CHECK(argc == 2 && argv[1] == "rest"sv);
    const Proxy it = load<Proxy>(config);
    CHECK(it.server.port == 9 && it.weights == std::vector({7, 8}) && it.pin == 1234);
    CHECK(it.backends.at(0).host == "a" && it.backends[0].port == 82 && !it.tls.value().verify);
    CHECK(contains(config.message(), "text:2: warning:"));
    remove_scratch_files();
}

TEST(the_help_and_the_sample_show_the_initialisers)
{
    hyks::Config config = bound<Proxy>("");
    const std::string help(config.text(HYKS_TEXT_HELP).value());
    const std::string sample(config.text(HYKS_TEXT_SAMPLE, "toml").value());
    for (const char *part :
         {"The port to listen on", "8080", "1500ms", "info", "#000000", "1, 2", "64K"}) {
        test_note("%s", part);
        CHECK(contains(help, part) && contains(sample, part));
    }
    CHECK(!config.text(HYKS_TEXT_SAMPLE, "nonsense") && contains(config.message(), "format"));
}

TEST(a_reload_makes_a_new_struct_unless_it_fails)
{
    hyks::Config first = bound<Proxy>("name = 'a name that a short string cannot hold'");
    CHECK_INT(first.load(), 1);
    const hyks::Snapshot old = first.snapshot();
    {
        hyks::Config config = std::move(first);
        config.set("name", "new");
        config.set("weights.#1", "3");
        const Proxy it = load<Proxy>(config);
        CHECK(it.name == "new" && it.weights == std::vector({1, 3}));
        config.set("server.port", "1");
        CHECK_INT(config.load(), HYKS_ERROR_VALUE);
        CHECK(contains(config.message(), "server.port: a change needs a restart"));
    }
    CHECK(old.settings<Proxy>()->name == "a name that a short string cannot hold");
}

TEST(a_check_sees_the_struct_before_it_goes_live)
{
    hyks::Config config;
    config.bind<Proxy>([suffix = "!"s](Proxy &it, hyks::Node root) {
        it.name += suffix;
        if (it.ratio > 1) root.find("ratio").warn("is high");
        if (it.ratio > 2) root.find("ratio").error("is too high");
        return it.ratio < 0 ? it.name.c_str() : nullptr;
    });
    config.add_text("a.ini", "ratio = 2");
    CHECK(load<Proxy>(config).name == "proxy!");
    CHECK_STR(config.message().data(), "a.ini:1: warning: ratio: is high");

    config.add_text("b.ini", "ratio = 3");
    CHECK_INT(config.load(), HYKS_ERROR_VALUE);
    CHECK(contains(config.message(), "b.ini:1: ratio: is too high"));
    config.set("ratio", "-1");
    CHECK_INT(config.load(), HYKS_ERROR_VALUE);
    CHECK_STR(config.message().data(), "proxy!");
    CHECK(config.snapshot().get<int>("ratio") == 2);
}

namespace {

struct Durations {
    seconds whole{30}, forever = seconds::max();
    duration<uint8_t> narrow{};
    duration<double> fraction{0.25};
    duration<int, std::ratio<1, 60>> frames{1};
    std::vector<minutes> list;
};

void hyks_fields(hyks::Fields &field, Durations &it)
{
    field(it.whole, "whole");
    field(it.forever, "forever");
    field(it.narrow, "narrow");
    field(it.fraction, "fraction");
    field(it.frames, "frames");
    field(it.list, "list");
}

struct Nested {
    std::vector<std::vector<std::string>> rows = {{"a, \"b\"\\", "\n"}, {}};
    std::vector<Backend> backends = {{"first", 1, 5s}, {"second", 2, {}}};
    std::vector<std::pair<std::string, Tls>> rules;
    std::map<std::string, std::map<std::string, bool>> grants = {{"root", {{"all", true}}}};
    std::set<Level> levels = {Level::error};
    std::optional<std::vector<bool>> flags;
    std::optional<std::string> empty, present = "x";
    std::optional<bool> verbose;
    Tls tls = {"unused", false};
};

void hyks_fields(hyks::Fields &field, Nested &it)
{
    field(it.rows, "rows");
    field(it.backends, "backend");
    field(it.rules, "rule");
    field(it.grants, "grant");
    field(it.levels, "levels");
    field(it.flags, "flags");
    field(it.empty, "empty");
    field(it.present, "present");
    field(it.verbose, "verbose");
    field(it.tls, "tls");
}

struct Menu {
    std::vector<Menu> left, right;
    friend void hyks_fields(hyks::Fields &field, Menu &it)
    {
        field(it.left, "left");
        field(it.right, "right");
    }
};

struct Stray {
    friend void hyks_fields(hyks::Fields &field, Stray &)
    {
        static int global;
        field(global, "global");
    }
};

struct Unset {
    int port;
    friend void hyks_fields(hyks::Fields &field, Unset &it) { field(it.port, "port").min(1); }
};

} // namespace

TEST(a_duration_keeps_its_unit_or_fails_the_load)
{
    Durations it = load<Durations>("");
    CHECK(it.whole == 30s && it.forever == seconds::max() && it.fraction == 250ms &&
          it.frames.count() == 1);
    it =
        load<Durations>("whole = '2min'\nnarrow = 'infinity'\nfraction = '1ms'\nlist = '1h, 2min'");
    CHECK(it.whole.count() == 120 && it.narrow.count() == 255 && it.fraction.count() == 0.001);
    CHECK(it.list == std::vector({60min, 2min}));
    CHECK_STR(errors<Durations>("whole = '1500ms'\nnarrow = -1\nlist = '1h, 1s'").c_str(),
              "text:1: whole: is not a multiple of 1s\n"
              "text:2: narrow: is out of range\n"
              "text:3: list.#1: is not a multiple of 1min");
}

TEST(containers_nest)
{
    const Nested it = load<Nested>("rows = [[\"a\"], [], [\"b\", \"c\"]]\n"
                                   "backend = [{\"host\": \"h\", \"timeout\": 7}]\n"
                                   "levels = debug, info, all\nflags = no, yes\nempty =\nverbose\n"
                                   "[rule.z]\ncert = 1\n[rule.a]\ncert = 2\nverify = no\n"
                                   "[grant]\nroot.more = no\nguest.read = yes\n[tls]\ncert = c",
                                   "ini");
    CHECK(it.rows == decltype(it.rows)({{"a"}, {}, {"b", "c"}}));
    CHECK(it.backends.size() == 1 && it.backends[0].port == 80 && it.backends[0].timeout == 7s);
    CHECK(it.rules.size() == 2 && it.rules[0].first == "z" && !it.rules[1].second.verify);
    CHECK(it.grants == decltype(it.grants)({{"root", {{"all", true}, {"more", false}}},
                                            {"guest", {{"read", true}}}}));
    CHECK(it.levels == std::set({Level::info, Level::debug}) &&
          it.flags == std::vector({false, true}));
    CHECK(it.empty == "" && it.present == "x" && it.verbose == true);
    CHECK(it.tls.cert == "c" && !it.tls.verify);
}

TEST(sections_replace_an_initialiser)
{
    const std::string tls = "[tls]\ncert = c\n", backend = "[backend]\nhost = h\n";
    for (const char *format : {"ini", "systemd"}) {
        test_note("%s", format);
        const Nested one = load<Nested>(tls + backend, format);
        CHECK(one.backends.size() == 1 && one.backends[0].host == "h");
        const Nested three = load<Nested>(tls + backend + backend + backend, format);
        CHECK(three.backends.size() == 3 && three.backends[2].host == "h");
    }
}

TEST(an_override_changes_one_item_of_an_initialiser)
{
    hyks::Config config = bound<Nested>("tls.cert = 'c'");
    config.set("rows.#2", "c");
    config.set("backend.#1.port", "3");
    const Nested it = load<Nested>(config);
    CHECK(it.rows == decltype(it.rows)({{"a, \"b\"\\", "\n"}, {}, {"c"}}));
    CHECK(it.backends.size() == 2 && it.backends[0].port == 1 && it.backends[0].timeout == 5s);
    CHECK(it.backends[1].host == "second" && it.backends[1].port == 3 && !it.backends[1].timeout);
    CHECK(!it.flags && !it.empty && !it.verbose.has_value());
}

TEST(the_root_may_be_a_map_and_the_separator_any)
{
    using Sections = std::map<std::string, Backend>;
    CHECK(load<Sections>("[a]\nhost = x\n[b]\nhost = y", "ini").at("b").host == "y");

    hyks::Config config('/');
    config.bind<Nested>();
    config.set("tls/cert", "c");
    config.set("grant/root/all", "no");
    CHECK(!load<Nested>(config).grants.at("root").at("all"));
}

TEST(a_wrong_description_fails_every_load)
{
    CHECK(contains(errors<Menu>(""), "left: the table contains itself"));
    CHECK(contains(errors<Stray>(""), "global: the member lies outside the struct"));
    CHECK(contains(errors<Unset>("port = 1"), "port: its own field refuses the fallback"));
}

TEST(a_second_bind_leaves_the_first)
{
    hyks::Config config = bound<Proxy>("");
    CHECK_INT(config.load(), 1);
    CHECK_INT(config.bind<Durations>(), HYKS_ERROR_ARGUMENT);
    config.set("name", "new");
    CHECK(load<Proxy>(config).name == "new");
}
