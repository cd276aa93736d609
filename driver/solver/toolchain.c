#include "driver/solver/toolchain.h"

#include "driver/solver/gpus.h"
#include "driver/solver/probes.h"
#include "support/template.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __x86_64__
static const char MACHINE_FLAGS[] = "-march=native";
#else
static const char MACHINE_FLAGS[] = "-mcpu=native";
#endif

static const char *from_environment(const char *variable, const char *otherwise) {
    const char *value = getenv(variable);
    return value && *value ? value : otherwise;
}

/* As in make, a tool may come with flags; but the bare path of a program may hold any character. */
const char *tool_from(Context *context, const char *variable, const char *otherwise) {
    const char *value = from_environment(variable, otherwise);
    if (!strchr(value, '/') || access(value, X_OK)) return value;
    char *folder = value[0] == '/' ? NULL : getcwd(NULL, 0);
    const char *quoted = shell_quote(context, folder ? FORMAT(context, "%s/%s", folder, value) : value);
    free(folder);
    return quoted;
}

/* Sources can be generated where there are no tools, and no cache. */
static const char *ask(Context *context, bool required, const char *command) {
    return required ? remembered_output(context, command) : shell_output(context, command);
}

static const char *probe(Context *context, bool required, const char *command, const char *complaint) {
    const char *output = ask(context, required, command);
    if (!output && required) fail(context, EXIT_FAILED, "%s; this failed: %s", complaint, command);
    return output ? output : "";
}

static const char *arch_flags(Context *context, const char *nvcc, bool required) {
    const char *listed = ask(context, required, FORMAT(context, "%s --list-gpu-code", nvcc));
    Strings known = text_split(context->arena, listed ? listed : "", "\n");
    Strings architectures = gpu_architectures(context);
    Text flags = {.arena = context->arena};
    EACH (name, architectures) {
        if (listed && !strings_contain(known, FORMAT(context, "%.*s", (int)strcspn(*name, "af"), *name)))
            fail(context, EXIT_BAD_INPUT,
                 "this nvcc cannot compile for %s, only for %s; choose one of those with --arch, or set NVCC "
                 "to a CUDA toolkit that has it",
                 *name, text_join(context->arena, known, ", "));
        text_print(&flags, "-gencode arch=compute_%s,code=[%s,compute_%s] ", *name + 3, *name, *name + 3);
    }
    return text_string(&flags);
}

static void add_cuda(Context *context, Toolchain *tools, bool required) {
    tools->arch_flags = arch_flags(context, tools->nvcc, required);
    const char *version = probe(context, required, FORMAT(context, "%s --version", tools->nvcc),
                                "--backend cuda needs the CUDA toolkit; put nvcc on the PATH, or set NVCC");
    const char *path =
        ask(context, required, FORMAT(context, "set -- %s; realpath \"$(command -v \"$1\")\"", tools->nvcc));
    const char *folder =
        shell_quote(context, FORMAT(context, "%s/../lib64",
                                    folder_name(context, path ? path : "/usr/local/cuda/bin/nvcc")));
    tools->libraries = FORMAT(
        context, "%s %s -lstdc++", tools->libraries,
        from_environment("CUDA_LIBS", FORMAT(context, "-L%s -lcudart_static -ldl -lrt -lpthread", folder)));
    tools->identity = FORMAT(context, "%s\n%s", tools->identity, version);
}

const Toolchain *find_toolchain(Context *context, Backend backend, bool required) {
    if (context->toolchain) return context->toolchain;
    Toolchain *tools = context->toolchain = NEW(context->arena, Toolchain, 1);
    bool has_default_nvcc = !access("/usr/local/cuda/bin/nvcc", X_OK) && backend == BACKEND_CUDA &&
                            !shell_output(context, "command -v nvcc");
    *tools = (Toolchain){
        .backend = backend,
        .cc = tool_from(context, "CC", "cc"),
        .cflags = from_environment("CFLAGS", ""),
        .mpicc = tool_from(context, "MPICC", "mpicc"),
        .nvccflags = from_environment("NVCCFLAGS", ""),
        .arch_flags = "",
        .nvcc = tool_from(context, "NVCC", has_default_nvcc ? "/usr/local/cuda/bin/nvcc" : "nvcc")};
    const char *macros =
        probe(context, required,
              FORMAT(context, "%s %s %s -dM -E -x c /dev/null", tools->cc, MACHINE_FLAGS, tools->cflags),
              "there is no working C compiler; install one, or correct CC and CFLAGS");
    /* GCC hides the latency of a formula behind its neighbours only when asked; others also call themselves
     * GCC. */
    tools->is_gcc = strstr(macros, "__GNUC__") && !strstr(macros, "__clang__") && !strstr(macros, "COMPILER");
    tools->tuning = tools->is_gcc ? "-fschedule-insns -fsched-pressure" : "";
    const char *mpi =
        probe(context, required, FORMAT(context, "%s -show || %s --version", tools->mpicc, tools->mpicc),
              "there is no MPI compiler; install Open MPI or MPICH, or set MPICC");
    /* Debian has one parallel HDF5 for each MPI. */
    const char *package = strstr(mpi, "mpich") ? "hdf5-mpich" : "hdf5-openmpi";
    const char *flags = probe(
        context, required,
        FORMAT(context,
               "p=%s; pkg-config --exists \"$p\" || p=%s; pkg-config --cflags \"$p\" jansson libxxhash && "
               "pkg-config --libs \"$p\" jansson libxxhash && pkg-config --modversion \"$p\"",
               shell_quote(context, from_environment("HDF5_PACKAGE", package)),
               getenv("HDF5_PACKAGE") ? "\"$p\"" : "hdf5"),
        "pkg-config does not find HDF5, Jansson and xxHash; install them, or set HDF5_PACKAGE and "
        "PKG_CONFIG_PATH");
    Strings lines = text_split(context->arena, FORMAT(context, " %s", flags), "\n");
    tools->include_flags = lines.count > 2 ? lines.items[0] : "";
    tools->libraries = lines.count > 2 ? lines.items[1] : "-lhdf5 -ljansson -lxxhash";
    tools->libraries = FORMAT(context, "-lhdf5_hl %s", tools->libraries);
    tools->identity = FORMAT(context, "%s\n%s\n%s", macros, mpi, flags);
    if (backend == BACKEND_CUDA) add_cuda(context, tools, required);
    return tools;
}

const char *quick_linking(Context *context) {
    const char *command =
        FORMAT(context, "%s -fuse-ld=gold -Wl,--version || true", context->toolchain->mpicc);
    const char *version = remembered_output(context, command);
    return version && strstr(version, "GNU gold") ? "-fuse-ld=gold" : "-Wl,--allow-shlib-undefined";
}

static const char *escaped(Context *context, const char *text) {
    return text_replace(context->arena, text_replace(context->arena, text, "$", "$$"), "\n", " ");
}

const char *ninja_file(Context *context, const Toolchain *t, const char *edges) {
    Text file = {.arena = context->arena};
    FILL(&file, context->root, "solver/build.ninja.in", {"cc", escaped(context, t->cc)},
         {"mpicc", escaped(context, t->mpicc)}, {"nvcc", escaped(context, t->nvcc)},
         {"machine_flags", MACHINE_FLAGS}, {"tuning", t->tuning}, {"cflags", escaped(context, t->cflags)},
         {"include_flags", escaped(context, t->include_flags)}, {"arch_flags", t->arch_flags},
         {"nvccflags", escaped(context, t->nvccflags)}, {"libraries", escaped(context, t->libraries)},
         {"edges", edges});
    return file.data;
}

void run_ninja(Context *context, const char *folder) {
    Text log = {.arena = context->arena};
    int status = run_process(
        context,
        (Process){.words = WORDS(context, "ninja"), .folder = folder, .output = &log, .with_errors = true});
    if (status == NOT_FOUND) fail(context, EXIT_FAILED, "Ninja is missing; install ninja-build");
    if (status) fail(context, EXIT_FAILED, "the build in %s failed:\n%.6000s", folder, text_string(&log));
}
