#include "support/json.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

double json_number(const cJSON *object, const char *key, double otherwise) {
    const cJSON *member = json_get(object, key);
    return cJSON_IsNumber(member) ? member->valuedouble : otherwise;
}

const char *json_string(const cJSON *object, const char *key) {
    const cJSON *member = json_get(object, key);
    return cJSON_IsString(member) ? member->valuestring : "";
}

bool json_holds(const cJSON *array, const char *text) {
    const cJSON *item;
    cJSON_ArrayForEach (item, array)
        if (cJSON_IsString(item) && !strcmp(item->valuestring, text)) return true;
    return false;
}

void json_set(cJSON *object, const char *key, cJSON *value) {
    cJSON_DeleteItemFromObjectCaseSensitive(object, key);
    cJSON_AddItemToObject(object, key, value);
}

static void spell_numbers(cJSON *json) {
    for (cJSON *item = json->child; item; item = item->next) spell_numbers(item);
    if (!cJSON_IsNumber(json) || !isfinite(json->valuedouble)) return;
    enum { SIZE = 32 };
    json->type = cJSON_Raw;
    json->valuestring = cJSON_malloc(SIZE);
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(json->valuestring, SIZE, "%.*g", digits, json->valuedouble);
        if (strtod(json->valuestring, NULL) == json->valuedouble) break;
    }
}

char *json_print(const cJSON *json) {
    cJSON *copy = cJSON_Duplicate(json, 1);
    spell_numbers(copy);
    char *text = cJSON_Print(copy);
    cJSON_Delete(copy);
    return text;
}

cJSON *json_read(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) return NULL;
    char *text = NULL;
    size_t capacity = 0;
    cJSON *json = getdelim(&text, &capacity, 0, file) > 0 ? cJSON_Parse(text) : NULL;
    free(text);
    fclose(file);
    return json;
}
