// A load of each format beside its peers, the cost of binding, and how both grow. A load reads its file
// and frees all that it made.
//
// Usage: loads SCRATCH_DIRECTORY LIBRARY [OTHER_LIBRARY]
// With ONCE=ROW/CONTENDER in the environment it runs only that, once, within the function `counted`, so
// that callgrind can count its instructions.
#include "race.hpp"

#include <hyks_config.h>

#include <cjson/cJSON.h>
#include <dlfcn.h>
#include <ini.h>
#include <yaml.h>

#include <fstream>
#include <numeric>
#include <random>
#include <sstream>

using std::to_string;

extern "C" size_t toml_peer_load(const char *path);

// One build of hyks. Several can be in one process.
struct Hyks {
    void *library;
#define FUNCTION(name) decltype(&hyks_##name) name = reinterpret_cast<decltype(name)>(dlsym(library, "hyks_" #name))
    FUNCTION(config_new);
    FUNCTION(config_free);
    FUNCTION(config_bind);
    FUNCTION(config_add_file);
    FUNCTION(config_set);
    FUNCTION(config_load);
    FUNCTION(config_refresh);
    FUNCTION(snapshot_root);
    FUNCTION(snapshot_release);
    FUNCTION(get_string);

    void load(const string &path, const vector<hyks_field> &fields = {}, size_t size = 0) const
    {
        hyks_config *config = config_new('.');
        if (size) config_bind(config, fields.data(), fields.size(), size, nullptr, nullptr);
        config_add_file(config, path.c_str(), nullptr, size ? HYKS_STRICT : 0);
        require(config_load(config) == 1, "load");
        config_free(config);
    }
};

static string directory;
static vector<Hyks> builds;

static string write(const string &name, const string &text)
{
    std::ofstream(directory + "/" + name) << text;
    return directory + "/" + name;
}

[[gnu::noinline]] static void counted(const std::function<void()> &work)
{
    work();
    asm volatile("");
}

struct Work {
    const char *name;
    std::function<void()> run;
};

static void compare(const string &row, int rounds, const vector<Work> &works)
{
    const char *once = std::getenv("ONCE");
    vector<Contender> all;
    for (const Work &work : works) {
        if (once && once == row + "/" + work.name) counted(work.run);
        all.push_back({work.name, [&work] { return timed(work.run); }});
    }
    if (!once) race(row, rounds, 1000, "us", all);
}

// The first build, any other, and `peers`.
static void compare_builds(const string &row, std::function<void(const Hyks &)> work, vector<Work> peers)
{
    if (builds.size() > 1) peers.insert(peers.begin(), {"other", [=] { work(builds[1]); }});
    peers.insert(peers.begin(), {"hyks", [=] { work(builds[0]); }});
    compare(row, 101, peers);
}

enum { SECTIONS = 100, SETTINGS = 50 };

static string section(int number) { return "section_" + to_string(number); }
static string key(int number) { return "setting_" + to_string(number * 37 % SETTINGS); }

// Strings, numbers and booleans in turn.
static string value(int number, const char *quote)
{
    if (number % 3 == 0) return quote + ("some value " + to_string(number)) + quote;
    return number % 3 == 1 ? to_string(number * 1009) : "true";
}

static void formats()
{
    string json = "{", toml, ini, yaml;
    for (int i = 0; i < SECTIONS; i++) {
        json += (i ? ",\n  \"" : "\n  \"") + section(i) + "\": {";
        toml += "[" + section(i) + "]\n", ini += "[" + section(i) + "]\n", yaml += section(i) + ":\n";
        for (int j = 0; j < SETTINGS; j++) {
            json += (j ? ",\n    \"" : "\n    \"") + key(j) + "\": " + value(i + j, "\"");
            toml += key(j) + " = " + value(i + j, "\"") + "\n";
            yaml += "  " + key(j) + ": " + value(i + j, "") + "\n";
            ini += key(j) + " = " + value(i + j, "") + "\n";
        }
        json += "\n  }";
    }
    json = write("a.json", json + "\n}\n"), toml = write("a.toml", toml), ini = write("a.ini", ini);
    yaml = write("a.yaml", yaml);

    auto with_cjson = [&] {
        std::ostringstream text;
        text << std::ifstream(json).rdbuf();
        cJSON *root = cJSON_ParseWithLength(text.view().data(), text.view().size());
        require(cJSON_GetArraySize(root) == SECTIONS, "cJSON");
        cJSON_Delete(root);
    };
    auto with_toml = [&] { require(toml_peer_load(toml.c_str()) == SECTIONS, "toml"); };
    auto with_inih = [&] {
        int count = 0;
        auto visit = [](void *count, const char *, const char *, const char *) { return ++*static_cast<int *>(count); };
        require(ini_parse(ini.c_str(), visit, &count) == 0 && count == SECTIONS * SETTINGS, "inih");
    };
    auto with_libyaml = [&] {
        yaml_parser_t parser;
        FILE *file = std::fopen(yaml.c_str(), "r");
        int scalars = 0;
        yaml_parser_initialize(&parser);
        yaml_parser_set_input_file(&parser, file);
        for (yaml_event_t event; yaml_parser_parse(&parser, &event) && event.type; yaml_event_delete(&event))
            scalars += event.type == YAML_SCALAR_EVENT;
        yaml_parser_delete(&parser), std::fclose(file);
        require(scalars == SECTIONS * (1 + 2 * SETTINGS), "libyaml");
    };
    compare_builds("JSON", [&](const Hyks &hyks) { hyks.load(json); }, {{"cJSON", with_cjson}});
    compare_builds("TOML", [&](const Hyks &hyks) { hyks.load(toml); }, {{"toml", with_toml}});
    compare_builds("INI", [&](const Hyks &hyks) { hyks.load(ini); }, {{"inih", with_inih}});
    compare("YAML", 101, {{"hyks", [&] { builds[0].load(yaml); }}, {"libyaml", with_libyaml}});

    vector<string> names;
    for (int i = 0; i < SECTIONS * SETTINGS; i++) names.push_back(section(i / SETTINGS) + "." + key(i));
    std::ranges::shuffle(names, std::mt19937(1));
    vector<const hyks_snapshot *> held(builds.size());
    for (size_t i = 0; i < builds.size(); i++) {
        hyks_config *config = builds[i].config_new('.');
        builds[i].config_add_file(config, ini.c_str(), nullptr, 0);
        require(builds[i].config_load(config) == 1 && builds[i].config_refresh(config, &held[i]), "load");
        builds[i].config_free(config);
    }
    auto get_all = [&](const Hyks &hyks) {
        const hyks_node *root = hyks.snapshot_root(held[&hyks - builds.data()]);
        for (int i = 0; i < 10; i++)
            for (const string &name : names) require(hyks.get_string(root, name.c_str(), nullptr), "get");
    };
    compare_builds("50,000 gets", get_all, {});
    for (size_t i = 0; i < builds.size(); i++) builds[i].snapshot_release(held[i]);
}

static void binding()
{
    struct Item {
        const char *host;
        uint16_t port;
        int weight;
        bool enabled;
        int64_t timeout;
    };
    const hyks_field members[] = {
        HYKS_FIELD(Item, host, "host", HYKS_STRING, nullptr), HYKS_FIELD(Item, port, "port", HYKS_UINT, "80"),
        HYKS_FIELD(Item, weight, "weight", HYKS_INT, "1"), HYKS_FIELD(Item, enabled, "enabled", HYKS_BOOL, "yes"),
        HYKS_FIELD(Item, timeout, "timeout", HYKS_DURATION, "1s"),
    };
    hyks_details details = {};
    details.size = sizeof details, details.item_type = HYKS_STRUCT, details.item_size = sizeof(Item);
    details.members = members, details.member_count = std::size(members);
    const vector<hyks_field> fields = {{"backend", nullptr, 0, sizeof(hyks_array), HYKS_ARRAY, HYKS_DETAILS, &details}};

    for (int count : {10'000, 100'000}) {
        string toml, json;
        for (int i = 0; i < count; i++) {
            string host = "\"host-" + to_string(i) + ".example\"", port = to_string(1000 + i % 9000);
            toml += "[[backend]]\nhost = " + host + "\nport = " + port + "\nweight = 5\nenabled = true\ntimeout = \"30s\"\n";
            json += (i ? ",\n{" : "{") + ("\"host\": " + host) + ", \"port\": " + port +
                    ", \"weight\": 5, \"enabled\": true, \"timeout\": \"30s\"}";
        }
        for (string path : {write("b.toml", toml), write("b.json", "{\"backend\": [" + json + "]}")})
            compare(to_string(count) + " items, " + path.substr(path.size() - 4), 300'000 / count + 2,
                    {{"bound", [&] { builds[0].load(path, fields, sizeof(hyks_array)); }},
                     {"unbound", [&] { builds[0].load(path); }}});
    }
}

static void growth()
{
    auto overrides = [](int count) {
        vector<int> order(count);
        std::iota(order.begin(), order.end(), 0);
        std::ranges::shuffle(order, std::mt19937(1));
        return [order, &hyks = builds[0]] {
            hyks_config *config = hyks.config_new('.');
            for (int number : order) hyks.config_set(config, ("a.key" + to_string(number)).c_str(), "1");
            require(hyks.config_load(config) == 1, "load");
            hyks.config_free(config);
        };
    };
    compare("200,000 overrides", 5, {{"many", overrides(200'000)}, {"a tenth", overrides(20'000)}});

    auto node_fields = [](size_t count) {
        string text;
        vector<string> names;
        for (size_t i = 0; i < count; i++) names.push_back("part" + to_string(i)), text += "[" + names[i] + "]\na = 1\n";
        return [names, path = write(to_string(count) + ".ini", text)] {
            vector<hyks_field> fields;
            for (const string &name : names)
                fields.push_back({name.c_str(), nullptr, 8 * fields.size(), sizeof(void *), HYKS_NODE, 0, nullptr});
            builds[0].load(path, fields, 8 * fields.size());
        };
    };
    compare("10,000 node fields", 15, {{"many", node_fields(10'000)}, {"a tenth", node_fields(1000)}});
}

int main(int argc, char **argv)
{
    require(argc == 3 || argc == 4, "usage: loads SCRATCH_DIRECTORY LIBRARY [OTHER_LIBRARY]");
    directory = argv[1];
    for (int i = 2; i < argc; i++) {
        void *library = dlopen(argv[i], RTLD_NOW | RTLD_LOCAL);
        require(library, dlerror());
        builds.push_back({library});
    }
    std::puts("A load of 5,000 settings in 100 sections");
    formats();
    std::puts("Items of five members in a strict layer, beside the same file with no fields");
    binding();
    std::puts("Ten times as many");
    growth();
}
