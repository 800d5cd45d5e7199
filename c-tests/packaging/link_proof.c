/* Calls the one entry point of the `link-proof` build. */

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

size_t hyks_link_proof(const uint64_t *hashes, size_t count);

int main(void)
{
    enum { COUNT = 1000 };
    uint64_t hashes[COUNT];
    uint64_t state = 1;
    for (size_t i = 0; i < COUNT; i++) {
        /* A xorshift generator repeats no value within its period. */
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        hashes[i] = state;
    }
    size_t found = hyks_link_proof(hashes, COUNT);
    printf("found %zu of %d hashes\n", found, COUNT);
    return found != COUNT;
}
