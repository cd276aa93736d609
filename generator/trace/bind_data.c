/* Lets Lua read a user's NetCDF and HDF5 files, and add numbers to the program's data. */
#include "generator/trace/binding.h"

#include "generator/trace/datasets.h"

#include <math.h>
#include <xxhash.h>

static Program *program_of(lua_State *lua) { return tracer_of(lua)->program; }

static int return_failure(lua_State *lua, const char *cause) {
    lua_pushnil(lua);
    lua_pushstring(lua, cause);
    return 2;
}

static void push_variable(lua_State *lua, const Variable *variable) {
    lua_newtable(lua);
    lua_pushstring(lua, variable->axis);
    lua_setfield(lua, -2, "axis");
    for (int d = 0; d < variable->dimensions.count; d++) {
        lua_newtable(lua);
        lua_pushstring(lua, variable->dimensions.items[d].name);
        lua_setfield(lua, -2, "name");
        lua_pushinteger(lua, (lua_Integer)variable->dimensions.items[d].length);
        lua_setfield(lua, -2, "length");
        lua_rawseti(lua, -2, d + 1);
    }
}

static int native_dataset_shapes(lua_State *lua) {
    Variables variables = {0};
    const char *complaint =
        list_variables(program_of(lua)->graph.arena, luaL_checkstring(lua, 1), &variables);
    if (complaint) return return_failure(lua, complaint);
    lua_newtable(lua);
    EACH (variable, variables) {
        push_variable(lua, variable);
        lua_setfield(lua, -2, variable->name);
    }
    return 1;
}

/* Of the path and the name on the stack. If that fails, it pushes the results and returns their count. */
static int read_dataset(lua_State *lua, Numbers *numbers) {
    const char *complaint = read_variable(program_of(lua)->graph.arena, luaL_checkstring(lua, 1),
                                          luaL_checkstring(lua, 2), numbers);
    if (complaint) return return_failure(lua, complaint);
    for (int n = 0; n < numbers->count; n++) {
        if (isfinite(numbers->items[n])) continue;
        return_failure(lua, "holds a value that is missing or not finite");
        lua_pushinteger(lua, n);
        return 3;
    }
    return 0;
}

static int native_dataset_numbers(lua_State *lua) {
    Numbers numbers = {0};
    int results = read_dataset(lua, &numbers);
    if (results) return results;
    lua_createtable(lua, numbers.count, 0);
    for (int n = 0; n < numbers.count; n++) {
        lua_pushnumber(lua, numbers.items[n]);
        lua_rawseti(lua, -2, n + 1);
    }
    return 1;
}

int keep_numbers(lua_State *lua, Numbers numbers) {
    Arena *arena = program_of(lua)->graph.arena;
    Numbers *data = &program_of(lua)->data;
    if (data->count + numbers.count > 4 * MOST_VALUES)
        return luaL_error(lua, "a case's data may have 32 million values in all");
    lua_pushinteger(lua, data->count);
    if (data->count) {
        EACH (value, numbers) *PUSH(arena, *data) = *value;
    } else {
        *data = (Numbers){numbers.items, numbers.count, numbers.count};
    }
    uint64_t hash = XXH3_64bits(numbers.items, sizeof(double) * (size_t)numbers.count);
    lua_pushstring(lua, arena_format(arena, "%016llx", (unsigned long long)hash));
    return 2;
}

Numbers numbers_in(lua_State *lua, int index) {
    Numbers numbers = {0};
    for (lua_Integer n = 1; lua_rawgeti(lua, index, n) == LUA_TNUMBER; n++) {
        *PUSH(program_of(lua)->graph.arena, numbers) = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
    return numbers;
}

static int native_keep_numbers(lua_State *lua) { return keep_numbers(lua, numbers_in(lua, 1)); }

static int native_keep_dataset(lua_State *lua) {
    Numbers numbers = {0};
    int results = read_dataset(lua, &numbers);
    return results ? results : keep_numbers(lua, numbers);
}

void bind_data(lua_State *lua) {
    static const luaL_Reg functions[] = {{"dataset_shapes", native_dataset_shapes},
                                         {"dataset_numbers", native_dataset_numbers},
                                         {"keep_numbers", native_keep_numbers},
                                         {"keep_dataset", native_keep_dataset},
                                         {0}};
    luaL_setfuncs(lua, functions, 0);
}
