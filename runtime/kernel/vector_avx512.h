/* The operations of vector.h that AVX-512 does in its own way. */
#pragma once

#if FS_BITS == 64
#define X86(name) _mm512_##name##_pd
#define COMPARE _mm512_cmp_pd_mask
typedef __mmask8 mask;
#else
#define X86(name) _mm512_##name##_ps
#define COMPARE _mm512_cmp_ps_mask
typedef __mmask16 mask;
#endif

VECTOR mask v_less(vec a, vec b) { return COMPARE(a, b, _CMP_LT_OQ); }
VECTOR mask v_less_equal(vec a, vec b) { return COMPARE(a, b, _CMP_LE_OQ); }
VECTOR mask v_equal(vec a, vec b) { return COMPARE(a, b, _CMP_EQ_OQ); }
VECTOR bool v_any(mask condition) { return condition != 0; }
VECTOR vec v_select(mask condition, vec a, vec b) { return X86(mask_blend)(condition, b, a); }

/* A 14-bit estimate and Newton steps are good to an ulp, and leave the divider free for square roots.
 * Where the estimate is 0 or infinite it is exact, and the steps would spoil it. */
VECTOR vec v_recip(vec a) {
    const vec guess = X86(rcp14)(a);
    const vec error = X86(fnmadd)(a, guess, X86(set1)(1));
    const mask ordinary = COMPARE(error, error, _CMP_ORD_Q);
#if FS_BITS == 64
    const vec better = X86(mask_fmadd)(guess, ordinary, error, guess);
    return X86(mask_fmadd)(better, ordinary, error * error, better);
#else
    return X86(mask_fmadd)(guess, ordinary, error, guess);
#endif
}

#if FS_BITS == 16
#define FS_NATIVE_HALF
VECTOR vec v_widen(packed bits) { return _mm512_cvtph_ps((__m256i)bits); }
VECTOR packed v_narrow(vec value) {
    return (packed)_mm512_maskz_cvtps_ph(0xffff, value, _MM_FROUND_TO_NEAREST_INT);
}
#else
#define FS_NATIVE_PARTIAL_STORE
VECTOR void v_store_first(store *place, vec value, int64_t count) {
    X86(mask_storeu)(place, (mask)((1u << count) - 1), value);
}
#endif
