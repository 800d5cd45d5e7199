/* Needs only libhyks-config. */

#include <hyks_config.h>

int main(void)
{
    hyks_config *config = hyks_config_new('.');
    hyks_config_add_text(config, "app.toml", "port = 8080", HYKS_Z, NULL, 0);
    int status = hyks_config_load(config);
    hyks_config_free(config);
    return status != 1;
}
