/* All that a small proxy needs of its configuration, from one table of fields: options, --help,
 * checks, a secret from a file, and reloads under running workers. It forwards nothing, and only
 * logs what it would do. Try `daemon proxy.toml`, and edit that file. SIGINT or SIGTERM ends it.
 *
 * Later sources win: the fallbacks, the file, variables such as PROXY_SERVER_PORT, and options. */
#define _GNU_SOURCE
#include <hyks_config.h>

#include <getopt.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* ---- The settings. */

struct backend {
    const char *name, *host;
    uint16_t port;
};

struct route {
    const char *prefix, *backend;
    const char *const *methods;
};

struct settings {
    uint16_t port;
    int64_t timeout;
    uint64_t max_body;
    const char *token;
    hyks_array backends, routes;
};

static const hyks_field backend_fields[] = {
    HYKS_FIELD(struct backend, name, "name", HYKS_STRING, NULL),
    HYKS_FIELD(struct backend, host, "host", HYKS_STRING, NULL),
    HYKS_FIELD(struct backend, port, "port", HYKS_UINT, "80"),
};

static const hyks_field route_fields[] = {
    HYKS_FIELD(struct route, prefix, "", HYKS_NAME, NULL),
    HYKS_FIELD(struct route, backend, "backend", HYKS_STRING, NULL),
    HYKS_FIELD(struct route, methods, "methods", HYKS_LIST, "GET, HEAD"),
};

static const hyks_field fields[] = {
    HYKS_FIELD_WITH(struct settings, port, "server.port", HYKS_UINT, "8080", HYKS_FIXED,
                    .help = "The port to listen on", .letter = 'p', .min = "1"),
    HYKS_FIELD_WITH(struct settings, timeout, "server.timeout", HYKS_DURATION, "1min", 0,
                    .help = "How long to wait for a backend", .min = "1s", .max = "1h"),
    HYKS_FIELD_WITH(struct settings, max_body, "server.max_body", HYKS_SIZE, "64K", 0,
                    .help = "The largest request", .was = "server.body_limit"),
    HYKS_FIELD_WITH(struct settings, token, "admin.token", HYKS_STRING, NULL,
                    HYKS_SECRET | HYKS_FROM_FILE, .help = "What administrators log in with"),
    HYKS_FIELD_WITH(struct settings, backends, "backend", HYKS_ARRAY, NULL, 0,
                    .help = "The servers behind the proxy",
                    HYKS_OF_STRUCTS(struct backend, backend_fields)),
    HYKS_FIELD_WITH(struct settings, routes, "route", HYKS_MAP, NULL, 0,
                    .help = "Where requests go, by the start of their path",
                    HYKS_OF_STRUCTS(struct route, route_fields)),
};

static const struct backend *backend_of(const struct settings *settings, const struct route *route)
{
    const struct backend *backends = settings->backends.items;
    for (size_t i = 0; i < settings->backends.count; i++)
        if (strcmp(backends[i].name, route->backend) == 0) return &backends[i];
    return NULL;
}

/* The one check that spans fields. Its errors get the file and line of their node. */
static const char *check_routes(void *loaded, const hyks_node *root, void *context)
{
    const struct settings *settings = loaded;
    const struct route *routes = settings->routes.items;
    const hyks_node *table = hyks_node_find(root, "route", HYKS_Z);
    (void)context;
    for (size_t i = 0; i < settings->routes.count; i++) {
        if (backend_of(settings, &routes[i])) continue;
        const hyks_node *route = hyks_node_find(table, routes[i].prefix, HYKS_Z);
        hyks_node_report(hyks_node_find(route, "backend", HYKS_Z), true, "no backend has that name");
    }
    return NULL;
}

/* After an error the old settings stay. */
static bool load(hyks_config *config)
{
    int status = hyks_config_load(config);
    if (*hyks_config_message(config)) fprintf(stderr, "%s\n", hyks_config_message(config));
    return status >= 0;
}

/* ---- The service. */

/* Turns readable when the workers are to end. */
static int ending[2];

static void log_routes(const struct settings *settings)
{
    const struct route *routes = settings->routes.items;
    for (size_t i = 0; i < settings->routes.count; i++) {
        const struct backend *backend = backend_of(settings, &routes[i]);
        printf("worker: %s goes to %s:%d\n", routes[i].prefix, backend->host, backend->port);
    }
}

/* A worker holds a snapshot of its own, and takes new settings between two requests. */
static void *work(void *config)
{
    const hyks_snapshot *snapshot = NULL;
    struct pollfd end = {.fd = ending[0], .events = POLLIN};
    do {
        if (hyks_config_refresh(config, &snapshot)) log_routes(hyks_snapshot_struct(snapshot));
    } while (poll(&end, 1, 50) <= 0);
    hyks_snapshot_release(snapshot);
    return NULL;
}

static void log_change(const hyks_node *before, const hyks_node *after, void *context)
{
    char line[256];
    (void)context;
    hyks_node_describe(after ? after : before, line, sizeof line);
    printf("%s: %s\n", after ? "set" : "removed", line);
}

static void reload(hyks_config *config)
{
    const hyks_snapshot *before = NULL, *after = NULL;
    hyks_config_refresh(config, &before);
    if (!load(config)) fprintf(stderr, "keeping the old settings\n");
    hyks_config_refresh(config, &after);
    hyks_snapshot_diff(before, after, log_change, NULL);
    hyks_snapshot_release(before);
    hyks_snapshot_release(after);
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

/* Waits for a change to a file, or for SIGHUP. False if the service is to end. */
static bool wait_for_change(int signals, int watch)
{
    struct pollfd events[] = {{.fd = signals, .events = POLLIN}, {.fd = watch, .events = POLLIN}};
    struct signalfd_siginfo received;
    if (poll(events, COUNT(events), -1) < 0 || !events[0].revents) return true;
    return read(signals, &received, sizeof received) > 0 && received.ssi_signo == SIGHUP;
}

static void serve(hyks_config *config)
{
    int signals = open_signals(), watch = hyks_config_watch(config);
    if (watch < 0) fprintf(stderr, "only SIGHUP reloads: %s\n", hyks_strerror(watch));
    setvbuf(stdout, NULL, _IOLBF, 0);

    pthread_t workers[2];
    if (pipe(ending) != 0) die("pipe");
    for (size_t i = 0; i < COUNT(workers); i++)
        if (pthread_create(&workers[i], NULL, work, config) != 0) die("pthread_create");

    while (wait_for_change(signals, watch)) reload(config);

    close(ending[1]);
    for (size_t i = 0; i < COUNT(workers); i++) pthread_join(workers[i], NULL);
}

/* ---- The command line. */

static const char usage[] = "Usage: daemon [--check-config | --print-config] [OPTION]... FILE\n"
                            "   or: daemon --help | --print-sample | --print-schema\n";

enum action { SERVE, CHECK, SETTINGS, HELP, SAMPLE, SCHEMA };

/* hyks takes the options of the fields. These are the program's own. */
static const struct option actions[] = {
    {"check-config", no_argument, NULL, CHECK},  {"print-config", no_argument, NULL, SETTINGS},
    {"print-sample", no_argument, NULL, SAMPLE}, {"print-schema", no_argument, NULL, SCHEMA},
    {"help", no_argument, NULL, HELP},           {NULL, 0, NULL, 0},
};

static int print(hyks_config *config, int what)
{
    const char *text = hyks_config_text(config, what, "toml");
    if (!text) fprintf(stderr, "%s\n", hyks_config_message(config));
    return !text || fputs(text, stdout) < 0;
}

static int run(hyks_config *config, int argc, char **argv)
{
    /* These calls need no checks: any error of theirs shows in the first load. */
    hyks_config_bind(config, fields, COUNT(fields), sizeof(struct settings), check_routes, NULL);
    hyks_config_add_args(config, &argc, argv, 0);
    int action = SERVE;
    for (int it; action != '?' && (it = getopt_long(argc, argv, "", actions, NULL)) != -1;) action = it;
    if (optind < argc) hyks_config_add_file(config, argv[optind], NULL, HYKS_STRICT);
    hyks_config_add_env(config, "PROXY_", 0);

    if (action == HELP) return puts(usage) < 0 || print(config, HYKS_TEXT_HELP);
    if (action == SAMPLE) return print(config, HYKS_TEXT_SAMPLE);
    if (action == SCHEMA) return print(config, HYKS_TEXT_SCHEMA);
    if (action == '?' || optind != argc - 1) {
        fputs(usage, stderr);
        return 2;
    }
    if (!load(config)) return 1;
    if (action == SETTINGS) return print(config, HYKS_TEXT_SETTINGS);
    if (action == SERVE) serve(config);
    return 0;
}

int main(int argc, char **argv)
{
    hyks_config *config = hyks_config_new('.');
    int status = run(config, argc, argv);
    hyks_config_free(config);
    return status;
}
