/* JSON values, on Jansson. This adds what Jansson refuses: numbers that are not finite, which print as null,
 * and texts that are not UTF-8, as a path or a case's comment may be. NULL reads as an empty value. */
#pragma once
#include <stdbool.h>

typedef struct json_t Json;

Json *json_new_object(void);
Json *json_new_array(void);
Json *json_new_text(const char *text);
Json *json_new_number(double number);
Json *json_new_flag(bool flag);
Json *json_clone(const Json *json);
void json_free(Json *json);

typedef enum { JSON_NOTHING, JSON_OF_KEYS, JSON_OF_ITEMS, JSON_TEXT, JSON_NUMBER, JSON_FLAG } JsonKind;

JsonKind json_kind(const Json *json);
const char *json_as_text(const Json *json); /* or "" */
double json_as_number(const Json *json);    /* or NaN */
bool json_as_flag(const Json *json);
bool json_same(const Json *a, const Json *b);

int json_count(const Json *json);
Json *json_at(const Json *array, int index);
Json *json_get(const Json *object, const char *key);
double json_number(const Json *object, const char *key, double otherwise);
const char *json_text(const Json *object, const char *key);

/* Whether an array holds this text. */
bool json_holds(const Json *array, const char *text);

/* These take ownership of `value`, and return it; NULL adds nothing. A key that is there keeps its place. */
Json *json_set(Json *object, const char *key, Json *value);
Json *json_append(Json *array, Json *value);

void json_set_number(Json *object, const char *key, double number);
void json_set_text(Json *object, const char *key, const char *text);
void json_change_number(Json *json, double finite);
void json_remove(Json *object, const char *key);
void json_truncate(Json *array, int count);

/* A member of an object, or an item of an array. */
typedef struct {
    Json *value; /* NULL after the last */
    const char *key, *text;
    double number;
    int index;
    const Json *parent;
} JsonItem;

JsonItem json_first(const Json *parent);
JsonItem json_next(JsonItem item);

// NOLINTNEXTLINE(bugprone-macro-parentheses): `item` is being declared
#define EACH_JSON(item, parent)                                                                              \
    for (JsonItem item = json_first(parent); (item).value; (item) = json_next(item))

/* Numbers have the fewest digits that read back exactly, and texts keep their bytes. The caller frees the
 * result. */
char *json_print(const Json *json);

/* For other programs, which need UTF-8. A text that is not, such as an old file's name, is taken as Latin-1.
 */
char *json_print_unicode(const Json *json);

/* NULL if there is no such text or file, or it is not JSON. */
Json *json_parse(const char *text);
Json *json_read(const char *path);
