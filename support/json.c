#include "support/json.h"

#include "support/files.h"

#include <float.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

Json *json_new_object(void) { return json_object(); }
Json *json_new_array(void) { return json_array(); }
Json *json_new_text(const char *text) { return json_string_nocheck(text); }
Json *json_new_flag(bool flag) { return json_boolean(flag); }
Json *json_clone(const Json *json) { return json_deep_copy(json); }
void json_free(Json *json) { json_decref(json); }

/* The largest double stands for infinity. */
Json *json_new_number(double number) {
    if (isnan(number)) return json_null();
    return json_real(isinf(number) ? copysign(DBL_MAX, number) : number);
}

double json_as_number(const Json *json) {
    double number = json_is_number(json) ? json_number_value(json) : (double)NAN;
    return fabs(number) == DBL_MAX ? copysign(INFINITY, number) : number;
}

JsonKind json_kind(const Json *json) {
    if (json_is_object(json)) return JSON_OF_KEYS;
    if (json_is_array(json)) return JSON_OF_ITEMS;
    if (json_is_string(json)) return JSON_TEXT;
    if (json_is_number(json)) return JSON_NUMBER;
    return json_is_boolean(json) ? JSON_FLAG : JSON_NOTHING;
}

const char *json_as_text(const Json *json) { return json_is_string(json) ? json_string_value(json) : ""; }
bool json_as_flag(const Json *json) { return json_is_true(json); }

bool json_same(const Json *a, const Json *b) {
    bool are_empty_tables =
        json_is_array(a) + json_is_object(a) + json_is_array(b) + json_is_object(b) == 2 && !json_count(a) &&
        !json_count(b);
    return are_empty_tables || json_equal(a, b);
}

int json_count(const Json *json) { return (int)(json_array_size(json) + json_object_size(json)); }
Json *json_at(const Json *array, int index) { return json_array_get(array, (size_t)index); }
Json *json_get(const Json *object, const char *key) { return json_object_get(object, key); }
const char *json_text(const Json *object, const char *key) { return json_as_text(json_get(object, key)); }

double json_number(const Json *object, const char *key, double otherwise) {
    const Json *member = json_get(object, key);
    return json_is_number(member) ? json_as_number(member) : otherwise;
}

bool json_holds(const Json *array, const char *text) {
    EACH_JSON (item, array)
        if (json_is_string(item.value) && !strcmp(item.text, text)) return true;
    return false;
}

Json *json_set(Json *object, const char *key, Json *value) {
    return json_object_set_new_nocheck(object, key, value) ? NULL : value;
}

Json *json_append(Json *array, Json *value) { return json_array_append_new(array, value) ? NULL : value; }

void json_set_number(Json *object, const char *key, double number) {
    json_set(object, key, json_new_number(number));
}

void json_set_text(Json *object, const char *key, const char *text) {
    json_set(object, key, json_new_text(text));
}

void json_change_number(Json *json, double finite) { json_real_set(json, finite); }
void json_remove(Json *object, const char *key) { json_object_del(object, key); }

void json_truncate(Json *array, int count) {
    while (json_array_size(array) > (size_t)count) json_array_remove(array, json_array_size(array) - 1);
}

static JsonItem json_item(const Json *parent, int index, void *member) {
    Json *value = member ? json_object_iter_value(member) : json_at(parent, index);
    return (JsonItem){.value = value,
                      .key = member ? json_object_iter_key(member) : "",
                      .text = json_as_text(value),
                      .number = json_as_number(value),
                      .index = index,
                      .parent = parent};
}

JsonItem json_first(const Json *parent) { return json_item(parent, 0, json_object_iter((Json *)parent)); }

JsonItem json_next(JsonItem item) {
    void *member = json_is_object(item.parent) ? json_object_key_to_iter(item.key) : NULL;
    return json_item(item.parent, item.index + 1, json_object_iter_next((Json *)item.parent, member));
}

/* Any bytes pass through Jansson as the characters of Latin-1. */
static const char *bytes_to_characters(Arena *arena, const char *bytes) {
    char *characters = NEW(arena, char, 2 * strlen(bytes) + 1);
    char *end = characters;
    for (const unsigned char *byte = (const unsigned char *)bytes; *byte; byte++) {
        if (*byte >= 0x80) *end++ = (char)(0xc0 | *byte >> 6);
        *end++ = (char)(*byte & (*byte >= 0x80 ? 0xbf : 0x7f));
    }
    return characters;
}

static const char *characters_to_bytes(Arena *arena, const char *characters) {
    char *bytes = NEW(arena, char, strlen(characters) + 1);
    char *end = bytes;
    for (const unsigned char *byte = (const unsigned char *)characters; *byte; byte++) {
        int lead = *byte >= 0xc0 && byte[1] ? *byte++ : 0;
        *end++ = (char)(lead ? lead << 6 | (*byte & 0x3f) : *byte);
    }
    return bytes;
}

static Json *recoded(Arena *arena, const Json *json, const char *(*recode)(Arena *, const char *)) {
    if (json_is_string(json)) return json_new_text(recode(arena, json_as_text(json)));
    if (!json_is_array(json) && !json_is_object(json))
        return isinf(json_as_number(json)) ? json_null() : json_clone(json);
    Json *copy = json_is_array(json) ? json_array() : json_object();
    EACH_JSON (item, json)
        if (json_is_array(json))
            json_append(copy, recoded(arena, item.value, recode));
        else
            json_set(copy, recode(arena, item.key), recoded(arena, item.value, recode));
    return copy;
}

/* Jansson writes 400 as 400.0, and 0.2 as 0.20000000000000001. */
static const char *with_short_numbers(Arena *arena, const char *printed) {
    Text text = {.arena = arena};
    for (char *end = NULL; *printed; printed = end) {
        if (strchr("-0123456789", *printed)) {
            text_print(&text, "%s", text_number(arena, strtod(printed, &end)));
            continue;
        }
        end = (char *)printed + 1;
        while (*printed == '"' && *end != '"') end += 1 + (*end == '\\');
        end += *printed == '"' ? 1 : strcspn(end, "\"-0123456789");
        text_print(&text, "%.*s", (int)(end - printed), printed);
    }
    return text_string(&text);
}

char *json_print(const Json *json) {
    Arena arena = {0};
    Json *copy = recoded(&arena, json, bytes_to_characters);
    char *printed = json_dumps(copy, JSON_INDENT(2) | JSON_ENCODE_ANY);
    char *text = strdup(characters_to_bytes(&arena, with_short_numbers(&arena, printed ? printed : "null")));
    free(printed);
    json_free(copy);
    arena_free(&arena);
    return text;
}

static const char *as_unicode(Arena *arena, const char *bytes) {
    Json *checked = json_string(bytes);
    const char *text = checked ? bytes : bytes_to_characters(arena, bytes);
    json_free(checked);
    return text;
}

char *json_print_unicode(const Json *json) {
    Arena arena = {0};
    Json *copy = recoded(&arena, json, as_unicode);
    char *text = json_print(copy);
    json_free(copy);
    arena_free(&arena);
    return text;
}

Json *json_parse(const char *text) {
    if (!text) return NULL;
    Arena arena = {0};
    Json *parsed = json_loads(bytes_to_characters(&arena, text), JSON_DECODE_INT_AS_REAL, NULL);
    Json *json = recoded(&arena, parsed, characters_to_bytes);
    json_free(parsed);
    arena_free(&arena);
    return json;
}

Json *json_read(const char *path) {
    Arena arena = {0};
    Text text = {.arena = &arena};
    Json *json = file_read(path, &text) ? json_parse(text_string(&text)) : NULL;
    arena_free(&arena);
    return json;
}
