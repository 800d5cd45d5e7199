// A service that loads the example proxy's configuration into its own structs, and reloads it.
#include <hyks.hpp>

#include <iostream>
#include <map>
#include <poll.h>

struct Backend {
    std::string name, host;
    std::uint16_t port = 80;
};
void hyks_fields(hyks::Fields &field, Backend &it)
{
    field(it.name, "name").required();
    field(it.host, "host").required();
    field(it.port, "port").min(1);
}

struct Route {
    std::string backend;
    std::vector<std::string> methods = {"GET"};
};
void hyks_fields(hyks::Fields &field, Route &it)
{
    field(it.backend, "backend").required();
    field(it.methods, "methods");
}

struct Proxy {
    std::uint16_t port = 8080;
    std::chrono::seconds timeout{10};
    hyks::Size max_body{64 << 10};
    std::optional<std::string> token;
    std::vector<Backend> backends;
    std::map<std::string, Route> routes;
};
void hyks_fields(hyks::Fields &field, Proxy &it)
{
    field(it.port, "server.port").fixed();
    field(it.timeout, "server.timeout");
    field(it.max_body, "server.max_body");
    field(it.token, "admin.token").secret().from_file();
    field(it.backends, "backend").required();
    field(it.routes, "route");
}

static void serve(const Proxy &proxy)
{
    std::cout << proxy.port << ' ' << proxy.timeout.count() << ' ' << proxy.max_body.bytes << ' '
              << proxy.token.has_value();
    for (const Backend &it : proxy.backends)
        std::cout << ' ' << it.name << '=' << it.host << ':' << it.port;
    for (const auto &[path, it] : proxy.routes)
        std::cout << ' ' << it.methods.back() << path << '=' << it.backend;
    std::cout << std::endl;
}

int main(int, char **argv)
{
    hyks::Config config;
    config.bind<Proxy>();
    config.add_file(argv[1], HYKS_STRICT);
    hyks::Snapshot snapshot;
    for (pollfd change = {config.watch(), POLLIN, 0};; poll(&change, 1, -1)) {
        const int status = config.load();
        if (!config.message().empty()) std::cerr << config.message() << '\n';
        if (status < 0 && !snapshot) return 1;
        if (config.refresh(snapshot)) serve(*snapshot.settings<Proxy>());
    }
}
