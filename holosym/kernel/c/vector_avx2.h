/* AVX2 with FMA. See vector.h. */
#include <immintrin.h>

INLINE reals fused(reals a, reals b, reals c) { return _mm256_fmadd_pd(a, b, c); }

INLINE bool any(signed_words mask) { return _mm256_movemask_pd((__m256d)mask) != 0; }

INLINE void transpose(reals rows[LANES]) {
    reals pairs[4];
    UNROLLED
    for (int i = 0; i < 4; i += 2) {
        pairs[i] = _mm256_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm256_unpackhi_pd(rows[i], rows[i + 1]);
    }
    UNROLLED
    for (int i = 0; i < 2; i++) {
        rows[i] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x20);
        rows[i + 2] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x31);
    }
}

INLINE signed_words shift_in(signed_words before, signed_words now) {
    __m256i middle = _mm256_permute2x128_si256((__m256i)before, (__m256i)now, 0x21);
    return (signed_words)_mm256_alignr_epi8((__m256i)now, middle, 8);
}

INLINE words load_inside(uintptr_t address, signed_words mask) {
    return (words)_mm256_maskload_epi64((const long long *)address, (__m256i)mask);
}

INLINE reals in_register(reals x) {
    __asm__("" : "+x"(x));
    return x;
}

INLINE words unpack48(words limbs) {
    __m256i halves = _mm256_setr_epi32(0, 1, 2, 0, 3, 4, 5, 0);
    __m128i bytes = _mm_setr_epi8(0, 1, 2, 3, 4, 5, -1, -1, 6, 7, 8, 9, 10, 11, -1, -1);
    __m256i spread = _mm256_permutevar8x32_epi32((__m256i)limbs, halves);
    return (words)_mm256_shuffle_epi8(spread, _mm256_broadcastsi128_si256(bytes));
}

INLINE words pack48(words digits) {
    __m128i bytes = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, 0, 0, 0, 0);
    __m256i halves = _mm256_shuffle_epi8((__m256i)digits, _mm256_broadcastsi128_si256(bytes));
    return (words)_mm256_permutevar8x32_epi32(halves, _mm256_setr_epi32(0, 1, 2, 4, 5, 6, 0, 0));
}
