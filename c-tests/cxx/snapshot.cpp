// Holding, refreshing and comparing snapshots.
#include "support.hpp"

#include <thread>

TEST(an_empty_snapshot_finds_nothing)
{
    const hyks::Snapshot empty = hyks::Config().snapshot(), copy = empty;
    CHECK(!copy && !copy.handle() && !copy.root() && !copy.get<int>("a"));
    CHECK_NULL(copy.settings<int>());
}

TEST(the_last_hold_frees_a_snapshot)
{
    int releases = 0;
    hyks::Snapshot first;
    {
        hyks::Config config;
        hyks_config_bind(config.handle(), nullptr, 0, 1, nullptr, &releases);
        hyks_config_on_release(config.handle(), [](void *, void *n) { ++*static_cast<int *>(n); });
        config.set("a", "1");
        CHECK_INT(config.load(), 1);
        first = config.snapshot();
    }
    hyks::Snapshot copy = first, assigned = snapshot_of("a = 2");
    CHECK_PTR(copy.handle(), first.handle());
    assigned = copy;
    hyks::Snapshot moved = std::move(first);
    CHECK(!first);
    copy = {};
    moved = std::move(assigned);
    CHECK(!assigned);

    hyks::Snapshot &same = moved;
    moved = same;
    moved = std::move(same);
    CHECK(moved.get<int>("a") == 1);
    CHECK_INT(releases, 0);
    moved = {};
    CHECK_INT(releases, 1);
}

TEST(refresh_moves_one_hold_and_leaves_its_copies)
{
    hyks::Config config;
    hyks::Snapshot snapshot;
    CHECK(!config.refresh(snapshot));
    config.set("a", "1");
    CHECK_INT(config.load(), 1);
    CHECK(config.refresh(snapshot));
    CHECK_INT(config.load(), 0);
    CHECK(!config.refresh(snapshot));

    const hyks::Snapshot old = snapshot;
    config.set("a", "2");
    CHECK_INT(config.load(), 1);
    CHECK(snapshot.get<int>("a") == 1);
    CHECK(config.refresh(snapshot));
    CHECK(snapshot.get<int>("a") == 2 && old.get<int>("a") == 1);
}

TEST(a_thread_refreshes_while_another_loads)
{
    constexpr int last = 50;
    hyks::Config config;
    bool is_in_order = true;
    std::thread reader([&is_in_order, &shared = std::as_const(config)] {
        hyks::Snapshot snapshot;
        for (int seen = 0; seen < last; std::this_thread::yield()) {
            if (!shared.refresh(snapshot)) continue;
            int number = -1;
            is_in_order &= snapshot.read("a", number) == 1;
            is_in_order &= number > std::exchange(seen, number);
        }
    });
    for (int number = 1; number <= last; number++) {
        config.set("a", std::to_string(number));
        CHECK_INT(config.load(), 1);
    }
    reader.join();
    CHECK(is_in_order);
}

static void expect_new(hyks::Node before, hyks::Node after)
{
    CHECK(!before && after);
}

TEST(diff_lists_what_is_gone_changed_and_new)
{
    const auto old = snapshot_of("a = 1\nb = 2\nsame = 0");
    std::string log;
    const auto note = [&log](hyks::Node before, hyks::Node after) {
        log.append((after ? after : before).path()).append(":");
        log += before.get<std::string>().value_or("-") + after.get<std::string>().value_or("-") + " ";
    };
    CHECK_INT(hyks::diff(old, snapshot_of("b = 3\nc = 4\nsame = 0"), note), 3);
    CHECK_STR(log.c_str(), "a:1- b:23 c:-4 ");
    CHECK_INT(hyks::diff(old, old, note), 0);
    CHECK_INT(hyks::diff({}, old, expect_new), 3);
}
