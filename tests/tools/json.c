/* Jansson for the tests' Lua. `parse` gives tables whose lists count from 0, and true, false and null as
 * texts. */
#include <jansson.h>
#include <lauxlib.h>

static void push(lua_State *lua, json_t *value) {
    luaL_checkstack(lua, 2, NULL);
    if (json_is_integer(value))
        lua_pushinteger(lua, json_integer_value(value));
    else if (json_is_real(value))
        lua_pushnumber(lua, json_real_value(value));
    else if (json_is_string(value))
        lua_pushstring(lua, json_string_value(value));
    else if (json_is_object(value) || json_is_array(value))
        lua_newtable(lua);
    else
        lua_pushstring(lua, json_is_null(value) ? "null" : json_is_true(value) ? "true" : "false");
    for (size_t n = 0; n < json_array_size(value); n++) {
        push(lua, json_array_get(value, n));
        lua_rawseti(lua, -2, (lua_Integer)n);
    }
    for (void *member = json_object_iter(value); member; member = json_object_iter_next(value, member)) {
        push(lua, json_object_iter_value(member));
        lua_setfield(lua, -2, json_object_iter_key(member));
    }
}

static int parse(lua_State *lua) {
    json_error_t error;
    json_t *document = json_loads(luaL_checkstring(lua, 1), 0, &error);
    if (!document) return luaL_error(lua, "this is not JSON: line %d: %s", error.line, error.text);
    push(lua, document);
    json_decref(document);
    return 1;
}

int luaopen_json(lua_State *lua) {
    lua_newtable(lua);
    lua_pushcfunction(lua, parse);
    lua_setfield(lua, -2, "parse");
    return 1;
}
