// What allocates, and what happens when it cannot.
#include "proxy.hpp"
#include "support.hpp"

// Returns the status of a load of all kinds of layers, whose own results go unchecked.
static int load_everything()
{
    struct Settings {
        int a;
    };
    hyks::Config config;
    config.bind<Settings>({HYKS_FIELD(Settings, a, "a", HYKS_INT, "0")});
    config.add_text("text.ini", "a = 1\nb = 1");
    config.add_file("absent.ini", HYKS_OPTIONAL);
    config.add_drop_ins({"absent.d"}, ".ini");
    config.add_env("HYKS_CXX_");
    config.set("b", "2");
    config.set("c", "3");
    config.unset("b");
    const int status = config.load();
    const hyks::Snapshot snapshot = config.snapshot();
    allocator_recover();

    if (status == 1) {
        CHECK(snapshot.settings<Settings>()->a == 1 && snapshot.get<int>("b") == 1);
        CHECK(snapshot.get<int>("c") == 3 && snapshot.get<int>("d") == 4);
    } else {
        CHECK_INT(status, HYKS_ERROR_MEMORY);
        CHECK(contains(config.message(), "out of memory") && !snapshot);
    }
    return status;
}

// Likewise for a struct with all kinds of members, where operator new throws too.
static int load_a_struct()
{
    hyks::Config config;
    config.bind<Proxy>([](Proxy &proxy, hyks::Node) { proxy.name.append(100, '!'); });
    config.add_text("proxy.toml", "colour = '#00ff00'\nlimits.large = '1G'\ntls.cert = 'a/b/c'\n"
                                  "backend = [{host = 'a-name-that-is-too-long-for-a-short-string'}]");
    const int status = config.load();
    const hyks::Snapshot snapshot = config.snapshot();
    allocator_recover();

    if (status == 1) {
        const Proxy &proxy = *snapshot.settings<Proxy>();
        CHECK(proxy.name.size() == 105 && proxy.colour.digits == "00ff00" && proxy.limits.size() == 2);
        CHECK(proxy.tls.value().cert == "a/b/c" && proxy.backends.at(0).host.size() == 42);
    } else {
        CHECK_INT(status, HYKS_ERROR_MEMORY);
        CHECK(contains(config.message(), "out of memory") && !snapshot);
    }
    return status;
}

static void fail_each_allocation(int (*load)())
{
    CHECK_INT(load(), 1);
    for (bool for_good : {false, true}) {
        size_t failures = 0;
        for (size_t nth = 1;; nth++) {
            test_note("request %zu, for good: %d", nth, for_good);
            const AllocatorCounts before = allocator_counts();
            allocator_fail_at(nth, for_good);
            failures += load() < 0;
            CHECK_INT(allocator_counts().live_blocks, before.live_blocks);
            if (allocator_counts().refusals == before.refusals) break;
        }
        CHECK(failures > 10);
    }
}

TEST(any_failed_allocation_shows_in_the_load)
{
    setenv("HYKS_CXX_D", "4", 1);
    fail_each_allocation(load_everything);
}

TEST(any_failed_allocation_for_a_struct_shows_in_the_load)
{
    test_skip_if_slowed();
    fail_each_allocation(load_a_struct);
}

TEST(a_failed_copy_after_the_first_load_changes_nothing)
{
    hyks::Config config;
    CHECK_INT(config.load(), 1);
    allocator_fail_at(1, false);
    CHECK_INT(config.set("a", "1"), HYKS_ERROR_MEMORY);
    CHECK_INT(config.load(), 0);
    CHECK(config.message().empty());
}

TEST(reading_allocates_nothing)
{
    const std::string name(1000, 'n');
    const auto snapshot = snapshot_of("[a]\n" + name + " = 5");
    const size_t before = allocator_counts().requests;

    const hyks::Snapshot copy = snapshot;
    CHECK(copy.find("a").get<int>(name) == 5);
    CHECK(copy.find("a").get<std::string_view>(name) == "5");
    CHECK(copy.find("a").children().begin()->get<std::chrono::seconds>() == 5s);
    CHECK_INT(allocator_counts().requests, before);
}
