/* ELEKTRA_WEAK makes a symbol weak: without it, this would not link. */
#include <kdb.h>

#include "expect.h"

ELEKTRA_WEAK void defined_nowhere(void);

int main(void)
{
    EXPECT(defined_nowhere == NULL);
    return EXIT_SUCCESS;
}
