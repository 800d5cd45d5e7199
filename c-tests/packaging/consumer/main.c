/* Calls the variadic constructors and both searches, then prints the library's version. */

#include <hyks.h>
#include <stdio.h>
#include <string.h>

int main(void)
{
    KeySet *set = ksNew(2, keyNew("system:/app/width", KEY_VALUE, "640", KEY_END),
                        keyNew("user:/app/width", KEY_VALUE, "800", KEY_END), KS_END);
    int ok = strcmp(keyString(ksLookupByName(set, "/app/width", HYKS_O_OPMPHM)), "800") == 0 &&
             strcmp(keyString(ksLookupByName(set, "/app/width", HYKS_O_BINSEARCH)), "800") == 0;
    ksDel(set);

    char header[32];
    snprintf(header, sizeof header, "%d.%d.%d", HYKS_VERSION_MAJOR, HYKS_VERSION_MINOR,
             HYKS_VERSION_PATCH);
    puts(hyks_version());
    return !(ok && strcmp(header, hyks_version()) == 0);
}
