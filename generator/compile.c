#include "generator/compile.h"

#include "generator/passes/simplify.h"

const char *compile(Program *program, const Target *target) {
    simplify(program, target);
    EACH (kernel, program->kernels)
        if (!schedule(&program->graph, kernel, target))
            return arena_format(program->graph.arena,
                                "the graph of the kernel '%s' is past the limit of 200000 operations",
                                kernel->name);
    return analyze(program);
}

int fusion_depth(const Target *target) { return target->backend == BACKEND_CUDA ? 1 : 5; }
