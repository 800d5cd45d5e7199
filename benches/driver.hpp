// What `race` and `life` share: their arguments, the names, and the libraries that they time.
#pragma once

#include <dlfcn.h>
#include <malloc.h>

#include <cstdio>
#include <cstring>
#include <fstream>
#include <functional>
#include <string>
#include <vector>

using Names = std::vector<std::string>;

[[noreturn]] inline void die(const std::string &why) {
    fprintf(stderr, "%s\n", why.c_str());
    exit(2);
}

// Any library that exports Elektra's Key/KeySet ABI. Several can be in one process.
struct Loaded {
    std::string label;
    void *handle;

    explicit Loaded(const char *argument) {
        const char *equals = strchr(argument, '=');
        if (!equals) die(std::string("expected LABEL=LIBRARY, got ") + argument);
        label.assign(argument, equals);
        handle = dlopen(equals + 1, RTLD_NOW | RTLD_LOCAL);
        if (!handle) die(dlerror());
    }
    template <class F> F *symbol(const char *name) {
        void *found = dlsym(handle, name);
        if (!found) die(label + " lacks " + name);
        return reinterpret_cast<F *>(found);
    }
#define IMPORT(result, name, ...) result (*name)(__VA_ARGS__) = symbol<result(__VA_ARGS__)>(#name)
};

// Reads the arguments that name libraries.
template <class Library> std::vector<Library> start(int argc, char **argv) {
    if (argc < 4) die(std::string("usage: ") + argv[0] + " NAMES_FILE|KEY_COUNT WORKLOAD[,WORKLOAD...]|all LABEL=LIBRARY...");
    mallopt(M_TRIM_THRESHOLD, 1 << 30); // or one contender pays for pages that another gave back
    return {argv + 3, argv + argc};
}

// A file with one name a line, such as /editor/font, or the number of names to generate.
inline Names read_names(const std::string &source) {
    Names names;
    if (source.find_first_not_of("0123456789") == std::string::npos) {
        for (size_t i = 0, count = std::stoul(source); i < count; i++)
            names.push_back("/org/example/service" + std::to_string(i / 1000) + "/section" + std::to_string(i / 20 % 50) +
                            "/option" + std::to_string(i % 20));
    } else {
        std::ifstream file(source);
        for (std::string line; getline(file, line);) {
            if (!line.starts_with('/')) die(source + ": a name has to start with a slash: " + line);
            names.push_back(line);
        }
    }
    if (names.empty()) die("no names in " + source);
    return names;
}

inline Names wrapped(const std::string &prefix, const Names &names, const std::string &suffix = "") {
    Names result;
    for (auto &name : names) result.push_back(prefix + name + suffix);
    return result;
}

inline double heap_in_use() { return double(mallinfo2().uordblks + mallinfo2().hblkhd); }

// Runs each workload that `wanted` lists, and then `after`.
using Workloads = std::vector<std::pair<std::string, std::function<void(const char *)>>>;
inline void run(const Workloads &workloads, const std::string &wanted, const std::function<void()> &after = [] {}) {
    int ran = 0;
    for (auto &[name, workload] : workloads)
        if (wanted == "all" || ("," + wanted + ",").find("," + name + ",") != std::string::npos) {
            workload(name.c_str());
            after();
            ran++;
        }
    if (!ran) die("no such workload: " + wanted);
}
