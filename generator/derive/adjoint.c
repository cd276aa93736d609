#include "generator/derive/adjoint.h"

#include "generator/derive/gather.h"

#include <string.h>

/* An active field that a kernel reads. Its adjoint kernel writes `sum`, to which it adds `earlier` if `keeps`
 * is 1. */
typedef struct {
    int formal, sum, earlier, keeps;
    int model; /* a field with the ghost rules that the fold is made from */
} Input;

/* An active field that the kernel writes, and the one whose values its adjoint kernel starts from. */
typedef struct {
    int formal, seed;
} Output;

/* What the adjoint kernel adds to the adjoint of `scalar`, it leaves in `part`. */
typedef struct {
    int scalar, part;
} Share;

struct Adjoint {
    int primal, kernel;
    LIST(Input) inputs;
    LIST(Output) outputs;
    LIST(Share) shares;
};

static Arena *arena_of(const Reverser *r) { return r->program->graph.arena; }

static int field_like(Reverser *r, int model, const char *prefix) {
    const Field field = r->program->fields.items[model];
    const char *name = arena_format(arena_of(r), "%s_%s%d", prefix, field.name, r->program->fields.count);
    return program_add_field(r->program, name, field.components, ROLE_SCRATCH);
}

static int new_scalar(Reverser *r, const char *stem) {
    return program_add_scalar(r->program,
                              arena_format(arena_of(r), "change_%s%d", stem, r->program->scalars.count));
}

static Ref scalar_value(Reverser *r, int scalar) {
    return graph_leaf(&r->program->graph, OP_SCALAR, scalar, 0);
}

const char *start_reverser(Reverser *r, Program *program) {
    *r = (Reverser){.program = program};
    const char *fault = find_activity(program, &r->activity);
    if (fault) return fault;
    r->folder = new_folder(program, &r->activity);
    r->transit = new_scalar(r, "in_transit");
    r->changes = NEW(arena_of(r), int, program->fields.count);
    for (int n = 0; n < r->activity.active.field_count; n++) {
        const Field field = program->fields.items[n];
        const char *name = arena_format(arena_of(r), "change_of_%s", field.name);
        if (r->activity.active.fields[n])
            r->changes[n] = program_add_field(program, name, field.components, field.role);
    }
    return NULL;
}

/* The cells of the domain, along the directions in which kernels spill beyond it. */
static Ref is_inside(Program *program) {
    Graph *g = &program->graph;
    Ref inside = graph_const(g, 1);
    for (int d = 0; d < g->dimension; d++) {
        if (program->periodic[d]) continue;
        Ref index = graph_leaf(g, OP_INDEX, d, 0);
        Ref above = graph_op(g, OP_LESS_EQUAL, (Ref[3]){graph_const(g, 0), index});
        Ref below =
            graph_op(g, OP_LESS, (Ref[3]){index, graph_leaf(g, OP_SCALAR, program->derivation.cells[d], 0)});
        inside = graph_op(g, OP_AND, (Ref[3]){inside, graph_op(g, OP_AND, (Ref[3]){above, below})});
    }
    return inside;
}

static Ref only_where(Graph *g, Ref condition, Ref value) {
    return graph_op(g, OP_SELECT, (Ref[3]){condition, value, graph_const(g, 0)});
}

static int seed_field(Reverser *r, Adjoint *adjoint, int formal) {
    EACH (output, adjoint->outputs)
        if (output->formal == formal) return output->seed;
    Output output = {formal, field_like(r, formal, "seed")};
    *PUSH(arena_of(r), adjoint->outputs) = output;
    return output.seed;
}

static Seeds seeds_of(Reverser *r, Adjoint *adjoint) {
    Graph *g = &r->program->graph;
    Seeds seeds = {0};
    EACH (result, r->program->kernels.items[adjoint->primal].results) {
        bool stores = result->kind == RESULT_STORE;
        if (!(stores ? r->activity.active.fields : r->activity.active.scalars)[result->target]) continue;
        Ref change = stores
                         ? graph_leaf(g, OP_LOAD, seed_field(r, adjoint, result->target), result->component)
                         : scalar_value(r, r->activity.changes[result->target]);
        *PUSH(g->arena, seeds) = (Seed){result->value, only_where(g, is_inside(r->program), change)};
    }
    return seeds;
}

static Ref adjoint_of_leaf(Graph *g, const Gathered *found, Ref leaf) {
    EACH (seed, found->leaves)
        if (seed->value.id == leaf.id) return seed->adjoint;
    return graph_const(g, 0);
}

static void add_fold(Reverser *r, Kernel *kernel, const Input *input, Halo halo) {
    Fold fold = {.field = input->sum};
    bool has_rules = false;
    for (int d = 0; d < 3; d++) fold.depth[d] = r->program->periodic[d] ? 0 : halo.depth[d];
    fold.primal = transpose_rules(&r->folder, input->model, &fold) ? input->formal : input->sum;
    for (int side = 0; side < 6; side++) has_rules |= fold.rules[side / 2][side % 2] != NONE;
    if (has_rules) *PUSH(arena_of(r), kernel->folds) = fold;
}

static void add_input(Reverser *r, Adjoint *adjoint, Kernel *kernel, const Gathered *found, int formal,
                      int model) {
    Graph *g = &r->program->graph;
    Input input = {.formal = formal, .model = model};
    input.sum = field_like(r, formal, "sum");
    input.earlier = field_like(r, formal, "earlier");
    input.keeps = new_scalar(r, "keeps");
    *PUSH(g->arena, adjoint->inputs) = input;
    Ref keeps = graph_op(g, OP_LESS, (Ref[3]){graph_const(g, 0), scalar_value(r, input.keeps)});
    keeps = graph_op(g, OP_AND, (Ref[3]){keeps, is_inside(r->program)});
    for (int c = 0; c < r->program->fields.items[formal].components; c++) {
        Ref own = adjoint_of_leaf(g, found, graph_leaf(g, OP_LOAD, formal, c));
        Ref earlier = only_where(g, keeps, graph_leaf(g, OP_LOAD, input.earlier, c));
        *PUSH(g->arena, kernel->results) = (Result){
            .target = input.sum, .component = c, .value = graph_op(g, OP_ADD, (Ref[3]){own, earlier})};
    }
    Argument written = {.field = input.sum, .written = true};
    memcpy(written.halo.depth, kernel->spill, sizeof kernel->spill);
    *PUSH(g->arena, kernel->arguments) = written;
    add_fold(r, kernel, &input, found->halos[formal]);
}

static void add_shares(Reverser *r, Adjoint *adjoint, Kernel *kernel, const Gathered *found) {
    Graph *g = &r->program->graph;
    Indices scalars = {0};
    EACH (scalar, r->folder.scalars)
        if (kernel->folds.count) indices_add(g->arena, &scalars, *scalar);
    EACH (leaf, found->leaves)
        if (graph_node(g, leaf->value)->op == OP_SCALAR)
            indices_add(g->arena, &scalars, graph_node(g, leaf->value)->index);
    EACH (scalar, scalars) {
        Share share = {*scalar, new_scalar(r, "part")};
        *PUSH(g->arena, adjoint->shares) = share;
        *PUSH(g->arena, kernel->results) =
            (Result){.kind = RESULT_SUM,
                     .target = share.part,
                     .value = adjoint_of_leaf(g, found, scalar_value(r, *scalar))};
    }
}

/* From a ghost cell, the adjoint looks at all that the kernel itself did, which is farther than its own
 * offsets say. */
static void widen_primal_halos(Reverser *r, const Adjoint *adjoint, Kernel *kernel, const Gathered *found) {
    const Program *program = r->program;
    Indices read = leaves_of(program, results_of(program, kernel), false).fields;
    EACH (fold, kernel->folds) indices_add(arena_of(r), &read, fold->primal);
    Indices primal =
        leaves_of(program, results_of(program, &program->kernels.items[adjoint->primal]), false).fields;
    EACH (field, primal)
        if (indices_hold(read, *field))
            *PUSH(arena_of(r), kernel->arguments) = (Argument){.field = *field, .halo = found->halos[*field]};
}

static Adjoint *make_adjoint(Reverser *r, const Statement *launch) {
    Program *program = r->program;
    Adjoint *adjoint = NEW(arena_of(r), Adjoint, 1);
    adjoint->primal = launch->target;
    Gathered found = gather(program, &r->activity, seeds_of(r, adjoint));
    Kernel kernel = {.name = arena_format(arena_of(r), "adjoint%d_of_%s", r->adjoints.count,
                                          program->kernels.items[launch->target].name),
                     .is_rare = program->kernels.items[launch->target].is_rare,
                     .never_skips = program->kernels.items[launch->target].mask != 0};
    for (int d = 0; d < 3; d++) kernel.spill[d] = program->periodic[d] ? 0 : found.reach.depth[d];
    Indices formals = {0};
    EACH (leaf, found.leaves) {
        const Node *node = graph_node(&program->graph, leaf->value);
        if (node->op == OP_LOAD) indices_add(arena_of(r), &formals, node->index);
    }
    EACH (formal, formals) {
        int model = halo_exists(found.halos[*formal]) ? statement_field(launch, *formal) : FIELD_MIRROR;
        add_input(r, adjoint, &kernel, &found, *formal, model);
    }
    add_shares(r, adjoint, &kernel, &found);
    widen_primal_halos(r, adjoint, &kernel, &found);
    adjoint->kernel = kernel.results.count ? program_add_kernel(program, kernel) : NONE;
    *PUSH(arena_of(r), r->adjoints) = adjoint;
    return adjoint;
}

/* Launches share an adjoint kernel if their fields have the same ghost rules. */
static const Adjoint *adjoint_for(Reverser *r, const Statement *launch) {
    const Field *fields = r->program->fields.items;
    EACH (known, r->adjoints) {
        bool fits = (*known)->primal == launch->target;
        EACH (input, (*known)->inputs)
            fits = fits &&
                   (input->model == FIELD_MIRROR ||
                    !memcmp(fields[input->model].ghosts,
                            fields[statement_field(launch, input->formal)].ghosts, sizeof fields->ghosts));
        if (fits) return *known;
    }
    return make_adjoint(r, launch);
}

static const Helper *helper_for(Reverser *r, int field) {
    Graph *g = &r->program->graph;
    int components = r->program->fields.items[field].components;
    Helper *helper = &r->helpers[components];
    if (helper->clear) return helper;
    helper->target = field_like(r, field, "target");
    helper->source = field_like(r, field, "source");
    Kernel clear = {.name = arena_format(g->arena, "clear_%d", components)};
    Kernel add = {.name = arena_format(g->arena, "add_%d", components)};
    for (int c = 0; c < components; c++) {
        Result result = {.target = helper->target, .component = c, .value = graph_const(g, 0)};
        *PUSH(g->arena, clear.results) = result;
        result.value = graph_op(
            g, OP_ADD,
            (Ref[3]){graph_leaf(g, OP_LOAD, helper->target, c), graph_leaf(g, OP_LOAD, helper->source, c)});
        *PUSH(g->arena, add.results) = result;
    }
    helper->clear = program_add_kernel(r->program, clear);
    helper->add = program_add_kernel(r->program, add);
    return helper;
}

static void bind(const Reverser *r, Statement *launch, int formal, int field) {
    *PUSH(arena_of(r), launch->operands) = (Operand){.formal = formal, .field = field};
}

/* With no source, it clears. */
static Statement helper_launch(Reverser *r, int target, int source) {
    const Helper *helper = helper_for(r, target);
    Statement launch = {.action = DO_LAUNCH, .target = source == NONE ? helper->clear : helper->add};
    bind(r, &launch, helper->target, target);
    if (source != NONE) bind(r, &launch, helper->source, source);
    return launch;
}

static void make_field_live(Reverser *r, Statements *block, VariableSet live, int field) {
    if (live.fields[field]) return;
    Statement clearing = helper_launch(r, r->changes[field], NONE);
    *PUSH(arena_of(r), *block) = clearing;
    live.fields[field] = true;
}

Statements make_live(Reverser *r, VariableSet live, VariableSet wanted) {
    Statements block = {0};
    for (int field = 0; field < wanted.field_count; field++)
        if (wanted.fields[field]) make_field_live(r, &block, live, field);
    return block;
}

static void assign(const Reverser *r, Statements *block, int scalar, Ref value) {
    *PUSH(arena_of(r), *block) = (Statement){.action = DO_ASSIGN, .target = scalar, .value = value};
}

static void add_to_change(Reverser *r, Statements *block, int scalar, Ref term) {
    int change = r->activity.changes[scalar];
    assign(r, block, change, graph_op(&r->program->graph, OP_ADD, (Ref[3]){scalar_value(r, change), term}));
}

/* A field that has values and is read anyway, to stand for one that is not kept. */
static int filler_for(const Reverser *r, const Adjoint *adjoint, const Statement *launch, int field) {
    const Field *fields = r->program->fields.items;
    EACH (output, adjoint->outputs)
        if (same_size(&fields[output->formal], &fields[field]))
            return r->changes[statement_field(launch, output->formal)];
    return field;
}

/* A field that stands for two inputs gets the second one's share by a launch of its own, in `after`. */
static void bind_inputs(Reverser *r, const Adjoint *adjoint, const Statement *launch, VariableSet live,
                        Statement *reversed, Statements *before, Statements *after) {
    Indices bound = {0};
    EACH (input, adjoint->inputs) {
        int field = statement_field(launch, input->formal);
        bool is_second = indices_hold(bound, field);
        bool keeps = live.fields[field] && !is_second;
        assign(r, before, input->keeps, graph_const(&r->program->graph, keeps));
        bind(r, reversed, input->earlier, keeps ? r->changes[field] : filler_for(r, adjoint, launch, field));
        if (is_second) {
            Statement adding = helper_launch(r, r->changes[field], input->sum);
            *PUSH(arena_of(r), *after) = adding;
        } else {
            bind(r, reversed, input->sum, r->changes[field]);
        }
        indices_add(arena_of(r), &bound, field);
        live.fields[field] = true;
    }
}

Statements adjoint_of_launch(Reverser *r, const Statement *launch, VariableSet live) {
    Variables writes = statement_writes(r->program, launch);
    Statements block = {0};
    Statements after = {0};
    EACH (scalar, writes.scalars)
        if (r->activity.active.scalars[*scalar])
            assign(r, &after, r->activity.changes[*scalar], graph_const(&r->program->graph, 0));
    if (!after.count && !set_meets(live, (Variables){.fields = writes.fields})) return block;
    const Adjoint *adjoint = adjoint_for(r, launch);
    Statement reversed = {.action = DO_LAUNCH, .target = adjoint->kernel, .origin = launch->origin};
    EACH (operand, launch->operands) bind(r, &reversed, operand->formal, operand->field);
    EACH (output, adjoint->outputs) {
        int field = statement_field(launch, output->formal);
        make_field_live(r, &block, live, field);
        bind(r, &reversed, output->seed, r->changes[field]);
    }
    set_mark(live, (Variables){.fields = writes.fields}, false);
    bind_inputs(r, adjoint, launch, live, &reversed, &block, &after);
    if (adjoint->kernel != NONE) *PUSH(arena_of(r), block) = reversed;
    EACH (share, adjoint->shares) add_to_change(r, &after, share->scalar, scalar_value(r, share->part));
    EACH (statement, after) *PUSH(arena_of(r), block) = *statement;
    return block;
}

Statements adjoint_of_assignment(Reverser *r, const Statement *assignment) {
    Graph *g = &r->program->graph;
    Statements block = {0};
    if (!r->activity.active.scalars[assignment->target]) return block;
    int change = r->activity.changes[assignment->target];
    assign(r, &block, r->transit, scalar_value(r, change));
    assign(r, &block, change, graph_const(g, 0));
    Seed seed = {assignment->value, scalar_value(r, r->transit)};
    Gathered found = gather(r->program, &r->activity, (Seeds){&seed, 1, 1});
    EACH (leaf, found.leaves) add_to_change(r, &block, graph_node(g, leaf->value)->index, leaf->adjoint);
    return block;
}
