/* Between Lua's tables and JSON. */
#include "generator/trace/binding.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NESTING = 32 };

void push_json(lua_State *lua, const cJSON *json) {
    if (cJSON_IsString(json))
        lua_pushstring(lua, json->valuestring);
    else if (cJSON_IsNumber(json))
        lua_pushnumber(lua, json->valuedouble);
    else if (cJSON_IsBool(json))
        lua_pushboolean(lua, cJSON_IsTrue(json));
    else
        lua_newtable(lua);
    lua_Integer count = 0;
    for (const cJSON *item = json->child; item; item = item->next) {
        push_json(lua, item);
        if (cJSON_IsArray(json))
            lua_rawseti(lua, -2, ++count);
        else
            lua_setfield(lua, -2, item->string);
    }
}

static cJSON *pop_nested(lua_State *lua, int nesting);

static int by_text(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* In the order of the keys: Lua's own changes from run to run, and cache keys would change with it. */
static cJSON *object_on_top(lua_State *lua, int nesting) {
    Strings keys = {0};
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
        if (lua_type(lua, -2) == LUA_TSTRING)
            *PUSH(tracer_of(lua)->program->graph.arena, keys) = lua_tostring(lua, -2);
    if (!keys.count) return cJSON_CreateArray();
    qsort(keys.items, (size_t)keys.count, sizeof *keys.items, by_text);
    cJSON *object = cJSON_CreateObject();
    EACH (key, keys) {
        lua_pushstring(lua, *key);
        lua_rawget(lua, -2);
        cJSON_AddItemToObject(object, *key, pop_nested(lua, nesting + 1));
    }
    return object;
}

static cJSON *value_on_top(lua_State *lua, int nesting) {
    if (lua_type(lua, -1) == LUA_TSTRING) return cJSON_CreateString(lua_tostring(lua, -1));
    if (lua_type(lua, -1) == LUA_TNUMBER) return cJSON_CreateNumber(lua_tonumber(lua, -1));
    if (lua_isboolean(lua, -1)) return cJSON_CreateBool(lua_toboolean(lua, -1));
    if (!lua_istable(lua, -1) || nesting > MAX_NESTING || !lua_checkstack(lua, 4)) return cJSON_CreateNull();
    if (!lua_rawlen(lua, -1)) return object_on_top(lua, nesting);
    cJSON *array = cJSON_CreateArray();
    for (lua_Integer n = 1; n <= (lua_Integer)lua_rawlen(lua, -1); n++) {
        lua_rawgeti(lua, -1, n);
        cJSON_AddItemToArray(array, pop_nested(lua, nesting + 1));
    }
    return array;
}

static cJSON *pop_nested(lua_State *lua, int nesting) {
    cJSON *json = value_on_top(lua, nesting);
    lua_pop(lua, 1);
    return json;
}

cJSON *pop_json(lua_State *lua) { return pop_nested(lua, 0); }
