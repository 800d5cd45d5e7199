// Timing. The contenders of a row take turns, each figure is the median of the rounds, and a ratio is
// the median of those within a round.
#pragma once

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <functional>
#include <string>
#include <vector>

using std::string, std::string_view, std::vector;

static void require(bool condition, const char *what)
{
    if (condition) return;
    std::fprintf(stderr, "wrong answer: %s\n", what);
    std::exit(1);
}

struct Contender {
    const char *name;
    std::function<double()> run;  // returns its time
};

// This thread's, in nanoseconds. Unlike the wall clock it stands still while another process runs.
static double processor_time()
{
    timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

static double timed(auto work)
{
    double start = processor_time();
    work();
    return processor_time() - start;
}

static double median(vector<double> values)
{
    std::ranges::sort(values);
    return values[values.size() / 2];
}

// Prints each contender's time for one of `units`, and the first one's ratio to it.
static void race(const string &row, int rounds, double units, const char *unit, vector<Contender> all)
{
    vector<vector<double>> times(all.size()), ratios(all.size());
    for (int round = 0; round < rounds; round++) {
        for (size_t turn = 0; turn < all.size(); turn++) {
            size_t i = (turn + round) % all.size();
            times[i].push_back(all[i].run() / units);
        }
        for (size_t i = 0; i < all.size(); i++) ratios[i].push_back(times[0].back() / times[i].back());
    }
    std::printf("  %-22s hyks %7.1f %s", row.c_str(), median(times[0]), unit);
    for (size_t i = 1; i < all.size(); i++)
        std::printf(" | %s %.1f, ratio %.3f", all[i].name, median(times[i]), median(ratios[i]));
    std::printf("\n");
    std::fflush(stdout);
}
