/* What the drivers share: plugins and their input. Generated input goes to the working directory. */
#ifndef DRIVER_H
#define DRIVER_H

#include "host.h"

#include <stdbool.h>

enum { MOST_ENTRIES = 50000, TEXT = 40 };

/* In the input that was generated last, entry i is called queries[i] in a call, and has values[i]. */
extern char queries[MOST_ENTRIES][TEXT], values[MOST_ENTRIES][TEXT];

/* Ends the program unless the condition holds. */
void require(bool condition, const char *who, const char *otherwise);

const void *plugin_symbol(const char *path, const char *name);

/* The text of either is good until the next call of one. */
Input read_input(const char *path);
Input generate_input(const Host *host, size_t count);

/* Calls a plugin's `load`, which has to succeed. */
void *load_with(void *(*load)(const Input *), const Input *input);

/* `want` is NULL for an absent entry. */
void expect(const Host *host, void *config, size_t entry, const char *want);

/* Calls `look_up_all`, which has to find them all. */
Tally look_up_with(const Reader *reader, void *config);

#endif
