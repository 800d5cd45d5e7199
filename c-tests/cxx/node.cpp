// Finding nodes, walking them, and their origins.
#include "support.hpp"

#include <algorithm>
#include <vector>

TEST(a_name_needs_no_terminator)
{
    const auto snapshot = snapshot_of("[a]\nb = 1\nbc = 2");
    CHECK(snapshot.get<int>("a.bc"sv.substr(0, 3)) == 1);

    // Valgrind sees a read past the end of this one.
    const std::vector<char> name = {'b', 'c'};
    const hyks::Node node = snapshot.find("a").find({name.data(), name.size()});
    CHECK(node.name() == "bc" && node.path() == "a.bc" && node.get<int>() == 2);
}

TEST(a_name_with_a_nul_is_absent)
{
    const auto snapshot = snapshot_of("[a]\nb = 1");
    CHECK(!snapshot.find("a.b\0"sv));
    CHECK(!snapshot.get<int>("a.b\0c"sv));
    CHECK(!snapshot.find("a").find("b\0"sv));
}

TEST(an_empty_view_is_the_empty_name_whatever_its_pointer)
{
    const auto snapshot = snapshot_of(R"({"a": {"": 1}, "b": 2})", "json");
    for (std::string_view empty : {std::string_view(), ""sv}) {
        CHECK(snapshot.find("a").get<int>(empty) == 1);
        CHECK(!snapshot.find("b").find(empty));
    }
}

TEST(none_finds_nothing)
{
    const hyks::Node none;
    CHECK(!none && !none.handle() && !none.find("a") && !none.origin());
    CHECK(!none.get<int>() && !none.get<std::string_view>("a"));
    CHECK_STR(none.name().data(), "");
    CHECK_STR(none.path().data(), "");
    CHECK(none.children().empty() && none.children().begin() == none.children().end());
}

TEST(children_come_in_order)
{
    const auto snapshot = snapshot_of("z = 1\nlist = [9, 8, 7, 6, 5, 4, 3, 2, 1, 0, -1]", "toml");
    std::string names;
    for (hyks::Node child : snapshot.root().children()) names.append(child.name()).append(" ");
    CHECK_STR(names.c_str(), "list z ");

    int next = 9;
    for (const auto &element : snapshot.find("list").children()) CHECK(element.get<int>() == next--);
    CHECK_INT(next, -2);
    CHECK(snapshot.find("z").children().empty());
}

TEST(children_serve_the_standard_algorithms)
{
    const auto snapshot = snapshot_of("a = 1\nb = 2\nc = 3");
    const hyks::Children children = snapshot.root().children();
    CHECK_INT(children.size(), 3);
    CHECK(children[2].name() == "c" && !children[3]);
    CHECK_INT(std::vector<hyks::Node>(children.begin(), children.end()).size(), 3);

    auto at = std::find_if(children.begin(), children.end(),
                           [](hyks::Node child) { return child.get<int>() == 2; });
    CHECK(at++->name() == "b");
    CHECK(at->name() == "c");
    CHECK(++at == children.end());
}

TEST(a_node_describes_itself)
{
    const auto snapshot = snapshot_of("[a]\nb = 1");
    CHECK(snapshot.find("a.b").describe() == "a.b = 1 (text:2)");
    CHECK(hyks::Node().describe().empty());
    CHECK_INT(snapshot.find("a.b").error("after its load"), HYKS_ERROR_ARGUMENT);
}

TEST(origins_go_from_the_value_to_those_it_hides)
{
    hyks::Config config;
    config.add_text("low.ini", "[a]\n\nb");
    config.set("a.b", "high");
    CHECK_INT(config.load(), 1);
    const auto snapshot = config.snapshot();
    const hyks::Node node = snapshot.find("a.b");

    const hyks::Origin top = node.origin().value(), hidden = node.origin(1).value();
    CHECK(top.source == "override" && top.line == 0 && top.value == "high");
    CHECK(hidden.source == "low.ini" && hidden.line == 3 && !hidden.value);
    CHECK(!node.origin(2) && !snapshot.find("a").origin());
}
