/* The fortified headers define some of these functions themselves. */
#undef _FORTIFY_SOURCE
#include "system.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdarg.h>
#include <sys/inotify.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <unistd.h>

unsigned handicaps;
void (*before_open)(const char *path);

static int fail_with(int error)
{
    errno = error;
    return -1;
}

int fcntl(int file, int command, ...)
{
    va_list arguments;
    va_start(arguments, command);
    long argument = va_arg(arguments, long);
    va_end(arguments);
    if (command == F_SETLEASE && handicaps & NO_LEASES) return fail_with(EACCES);
    return (int)syscall(SYS_fcntl, file, command, argument);
}

int inotify_init1(int flags)
{
    return handicaps & NO_INSTANCES ? fail_with(EMFILE) : (int)syscall(SYS_inotify_init1, flags);
}

int inotify_add_watch(int inotify, const char *path, uint32_t mask)
{
    if (handicaps & NO_WATCHES) return fail_with(ENOSPC);
    if (handicaps & REMOTE) mask = (mask & ~IN_ALL_EVENTS) | IN_UNMOUNT;
    return (int)syscall(SYS_inotify_add_watch, inotify, path, mask);
}

int statfs64(const char *path, struct statfs64 *system)
{
    (void)path;
    *system = (struct statfs64){.f_type = handicaps & REMOTE ? NFS_SUPER_MAGIC : EXT4_SUPER_MAGIC};
    return 0;
}

/* The library only reads here, so there is no mode. */
int openat64(int directory, const char *path, int flags, ...)
{
    if (handicaps & NO_MEMORY) return fail_with(ENOMEM);
    if (before_open) before_open(path);
    return (int)syscall(SYS_openat, directory, path, flags, 0);
}
