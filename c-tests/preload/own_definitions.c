/* A program may bring its own lookup options under the guard KDBHELPER_H, and its own
 * ELEKTRA_WEAK. */
#define KDBHELPER_H
enum { KDB_O_CREATE = 0x10000 };

#define ELEKTRA_WEAK __attribute__((__weak__))

#include <kdb_private.h>

#include "expect.h"

int main(void)
{
    KeySet *ks = ksNew(1, keyNew("user:/a", KEY_END), KS_END);
    EXPECT(keyIsUser(ksLookupByName(ks, "user:/b", KDB_O_CREATE)) == 1);
    EXPECT(ksDel(ks) == 0);
    return EXIT_SUCCESS;
}
