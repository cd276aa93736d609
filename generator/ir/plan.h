/* A kernel's plan: loops that advance together over a tile.
 *
 * A costly node that is needed at several offsets is a member of a loop of its own, which keeps its last few
 * rows or planes in a ring; everything else is computed where it is used. At each point of the march, every
 * loop evaluates its members as far ahead as any user looks, so users only ever look back. */
#pragma once
#include "generator/ir/graph.h"

typedef enum { VALUE_COMPUTED, VALUE_UNIFORM, VALUE_BUFFERED } ValueKind;

/* One line of straight-line code. */
typedef struct {
    ValueKind kind;
    Ref ref;    /* seen from the point of the march */
    int arg[3]; /* computed: earlier values of the same block */
    int slot;   /* uniform: its place in the table; buffered: its place among the loop's members */
    int loop;   /* buffered: which loop made it, */
    int lag[3]; /* and how many points ago */
    /* A run of guarded values is skipped where the condition `guard` holds for no lane. It ends in the
     * choices that it serves, which are then their second choice. */
    bool is_guarded, ends_branch;
    int guard;
} Value;

typedef struct {
    LIST(Value) values;
    LIST(int) results;
} Block;

typedef struct {
    int extent[3]; /* the loop starts this many points before the tile */
    int depth[3];  /* the largest lag of its users */
    int level;     /* loops of one level do not depend on each other; 0 is the kernel's results */
    int phase;     /* ring rows are displaced by this much along x, so that most reads are aligned */
    Refs members;
    Block block;
} Loop;

typedef struct {
    LIST(Loop) loops; /* producers first */
    Refs uniforms;
    Block setup; /* computes the uniforms */
} Plan;

/* The place of a node in the plan's table of uniforms, to which it is added if need be. */
static inline int plan_uniform(Arena *arena, Plan *plan, Ref ref) {
    EACH (known, plan->uniforms)
        if (known->id == ref.id) return (int)(known - plan->uniforms.items);
    *PUSH(arena, plan->uniforms) = ref;
    return plan->uniforms.count - 1;
}

static inline int value_arity(const Graph *graph, const Value *value) {
    return value->kind == VALUE_COMPUTED ? op_info(graph_node(graph, value->ref)->op)->arity : 0;
}
