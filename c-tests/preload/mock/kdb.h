/* Plays Elektra's own kdb.h: its guard, and a few things that would clash if defined again. */
#ifndef KDB_H
#define KDB_H

#include <stdarg.h>
#include <stdint.h>
#include <sys/types.h>

#define KEY_END ((void *)0)
#define KS_END ((Key *)0)

typedef int elektraLookupFlags;
typedef ssize_t elektraCursor;
enum { KDB_O_NONE, KDB_O_DEL, KDB_O_POP };

#ifdef __cplusplus
namespace ckdb {
extern "C" {
#endif

typedef struct _Key Key;
typedef struct _KeySet KeySet;

Key *keyNew(const char *, ...);
KeySet *ksNew(size_t, ...);
Key *ksLookupByName(KeySet *, const char *, elektraLookupFlags);
int ksDel(KeySet *);

#ifdef __cplusplus
}
}
#endif

#endif
