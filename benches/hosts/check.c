/* Alters builds of a config library at random, beside an array. The libraries' own tests have few
 * entries, and remove hardly any. Usage: check PLUGIN... */
#include "driver.h"

#include <stdlib.h>

static void check(const Host *host, size_t count)
{
    static const char *want[MOST_ENTRIES];
    size_t known = 2 * count;
    Input input = generate_input(host, count);
    for (size_t i = 0; i < known; i++) want[i] = i < count ? values[i] : NULL;
    void *config = load_with(host->load, &input);
    for (size_t step = 0; host->set && step < 4 * known; step++) {
        size_t entry = rand() % known;
        /* It shrinks, then grows. */
        want[entry] = rand() % 8 < (step < 3 * known ? 1 : 7) ? values[rand() % known] : NULL;
        if (want[entry]) host->set(config, queries[entry], want[entry]);
        else host->remove(config, queries[entry]);
        entry = rand() % known;
        expect(host, config, entry, want[entry]);
    }
    for (size_t i = 0; i < known; i++) expect(host, config, i, want[i]);
    host->unload(config);
}

int main(int argc, char **argv)
{
    require(argc > 1, "usage", "check PLUGIN...");
    for (int i = 1; i < argc; i++)
        for (const Host *host = plugin_symbol(argv[i], "HOSTS"); host->label; host++)
            for (size_t count = 1; count < 3000; count += 1 + count / 2) check(host, count);
    return 0;
}
