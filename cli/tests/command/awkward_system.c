/* Preloaded into the command, this stands in for file systems that the tests cannot mount.
 *
 *   NO_TMPFILE     Every file needs a name, as on NFS.
 *   NO_MAP_SHARED  Files have only private mappings, as on FUSE with direct I/O.
 *   SIGNAL         This signal comes right after the NTH time that a file gets a temporary name. */
#define _GNU_SOURCE
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

static int named(int result)
{
    static int count;
    if (getenv("SIGNAL") && ++count == atoi(getenv("NTH"))) kill(getpid(), atoi(getenv("SIGNAL")));
    return result;
}

int openat64(int directory, const char *path, int flags, ...)
{
    int unnamed = (flags & O_TMPFILE) == O_TMPFILE;
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = unnamed || flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    if (unnamed && getenv("NO_TMPFILE")) {
        errno = EOPNOTSUPP;
        return -1;
    }
    int file = REAL(openat64)(directory, path, flags, mode);
    return flags & O_CREAT ? named(file) : file;
}

int linkat(int from_directory, const char *from, int to_directory, const char *to, int flags)
{
    return named(REAL(linkat)(from_directory, from, to_directory, to, flags));
}

void *mmap(void *at, size_t size, int rights, int flags, int file, off_t offset)
{
    if (flags & MAP_SHARED && getenv("NO_MAP_SHARED")) {
        errno = ENODEV;
        return MAP_FAILED;
    }
    return REAL(mmap)(at, size, rights, flags, file, offset);
}
