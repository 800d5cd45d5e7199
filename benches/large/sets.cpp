// Large KeySets through the C API. Prints rows of workload, contender, figure and, where there is
// a comparison, ratio. Times are in nanoseconds a name. Every answer is checked.
//
// Usage: sets batch|engines|life|order|threads KEYS
#include <hyks.h>
#include <kdb.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <malloc.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <map>
#include <memory>
#include <random>
#include <string>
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
    fprintf(stderr, "sets: %s\n", what);
    exit(1);
}

// Names of about 50 bytes in ascending order. Their lengths do not depend on `count`.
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

// A set with the same Keys, and no index unless `set` has one.
Set share(const Set &set, const char *policy)
{
    Set copy(ksDup(set.get()), ksDel);
    check(hyks_ks_set_policy(copy.get(), policy) == 0, "a policy was refused");
    return copy;
}

void build(const Set &set, unsigned threads = 1)
{
    check(hyks_ks_build_index(set.get(), threads) == 0, "no index was built");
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

std::vector<Workload> workloads(size_t keys)
{
    return {{"hit", generate(keys), true},
            {"cascading", generate(keys, ""), true},
            {"miss", generate(keys, "system:", "s"), false}};
}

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

void batch(size_t keys)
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
    build(set);
    auto all = workloads(keys);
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

Contender building(std::string label, const Set &set, const char *policy, unsigned threads)
{
    return {label, [&set, policy, threads] {
                Set copy = share(set, policy);
                return nanoseconds([&] { build(copy, threads); }) / ksGetSize(set.get());
            }};
}

void engines(size_t keys)
{
    Set set = load(generate(keys)), opmphm = share(set, "opmphm"), cefs = share(set, "cefs");
    compare("build", 11, {building("opmphm", set, "opmphm", 1), building("cefs", set, "cefs", 1)});
    build(opmphm);
    build(cefs);
    auto both = [&](const char *name, const Workload &workload, auto count) {
        compare(name, 11,
                {asking("opmphm", workload, [&](auto &all) { return count(opmphm, all); }),
                 asking("cefs", workload, [&](auto &all) { return count(cefs, all); })});
    };
    auto all = workloads(keys);
    for (auto &workload : all) both(workload.name, workload, count_singly);
    both("batch", all[0],
         [](auto &keyset, auto &queries) { return count_in_batches(keyset, queries, 1024); });
}

double heap_bytes()
{
    struct mallinfo2 heap = mallinfo2();
    return double(heap.uordblks + heap.hblkhd);
}

// Loads a set, finds every Key in it and frees it.
void life(size_t keys)
{
    Names names = generate(keys);
    Queries queries;
    double text = 0;
    for (auto &name : names) {
        queries.push_back(name.c_str());
        text += name.size() + 1 + sizeof "value";
    }
    std::vector<Key *> found(keys);
    Set set(nullptr, ksDel);

    double before = heap_bytes();
    double loading = nanoseconds([&] { set = load(names); });
    double indexing = nanoseconds([&] { build(set); });
    double bytes = heap_bytes() - before - text;
    double index_bytes = hyks_ks_stat(set.get(), HYKS_STAT_INDEX_BYTES);
    hyks_ks_lookup_many(set.get(), queries.data(), keys, found.data());
    double finding = nanoseconds([&] {
        for (size_t i = 0; i < keys; i++)
            check(ksLookupByName(set.get(), queries[i], 0) == found[i], "two lookups differ");
    });
    for (size_t i = 0; i < keys; i++)
        check(found[i] && names[i] == keyName(found[i]), "a Key was not found");
    double freeing = nanoseconds([&] { set.reset(); });
    // The allocator counts the few blocks in its thread cache as used.
    check(heap_bytes() - before < 100000, "memory was not freed");

    const std::pair<const char *, double> totals[] = {
        {"load", loading}, {"build", indexing}, {"find", finding},
        {"free", freeing}, {"bytes", bytes},    {"index bytes", index_bytes}};
    for (auto [what, total] : totals) printf("%s\thyks\t%f\n", what, total / keys);
}

void order(size_t keys)
{
    Names ascending = generate(keys), shuffled = ascending;
    std::shuffle(shuffled.begin(), shuffled.end(), rng);
    // Copied, so that each list's strings lie in the order in which they are read.
    Names descending(ascending.rbegin(), ascending.rend()), random = shuffled;
    auto loading = [keys](const char *label, const Names &names) {
        return Contender{label, [keys, &names] {
                             Set set(nullptr, ksDel);
                             double time = nanoseconds([&] { set = load(names); });
                             set.reset();
                             // Merges the freed blocks, or the next set would be strewn over them.
                             malloc_trim(0);
                             return time / keys;
                         }};
    };
    compare("load", 3,
            {loading("shuffled", random), loading("descending", descending),
             loading("ascending", ascending)});
}

void threads(size_t keys)
{
    Set set = load(generate(keys));
    compare("build", 7, {building("1", set, "cefs", 1), building("2", set, "cefs", 2)});
}

} // namespace

int main(int argc, char **argv)
{
    const std::map<std::string, void (*)(size_t)> experiments{
        {"batch", batch}, {"engines", engines}, {"life", life}, {"order", order},
        {"threads", threads}};
    check(argc == 3 && experiments.contains(argv[1]) && atol(argv[2]) > 0,
          "usage: sets batch|engines|life|order|threads KEYS");
    experiments.at(argv[1])(atol(argv[2]));
}
