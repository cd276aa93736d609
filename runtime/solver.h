/* The contract between generated code and the runtime. Generated code defines `fs_solver_description`, whose
 * procedures call back into the runtime. The runtime owns all memory. */
#pragma once
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __CUDACC__
#define FS_INLINE static inline __host__ __device__
#else
#define FS_INLINE static inline
#endif

enum { FS_MAX_ARGUMENTS = 16, FS_MAX_REDUCTIONS = 64 };

typedef struct fs_run fs_run;

/* A field in memory, as [k][j][component][i]. Strides count elements; `origin` is the block's cell 0. */
typedef struct {
    void *origin;
    int64_t row, plane;
} fs_view;

/* Cells from `low` up to, and without, `high`. */
typedef struct {
    int64_t low[3], high[3];
} fs_box;

typedef struct {
    void *memory;
    size_t bytes;
} fs_scratch;

typedef struct {
    fs_view arg[FS_MAX_ARGUMENTS];
    int64_t pitch;    /* from one component to the next */
    fs_box box;       /* the cells to do, counted within the block */
    int64_t first[3]; /* the global index of the block's cell 0 */
    const double *scalars;
    double *reduced; /* reductions so far, to be combined with; for a sample, where its values go */
    fs_scratch *scratch;
    /* For a ghost rule, whose one argument is the field. */
    int normal, reach[3]; /* `reach` is how far prescribed values are smoothed */
    int64_t cells;        /* of the block, along the normal */
} fs_launch;

#define FS_CELL(l, argument, component, i, j, k)                                                             \
    ((store *)(l)->arg[argument].origin + (i) + (component) * (l)->pitch + (j) * (l)->arg[argument].row +    \
     (k) * (l)->arg[argument].plane)

typedef void fs_kernel_function(const fs_launch *launch);

typedef enum { FS_MAX, FS_SUM } fs_reduction;

FS_INLINE double fs_neutral(fs_reduction kind) { return kind == FS_SUM ? 0 : -(double)INFINITY; }
FS_INLINE double fs_combine(fs_reduction kind, double total, double value) {
    return kind == FS_SUM ? total + value : value > total ? value : total;
}

typedef struct {
    const char *name;
    fs_kernel_function *function;
    unsigned flat; /* bit d: one layer of cells across direction d gives the kernel's whole result */
    int argument_count;
    struct {
        int field;
        bool written;
        int halo[3];
    } arguments[FS_MAX_ARGUMENTS];
    int reduction_count;
    struct {
        int scalar;
        fs_reduction kind;
    } reductions[FS_MAX_REDUCTIONS];
} fs_kernel;

typedef struct {
    const char *name;
    int components; /* 0 if the field only stands in for others */
    bool persistent, updated_in_place, corners;
    int halo[3];
    int ghosts[3][2]; /* the kernel for each side, or -1 */
} fs_field;

/* The runtime calls these by name:
 *   initialize  fills the persistent fields;
 *   prepare     measures and checks what a run needs once it has a state, after a restart too;
 *   limit_step  if present, shortens the scalar `dt` for the boundaries and sources;
 *   advance     takes a step of the scalar `dt` from `time`, leaving the persistent fields as they are;
 *   retry       if present, does the same more cautiously, for the scalar `attempt` from 1 on;
 *   accept      swaps the step's result with the persistent fields;
 *   observe     computes the scalars of the history;
 *   survey      if present, looks for trouble every so many steps;
 *   assess      raises the warnings of a run's end.
 * initialize, advance and retry set `invalid`, and `rate`, the reciprocal of the step at a CFL number of 1.
 */
typedef struct {
    const char *name;
    void (*function)(fs_run *run, double *scalars);
} fs_procedure;

typedef struct {
    int dimension;
    bool periodic[3];
    int element_bytes;
    void (*widen)(double *to, const void *from, int64_t count);
    void (*narrow)(void *to, const double *from, int64_t count);
    int scalar_count, field_count, kernel_count, procedure_count;
    const char *const *scalars;
    const fs_field *fields;
    const fs_kernel *kernels;
    const fs_procedure *procedures;
} fs_solver;

extern const fs_solver fs_solver_description;

/* The case's settings and texts as JSON; empty if `--manifest` is to give them. */
extern const char fs_built_in_manifest[];

/* Fills what ghosts the kernel reads, runs it with one field an argument, and completes its reductions. */
void fs_launch_kernel(fs_run *run, int kernel, const int *fields);
void fs_swap_fields(fs_run *run, int a, int b);

/* At least this much memory on the device, aligned to 64 bytes and private to the block. */
void *fs_reserve_scratch(fs_scratch *scratch, size_t bytes);

#ifdef __cplusplus
}
#endif
