/* Reads a file in the shape of WireGuard's: repeated sections, repeated names and secret keys. */
#include <arpa/inet.h>
#include <hyks_config.h>
#include <stdio.h>

struct network {
    unsigned char address[16];
    int family, bits;
};

struct peer {
    const char *public_key, *preshared_key, *endpoint;
    hyks_array allowed;
    uint16_t keepalive;
};

struct tunnel {
    const char *private_key;
    hyks_array addresses, post_up, peers;
    uint16_t port, mtu;
};

static const char *parse_network(const char *text, void *member, void *context)
{
    struct network *network = member;
    char address[INET6_ADDRSTRLEN], rest;
    (void)context;
    if (sscanf(text, "%45[^/]/%3d%c", address, &network->bits, &rest) == 2 && network->bits >= 0) {
        if (network->bits <= 32 && inet_pton(network->family = AF_INET, address, network->address)) return NULL;
        if (network->bits <= 128 && inet_pton(network->family = AF_INET6, address, network->address)) return NULL;
    }
    return "a network such as 192.0.2.0/24";
}

static const hyks_field peer[] = {
    HYKS_FIELD(struct peer, public_key, "PublicKey", HYKS_STRING, NULL),
    HYKS_FIELD_EX(struct peer, preshared_key, "PresharedKey", HYKS_STRING, NULL, HYKS_OPTIONAL | HYKS_SECRET, NULL),
    HYKS_FIELD(struct peer, endpoint, "Endpoint", HYKS_STRING, "anywhere"),
    HYKS_FIELD(struct peer, keepalive, "PersistentKeepalive", HYKS_UINT, "0"),
    HYKS_FIELD_WITH(struct peer, allowed, "AllowedIPs", HYKS_ARRAY, NULL, 0,
                    HYKS_OF(struct network, HYKS_CUSTOM), .parse = parse_network),
};

static const hyks_field fields[] = {
    HYKS_FIELD_EX(struct tunnel, private_key, "Interface.PrivateKey", HYKS_STRING, NULL, HYKS_SECRET, NULL),
    HYKS_FIELD(struct tunnel, port, "Interface.ListenPort", HYKS_UINT, "0"),
    HYKS_FIELD_WITH(struct tunnel, mtu, "Interface.MTU", HYKS_UINT, "1420", 0, .min = "576"),
    HYKS_FIELD_WITH(struct tunnel, addresses, "Interface.Address", HYKS_ARRAY, NULL, 0,
                    HYKS_OF(struct network, HYKS_CUSTOM), .parse = parse_network),
    HYKS_FIELD_WITH(struct tunnel, post_up, "Interface.PostUp", HYKS_ARRAY, "", 0, HYKS_OF(char *, HYKS_STRING)),
    HYKS_FIELD_WITH(struct tunnel, peers, "Peer", HYKS_ARRAY, NULL, HYKS_OPTIONAL, HYKS_OF_STRUCTS(struct peer, peer)),
};

static void show(const struct tunnel *tunnel);

int main(int argc, char **argv)
{
    const hyks_snapshot *snapshot = NULL;
    hyks_config *config = hyks_config_new('.');
    hyks_config_bind(config, fields, sizeof fields / sizeof *fields, sizeof(struct tunnel), NULL, NULL);
    hyks_config_add_file(config, argv[argc - 1], "ini", HYKS_STRICT);
    int status = hyks_config_load(config);
    if (*hyks_config_message(config)) puts(hyks_config_message(config));
    if (hyks_config_refresh(config, &snapshot)) show(hyks_snapshot_struct(snapshot));
    hyks_snapshot_release(snapshot);
    hyks_config_free(config);
    return status < 0;
}

/* ---- The test: the struct, for check.sh to compare. */

static void show_networks(hyks_array array)
{
    const struct network *networks = array.items;
    char text[INET6_ADDRSTRLEN];
    for (size_t i = 0; i < array.count; i++)
        printf("  %s/%d\n", inet_ntop(networks[i].family, networks[i].address, text, sizeof text), networks[i].bits);
}

static void show(const struct tunnel *tunnel)
{
    const struct peer *peers = tunnel->peers.items;
    printf("key %s, port %d, MTU %d\n", tunnel->private_key, tunnel->port, tunnel->mtu);
    show_networks(tunnel->addresses);
    for (size_t i = 0; i < tunnel->post_up.count; i++) printf("  run %s\n", ((char *const *)tunnel->post_up.items)[i]);
    for (size_t i = 0; i < tunnel->peers.count; i++) {
        printf("peer %s at %s, keepalive %d, shared key %s\n", peers[i].public_key, peers[i].endpoint,
               peers[i].keepalive, peers[i].preshared_key ? peers[i].preshared_key : "none");
        show_networks(peers[i].allowed);
    }
}
