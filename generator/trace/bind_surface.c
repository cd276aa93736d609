/* Lets Lua add a closed surface to the program's data, for the operator `nearest`. */
#include "generator/trace/binding.h"

#include "generator/surface/mesh.h"
#include "support/nearest.h"

#include <sys/time.h>

static void set_point(lua_State *lua, const char *key, const double *point, int dimension) {
    lua_newtable(lua);
    for (int d = 0; d < dimension; d++) {
        lua_pushnumber(lua, point[d]);
        lua_rawseti(lua, -2, d + 1);
    }
    lua_setfield(lua, -2, key);
}

/* Pushes the table that generator/trace/lua/data.lua calls a Surface. */
static void push_surface(lua_State *lua, Numbers index, const Bounds *bounds, int dimension) {
    lua_newtable(lua);
    keep_numbers(lua, index);
    lua_setfield(lua, -3, "hash");
    lua_pushinteger(lua, lua_tointeger(lua, -1) + FS_SURFACE_HEADER);
    lua_setfield(lua, -3, "corners");
    lua_setfield(lua, -2, "start");
    lua_pushnumber(lua, bounds->unit);
    lua_setfield(lua, -2, "unit");
    set_point(lua, "low", bounds->low, dimension);
    set_point(lua, "high", bounds->high, dimension);
    set_point(lua, "middle", bounds->middle, dimension);
}

static int return_surface(lua_State *lua, Mesh *mesh) {
    const Bounds bounds = bounds_of(mesh);
    push_surface(lua, index_mesh(tracer_of(lua)->program->graph.arena, mesh, &bounds), &bounds,
                 mesh->dimension);
    return 1;
}

/* (path) -> a surface, or nil and a complaint. A large mesh is no endless loop, so the time limit waits. */
static int native_keep_mesh(lua_State *lua) {
    Arena *arena = tracer_of(lua)->program->graph.arena;
    const char *path = luaL_checkstring(lua, 1);
    struct itimerval left;
    setitimer(ITIMER_PROF, &(struct itimerval){0}, &left);
    Mesh mesh;
    const char *complaint = read_mesh(arena, path, &mesh);
    const char *hole = complaint ? NULL : close_mesh(arena, &mesh);
    if (hole) complaint = arena_format(arena, "%s: %s", path, hole);
    if (complaint) lua_pushnil(lua);
    if (!complaint) return_surface(lua, &mesh);
    lua_pushstring(lua, complaint);
    setitimer(ITIMER_PROF, &left, NULL);
    return 2;
}

/* (the ends of each segment in turn, as one list of numbers) -> a surface */
static int native_keep_outline(lua_State *lua) {
    Mesh mesh = {.dimension = 2, .corners = numbers_in(lua, 1)};
    return return_surface(lua, &mesh);
}

void bind_surface(lua_State *lua) {
    static const luaL_Reg functions[] = {
        {"keep_mesh", native_keep_mesh}, {"keep_outline", native_keep_outline}, {0}};
    luaL_setfuncs(lua, functions, 0);
}
