// hyks_config beside its peers, on real names. Every answer is checked.
//
// Usage: config SCRATCH_FILE NAMES_FILE...
#include "race.hpp"

#include <hyks_config.h>

#define XXH_INLINE_ALL
#define _LGPL_SOURCE
#include <boost/unordered/unordered_flat_map.hpp>
#include <glib.h>
#include <ini.h>
#include <malloc.h>
#include <pthread.h>
#include <urcu/urcu-memb.h>
#include <xxhash.h>
extern "C" {
#include <libeconf.h>
}

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <random>
#include <set>
#include <string>
#include <thread>
#include <vector>

static const char *file;

// ---- Settings.

struct Setting {
    string section, key, value;
    string name() const { return section + "." + key; }
};

// The last part of a name is its key. What some peer cannot read becomes `_`.
static vector<Setting> read_names(const char *path)
{
    vector<Setting> settings;
    std::set<string> seen;
    std::ifstream input(path);
    for (string line; std::getline(input, line);) {
        if (line.find('/') == string::npos || line.starts_with('#')) continue;
        line.erase(0, line.find('/') + 1);
        for (char &c : line) c = c == '/' ? '.' : std::isalnum(c) || c == '-' || c == '.' ? c : '_';
        size_t dot = line.rfind('.');
        if (dot == string::npos || dot == 0 || dot + 1 == line.size()) continue;
        if (seen.insert(line).second)
            settings.push_back({line.substr(0, dot), line.substr(dot + 1),
                                "value-" + std::to_string(settings.size())});
    }
    require(!settings.empty(), "there are no names");
    return settings;
}

// `count` settings. Where the names run out they come again, below another first part.
static vector<Setting> resized(const vector<Setting> &names, size_t count)
{
    vector<Setting> settings;
    for (size_t i = 0; i < count; i++) {
        settings.push_back(names[i % names.size()]);
        if (i >= names.size()) settings.back().section.insert(0, std::to_string(i / names.size()));
    }
    return settings;
}

// Writes each section once, where it first comes up.
static void write_ini(const vector<Setting> &settings)
{
    std::map<string_view, size_t> numbers;
    vector<string> sections;
    for (const Setting &setting : settings) {
        auto [at, is_new] = numbers.emplace(setting.section, sections.size());
        if (is_new) sections.push_back("[" + setting.section + "]\n");
        sections[at->second] += setting.key + " = " + setting.value + "\n";
    }
    std::ofstream output(file);
    for (const string &section : sections) output << section << "\n";
}

struct Loaded {
    hyks_config *config = hyks_config_new('.');
    const hyks_snapshot *snapshot = nullptr;
    const hyks_node *root;

    Loaded()
    {
        hyks_config_add_file(config, file, nullptr, 0);
        require(hyks_config_load(config) == 1 && !*hyks_config_message(config), "load");
        hyks_config_refresh(config, &snapshot);
        root = hyks_snapshot_root(snapshot);
    }
    ~Loaded() { hyks_snapshot_release(snapshot), hyks_config_free(config); }
};

// ---- Lookups.

struct Xxh3 {
    using is_transparent = void;
    using is_avalanching = void;
    size_t operator()(string_view text) const { return XXH3_64bits(text.data(), text.size()); }
};

using Map = boost::unordered_flat_map<string, string, Xxh3, std::equal_to<>>;

// A call, as that into hyks is.
[[gnu::noipa]] static const char *get(const Map &map, const char *name)
{
    auto found = map.find(string_view(name));
    return found == map.end() ? nullptr : found->second.c_str();
}

// Random hits, by C strings that lie in the order of their use. A digit of each value is read.
static void lookups(const string &row, const vector<Setting> &settings)
{
    constexpr size_t COUNT = 100'000;
    write_ini(settings);
    Loaded loaded;
    Map map;
    for (const Setting &setting : settings) map[setting.name()] = setting.value;

    std::mt19937 random(1);
    string text;
    vector<size_t> starts;
    size_t expected = 0;
    for (size_t i = 0; i < COUNT; i++) {
        const Setting &setting = settings[random() % settings.size()];
        starts.push_back(text.size());
        text += setting.name() + '\0';
        expected += setting.value[6];
    }
    auto run = [&](auto find) {
        size_t sum = 0;
        double time = timed([&] {
            for (size_t start : starts) sum += find(&text[start])[6];
        });
        require(sum == expected, "lookup");
        return time;
    };
    race(row, 41, COUNT, "ns",
         {{"hyks", [&] { return run([&](auto name) { return hyks_get_string(loaded.root, name, ""); }); }},
          {"Boost", [&] { return run([&](auto name) { return get(map, name); }); }}});
}

// ---- Reading a member on two threads.

struct Settings {
    uint32_t port;
};

// To the `nth` of those that the process may use, if there are so many.
static void pin_to_processor(size_t nth)
{
    cpu_set_t allowed, one = {};
    sched_getaffinity(0, sizeof allowed, &allowed);
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
        if (CPU_ISSET(cpu, &allowed) && nth-- == 0) CPU_SET(cpu, &one);
    sched_setaffinity(0, sizeof one, &one);
}

static void reads()
{
    constexpr size_t COUNT = 20'000, THREADS = 2;
    static const hyks_field fields[] = {HYKS_FIELD(Settings, port, "port", HYKS_UINT, "80")};
    hyks_config *config = hyks_config_new('.');
    hyks_config_bind(config, fields, 1, sizeof(Settings), nullptr, nullptr);
    require(hyks_config_load(config) == 1, "load");

    alignas(128) static pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
    alignas(128) static Settings settings = {80}, *volatile locked = &settings, *current = &settings;

    auto on_threads = [](auto sum_of_reads) {
        return [=] {
            std::atomic<size_t> turn = 0;
            std::atomic<double> time = 0;
            vector<std::thread> threads;
            for (size_t i = 0; i < THREADS; i++)
                threads.emplace_back([&, i] {
                    pin_to_processor(i);
                    // They pass a turn to and fro, which ends only while both are running.
                    for (size_t mine = i; mine < 10 * THREADS; mine += THREADS, turn++)
                        while (turn != mine) {}
                    time += timed([&] { require(sum_of_reads() == 80 * COUNT, "read"); });
                });
            for (std::thread &thread : threads) thread.join();
            return time.load();
        };
    };
    auto with_hyks = [=] {
        const hyks_snapshot *snapshot = nullptr;
        size_t sum = 0;
        for (size_t i = 0; i < COUNT; i++) {
            hyks_config_refresh(config, &snapshot);
            sum += static_cast<const Settings *>(hyks_snapshot_struct(snapshot))->port;
        }
        hyks_snapshot_release(snapshot);
        return sum;
    };
    auto with_lock = [] {
        size_t sum = 0;
        for (size_t i = 0; i < COUNT; i++) {
            pthread_rwlock_rdlock(&lock);
            sum += locked->port;
            pthread_rwlock_unlock(&lock);
        }
        return sum;
    };
    auto with_rcu = [] {
        size_t sum = 0;
        urcu_memb_register_thread();
        for (size_t i = 0; i < COUNT; i++) {
            urcu_memb_read_lock();
            sum += rcu_dereference(current)->port;
            urcu_memb_read_unlock();
        }
        urcu_memb_unregister_thread();
        return sum;
    };
    race("two threads", 101, THREADS * COUNT, "ns",
         {{"hyks", on_threads(with_hyks)},
          {"rwlock", on_threads(with_lock)},
          {"liburcu", on_threads(with_rcu)}});
    hyks_config_free(config);
}

// ---- Loads: each reads the file, looks up one setting, and frees all.

static void load_with_hyks(const Setting &probe)
{
    require(hyks_get_string(Loaded().root, probe.name().c_str(), "") == probe.value, "hyks");
}

static void load_with_glib(const Setting &probe)
{
    GKeyFile *keys = g_key_file_new();
    require(g_key_file_load_from_file(keys, file, G_KEY_FILE_NONE, nullptr), "GKeyFile");
    char *value = g_key_file_get_value(keys, probe.section.c_str(), probe.key.c_str(), nullptr);
    require(value && value == probe.value, "GKeyFile");
    g_free(value), g_key_file_free(keys);
}

static void load_with_econf(const Setting &probe)
{
    econf_file *keys = nullptr;
    char *value = nullptr;
    require(!econf_readFile(&keys, file, "=", "#") &&
                !econf_getStringValue(keys, probe.section.c_str(), probe.key.c_str(), &value) &&
                value == probe.value,
            "libeconf");
    std::free(value), econf_freeFile(keys);
}

// inih only parses, and stores nothing. It cuts long sections short, so the value is what is sought.
static void load_with_inih(const Setting &probe)
{
    struct Search {
        const char *value;
        bool found;
    } search = {probe.value.c_str(), false};
    auto visit = [](void *user, const char *, const char *, const char *value) {
        auto *search = static_cast<Search *>(user);
        search->found |= std::strcmp(value, search->value) == 0;
        return 1;
    };
    require(ini_parse(file, visit, &search) >= 0 && search.found, "inih");
}

static void loads(const string &row, const vector<Setting> &settings, int rounds, int repeats)
{
    write_ini(settings);
    auto repeated = [&](void (*load)(const Setting &)) {
        return [&settings, load, repeats] {
            return timed([&] {
                for (int i = 0; i < repeats; i++) load(settings.back());
            });
        };
    };
    vector<Contender> all = {{"hyks", repeated(load_with_hyks)},
                             {"GKeyFile", repeated(load_with_glib)},
                             {"inih", repeated(load_with_inih)}};
    // libeconf searches all earlier sections for each new one, and a million would take up the run.
    if (settings.size() <= 10'000) all.push_back({"libeconf", repeated(load_with_econf)});
    race(row, rounds, 1000.0 * repeats, "us", all);
}

// ---- Memory.

static size_t heap_in_use()
{
    struct mallinfo2 info = mallinfo2();
    return info.uordblks + info.hblkhd;
}

static void measure(const hyks_node *node, size_t &nodes, size_t &text)
{
    nodes++;
    text += std::strlen(hyks_node_path(node)) + std::strlen(hyks_get_string(node, nullptr, ""));
    for (size_t i = 0; i < hyks_node_count(node); i++) measure(hyks_node_child(node, i), nodes, text);
}

static void memory(const string &row, const vector<Setting> &settings)
{
    write_ini(settings);
    size_t before = heap_in_use(), nodes = 0, text = 0;
    Loaded loaded;
    size_t used = heap_in_use() - before;
    measure(loaded.root, nodes, text);
    std::printf("  %-22s %.1f, for %zu nodes\n", row.c_str(), double(used - text) / nodes, nodes);
}

int main(int argc, char **argv)
{
    require(argc > 2, "usage: config SCRATCH_FILE NAMES_FILE...");
    file = argv[1];
    std::map<string, vector<Setting>> sets;
    vector<Setting> all;
    for (int i = 2; i < argc; i++) {
        const auto &names = sets[std::filesystem::path(argv[i]).stem()] = read_names(argv[i]);
        all.insert(all.end(), names.begin(), names.end());
    }

    std::puts("hyks_get_string from the root");
    for (auto &[row, names] : sets) lookups(row, names);
    std::puts("hyks_config_refresh and a member's read");
    reads();
    std::puts("A load of 10,000 settings");
    for (auto &[row, names] : sets) loads(row, resized(names, 10'000), 15, 1);
    std::puts("A load of 30 settings");
    for (auto &[row, names] : sets) loads(row, resized(names, 30), 41, 100);
    std::puts("Bytes for each node, beyond its path and value");
    for (auto &[row, names] : sets) memory(row, names);
    std::puts("A load of 1,000,000 settings");
    loads("all names", resized(all, 1'000'000), 3, 1);
    std::remove(file);
}
