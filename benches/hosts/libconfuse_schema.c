#include "libconfuse_schema.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OPTIONS = 500 };
static const char SPACE[] = " \t\r\n", PUNCTUATION[] = "={}(),+";

static const char *after(const char *text, const char *end)
{
    const char *found = strstr(text, end);
    return found ? found + strlen(end) : text + strlen(text);
}

static void skip_space_and_comments(const char **text)
{
    for (;;) {
        *text += strspn(*text, SPACE);
        if (**text == '#' || strncmp(*text, "//", 2) == 0) *text = after(*text, "\n");
        else if (strncmp(*text, "/*", 2) == 0) *text = after(*text, "*/");
        else return;
    }
}

/* Moves on to the next token, and returns the length of this one. */
static size_t skip_token(const char **text)
{
    const char *start = *text, *end = start + (*start != '\0');
    if (*start == '"' || *start == '\'') {
        while (*end && *end != *start) end += *end == '\\' && end[1] ? 2 : 1;
        end += *end != '\0';
    } else if (strncmp(start, "${", 2) == 0) {
        end = after(start, "}");
    } else if (!strchr(PUNCTUATION, *start)) {
        while (!strchr(SPACE, *end) && !strchr(PUNCTUATION, *end)) end++;
    }
    *text = end;
    skip_space_and_comments(text);
    return (size_t)(end - start);
}

static bool accept(const char **text, char token)
{
    return **text == token && skip_token(text);
}

static void skip_past(const char **text, char token)
{
    while (**text && !accept(text, token)) skip_token(text);
}

static int ignore_call(cfg_t *config, cfg_opt_t *option, int count, const char **arguments)
{
    (void)config, (void)option, (void)count, (void)arguments;
    return 0;
}

static cfg_opt_t *no_options(void)
{
    cfg_opt_t *options = calloc(MOST_OPTIONS + 1, sizeof *options);
    if (!options) abort();
    return options;
}

/* The option with the name that comes next, or the free slot for it. */
static cfg_opt_t *option_named(cfg_opt_t *options, const char **text)
{
    const char *start = *text;
    char *name = strndup(start, skip_token(text));
    size_t i = 0;
    while (name && options[i].name && strcmp(options[i].name, name) != 0) i++;
    if (!name || i == MOST_OPTIONS) abort();
    options[i].name = name;
    return options + i;
}

static void add_options(cfg_opt_t *options, const char **text)
{
    while (**text && !accept(text, '}')) {
        cfg_opt_t *option = option_named(options, text);
        if (accept(text, '+')) option->flags |= CFGF_LIST;
        if (accept(text, '=')) {
            option->type = CFGT_STR;
            if (**text == '{') option->flags |= CFGF_LIST, skip_past(text, '}');
            else skip_token(text);
        } else if (accept(text, '(')) {
            option->type = CFGT_FUNC, option->func = ignore_call;
            skip_past(text, ')');
        } else {
            option->type = CFGT_SEC, option->flags |= CFGF_MULTI | (**text == '{' ? 0 : CFGF_TITLE);
            skip_past(text, '{');
            if (!option->subopts) option->subopts = no_options();
            add_options(option->subopts, text);
        }
    }
}

cfg_opt_t *schema_of(const char *text)
{
    cfg_opt_t *options = no_options();
    skip_space_and_comments(&text);
    add_options(options, &text);
    return options;
}
