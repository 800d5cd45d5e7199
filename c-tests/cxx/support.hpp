// What the tests of hyks.hpp share.
#ifndef HYKS_TESTS_CXX_SUPPORT_HPP
#define HYKS_TESTS_CXX_SUPPORT_HPP

#include <hyks.h>
#include <hyks.hpp>

using namespace ckdb;
using namespace std::literals;

extern "C" {
#include "allocator.h"
#include "check.h"
#include "files.h"
}

// A snapshot of `text`, which outlives its config.
inline hyks::Snapshot snapshot_of(std::string_view text, const char *format = "ini")
{
    hyks::Config config;
    config.add_text("text", text, 0, format);
    if (config.load() != 1) FAIL("%s", config.message().data());
    return config.snapshot();
}

inline std::string write_file(const char *name, const char *text)
{
    const std::string path = scratch_folder() + "/"s + name;
    FILE *file = fopen(path.c_str(), "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
    return path;
}

inline bool contains(std::string_view text, std::string_view part)
{
    return text.find(part) != text.npos;
}

#endif
