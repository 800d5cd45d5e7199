/* Checks and times builds of a config library. It writes its input to the working directory.
 *
 * Usage: driver check PLUGIN...              alters each at random, beside an array
 *        driver small|large PLAIN PATCHED    prints the times of both, and their ratio */
#define _POSIX_C_SOURCE 200809L
#include "host.h"

#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { LARGE = 50000, SMALL = 10, LEAST_ROUNDS = 3, MOST_ROUNDS = 201, TEXT = 40 };
static const char INPUT[] = "entries.conf";

/* Entry i is called names[i] in the file and queries[i] in a call, and has values[i]. */
static char *names[LARGE], name_texts[LARGE][TEXT], queries[LARGE][TEXT], values[LARGE][TEXT];

static void require(bool condition, const char *who, const char *otherwise)
{
    if (condition) return;
    fprintf(stderr, "driver: %s: %s\n", who, otherwise);
    exit(1);
}

static const Host *hosts_of(const char *path)
{
    void *plugin = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const Host *hosts = plugin ? dlsym(plugin, "HOSTS") : NULL;
    require(hosts, path, dlerror());
    return hosts;
}

static void write_input(const Host *host, size_t count)
{
    static const char *const WORDS[] = {"port", "timeout", "user", "log_level", "max_retries"};
    FILE *file = fopen(INPUT, "w");
    require(file, INPUT, "cannot be created");
    fputs(host->head, file);
    for (size_t i = 0; i < LARGE; i++) {
        names[i] = name_texts[i];
        snprintf(names[i], TEXT, "%s_%zu", WORDS[i % 5], i / 5);
        snprintf(queries[i], TEXT, "%s%s_%zu", host->prefix, WORDS[i % 5], i / 5);
        snprintf(values[i], TEXT, "v%zu", i);
        if (i < count) fprintf(file, host->entry, names[i], values[i]);
    }
    require(fclose(file) == 0, INPUT, "cannot be written");
}

static void *load(const Host *host, size_t count)
{
    void *config = host->load(INPUT, names, count);
    require(config, host->label, "the file did not load");
    return config;
}

/* `want` is NULL for an absent entry. */
static void expect(const Host *host, void *config, size_t entry, const char *want)
{
    const char *got = host->get(config, queries[entry]);
    require(got && want ? strcmp(got, want) == 0 : got == want, host->label, "a wrong answer");
}

/* The libraries' own tests have few entries, and remove hardly any. */
static void check(const Host *host, size_t count)
{
    static const char *want[LARGE];
    size_t known = 2 * count;
    write_input(host, count);
    for (size_t i = 0; i < known; i++) want[i] = i < count ? values[i] : NULL;
    void *config = load(host, count);
    for (size_t step = 0; host->set && step < 4 * known; step++) {
        size_t entry = rand() % known;
        /* It shrinks, then grows. */
        want[entry] = rand() % 8 < (step < 3 * known ? 1 : 7) ? values[rand() % LARGE] : NULL;
        if (want[entry]) host->set(config, queries[entry], want[entry]);
        else host->remove(config, queries[entry]);
        entry = rand() % known;
        expect(host, config, entry, want[entry]);
    }
    for (size_t i = 0; i < known; i++) expect(host, config, i, want[i]);
    host->unload(config);
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

typedef enum { LOAD, LOOKUP, MEASURES } Measure;

/* Nanoseconds, by round. A load includes the release. */
typedef double Samples[MEASURES][MOST_ROUNDS];

static void sample(const Host *host, size_t count, Samples samples, size_t round)
{
    enum { LOOKUPS = 2000 };
    size_t entries[LOOKUPS], loads = count == SMALL ? 50 : 1;
    for (size_t i = 0; i < LOOKUPS; i++) entries[i] = rand() % count;

    double start = now();
    for (size_t i = 1; i < loads; i++) host->unload(load(host, count));
    void *config = load(host, count);
    double loaded = now();
    for (size_t i = 0; i < LOOKUPS; i++) expect(host, config, entries[i], values[entries[i]]);
    double looked_up = now();
    host->unload(config);
    double end = now();

    samples[LOAD][round] = (loaded - start + end - looked_up) / loads;
    samples[LOOKUP][round] = (looked_up - loaded) / LOOKUPS;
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
static void compare(const Host *plain, const Host *patched, size_t count)
{
    Samples before, after;
    size_t rounds = 0;
    write_input(plain, count);
    for (double stop = now() + 1e10; rounds < (now() < stop ? MOST_ROUNDS : LEAST_ROUNDS); rounds++) {
        sample(plain, count, before, rounds);
        sample(patched, count, after, rounds);
    }
    for (Measure measure = LOAD; measure < MEASURES; measure++) {
        double ratios[MOST_ROUNDS];
        for (size_t i = 0; i < rounds; i++) ratios[i] = after[measure][i] / before[measure][i];
        double ratio = median(ratios, rounds);
        double old = median(before[measure], rounds), new = median(after[measure], rounds);
        printf("%-22s %5zu entries, %-6s %12.3f us plain %10.3f us patched  ", plain->label, count,
               measure == LOAD ? "load" : "lookup", old / 1e3, new / 1e3);
        if (count == SMALL) printf("%6.2f times the time\n", ratio);
        else printf("%6.0f times as fast\n", 1 / ratio);
    }
}

int main(int argc, char **argv)
{
    if (argc > 2 && strcmp(argv[1], "check") == 0) {
        for (int i = 2; i < argc; i++)
            for (const Host *host = hosts_of(argv[i]); host->label; host++)
                for (size_t count = 1; count < 3000; count *= 3) check(host, count);
        return 0;
    }
    require(argc == 4, "usage", "check PLUGIN... | small PLAIN PATCHED | large PLAIN PATCHED");
    const Host *plain = hosts_of(argv[2]), *patched = hosts_of(argv[3]);
    for (; plain->label; plain++, patched++)
        compare(plain, patched, strcmp(argv[1], "small") == 0 ? SMALL : LARGE);
    return 0;
}
