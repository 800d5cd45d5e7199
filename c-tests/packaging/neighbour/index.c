/* Uses the small library on both sides of a panic in another Rust library. */

#include <hyks_index.h>
#include <stdbool.h>

bool neighbour_catches_a_panic(void);

int main(void)
{
    hyks_index *ix = NULL;
    hyks_index_add(&ix, "a", HYKS_Z, 3, 0);
    bool caught = neighbour_catches_a_panic();
    bool found = hyks_index_seek(ix, "a", HYKS_Z, 0, 9) == 3;
    hyks_index_clear(&ix);
    return !(caught && found);
}
