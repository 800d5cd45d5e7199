/* Takes the place of some system calls, to be a system that gives a watcher less help. */
#ifndef HYKS_TESTS_RELOADS_SYSTEM_H
#define HYKS_TESTS_RELOADS_SYSTEM_H

enum {
    /* As for a service that does not own its files. */
    NO_LEASES = 1,
    /* inotify is at its limit of instances, or of watches. */
    NO_INSTANCES = 2,
    NO_WATCHES = 4,
    /* The files are on NFS, and inotify hears nothing of their changes. */
    REMOTE = 8,
    /* The kernel has no memory to open a file with. */
    NO_MEMORY = 16,
};

extern unsigned handicaps;

/* Is called, unless NULL, before the library opens a file. */
extern void (*before_open)(const char *path);

#endif
