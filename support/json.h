/* Conveniences over cJSON. Missing members read as defaults. */
#pragma once
#include <cjson/cJSON.h>
#include <stdbool.h>

static inline cJSON *json_get(const cJSON *object, const char *key) {
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

double json_number(const cJSON *object, const char *key, double otherwise);
const char *json_string(const cJSON *object, const char *key);

/* Whether an array holds this text. */
bool json_holds(const cJSON *array, const char *text);

/* Adds or replaces a member, and takes ownership of `value`. */
void json_set(cJSON *object, const char *key, cJSON *value);

/* Unlike cJSON's own, this prints numbers that read back exactly. The caller frees the text. */
char *json_print(const cJSON *json);

/* NULL if the file cannot be read or parsed. */
cJSON *json_read(const char *path);
