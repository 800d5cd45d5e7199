/* Uses libhyks-config on both sides of a panic in another Rust library. */

#include <hyks_config.h>

bool neighbour_catches_a_panic(void);

int main(void)
{
    hyks_config *config = hyks_config_new('.');
    hyks_config_set(config, "a", "1");
    bool caught = neighbour_catches_a_panic();
    bool loaded = hyks_config_load(config) == 1;
    hyks_config_free(config);
    return !(caught && loaded);
}
