#include "host.h"

#include <cJSON.h>
#include <stdlib.h>

/* Only the patched builds have it. */
void cJSON_IndexObject(cJSON *object) __attribute__((weak));

static void *load(const Input *input)
{
    cJSON *root = cJSON_Parse(input->text);
    if (cJSON_IndexObject) cJSON_IndexObject(root);
    return root;
}

static void unload(void *config)
{
    cJSON_Delete(config);
}

static const char *get(void *config, const char *name)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(config, name));
}

static const char *get_in_any_case(void *config, const char *name)
{
    return cJSON_GetStringValue(cJSON_GetObjectItem(config, name));
}

/* A new member goes to the end or to the front. */
static void set(void *config, const char *name, const char *value)
{
    cJSON *member = cJSON_CreateString(value);
    if (cJSON_ReplaceItemInObject(config, name, member)) return;
    cJSON_AddItemToObject(config, name, member);
    if (rand() % 2) cJSON_InsertItemInArray(config, 0, cJSON_DetachItemViaPointer(config, member));
}

static void unset(void *config, const char *name)
{
    cJSON_DeleteItemFromObject(config, name);
}

const Host HOSTS[] = {
    {"cJSON", "{", "\"%s\": \"%s\"", ",\n", "}", "", load, unload, get, set, unset},
    {"cJSON, in any case", "{", "\"%s\": \"%s\"", ",\n", "}", "", load, unload, get_in_any_case, set,
     unset},
    {0},
};

static void look_up_all(void *config, Tally *tally)
{
    size_t names = 0;
    for (cJSON *member = ((cJSON *)config)->child; member; member = member->next) {
        if (member->child) look_up_all(member, tally);
        if (!member->string) continue;
        names++;
        tally->found += cJSON_GetObjectItemCaseSensitive(config, member->string) != NULL;
    }
    tally_table(tally, names);
}

const Reader READER = {NULL, load, unload, look_up_all};
