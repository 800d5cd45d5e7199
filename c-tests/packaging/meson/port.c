/* Prints the setting server.port of the file that is named. */

#include <hyks_config.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    hyks_config *config = hyks_config_new('.');
    if (argc != 2 || hyks_config_add_file(config, argv[1], NULL, 0) < 0) return 2;
    if (hyks_config_load(config) < 0) {
        fprintf(stderr, "%s\n", hyks_config_message(config));
        return 1;
    }

    const hyks_snapshot *snapshot = NULL;
    hyks_config_refresh(config, &snapshot);
    puts(hyks_get_string(hyks_snapshot_root(snapshot), "server.port", "none"));
    hyks_snapshot_release(snapshot);
    hyks_config_free(config);
    return 0;
}
