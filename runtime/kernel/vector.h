/* Numbers as generated C kernels use them: the host's widest vector at a time. Every lane gets the same
 * arithmetic, so results do not depend on where a cell falls in a vector. */
#pragma once
#include "runtime/kernel/scalar.h"

#if defined(__AVX512F__)
#define FS_VECTOR_BYTES 64
#elif defined(__AVX2__) && defined(__FMA__)
#define FS_VECTOR_BYTES 32
#else
#define FS_VECTOR_BYTES 16
#endif

/* GCC takes longer over the whole of immintrin.h than over most kernels, so it is given only the parts in
 * use. */
#if FS_VECTOR_BYTES > 16 && !defined(__clang__) && !defined(__INTEL_COMPILER) && !defined(__NVCOMPILER) &&   \
    __GNUC__ <= 15
#include <smmintrin.h>
#define _IMMINTRIN_H_INCLUDED
#include <avxintrin.h>
/* These need the one above. */
#include <avx2intrin.h>
#include <f16cintrin.h>
#include <fmaintrin.h>
#if FS_VECTOR_BYTES == 64
#include <avx512fintrin.h>
#endif
#elif FS_VECTOR_BYTES > 16
#include <immintrin.h>
#endif

#define VECTOR static inline __attribute__((always_inline, unused))

#define STORE_BYTES ((int64_t)sizeof(store))

enum { LANES = FS_VECTOR_BYTES / sizeof(real) };
typedef real vec __attribute__((vector_size(FS_VECTOR_BYTES)));
typedef store packed __attribute__((vector_size(LANES * sizeof(store))));
typedef vec loose_vec __attribute__((aligned(sizeof(real))));
typedef packed loose_packed __attribute__((aligned(sizeof(store))));
#if FS_BITS == 64
typedef int64_t lane_bits __attribute__((vector_size(FS_VECTOR_BYTES)));
#else
typedef int32_t lane_bits __attribute__((vector_size(FS_VECTOR_BYTES)));
#endif

VECTOR vec v_splat(real value) { return value - (vec){0}; }

static __attribute__((noinline, unused)) vec v_map1(double (*function)(double), vec a) {
    for (int lane = 0; lane < LANES; lane++) a[lane] = (real)function(a[lane]);
    return a;
}

static __attribute__((noinline, unused)) vec v_map3(double (*function)(double, double, double), vec a, vec b,
                                                    vec c) {
    for (int lane = 0; lane < LANES; lane++) a[lane] = (real)function(a[lane], b[lane], c[lane]);
    return a;
}

static __attribute__((noinline, unused)) vec v_map2(double (*function)(double, double), vec a, vec b) {
    for (int lane = 0; lane < LANES; lane++) a[lane] = (real)function(a[lane], b[lane]);
    return a;
}

#if FS_VECTOR_BYTES == 64
#include "runtime/kernel/vector_avx512.h"
#else
#include "runtime/kernel/vector_portable.h"
#endif

#ifdef X86
VECTOR vec v_min(vec a, vec b) { return X86(min)(a, b); }
VECTOR vec v_max(vec a, vec b) { return X86(max)(a, b); }
VECTOR vec v_sqrt(vec a) { return X86(sqrt)(a); }
VECTOR vec v_floor(vec a) { return X86(floor)(a); }
VECTOR vec v_fma(vec a, vec b, vec c) { return X86(fmadd)(a, b, c); }
VECTOR vec v_fms(vec a, vec b, vec c) { return X86(fmsub)(a, b, c); }
VECTOR vec v_fnma(vec a, vec b, vec c) { return X86(fnmadd)(a, b, c); }
#else
VECTOR vec v_fms(vec a, vec b, vec c) { return v_fma(a, b, -c); }
VECTOR vec v_fnma(vec a, vec b, vec c) { return v_fma(-a, b, c); }
#endif

#if FS_BITS != 16
VECTOR vec v_widen(packed value) { return value; }
VECTOR packed v_narrow(vec value) { return value; }
#elif !defined(FS_NATIVE_HALF)
VECTOR vec v_widen(packed bits) {
    vec value = {0};
    for (int lane = 0; lane < LANES; lane++) value[lane] = s_widen(bits[lane]);
    return value;
}

VECTOR packed v_narrow(vec value) {
    packed bits = {0};
    for (int lane = 0; lane < LANES; lane++) bits[lane] = s_narrow(value[lane]);
    return bits;
}
#endif

/* Fields are loaded and stored; rings are read and written. */
VECTOR vec v_load(const store *place) { return v_widen(*(const loose_packed *)place); }
VECTOR void v_store(store *place, vec value) { *(loose_packed *)place = v_narrow(value); }
VECTOR vec v_read(const real *place) { return *(const loose_vec *)place; }
VECTOR void v_write(real *place, vec value) { *(loose_vec *)place = value; }

VECTOR void v_prefetch(const void *place) { __builtin_prefetch(place, 0, 2); }

/* Once a cache line; but not where a vector is a whole line, for there it would double a loop's loads. */
enum { LINE_BYTES = 64 };
VECTOR bool looks_ahead(int64_t cell) {
    return FS_VECTOR_BYTES < LINE_BYTES && (cell + LANES) % (LINE_BYTES / STORE_BYTES) == 0;
}

VECTOR void v_prefetch_ahead(const store *place) {
    __builtin_prefetch(place + 2 * LINE_BYTES / STORE_BYTES, 0, 3);
}

#ifndef FS_NATIVE_PARTIAL_STORE
/* With no call, around which the whole loop would have to keep its registers in memory. */
VECTOR void v_store_first(store *place, vec value, int64_t count) {
    const packed bits = v_narrow(value);
    for (int lane = 0; lane < LANES; lane++)
        if (lane < count) ((volatile store *)place)[lane] = bits[lane];
}
#endif

VECTOR vec v_stored(vec a) { return v_widen(v_narrow(a)); }
VECTOR vec v_abs(vec a) { return (vec)((lane_bits)a & ~(lane_bits)v_splat((real)-0.0)); }

VECTOR vec v_finite(vec a) { return v_select(v_less(v_abs(a), v_splat(INFINITY)), a, v_splat(0)); }

VECTOR mask v_and(mask a, mask b) { return a & b; }
VECTOR mask v_or(mask a, mask b) { return a | b; }
VECTOR mask v_not(mask a) { return (mask)~a; }

/* Whether a condition holds in any lane. */
#define v_seldom(condition) __builtin_expect(v_any(condition), 0)

VECTOR vec v_count_from(int64_t first) {
    static const real steps[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return v_read(steps) + (real)first;
}

VECTOR mask v_first(int64_t count) { return v_less(v_count_from(0), v_splat((real)count)); }

/* A maximum passes over NaN, in whatever order the values come. */
VECTOR vec v_max_start(void) { return v_splat(-(real)INFINITY); }
VECTOR vec v_max_take(vec total, vec value) { return v_max(value, total); }
VECTOR vec v_sum_start(void) { return v_splat(0); }
VECTOR vec v_sum_take(vec total, vec value) { return total + value; }

VECTOR void v_max_finish(double *total, vec row) {
    for (int lane = 0; lane < LANES; lane++) *total = fs_combine(FS_MAX, *total, row[lane]);
}

VECTOR void v_sum_finish(double *total, vec row) {
    double sum = 0;
    for (int lane = 0; lane < LANES; lane++) sum += row[lane];
    *total += sum;
}
