/* A program that frees a member of a large cJSON object by hand, as cJSON allows. It does not ask
 * for an index, so the patch must leave it right. Run it under valgrind. */
#include <cJSON.h>
#include <stdio.h>
#include <string.h>

int main(void)
{
    char text[2000] = "{";
    for (int i = 0; i < 100; i++) sprintf(text + strlen(text), "\"m%d\": 1%c", i, i < 99 ? ',' : '}');
    cJSON *object = cJSON_Parse(text), *member = cJSON_GetObjectItem(object, "m50");
    member->prev->next = member->next;
    member->next->prev = member->prev;
    member->next = member->prev = NULL;
    cJSON_Delete(member);

    int is_right = !cJSON_GetObjectItem(object, "m50") && cJSON_GetObjectItem(object, "m51");
    cJSON_Delete(object);
    return !is_right;
}
