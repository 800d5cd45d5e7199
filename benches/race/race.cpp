// Races libraries that export Elektra's Key/KeySet ABI against the maps a C or C++ user
// would pick instead. All contenders run in one process, in turn, on the same queries, and
// every answer is checked. Output: one "workload<TAB>contender<TAB>figure" row each, the
// figure being the median of several rounds in ns per operation (bytes per key for "memory").
//
// usage: race NAMES_FILE|KEY_COUNT WORKLOAD[,WORKLOAD...]|all LABEL=LIBRARY...
#include "../driver.hpp"

#include <absl/container/flat_hash_map.h>
#include <boost/unordered/unordered_flat_map.hpp>
#include <glib.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <chrono>
#include <random>

constexpr int KEY_VALUE = 1 << 1, O_POP = 1 << 1, O_OPMPHM = 1 << 21, O_BINSEARCH = 1 << 22;
constexpr int ROUNDS = 5;
static std::mt19937_64 rng(1);

struct Library : Loaded {
    using Loaded::Loaded;
    IMPORT(void *, keyNew, const char *, ...);
    IMPORT(int, keyDel, void *);
    IMPORT(void *, ksNew, size_t, ...);
    IMPORT(int, ksDel, void *);
    IMPORT(ssize_t, ksAppendKey, void *, void *);
    IMPORT(ssize_t, ksGetSize, void *);
    IMPORT(void *, ksAtCursor, void *, ssize_t);
    IMPORT(void *, ksLookup, void *, void *, int);
    IMPORT(void *, ksLookupByName, void *, const char *, int);

    void *key(const std::string &name) { return keyNew(name.c_str(), KEY_VALUE, "value", nullptr); }
    // Reading a position at the end makes a library that sorts lazily pay for it here.
    void *load(const Names &names) {
        void *set = ksNew(0, nullptr);
        for (auto &name : names) ksAppendKey(set, key(name));
        if (size_t(ksGetSize(set)) != names.size() || !ksAtCursor(set, 0)) die(label + " lost keys");
        return set;
    }
    void remove(void *set, const std::string &name) {
        void *popped = ksLookupByName(set, name.c_str(), O_POP | O_BINSEARCH);
        if (!popped) die(label + " lost " + name);
        keyDel(popped);
    }
};

// `run` returns how many operations succeeded; `prepare` and `finish` are not timed.
struct Contender {
    std::string label;
    std::function<size_t()> run;
    std::function<void()> prepare = [] {}, finish = [] {};
};

static void race(const char *workload, size_t operations, const std::vector<Contender> &contenders) {
    std::vector<std::vector<double>> figures(contenders.size());
    for (int round = 0; round < ROUNDS; round++)
        for (size_t turn = 0; turn < contenders.size(); turn++) {
            size_t i = (turn + round) % contenders.size(); // nobody always inherits the same heap
            contenders[i].prepare();
            auto start = std::chrono::steady_clock::now();
            size_t right = contenders[i].run();
            std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
            contenders[i].finish();
            if (right != operations) die(contenders[i].label + " answered wrongly in " + workload);
            figures[i].push_back(took.count() / operations);
        }
    for (size_t i = 0; i < contenders.size(); i++) {
        std::sort(figures[i].begin(), figures[i].end());
        printf("%s\t%s\t%.1f\n", workload, contenders[i].label.c_str(), figures[i][ROUNDS / 2]);
    }
    fflush(stdout);
}

static std::vector<const char *> sample(const Names &names, size_t count) {
    std::vector<const char *> queries(count);
    for (auto &query : queries) query = names[rng() % names.size()].c_str();
    return queries;
}

template <class Queries, class Find> static Contender asking(std::string label, const Queries &queries, bool present, Find find) {
    return {label, [&queries, present, find] {
                size_t right = 0;
                for (auto query : queries) right += bool(find(query)) == present;
                return right;
            }};
}

struct Xxh3 {
    using is_avalanching = void;
    size_t operator()(std::string_view name) const { return XXH3_64bits(name.data(), name.size()); }
};

using BoostMap = boost::unordered_flat_map<std::string_view, const void *, Xxh3>;

struct Peers {
    BoostMap boost_map;
    absl::flat_hash_map<std::string_view, const void *> absl_map;
    GHashTable *glib_map = g_hash_table_new(g_str_hash, g_str_equal);
    std::vector<const char *> sorted;

    explicit Peers(const Names &names) {
        for (auto &name : names) {
            boost_map[name] = absl_map[name] = &name;
            g_hash_table_add(glib_map, const_cast<char *>(name.c_str()));
            sorted.push_back(name.c_str());
        }
        std::sort(sorted.begin(), sorted.end(), [](auto a, auto b) { return strcmp(a, b) < 0; });
    }
    bool search_sorted(const char *name) const {
        auto compare = [](const void *a, const void *b) { return strcmp(*(char *const *)a, *(char *const *)b); };
        return bsearch(&name, sorted.data(), sorted.size(), sizeof(char *), compare);
    }
    std::vector<Contender> contenders(const std::vector<const char *> &queries, bool present) {
        return {asking("boost+xxh3", queries, present, [this](auto q) { return boost_map.contains(q); }),
                asking("abseil", queries, present, [this](auto q) { return absl_map.contains(q); }),
                asking("glib", queries, present, [this](auto q) { return g_hash_table_lookup(glib_map, q); }),
                asking("bsearch", queries, present, [this](auto q) { return search_sorted(q); })};
    }
};

struct Track {
    std::vector<Library> &libraries;
    Names paths, stored = wrapped("system:", paths), asked = stored;
    size_t n = paths.size();
    // Past every policy's threshold within one round, so the median round is the steady state.
    size_t long_run = std::max<size_t>(200000, 3 * (n + 5000) / 2);
    Peers peers{stored};
    std::vector<void *> sets = {};

    void *loaded(Library &library, const Names &names) { return sets.emplace_back(library.load(names)); }
    void release() {
        for (size_t i = 0; i < sets.size(); i++) libraries[i].ksDel(sets[i]);
        sets.clear();
    }

    void by_name(const char *workload, const Names &from, bool present) {
        auto queries = sample(from, long_run);
        auto contenders = peers.contenders(queries, present);
        for (auto &l : libraries)
            contenders.push_back(asking(l.label, queries, present, [&l, set = loaded(l, stored)](auto q) { return l.ksLookupByName(set, q, 0); }));
        race(workload, queries.size(), contenders);
    }

    // Lookups with a Key made beforehand; "boost+xxh3" and "bsearch" get the same names as text.
    void by_key(const char *workload, int flags) {
        std::vector<size_t> picks(long_run);
        for (auto &pick : picks) pick = rng() % n;
        std::vector<Contender> contenders{
            flags == O_BINSEARCH ? asking("bsearch", picks, true, [this](size_t i) { return peers.search_sorted(asked[i].c_str()); })
                                 : asking("boost+xxh3", picks, true, [this](size_t i) { return peers.boost_map.contains(asked[i]); })};
        std::vector<std::vector<void *>> keys(libraries.size());
        for (size_t i = 0; i < libraries.size(); i++) {
            auto &l = libraries[i];
            for (auto &name : asked) keys[i].push_back(l.keyNew(name.c_str(), nullptr));
            contenders.push_back(asking(l.label, picks, true, [&l, set = loaded(l, stored), k = keys[i].data(), flags](size_t p) { return l.ksLookup(set, k[p], flags); }));
        }
        race(workload, picks.size(), contenders);
        for (size_t i = 0; i < libraries.size(); i++)
            for (auto key : keys[i]) libraries[i].keyDel(key);
    }

    // Every path has a system:/ key and one in ten a user:/ override; lookups name no namespace.
    // The peer has the easier job: one lookup of the full name.
    void cascading() {
        Names layered = stored;
        for (size_t i = 0; i < n; i += 10) layered.push_back("user:" + paths[i]);
        auto queries = sample(paths, long_run), spelled_out = sample(asked, long_run);
        std::vector<Contender> contenders{asking("boost+xxh3", spelled_out, true, [this](auto q) { return peers.boost_map.contains(q); })};
        for (auto &l : libraries)
            contenders.push_back(asking(l.label, queries, true, [&l, set = loaded(l, layered)](auto q) { return l.ksLookupByName(set, q, 0); }));
        race("cascading", queries.size(), contenders);
    }

    // Builds a set from nothing and then asks `queries` of it; the figure is per key.
    void from_scratch(const char *workload, const Names &names, const Names &queries) {
        GHashTable *map;
        auto glib = [&] {
            map = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
            for (auto &name : names) g_hash_table_insert(map, g_strdup(name.c_str()), g_strdup("value"));
            size_t missed = 0;
            for (size_t i = 0; i < queries.size(); i++) missed += !g_hash_table_lookup(map, asked[i].c_str());
            return n - missed;
        };
        std::vector<Contender> contenders{{"glib", glib, [] {}, [&] { g_hash_table_destroy(map); }}};
        void *set;
        for (auto &l : libraries)
            contenders.push_back({l.label,
                                  [&] {
                                      set = l.load(names);
                                      size_t missed = 0;
                                      for (auto &q : queries) missed += !l.ksLookupByName(set, q.c_str(), 0);
                                      return n - missed;
                                  },
                                  [] {}, [&] { l.ksDel(set); }});
        race(workload, n, contenders);
    }

    void build() {
        BoostMap map;
        auto fill = [&] {
            map.reserve(n);
            for (auto &name : stored) map[name] = &name;
            return map.size();
        };
        std::vector<Contender> contenders{{"boost+xxh3", fill, [] {}, [&] { map = BoostMap(); }}};
        void *set;
        for (auto &l : libraries)
            contenders.push_back({l.label, [&] { return l.ksLookupByName(set, asked[0].c_str(), O_OPMPHM) ? n : 0; },
                                  [&] { set = l.load(stored); }, [&] { l.ksDel(set); }});
        race("build", n, contenders);
    }

    // Runs of lookups, under the default policy and with binary search forced. Before each run a
    // new name goes in beside a random stored one, and the one added LAG runs earlier comes out.
    // The run lengths are reshuffled for every round, so that no predictor can learn them by heart.
    // The peer answers the same lookups and is spared the alterations.
    void altering(const char *workload, size_t runs, size_t longest) {
        constexpr size_t LAG = 8;
        std::vector<size_t> lengths(runs), schedule;
        size_t total = 0;
        for (auto &length : lengths) total += length = 1 + rng() % longest;
        for (int round = 0; round < ROUNDS; round++) {
            std::shuffle(lengths.begin(), lengths.end(), rng);
            schedule.insert(schedule.end(), lengths.begin(), lengths.end());
        }
        Names added;
        for (size_t run = 0; run < schedule.size(); run++) added.push_back(stored[rng() % n] + "+" + std::to_string(run));
        auto queries = sample(asked, total);
        std::vector<Contender> contenders{asking("bsearch", queries, true, [this](auto q) { return peers.search_sorted(q); })};
        std::vector<std::function<void()>> cleanups;
        for (auto &l : libraries)
            for (int flags : {0, O_BINSEARCH}) {
                void *set = l.load(stored);
                cleanups.push_back([&l, set] { l.ksDel(set); });
                contenders.push_back({l.label + (flags ? "-binary" : ""), [&, set, flags, run = size_t(0)]() mutable {
                                          size_t right = 0, next = 0;
                                          for (size_t end = run + runs; run < end; run++) {
                                              l.ksAppendKey(set, l.key(added[run]));
                                              if (run >= LAG) l.remove(set, added[run - LAG]);
                                              for (size_t i = 0; i < schedule[run]; i++)
                                                  right += l.ksLookupByName(set, queries[next++], flags) != nullptr;
                                          }
                                          return right;
                                      }});
            }
        race(workload, total, contenders);
        for (auto &cleanup : cleanups) cleanup();
    }

    // Heap bytes per key beyond the text of its name and value.
    void memory() {
        double text = 0;
        for (auto &name : stored) text += name.size() + 1 + sizeof "value";
        for (auto &l : libraries) {
            double before = heap_in_use();
            l.ksLookupByName(loaded(l, stored), asked[0].c_str(), O_OPMPHM);
            printf("memory\t%s\t%.1f\n", l.label.c_str(), (heap_in_use() - before - text) / n);
        }
    }

    Names shuffled() {
        Names names = stored;
        std::shuffle(names.begin(), names.end(), rng);
        return names;
    }
};

int main(int argc, char **argv) {
    auto libraries = start<Library>(argc, argv);
    Track t{libraries, read_names(argv[1])};
    const Workloads workloads = {
        {"hit", [&](auto name) { t.by_name(name, t.asked, true); }},
        {"miss", [&](auto name) { t.by_name(name, wrapped("", t.asked, "_x"), false); }},
        {"key", [&](auto name) { t.by_key(name, 0); }},
        {"binary", [&](auto name) { t.by_key(name, O_BINSEARCH); }},
        {"cascading", [&](auto) { t.cascading(); }},
        {"load", [&](auto name) { t.from_scratch(name, t.stored, {}); }},
        {"shuffled", [&](auto name) { t.from_scratch(name, t.shuffled(), {}); }},
        {"startup", [&](auto name) { t.from_scratch(name, t.stored, t.paths); }},
        {"build", [&](auto) { t.build(); }},
        {"pattern", [&](auto name) { t.altering(name, 66, 2 * (t.n + 5000)); }},
        {"churn", [&](auto name) { t.altering(name, 10000, 20); }},
        {"memory", [&](auto) { t.memory(); }},
    };
    run(workloads, argv[2], [&] { t.release(); });
}
