/* Lets Lua read a user's HDF5 files, and add numbers to the program's data. */
#include "generator/trace/binding.h"

#include <errno.h>
#include <hdf5.h>
#include <math.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

enum { MOST_VALUES = 1 << 23 };

static Program *program_of(lua_State *lua) { return tracer_of(lua)->program; }

static int return_failure(lua_State *lua, const char *cause) {
    lua_pushnil(lua);
    lua_pushstring(lua, cause);
    return 2;
}

static hid_t open_file(const char *path) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
}

static void add_shape(lua_State *lua, hid_t file, const char *name) {
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    hid_t space = H5Dget_space(dataset);
    hsize_t shape[H5S_MAX_RANK];
    int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    H5Sclose(space);
    H5Dclose(dataset);
    if (rank < 0) return;
    lua_newtable(lua);
    for (int d = 0; d < rank; d++) {
        lua_pushinteger(lua, (lua_Integer)shape[d]);
        lua_rawseti(lua, -2, d + 1);
    }
    lua_setfield(lua, -2, name);
}

static int native_dataset_shapes(lua_State *lua) {
    const char *path = luaL_checkstring(lua, 1);
    if (access(path, R_OK)) return return_failure(lua, strerror(errno));
    hid_t file = open_file(path);
    if (file < 0) return return_failure(lua, "it is not an HDF5 file, or is truncated");
    lua_newtable(lua);
    char name[256];
    for (hsize_t n = 0;
         H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_INC, n, name, sizeof name, H5P_DEFAULT) > 0;
         n++)
        add_shape(lua, file, name);
    H5Fclose(file);
    return 1;
}

/* Of the path and the name on the stack. Returns a complaint, or NULL. */
static const char *read_dataset(lua_State *lua, Numbers *numbers) {
    const char *name = luaL_checkstring(lua, 2);
    hid_t file = open_file(luaL_checkstring(lua, 1));
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    hid_t space = H5Dget_space(dataset);
    hssize_t count = H5Sget_simple_extent_npoints(space);
    const char *complaint =
        count > MOST_VALUES ? "has more than 8 million values; a snapshot(...) can have any size" : NULL;
    numbers->count = complaint || count < 0 ? 0 : (int)count;
    numbers->items = NEW(program_of(lua)->graph.arena, double, numbers->count);
    if (!complaint && H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers->items) < 0)
        complaint = "cannot be read as numbers";
    H5Sclose(space);
    H5Dclose(dataset);
    H5Fclose(file);
    EACH (value, *numbers)
        if (!complaint && !isfinite(*value)) complaint = "holds a value that is not finite";
    return complaint;
}

static int native_dataset_numbers(lua_State *lua) {
    Numbers numbers = {0};
    const char *complaint = read_dataset(lua, &numbers);
    if (complaint)
        return luaL_error(lua, "'%s' in %s %s", lua_tostring(lua, 2), lua_tostring(lua, 1), complaint);
    lua_createtable(lua, numbers.count, 0);
    for (int n = 0; n < numbers.count; n++) {
        lua_pushnumber(lua, numbers.items[n]);
        lua_rawseti(lua, -2, n + 1);
    }
    return 1;
}

static int keep(lua_State *lua, Numbers numbers) {
    Program *program = program_of(lua);
    if (program->data.count + numbers.count > 2 * MOST_VALUES)
        return luaL_error(lua, "a case's data may have 16 million values in all");
    lua_pushinteger(lua, program->data.count);
    EACH (value, numbers) *PUSH(program->graph.arena, program->data) = *value;
    uint64_t hash = XXH3_64bits(numbers.items, sizeof(double) * (size_t)numbers.count);
    lua_pushstring(lua, arena_format(program->graph.arena, "%016llx", (unsigned long long)hash));
    return 2;
}

static int native_keep_numbers(lua_State *lua) {
    Numbers numbers = {0};
    for (lua_Integer n = 1; lua_rawgeti(lua, 1, n) == LUA_TNUMBER; n++) {
        *PUSH(program_of(lua)->graph.arena, numbers) = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    return keep(lua, numbers);
}

static int native_keep_dataset(lua_State *lua) {
    Numbers numbers = {0};
    const char *complaint = read_dataset(lua, &numbers);
    return complaint ? return_failure(lua, complaint) : keep(lua, numbers);
}

void bind_data(lua_State *lua) {
    static const luaL_Reg functions[] = {{"dataset_shapes", native_dataset_shapes},
                                         {"dataset_numbers", native_dataset_numbers},
                                         {"keep_numbers", native_keep_numbers},
                                         {"keep_dataset", native_keep_dataset},
                                         {0}};
    luaL_setfuncs(lua, functions, 0);
}
