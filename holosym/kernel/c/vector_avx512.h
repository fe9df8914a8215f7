/* AVX-512 F, DQ, BW and VL. See vector.h. */
#include <immintrin.h>

INLINE reals fused(reals a, reals b, reals c) { return _mm512_fmadd_pd(a, b, c); }

INLINE bool any(signed_words mask) { return _mm512_movepi64_mask((__m512i)mask) != 0; }

INLINE void transpose(reals rows[LANES]) {
    reals pairs[8], fours[8];
    UNROLLED
    for (int i = 0; i < 8; i += 2) {
        pairs[i] = _mm512_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm512_unpackhi_pd(rows[i], rows[i + 1]);
    }
    UNROLLED
    for (int k = 0; k < 4; k++) {
        int i = k % 2 + k / 2 * 4;
        fours[i] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0x88);
        fours[i + 2] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0xdd);
    }
    UNROLLED
    for (int i = 0; i < 4; i++) {
        rows[i] = _mm512_shuffle_f64x2(fours[i], fours[i + 4], 0x88);
        rows[i + 4] = _mm512_shuffle_f64x2(fours[i], fours[i + 4], 0xdd);
    }
}

INLINE signed_words shift_in(signed_words before, signed_words now) {
    return (signed_words)_mm512_alignr_epi64((__m512i)now, (__m512i)before, 7);
}

INLINE words load_inside(uintptr_t address, signed_words mask) {
    return (words)_mm512_maskz_loadu_epi64(_mm512_movepi64_mask((__m512i)mask), (void *)address);
}

INLINE reals in_register(reals x) {
    __asm__("" : "+v"(x));
    return x;
}

INLINE words unpack48(words limbs) {
    static const int16_t order[32] = {0,  1,  2,  0, 3,  4,  5,  0, 6,  7,  8,  0, 9,  10, 11, 0,
                                      12, 13, 14, 0, 15, 16, 17, 0, 18, 19, 20, 0, 21, 22, 23, 0};
    return (words)_mm512_maskz_permutexvar_epi16(0x77777777, _mm512_loadu_si512(order),
                                                 (__m512i)limbs);
}

INLINE words pack48(words digits) {
    static const int16_t order[32] = {0,  1,  2,  4,  5,  6,  8,  9,  10, 12, 13, 14,
                                      16, 17, 18, 20, 21, 22, 24, 25, 26, 28, 29, 30};
    return (words)_mm512_permutexvar_epi16(_mm512_loadu_si512(order), (__m512i)digits);
}
