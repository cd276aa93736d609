/* Formulas of position, in kernels that compute in single precision: a lane for each lane of `vec`, in
 * double. Far from the origin, or late in a run, a float cannot tell one cell or step from the next. */
#pragma once
#include "runtime/kernel/vector.h"

#if FS_BITS != 64
typedef double doubles __attribute__((vector_size(FS_VECTOR_BYTES)));
typedef int64_t double_bits __attribute__((vector_size(FS_VECTOR_BYTES)));
typedef float floats __attribute__((vector_size(FS_VECTOR_BYTES / 2)));

/* A condition has all bits set where it holds. */
typedef struct {
    doubles low, high;
} wide;

// NOLINTBEGIN(bugprone-macro-parentheses): these define functions
#define WIDE1(name)                                                                                          \
    VECTOR wide w_##name(wide a) { return (wide){d_##name(a.low), d_##name(a.high)}; }
#define WIDE2(name, formula)                                                                                 \
    VECTOR doubles d_##name(doubles a, doubles b) { return (doubles)(formula); }                             \
    VECTOR wide w_##name(wide a, wide b) { return (wide){d_##name(a.low, b.low), d_##name(a.high, b.high)}; }
// NOLINTEND(bugprone-macro-parentheses)

VECTOR doubles d_select(doubles condition, doubles a, doubles b) {
    return (doubles)(((double_bits)condition & (double_bits)a) | (~(double_bits)condition & (double_bits)b));
}

static __attribute__((noinline, unused)) doubles d_map(double (*function)(double), doubles a) {
    for (int lane = 0; lane < LANES / 2; lane++) a[lane] = function(a[lane]);
    return a;
}

#if FS_VECTOR_BYTES == 64
VECTOR doubles d_sqrt(doubles a) { return _mm512_sqrt_pd(a); }
VECTOR doubles d_floor(doubles a) { return _mm512_floor_pd(a); }
#elif FS_VECTOR_BYTES == 32
VECTOR doubles d_sqrt(doubles a) { return _mm256_sqrt_pd(a); }
VECTOR doubles d_floor(doubles a) { return _mm256_floor_pd(a); }
#else
VECTOR doubles d_sqrt(doubles a) { return d_map(sqrt, a); }
VECTOR doubles d_floor(doubles a) { return d_map(floor, a); }
#endif
VECTOR doubles d_neg(doubles a) { return -a; }
VECTOR doubles d_recip(doubles a) { return 1 / a; }
VECTOR doubles d_abs(doubles a) { return (doubles)((double_bits)a & INT64_MAX); }
VECTOR doubles d_not(doubles a) { return (doubles) ~(double_bits)a; }

WIDE1(sqrt)
WIDE1(floor)
WIDE1(neg)
WIDE1(recip)
WIDE1(abs)
WIDE1(not )
WIDE2(add, a + b)
WIDE2(sub, a - b)
WIDE2(mul, a *b)
WIDE2(div, a / b)
WIDE2(less, a < b)
WIDE2(less_equal, a <= b)
WIDE2(equal, a == b)
WIDE2(and, (double_bits)a &(double_bits)b)
WIDE2(or, (double_bits)a | (double_bits)b)
WIDE2(min, d_select(d_less(a, b), a, b))
WIDE2(max, d_select(d_less(b, a), a, b))

VECTOR wide w_fma(wide a, wide b, wide c) { return w_add(w_mul(a, b), c); }
VECTOR wide w_fms(wide a, wide b, wide c) { return w_sub(w_mul(a, b), c); }
VECTOR wide w_fnma(wide a, wide b, wide c) { return w_sub(c, w_mul(a, b)); }

VECTOR wide w_select(wide condition, wide a, wide b) {
    return (wide){d_select(condition.low, a.low, b.low), d_select(condition.high, a.high, b.high)};
}

VECTOR wide w_finite(wide a) {
    const wide zero = {{0}, {0}};
    return w_select(w_equal(w_sub(a, a), zero), a, zero);
}

VECTOR wide w_map1(double (*function)(double), wide a) {
    return (wide){d_map(function, a.low), d_map(function, a.high)};
}

static __attribute__((noinline, unused)) wide w_map3(double (*function)(double, double, double), wide a,
                                                     wide b, wide c) {
    for (int lane = 0; lane < LANES / 2; lane++) {
        a.low[lane] = function(a.low[lane], b.low[lane], c.low[lane]);
        a.high[lane] = function(a.high[lane], b.high[lane], c.high[lane]);
    }
    return a;
}

static __attribute__((noinline, unused)) wide w_map2(double (*function)(double, double), wide a, wide b) {
    for (int lane = 0; lane < LANES / 2; lane++) {
        a.low[lane] = function(a.low[lane], b.low[lane]);
        a.high[lane] = function(a.high[lane], b.high[lane]);
    }
    return a;
}

VECTOR wide w_splat(double value) { return (wide){value - (doubles){0}, value - (doubles){0}}; }

VECTOR wide w_table(const double *place) {
    wide values;
    memcpy(&values, place, sizeof values);
    return values;
}

VECTOR wide w_count_from(int64_t first) {
    static const double steps[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return w_add(w_table(steps), w_splat((double)first));
}

VECTOR vec v_rounded(wide a) {
    const floats low = __builtin_convertvector(a.low, floats);
    const floats high = __builtin_convertvector(a.high, floats);
#if FS_VECTOR_BYTES == 64
    return _mm512_castpd_ps(_mm512_insertf64x4(_mm512_castpd256_pd512((__m256d)low), (__m256d)high, 1));
#elif FS_VECTOR_BYTES == 32
    return _mm256_set_m128(high, low);
#else
    return (vec){low[0], low[1], high[0], high[1]};
#endif
}

VECTOR vec v_table(const double *place) { return v_rounded(w_table(place)); }
#else
VECTOR vec v_table(const double *place) { return v_read(place); }
#endif
