/* The compilers and libraries that solvers are built with, and their Ninja file. The environment may set
 * CC, CFLAGS, MPICC, HDF5_PACKAGE, NVCC, NVCCFLAGS and CUDA_LIBS. */
#pragma once
#include "driver/shell/system.h"
#include "generator/ir/program.h"

struct Toolchain {
    Backend backend;
    const char *cc, *cflags, *mpicc, *nvcc, *nvccflags, *arch_flags, *include_flags, *libraries;
    bool is_gcc;
    const char *tuning;   /* flags for kernels that only this compiler knows */
    const char *identity; /* changes with the versions, and with the instruction set that the flags come to */
};

/* With `required` false, tools that are missing are left for Ninja to miss later. */
const Toolchain *find_toolchain(Context *context, Backend backend, bool required);

/* Flags that shorten a link. The usual linker spends most of one on checking the libraries of HDF5. */
const char *quick_linking(Context *context);

const char *ninja_file(Context *context, const Toolchain *toolchain, const char *edges);
void run_ninja(Context *context, const char *folder);

/* A command from the environment, as shell text. */
const char *tool_from(Context *context, const char *variable, const char *otherwise);
