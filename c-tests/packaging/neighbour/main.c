/* Uses hyks on both sides of a panic in another Rust library. */

#include <hyks.h>
#include <stdbool.h>

bool neighbour_catches_a_panic(void);

int main(void)
{
    KeySet *set = ksNew(1, keyNew("user:/a", KEY_END), KS_END);
    bool caught = neighbour_catches_a_panic();
    bool found = ksLookupByName(set, "/a", HYKS_O_OPMPHM) != NULL;
    ksDel(set);
    return !(caught && found);
}
