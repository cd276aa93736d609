/* What runs on the host, whatever the back end: solver.c, which describes the program to the runtime and
 * holds its procedures, and samples.c. */
#include "generator/emit/procedure.h"
#include "generator/emit/unit.h"
#include "generator/emit/value.h"

static const char *fetch_for_sample(const Dialect *dialect, const Value *value) {
    const Emitter *e = dialect->emitter;
    const Node *node = graph_node(&e->program->graph, value->ref);
    const char *place[3];
    for (int d = 0; d < 3; d++)
        place[d] = print_offset(e, (const char *[]){"i", "j", "k"}[d], value->ref.at[d]);
    if (node->op == OP_INDEX)
        return arena_format(e->arena, "(double)(l->first[%d] + %s)", node->index, place[node->index]);
    return arena_format(e->arena, "s_load(FS_CELL(l, %d, %d, %s, %s, %s))",
                        argument_index(dialect->kernel, node->index, false), node->component, place[0],
                        place[1], place[2]);
}

static void emit_sample(Text *out, const Emitter *e, const Kernel *kernel) {
    const Block *block = &kernel->plan->loops.items[0].block;
    Dialect dialect = {
        .emitter = e, .kernel = kernel, .type = "double", .uniforms = "u.", .fetch = fetch_for_sample};
    FILL(out, e->root, "solver/sample.in", {"name", kernel->name},
         {"uniform_count", print_uniform_count(e, kernel)}, {"uniforms", print_uniforms(e, kernel, "double")},
         {"body", print_block(&dialect, block, 16)}, {"result", print_int(e, block->results.items[0])});
}

static const char *fetch_for_table(const Dialect *dialect, const Value *value) {
    const Node *node = graph_node(&dialect->emitter->program->graph, value->ref);
    return arena_format(dialect->emitter->arena, "(double)(%s)",
                        print_offset(dialect->emitter, "first + n", value->ref.at[node->index]));
}

static void emit_table(Text *out, const Emitter *e, const Kernel *kernel) {
    const Block *block = &kernel->plan->loops.items[0].block;
    Dialect dialect = {
        .emitter = e, .kernel = kernel, .type = "double", .uniforms = "u.", .fetch = fetch_for_table};
    Text body = {.arena = e->arena};
    text_print(&body, "%s", print_block(&dialect, block, 8));
    for (int n = 0; n < block->results.count; n++)
        text_print(&body, "        out[%d * count + n] = v%d;\n", n, block->results.items[n]);
    FILL(out, e->root, "solver/table.in", {"name", kernel->name},
         {"uniform_count", print_uniform_count(e, kernel)}, {"uniforms", print_uniforms(e, kernel, "double")},
         {"body", body.data});
}

const char *emit_host_kernels(const Emitter *e) {
    Text code = {.arena = e->arena};
    EACH (kernel, e->program->kernels) {
        if (kernel->kind == KERNEL_TABLE) emit_table(&code, e, kernel);
        if (kernel->kind == KERNEL_SAMPLE) emit_sample(&code, e, kernel);
    }
    FILL(&code, e->root, "solver/conversions.in", {"bits", print_precision(e)});
    return print_unit(e, "scalar.h", code.data);
}

static void emit_table_entry(Text *entries, const Emitter *e, const Kernel *kernel) {
    text_print(entries, "    .tables[%d] = {.columns = %d, .function = %s},\n",
               axis_of(e->program->fields.items[kernel->results.items[0].target].axes), kernel->results.count,
               kernel->name);
}

static const char *field_table(const Emitter *e) {
    Text out = {.arena = e->arena};
    EACH (slot, e->program->slots) {
        const Field *like = &e->program->fields.items[slot->like];
        text_print(
            &out,
            "    {.name = \"%s\", .components = %d, .element_bytes = %d, .persistent = %d, .derived = %d, "
            ".updated_in_place = %d,\n"
            "     .halo = %s, .corners = %d},\n",
            slot->name, like->components, precision_bytes(like->precision),
            slot->owner != NONE && like->role == ROLE_STATE, like->is_derived, slot->updated_in_place,
            print_triple(e, slot->halo.depth), slot->halo.corners);
    }
    return text_string(&out);
}

/* The directions along which every layer of cells would give the same maxima. */
static unsigned flat_directions(const Graph *graph, const Kernel *kernel) {
    unsigned flat = 7;
    EACH (result, kernel->results)
        flat &= result->kind == RESULT_MAX ? ~graph_node(graph, result->value)->varies : 0;
    return flat;
}

static void emit_folds(Text *out, const Emitter *e, const Kernel *kernel) {
    text_print(out, ", .spill = %s, .fold_count = %d,\n     .folds = (const fs_fold[]){",
               print_triple(e, kernel->spill), kernel->folds.count);
    EACH (fold, kernel->folds) {
        text_print(out, "\n         {.argument = %d, .primal = %d, .depth = %s",
                   argument_index(kernel, fold->field, true),
                   argument_index(kernel, fold->primal, fold->primal == fold->field),
                   print_triple(e, fold->depth));
        for (int side = 0; side < 6; side++)
            if (fold->rules[side / 2][side % 2] != NONE)
                text_print(out, ",\n          .rules[%d][%d] = %s", side / 2, side % 2,
                           e->program->kernels.items[fold->rules[side / 2][side % 2]].name);
        text_print(out, "},");
    }
    text_print(out, "{0}}");
}

static void emit_kernel_entry(Text *out, const Emitter *e, const Kernel *kernel) {
    text_print(out, "    {.name = \"%s\", .function = %s", kernel->name,
               is_deferred(e, kernel) ? "NULL" : kernel->name);
    if (kernel->kind == KERNEL_GRID)
        text_print(out, ", .flat = %u", flat_directions(&e->program->graph, kernel));
    if (kernel->mask) text_print(out, ", .mask = %d", argument_index(kernel, kernel->mask, false) + 1);
    if (kernel->spill[0] || kernel->spill[1] || kernel->spill[2]) emit_folds(out, e, kernel);
    for (int n = 0; n < kernel->arguments.count; n++) {
        const Argument *argument = &kernel->arguments.items[n];
        text_print(out, ",\n     .arguments[%d] = {.written = %d, .halo = %s", n, argument->written,
                   print_triple(e, argument->halo.depth));
        if (kernel->kind == KERNEL_SAMPLE)
            text_print(out, ", .field = FIELD_%s", e->program->fields.items[argument->field].name);
        text_print(out, "}");
    }
    int reductions = 0;
    EACH (result, kernel->results)
        if (result_is_reduction(result))
            text_print(out, ",\n     .reductions[%d] = {.scalar = SCALAR_%s, .kind = %s}", reductions++,
                       e->program->scalars.items[result->target].name,
                       result->kind == RESULT_SUM ? "FS_SUM" : "FS_MAX");
    text_print(out, ",\n     .argument_count = %d, .reduction_count = %d},\n", kernel->arguments.count,
               reductions);
}

const char *emit_solver(const Emitter *e) {
    enum { FIELD_NAMES, KERNEL_NAMES, SCALARS, PLACES, CODE, KERNELS, TABLES, PROCEDURES, OUT, PARTS };
    const Program *program = e->program;
    Text part[PARTS];
    for (int n = 0; n < PARTS; n++) part[n] = (Text){.arena = e->arena};
    EACH (scalar, program->scalars) text_print(&part[SCALARS], "    \"%s\",\n", scalar->name);
    EACH (scalar, program->scalars)
        text_print(&part[PLACES], "const int place_of_%s = SCALAR_%s;\n", scalar->name, scalar->name);
    EACH (slot, program->slots) text_print(&part[FIELD_NAMES], "    FIELD_%s,\n", slot->name);
    EACH (kernel, program->kernels) {
        if (is_tape_move(kernel)) continue;
        if (kernel->kind == KERNEL_TABLE) {
            text_print(&part[CODE], "fs_table_function %s;\n", kernel->name);
            emit_table_entry(&part[TABLES], e, kernel);
            continue;
        }
        text_print(&part[CODE], "fs_kernel_function %s;\n", kernel->name);
        if (kernel->kind == KERNEL_GHOST) continue;
        text_print(&part[KERNEL_NAMES], "    KERNEL_%s,\n", kernel->name);
        emit_kernel_entry(&part[KERNELS], e, kernel);
    }
    EACH (procedure, program->procedures)
        text_print(&part[PROCEDURES], "    {.name = \"%s\", .function = do_%s},\n", procedure->name,
                   procedure->name);
    const bool *periodic = program->periodic;
    FILL(&part[OUT], e->root, "solver/solver.c.in", {"banner", e->banner}, {"bits", print_precision(e)},
         {"scalar_names", print_scalar_names(e)}, {"field_names", text_string(&part[FIELD_NAMES])},
         {"kernel_names", text_string(&part[KERNEL_NAMES])}, {"kernel_code", text_string(&part[CODE])},
         {"scalar_places", text_string(&part[PLACES])}, {"actions", print_procedures(e)},
         {"scalars", text_string(&part[SCALARS])}, {"fields", field_table(e)},
         {"kernels", text_string(&part[KERNELS])}, {"procedures", text_string(&part[PROCEDURES])},
         {"tables", text_string(&part[TABLES])}, {"dimension", print_int(e, program->graph.dimension)},
         {"overwrites", print_int(e, program->overwrites)}, {"spill", print_int(e, program_spill(program))},
         {"periodic", print_triple(e, (int[3]){periodic[0], periodic[1], periodic[2]})});
    return part[OUT].data;
}
