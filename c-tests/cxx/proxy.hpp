// A struct with every kind of member.
#ifndef HYKS_TESTS_CXX_PROXY_HPP
#define HYKS_TESTS_CXX_PROXY_HPP

#include <hyks.hpp>
#include <map>

enum class Level : signed char { error = -1, info = 5, debug = 7 };

inline hyks::Words<Level> hyks_words(Level)
{
    return {{"error", Level::error},
            {"info", Level::info},
            {"debug", Level::debug},
            {"all", Level::debug}};
}

struct Colour {
    std::string digits = "000000";

    friend std::string hyks_format(const Colour &it) { return "#" + it.digits; }
    friend const char *hyks_parse(std::string_view text, Colour &it)
    {
        if (text.size() != 7 || text[0] != '#') return "a colour";
        it.digits = text.substr(1);
        return nullptr;
    }
};

struct Tls {
    std::filesystem::path cert;
    bool verify = true;
};

inline void hyks_fields(hyks::Fields &field, Tls &it)
{
    field(it.cert, "cert").required();
    field(it.verify, "verify");
}

struct Backend {
    std::string host;
    std::uint16_t port = 80;
    std::optional<std::chrono::seconds> timeout;
};

inline void hyks_fields(hyks::Fields &field, Backend &it)
{
    field(it.host, "host").required().was("address");
    field(it.port, "port").min(1);
    field(it.timeout, "timeout");
}

struct Proxy {
    std::string name = "proxy";
    struct {
        std::uint16_t port = 8080;
        std::chrono::milliseconds timeout{1500};
    } server;
    double ratio = 0.1;
    Level level = Level::info;
    Colour colour;
    std::filesystem::perms mode = std::filesystem::perms(0640);
    std::optional<int> pin;
    std::optional<Tls> tls;
    std::vector<int> weights = {1, 2};
    std::vector<Backend> backends;
    std::map<std::string, hyks::Size> limits = {{"small", {64 << 10}}};
};

inline void hyks_fields(hyks::Fields &field, Proxy &it)
{
    field(it.name, "name");
    field(it.server.port, "server.port").help("The port to listen on").letter('p').fixed();
    field(it.server.timeout, "server.timeout").max(std::chrono::minutes(1));
    field(it.ratio, "ratio");
    field(it.level, "log-level");
    field(it.colour, "colour");
    field(it.mode, "mode");
    field(it.pin, "pin").secret().from_file();
    field(it.tls, "tls");
    field(it.weights, "weights").max(100);
    field(it.backends, "backend");
    field(it.limits, "limits").min("1K");
}

#endif
