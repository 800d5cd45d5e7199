/* The fortified headers define some of these functions themselves. */
#undef _FORTIFY_SOURCE
#include "system.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/inotify.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/timerfd.h>
#include <unistd.h>

/* The C library's own `function`. */
#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

static Plan plan;
static bool running;
static char calls[4096];
static size_t count;

void system_start(Plan new_plan)
{
    plan = new_plan;
    running = true;
    count = 0;
}

const char *system_stop(void)
{
    plan = (Plan){0};
    running = false;
    calls[count] = '\0';
    return calls;
}

static bool fails(char letter)
{
    if (!running) return false;
    if (count == sizeof calls - 1) raise(SIGABRT);
    calls[count++] = letter;
    if (plan.nth == 0 || count < plan.nth) return false;
    if (count > plan.nth && plan.mishap != FAIL_FOR_GOOD) return false;
    if (plan.mishap == KILL) raise(SIGKILL);
    errno = plan.mishap == INTERRUPT ? EINTR : ENOSPC;
    return true;
}

static size_t portion(size_t size)
{
    return plan.by_halves ? size - size / 2 : size;
}

int openat64(int directory, const char *path, int flags, ...)
{
    bool unnamed = (flags & O_TMPFILE) == O_TMPFILE;
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = unnamed || flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    if (unnamed && plan.without_unnamed_files) {
        errno = EOPNOTSUPP;
        return -1;
    }
    return fails('o') ? -1 : REAL(openat64)(directory, path, flags, mode);
}

void *mmap(void *at, size_t size, int rights, int flags, int file, off_t offset)
{
    return fails('m') ? MAP_FAILED : REAL(mmap)(at, size, rights, flags, file, offset);
}

ssize_t pread64(int file, void *bytes, size_t size, off64_t offset)
{
    return fails('g') ? -1 : REAL(pread64)(file, bytes, portion(size), offset);
}

ssize_t pwrite64(int file, const void *bytes, size_t size, off64_t offset)
{
    return fails('w') ? -1 : REAL(pwrite64)(file, bytes, portion(size), offset);
}

int fchmod(int file, mode_t mode)
{
    return fails('c') ? -1 : REAL(fchmod)(file, mode);
}

int fsync(int file)
{
    struct stat64 status;
    bool is_directory = fstatat64(file, "", &status, AT_EMPTY_PATH) == 0 && S_ISDIR(status.st_mode);
    return fails(is_directory ? 'd' : 's') ? -1 : REAL(fsync)(file);
}

int flock(int file, int operation)
{
    return fails('f') ? -1 : REAL(flock)(file, operation);
}

int linkat(int from_directory, const char *from, int to_directory, const char *to, int flags)
{
    return fails('l') ? -1 : REAL(linkat)(from_directory, from, to_directory, to, flags);
}

int renameat(int from_directory, const char *from, int to_directory, const char *to)
{
    return fails('r') ? -1 : REAL(renameat)(from_directory, from, to_directory, to);
}

ssize_t read(int file, void *bytes, size_t size)
{
    return fails('g') ? -1 : REAL(read)(file, bytes, portion(size));
}

/* Rust takes a failed statx for a missing one unless this probe, with no buffer, gets EFAULT. */
int statx(int directory, const char *path, int flags, unsigned mask, struct statx *status)
{
    struct statx *volatile buffer = status;
    bool is_planned = plan.with_status_calls && buffer;
    return is_planned && fails('x') ? -1 : REAL(statx)(directory, path, flags, mask, status);
}

int stat64(const char *path, struct stat64 *status)
{
    return plan.with_status_calls && fails('x') ? -1 : fstatat64(AT_FDCWD, path, status, 0);
}

int fstat64(int file, struct stat64 *status)
{
    return plan.with_status_calls && fails('x') ? -1 : fstatat64(file, "", status, AT_EMPTY_PATH);
}

char *getcwd(char *buffer, size_t size)
{
    return fails('p') ? NULL : REAL(getcwd)(buffer, size);
}

ssize_t readlinkat(int directory, const char *path, char *buffer, size_t size)
{
    return fails('k') ? -1 : REAL(readlinkat)(directory, path, buffer, size);
}

DIR *opendir(const char *path)
{
    return fails('o') ? NULL : REAL(opendir)(path);
}

struct dirent64 *readdir64(DIR *directory)
{
    return fails('e') ? NULL : REAL(readdir64)(directory);
}

int inotify_init1(int flags)
{
    return fails('i') ? -1 : REAL(inotify_init1)(flags);
}

int inotify_add_watch(int inotify, const char *path, uint32_t mask)
{
    return fails('a') ? -1 : REAL(inotify_add_watch)(inotify, path, mask);
}

int epoll_create1(int flags)
{
    return fails('i') ? -1 : REAL(epoll_create1)(flags);
}

int epoll_ctl(int epoll, int operation, int source, struct epoll_event *event)
{
    return fails('a') ? -1 : REAL(epoll_ctl)(epoll, operation, source, event);
}

int timerfd_create(int clock, int flags)
{
    return fails('i') ? -1 : REAL(timerfd_create)(clock, flags);
}
