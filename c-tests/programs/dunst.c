/* Reads a file in the shape of dunst's: one fixed section, named rules in their order, and colours. */
#include <hyks_config.h>
#include <stdio.h>

struct colour {
    unsigned char red, green, blue, alpha;
};

struct rule {
    const char *name, *appname, *summary, *script;
    struct colour background, foreground;
    int64_t timeout;
    int urgency;
    bool skip_display;
};

struct settings {
    const char *font, *format;
    int origin;
    uint8_t transparency;
    struct colour frame;
    hyks_array left_click, rules;
};

static const char *parse_colour(const char *text, void *member, void *context)
{
    struct colour *it = member;
    int end = 0;
    (void)context;
    it->alpha = 255;
    sscanf(text, "#%2hhx%2hhx%2hhx%n%2hhx%n", &it->red, &it->green, &it->blue, &end, &it->alpha, &end);
    return (end == 7 || end == 9) && !text[end] ? NULL : "a colour such as #285577";
}

static const char *const origins[] = {"top-left", "top-right", "bottom-left", "bottom-right", NULL};
static const char *const urgencies[] = {"low", "normal", "critical", NULL};
static const char *const actions[] = {"none", "do_action", "close_current", "close_all", NULL};

static const hyks_field rule[] = {
    HYKS_FIELD(struct rule, name, "", HYKS_NAME, NULL),
    HYKS_FIELD(struct rule, appname, "appname", HYKS_STRING, "*"),
    HYKS_FIELD(struct rule, summary, "summary", HYKS_STRING, "*"),
    HYKS_FIELD(struct rule, script, "script", HYKS_PATH, ""),
    HYKS_FIELD(struct rule, timeout, "timeout", HYKS_DURATION, "10"),
    HYKS_FIELD(struct rule, skip_display, "skip_display", HYKS_BOOL, "no"),
    HYKS_FIELD_EX(struct rule, urgency, "urgency", HYKS_ENUM, "normal", 0, urgencies),
    HYKS_FIELD_WITH(struct rule, background, "background", HYKS_CUSTOM, "#222222", 0, .parse = parse_colour),
    HYKS_FIELD_WITH(struct rule, foreground, "foreground", HYKS_CUSTOM, "#ffffff", 0, .parse = parse_colour),
};

static const hyks_field fields[] = {
    HYKS_FIELD(struct settings, font, "global.font", HYKS_STRING, "Monospace 8"),
    HYKS_FIELD(struct settings, format, "global.format", HYKS_STRING, "%s %b"),
    HYKS_FIELD_EX(struct settings, origin, "global.origin", HYKS_ENUM, "top-right", 0, origins),
    HYKS_FIELD_WITH(struct settings, transparency, "global.transparency", HYKS_UINT, "0", 0, .max = "100"),
    HYKS_FIELD_WITH(struct settings, frame, "global.frame_color", HYKS_CUSTOM, "#888888", 0,
                    .parse = parse_colour, .was = "frame.color"),
    HYKS_FIELD_WITH(struct settings, left_click, "global.mouse_left_click", HYKS_ARRAY, "close_current", 0,
                    HYKS_OF(int, HYKS_ENUM), .words = actions),
    HYKS_FIELD_WITH(struct settings, rules, "", HYKS_MAP, NULL, HYKS_OPTIONAL, HYKS_OF_STRUCTS(struct rule, rule)),
};

static void show(const struct settings *settings);

int main(int argc, char **argv)
{
    const hyks_snapshot *snapshot = NULL;
    hyks_config *config = hyks_config_new('.');
    hyks_config_bind(config, fields, sizeof fields / sizeof *fields, sizeof(struct settings), NULL, NULL);
    for (int i = 1; i < argc; i++) hyks_config_add_file(config, argv[i], "ini", HYKS_STRICT);
    int status = hyks_config_load(config);
    if (*hyks_config_message(config)) puts(hyks_config_message(config));
    if (hyks_config_refresh(config, &snapshot)) show(hyks_snapshot_struct(snapshot));
    hyks_snapshot_release(snapshot);
    hyks_config_free(config);
    return status < 0;
}

/* ---- The test: the struct, for check.sh to compare. */

static unsigned rgba(struct colour it)
{
    return (unsigned)it.red << 24 | it.green << 16 | it.blue << 8 | it.alpha;
}

static void show(const struct settings *settings)
{
    printf("%s in %s, %s, %d%% clear, frame %08x\n", settings->format, settings->font, origins[settings->origin],
           settings->transparency, rgba(settings->frame));
    for (size_t i = 0; i < settings->left_click.count; i++)
        printf("click: %s\n", actions[((const int *)settings->left_click.items)[i]]);
    for (size_t i = 0; i < settings->rules.count; i++) {
        const struct rule *it = (const struct rule *)settings->rules.items + i;
        printf("%s: %s/%s, %s, %08x on %08x, %g s, %s [%s]\n", it->name, it->appname, it->summary,
               urgencies[it->urgency], rgba(it->foreground), rgba(it->background), it->timeout / 1e9,
               it->skip_display ? "skipped" : "shown", it->script);
    }
}
