/* Gives each version a slot. A launch writes into a slot that is free; failing that, over one of its own
 * inputs that nothing reads later; and only then into a new one. Where paths meet and where a procedure ends,
 * slots trade their memory so that each version is where it is expected. Nothing is ever copied. */
#include "generator/passes/passes.h"

#include <string.h>

enum { MAX_SLOTS = 256 };

/* The version in each slot, or NONE. */
typedef struct {
    int in[MAX_SLOTS];
} Contents;

static Version *version_of(const Program *program, int version) { return &program->versions.items[version]; }

static bool *copy_of(const Program *program, const bool *live) {
    return memcpy(NEW(program->graph.arena, bool, program->versions.count), live,
                  (size_t)program->versions.count);
}

static bool *live_before_block(const Program *program, Statements block, const bool *after);

static bool *live_at_end(const Program *program, const Merges *merges, bool of_body, const bool *after) {
    bool *live = copy_of(program, after);
    EACH (merge, *merges)
        if (merge->result != NONE) live[merge->result] = false;
    EACH (merge, *merges) live[of_body ? merge->body : merge->other] = true;
    return live;
}

static void join(const Program *program, bool *live, const bool *other) {
    for (int n = 0; n < program->versions.count; n++) live[n] |= other[n];
}

/* What a loop needs each time that it tests its condition. */
static bool *live_at_head(const Program *program, const Statement *loop, const bool *after) {
    bool *live = live_before_block(program, loop->body, live_at_end(program, &loop->merges, true, after));
    join(program, live, after);
    return live;
}

static bool *live_before(const Program *program, const Statement *statement, const bool *after) {
    if (statement->action == DO_WHILE)
        return live_at_end(program, &statement->merges, false, live_at_head(program, statement, after));
    if (statement->action == DO_IF) {
        bool *live = live_before_block(program, statement->body,
                                       live_at_end(program, &statement->merges, true, after));
        join(program, live,
             live_before_block(program, statement->otherwise,
                               live_at_end(program, &statement->merges, false, after)));
        return live;
    }
    bool *live = copy_of(program, after);
    EACH (operand, statement->operands)
        live[operand->version] =
            statement->action == DO_FILL || !argument_of(program, statement, operand)->written;
    return live;
}

static bool *live_before_block(const Program *program, Statements block, const bool *after) {
    bool *live = copy_of(program, after);
    for (int n = block.count - 1; n >= 0; n--)
        if (block.items[n].action != DO_ASSIGN) live = live_before(program, &block.items[n], live);
    return live;
}

static int new_slot(Program *program, int field, bool owned) {
    Arena *arena = program->graph.arena;
    const char *name = program->fields.items[field].name;
    *PUSH(arena, program->slots) =
        (Slot){.name = owned ? name : arena_format(arena, "%s_slot%d", name, program->slots.count),
               .like = field,
               .owner = owned ? field : NONE};
    return min_int(program->slots.count, MAX_SLOTS) - 1;
}

static int slot_of_field(const Program *program, int field) {
    int slot = 0;
    while (program->slots.items[slot].owner != field) slot++;
    return slot;
}

/* 0 for a slot that the launch does not read, 1 if it reads only each cell's own value there, and else 2;
 * or 3, if a fold reads it afterwards. */
static int hazard_of(const Program *program, const Statement *launch, int version) {
    int hazard = 0;
    EACH (operand, launch->operands) {
        if (operand->version != version) continue;
        hazard = max_int(hazard, 1 + halo_exists(argument_of(program, launch, operand)->halo));
        EACH (fold, program->kernels.items[launch->target].folds)
            if (fold->primal == operand->formal) return 3;
    }
    return hazard;
}

static void place_launch(Program *program, const Statement *launch, const bool *after, Contents *contents) {
    bool *busy = copy_of(program, after);
    /* Fields of one size share a spare, so a launch can update only one in place. */
    int refused = 3;
    EACH (operand, launch->operands) {
        if (!argument_of(program, launch, operand)->written) continue;
        int best = NONE;
        int least = refused;
        for (int slot = 0; slot < min_int(program->slots.count, MAX_SLOTS); slot++) {
            int held = contents->in[slot];
            const Field *like = &program->fields.items[program->slots.items[slot].like];
            if (!same_size(like, &program->fields.items[operand->field]) || (held != NONE && busy[held]))
                continue;
            int hazard = hazard_of(program, launch, held);
            if (hazard >= least) continue;
            least = hazard;
            best = slot;
        }
        if (best == NONE) {
            best = new_slot(program, operand->field, false);
            least = 0;
        }
        program->slots.items[best].updated_in_place |= least == 2;
        if (least == 2) refused = 2;
        Version *version = version_of(program, operand->version);
        version->slot = best;
        version->overwrites = least ? version_of(program, contents->in[best])->overwrites + (least == 2) : 0;
        program->overwrites = max_int(program->overwrites, version->overwrites);
        contents->in[best] = operand->version;
        busy[operand->version] = true;
    }
}

static void bring_to(Program *program, Statements *block, int version, int slot, Contents *contents) {
    int from = 0;
    while (from + 1 < MAX_SLOTS && contents->in[from] != version) from++;
    if (from == slot) return;
    *PUSH(program->graph.arena, *block) = (Statement){.action = DO_TRADE, .target = from, .second = slot};
    contents->in[from] = contents->in[slot];
    contents->in[slot] = version;
}

static void place_block(Program *program, Statements block, const bool *after, Contents *contents);

/* Merges take the slots of the path that passes the body by, and the body ends by following suit. */
static void place_merging(Program *program, Statement *statement, const bool *after, Contents *contents) {
    bool loops = statement->action == DO_WHILE;
    Contents in_body = *contents;
    place_block(program, statement->otherwise, live_at_end(program, &statement->merges, false, after),
                contents);
    EACH (merge, statement->merges)
        for (int slot = 0; slot < MAX_SLOTS; slot++) {
            if (contents->in[slot] != merge->other) continue;
            version_of(program, merge->result)->slot = slot;
            contents->in[slot] = merge->result;
        }
    if (loops) in_body = *contents;
    const bool *live = loops ? live_at_head(program, statement, after) : after;
    place_block(program, statement->body, live_at_end(program, &statement->merges, true, live), &in_body);
    EACH (merge, statement->merges)
        bring_to(program, &statement->body, merge->body, version_of(program, merge->result)->slot, &in_body);
}

static void place_block(Program *program, Statements block, const bool *after, Contents *contents) {
    const bool **live = NEW(program->graph.arena, const bool *, block.count + 1);
    live[block.count] = after;
    for (int n = block.count - 1; n > 0; n--) live[n] = live_before(program, &block.items[n], live[n + 1]);
    for (int n = 0; n < block.count; n++) {
        Statement *statement = &block.items[n];
        if (statement->action == DO_LAUNCH) place_launch(program, statement, live[n + 1], contents);
        if (statement->action == DO_IF || statement->action == DO_WHILE)
            place_merging(program, statement, live[n + 1], contents);
    }
}

static void place_procedure(Program *program, Procedure *procedure) {
    Contents contents;
    for (int slot = 0; slot < MAX_SLOTS; slot++) contents.in[slot] = NONE;
    EACH (handover, procedure->handovers) {
        int slot = slot_of_field(program, handover->field);
        version_of(program, handover->other)->slot = slot;
        contents.in[slot] = handover->other;
    }
    bool *none = NEW(program->graph.arena, bool, program->versions.count);
    place_block(program, procedure->body, live_at_end(program, &procedure->handovers, true, none), &contents);
    EACH (handover, procedure->handovers)
        bring_to(program, &procedure->body, handover->body, slot_of_field(program, handover->field),
                 &contents);
}

const char *assign_storage(Program *program) {
    static const char TOO_MANY[] = "the program needs more than 256 fields at once";
    for (int field = 0; field < program->fields.count; field++)
        if (program->fields.items[field].outlives) new_slot(program, field, true);
    if (program->slots.count > MAX_SLOTS) return TOO_MANY;
    EACH (procedure, program->procedures) place_procedure(program, procedure);
    EACH (version, program->versions)
        if (version->slot != NONE) halo_widen(&program->slots.items[version->slot].halo, version->halo);
    return program->slots.count > MAX_SLOTS ? TOO_MANY : NULL;
}
