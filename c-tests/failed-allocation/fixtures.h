/* The fixtures that several files of scenarios use. */
#ifndef HYKS_TESTS_FIXTURES_H
#define HYKS_TESTS_FIXTURES_H

#include "scenario.h"

/* `key` with each kind of value and metadata, alone or sharing them; `source` and `root`, which
 * is above `key`; and a complete `name` and a `text`, both short, escaped or long. */
extern const Fixture KEYS;

/* `ks` at sizes around its growth, with or without an index and a twin, and watched by hooks;
 * `other`, which overlaps it; `root`, above most of its keys; `source`, a root elsewhere; `key`,
 * which belongs in its middle; and the `name` of a member, if it has any. */
extern const Fixture SETS;

/* The same at sizes where a storage may split, for calls that allocate little per key. */
extern const Fixture LARGE_SETS;

/* An empty world. */
extern const Fixture NO_KEYS;

#endif
