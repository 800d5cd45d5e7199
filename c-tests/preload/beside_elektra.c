/* hyks.h and kdb_private.h work after Elektra's own headers. Also compiled as C++. */
#include "mock/kdb.h"
#include "mock/kdbhelper.h"

#include <hyks.h>
#include <kdb_private.h>

#include "expect.h"

#ifdef __cplusplus
using namespace ckdb;
#endif

int main(void)
{
    EXPECT((int)HYKS_O_OPMPHM == (int)KDB_O_OPMPHM);
    EXPECT((int)HYKS_O_BINSEARCH == (int)KDB_O_BINSEARCH);

    KeySet *ks = ksNew(2, keyNew("user:/a", KEY_END), keyNew("user:/b", KEY_END), KS_END);
    EXPECT(hyks_ks_set_policy(ks, "binary") == 0);
    EXPECT(keyIsUser(ksLookupByName(ks, "user:/b", KDB_O_OPMPHM)) == 1);
    EXPECT(hyks_ks_stat(ks, HYKS_STAT_BUILDS) == 1);
    EXPECT(ksDel(ks) == 0);
    return EXIT_SUCCESS;
}
