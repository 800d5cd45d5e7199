#!/usr/bin/env bash
# A program that uses libhyks-config may have a keyName of its own, in itself or in a later shared library.
# Usage: own-names.sh LIBRARY_DIRECTORY

source "$(dirname "$0")/check.sh"

# Defining all of Elektra's names shows that none is taken, and that hyks calls none.
{
    echo '#include <stdlib.h>'
    sed -n '/^hyks_/!s/.*/void &(void) { abort(); }/p' "$root/cmake/api.txt" | grep -v ' keyName('
    echo 'const char *keyName(void) { return "8080"; }'
} >names.c
cat >main.c <<'END'
#include <hyks_config.h>
#include <stdio.h>

const char *keyName(void);

int main(void)
{
    hyks_config *config = hyks_config_new('.');
    hyks_config_add_text(config, "app.hyks", "user:/server/port = 80", HYKS_Z, "hyks", 0);
    hyks_config_set(config, "server.backup", keyName());
    const hyks_snapshot *snapshot = NULL;
    if (hyks_config_load(config) < 0 || hyks_config_refresh(config, &snapshot) < 0) return 1;
    const hyks_node *server = hyks_node_find(hyks_snapshot_root(snapshot), "server", HYKS_Z);
    printf("%s %s\n", hyks_get_string(server, "port", ""), hyks_get_string(server, "backup", ""));
}
END
compile_c -shared -fPIC names.c -o libnames.so

link_and_run() {
    compile_c -I"$root/include" main.c "$@" -o program
    same "output when linked as '$*'" "80 8080" "$(./program)"
}

export LD_LIBRARY_PATH=$1:$PWD
link_and_run names.c "$1/libhyks-config.a" -lpthread -ldl -lm -lyaml
link_and_run -L"$1" -lhyks-config -L. -lnames
