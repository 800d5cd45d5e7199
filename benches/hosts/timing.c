/* Times two builds of a config library on 50,000 entries of each kind, or on a file.
 * Usage: timing PLAIN PATCHED [FILE] */
#include "driver.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { LEAST_ROUNDS = 3, MOST_ROUNDS = 201, LOOKUPS = 2000 };

typedef enum { LOAD, LOOKUP, MEASURES } Measure;

/* Processor time, which leaves out what other programs take. */
static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

/* A build, with the nanoseconds that it took by round. It has either a host or a reader. */
typedef struct {
    const Host *host;
    const Reader *reader;
    double samples[MEASURES][MOST_ROUNDS];
} Build;

/* Returns the number of lookups. */
static size_t look_up(const Build *build, void *config, const size_t *entries)
{
    if (build->reader) return look_up_with(build->reader, config).names;
    for (size_t i = 0; i < LOOKUPS; i++) expect(build->host, config, entries[i], values[entries[i]]);
    return LOOKUPS;
}

/* A load includes the release. */
static void sample(Build *build, const Input *input, size_t round)
{
    size_t entries[LOOKUPS];
    for (size_t i = 0; i < LOOKUPS; i++) entries[i] = rand() % MOST_ENTRIES;
    /* Neither build gets the pages and blocks that an earlier load left behind. */
    malloc_trim(0);

    double start = now();
    void *config = load_with(build->reader ? build->reader->load : build->host->load, input);
    double loaded = now();
    size_t lookups = look_up(build, config, entries);
    double looked_up = now();
    (build->reader ? build->reader->unload : build->host->unload)(config);

    build->samples[LOAD][round] = loaded - start + now() - looked_up;
    build->samples[LOOKUP][round] = (looked_up - loaded) / lookups;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *numbers, size_t count)
{
    qsort(numbers, count, sizeof *numbers, ascending);
    return numbers[count / 2];
}

/* The two take turns for ten seconds. A ratio is that within a round, since the speed of a shared
 * machine can halve from one second to the next. */
static void compare(const char *label, Build plain, Build patched, Input input)
{
    size_t rounds = 0;
    for (double stop = now() + 1e10; rounds < (now() < stop ? MOST_ROUNDS : LEAST_ROUNDS); rounds++) {
        sample(&plain, &input, rounds);
        sample(&patched, &input, rounds);
    }
    for (Measure measure = LOAD; measure < MEASURES; measure++) {
        double *before = plain.samples[measure], *after = patched.samples[measure];
        double gains[MOST_ROUNDS];
        for (size_t i = 0; i < rounds; i++) gains[i] = before[i] / after[i];
        printf("%-22s %-6s %12.3f us plain %10.3f us patched %8.2f times as fast\n", label,
               measure == LOAD ? "load" : "lookup", median(before, rounds) / 1e3,
               median(after, rounds) / 1e3, median(gains, rounds));
    }
}

int main(int argc, char **argv)
{
    require(argc == 3 || argc == 4, "usage", "timing PLAIN PATCHED [FILE]");
    if (argc == 4) {
        Build plain = {.reader = plugin_symbol(argv[1], "READER")};
        Build patched = {.reader = plugin_symbol(argv[2], "READER")};
        Input input = read_input(argv[3]);
        if (plain.reader->prepare) plain.reader->prepare(&input), patched.reader->prepare(&input);
        const char *slash = strrchr(argv[3], '/');
        compare(slash ? slash + 1 : argv[3], plain, patched, input);
        return 0;
    }
    const Host *plain = plugin_symbol(argv[1], "HOSTS"), *patched = plugin_symbol(argv[2], "HOSTS");
    for (; plain->label; plain++, patched++)
        compare(plain->label, (Build){.host = plain}, (Build){.host = patched},
                generate_input(plain, MOST_ENTRIES));
    return 0;
}
