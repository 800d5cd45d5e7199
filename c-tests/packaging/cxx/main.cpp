// Prints the setting server.port of the file that it is given.
#include <hyks.hpp>

#include <iostream>

int main(int argc, char **argv)
{
    if (argc != 2) return 2;
    hyks::Config config;
    config.add_file(argv[1]);
    if (config.load() < 0) {
        std::cerr << config.message() << '\n';
        return 1;
    }
    const auto port = config.snapshot().get<std::uint16_t>("server.port");
    if (!port) return 1;
    std::cout << *port << '\n';
}
