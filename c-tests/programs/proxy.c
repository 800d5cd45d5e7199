/* Reads a proxy's YAML: arrays within arrays, an optional struct and a map. */
#include <hyks_config.h>
#include <stdio.h>

struct upstream {
    const char *address;
    uint8_t weight;
};

struct header {
    const char *name, *value;
};

struct route {
    const char *prefix;
    int64_t timeout;
    hyks_array upstreams, retry_on, headers;
};

struct listener {
    uint16_t port;
    struct tls {
        const char *certificate, *key;
    } tls;
    hyks_array routes;
};

struct proxy {
    hyks_array listeners;
};

static const hyks_field upstream[] = {
    HYKS_FIELD(struct upstream, address, "address", HYKS_STRING, NULL),
    HYKS_FIELD_WITH(struct upstream, weight, "weight", HYKS_UINT, "1", 0, .min = "1", .max = "100"),
};

static const hyks_field header[] = {
    HYKS_FIELD(struct header, name, "", HYKS_NAME, NULL),
    HYKS_FIELD(struct header, value, "", HYKS_STRING, NULL),
};

static const hyks_field route[] = {
    HYKS_FIELD(struct route, prefix, "match.prefix", HYKS_STRING, "/"),
    HYKS_FIELD(struct route, timeout, "timeout", HYKS_DURATION, "15s"),
    HYKS_FIELD_WITH(struct route, upstreams, "upstreams", HYKS_ARRAY, NULL, 0, HYKS_OF_STRUCTS(struct upstream, upstream)),
    HYKS_FIELD_WITH(struct route, retry_on, "retry_on", HYKS_ARRAY, "502", 0, HYKS_OF(int, HYKS_INT), .min = "400", .max = "599"),
    HYKS_FIELD_WITH(struct route, headers, "headers", HYKS_MAP, NULL, HYKS_OPTIONAL, HYKS_OF_STRUCTS(struct header, header)),
};

static const hyks_field tls[] = {
    HYKS_FIELD(struct tls, certificate, "certificate", HYKS_PATH, NULL),
    HYKS_FIELD_EX(struct tls, key, "key", HYKS_STRING, NULL, HYKS_SECRET | HYKS_FROM_FILE, NULL),
};

static const hyks_field listener[] = {
    HYKS_FIELD(struct listener, port, "port", HYKS_UINT, NULL),
    HYKS_FIELD_WITH(struct listener, tls, "tls", HYKS_STRUCT, NULL, HYKS_OPTIONAL, HYKS_OF_STRUCTS(struct tls, tls)),
    HYKS_FIELD_WITH(struct listener, routes, "routes", HYKS_ARRAY, NULL, 0, HYKS_OF_STRUCTS(struct route, route)),
};

static const hyks_field fields[] = {
    HYKS_FIELD_WITH(struct proxy, listeners, "listeners", HYKS_ARRAY, NULL, 0, HYKS_OF_STRUCTS(struct listener, listener)),
};

static void show(const struct proxy *proxy);

int main(int argc, char **argv)
{
    const hyks_snapshot *snapshot = NULL;
    hyks_config *config = hyks_config_new('.');
    hyks_config_bind(config, fields, sizeof fields / sizeof *fields, sizeof(struct proxy), NULL, NULL);
    hyks_config_add_file(config, argv[argc - 1], NULL, HYKS_STRICT);
    hyks_config_add_env(config, "PROXY_", HYKS_STRICT);
    int status = hyks_config_load(config);
    if (*hyks_config_message(config)) puts(hyks_config_message(config));
    if (hyks_config_refresh(config, &snapshot)) show(hyks_snapshot_struct(snapshot));
    hyks_snapshot_release(snapshot);
    hyks_config_free(config);
    return status < 0;
}

/* ---- The test: the struct, for check.sh to compare. */

#define FOR_EACH(type, item, array) \
    for (const type *item = (array).items; (array).count && item < (const type *)(array).items + (array).count; item++)

static void show(const struct proxy *proxy)
{
    FOR_EACH(struct listener, listener, proxy->listeners) {
        printf("port %d\n", listener->port);
        if (listener->tls.key) printf("  %s with %s\n", listener->tls.certificate, listener->tls.key);
        FOR_EACH(struct route, route, listener->routes) {
            printf("  %s within %g s\n", route->prefix, route->timeout / 1e9);
            FOR_EACH(struct upstream, it, route->upstreams) printf("    to %s, weight %d\n", it->address, it->weight);
            FOR_EACH(int, status, route->retry_on) printf("    again after %d\n", *status);
            FOR_EACH(struct header, it, route->headers) printf("    %s: %s\n", it->name, it->value);
        }
    }
}
