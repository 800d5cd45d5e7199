/* Takes the place of the system calls behind an image, to log them and to make them go wrong. For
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
} Plan;

/* Follows `plan` until `system_stop`, which returns a letter for each call that was made:
 * open, map, read (g), write, chmod, sync of a file, link, rename, and sync of a directory (d). */
void system_start(Plan plan);
const char *system_stop(void);

#endif
