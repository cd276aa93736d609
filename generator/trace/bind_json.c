/* Between Lua's tables and JSON. */
#include "generator/trace/binding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NESTING = 32 };

void push_json(lua_State *lua, const Json *json) {
    if (json_kind(json) == JSON_TEXT)
        lua_pushstring(lua, json_as_text(json));
    else if (json_kind(json) == JSON_NUMBER)
        lua_pushnumber(lua, json_as_number(json));
    else if (json_kind(json) == JSON_FLAG)
        lua_pushboolean(lua, json_as_flag(json));
    else
        lua_newtable(lua);
    EACH_JSON (item, json) {
        push_json(lua, item.value);
        if (json_kind(json) == JSON_OF_ITEMS)
            lua_rawseti(lua, -2, item.index + 1);
        else
            lua_setfield(lua, -2, item.key);
    }
}

static Json *pop_nested(lua_State *lua, int nesting);

static int by_text(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* In the order of the keys: Lua's own changes from run to run, and cache keys would change with it. */
static Json *object_on_top(lua_State *lua, int nesting) {
    Strings keys = {0};
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1))
        if (lua_type(lua, -2) == LUA_TSTRING)
            *PUSH(tracer_of(lua)->program->graph.arena, keys) = lua_tostring(lua, -2);
    if (!keys.count) return json_new_array();
    qsort(keys.items, (size_t)keys.count, sizeof *keys.items, by_text);
    Json *object = json_new_object();
    EACH (key, keys) {
        lua_pushstring(lua, *key);
        lua_rawget(lua, -2);
        json_set(object, *key, pop_nested(lua, nesting + 1));
    }
    return object;
}

static Json *value_on_top(lua_State *lua, int nesting) {
    if (lua_type(lua, -1) == LUA_TSTRING) return json_new_text(lua_tostring(lua, -1));
    if (lua_type(lua, -1) == LUA_TNUMBER) return json_new_number(lua_tonumber(lua, -1));
    if (lua_isboolean(lua, -1)) return json_new_flag(lua_toboolean(lua, -1));
    if (!lua_istable(lua, -1) || nesting > MAX_NESTING || !lua_checkstack(lua, 4))
        return json_new_number(NAN);
    if (!lua_rawlen(lua, -1)) return object_on_top(lua, nesting);
    Json *array = json_new_array();
    for (lua_Integer n = 1; n <= (lua_Integer)lua_rawlen(lua, -1); n++) {
        lua_rawgeti(lua, -1, n);
        json_append(array, pop_nested(lua, nesting + 1));
    }
    return array;
}

static Json *pop_nested(lua_State *lua, int nesting) {
    Json *json = value_on_top(lua, nesting);
    lua_pop(lua, 1);
    return json;
}

Json *pop_json(lua_State *lua) { return pop_nested(lua, 0); }
