// Times what programs do with Keys and KeySets besides looking names up. The mix of calls in
// "fetch" and "store" is that of Elektra 0.11's kdbGet and kdbSet. Libraries take turns in one
// process, and every result is checked. Output: one "workload<TAB>library<TAB>figure" row each,
// the median of several rounds in ns per key (per operation where noted; bytes for "bytes-*").
//
// usage: life NAMES_FILE|KEY_COUNT WORKLOAD[,WORKLOAD...]|all LABEL=LIBRARY...
#include "../driver.hpp"

#include <algorithm>
#include <chrono>
#include <random>

constexpr int KEY_VALUE = 1 << 1, KEY_CP_ALL = 1 | 4 | 8;
constexpr int ROUNDS = 9;

struct Library : Loaded {
    using Loaded::Loaded;
    IMPORT(void *, keyNew, const char *, ...);
    IMPORT(int, keyDel, void *);
    IMPORT(void *, keyCopy, void *, const void *, unsigned);
    IMPORT(const char *, keyName, const void *);
    IMPORT(const char *, keyString, const void *);
    IMPORT(ssize_t, keyAddName, void *, const char *);
    IMPORT(ssize_t, keySetMeta, void *, const char *, const char *);
    IMPORT(const void *, keyGetMeta, const void *, const char *);
    IMPORT(int, keyIsBinary, const void *);
    IMPORT(int, keyIsBelowOrSame, const void *, const void *);
    IMPORT(int, keyCmp, const void *, const void *);
    IMPORT(void *, ksNew, size_t, ...);
    IMPORT(int, ksDel, void *);
    IMPORT(void *, ksDup, const void *);
    IMPORT(void *, ksDeepDup, const void *);
    IMPORT(ssize_t, ksAppendKey, void *, void *);
    IMPORT(ssize_t, ksAppend, void *, const void *);
    IMPORT(void *, ksCut, void *, const void *);
    IMPORT(void *, ksBelow, const void *, const void *);
    IMPORT(ssize_t, ksGetSize, const void *);
    IMPORT(void *, ksAtCursor, const void *, ssize_t);
    IMPORT(void *, ksLookup, void *, void *, int);
    IMPORT(void *, ksLookupByName, void *, const char *, int);

    void *empty() { return ksNew(0, nullptr); }
    void *keyDup(const void *key) { return keyCopy(keyNew("/", nullptr), key, KEY_CP_ALL); }
    size_t size(const void *set) { return ksGetSize(set); }
    void *load(const Names &names, int metadata) {
        static const char *const entries[][2] = {
            {"type", "string"}, {"order", "17"}, {"comment/#0", "What it is for"}, {"default", "none"}, {"check/length/max", "80"}};
        void *set = empty();
        for (auto &name : names) {
            void *key = keyNew(name.c_str(), KEY_VALUE, "value", nullptr);
            for (int i = 0; i < metadata; i++) keySetMeta(key, entries[i][0], entries[i][1]);
            ksAppendKey(set, key);
        }
        return set;
    }
    // A keyDup of each Key below `root`, one by one, as kdbGet hands them to a mount point.
    void *divide(const void *set, const void *root) {
        void *copies = empty();
        for (size_t i = 0; i < size(set); i++)
            if (void *key = ksAtCursor(set, i); keyIsBelowOrSame(root, key) == 1) ksAppendKey(copies, keyDup(key));
        return copies;
    }
};

// `prepare` is not timed. It returns the work, which returns how many operations succeeded.
using Work = std::function<size_t()>;
static std::vector<Library> libraries;

static void race(const char *workload, size_t operations, const std::function<Work(Library &)> &prepare) {
    std::vector<Work> works;
    for (auto &l : libraries) works.push_back(prepare(l));
    std::vector<std::vector<double>> figures(works.size());
    for (int round = 0; round < ROUNDS; round++)
        for (size_t turn = 0; turn < works.size(); turn++) {
            size_t i = (turn + round) % works.size();
            auto start = std::chrono::steady_clock::now();
            size_t right = works[i]();
            std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
            if (right != operations) die(libraries[i].label + " answered wrongly in " + workload);
            figures[i].push_back(took.count() / operations);
        }
    for (size_t i = 0; i < works.size(); i++) {
        std::sort(figures[i].begin(), figures[i].end());
        printf("%s\t%s\t%.1f\n", workload, libraries[i].label.c_str(), figures[i][ROUNDS / 2]);
    }
    fflush(stdout);
}

// Heap bytes per key of what `make` adds, all text included.
static void weigh(const char *workload, size_t n, const std::function<std::function<void()>(Library &)> &prepare) {
    for (auto &l : libraries) {
        auto make = prepare(l);
        double before = heap_in_use();
        make();
        printf("%s\t%s\t%.1f\n", workload, l.label.c_str(), (heap_in_use() - before) / n);
    }
}

// The names in the order of a KeySet, as a storage plugin writes them.
static Names read_sorted(const char *source) {
    Names names = read_names(source);
    Library &l = libraries[0];
    void *set = l.load(names, 0);
    names.clear();
    for (size_t i = 0; i < l.size(set); i++) names.push_back(l.keyName(l.ksAtCursor(set, i)));
    l.ksDel(set);
    return names;
}

int main(int argc, char **argv) {
    libraries = start<Library>(argc, argv);
    const Names paths = read_sorted(argv[1]), stored = wrapped("user:", paths);
    const Names joined = wrapped("user:/", paths); // a root, a slash and the rest: "user://a/b"
    const Names escaped = wrapped("user:", paths, "/C:\\\\Users\\/x");
    const size_t n = paths.size();
    std::mt19937_64 rng(1);
    std::vector<size_t> picks(20000);
    for (auto &pick : picks) pick = rng() % n;

    auto fetch = [&](Library &l) -> Work {
        return [&, root = l.keyNew("user:/", nullptr)] {
            void *read = l.load(joined, 1), *merged = l.empty(), *result = l.empty();
            l.ksAppend(merged, read);
            void *divided = l.divide(merged, root);
            l.ksAppend(result, divided);
            void *kept = l.divide(result, root);
            size_t count = l.size(kept);
            for (void *set : {read, merged, divided, result, kept}) l.ksDel(set);
            return count;
        };
    };
    auto store = [&](Library &l) -> Work {
        return [&, old = l.load(stored, 1), set = l.load(stored, 1), root = l.keyNew("user:/", nullptr)] {
            void *copy = l.ksDeepDup(set);
            size_t same = 0;
            for (size_t i = 0; i < n; i++) {
                void *key = l.ksAtCursor(copy, i), *was = l.ksLookup(old, key, 0), *renamed = l.keyDup(root);
                l.keyAddName(renamed, paths[i].c_str() + 1);
                same += l.keyCmp(renamed, was) == 0 && !l.keyIsBinary(key) && !strcmp(l.keyString(key), l.keyString(was));
                l.keyDel(renamed);
            }
            l.ksDel(copy);
            return same;
        };
    };
    auto annotate = [&](Library &l) -> Work {
        return [&] {
            void *set = l.load(stored, 5);
            size_t count = l.size(set);
            l.ksDel(set);
            return count;
        };
    };
    auto walk = [&](Library &l) -> Work {
        return [&, set = l.load(stored, 5), root = l.keyNew("user:/", nullptr)] {
            size_t right = 0;
            for (size_t i = 0; i < l.size(set); i++) {
                void *key = l.ksAtCursor(set, i);
                right += l.keyIsBelowOrSame(root, key) == 1 && *l.keyName(key) == 'u' && *l.keyString(key) == 'v' &&
                         *l.keyString(l.keyGetMeta(key, "type")) == 's' && !l.keyGetMeta(key, "array");
            }
            return right;
        };
    };
    auto merge = [&](Library &l) -> Work {
        Names halves[2];
        for (size_t i = 0; i < n; i++) halves[i / 7 % 2].push_back(stored[i]);
        return [&, a = l.load(halves[0], 0), b = l.load(halves[1], 0)] {
            void *set = l.empty();
            l.ksAppend(set, a);
            size_t count = l.ksAppend(set, b);
            l.ksDel(set);
            return count;
        };
    };
    // Per operation: a section of about 16 Keys is copied out, then cut out and put back.
    auto subtree = [&](Library &l) -> Work {
        Names sectioned;
        auto section = [](size_t i) { return "user:/section" + std::to_string(i / 16); };
        for (size_t i = 0; i < n; i++) sectioned.push_back(section(i) + paths[i]);
        std::vector<void *> roots;
        for (size_t i = 0; i < 1000; i++) roots.push_back(l.keyNew(section(picks[i]).c_str(), nullptr));
        return [&, roots, set = l.load(sectioned, 0)] {
            size_t right = 0;
            for (void *root : roots) {
                void *below = l.ksBelow(set, root), *cut = l.ksCut(set, root);
                right += l.size(cut) > 0 && l.size(cut) == l.size(below) && size_t(l.ksAppend(set, cut)) == n;
                l.ksDel(below), l.ksDel(cut);
            }
            return right;
        };
    };
    // Per operation: a copy for each request, of a set whose runs of lookups have all been long.
    auto request = [&](Library &l) -> Work {
        void *set = l.load(stored, 0);
        for (int run = 0; run < 12; run++) {
            for (size_t i = 0; i < n + 6000; i++) l.ksLookupByName(set, stored[0].c_str(), 0);
            l.ksAppendKey(set, l.keyNew(("user:/added/" + std::to_string(run)).c_str(), nullptr));
        }
        return [&, set] {
            size_t right = 0;
            for (size_t i = 0; i < 100; i++) {
                void *copy = l.ksDup(set);
                right += l.ksLookupByName(copy, stored[picks[i]].c_str(), 0) != nullptr;
                l.ksDel(copy);
            }
            return right;
        };
    };
    // Per operation: a cascading lookup of a name that has a specification, with no links in it.
    auto specified = [&](Library &l) -> Work {
        void *set = l.load(stored, 0);
        l.ksAppend(set, l.load(wrapped("spec:", paths), 1));
        return [&, set] {
            size_t right = 0;
            for (size_t pick : picks) right += *l.keyName(l.ksLookupByName(set, paths[pick].c_str(), 0)) == 'u';
            return right;
        };
    };
    auto escapes = [&](Library &l) -> Work {
        return [&] {
            void *set = l.load(escaped, 0);
            size_t right = 0;
            for (auto &name : escaped) right += l.ksLookupByName(set, name.c_str(), 0) != nullptr;
            l.ksDel(set);
            return right;
        };
    };
    auto loading = [&](int metadata) {
        return [&, metadata](Library &l) { return std::function<void()>([&, metadata] { l.load(stored, metadata); }); };
    };
    auto copying = [&](Library &l) {
        return std::function<void()>([&, set = l.load(stored, 1), root = l.keyNew("user:/", nullptr)] { l.divide(set, root); });
    };

    const Workloads workloads = {
        {"fetch", [&](auto name) { race(name, n, fetch); }},
        {"store", [&](auto name) { race(name, n, store); }},
        {"annotate", [&](auto name) { race(name, n, annotate); }},
        {"walk", [&](auto name) { race(name, n, walk); }},
        {"merge", [&](auto name) { race(name, n, merge); }},
        {"subtree", [&](auto name) { race(name, 1000, subtree); }},
        {"request", [&](auto name) { race(name, 100, request); }},
        {"specified", [&](auto name) { race(name, picks.size(), specified); }},
        {"escapes", [&](auto name) { race(name, n, escapes); }},
        {"bytes-0", [&](auto name) { weigh(name, n, loading(0)); }},
        {"bytes-1", [&](auto name) { weigh(name, n, loading(1)); }},
        {"bytes-5", [&](auto name) { weigh(name, n, loading(5)); }},
        {"bytes-copy", [&](auto name) { weigh(name, n, copying); }},
    };
    run(workloads, argv[2]);
}
