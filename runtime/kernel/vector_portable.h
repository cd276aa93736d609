/* The operations of vector.h for AVX2, for NEON, and lane by lane for anything else. */
#pragma once

typedef lane_bits mask;

VECTOR mask v_less(vec a, vec b) { return (mask)(a < b); }
VECTOR mask v_less_equal(vec a, vec b) { return (mask)(a <= b); }
VECTOR mask v_equal(vec a, vec b) { return (mask)(a == b); }
VECTOR vec v_recip(vec a) { return 1 / a; }

#if FS_VECTOR_BYTES == 32
#if FS_BITS == 64
#define X86(name) _mm256_##name##_pd
#else
#define X86(name) _mm256_##name##_ps
#endif
VECTOR bool v_any(mask condition) { return X86(movemask)((vec)condition) != 0; }
VECTOR vec v_select(mask condition, vec a, vec b) { return X86(blendv)(b, a, (vec)condition); }
#if FS_BITS != 16
#define FS_NATIVE_PARTIAL_STORE
VECTOR void v_store_first(store *place, vec value, int64_t count) {
    static const real lanes[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    X86(maskstore)(place, (__m256i)v_less(*(const loose_vec *)lanes, v_splat((real)count)), value);
}
#elif defined(__F16C__)
#define FS_NATIVE_HALF
VECTOR vec v_widen(packed bits) { return _mm256_cvtph_ps((__m128i)bits); }
VECTOR packed v_narrow(vec value) { return (packed)_mm256_cvtps_ph(value, _MM_FROUND_TO_NEAREST_INT); }
#endif

#else
VECTOR bool v_any(mask condition) {
    bool any = false;
    for (int lane = 0; lane < LANES; lane++) any |= condition[lane] != 0;
    return any;
}

VECTOR vec v_select(mask condition, vec a, vec b) {
    return (vec)((condition & (mask)a) | (~condition & (mask)b));
}
VECTOR vec v_min(vec a, vec b) { return v_select(v_less(a, b), a, b); }
VECTOR vec v_max(vec a, vec b) { return v_select(v_less(b, a), a, b); }

#ifdef __aarch64__
#include <arm_neon.h>
#if FS_BITS == 64
#define NEON(name) name##_f64
#else
#define NEON(name) name##_f32
#endif
VECTOR vec v_sqrt(vec a) { return NEON(vsqrtq)(a); }
VECTOR vec v_floor(vec a) { return NEON(vrndmq)(a); }
VECTOR vec v_fma(vec a, vec b, vec c) { return NEON(vfmaq)(c, a, b); }
#else
VECTOR vec v_sqrt(vec a) { return v_map1(sqrt, a); }
VECTOR vec v_floor(vec a) { return v_map1(floor, a); }
/* Without the instruction, a fused product would be a library call. */
VECTOR vec v_fma(vec a, vec b, vec c) { return a * b + c; }
#endif
#endif
