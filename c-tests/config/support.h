/* What the tests of hyks_config.h share. */
#ifndef HYKS_TESTS_CONFIG_SUPPORT_H
#define HYKS_TESTS_CONFIG_SUPPORT_H

#include "check.h"

#include <hyks_config.h>

/* These last until the test ends. The first has '.' as its separator. */
hyks_config *new_config(void);
const hyks_snapshot *current(const hyks_config *config);

/* Adds INI text. */
void add(hyks_config *config, const char *label, const char *text, unsigned flags);

/* Loads, which must succeed, and returns the root. */
const hyks_node *load(hyks_config *config);

/* "NAME=VALUE" for each setting after a load, with spaces between; valid until the next call. */
const char *settings_of(hyks_config *config);

/* "SOURCE:LINE=VALUE" for each origin of `name`, likewise. */
const char *origins_of(const hyks_node *root, const char *name);

/* Works in a new, empty directory until the test ends. `messages_of` leaves its path out. */
void enter_scratch_directory(void);
const char *messages_of(const hyks_config *config);
void write_file(const char *path, const char *text);

/* The text of a file, or NULL if there is none; valid until the next call. */
const char *text_of(const char *path);

bool is_readable(int descriptor);
bool turns_readable(int descriptor, int milliseconds);

#endif
