/* Loads a file with one build of a config library, looks each name up once, and frees the result.
 * Without a file it does so for one table of each kind and each size from 1 to 64.
 *
 * Usage: costs PLUGIN [FILE]
 *
 * It prints a line for each: the label, the names, the largest table and the heap that the loaded
 * result holds. Under callgrind it dumps the instructions of each of the three steps. */
#include "driver.h"

#include <malloc.h>
#include <stdio.h>
#include <valgrind/callgrind.h>

enum { LARGEST_TABLE = 64 };

/* With malloc's own headers and rounding. */
static size_t heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void measure(const char *label, const Reader *reader, const Input *input)
{
    /* The first pass pays for what libc and the library set up once. */
    reader->unload(load_with(reader->load, input));
    size_t before = heap_bytes();
    void *config = load_with(reader->load, input);
    size_t bytes = heap_bytes() - before;
    reader->unload(config);

    /* Both builds start from a tidy heap, as a program does that has read its file into a buffer. */
    malloc_trim(0);
    CALLGRIND_ZERO_STATS;
    config = load_with(reader->load, input);
    CALLGRIND_DUMP_STATS;
    Tally tally = look_up_with(reader, config);
    CALLGRIND_DUMP_STATS;
    reader->unload(config);
    CALLGRIND_DUMP_STATS;
    printf("%s\t%zu\t%zu\t%zu\n", label, tally.names, tally.largest_table, bytes);
}

static const Host *host;
static size_t count;

static void get_all(void *config, Tally *tally)
{
    for (size_t i = 0; i < count; i++) tally->found += host->get(config, queries[i]) != NULL;
    tally_table(tally, count);
}

int main(int argc, char **argv)
{
    require(argc == 2 || argc == 3, "usage", "costs PLUGIN [FILE]");
    if (argc == 3) {
        const Reader *reader = plugin_symbol(argv[1], "READER");
        Input input = read_input(argv[2]);
        if (reader->prepare) reader->prepare(&input);
        measure(argv[2], reader, &input);
        return 0;
    }
    for (host = plugin_symbol(argv[1], "HOSTS"); host->label; host++)
        for (count = 1; count <= LARGEST_TABLE; count++) {
            Input input = generate_input(host, count);
            measure(host->label, &(Reader){NULL, host->load, host->unload, get_all}, &input);
        }
    return 0;
}
