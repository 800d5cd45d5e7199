/*
 * kdb_private.h: the Key and KeySet functions and lookup options that Elektra 0.11 leaves out of
 * its kdb.h, but that its libraries, plugins and tests use. In hyks they are as stable as the rest.
 *
 * The conventions at the top of kdb.h apply. If you also include Elektra's kdbhelper.h, include it
 * before this file: both define the options below.
 */
#ifndef HYKS_KDB_PRIVATE_H
#define HYKS_KDB_PRIVATE_H

#ifndef KDB_H
#include "kdb.h"
#endif

#include <stdbool.h>
#include <stddef.h>

/*
 * More options for ksLookup() and ksLookupByName().
 *
 * The lookup callback
 * -------------------
 * A search Key that has the metadata `callback`, and a function pointer as its binary value,
 *
 *     keyNew("/path", KEY_META, "callback", "", KEY_FUNC, function, KEY_END)
 *     Key *function(KeySet *ks, Key *key, Key *found, elektraLookupFlags options);
 *
 * has that function called after each exact search of a set that is not empty; a cascading lookup
 * makes several. `key` is in the namespace just tried, and `found` is the hit or NULL. What the
 * function returns takes the place of `found`. It may call this API, on `ks` too, but must not free
 * `ks` or `key`, throw or longjmp.
 *
 * Once a spec:/ Key has taken over, the function runs only if that Key has the metadata `callback`
 * as well, and not for the names in its lists. A cascading or KDB_O_SPEC lookup uses only the name
 * of a search Key whose name is locked, so it runs no callback.
 */
#ifndef KDBHELPER_H
enum {
    KDB_O_SPEC = 1 << 15,        /* the search Key is the specification; ignores KDB_O_POP */
    KDB_O_CREATE = 1 << 16,      /* on a miss, append a keyDup() of the search Key and return it */
    KDB_O_NOCASCADING = 1 << 17, /* take a cascading name literally */
    KDB_O_NOSPEC = 1 << 18,      /* cascade without consulting spec:/ */
    KDB_O_NODEFAULT = 1 << 19,   /* skip the last step: /path itself, or a specified default */
    KDB_O_CALLBACK = 1 << 20,    /* tells the callback that this was the search in spec:/ */
    KDB_O_OPMPHM = 1 << 21,      /* use the hash index, and build it if need be */
    KDB_O_BINSEARCH = 1 << 22    /* use binary search */
};
#endif

#ifdef __cplusplus
namespace ckdb {
extern "C" {
#endif

/* ---- Keys ------------------------------------------------------------------------------------ */

/**
 * Makes the value a copy of `size` bytes, or none if `bytes` is NULL or `size` is 0, and leaves the
 * type as it is. Returns the new keyGetValueSize(), or -1 if the value is locked.
 */
ssize_t keySetRaw(Key *key, const void *bytes, size_t size);

/** Does nothing, and accepts NULL: in hyks, renaming one Key never affects another. */
void keyDetachKeyName(Key *key);

/**
 * If `key` is at or below `oldPrefix`, in exactly its namespace, gives it the same place under
 * `newPrefix` and returns 1. Otherwise returns 0. Returns -1 if the name of `key` is locked.
 */
int keyReplacePrefix(Key *key, const Key *oldPrefix, const Key *newPrefix);

/** Each returns 1 if the Key is in that namespace, and 0 if it is not or is NULL. */
int keyIsSpec(const Key *key);
int keyIsProc(const Key *key);
int keyIsDir(const Key *key);
int keyIsUser(const Key *key);
int keyIsSystem(const Key *key);

/* ---- Names without a Key --------------------------------------------------------------------- */

/**
 * Tells whether `name` follows the grammar: as a whole name if `isComplete`, or else as a path for
 * keyAddName(). False for NULL.
 */
bool elektraKeyNameValidate(const char *name, bool isComplete);

/**
 * Writes the canonical form of `name`, which the caller has validated, to `*buffer`. That is NULL
 * or a block of `*size` bytes from malloc(); it is resized with realloc(), and the caller frees it.
 * Afterwards `*size` is the size of the canonical name and `*unescapedSize` that of the unescaped.
 *
 * If `offset` is 0, `name` is a whole name and `unescapedSize` may be NULL. Otherwise `name` is a
 * path to add, as by keyAddName(), to the canonical name already in `*buffer`; pass the size of
 * that name in `offset`, and its unescaped size in `*unescapedSize`.
 *
 * On error `*size` becomes 0 and `*buffer` is unchanged.
 */
void elektraKeyNameCanonicalize(const char *name, char **buffer, size_t *size, size_t offset,
                                size_t *unescapedSize);

/**
 * Writes to `out` what keyUnescapedName() would give for a whole, canonical name. `out` needs the
 * unescaped size that elektraKeyNameCanonicalize() reported; nothing checks that.
 */
void elektraKeyNameUnescape(const char *canonical, char *out);

/**
 * Escapes `part` as keyAddBaseName() would, into `*buffer`. That is NULL or from malloc(); it is
 * resized with realloc(), and the caller frees it. Returns the length, not counting the NUL, or 0
 * if `part` is NULL or on error.
 */
size_t elektraKeyNameEscapePart(const char *part, char **buffer);

/* ---- KeySets: copies and storage ------------------------------------------------------------- */

/**
 * Returns a new set, which the caller owns, with a keyDup() of each Key in full, or NULL. Its
 * cursor is on its last Key. It may be used in another thread than `source`.
 *
 * Index: kept, and shared with the copy.
 */
KeySet *ksDeepDup(const KeySet *source);

/**
 * Releases all Keys, and the storage. The set is empty and can still be used. Returns 0, or -1.
 *
 * Index: invalidated, unless the set was empty.
 */
int ksClose(KeySet *ks);

/**
 * As ksClose(), but also rewinds the cursor and forgets the references to the set. `ks` must be a
 * set made by this library, not raw memory.
 *
 * Index: invalidated, unless the set was empty.
 */
int ksInit(KeySet *ks);

/**
 * Returns the capacity that Elektra would report, or 0 for NULL or a set without storage. It is
 * only a number, and says nothing about the memory in use. Index: kept.
 */
size_t ksGetAlloc(const KeySet *ks);

/**
 * Sets the capacity to `alloc`, but to no less than 15, and returns 1. Returns 0 and leaves it if
 * `alloc` is less than the number of Keys, or is below 15 when the capacity is 15 already. Returns
 * -1 on error. Index: kept.
 */
int ksResize(KeySet *ks, size_t alloc);

/**
 * Closes a gap: the Keys from position `from` on slide down to `to`. Returns how many slid, or -1.
 * `to` must not exceed `from`. The Keys that were in the gap are not released; the set's references
 * on them pass to the caller. This exists for Elektra's tests.
 *
 * Index: invalidated if the gap held Keys.
 */
ssize_t ksCopyInternal(KeySet *ks, size_t to, size_t from);

/* ---- KeySets: subtrees and removal ----------------------------------------------------------- */

/**
 * Finds the subtree at and below `top`, in exactly its namespace. Returns its first position, and
 * stores the one after its last in `*end`, unless `end` is NULL. If the subtree is empty, both are
 * the size of the set. Returns -1 on error.
 *
 * Index: kept.
 */
elektraCursor ksFindHierarchy(const KeySet *ks, const Key *top, elektraCursor *end);

/**
 * Returns a new set, which the caller owns, that references the Keys at and below `top`, or NULL.
 * A cascading `top` matches its path in every namespace; the new set's cursor is then on its last
 * Key.
 *
 * Index: kept. The new set has none.
 */
KeySet *ksBelow(const KeySet *ks, const Key *top);

/**
 * Moves the subtree at and below `top` to `newTop`, and returns the number of its Keys. Returns -1
 * on error, or if either name is cascading.
 *
 * A Key that only this set references is renamed in place. Any other keeps its name for its other
 * holders, and this set gets a renamed duplicate. A Key that already had one of the new names is
 * released. Where the cursor ends up is unspecified.
 *
 * Index: invalidated if a name changes.
 */
ssize_t ksRename(KeySet *ks, const Key *top, const Key *newTop);

/**
 * Removes and releases the Keys of `ks` whose names are in `unwanted`, which may be `ks`. Returns
 * their number, or -1. If there were any, the cursor is rewound.
 *
 * Index: invalidated if a Key is removed.
 */
ssize_t ksSubtract(KeySet *ks, const KeySet *unwanted);

/**
 * Removes the Key at `position`, rewinds the cursor, and returns the Key without the set's
 * reference: the caller calls keyDel(). Returns NULL if there is no such Key, or on error.
 *
 * Index: invalidated if a Key is removed.
 */
Key *elektraKsPopAtCursor(KeySet *ks, elektraCursor position);

#ifdef __cplusplus
} /* extern "C" */
} /* namespace ckdb */
#endif

#endif /* HYKS_KDB_PRIVATE_H */
