/* Tests of the pieces that no run shows by itself. */
#include "driver/figure/dataset.h"
#include "generator/compile.h"
#include "generator/ir/derive.h"
#include "generator/ir/verify.h"
#include "generator/schedule/counts.h"
#include "support/files.h"
#include "support/machine.h"
#include "support/manifest.h"
#include "support/partition.h"

#define FS_BITS 16
#include "runtime/kernel/scalar.h"

#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>

#include <cmocka.h>

enum { INPUT = STAND_INS };

static Ref op2(Graph *graph, Op op, Ref a, Ref b) { return graph_op(graph, op, (Ref[3]){a, b}); }

static Ref cell(Graph *graph, int component, int x) {
    return graph_shift(graph, graph_leaf(graph, OP_LOAD, INPUT, component), (int[3]){x});
}

static Program *new_program(Arena *arena) {
    Program *program = NEW(arena, Program, 1);
    program->graph.arena = arena;
    program_start(program, 2);
    program_add_field(program, "input", 3, ROLE_STATE);
    program_add_field(program, "other", 3, ROLE_STATE);
    return program;
}

/* Compiles a kernel that stores `value` over its input, and is launched once. */
static const Kernel *compiled(Program *program, Ref value) {
    Arena *arena = program->graph.arena;
    Kernel *kernel = PUSH(arena, program->kernels);
    *kernel = (Kernel){.name = "kernel"};
    *PUSH(arena, kernel->results) = (Result){.kind = RESULT_STORE, .target = INPUT, .value = value};
    Procedure *procedure = PUSH(arena, program->procedures);
    *procedure =
        (Procedure){.name = "step", .kind = PROCEDURE_REPEATED, .succeeded = graph_const(&program->graph, 1)};
    *PUSH(arena, procedure->body) = (Statement){.action = DO_LAUNCH};
    assert_null(compile(program, NULL));
    return program->kernels.items;
}

static void shifted_copies_are_one_node(void **state) {
    Graph *g = &new_program(*state)->graph;
    Ref here = op2(g, OP_MUL, cell(g, 0, 0), cell(g, 1, 1));
    Ref there = op2(g, OP_MUL, cell(g, 1, 4), cell(g, 0, 3));
    assert_int_equal(here.id, there.id);
    assert_int_equal(there.at[0] - here.at[0], 3);
    assert_int_not_equal(op2(g, OP_MUL, cell(g, 0, 0), cell(g, 1, 2)).id, here.id);
}

static void divisions_share_a_reciprocal(void **state) {
    Program *program = new_program(*state);
    Graph *g = &program->graph;
    Ref sum = op2(g, OP_ADD, op2(g, OP_DIV, cell(g, 1, 0), cell(g, 0, 0)),
                  op2(g, OP_DIV, cell(g, 2, 0), cell(g, 0, 0)));
    const Kernel *kernel = compiled(program, sum);
    assert_int_equal(count_kernel(g, kernel).divisions, 1);
    assert_int_equal(graph_node(g, kernel->results.items[0].value)->op, OP_FMA);
}

static void dead_code_needs_no_halo(void **state) {
    Program *program = new_program(*state);
    Graph *g = &program->graph;
    Ref nothing = op2(g, OP_MUL, op2(g, OP_SUB, graph_const(g, 2), graph_const(g, 2)), cell(g, 0, 9));
    compiled(program, op2(g, OP_ADD, nothing, op2(g, OP_SUB, cell(g, 0, -2), cell(g, 0, 1))));
    assert_int_equal(program->slots.items[0].halo.depth[0], 2);
    assert_int_equal(program->slots.items[0].halo.depth[1], 0);
    assert_false(program->slots.items[0].halo.corners);
}

static void a_face_value_is_computed_once(void **state) {
    Program *program = new_program(*state);
    Graph *g = &program->graph;
    Ref face = graph_op(g, OP_SQRT, (Ref[3]){op2(g, OP_ADD, cell(g, 0, 0), cell(g, 0, 1))});
    const Kernel *kernel = compiled(program, op2(g, OP_SUB, face, graph_shift(g, face, (int[3]){0, -1})));
    assert_int_equal(count_kernel(g, kernel).divisions, 1);
    assert_int_equal(kernel->plan->loops.count, 2);
    assert_true(program->slots.items[0].halo.corners);
}

static void is_refused(const char *fault, const char *part) {
    assert_non_null(fault);
    assert_non_null(strstr(fault, part));
}

/* Its procedure fills the input's ghosts, and launches the kernel. */
static Program *sound_program(Arena *arena) {
    Program *program = new_program(arena);
    compiled(program, op2(&program->graph, OP_SUB, cell(&program->graph, 0, 2), cell(&program->graph, 1, 0)));
    assert_null(verify(program));
    return program;
}

static void the_verifier_sees_each_kind_of_fault(void **state) {
    Program *program = sound_program(*state);
    program->versions.items[program->procedures.items[0].body.items[0].operands.items[0].version]
        .halo.depth[0] = 1;
    is_refused(verify(program), "ghosts are not filled");

    program = sound_program(*state);
    Statements *body = &program->procedures.items[0].body;
    body->items[0] = body->items[1];
    is_refused(verify(program), "assigned twice");

    program = sound_program(*state);
    *PUSH((Arena *)*state, program->procedures.items[0].body) =
        (Statement){.action = DO_TRADE, .target = 0, .second = 1};
    is_refused(verify(program), "not in its slot");

    program = sound_program(*state);
    Operand *operands = program->procedures.items[0].body.items[1].operands.items;
    operands[0].version = operands[1].version;
    is_refused(verify(program), "may not exist");

    program = sound_program(*state);
    program->graph.nodes.items[program->kernels.items[0].results.items[0].value.id].op = OP_AND;
    is_refused(verify(program), "conditions and numbers");
}

static void a_manifest_is_held_to_its_schema(void **state) {
    Json *json = json_new_object();
    Manifest manifest;
#define ADD_TEXT(key) json_set_text(json, #key, #key);
#define ADD_NUMBER(key) json_set_number(json, #key, 1);
#define ADD_FLAG(key) json_set(json, #key, json_new_flag(true));
#define ADD_TABLE(key) json_set(json, #key, json_new_array());
    MANIFEST_KEYS(ADD_TEXT, ADD_NUMBER, ADD_FLAG, ADD_TABLE, ADD_TABLE)
    assert_null(manifest_read(*state, json, &manifest));
    assert_string_equal(manifest.backend, "backend");
    json_set_number(json, "stagse", 3);
    is_refused(manifest_read(*state, json, &manifest), "unknown key 'stagse'");
    json_set_text(json, "stages", "3");
    is_refused(manifest_read(*state, json, &manifest), "'stages' is of the wrong type");
    json_remove(json, "stages");
    is_refused(manifest_read(*state, json, &manifest), "lacks 'stages'");
    json_free(json);
}

static void blocks_cover_the_grid_once(void **state) {
    (void)state;
    fs_field field = {.components = 1, .halo = {3, 3, 3}};
    for (int ranks = 1; ranks <= 12; ranks++) {
        fs_partition p = {.dimension = 3, .field_count = 1, .fields = &field, .cells = {37, 29, 41}};
        char reason[256], seen[37][29][41] = {{{0}}};
        assert_true(fs_partition_grid(&p, ranks, 3, 1, reason, sizeof reason));
        int counts[3] = {p.ranks[0] * p.threads[0], p.ranks[1] * p.threads[1], p.ranks[2] * p.threads[2]};
        assert_int_equal(fs_product(counts), 3 * ranks);
        for (int n = 0; n < fs_product(counts); n++) {
            fs_box box = fs_block_box(
                &p, (int[3]){n % counts[0], n / counts[0] % counts[1], n / counts[0] / counts[1]});
            for (int d = 0; d < 3; d++) assert_true(box.high[d] - box.low[d] >= 3);
            for (int64_t i = box.low[0]; i < box.high[0]; i++)
                for (int64_t j = box.low[1]; j < box.high[1]; j++)
                    for (int64_t k = box.low[2]; k < box.high[2]; k++) seen[i][j][k]++;
        }
        for (size_t n = 0; n < sizeof seen; n++) assert_int_equal(((char *)seen)[n], 1);
    }
}

static void restriction_keeps_the_integral_for_any_ratio(void **state) {
    double values[7 * 5];
    double total = 0;
    double restricted = 0;
    for (int n = 0; n < COUNT(values); n++) total += values[n] = n * n % 11;
    static const double whole[] = {0, 1, 2, 3, 4, 5, 6, 7};
    Grid coarse = restrict_grid(
        *state, (Grid){2, {7, 5, 1}, {whole, whole, whole}, values},
        &(Grid){.cells = {3, 2, 1}, .edges = {(double[]){0, 1.3, 4.1, 7}, (double[]){0, 2.5, 5}}});
    for (int n = 0; n < 6; n++) restricted += coarse.values[n] * cell_extent(&coarse, n);
    assert_true(fabs(restricted - total) < 1e-12);
    Grid line = restrict_grid(*state, (Grid){1, {3, 1, 1}, {whole}, (double[]){3, 6, 12}},
                              &(Grid){.cells = {2, 1, 1}, .edges = {(double[]){0, 1.5, 3}}});
    assert_true(fabs(line.values[0] - 4) + fabs(line.values[1] - 10) < 1e-14);
}

static void half_precision_rounds_to_nearest_even(void **state) {
    (void)state;
    assert_true(s_widen(0x3c00) == 1 && s_widen(0x7bff) == 65504 && s_widen(0x8001) == -0x1p-24f);
    for (store bits = 0; bits < 0x7bff; bits++) {
        assert_int_equal(s_narrow(s_widen(bits)), bits);
        assert_int_equal(s_narrow((s_widen(bits) + s_widen(bits + 1)) / 2), bits + bits % 2);
    }
    assert_true(isinf(s_widen(s_narrow(65520))) && isnan(s_widen(s_narrow(NAN))));
}

static void json_keeps_any_bytes_and_short_numbers(void **state) {
    (void)state;
    const char *text = "caf\xe9 \xce\xa3 \"-1.50\" \\";
    Json *json = json_new_object();
    json_set_text(json, text, text);
    json_set_number(json, "time", 0.2);
    json_set_number(json, "steps", 400);
    json_set_number(json, "third", -1e-7 / 3);
    json_set_number(json, "endless", INFINITY);
    assert_true(isinf(json_number(json, "endless", 0)));
    char *printed = json_print(json);
    Json *read = json_parse(printed);
    assert_non_null(strstr(printed, "\"time\": 0.2,\n  \"steps\": 400,"));
    assert_non_null(strstr(printed, "\"endless\": null"));
    assert_string_equal(json_text(read, text), text);
    assert_true(json_number(read, "third", 0) == -1e-7 / 3);
    json_free(read);
    json_free(json);
    free(printed);
}

static void put_file(Arena *arena, const char *root, const char *name, const char *text) {
    char *path = arena_format(arena, "%s/%s", root, name);
    for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/'))
        mkdir(arena_format(arena, "%.*s", (int)(slash - path), path), 0700);
    assert_true(file_write(path, text, strlen(text)));
}

static void the_limits_of_enclosing_cgroups_count(void **state) {
    put_file(*state, "v2", "proc/meminfo", "MemAvailable: 1000 kB\n");
    assert_true(machine_free_bytes("v2") == 1024000 && isinf(machine_core_quota("v2")));
    put_file(*state, "v2", "proc/self/cgroup", "0::/job/step\n");
    put_file(*state, "v2", "sys/fs/cgroup/job/step/memory.max", "max\n");
    put_file(*state, "v2", "sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
    put_file(*state, "v2", "sys/fs/cgroup/job/memory.max", "9000\n");
    put_file(*state, "v2", "sys/fs/cgroup/job/memory.current", "3000\n");
    put_file(*state, "v2", "sys/fs/cgroup/job/memory.stat", "inactive_file 500\nactive_file 20\n");
    put_file(*state, "v2", "sys/fs/cgroup/job/cpu.max", "250000 100000\n");
    assert_true(machine_free_bytes("v2") == 6520 && machine_core_quota("v2") == 2.5);

    put_file(*state, "v1", "proc/self/cgroup", "5:memory:/job\n3:cpu,cpuacct:/job\n");
    put_file(*state, "v1", "sys/fs/cgroup/memory/job/memory.limit_in_bytes", "7000\n");
    put_file(*state, "v1", "sys/fs/cgroup/memory/job/memory.usage_in_bytes", "1000\n");
    put_file(*state, "v1", "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    put_file(*state, "v1", "sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "300\n");
    put_file(*state, "v1", "sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us", "100\n");
    assert_true(machine_free_bytes("v1") == 6000 && machine_core_quota("v1") == 3);

    put_file(*state, "turned", "proc/self/cgroup", "3:cpuacct,cpu:/\n");
    put_file(*state, "turned", "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "200\n");
    put_file(*state, "turned", "sys/fs/cgroup/cpu/cpu.cfs_period_us", "100\n");
    assert_true(machine_core_quota("turned") == 2);
}

static double value_at(const Program *program, Ref ref, const double *inputs) {
    const Node *node = graph_node(&program->graph, ref);
    if (node->op == OP_CONST) return node->value;
    if (node->op == OP_LOAD) return inputs[node->component];
    double arg[3] = {0};
    for (int n = 0; n < op_info(node->op)->arity; n++) arg[n] = value_at(program, node->arg[n], inputs);
    return program_apply(program, node->op, arg);
}

/* Returns whether the operator has a value there. */
static bool check_slope(Program *program, Op op, int n, const double point[3]) {
    const double step = 1e-6;
    const double change = 1.5;
    Graph *g = &program->graph;
    Ref operands[3] = {cell(g, 0, 0), cell(g, 1, 0), cell(g, 2, 0)};
    Ref input = operands[n];
    if (is_choice(op)) operands[0] = op2(g, OP_LESS, graph_const(g, 0), operands[0]);
    Ref value = graph_op(g, op, operands);
    double moved[3] = {point[0], point[1], point[2]};
    moved[n] = point[n] + step;
    double above = value_at(program, value, moved);
    moved[n] = point[n] - step;
    double expected = change * (above - value_at(program, value, moved)) / (2 * step);
    if (isnan(expected)) return false;
    Deriver deriver = {.graph = g};
    Ref tangent = graph_const(g, 0);
    derive_seed(&deriver, input, graph_const(g, change));
    derive_tangent(&deriver, value, &tangent);
    Ref adjoint =
        derive_depends(op, n) ? derive_adjoint_term(g, value, n, graph_const(g, change)) : graph_const(g, 0);
    double slopes[2] = {value_at(program, tangent, point), value_at(program, adjoint, point)};
    for (int mode = 0; mode < 2; mode++)
        if (!(fabs(slopes[mode] - expected) < 1e-7 * (1 + fabs(expected))))
            fail_msg("%s by operand %d gives %g, not %g", op_info(op)->name, n, slopes[mode], expected);
    return true;
}

/* A sum or product may swap its operands, but the graph's order of these loads is theirs. */
static void every_operator_has_the_slope_of_its_differences(void **state) {
    static const double points[][3] = {
        {0.3, 0.8, 0.6}, {0.7, 0.2, -1.3}, {-0.4, 1.7, 0.9}, {-0.6, -2.2, 0.1}, {2.6, -0.9, 1.4}};
    Program *program = new_program(*state);
    *PUSH(program->graph.arena, program->data) = 7;
    for (int component = 0; component < 3; component++) cell(&program->graph, component, 0);
    for (Op op = 0; op < OP_COUNT; op++)
        for (int n = 0; n < op_info(op)->arity && !op_info(op)->is_condition && op != OP_NEAREST; n++) {
            int checked = 0;
            for (int point = 0; point < COUNT(points); point++)
                checked += check_slope(program, op, n, points[point]);
            assert_true(checked >= 3);
        }
}

int main(void) {
    Arena arena = {0};
#define TEST(name) cmocka_unit_test_prestate(name, &arena)
    const struct CMUnitTest tests[] = {TEST(shifted_copies_are_one_node),
                                       TEST(divisions_share_a_reciprocal),
                                       TEST(dead_code_needs_no_halo),
                                       TEST(every_operator_has_the_slope_of_its_differences),
                                       TEST(a_face_value_is_computed_once),
                                       TEST(the_verifier_sees_each_kind_of_fault),
                                       TEST(a_manifest_is_held_to_its_schema),
                                       TEST(json_keeps_any_bytes_and_short_numbers),
                                       TEST(the_limits_of_enclosing_cgroups_count),
                                       TEST(blocks_cover_the_grid_once),
                                       TEST(restriction_keeps_the_integral_for_any_ratio),
                                       TEST(half_precision_rounds_to_nearest_even)};
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_free(&arena);
    return failures;
}
