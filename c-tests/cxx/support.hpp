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

inline bool contains(std::string_view text, std::string_view part)
{
    return text.find(part) != text.npos;
}

#endif
