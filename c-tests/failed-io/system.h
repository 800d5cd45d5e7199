/* Takes the place of the system calls behind an image or a config, to log them and to make them go wrong. For
 * programs with one thread. */
#ifndef HYKS_TESTS_SYSTEM_H
#define HYKS_TESTS_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { FAIL_ONCE, FAIL_FOR_GOOD, INTERRUPT, KILL } Mishap;

typedef struct {
    /* The number of the call that has the mishap, from 1; 0 for none. A failure is ENOSPC. */
    size_t nth;
    Mishap mishap;
    /* The file system lacks O_TMPFILE. */
    bool without_unnamed_files;
    /* Each read and write transfers half of what it is asked to. */
    bool by_halves;
    /* The calls that ask for a file's status count too. */
    bool with_status_calls;
} Plan;

/* Follows `plan` until `system_stop`, which returns a letter for each call that was made:
 * open, map, read (g), write, chmod, sync of a file, link, rename, and sync of a directory (d);
 * status (x), getcwd (p), readlink (k), readdir (e), flock, making an inotify, epoll or timer (i), and
 * adding to one. */
void system_start(Plan plan);
const char *system_stop(void);

#endif
