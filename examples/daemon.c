/* A small service. Its workers read a struct of settings while it reloads them, on a change to
 * their files or on SIGHUP, and logs what changed. SIGINT or SIGTERM ends it.
 *
 * Usage: daemon [-o NAME=VALUE]... DIRECTORY
 *
 * Later sources win: the defaults, DIRECTORY/daemon.conf, the .conf files in DIRECTORY/conf.d,
 * variables such as DAEMON_SERVER_PORT, and -o. */
#define _GNU_SOURCE
#include <hyks_config.h>

#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

struct settings {
    const char *greeting;
    uint16_t port;
    int64_t interval;
};

static const hyks_field fields[] = {
    HYKS_FIELD(struct settings, greeting, "server.greeting", HYKS_STRING, "Hello"),
    HYKS_FIELD(struct settings, port, "server.port", HYKS_UINT, "8080"),
    HYKS_FIELD(struct settings, interval, "worker.interval", HYKS_DURATION, "100ms"),
};

static const char *check(void *settings, const hyks_node *root, void *context)
{
    (void)root, (void)context;
    return ((struct settings *)settings)->interval > 0 ? NULL : "worker.interval must be positive";
}

/* Any error here shows in the first load. */
static void add_layers(hyks_config *config)
{
    static const char *const drop_ins[] = {"conf.d", NULL};
    hyks_config_bind(config, fields, sizeof fields / sizeof *fields, sizeof(struct settings), check, NULL);
    hyks_config_add_file(config, "daemon.conf", NULL, HYKS_OPTIONAL | HYKS_STRICT);
    hyks_config_add_drop_ins(config, drop_ins, ".conf", NULL, HYKS_STRICT);
    hyks_config_add_env(config, "DAEMON_", 0);
}

static void log_change(const hyks_node *before, const hyks_node *after, void *context)
{
    hyks_origin origin;
    (void)context;
    if (!hyks_node_origin(after, 0, &origin))
        printf("%s is gone\n", hyks_node_path(before));
    else /* The precision of 0 leaves out a line of 0. */
        printf("%s = %s (%s%s%.0zu)\n", hyks_node_path(after), origin.value ? origin.value : "",
               origin.source, origin.line ? ":" : "", origin.line);
}

/* Loads, and logs what differs from `*logged`. After an error the old settings stay. */
static bool reload(hyks_config *config, const hyks_snapshot **logged)
{
    int status = hyks_config_load(config);
    if (*hyks_config_message(config)) fprintf(stderr, "%s\n", hyks_config_message(config));
    const hyks_snapshot *old = hyks_snapshot_retain(*logged);
    if (hyks_config_refresh(config, logged)) hyks_snapshot_diff(old, *logged, log_change, NULL);
    hyks_snapshot_release(old);
    return status >= 0;
}

/* ---- The service. */

enum { WORKERS = 2 };

/* Turns readable when the workers are to end. */
static int ending[2];

static void *work(void *config)
{
    const hyks_snapshot *snapshot = NULL;
    struct pollfd end = {.fd = ending[0], .events = POLLIN};
    struct timespec pause;
    do {
        bool changed = hyks_config_refresh(config, &snapshot);
        const struct settings *settings = hyks_snapshot_struct(snapshot);
        if (changed) printf("worker: \"%s\" on port %d\n", settings->greeting, settings->port);
        pause = (struct timespec){settings->interval / 1000000000, settings->interval % 1000000000};
    } while (ppoll(&end, 1, &pause, NULL) <= 0);
    hyks_snapshot_release(snapshot);
    return NULL;
}

static void die(const char *what)
{
    perror(what);
    exit(1);
}

static int open_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGHUP), sigaddset(&signals, SIGINT), sigaddset(&signals, SIGTERM);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    int descriptor = signalfd(-1, &signals, 0);
    if (descriptor < 0) die("signalfd");
    return descriptor;
}

/* Waits for a reason to reload. False if the service is to end. */
static bool wait_for_change(int signals, int watch)
{
    struct pollfd events[] = {{.fd = signals, .events = POLLIN}, {.fd = watch, .events = POLLIN}};
    struct signalfd_siginfo received;
    if (poll(events, 2, -1) < 0 || !events[0].revents) return true;
    return read(signals, &received, sizeof received) > 0 && received.ssi_signo == SIGHUP;
}

int main(int argc, char **argv)
{
    hyks_config *config = hyks_config_new('.');
    int option;
    char *equals;
    while ((option = getopt(argc, argv, "o:")) == 'o' && (equals = strchr(optarg, '='))) {
        *equals = '\0';
        hyks_config_set(config, optarg, equals + 1);
    }
    if (option != -1 || optind != argc - 1) {
        fprintf(stderr, "Usage: %s [-o NAME=VALUE]... DIRECTORY\n", argv[0]);
        return 2;
    }
    if (chdir(argv[optind]) != 0) die(argv[optind]);
    setvbuf(stdout, NULL, _IOLBF, 0);

    add_layers(config);
    int signals = open_signals(), watch = hyks_config_watch(config);
    if (watch < 0) fprintf(stderr, "only SIGHUP reloads: %s\n", hyks_strerror(watch));
    const hyks_snapshot *logged = NULL;
    if (!reload(config, &logged)) return 1;

    pthread_t workers[WORKERS];
    if (pipe(ending) != 0) die("pipe");
    for (int i = 0; i < WORKERS; i++)
        if (pthread_create(&workers[i], NULL, work, config) != 0) die("pthread_create");

    while (wait_for_change(signals, watch))
        if (!reload(config, &logged)) fprintf(stderr, "keeping the old settings\n");

    close(ending[1]);
    for (int i = 0; i < WORKERS; i++) pthread_join(workers[i], NULL);
    hyks_snapshot_release(logged);
    hyks_config_free(config);
    return 0;
}
