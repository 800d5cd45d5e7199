/*
 * Shows the hybrid search at work on a file of key names.
 *
 * Short and long runs of lookups take turns, and a key is added between them, which throws the
 * index away. A long run repays building it again and a short one does not. Only the pattern of
 * earlier runs tells the predictor which is next.
 */

#define _POSIX_C_SOURCE 200809L

#include <hyks.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "name_file.h"

enum {
    RUNS = 20,
    /* The `predict` policy hashes when it expects this many more lookups than there are keys. */
    PREDICT_MARGIN = 5000
};

typedef struct {
    size_t lookups;
    uint64_t hashed; /* How many of them the index answered. */
    double hybrid_ns, binary_ns;
} Run;

/* Processor time, which other programs on a busy machine do not add to. */
static double now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

/* Looks every name up `passes` times. Returns a checksum of the keys found, or 0 for a miss. */
static uintptr_t look_up(const NameFile *file, size_t passes, elektraLookupFlags options)
{
    uintptr_t checksum = 0;
    for (size_t pass = 0; pass < passes; pass++) {
        for (size_t i = 0; i < file->count; i++) {
            Key *key = ksLookupByName(file->set, file->names[i], options);
            if (!key) return 0;
            checksum += (uintptr_t)key;
        }
    }
    return checksum | 1;
}

/* Times one run as the policy likes, then with binary search forced. False if they disagree. */
static bool measure(const NameFile *file, size_t passes, Run *run)
{
    uint64_t hashed_before = hyks_ks_stat(file->set, HYKS_STAT_HASH_LOOKUPS);
    double start = now_ns();
    uintptr_t hybrid = look_up(file, passes, KDB_O_NONE);
    double middle = now_ns();
    uintptr_t binary = look_up(file, passes, HYKS_O_BINSEARCH);
    run->binary_ns = now_ns() - middle;
    run->hybrid_ns = middle - start;
    run->lookups = passes * file->count;
    run->hashed = hyks_ks_stat(file->set, HYKS_STAT_HASH_LOOKUPS) - hashed_before;
    return hybrid != 0 && hybrid == binary;
}

static bool alter(KeySet *set, int number)
{
    char name[64];
    snprintf(name, sizeof name, "user:/hyks/example/run/%d", number);
    Key *key = keyNew(name, KEY_END);
    if (ksAppendKey(set, key) >= 0) return true;
    keyDel(key);
    return false;
}

static const char *choice(const Run *run)
{
    if (run->hashed == 0) return "binary search";
    return run->hashed < run->lookups ? "binary, then hash" : "hash";
}

static void print_row(const char *label, const char *chosen, const Run *run)
{
    double lookups = (double)run->lookups;
    printf("%3s  %9zu  %-17s  %9.1f  %13.1f  %7.1fx\n", label, run->lookups, chosen,
           run->hybrid_ns / lookups, run->binary_ns / lookups, run->binary_ns / run->hybrid_ns);
}

static void print_summary(const NameFile *file, const Run *all)
{
    print_row("all", "", all);
    printf("\nEvery name was found. Index builds, which the times include: %" PRIu64 ".\n",
           hyks_ks_stat(file->set, HYKS_STAT_BUILDS));
}

static bool race(const NameFile *file)
{
    size_t long_passes = 4 * (file->count + PREDICT_MARGIN) / file->count;
    Run all = {0};

    printf("Policy: %s. A key is added before each run.\n\n", hyks_ks_policy(file->set));
    printf("run    lookups  chosen             ns/lookup  forced binary  speed-up\n");
    look_up(file, 1, HYKS_O_BINSEARCH); /* Neither search should meet a cold cache. */
    for (int number = 1; number <= RUNS; number++) {
        Run run;
        if (!alter(file->set, number) || !measure(file, number % 2 ? 1 : long_passes, &run)) {
            fprintf(stderr, "run %d: out of memory, or a lookup gave a wrong answer\n", number);
            return false;
        }
        char label[16];
        snprintf(label, sizeof label, "%d", number);
        print_row(label, choice(&run), &run);
        all.lookups += run.lookups;
        all.hybrid_ns += run.hybrid_ns;
        all.binary_ns += run.binary_ns;
    }
    print_summary(file, &all);
    return true;
}

static void usage(FILE *stream)
{
    fputs("Usage: lookup [NAMES_FILE]\n"
          "Times hybrid and binary search on a file of key names (- for standard input).\n"
          "It holds one name a line, such as /app/width or system:/app/width.\n"
          "The environment variable HYKS_POLICY selects the policy.\n",
          stream);
}

int main(int argc, char **argv)
{
    const char *path = argc > 1 ? argv[1] : DEFAULT_NAMES;
    if (strcmp(path, "--help") == 0 || strcmp(path, "-h") == 0) {
        usage(stdout);
        return 0;
    }
    if (argc > 2) {
        usage(stderr);
        return 2;
    }

    NameFile file;
    bool ok = name_file_load(&file, path);
    if (ok) {
        printf("hyks %s loaded %zu name%s", hyks_version(), file.count, file.count > 1 ? "s" : "");
        if (file.repeated || file.invalid)
            printf(" (skipped %zu repeated and %zu invalid)", file.repeated, file.invalid);
        printf(" from %s\n", path);
        ok = race(&file);
    }
    name_file_free(&file);
    return ok ? 0 : 1;
}
