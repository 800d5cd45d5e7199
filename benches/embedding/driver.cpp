// Times the search alone as a host calls it, in turns with a peer that does the same work. Every
// answer is checked. Usage: driver NAMES_FILE|COUNT...
#include <boost/unordered/unordered_flat_map.hpp>
#include <glib.h>
#include <hyks_index.h>
#include <malloc.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace {

constexpr int ROUNDS = 15;
constexpr size_t LOOKUPS = 100000;

using Texts = std::vector<std::string>;
using Names = std::vector<const char *>;

std::mt19937_64 chance;

[[noreturn]] void die(const std::string &why)
{
    std::fprintf(stderr, "driver: %s\n", why.c_str());
    std::exit(2);
}

double median(std::vector<double> values)
{
    std::ranges::sort(values);
    return values[values.size() / 2];
}

// `run` returns how many operations went right. `reset` comes before it, and is not timed.
struct Contender {
    const char *label;
    std::function<size_t()> run;
    std::function<void()> reset = [] {};
};

// Prints the median time of an operation for the first contender, and the median of its ratios to
// each other's in the same round.
void compare(const std::string &workload, size_t operations, const std::vector<Contender> &all)
{
    std::vector<std::vector<double>> times(all.size());
    for (size_t turn = 0; turn < ROUNDS * all.size(); turn++) {
        size_t i = (turn + turn / all.size()) % all.size();
        all[i].reset();
        auto start = std::chrono::steady_clock::now();
        size_t right = all[i].run();
        std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
        if (right != operations) die(all[i].label + (" answered wrongly in " + workload));
        times[i].push_back(took.count() / operations);
    }
    std::printf("  %-24s %7.1f ns", workload.c_str(), median(times[0]));
    for (size_t i = 1; i < all.size(); i++) {
        std::vector<double> ratios(ROUNDS);
        std::ranges::transform(times[0], times[i], ratios.begin(), std::divides{});
        std::printf("  %5.2f x %-10s (%6.1f ns)", median(ratios), all[i].label, median(times[i]));
    }
    std::printf("\n");
}

// Copies of the names, so that no contender can match a query by its address.
struct Queries {
    Texts texts;
    Names picks;
    bool present;

    Queries(const Names &names, bool present) : present(present)
    {
        for (std::string name : names) texts.push_back(present ? name : name + "~");
        while (picks.size() < LOOKUPS) picks.push_back(texts[chance() % texts.size()].c_str());
    }

    template <class Find> Contender of(const char *label, Find find) const
    {
        return {label, [this, find] {
                    size_t right = 0;
                    for (const char *name : picks) right += bool(find(name)) == present;
                    return right;
                }};
    }
};

// A host's entries with their index.
struct Indexed {
    const Names &names;
    unsigned flags = 0;
    hyks_index *ix = nullptr;

    ~Indexed() { hyks_index_clear(&ix); }

    size_t fill()
    {
        hyks_index_clear(&ix);
        for (size_t i = 0; i < names.size(); i++) hyks_index_add(&ix, names[i], HYKS_Z, i, flags);
        return hyks_index_count(ix);
    }

    template <auto differ> bool has(const char *name) const
    {
        size_t end = names.size(), i = hyks_index_seek(ix, name, HYKS_Z, 0, end);
        while (i < end && differ(names[i], name)) i++;
        return i < end;
    }
};

// It borrows its strings, as the index needs none.
struct Glib {
    const Names &names;
    GHashTable *table = nullptr;

    ~Glib() { clear(); }
    void clear() { g_clear_pointer(&table, g_hash_table_destroy); }

    size_t fill()
    {
        table = g_hash_table_new(g_str_hash, g_str_equal);
        for (size_t i = 0; i < names.size(); i++)
            g_hash_table_insert(table, const_cast<char *>(names[i]), GSIZE_TO_POINTER(i + 1));
        return g_hash_table_size(table);
    }
};

struct Xxh3 {
    using is_avalanching = void;
    size_t operator()(std::string_view name) const { return XXH3_64bits(name.data(), name.size()); }
};

size_t heap_bytes()
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

void time_the_index(const Names &names, const Queries &hits, const Queries &misses)
{
    Indexed index{names}, folded{names, HYKS_FOLD};
    Glib glib{names};
    size_t before = heap_bytes();
    folded.fill();
    std::printf("  %-24s %7.1f bytes a name\n", "index: memory",
                double(heap_bytes() - before) / names.size());

    hyks_index *by_address = nullptr;
    before = heap_bytes();
    for (auto &name : names) hyks_index_add(&by_address, name, HYKS_Z, uintptr_t(&name), 0);
    std::printf("  %-24s %7.1f bytes a name\n", "index: memory, addresses",
                double(heap_bytes() - before) / names.size());

    compare("index: add", names.size(),
            {{"hyks", [&] { return index.fill(); }, [&] { hyks_index_clear(&index.ix); }},
             {"glib", [&] { return glib.fill(); }, [&] { glib.clear(); }}});

    boost::unordered_flat_map<std::string_view, size_t, Xxh3> boost;
    for (const char *name : names) boost.emplace(name, boost.size());
    auto in_glib = [&](auto name) { return g_hash_table_lookup(glib.table, name); };
    auto in_boost = [&](auto name) { return boost.contains(name); };
    for (const Queries *ask : {&hits, &misses})
        compare(ask->present ? "index: find" : "index: miss", LOOKUPS,
                {ask->of("hyks", [&](auto name) { return index.has<strcmp>(name); }),
                 ask->of("glib", in_glib),
                 ask->of("boost+xxh3", in_boost)});
    // This host compares as Boost does, by length and memcmp.
    std::vector<std::string_view> views(names.begin(), names.end());
    auto by_length = [&](std::string_view name) {
        size_t end = views.size(), i = hyks_index_seek(index.ix, name.data(), name.size(), 0, end);
        while (i < end && views[i] != name) i++;
        return i < end;
    };
    compare("index: find, by length", LOOKUPS,
            {hits.of("hyks", by_length), hits.of("glib", in_glib), hits.of("boost+xxh3", in_boost)});
    auto seek = [&](auto name) {
        return hyks_index_seek(index.ix, name, HYKS_Z, 0, names.size()) < names.size();
    };
    compare("index: seek alone", LOOKUPS,
            {hits.of("hyks", seek), hits.of("glib", in_glib), hits.of("boost+xxh3", in_boost)});
    auto in_list = [&](auto name) {
        auto entry = static_cast<const char **>(hyks_index_find(by_address, name, HYKS_Z, nullptr));
        return entry && strcmp(*entry, name) == 0;
    };
    compare("index: find by address", LOOKUPS,
            {hits.of("hyks", in_list), hits.of("glib", in_glib), hits.of("boost+xxh3", in_boost)});
    hyks_index_clear(&by_address);
    // Each name had an entry before it, which has been removed with shifting.
    Indexed shifted{names};
    for (size_t i = 0; i < names.size(); i++) {
        hyks_index_add(&shifted.ix, "", 0, i, 0);
        hyks_index_add(&shifted.ix, names[i], HYKS_Z, i + 1, 0);
        hyks_index_remove(&shifted.ix, "", 0, i, HYKS_SHIFT);
    }
    compare("index: find after shifts", LOOKUPS,
            {hits.of("hyks", [&](auto name) { return shifted.has<strcmp>(name); }),
             hits.of("glib", in_glib),
             hits.of("boost+xxh3", in_boost)});
    compare("index: find, folding", LOOKUPS,
            {hits.of("hyks", [&](auto name) { return folded.has<strcasecmp>(name); }),
             hits.of("glib", in_glib)});
}

// Removes half of the entries from the index, and from the host's array of pointers.
void time_removal(const Names &names, const char *which, size_t (*pick)(size_t count))
{
    Names array = names, removed;
    std::vector<size_t> positions;
    while (removed.size() < names.size() / 2) {
        positions.push_back(pick(array.size()));
        removed.push_back(array[positions.back()]);
        array.erase(array.begin() + positions.back());
    }
    Indexed index{names};
    auto from_index = [&] {
        size_t right = 0;
        for (size_t i = 0; i < removed.size(); i++)
            right += hyks_index_remove(&index.ix, removed[i], HYKS_Z, positions[i], HYKS_SHIFT) == 0;
        return right;
    };
    auto from_array = [&] {
        size_t right = 0;
        for (size_t i = 0; i < removed.size(); i++) {
            right += array[positions[i]] == removed[i];
            array.erase(array.begin() + positions[i]);
        }
        return right;
    };
    compare(std::string("index: remove ") + which, removed.size(),
            {{"hyks", from_index, [&] { index.fill(); }},
             {"memmove", from_array, [&] { array = names; }}});
}

const char *name_of(const void *element, size_t *, void *)
{
    return *static_cast<const char *const *>(element);
}

int order(const void *name, const void *element)
{
    return std::strcmp(static_cast<const char *>(name), name_of(element, nullptr, nullptr));
}

void time_the_search(Names sorted, const Queries &hits, const Queries &misses)
{
    std::ranges::sort(sorted, [](auto a, auto b) { return std::strcmp(a, b) < 0; });
    hyks_search *search = hyks_search_new(name_of, nullptr, nullptr);
    if (hyks_search_prepare(search, sorted.data(), sorted.size(), sizeof(char *))) die("no index");
    auto find = [&](auto name) {
        return hyks_search_find(search, name, sorted.data(), sorted.size(), sizeof name, order);
    };
    auto libc = [&](auto name) {
        return std::bsearch(name, sorted.data(), sorted.size(), sizeof name, order);
    };
    compare("search: find", LOOKUPS, {hits.of("hyks", find), hits.of("bsearch", libc)});
    compare("search: miss", LOOKUPS, {misses.of("hyks", find), misses.of("bsearch", libc)});
    hyks_search_set_policy(search, "binary");
    compare("search: find, no index", LOOKUPS, {hits.of("hyks", find), hits.of("bsearch", libc)});
    hyks_search_free(search);
}

Texts load(const std::string &source)
{
    Texts texts;
    if (source.find_first_not_of("0123456789") == std::string::npos) {
        for (size_t i = 0, count = std::stoul(source); i < count; i++)
            texts.push_back("host" + std::to_string(i / 20) + ".option" + std::to_string(i % 20));
    } else {
        std::ifstream file(source);
        for (std::string line; std::getline(file, line);) texts.push_back(line);
    }
    if (texts.size() < 2) die("too few names in " + source);
    return texts;
}

} // namespace

int main(int argc, char **argv)
{
    for (std::string source : Names(argv + 1, argv + argc)) {
        Texts texts = load(source);
        Names names;
        for (auto &text : texts) names.push_back(text.c_str());
        std::printf("%s: %zu names\n", source.substr(source.rfind('/') + 1).c_str(), names.size());

        Queries hits(names, true), misses(names, false);
        time_the_index(names, hits, misses);
        time_removal(names, "first", [](size_t) { return size_t{0}; });
        time_removal(names, "any", [](size_t count) { return size_t(chance() % count); });
        time_removal(names, "last but one", [](size_t count) { return count - 2; });
        time_removal(names, "last", [](size_t count) { return count - 1; });
        time_the_search(names, hits, misses);
    }
}
