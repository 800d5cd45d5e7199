// What throws, and what becomes of the program's exceptions.
#include "support.hpp"

#include <stdexcept>

template <class T> static std::string refusal(const hyks::Snapshot &snapshot, const char *name)
{
    try {
        (void)snapshot.get<T>(name).value_or(T());
    } catch (const hyks::BadValue &bad) {
        return bad.what();
    }
    return "";
}

TEST(get_throws_for_a_refused_value)
{
    const auto snapshot = snapshot_of("port = 70000\nhosts = ['a']", "toml");
    CHECK_STR(refusal<uint16_t>(snapshot, "port").c_str(),
              "port = 70000 (text:1) does not fit the type that the program reads");
    CHECK(contains(refusal<std::string>(snapshot, "hosts"), "hosts = [...]"));
    CHECK(refusal<uint32_t>(snapshot, "port").empty() &&
          refusal<uint16_t>(snapshot, "absent").empty());
}

namespace {

enum Step { NOWHERE, DESCRIPTION, CONSTRUCTOR, PARSER, FINISH };
Step throwing;
void (*throw_it)();
int live;

void reach(Step step)
{
    if (step == throwing) throw_it();
}

struct Token {
    Token() { live++; }
    Token(const Token &) = delete;
    Token &operator=(Token &&) = default;
    ~Token() { live--; }
};

const char *hyks_parse(std::string_view, Token &) { return reach(PARSER), nullptr; }
std::string hyks_format(const Token &) { return "default"; }

struct Settings {
    Settings() { reach(CONSTRUCTOR); }
    Token token;
};

void hyks_fields(hyks::Fields &field, Settings &it)
{
    reach(DESCRIPTION);
    field(it.token, "token").secret();
}

const struct {
    void (*thrower)();
    Step step;
    int status;
    const char *message;
} cases[] = {
    {[] { throw std::bad_alloc(); }, CONSTRUCTOR, HYKS_ERROR_MEMORY, "out of memory"},
    {[] { throw std::bad_alloc(); }, PARSER, HYKS_ERROR_MEMORY, "out of memory"},
    {[] { throw std::bad_alloc(); }, FINISH, HYKS_ERROR_MEMORY, "out of memory"},
    {[] { throw std::runtime_error("no way"); }, FINISH, HYKS_ERROR_VALUE, "no way"},
    {[] { throw std::runtime_error("no way"); }, CONSTRUCTOR, HYKS_ERROR_VALUE,
     "no way\nthe struct's constructor has failed"},
    {[] { throw std::runtime_error("hunter2"); }, PARSER, HYKS_ERROR_VALUE,
     "override: token: the value is not valid"},
    {[] { throw 1; }, FINISH, HYKS_ERROR_VALUE, "the program threw an exception"},
};

} // namespace

TEST(an_exception_fails_one_load_and_leaks_nothing)
{
    for (const auto &it : cases) {
        test_note("case %td", &it - cases);
        hyks::Config config;
        config.bind<Settings>([](Settings &, hyks::Node) { reach(FINISH); });
        config.set("token", "hunter2");
        throwing = it.step, throw_it = it.thrower;
        const int status = config.load();
        throwing = NOWHERE;
        CHECK_INT(status, it.status);
        CHECK_STR(config.message().data(), it.message);
        CHECK(live == 0 && !config.snapshot());
        CHECK_INT(config.load(), 1);
        CHECK(live > 0 && config.message().empty());
    }
    CHECK_INT(live, 0);
}

TEST(an_exception_in_bind_fails_every_load)
{
    hyks::Config config;
    throwing = DESCRIPTION, throw_it = [] { throw 1; };
    const int status = config.bind<Settings>();
    throwing = NOWHERE;
    CHECK_INT(status, HYKS_ERROR_ARGUMENT);
    CHECK_INT(config.load(), HYKS_ERROR_ARGUMENT);
    CHECK(contains(config.message(), "bind threw an exception"));
}

TEST(what_get_throws_shows_no_secret)
{
    hyks::Config config;
    config.bind<Settings>([](Settings &, hyks::Node root) { (void)root.get<int>("token"); });
    config.set("token", "hunter2");
    CHECK_INT(config.load(), HYKS_ERROR_VALUE);
    CHECK_STR(config.message().data(),
              "token = *** (override) does not fit the type that the program reads");
}
