/* The code keeps its depth-first order, except that a short formula is brought forward as soon as computing
 * it frees more values than it makes. The two sides of a face, which read the same cells, so come together.
 */
#include "generator/schedule/order.h"

enum { LONGEST_FORMULA = 12, MOST_USERS = 8 };

typedef struct {
    LIST(int) users; /* once for each operand; a result has one user more in `waiting` */
    int waiting;     /* uses that are still to come */
    int place;       /* in the new block, plus 1 */
} State;

typedef struct {
    const Graph *graph;
    const Value *values;
    State *states;
    LIST(int) order;
} Orderer;

typedef struct {
    int count, items[LONGEST_FORMULA];
} Formula;

static int arity(const Orderer *o, int value) { return value_arity(o->graph, &o->values[value]); }

/* Values that are the same along a row are made before the loop, and cost no register of their own. */
static bool takes_register(const Orderer *o, int value) {
    return graph_node(o->graph, o->values[value].ref)->varies & 1;
}

static void place(Orderer *o, int value) {
    if (o->states[value].place) return;
    for (int n = 0; n < arity(o, value); n++) place(o, o->values[value].arg[n]);
    for (int n = 0; n < arity(o, value); n++) o->states[o->values[value].arg[n]].waiting--;
    *PUSH(o->graph->arena, o->order) = value;
    o->states[value].place = o->order.count;
}

/* Collects what is still missing for a value; false if that is too much. */
static bool gather(const Orderer *o, int value, Formula *formula) {
    if (o->states[value].place || !takes_register(o, value)) return true;
    for (int n = 0; n < formula->count; n++)
        if (formula->items[n] == value) return true;
    if (formula->count == LONGEST_FORMULA) return false;
    formula->items[formula->count++] = value;
    for (int n = 0; n < arity(o, value); n++)
        if (!gather(o, o->values[value].arg[n], formula)) return false;
    return true;
}

/* How many more values would be alive once the formula is computed. */
static int growth(const Orderer *o, const Formula *formula) {
    int grown = formula->count;
    for (int step = -1; step <= 1; step += 2)
        for (int item = 0; item < formula->count; item++)
            for (int n = 0; n < arity(o, formula->items[item]); n++) {
                int operand = o->values[formula->items[item]].arg[n];
                o->states[operand].waiting += step;
                grown -= step < 0 && !o->states[operand].waiting && takes_register(o, operand);
            }
    return grown;
}

/* Follows a chain of values that have one user each, and places as much of it as frees the most. */
static void bring_forward(Orderer *o, int value) {
    int best = -1;
    int least = 0;
    for (Formula formula = {0}; !o->states[value].place && gather(o, value, &formula);) {
        int grown = growth(o, &formula);
        if (grown < least) {
            least = grown;
            best = value;
        }
        if (o->states[value].users.count != 1) break;
        value = o->states[value].users.items[0];
    }
    if (best >= 0) place(o, best);
}

static void try_users(Orderer *o, int value) {
    if (o->states[value].users.count > MOST_USERS) return;
    EACH (user, o->states[value].users) bring_forward(o, *user);
}

static Block renumbered(const Orderer *o, const Block *block) {
    Block ordered = {0};
    EACH (old, o->order) {
        Value value = o->values[*old];
        for (int n = 0; n < arity(o, *old); n++) value.arg[n] = o->states[value.arg[n]].place - 1;
        *PUSH(o->graph->arena, ordered.values) = value;
    }
    EACH (result, block->results) *PUSH(o->graph->arena, ordered.results) = o->states[*result].place - 1;
    return ordered;
}

Block order_for_registers(const Graph *graph, const Block *block) {
    Orderer o = {graph, block->values.items, NEW(graph->arena, State, block->values.count), {0}};
    for (int value = 0; value < block->values.count; value++)
        for (int n = 0; n < arity(&o, value); n++) {
            State *operand = &o.states[o.values[value].arg[n]];
            *PUSH(graph->arena, operand->users) = value;
            operand->waiting++;
        }
    EACH (result, block->results) o.states[*result].waiting++;
    for (int value = 0, seen = 0; value < block->values.count; value++) {
        /* A load waits for its first user. */
        if (!arity(&o, value) && o.states[value].users.count) continue;
        place(&o, value);
        for (; seen < o.order.count; seen++) {
            int fresh = o.order.items[seen];
            try_users(&o, fresh);
            for (int n = 0; n < arity(&o, fresh); n++) try_users(&o, o.values[fresh].arg[n]);
        }
    }
    return renumbered(&o, block);
}
