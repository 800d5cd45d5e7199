/* Times work far beyond real use, each beside a tenth of its size, and then the refusals past the
 * limits and lookups among names that share a hash. */
#include <hyks.h>
#include <kdb_private.h>

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define EXPECT(condition) ((condition) ? (void)0 : fail(#condition))

enum { ROUNDS = 3, MAX_STEPS = 12 };

static void fail(const char *condition)
{
    fprintf(stderr, "limits: %s is false\n", condition);
    exit(EXIT_FAILURE);
}

static double milliseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static double heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

/* The best time of each step of a case, and the most heap that was in use after one. */
typedef struct {
    const char *names[MAX_STEPS];
    double best[MAX_STEPS], started, empty_heap, most_heap;
    size_t steps;
} Record;

static void start(Record *record)
{
    record->steps = 0;
    record->empty_heap = heap_bytes();
    record->started = milliseconds();
}

static void done(Record *record, const char *name)
{
    double time = milliseconds() - record->started, heap = heap_bytes() - record->empty_heap;
    size_t step = record->steps++;
    EXPECT(step < MAX_STEPS);
    if (!record->names[step] || time < record->best[step]) record->best[step] = time;
    if (heap > record->most_heap) record->most_heap = heap;
    record->names[step] = name;
    record->started = milliseconds();
}

static char *repeated(const char *prefix, const char *unit, size_t times)
{
    char *text = malloc(strlen(prefix) + strlen(unit) * times + 1);
    EXPECT(text);
    for (char *end = stpcpy(text, prefix); times > 0; times--) end = stpcpy(end, unit);
    return text;
}

static const char *numbered(const char *format, size_t number)
{
    static char name[64];
    snprintf(name, sizeof name, format, number);
    return name;
}

/* Visits 0 to n - 1 in an order without locality, for any n that has no factor but 2 and 5. */
static size_t scattered(size_t i, size_t n)
{
    return (size_t)(i * 2654435761ull % n);
}

static void long_name(Record *record, size_t parts, const char *part)
{
    char *text = repeated("user:", part, parts), *up = repeated("", "../", parts);
    start(record);
    Key *key = keyNew(text, KEY_END);
    EXPECT(keyUnescapedName(key));
    done(record, "parse and unescape");
    Key *child = keyDup(key, KEY_CP_NAME);
    EXPECT(keyAddBaseName(child, "x") > 0 && keyIsDirectlyBelow(key, child) == 1);
    done(record, "add a part, compare");
    KeySet *ks = ksNew(1, key, KS_END);
    EXPECT(ksLookupByName(ks, text, 0) == key);
    done(record, "look up");
    EXPECT(keyAddName(child, up) > 0);
    done(record, "take all parts back");
    keyDel(child);
    ksDel(ks);
    free(text);
    free(up);
}

static void plain_name(Record *record, size_t parts)
{
    long_name(record, parts, "/part");
}

static void escaped_name(Record *record, size_t parts)
{
    long_name(record, parts, "/a\\/\\#1");
}

static void metadata(Record *record, size_t n)
{
    start(record);
    Key *key = keyNew("/k", KEY_END);
    for (size_t i = 0; i < n; i++) keySetMeta(key, numbered("m/%zu", scattered(i, n)), "v");
    done(record, "set each, scattered");
    for (size_t i = 0; i < n; i++) EXPECT(keyGetMeta(key, numbered("m/%zu", i)));
    done(record, "get each");
    Key *copy = keyNew("/k", KEY_META, "own", "", KEY_END);
    EXPECT(keyCopyAllMeta(copy, key) == 1);
    done(record, "copy all");
    for (size_t i = 0; i < n; i++) keySetMeta(key, numbered("m/%zu", scattered(i, n)), NULL);
    EXPECT(ksGetSize(keyMeta(key)) == 0);
    done(record, "remove each, scattered");
    keyDel(key);
    keyDel(copy);
}

static void siblings(Record *record, size_t n)
{
    const char *format = "user:/parent/%07zu";
    Key *parent = keyNew("user:/parent", KEY_END), *other = keyNew("dir:/other", KEY_END);
    start(record);
    KeySet *ks = ksNew(0, KS_END);
    for (size_t i = 0; i < n; i++) ksAppendKey(ks, keyNew(numbered(format, i), KEY_END));
    done(record, "append in order");
    for (size_t i = 0; i < n; i++) EXPECT(ksLookupByName(ks, numbered(format, scattered(i, n)), 0));
    done(record, "look each up");
    KeySet *copy = ksDeepDup(ks);
    EXPECT(ksAppend(ks, copy) == (ssize_t)n && ksDel(copy) == 0);
    done(record, "copy and merge");
    EXPECT(ksRename(ks, parent, other) == (ssize_t)n);
    done(record, "rename");
    EXPECT(ksDel(ksCut(ks, other)) == 0 && ksGetSize(ks) == 0);
    done(record, "cut and free");
    for (size_t i = n; i-- > 0;) ksAppendKey(ks, keyNew(numbered(format, i), KEY_END));
    done(record, "append in reverse");
    for (size_t i = 0; i < n; i++)
        EXPECT(keyDel(ksLookupByName(ks, numbered(format, scattered(i, n)), KDB_O_POP)) == 0);
    done(record, "pop each, scattered");
    for (size_t i = 0; i < n; i++)
        ksAppendKey(ks, keyNew(numbered(format, scattered(i, n)), KEY_END));
    done(record, "append scattered");
    ksDel(ks);
    keyDel(parent);
    keyDel(other);
}

static void links(Record *record, size_t n)
{
    Key *first = keyNew("spec:/first", KEY_END), *second = keyNew("spec:/second", KEY_END);
    for (size_t i = 0; i < n; i++) {
        keySetMeta(first, numbered("override/#%zu", i), "/second");
        keySetMeta(second, numbered("comment/#%zu", i), "text");
    }
    KeySet *ks = ksNew(3, first, second, keyNew("user:/first", KEY_END), KS_END);
    start(record);
    EXPECT(ksLookupByName(ks, "/first", 0));
    done(record, "follow all");
    ksDel(ks);
}

static void compare_sizes(const char *title, void (*run)(Record *, size_t), size_t n)
{
    Record tenth = {0}, whole = {0};
    for (int round = 0; round < ROUNDS; round++) {
        run(&tenth, n / 10);
        run(&whole, n);
    }
    printf("\n%-7zu %-26s %10s %10s %7s\n", n, title, "a tenth", "all", "ratio");
    for (size_t step = 0; step < whole.steps; step++)
        printf("  %-32s %7.2f ms %7.2f ms %7.1f\n", whole.names[step], tenth.best[step],
               whole.best[step], whole.best[step] / tenth.best[step]);
    if (tenth.most_heap > 1e4)
        printf("  %-32s %7.2f MB %7.2f MB %7.1f\n", "heap", tenth.most_heap / 1e6,
               whole.most_heap / 1e6, whole.most_heap / tenth.most_heap);
}

static void refusals(void)
{
    char *text = repeated("", "/a", HYKS_MAX_NAME_SIZE / 2);
    KeySet *ks = ksNew(0, KS_END);
    for (size_t depth = 0; depth < 40; depth++) {
        Key *spec = keyNew(numbered("spec:/%zu", depth), KEY_END);
        keySetMeta(spec, "override/#0", numbered("/%zu", depth + 1));
        keySetMeta(spec, "override/#1", numbered("/%zu", depth + 1));
        ksAppendKey(ks, spec);
    }
    Record record = {0};
    for (int round = 0; round < ROUNDS; round++) {
        start(&record);
        EXPECT(!keyNew(text, KEY_END));
        done(&record, "a name too long");
        EXPECT(keySetBinary(ksAtCursor(ks, 0), text, (size_t)HYKS_MAX_VALUE_SIZE + 1) == -1);
        done(&record, "a value too large");
        EXPECT(!ksLookupByName(ks, "/0", 0));
        done(&record, "links that double 40 times");
    }
    printf("\nRefusals\n");
    for (size_t step = 0; step < record.steps; step++)
        printf("  %-32s %7.2f ms\n", record.names[step], record.best[step]);
    ksDel(ks);
    free(text);
}

/* The time of one run of lookups among n names that share a hash, with any builds that fail. */
static double collide(const char *policy, size_t n)
{
    const char *format = "user:/\xaf\xcd\x1d\x7b\x39\xa8\x20\xe2%08zuxxxxxxxxxxxxxxxx";
    Record record = {0};
    for (int round = 0; round < ROUNDS; round++) {
        KeySet *ks = ksNew(0, KS_END);
        EXPECT(hyks_ks_set_policy(ks, policy) == 0);
        for (size_t i = 0; i < n; i++) ksAppendKey(ks, keyNew(numbered(format, i), KEY_END));
        start(&record);
        for (size_t i = 0; i < 2 * n; i++)
            EXPECT(ksLookupByName(ks, numbered(format, scattered(i, n)), 0));
        done(&record, policy);
        ksDel(ks);
    }
    return record.best[0];
}

/* The arguments are the policies to try on colliding names. */
int main(int argc, char **argv)
{
    /* Otherwise only the larger size would get fresh pages, and pay for their faults. */
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, INT_MAX);

    compare_sizes("parts in a name", plain_name, 100000);
    compare_sizes("escaped parts in a name", escaped_name, 100000);
    compare_sizes("entries of metadata", metadata, 100000);
    compare_sizes("siblings", siblings, 1000000);
    compare_sizes("links to as large a spec", links, HYKS_MAX_SPEC_LINKS);
    refusals();

    double binary = collide("binary", 100000);
    printf("\n200000 lookups among 100000 names with one hash, as a ratio to binary\n");
    for (int i = 1; i < argc; i++) {
        double time = collide(argv[i], 100000);
        printf("  %-32s %7.2f ms %7.2f\n", argv[i], time, time / binary);
    }
    return EXIT_SUCCESS;
}
