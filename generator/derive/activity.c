#include "generator/derive/activity.h"

#include "generator/passes/passes.h"

/* Fields and scalars are numbered in one row here, the fields first. */
typedef struct {
    int from, to;
} Link;

typedef struct {
    const Program *program;
    LIST(Link) links;
} Flow;

static int scalar_number(const Flow *flow, int scalar) { return flow->program->fields.count + scalar; }

static void add_link(Flow *flow, int from, int to) {
    int scalar = to - flow->program->fields.count;
    if (!indices_hold(flow->program->derivation.held, scalar))
        *PUSH(flow->program->graph.arena, flow->links) = (Link){from, to};
}

/* Fields that stand in for each other are active together. */
static void tie(Flow *flow, int a, int b) {
    add_link(flow, a, b);
    add_link(flow, b, a);
}

static Indices sources_of(const Flow *flow, Refs values) {
    Variables leaves = leaves_of(flow->program, values, true);
    Indices sources = {0};
    Arena *arena = flow->program->graph.arena;
    EACH (field, leaves.fields)
        if (*field >= STAND_INS) *PUSH(arena, sources) = *field;
    EACH (scalar, leaves.scalars) *PUSH(arena, sources) = scalar_number(flow, *scalar);
    return sources;
}

static void link_values(Flow *flow, Refs values, int to) {
    Indices sources = sources_of(flow, values);
    EACH (source, sources) add_link(flow, *source, to);
}

static void link_rules(Flow *flow) {
    const Program *program = flow->program;
    int *users = NEW(program->graph.arena, int, program->kernels.count);
    for (int field = STAND_INS; field < program->fields.count; field++)
        for (int side = 0; side < 6; side++) {
            int rule = program->fields.items[field].ghosts[side / 2][side % 2];
            if (rule == NONE) continue;
            if (users[rule])
                tie(flow, users[rule], field);
            else
                link_values(flow, results_of(program, &program->kernels.items[rule]), field);
            users[rule] = field;
        }
}

static Flow flow_of(const Program *program) {
    Flow flow = {.program = program};
    link_rules(&flow);
    EACH (kernel, program->kernels)
        EACH (result, kernel->results) {
            if (kernel->kind != KERNEL_GRID) continue;
            int to = result_is_reduction(result) ? scalar_number(&flow, result->target) : result->target;
            link_values(&flow, (Refs){&result->value, 1, 1}, to);
        }
    Flattened statements = all_statements(program);
    EACH (item, statements) {
        Statement *statement = *item;
        if (statement->action == DO_ASSIGN)
            link_values(&flow, (Refs){&statement->value, 1, 1}, scalar_number(&flow, statement->target));
        if (statement->action == DO_SWAP) tie(&flow, statement->target, statement->second);
        EACH (operand, statement->operands) tie(&flow, operand->formal, operand->field);
    }
    return flow;
}

static void spread(const Flow *flow, bool *reached, bool backward) {
    for (bool grew = true; grew;) {
        grew = false;
        EACH (link, flow->links) {
            int from = backward ? link->to : link->from;
            int to = backward ? link->from : link->to;
            grew |= reached[from] && !reached[to];
            reached[to] |= reached[from];
        }
    }
}

static VariableSet active_set(const Program *program) {
    const Derivation *asked = &program->derivation;
    Flow flow = flow_of(program);
    int count = scalar_number(&flow, program->scalars.count);
    bool *varied = NEW(program->graph.arena, bool, count);
    bool *useful = NEW(program->graph.arena, bool, count);
    EACH (input, asked->inputs) varied[scalar_number(&flow, *input)] = true;
    varied[asked->field] = asked->mode == DERIVE_ADJOINT;
    useful[scalar_number(&flow, asked->result)] = true;
    EACH (kernel, program->kernels) {
        Indices sources = kernel->of_change ? sources_of(&flow, results_of(program, kernel)) : (Indices){0};
        EACH (source, sources) useful[*source] = true;
    }
    spread(&flow, varied, false);
    spread(&flow, useful, true);
    VariableSet active = new_set(program);
    for (int n = 0; n < count; n++)
        *(n < active.field_count ? &active.fields[n] : &active.scalars[n - active.field_count]) =
            varied[n] && useful[n];
    set_mark(active, (Variables){.scalars = asked->inputs}, true);
    active.scalars[asked->result] = true;
    return active;
}

static int add_part(Program *program, int scalar, const char *part, bool is_held) {
    Arena *arena = program->graph.arena;
    const char *name = program->scalars.items[scalar].name;
    int added =
        program_add_scalar(program, arena_format(arena, "%s_%s%d", name, part, program->scalars.count));
    if (is_held) *PUSH(arena, program->derivation.held) = added;
    return added;
}

/* A maximum changes as the mean of the cells that reach it does. Its value stays what it was. */
static void lower_maximum(Program *program, Result *maximum, Kernel *ties, Statements *after) {
    Graph *g = &program->graph;
    int target = maximum->target;
    int top = add_part(program, target, "top", true);
    int sum = add_part(program, target, "sum", false);
    int copy = add_part(program, target, "copy", true);
    int count = add_part(program, target, "count", true);
    maximum->target = top;
    Ref zero = graph_const(g, 0);
    Ref reaches = graph_op(g, OP_LESS_EQUAL, (Ref[3]){graph_leaf(g, OP_SCALAR, top, 0), maximum->value});
    *PUSH(g->arena, ties->results) =
        (Result){.kind = RESULT_SUM,
                 .target = sum,
                 .value = graph_op(g, OP_SELECT, (Ref[3]){reaches, maximum->value, zero})};
    *PUSH(g->arena, ties->results) =
        (Result){.kind = RESULT_SUM,
                 .target = count,
                 .value = graph_op(g, OP_SELECT, (Ref[3]){reaches, graph_const(g, 1), zero})};
    Ref total = graph_leaf(g, OP_SCALAR, sum, 0);
    Ref nothing = graph_op(g, OP_SUB, (Ref[3]){total, graph_leaf(g, OP_SCALAR, copy, 0)});
    Ref cells = graph_op(g, OP_MAX, (Ref[3]){graph_leaf(g, OP_SCALAR, count, 0), graph_const(g, 1)});
    Ref mean = graph_op(g, OP_DIV, (Ref[3]){nothing, cells});
    *PUSH(g->arena, *after) = (Statement){.action = DO_ASSIGN, .target = copy, .value = total};
    *PUSH(g->arena, *after) =
        (Statement){.action = DO_ASSIGN,
                    .target = target,
                    .value = graph_op(g, OP_ADD, (Ref[3]){graph_leaf(g, OP_SCALAR, top, 0), mean})};
}

/* `after` has, for each kernel, the statements that follow its launches; the first takes their operands. */
static Statements with_followers(Arena *arena, Statements block, const Statements *after) {
    Statements longer = {0};
    EACH (statement, block) {
        statement->body = with_followers(arena, statement->body, after);
        statement->otherwise = with_followers(arena, statement->otherwise, after);
        *PUSH(arena, longer) = *statement;
        if (statement->action != DO_LAUNCH) continue;
        EACH (follower, after[statement->target]) {
            Statement *added = PUSH(arena, longer);
            *added = *follower;
            if (added->action == DO_LAUNCH) added->operands = statement->operands;
        }
    }
    return longer;
}

static const char *lower_maxima(Program *program, VariableSet active) {
    Arena *arena = program->graph.arena;
    int count = program->kernels.count;
    Statements *after = NEW(arena, Statements, count);
    for (int n = 0; n < count; n++) {
        const Kernel kernel = program->kernels.items[n];
        Kernel ties = {.name = arena_format(arena, "%s_ties", kernel.name)};
        Statements statements = {0};
        bool stores = false;
        *PUSH(arena, statements) = (Statement){.action = DO_LAUNCH, .target = program->kernels.count};
        EACH (result, kernel.results) {
            stores |= result->kind == RESULT_STORE;
            if (result->kind == RESULT_MAX && active.scalars[result->target])
                lower_maximum(program, result, &ties, &statements);
        }
        if (!ties.results.count) continue;
        if (stores)
            return arena_format(arena, "a maximum of the kernel '%s' cannot be differentiated", kernel.name);
        program_add_kernel(program, ties);
        after[n] = statements;
    }
    EACH (procedure, program->procedures) procedure->body = with_followers(arena, procedure->body, after);
    return NULL;
}

const char *find_activity(Program *program, Activity *activity) {
    Arena *arena = program->graph.arena;
    program->graph.settled = program->graph.nodes.count;
    const char *fault = lower_maxima(program, active_set(program));
    if (fault) return fault;
    activity->active = active_set(program);
    activity->changes = NEW(arena, int, activity->active.scalar_count);
    for (int n = 0; n < activity->active.scalar_count; n++)
        if (activity->active.scalars[n])
            activity->changes[n] = program_add_scalar(
                program, arena_format(arena, "change_of_%s", program->scalars.items[n].name));
    return NULL;
}

const char *simplify_derivatives(Program *program) {
    simplify_algebra(program);
    factor_constants(program);
    contract_products(program);
    program->graph.settled = 0;
    return NULL;
}

bool is_active_leaf(const Activity *activity, const Node *leaf) {
    const VariableSet *active = &activity->active;
    if (leaf->op == OP_LOAD) return leaf->index < active->field_count && active->fields[leaf->index];
    return leaf->op == OP_SCALAR && leaf->index < active->scalar_count && active->scalars[leaf->index];
}
