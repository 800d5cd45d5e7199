// Only compiled, by compilers.sh: what the types allow, and a use of every template for its warnings.
#include <hyks.hpp>

#include <hyks.h>
#include <hyks.hpp>
#include <vector>

#include "proxy.hpp"

using hyks::Config;
using hyks::Node;
using hyks::Snapshot;
using std::string_view;

static_assert(!std::is_copy_constructible_v<Config> && !std::is_copy_assignable_v<Config>);
static_assert(std::is_nothrow_move_constructible_v<Config>);
static_assert(std::is_nothrow_move_assignable_v<Config>);
static_assert(std::is_nothrow_copy_constructible_v<Snapshot>);
static_assert(std::is_nothrow_move_assignable_v<Snapshot>);
static_assert(std::is_trivially_copyable_v<Node> && sizeof(Node) == sizeof(void *));

#if __cplusplus >= 202002L
#include <ranges>
static_assert(std::ranges::forward_range<hyks::Children>);
static_assert(std::ranges::sized_range<hyks::Children>);
#endif

extern string_view borrowed;
extern int number;

// The call compiles on an object that has a name, and on a temporary only if `on_temporary`.
#define CALL(name, Owner, on_temporary, ...)                                                       \
    template <class T, class = void> constexpr bool name = false;                                  \
    template <class T>                                                                             \
    constexpr bool name<T, std::void_t<decltype(std::declval<T>().__VA_ARGS__)>> = true;           \
    static_assert(name<const Owner &> && name<Owner> == on_temporary)

CALL(has_root, Snapshot, false, root());
CALL(has_find, Snapshot, false, find("a"));
CALL(has_handle, Snapshot, false, handle());
CALL(has_settings, Snapshot, false, template settings<int>());
CALL(gets_view, Snapshot, false, template get<string_view>("a"));
CALL(reads_view, Snapshot, false, read("a", borrowed));
CALL(gets_string, Snapshot, true, template get<std::string>("a"));
CALL(reads_number, Snapshot, true, read("a", number));
CALL(has_message, Config, false, message());
CALL(has_config_handle, Config, false, handle());

template <class... T> static bool has_all(const Snapshot &snapshot)
{
    return (snapshot.get<T>("a") && ...);
}

struct Settings {
    int port;
    const char *password;
};

bool use(Config &config, const Snapshot &snapshot)
{
    static constexpr hyks_field fields[] = {
        HYKS_FIELD(Settings, port, "port", HYKS_INT, "80"),
        HYKS_FIELD_EX(Settings, password, "password", HYKS_STRING, nullptr, HYKS_SECRET, nullptr),
    };
    config.bind<Settings>(fields, [](Settings &, Node) -> const char * { return nullptr; });
    config.bind<Proxy>([](Proxy &, Node) { return "wrong"; });
    config.add_drop_ins({"a", "b"}, ".conf");
    config.add_drop_ins(std::vector<std::string>(), ".conf");
    hyks::diff(snapshot, snapshot, [](Node, Node) { return 1; });

    using namespace std::chrono;
    return has_all<bool, char, signed char, unsigned char, wchar_t, char16_t, short, unsigned short,
                   int, unsigned, long, unsigned long, long long, unsigned long long, float, double,
                   long double, string_view, std::string, hyks::Size, nanoseconds, hours,
                   duration<float>, duration<unsigned char>, duration<long long, std::pico>>(snapshot);
}
