/* HYKS_POLICY is read once in a process, so each case runs in a child. */
#include "objects.h"

#include <sys/wait.h>
#include <unistd.h>

enum { NAME_SIZE = 32 };

static void write_default_policy(char *name)
{
    KeySet *ks = ksNew(0, KS_END);
    snprintf(name, NAME_SIZE, "%s", hyks_ks_policy(ks));
    ksDel(ks);
}

/* The default policy of a process that starts with this setting and later changes it. */
static void default_policy_under(const char *setting, char name[NAME_SIZE])
{
    int ends[2], status;
    CHECK_INT(pipe(ends), 0);
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        if (setting) setenv("HYKS_POLICY", setting, 1);
        else unsetenv("HYKS_POLICY");
        write_default_policy(name);
        setenv("HYKS_POLICY", strcmp(name, "binary") == 0 ? "opmphm" : "binary", 1);
        write_default_policy(name);
        _exit(write(ends[1], name, NAME_SIZE) == NAME_SIZE ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    close(ends[1]);
    CHECK_INT(read(ends[0], name, NAME_SIZE), NAME_SIZE);
    close(ends[0]);
    CHECK_INT(waitpid(child, &status, 0), child);
    CHECK_INT(status, 0);
}

TEST(the_variable_sets_the_default_once)
{
    char name[NAME_SIZE] = "";
    for (size_t i = 0; i < COUNT(POLICIES); i++) {
        default_policy_under(POLICIES[i], name);
        CHECK_STR(name, POLICIES[i]);
    }
}

TEST(an_unknown_setting_is_ignored)
{
    char unset[NAME_SIZE] = "", name[NAME_SIZE] = "";
    default_policy_under(NULL, unset);
    default_policy_under("", name);
    CHECK_STR(name, unset);
    default_policy_under("binary search", name);
    CHECK_STR(name, unset);
}
