/* Lets Lua declare the parts of a Program. Indices are zero-based on both sides, but directions count from 1.
 */
#include "generator/trace/binding.h"

#include <string.h>

static Program *program_of(lua_State *lua) { return tracer_of(lua)->program; }
static Arena *arena_of(lua_State *lua) { return program_of(lua)->graph.arena; }
static int check_field(lua_State *lua, int index) {
    return check_range(lua, index, 0, program_of(lua)->fields.count - 1);
}
static int check_scalar(lua_State *lua, int index) {
    return check_range(lua, index, 0, program_of(lua)->scalars.count - 1);
}
static int check_kernel(lua_State *lua, int index) {
    return check_range(lua, index, 0, program_of(lua)->kernels.count - 1);
}
static int check_direction(lua_State *lua, int index) {
    return check_range(lua, index, 1, program_of(lua)->graph.dimension) - 1;
}

static int check_component(lua_State *lua, int index, int field) {
    return check_range(lua, index, 0, program_of(lua)->fields.items[field].components - 1);
}

/* Names become C identifiers. */
static const char *check_name(lua_State *lua, int index) {
    const char *name = luaL_checkstring(lua, index);
    if (!*name || name[strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")])
        luaL_error(lua, "the name '%s' may hold only letters, digits and underscores", name);
    return arena_format(arena_of(lua), "%s", name);
}

static int return_integer(lua_State *lua, int value) {
    lua_pushinteger(lua, value);
    return 1;
}

static int return_leaf(lua_State *lua, Op op, int index, int component) {
    push_symbol(lua, graph_leaf(&program_of(lua)->graph, op, index, component));
    return 1;
}

/* (dimension, periodic in x, in y, in z) */
static int native_grid(lua_State *lua) {
    Program *program = program_of(lua);
    if (program->graph.dimension) return luaL_error(lua, "the grid is already set");
    program->graph.dimension = check_range(lua, 1, 1, 3);
    for (int d = 0; d < 3; d++) program->periodic[d] = lua_toboolean(lua, 2 + d);
    return 0;
}

static int native_scalar(lua_State *lua) {
    const char *name = check_name(lua, 1);
    *PUSH(arena_of(lua), program_of(lua)->scalars) = name;
    int index = program_of(lua)->scalars.count - 1;
    return return_leaf(lua, OP_SCALAR, index, 0) + return_integer(lua, index);
}

static int native_index(lua_State *lua) { return return_leaf(lua, OP_INDEX, check_direction(lua, 1), 0); }

/* (name, components, persistent) */
static int native_field(lua_State *lua) {
    Field field = {.name = check_name(lua, 1),
                   .components = check_range(lua, 2, 1, MAX_COMPONENTS),
                   .persistent = lua_toboolean(lua, 3)};
    memset(field.ghosts, -1, sizeof field.ghosts);
    *PUSH(arena_of(lua), program_of(lua)->fields) = field;
    return return_integer(lua, program_of(lua)->fields.count - 1);
}

static int native_load(lua_State *lua) {
    int field = check_field(lua, 1);
    return return_leaf(lua, OP_LOAD, field, check_component(lua, 2, field));
}

/* (field, direction, side, kernel) */
static int native_ghosts(lua_State *lua) {
    Field *field = &program_of(lua)->fields.items[check_field(lua, 1)];
    field->ghosts[check_direction(lua, 2)][check_range(lua, 3, 1, 2) - 1] = check_kernel(lua, 4);
    return 0;
}

static int native_kernel(lua_State *lua) {
    static const char *const kinds[] = {"grid", "ghost", "sample", NULL};
    Kernel kernel = {.name = check_name(lua, 1), .kind = (KernelKind)luaL_checkoption(lua, 2, NULL, kinds)};
    *PUSH(arena_of(lua), program_of(lua)->kernels) = kernel;
    return return_integer(lua, program_of(lua)->kernels.count - 1);
}

/* (kernel, kind, value, field or scalar, component) */
static int native_result(lua_State *lua) {
    static const char *const kinds[] = {"store", "max", "sum", "value", NULL};
    Kernel *kernel = &program_of(lua)->kernels.items[check_kernel(lua, 1)];
    Result result = {.kind = (ResultKind)luaL_checkoption(lua, 2, NULL, kinds), .value = check_value(lua, 3)};
    if (op_info(graph_node(&program_of(lua)->graph, result.value)->op)->is_condition)
        return luaL_error(lua, "a condition is not a number; choose with where(condition, a, b)");
    if (result_is_reduction(&result)) result.target = check_scalar(lua, 4);
    if (result.kind == RESULT_STORE) {
        result.target = check_field(lua, 4);
        result.component = check_component(lua, 5, result.target);
    }
    *PUSH(arena_of(lua), kernel->results) = result;
    return 0;
}

static int native_procedure(lua_State *lua) {
    Procedure procedure = {.name = check_name(lua, 1)};
    *PUSH(arena_of(lua), program_of(lua)->procedures) = procedure;
    return 0;
}

/* Appends to the newest procedure: ("launch", kernel, formal, actual, ...), ("assign", value, scalar),
 * ("swap", field, field), ("if", condition), ("while", condition) or ("end"). */
static int native_statement(lua_State *lua) {
    static const char *const actions[] = {"launch", "assign", "swap", "if", "while", "end", NULL};
    Program *program = program_of(lua);
    Statement statement = {.action = (Action)luaL_checkoption(lua, 1, NULL, actions)};
    if (!program->procedures.count) return luaL_error(lua, "a statement needs a procedure");
    if (statement_has_value(&statement)) {
        statement.value = check_value(lua, 2);
        if (graph_node(&program->graph, statement.value)->varies)
            return luaL_error(lua, "a scalar may not vary in space");
    }
    if (statement.action == DO_ASSIGN) statement.target = check_scalar(lua, 3);
    if (statement.action == DO_SWAP)
        statement.target = check_field(lua, 2), statement.other = check_field(lua, 3);
    if (statement.action == DO_LAUNCH) {
        statement.target = check_kernel(lua, 2);
        for (int n = 3; n < lua_gettop(lua); n += 2) {
            Binding binding = {check_field(lua, n), check_field(lua, n + 1)};
            *PUSH(arena_of(lua), statement.bindings) = binding;
        }
    }
    Procedure *procedure = &program->procedures.items[program->procedures.count - 1];
    *PUSH(arena_of(lua), procedure->statements) = statement;
    return 0;
}

void bind_program(lua_State *lua) {
    static const luaL_Reg functions[] = {{"grid", native_grid},
                                         {"scalar", native_scalar},
                                         {"index", native_index},
                                         {"field", native_field},
                                         {"load", native_load},
                                         {"ghosts", native_ghosts},
                                         {"kernel", native_kernel},
                                         {"result", native_result},
                                         {"procedure", native_procedure},
                                         {"statement", native_statement},
                                         {0}};
    luaL_setfuncs(lua, functions, 0);
}
