/* A writer saves numbered files in each of the usual ways, while a watcher loads as soon as it wakes
 * and at random moments. HYKS_SAVES sets how many. */
#include "../config/support.h"
#include "system.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define FILE_NAME "app.conf"

static unsigned seed;

static void require(bool condition)
{
    if (!condition) abort();
}

/* Half of the steps follow each other at once. */
static void hesitate(void)
{
    if (rand_r(&seed) % 2) usleep(rand_r(&seed) % 2000);
}

/* Every proper prefix of it has a `last` that differs from its `first`. */
static void write_in_pieces(const char *path, int number, int pieces)
{
    char text[64];
    int length = sprintf(text, "first = <%d>\nlast = <%d>", number, number);
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    for (int done = 0; done < length; pieces--) {
        hesitate();
        int piece = pieces > 1 ? 1 + rand_r(&seed) % (length - done) : length - done;
        require(write(file, text + done, piece) == piece);
        done += piece;
    }
    hesitate();
    require(close(file) == 0);
}

static void save(int number)
{
    enum { SLOWLY, CAT, SED, EDITOR, INSTALL, LINK, WAYS };
    char directory[32], target[64];
    switch (rand_r(&seed) % WAYS) {
    case SLOWLY:
        write_in_pieces(FILE_NAME, number, 5);
        break;
    case CAT:
        write_in_pieces(FILE_NAME, number, 1);
        break;
    case SED:
        write_in_pieces("sed.tmp", number, 1);
        require(rename("sed.tmp", FILE_NAME) == 0);
        break;
    case EDITOR:
        require(rename(FILE_NAME, FILE_NAME "~") == 0);
        hesitate();
        write_in_pieces(FILE_NAME, number, 2);
        require(unlink(FILE_NAME "~") == 0);
        break;
    case INSTALL:
        require(unlink(FILE_NAME) == 0);
        hesitate();
        write_in_pieces(FILE_NAME, number, 2);
        break;
    case LINK:
        sprintf(directory, "..%d", number);
        sprintf(target, "%s/" FILE_NAME, directory);
        require(mkdir(directory, 0755) == 0);
        write_in_pieces(target, number, 1);
        require(symlink(target, "link.tmp") == 0 && rename("link.tmp", FILE_NAME) == 0);
    }
    hesitate();
}

/* The number of the current snapshot, which has to be whole. */
static int live_number(const hyks_config *config)
{
    const hyks_node *root = hyks_snapshot_root(current(config));
    const char *first = hyks_get_string(root, "first", "the default");
    CHECK_STR(hyks_get_string(root, "last", "another default"), first);
    return atoi(first + 1);
}

static void watch_saves(unsigned new_handicaps)
{
    int saves = getenv("HYKS_SAVES") ? atoi(getenv("HYKS_SAVES")) : 300, status;
    test_skip_if_slowed();
    handicaps = seed = new_handicaps;
    enter_scratch_directory();
    write_in_pieces(FILE_NAME, 0, 1);
    hyks_config *config = new_config();
    hyks_config_add_file(config, FILE_NAME, NULL, HYKS_OPTIONAL);
    struct pollfd watch = {.fd = hyks_config_watch(config), .events = POLLIN};
    load(config);

    pid_t writer = fork();
    if (writer == 0) {
        for (int number = 1; number <= saves; number++) save(number);
        _exit(0);
    }
    int live = 0, snapshots = 0;
    while (waitpid(writer, &status, WNOHANG) == 0) {
        ppoll(&watch, 1, &(struct timespec){.tv_nsec = rand_r(&seed) % 2000000}, NULL);
        /* At times the watcher is busy, and comes late. */
        if (rand_r(&seed) % 8 == 0) hesitate();
        int loaded = hyks_config_load(config);
        if (loaded < 0) FAIL("a load failed: %s", hyks_config_message(config));
        if (loaded == 0) continue;
        CHECK(live_number(config) > live);
        live = live_number(config);
        snapshots++;
    }
    CHECK_INT(status, 0);
    while (live_number(config) != saves) CHECK(turns_readable(watch.fd, 60000) && load(config));
    printf("%d of %d went live ... ", snapshots, saves);
    CHECK(snapshots > 0);
}

TEST(no_snapshot_is_partial)
{
    watch_saves(0);
}

TEST(no_snapshot_is_partial_where_only_events_tell_of_writers)
{
    watch_saves(NO_LEASES);
}
