/*
 * kdb.h: Keys and KeySets, compatible in source and in binary with Elektra 0.11.
 *
 * A Key is a hierarchical name with a value and metadata. A KeySet holds Keys sorted by name.
 * hyks.h adds search policies, statistics and hooks; kdb_private.h declares what Elektra exports
 * for its own libraries. The conventions below hold for all three.
 *
 *     KeySet *ks = ksNew(1, keyNew("user:/app/width", KEY_VALUE, "80", KEY_END), KS_END);
 *     Key *width = ksLookupByName(ks, "/app/width", KDB_O_NONE);
 *     if (width) puts(keyString(width));
 *     ksDel(ks);
 *
 * Names
 * -----
 * A name is a namespace followed by a path of zero or more parts. It is written `NS:/a/b`, where
 * NS is meta, spec, proc, dir, user, system or default, or `/a/b`, which is called cascading. A
 * name whose path has no parts is a root. Parts are case-sensitive bytes other than NUL, in any
 * encoding. Between the slashes, these spellings mean something:
 *
 *     (nothing) or .   skipped
 *     ..               takes back the part before it; stops at the root
 *     %                the empty part
 *     #123             an array index, stored as #__123 so that indexes sort by number: one
 *                      underscore for each digit after the first. With a leading zero, or above
 *                      INT64_MAX, it is ordinary text
 *     \\ and \/        a backslash and a slash within a part
 *     \% \. \..        the parts "%", "." and ".."; only between two slashes, or between a slash
 *                      and the end
 *     \#123            "#123" without padding; only if the rest of the part is empty or a number
 *                      from 1 to INT64_MAX
 *
 * Any other backslash makes the name invalid. keyName() gives the canonical form, in which the
 * skipping, taking back and padding are done and escapes remain. keyUnescapedName() gives the form
 * that decides equality and order, so two canonical forms can be one name: `/\#1` equals `/#1`,
 * and `user:/%` equals `user:/`.
 *
 * Names sort by namespace, in the order of the KEY_NS_* values, and then part by part as unsigned
 * bytes. A subtree is therefore contiguous and begins with its top: /a, /a/b, /a/c, /a-z.
 *
 * The size of a name or a string always includes its NUL.
 *
 * Ownership
 * ---------
 * A new Key or KeySet has no references and belongs to the caller, who passes it to keyDel() or
 * ksDel(). Both leave a referenced object alone. A set references the Keys in it and releases them
 * (keyDecRef, then keyDel) when it drops them, so a Key appended to a set needs no keyDel() of its
 * own, and one is harmless while the set holds it. To keep a Key longer than its set does, call
 * keyIncRef(). A Key may be in many sets; all of them see a change to its value or metadata.
 *
 * ksDup() and ksCopy() make sets share one storage, which holds a single reference on each Key.
 * The first of them to change takes a storage of its own, and only then do the counts go up.
 *
 * Strings and bytes passed in are copied, and may point into the very Key being changed. A
 * "borrowed" result must not be freed. It is valid until:
 *
 *     a Key in a set        the last holder releases it
 *     a name or base name   every Key that shares the name has been renamed, cleared or freed
 *     a value               the value is set again, or the Key is cleared or freed
 *     a meta Key            every Key that shares the entry has replaced or removed it
 *     the meta set          the Key is cleared or freed, or keyCopy() replaces its metadata
 *
 * keyCopy(), keyDup() and ksDeepDup() give the copy the very bytes of the name and of the value.
 * So what keyName(), keyUnescapedName() and keyBaseName() returned for either Key stays valid and
 * unchanged for as long as any Key has the name from that copy. An equal name that was set in
 * another way does not count.
 *
 * A Key or KeySet never changes its address.
 *
 * Errors
 * ------
 * Each function names its error value. It returns that for a NULL Key or KeySet, unless it says
 * otherwise, and also when memory runs out or a limit would be passed. A call that fails changes
 * nothing and takes over nothing, though it may have moved the cursor of metadata that it read.
 * The library does not abort, print or start a thread unasked, and errno has no meaning after a
 * call. If there is no memory for an index, lookups use binary search.
 *
 * Limits (hyks.h has a HYKS_MAX_* constant for each)
 * ------
 *     canonical name   16 MiB        references, through keyIncRef() or ksIncRef()   65534
 *     value            1 GiB         nesting of spec:/ links                         64
 *     Keys in a set    2^30          spec:/ links followed by one lookup             100000
 *
 * The cursor
 * ----------
 * Every set has its own cursor, which is rewound (before the first Key), on a Key, or at the end.
 * It is a position, so it does not follow a Key that moves. Lookups and appends move it; to loop
 * over a set while calling those, count from 0 to ksGetSize() and use ksAtCursor(). A function
 * that does not mention the cursor leaves it alone, and a new set starts rewound.
 *
 * The index
 * ---------
 * A set that is searched often builds a hash index. A call that changes which names are in the set
 * invalidates it, once; a later lookup may build another. Replacing a Key by one of the same name
 * does not, nor does a call that ends up changing nothing. Each KeySet function has an "Index:"
 * line. No Key function invalidates the index of a set that holds the Key; those that add or
 * remove metadata do so for the Key's own meta set. Under the policy "dynamic" (see hyks.h) such a
 * call updates the index instead. The index affects speed, never an answer.
 *
 * Copies of a set that nobody has altered build one index between them, whichever needs it first.
 * They also share the predictor that decides when to build, so a short-lived copy that guesses
 * wrongly teaches the next one.
 *
 * Threads
 * -------
 * There are no locks. Objects that have nothing in common may be used by different threads. Any
 * number of threads may call ksGetSize(), ksAtCursor(), ksSearch(), keyName(), keyUnescapedName(),
 * keyValue() and keyString() on the same objects, as long as none calls anything else on them.
 * Treat all other functions as writes, whether or not they take a const pointer: lookups and
 * metadata reads move a cursor. A set and its ksDup() have their Keys in common, and the counts of
 * those are not atomic. To give a set to another thread, use ksDeepDup() from kdb_private.h.
 * A child of fork() may use every object that no other thread was writing at that moment.
 *
 * Not promised
 * ------------
 * Later releases may change which search engine answers, when an index is built, the values of the
 * statistics, the default policy, and the size and layout of Key and KeySet.
 *
 * Generated by tools/headers from its kdb.h.in and src/ffi/kdb. Do not edit the generated file.
 */
#ifndef KDB_H
#define KDB_H

#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

/* The version of Elektra whose interface this is. hyks.h has the version of hyks. */
#define KDB_VERSION "0.11.0"
#define KDB_VERSION_MAJOR 0
#define KDB_VERSION_MINOR 11
#define KDB_VERSION_PATCH 0

/* Defined as in an Elektra that was built with its hash search. */
#define ELEKTRA_ENABLE_OPTIMIZATIONS

#define KDB_PATH_SEPARATOR '/'
#define KDB_PATH_ESCAPE '\\'

/* A buffer of this size holds any array part. */
#define ELEKTRA_MAX_ARRAY_SIZE 41

/* In strict ISO C, <limits.h> hides the next two POSIX limits. This one is about file paths. */
#ifdef PATH_MAX
#define KDB_MAX_PATH_LENGTH PATH_MAX
#else
#define KDB_MAX_PATH_LENGTH 4096
#endif

#ifndef SSIZE_MAX
#define SSIZE_MAX PTRDIFF_MAX
#endif

/* KEY_END closes the arguments of keyNew(), and KS_END those of ksNew(). */
#ifndef __cplusplus
#define KEY_END ((void *)0)
#define KS_END ((Key *)0)
#elif __cplusplus >= 201103L
#define KEY_END (static_cast<void *>(nullptr))
#define KS_END (static_cast<ckdb::Key *>(nullptr))
#else
#define KEY_END (static_cast<void *>(0))
#define KS_END (static_cast<ckdb::Key *>(0))
#endif

/* Has the compiler warn when KEY_END or KS_END is missing. */
#ifdef __GNUC__
#define ELEKTRA_SENTINEL __attribute__((sentinel))
#else
#define ELEKTRA_SENTINEL
#endif

/* Marks a definition that another of the same name may replace at link time. */
#ifndef ELEKTRA_WEAK
#ifdef __GNUC__
#define ELEKTRA_WEAK __attribute__((weak))
#else
#define ELEKTRA_WEAK
#endif
#endif

/* The tags of keyNew(), each with the arguments that follow it. */
typedef int elektraKeyFlags;
/* Any OR of KEY_LOCK_NAME, KEY_LOCK_VALUE and KEY_LOCK_META. */
typedef int elektraLockFlags;
enum {
    KEY_VALUE = 2,            /* const void *: a string, or bytes if the Key is binary by now */
    KEY_FLAGS = 3,            /* int: an OR of KEY_BINARY and locks; other bits are ignored */
    KEY_BINARY = 1 << 4,      /* makes the Key binary */
    KEY_SIZE = 1 << 11,       /* size_t (not int): the size of later binary KEY_VALUEs */
    KEY_FUNC = 1 << 12,       /* void (*)(void): that pointer becomes the binary value */
    KEY_META = 1 << 15,       /* const char *name, const char *value: as keySetMeta() */
    KEY_NULL = 1 << 16,       /* has no effect */
    KEY_LOCK_NAME = 1 << 17,  /* forbids changes to the name */
    KEY_LOCK_VALUE = 1 << 18, /* forbids changes to the value */
    KEY_LOCK_META = 1 << 19   /* forbids changes to the metadata */
};

/* What keyCopy() and keyDup() copy. */
typedef unsigned int elektraCopyFlags;
enum {
    KEY_CP_NAME = 1 << 0,
    KEY_CP_STRING = 1 << 1, /* the value, which must not be binary */
    KEY_CP_VALUE = 1 << 2,  /* the value, of either type */
    KEY_CP_META = 1 << 3,
    KEY_CP_ALL = KEY_CP_NAME | KEY_CP_VALUE | KEY_CP_META
};

/* Namespaces, in their sorting order. */
typedef int elektraNamespace;
enum {
    KEY_NS_NONE = 0,      /* the error value; no Key has it */
    KEY_NS_CASCADING = 1, /* /          in a lookup, stands for whichever namespace has the path */
    KEY_NS_META = 2,      /* meta:/     metadata entries */
    KEY_NS_SPEC = 3,      /* spec:/     directs cascading lookups */
    KEY_NS_PROC = 4,      /* proc:/     settings of the process */
    KEY_NS_DIR = 5,       /* dir:/      of the working directory */
    KEY_NS_USER = 6,      /* user:/     of the user */
    KEY_NS_SYSTEM = 7,    /* system:/   of the machine */
    KEY_NS_DEFAULT = 8    /* default:/  the last resort */
};

/* Inclusive bounds for a loop over the namespaces that have a prefix. */
static const elektraNamespace KEY_NS_FIRST = KEY_NS_META;
static const elektraNamespace KEY_NS_LAST = KEY_NS_DEFAULT;

/* Options of ksLookup() and ksLookupByName(). kdb_private.h has more. */
typedef int elektraLookupFlags;
enum {
    KDB_O_NONE = 0,
    KDB_O_DEL = 1 << 0, /* keyDel() the search Key afterwards */
    KDB_O_POP = 1 << 1  /* take the result out of the set */
};

/* A position in a KeySet, counted from 0. */
typedef ssize_t elektraCursor;

#ifdef __cplusplus
namespace ckdb {
extern "C" {
#endif

/* Opaque. The tags are part of the ABI, because C++ mangles them into symbol names. */
typedef struct _Key Key;
typedef struct _KeySet KeySet;
typedef struct _KDB KDB;

/* ---- Keys: life cycle ------------------------------------------------------------------------ */

/**
 * Returns a new Key, which the caller owns, or NULL if `name` is NULL or invalid.
 *
 * Tags follow the name, one to an argument, up to KEY_END. They are applied in order, the locks
 * last, so KEY_BINARY and KEY_SIZE go before the KEY_VALUE that they describe:
 *
 *     keyNew("user:/blob", KEY_BINARY, KEY_SIZE, sizeof blob, KEY_VALUE, &blob, KEY_END)
 *
 * A binary KEY_VALUE without a size is measured as a string. Unknown tags, tags ORed together and
 * a KEY_META with a bad name are ignored.
 */
Key *keyNew(const char *name, ...) ELEKTRA_SENTINEL;

/** keyNew() with its tags in a va_list. The caller calls va_end(). */
Key *keyVNew(const char *name, va_list tags);

/**
 * Copies what `flags` selects from `source` to `dest`, and returns `dest`. Locks and references
 * are not copied. The two Keys share the bytes of a copied name or value, yet renaming or setting
 * one never affects the other. Copying a Key to itself has no effect.
 *
 *     KEY_CP_NAME     the name; `/` if `source` is NULL
 *     KEY_CP_VALUE    the bytes; none if `source` is NULL. A binary value makes `dest` binary
 *                     unless its metadata is locked; a string leaves the type of `dest` alone
 *     KEY_CP_STRING   the bytes, disregarding a value lock; no effect if `source` is NULL
 *     KEY_CP_META     all metadata, replacing that of `dest`; none if `source` is NULL. The two
 *                     Keys then share their meta Keys
 *
 * Returns NULL if `dest` is NULL, if a lock of `dest` forbids KEY_CP_NAME, KEY_CP_VALUE or
 * KEY_CP_META, or if KEY_CP_STRING is combined with KEY_CP_VALUE or with a binary `source`. It can
 * also fail for want of memory, even with a NULL `source`.
 */
Key *keyCopy(Key *dest, const Key *source, elektraCopyFlags flags);

/**
 * Resets the Key to the name `/` with no value, metadata or locks. Locks do not prevent this, and
 * references remain. Returns 0, or -1.
 *
 * Do not clear a Key that is in a set: the set falls out of order, and its answers are then
 * unspecified, though memory-safe.
 */
int keyClear(Key *key);

/**
 * Frees a Key that has no references, and returns 0. If it has some, returns their number and
 * frees nothing. Returns -1 for NULL.
 */
int keyDel(Key *key);

/**
 * Returns a new, unlocked Key, which the caller owns: `/` with keyCopy() applied, so its cost does
 * not depend on the size of the name or the value. Returns NULL where keyCopy() would; a NULL
 * `source` is not an error.
 */
static inline Key *keyDup(const Key *source, elektraCopyFlags flags)
{
    Key *fresh = keyNew("/", KEY_END);
    Key *result = keyCopy(fresh, source, flags);
    if (!result) keyDel(fresh);
    return result;
}

/** Adds a reference and returns the new count, or UINT16_MAX for NULL or if it is 65534 already. */
uint16_t keyIncRef(Key *key);

/**
 * Drops a reference, if there is one, and returns the new count, or UINT16_MAX for NULL. It never
 * frees the Key: follow it with keyDel().
 */
uint16_t keyDecRef(Key *key);

/** Returns the number of references (65534 if there are more), or UINT16_MAX for NULL. */
uint16_t keyGetRef(const Key *key);

/**
 * Sets the locks in `what` and returns those among them that are new, or -1. Only keyClear()
 * removes a lock. A Key's name is also locked by entering a set, and stays so when it leaves.
 */
int keyLock(Key *key, elektraLockFlags what);

/** Returns the locks in `what` that the Key has, or -1. */
int keyIsLocked(const Key *key, elektraLockFlags what);

/* ---- Keys: names ----------------------------------------------------------------------------- */

/** Returns the canonical name, borrowed, or NULL for NULL. */
const char *keyName(const Key *key);

/** Returns the size of keyName(), or -1. */
ssize_t keyGetNameSize(const Key *key);

/**
 * Copies keyName() to `buffer`, which has room for `max` bytes, and returns its size. Returns -1
 * and writes nothing if `buffer` is NULL, the name does not fit, or `max` is above SSIZE_MAX.
 */
ssize_t keyGetName(const Key *key, char *buffer, size_t max);

/**
 * Returns the unescaped name, borrowed: the KEY_NS_* value as a byte, a NUL, and every part with a
 * NUL after it. A root is three bytes, the last two NUL. The first call may allocate, so the
 * result is NULL if memory runs out, as well as for NULL.
 */
const void *keyUnescapedName(const Key *key);

/** Returns the number of bytes in keyUnescapedName(), or -1. */
ssize_t keyGetUnescapedNameSize(const Key *key);

/**
 * Returns the last part, unescaped and borrowed; "" for a root. Returns NULL for NULL, or if the
 * part needs unescaping and memory runs out. It lies within keyUnescapedName(), so the first call
 * after a renaming takes time for the whole name.
 */
const char *keyBaseName(const Key *key);

/** Returns the size of keyBaseName(), or -1. */
ssize_t keyGetBaseNameSize(const Key *key);

/** Copies keyBaseName() to `buffer` and returns its size, or -1 as keyGetName() does. */
ssize_t keyGetBaseName(const Key *key, char *buffer, size_t max);

/**
 * Renames the Key. Returns the new keyGetNameSize(), or -1 if the name is locked or `name` is NULL
 * or invalid. To rename a Key that is or was in a set, rename a keyDup() of it.
 */
ssize_t keySetName(Key *key, const char *name);

/**
 * Extends the name by an escaped, relative path such as `a/b` or `../c`, which may be empty.
 * Returns the new keyGetNameSize(), or -1 if the name is locked or `path` is NULL or invalid.
 */
ssize_t keyAddName(Key *key, const char *path);

/**
 * Replaces the last part by `part`, taken literally, or removes it if `part` is NULL. Returns the
 * new keyGetNameSize(), or -1 if the name is locked or is a root.
 */
ssize_t keySetBaseName(Key *key, const char *part);

/**
 * Extends the name by exactly one part, taken literally: use this for text from outside. Returns
 * the new keyGetNameSize(), or -1 if the name is locked or `part` is NULL.
 */
ssize_t keyAddBaseName(Key *key, const char *part);

/** Returns the Key's namespace, or KEY_NS_NONE for NULL. */
elektraNamespace keyGetNamespace(const Key *key);

/**
 * Moves the Key to another namespace. Returns the new keyGetNameSize(), or -1 if `ns` is not one
 * of KEY_NS_CASCADING to KEY_NS_DEFAULT or memory runs out: it gives the Key a new name.
 *
 * The name lock does not prevent this. The warning at keyClear() applies.
 */
ssize_t keySetNamespace(Key *key, elektraNamespace ns);

/**
 * Returns a number below, at or above 0 as the name of `a` sorts before, with or after that of
 * `b`. NULL equals NULL and sorts before every Key.
 */
int keyCmp(const Key *a, const Key *b);

/**
 * Returns 1 if `key` is a descendant of `ancestor`, 0 if not, or -1. The namespaces must agree,
 * and the cascading one agrees with all.
 */
int keyIsBelow(const Key *ancestor, const Key *key);

/**
 * As keyIsBelow(), and also 1 for equal paths. As an exception, `/` is not the same as the root of
 * another namespace.
 */
int keyIsBelowOrSame(const Key *ancestor, const Key *key);

/** As keyIsBelow(), but 1 only for a child: a descendant by exactly one part. */
int keyIsDirectlyBelow(const Key *parent, const Key *key);

/* ---- Keys: values ---------------------------------------------------------------------------- */

/*
 * A value is some bytes, or none. A Key is binary if it has the metadata `binary`, and a string
 * otherwise. The setters maintain that entry; if the metadata is locked, they store the bytes and
 * the type stays.
 */

/**
 * Returns the bytes, borrowed. If there are none, returns "" for a string and NULL for a binary
 * Key. Returns NULL for NULL.
 *
 * Stored bytes are aligned for any type, and a NUL that is not counted follows them. They may be
 * changed in place; every copy of the Key that still shares the value sees such a change.
 */
const void *keyValue(const Key *key);

/**
 * Returns the value as a borrowed string, and never NULL: "" if there are no bytes, "(binary)" for
 * binary ones, and "(null)" for a NULL Key.
 */
const char *keyString(const Key *key);

/** Returns the number of bytes, or -1. With none, it is 1 for a string and 0 for a binary Key. */
ssize_t keyGetValueSize(const Key *key);

/**
 * Copies a string value to `buffer` and returns keyGetValueSize(). It may zero the rest of the
 * `max` bytes. Returns -1 and writes nothing if the Key is binary, `buffer` is NULL, the value
 * does not fit, or `max` is 0 or above SSIZE_MAX.
 */
ssize_t keyGetString(const Key *key, char *buffer, size_t max);

/**
 * Makes the value a copy of `string`, with NULL standing for "", and removes the metadata `binary`
 * and `origvalue`. Returns the new keyGetValueSize(), or -1 if the value is locked.
 */
ssize_t keySetString(Key *key, const char *string);

/**
 * Copies a binary value to `buffer` and returns its size, which may be 0. Returns -1 if the Key is
 * a string, and for `buffer` and `max` as keyGetString() does.
 */
ssize_t keyGetBinary(const Key *key, void *buffer, size_t max);

/**
 * Makes the Key binary, with a copy of `size` bytes, or with none if `bytes` is NULL. Returns the
 * new keyGetValueSize(), or -1 if the value is locked, `size` is too large, or `size` is 0
 * although `bytes` is not NULL.
 */
ssize_t keySetBinary(Key *key, const void *bytes, size_t size);

/** Returns 1 for a binary Key, 0 for a string, or -1. */
int keyIsBinary(const Key *key);

/** Returns 1 for a string, 0 for a binary Key, or -1. */
int keyIsString(const Key *key);

/* ---- Keys: metadata -------------------------------------------------------------------------- */

/*
 * Each entry is a fully locked Key in meta:/, kept in the Key's meta set. A `name` is either
 * complete (`meta:/check/range`) or relative to meta:/ (`check/range`). An invalid relative name
 * stands for meta:/ itself.
 */

/**
 * Returns the entry, borrowed, and puts the meta set's cursor on it; keyString() gives its value.
 * Returns NULL if there is no such entry, or `name` is NULL or invalid.
 */
const Key *keyGetMeta(const Key *key, const char *name);

/**
 * Stores a copy of `value` in a new entry, which replaces any of that name, and returns the size
 * of `value`. If `value` is NULL, removes the entry if there is one, and returns 0. Returns -1 if
 * the metadata is locked or `name` is NULL or invalid.
 */
ssize_t keySetMeta(Key *key, const char *name, const char *value);

/**
 * Makes `dest` agree with `source` on one entry. Returns 1 if they now share it, 0 if neither now
 * has it, or -1 if the metadata of `dest` is locked.
 */
int keyCopyMeta(Key *dest, const Key *source, const char *name);

/**
 * Shares every entry of `source` with `dest`, whose entries of other names remain. Returns 1, 0 if
 * `source` has none, or -1 if the metadata of `dest` is locked.
 */
int keyCopyAllMeta(Key *dest, const Key *source);

/**
 * Returns the meta set itself, borrowed and perhaps empty, or NULL. Changing the set changes the
 * Key's metadata, even if that is locked. Never pass it to ksDel().
 */
KeySet *keyMeta(Key *key);

/**
 * Calls ksNext() on the meta set: returns the next entry, borrowed, or NULL. Reading or setting
 * metadata, the type included, moves that cursor, so prefer ksAtCursor(keyMeta(key), i).
 */
const Key *keyNextMeta(Key *key);

/* ---- KeySets: life cycle --------------------------------------------------------------------- */

/**
 * Returns a new set, which the caller owns, after ksAppendKey() of each argument up to KS_END or
 * another NULL. `alloc` is the expected size and no limit, but if it is 0 or SIZE_MAX the arguments
 * are ignored, and remain the caller's. So do they if the call fails, with NULL.
 *
 * Beware: as in Elektra, ksNew(0, keyNew(...), KS_END) gives an empty set and leaks the Key.
 *
 * Index: none yet.
 */
KeySet *ksNew(size_t alloc, ...) ELEKTRA_SENTINEL;

/** ksNew() with its Keys in a va_list. The caller calls va_end(). Index: none yet. */
KeySet *ksVNew(size_t alloc, va_list keys);

/**
 * Returns a new set of the same Keys, which the caller owns, or NULL. Takes constant time.
 *
 * Index: kept. The two share it, even if it is built later, until one is altered.
 */
KeySet *ksDup(const KeySet *source);

/**
 * Releases the Keys of `dest` and makes it share those of `source`, as ksDup() does. Returns 1,
 * and does nothing if they are one set. With a NULL `source`, it is ksClear() and returns 0.
 * Returns -1 on error.
 *
 * Index: `dest` takes over that of `source`. Its own is invalidated, unless the two shared their
 * storage already or both were empty.
 */
int ksCopy(KeySet *dest, const KeySet *source);

/**
 * Releases all Keys. Returns 0, or -1. The cursor is not rewound.
 *
 * Index: invalidated, unless the set was empty.
 */
int ksClear(KeySet *ks);

/**
 * Frees a set that has no references, releases its Keys, and returns 0. If it has some, returns
 * their number and frees nothing. Returns -1 for NULL.
 *
 * Index: freed with the last set that shares it.
 */
int ksDel(KeySet *ks);

/** As keyIncRef(), for the count of the set itself. Index: kept. */
uint16_t ksIncRef(KeySet *ks);

/** As keyDecRef(), for the count of the set itself. Index: kept. */
uint16_t ksDecRef(KeySet *ks);

/** As keyGetRef(), for the count of the set itself. Index: kept. */
uint16_t ksGetRef(const KeySet *ks);

/* ---- KeySets: adding and removing ------------------------------------------------------------ */

/**
 * Inserts `key` at its place in the order, references it, locks its name and puts the cursor on
 * it. Another Key of that name is released; if `key` itself is there, nothing happens. Returns the
 * new size, or -1, in which case the caller still owns `key`.
 *
 * Index: invalidated if the name is new.
 */
ssize_t ksAppendKey(KeySet *ks, Key *key);

/**
 * Adds every Key of `source` as ksAppendKey() does, all or none. `source` keeps its Keys, is still
 * the caller's, and may be `ks`. Returns the new size, or -1.
 *
 * Index: invalidated if any name is new.
 */
ssize_t ksAppend(KeySet *ks, const KeySet *source);

/**
 * Moves the Key named as `top` and its descendants to a new set, which the caller owns. Returns
 * that set, perhaps empty, or NULL. `top` supplies a name only, and may or may not be in `ks`.
 *
 * A cascading `top` cuts its path out of every namespace but default:/. Keys in default:/ go along
 * only when they come straight after the place of the cascading subtree.
 *
 * A cursor within the subtree ends up on the Key before it, and one behind it keeps its Key. A
 * rewound cursor may end up on the first Key, so call ksRewind() before ksNext().
 *
 * Index: invalidated if any Key moves. The new set has none.
 */
KeySet *ksCut(KeySet *ks, const Key *top);

/**
 * Removes the last Key and returns it without the set's reference: the caller calls keyDel().
 * Returns NULL if the set is empty, or on error.
 *
 * Index: invalidated if a Key is removed.
 */
Key *ksPop(KeySet *ks);

/* ---- KeySets: positions and the cursor ------------------------------------------------------- */

/** Returns the number of Keys, or -1. Index: kept. */
ssize_t ksGetSize(const KeySet *ks);

/** Returns the Key at `position`, borrowed, or NULL if there is none. Index: kept. */
Key *ksAtCursor(const KeySet *ks, elektraCursor position);

/** Rewinds the cursor. Returns 0, or -1. Index: kept. */
int ksRewind(KeySet *ks);

/**
 * Advances the cursor and returns the Key there, borrowed: the first one after a rewind. At the
 * end it returns NULL and stays. Index: kept.
 */
Key *ksNext(KeySet *ks);

/** Returns the Key under the cursor, borrowed, or NULL if there is none. Index: kept. */
Key *ksCurrent(const KeySet *ks);

/** Returns the cursor's position; -1 if it is rewound or at the end, or for NULL. Index: kept. */
elektraCursor ksGetCursor(const KeySet *ks);

/**
 * Puts the cursor on `position`, or at the end if no Key is there, and returns 1. A `position` of
 * -1 rewinds and returns 0. Returns -1 for NULL. Index: kept.
 */
int ksSetCursor(KeySet *ks, elektraCursor position);

/* ---- KeySets: searching ---------------------------------------------------------------------- */

/**
 * Returns the Key that the name of `key` refers to, borrowed, and puts the cursor on it. Returns
 * NULL if there is none, or on error. A miss leaves the cursor, but rewinds it from the end.
 *
 * A name with a namespace finds the Key of that name. A cascading `/path` finds the first of
 * proc:/path, dir:/path, user:/path, system:/path, default:/path and /path, unless the set has a
 * Key spec:/path. In that case the metadata of that Key decides, in this order:
 *
 *     override/#0, #1, ...    names to look up first, which may be cascading in turn
 *     namespace/#0, #1, ...   namespaces ("user") to try; without the list, proc to default
 *     fallback/#0, #1, ...    names to look up next
 *     default                 if default:/path is missing too, it is added to the set with this
 *                             value, and returned
 *
 * A list ends at its first missing or empty entry. An invalid name in one counts as a miss, as
 * does a link that forms a cycle. Passing a limit on links fails the whole lookup.
 *
 * With KDB_O_POP the result leaves the set, as by ksPop(), and the cursor is rewound. With
 * KDB_O_DEL, keyDel(key) follows a hit, a miss and a failure alike, unless `key` is the result or
 * an argument is NULL. kdb_private.h has more options, and the callback that `key` can carry.
 *
 * Index: may be built. Invalidated if a Key is popped or added.
 */
Key *ksLookup(KeySet *ks, Key *key, elektraLookupFlags options);

/**
 * ksLookup() for a name given as a string, which need not be canonical. Also returns NULL if
 * `name` is NULL or invalid, and always for an empty set. KDB_O_DEL is ignored.
 *
 * Index: as ksLookup().
 */
Key *ksLookupByName(KeySet *ks, const char *name, elektraLookupFlags options);

/**
 * Returns the position of the Key with exactly the name of `key`. If there is none, returns
 * -1 - p, where p is the position that it would get. NULL gives -1 too. It does not cascade.
 *
 * Index: kept, and never built.
 */
ssize_t ksSearch(const KeySet *ks, const Key *key);

/* ---- The key database ------------------------------------------------------------------------ */

/*
 * hyks does not define these four. They are declared for programs that also link Elektra's
 * libelektra-kdb, whose documentation applies.
 */
KDB *kdbOpen(const KeySet *contract, Key *errorKey);
int kdbClose(KDB *handle, Key *errorKey);
int kdbGet(KDB *handle, KeySet *ks, Key *parentKey);
int kdbSet(KDB *handle, KeySet *ks, Key *parentKey);

#ifdef __cplusplus
} /* extern "C" */
} /* namespace ckdb */
#endif

#endif /* KDB_H */
