/* solver.c: the tables that describe the program to the runtime, its procedures, and its samples. */
#include "generator/emit/emit.h"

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
    Dialect dialect = {e, kernel, "double", "u.", fetch_for_sample, NULL};
    FILL(out, e->root, "solver/sample.in", {"name", kernel->name},
         {"uniform_count", print_uniform_count(e, kernel)}, {"uniforms", print_uniforms(e, kernel, "double")},
         {"body", print_block(&dialect, block, 16)}, {"result", print_int(e, block->results.items[0])});
}

static void emit_launch(Text *out, const Program *program, const Statement *launch, int indent) {
    const Kernel *kernel = &program->kernels.items[launch->target];
    text_print(out, "%*sfs_launch_kernel(run, KERNEL_%s, (const int[]){", indent, "", kernel->name);
    EACH (argument, kernel->arguments)
        text_print(out, "FIELD_%s, ", program->fields.items[statement_field(launch, argument->field)].name);
    text_print(out, "-1});\n");
}

/* Each value gets a function of its own, so that procedures read as a list of actions. */
static const char *emit_formula(Text *formulas, int *count, const Emitter *e, Ref value) {
    Block block = schedule_scalars(&e->program->graph, (Refs){&value, 1, 1});
    const Node *node = graph_node(&e->program->graph, value);
    if (node->op == OP_SCALAR)
        return arena_format(e->arena, "s[SCALAR_%s]", e->program->scalars.items[node->index]);
    text_print(formulas, "static double formula%d(const double *s) {\n%s    return v%d;\n}\n\n", *count,
               print_block(&(Dialect){.emitter = e, .type = "double"}, &block, 4), block.results.items[0]);
    return arena_format(e->arena, "formula%d(s)", (*count)++);
}

static void emit_procedure(Text *out, Text *formulas, int *count, const Emitter *e,
                           const Procedure *procedure) {
    const Program *program = e->program;
    int indent = 4;
    text_print(out, "static void do_%s(fs_run *run, double *s) {\n", procedure->name);
    EACH (statement, procedure->statements) {
        const char *value =
            statement_has_value(statement) ? emit_formula(formulas, count, e, statement->value) : "";
        switch (statement->action) {
        case DO_LAUNCH: emit_launch(out, program, statement, indent); break;
        case DO_ASSIGN:
            text_print(out, "%*ss[SCALAR_%s] = %s;\n", indent, "", program->scalars.items[statement->target],
                       value);
            break;
        case DO_SWAP:
            text_print(out, "%*sfs_swap_fields(run, FIELD_%s, FIELD_%s);\n", indent, "",
                       program->fields.items[statement->target].name,
                       program->fields.items[statement->other].name);
            break;
        case DO_IF:
        case DO_WHILE:
            text_print(out, "%*s%s (%s != 0) {\n", indent, "", statement->action == DO_IF ? "if" : "while",
                       value);
            indent += 4;
            break;
        case DO_END: text_print(out, "%*s}\n", indent -= 4, ""); break;
        }
    }
    text_print(out, "}\n\n");
}

static const char *triple(Arena *arena, const int v[3]) {
    return arena_format(arena, "{%d, %d, %d}", v[0], v[1], v[2]);
}

static const char *field_table(const Emitter *e) {
    Text out = {.arena = e->arena};
    EACH (field, e->program->fields) {
        text_print(&out,
                   "    {\"%s\", .components = %d, .persistent = %d, .updated_in_place = %d, .corners = %d, "
                   ".halo = %s,\n     .ghosts = {",
                   field->name, field->allocated ? field->components : 0, field->persistent,
                   field->updated_in_place, field->corners, triple(e->arena, field->halo));
        for (int d = 0; d < 3; d++)
            text_print(&out, "{%d, %d}%s", field->ghosts[d][0], field->ghosts[d][1], d < 2 ? ", " : "}},\n");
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

static void emit_kernel_entry(Text *out, const Emitter *e, const Kernel *kernel) {
    text_print(out, "    {\"%s\", %s, %u, %d, {", kernel->name, kernel->name,
               flat_directions(&e->program->graph, kernel), kernel->arguments.count);
    EACH (argument, kernel->arguments)
        text_print(out, "{%d, %d, %s}, ", argument->field, argument->written,
                   triple(e->arena, argument->halo));
    Text reductions = {.arena = e->arena};
    int count = 0;
    EACH (result, kernel->results) {
        if (!result_is_reduction(result)) continue;
        text_print(&reductions, "{SCALAR_%s, %s}, ", e->program->scalars.items[result->target],
                   result->kind == RESULT_SUM ? "FS_SUM" : "FS_MAX");
        count++;
    }
    text_print(out, "%s}, %d, {%s}},\n", kernel->arguments.count ? "" : "{0}", count,
               count ? reductions.data : "{0}");
}

const char *emit_solver(const Emitter *e) {
    const Program *program = e->program;
    Text names = {.arena = e->arena}, scalars = names, code = names, kernels = names, procedures = names;
    Text formulas = names, actions = names, out = names;
    text_print(&names, "enum {\n");
    EACH (name, program->scalars) {
        text_print(&names, "    SCALAR_%s,\n", *name);
        text_print(&scalars, "    \"%s\",\n", *name);
    }
    text_print(&names, "};\n\nenum {\n");
    EACH (field, program->fields) text_print(&names, "    FIELD_%s,\n", field->name);
    text_print(&names, "};\n\nenum {\n");
    EACH (kernel, program->kernels) {
        text_print(&names, "    KERNEL_%s,\n", kernel->name);
        if (kernel->kind == KERNEL_SAMPLE)
            emit_sample(&code, e, kernel);
        else
            text_print(&code, "fs_kernel_function %s;\n", kernel->name);
        emit_kernel_entry(&kernels, e, kernel);
    }
    text_print(&names, "};\n");
    int formula_count = 0;
    EACH (procedure, program->procedures) {
        emit_procedure(&actions, &formulas, &formula_count, e, procedure);
        text_print(&procedures, "    {\"%s\", do_%s},\n", procedure->name, procedure->name);
    }
    const bool *periodic = program->periodic;
    FILL(&out, e->root, "solver/solver.c.in", {"banner", e->banner}, {"bits", print_precision(e)},
         {"names", names.data}, {"kernel_code", text_string(&code)}, {"formulas", text_string(&formulas)},
         {"actions", text_string(&actions)}, {"scalars", text_string(&scalars)}, {"fields", field_table(e)},
         {"kernels", text_string(&kernels)}, {"procedures", text_string(&procedures)},
         {"dimension", print_int(e, program->graph.dimension)},
         {"periodic", triple(e->arena, (int[3]){periodic[0], periodic[1], periodic[2]})});
    return out.data;
}
