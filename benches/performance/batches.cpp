// Lookups in a large KeySet, one by one and in batches, beside Boost's flat map. Prints rows of
// workload, contender, nanoseconds a name, and ratio to the map. Every answer is checked.
//
// Usage: batches KEYS
#include <hyks.h>
#include <kdb.h>

#include <boost/unordered/unordered_flat_map.hpp>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <memory>
#include <random>
#include <string>
#include <string_view>
#include <vector>

using namespace ckdb;

namespace {

using Names = std::vector<std::string>;
using Queries = std::vector<const char *>;
using Set = std::unique_ptr<KeySet, int (*)(KeySet *)>;

std::mt19937_64 rng(1);

void check(bool right, const char *what)
{
    if (right) return;
    fprintf(stderr, "batches: %s\n", what);
    exit(1);
}

// Names of about 50 bytes in ascending order.
Names generate(size_t count, const char *prefix = "system:", const char *suffix = "")
{
    static const char *const WORDS[] = {
        "account", "browser", "cache", "dialog",  "editor", "font",  "history", "id",
        "layout",  "network", "path",  "security", "theme", "url", "visible", "window"};
    Names names;
    names.reserve(count);
    for (size_t i = 0; i < count; i++) {
        char name[128];
        snprintf(name, sizeof name, "%s/org/example/app%05zu/%s/%s/%s%s", prefix, i >> 12,
                 WORDS[i >> 8 & 15], WORDS[i >> 4 & 15], WORDS[i & 15], suffix);
        names.emplace_back(name);
    }
    return names;
}

Queries sample(const Names &names, size_t count)
{
    Queries queries(count);
    for (auto &query : queries) query = names[rng() % names.size()].c_str();
    return queries;
}

Set load(const Names &names)
{
    Set set(ksNew(0, KS_END), ksDel);
    for (auto &name : names)
        ksAppendKey(set.get(), keyNew(name.c_str(), KEY_VALUE, "value", KEY_END));
    check(size_t(ksGetSize(set.get())) == names.size(), "keys were lost");
    return set;
}

size_t count_singly(const Set &set, const Queries &queries)
{
    size_t hits = 0;
    for (auto query : queries) hits += ksLookupByName(set.get(), query, 0) != nullptr;
    return hits;
}

size_t count_in_batches(const Set &set, const Queries &queries, size_t batch)
{
    std::vector<Key *> found(batch);
    size_t hits = 0;
    for (size_t at = 0; at < queries.size(); at += batch) {
        size_t count = std::min(batch, queries.size() - at);
        hits += hyks_ks_lookup_many(set.get(), &queries[at], count, found.data());
    }
    return hits;
}

template <class Work> double nanoseconds(Work work)
{
    auto start = std::chrono::steady_clock::now();
    work();
    std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
    return time.count();
}

// `run` returns the nanoseconds that one name took.
struct Contender {
    std::string label;
    std::function<double()> run;
};

double median(std::vector<double> figures)
{
    std::sort(figures.begin(), figures.end());
    return figures[figures.size() / 2];
}

// Lets the contenders take turns. Prints the median of each one's times, and of their ratios to
// the first contender's in the same round.
void compare(const char *workload, size_t rounds, const std::vector<Contender> &contenders)
{
    size_t count = contenders.size();
    std::vector<std::vector<double>> times(count), ratios(count);
    for (size_t round = 0; round < rounds; round++) {
        for (size_t turn = round; turn < round + count; turn++)
            times[turn % count].push_back(contenders[turn % count].run());
        for (size_t i = 0; i < count; i++) ratios[i].push_back(times[i][round] / times[0][round]);
    }
    for (size_t i = 0; i < count; i++)
        printf("%s\t%s\t%f\t%f\n", workload, contenders[i].label.c_str(), median(times[i]),
               median(ratios[i]));
}

// Names to ask for. Each is a string of its own, which no set or map shares.
struct Workload {
    const char *name;
    Names names;
    bool present;
};

// Asks for other names in every round, so that no contender finds them in the cache.
template <class Count> Contender asking(std::string label, const Workload &workload, Count count)
{
    return {label, [&workload, count] {
                Queries queries = sample(workload.names, 100000);
                size_t hits = 0;
                double time = nanoseconds([&] { hits = count(queries); });
                check(hits == (workload.present ? queries.size() : 0), "a lookup went wrong");
                return time / queries.size();
            }};
}

struct Xxh3 {
    using is_avalanching = void;
    size_t operator()(std::string_view text) const { return XXH3_64bits(text.data(), text.size()); }
};

void measure(size_t keys)
{
    Names stored = generate(keys);
    boost::unordered_flat_map<std::string_view, const void *, Xxh3> map;
    for (auto &name : stored) map[name] = &name;
    auto count_in_map = [&](const Queries &queries) {
        size_t hits = 0;
        for (auto query : queries) hits += map.contains(query);
        return hits;
    };
    Set set = load(stored);
    check(hyks_ks_build_index(set.get(), 1) == 0, "no index was built");
    const Workload all[] = {{"hit", generate(keys), true},
                            {"cascading", generate(keys, ""), true},
                            {"miss", generate(keys, "system:", "s"), false}};
    for (auto &workload : all) {
        // The map knows no cascading names, and is given the full ones.
        std::vector<Contender> contenders{
            asking("boost+xxh3", workload.present ? all[0] : workload, count_in_map),
            asking("single", workload, [&](auto &queries) { return count_singly(set, queries); })};
        for (size_t size : {4, 16, 64, 1024})
            contenders.push_back(asking(std::to_string(size), workload, [&, size](auto &queries) {
                return count_in_batches(set, queries, size);
            }));
        compare(workload.name, 9, contenders);
    }
}

} // namespace

int main(int argc, char **argv)
{
    check(argc == 2 && atol(argv[1]) > 0, "usage: batches KEYS");
    measure(atol(argv[1]));
}
