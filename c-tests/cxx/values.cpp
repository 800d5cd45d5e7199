// Node::get and Node::read, type by type.
#include "support.hpp"

using namespace std::chrono;

// Returns nothing if the text is refused.
template <class T> static std::optional<T> parse(const std::string &text)
{
    test_note("%s", text.c_str());
    T value{};
    const int status = snapshot_of("a = " + text).read("a", value);
    CHECK(status == 1 || status == HYKS_ERROR_VALUE);
    return status == 1 ? std::optional(value) : std::nullopt;
}

template <class T> static void check_range(const char *below, const char *above)
{
    using Limits = std::numeric_limits<T>;
    for (T number : {Limits::min(), T(0), T(1), Limits::max()})
        CHECK(parse<T>(std::to_string(number)) == number);
    for (const char *text : {below, above, "1.5", "x"}) CHECK(!parse<T>(text));
}

TEST(integers_keep_to_their_range)
{
    check_range<int8_t>("-129", "128");
    check_range<uint8_t>("-1", "256");
    check_range<int16_t>("-32769", "32768");
    check_range<uint16_t>("-1", "65536");
    check_range<int32_t>("-2147483649", "2147483648");
    check_range<uint32_t>("-1", "4294967296");
    check_range<long long>("-9223372036854775809", "9223372036854775808");
    check_range<unsigned long long>("-1", "18446744073709551616");
    CHECK(parse<int>("0x1f") == 31);
}

TEST(booleans)
{
    CHECK(parse<bool>("Yes") == true);
    CHECK(parse<bool>("off") == false);
    CHECK(!parse<bool>("2").has_value());
    CHECK(snapshot_of("flag").get<bool>("flag") == true);
}

TEST(a_float_is_infinite_only_if_it_says_so)
{
    using Limits = std::numeric_limits<float>;
    CHECK(parse<float>("1.5") == 1.5f);
    CHECK(parse<float>("3.4028235e38") == Limits::max());
    CHECK(parse<float>("-inf") == -Limits::infinity());
    CHECK(!parse<float>("3.4028236e38"));
    CHECK(!parse<float>("-1e39"));
    CHECK(parse<double>("1e39") > 9e38);
    CHECK(!parse<double>("1e999"));
    CHECK(parse<long double>("2e3") == 2000.0L);
}

TEST(a_duration_is_exact_or_refused)
{
    CHECK(parse<nanoseconds>("7ns") == 7ns);
    CHECK(parse<milliseconds>("1.5s") == 1500ms);
    CHECK(parse<minutes>("1h 30min") == 90min);
    CHECK(parse<seconds>("-5") == -5s);
    CHECK(!parse<seconds>("1500ms"));
    CHECK(!parse<seconds>("soon"));
    CHECK(parse<duration<double>>("1500ms") == 1.5s);
    CHECK(parse<duration<uint8_t>>("255s") == 255s);
    CHECK(!parse<duration<uint8_t>>("256s"));
    CHECK(!parse<duration<uint64_t>>("-1s"));

    using Picoseconds = duration<int64_t, std::pico>;
    CHECK(parse<Picoseconds>("2ns") == Picoseconds(2000));
    CHECK(!parse<Picoseconds>("20w"));
    CHECK(!parse<Picoseconds>("-20w"));
    using Frames = duration<int, std::ratio<1, 60>>;
    CHECK(parse<Frames>("50ms") == Frames(3));
    CHECK(!parse<Frames>("51ms"));
}

TEST(infinity_is_the_longest_duration_that_nanoseconds_hold)
{
    CHECK(parse<nanoseconds>("infinity") == nanoseconds::max());
    CHECK(parse<seconds>("infinity") == 9223372036s);
    CHECK(parse<hours>("Infinity") == 2562047h);
    CHECK(parse<duration<uint8_t>>("infinity") == 255s);
    CHECK(parse<duration<double>>("infinity") > 2562047h);
    using Picoseconds = duration<int64_t, std::pico>;
    CHECK(parse<Picoseconds>("infinity") == Picoseconds::max());
}

TEST(sizes)
{
    CHECK_INT(parse<hyks::Size>("1.5 KiB").value().bytes, 1536);
    CHECK(!parse<hyks::Size>("-1"));
    CHECK(!parse<uint64_t>("64K"));
}

TEST(a_string_is_the_whole_value)
{
    const auto snapshot = snapshot_of(R"({"nul": "a\u0000b", "empty": ""})", "json");
    CHECK(snapshot.get<std::string_view>("nul") == "a\0b"sv);
    CHECK(snapshot.get<std::string>("nul") == "a\0b"s);
    CHECK(snapshot.get<std::string_view>("empty") == ""sv);
    CHECK_PTR(snapshot.get<std::string_view>("nul")->data(),
              hyks_get_string(snapshot.root().handle(), "nul", nullptr));
    CHECK(!snapshot_of("flag").get<std::string>("flag"));
}

TEST(a_list_or_a_table_is_no_string)
{
    const auto snapshot = snapshot_of(R"({"list": ["a"], "empty": [], "table": {"a": 1}})", "json");
    for (const char *name : {"list", "empty", "table"}) {
        test_note("%s", name);
        std::string text = "default";
        std::string_view view = "default";
        CHECK_INT(snapshot.read(name, text), HYKS_ERROR_VALUE);
        CHECK_INT(snapshot.read(name, view), HYKS_ERROR_VALUE);
        CHECK(text == "default" && view == "default");
    }
}

TEST(without_exceptions_get_gives_nothing_for_a_refused_value)
{
    const auto snapshot = snapshot_of("port = 70000");
    CHECK(!snapshot.get<uint16_t>("absent"));
    CHECK(!snapshot.get<uint16_t>("port"));
    CHECK(snapshot.get<uint32_t>("port") == 70000u);
}

TEST(read_tells_absent_from_malformed_and_keeps_the_default)
{
    const auto snapshot = snapshot_of("[a]\ngood = 1\nwide = 300\nword = x");
    uint8_t number = 7;
    CHECK_INT(snapshot.read("absent", number), 0);
    CHECK_INT(snapshot.read("a", number), HYKS_ERROR_VALUE);
    CHECK_INT(snapshot.read("a.wide", number), HYKS_ERROR_VALUE);
    CHECK_INT(snapshot.read("a.word", number), HYKS_ERROR_VALUE);
    CHECK_INT(number, 7);
    CHECK_INT(snapshot.find("a").read("good", number), 1);
    CHECK_INT(number, 1);

    std::string text = "default";
    CHECK_INT(snapshot.read("absent", text), 0);
    CHECK(text == "default");
    CHECK_INT(snapshot.read("a.word", text), 1);
    CHECK(text == "x");
}
