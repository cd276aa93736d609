/* The native functions under generator/trace/lua/. They find their Tracer in the Lua state's extra space. */
#pragma once
#include "generator/ir/program.h"

#include <lauxlib.h>
#include <lua.h>

typedef struct {
    Program *program;
    size_t lua_bytes;
    double deadline; /* in seconds of processor time */
    Strings file_names;
} Tracer;

static inline Tracer *tracer_of(lua_State *lua) { return *(Tracer **)lua_getextraspace(lua); }

/* Each adds its functions to the table on top of the stack. */
void bind_symbols(lua_State *lua);
void bind_program(lua_State *lua);
void bind_inspect(lua_State *lua);

/* A number or a symbol on the stack, as a node. */
Ref check_value(lua_State *lua, int index);
void push_symbol(lua_State *lua, Ref ref);
int check_range(lua_State *lua, int index, int low, int high);
