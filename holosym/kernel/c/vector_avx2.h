/* AVX2 with FMA. See vector.h. */
#include <immintrin.h>

INLINE reals fused(reals a, reals b, reals c) { return _mm256_fmadd_pd(a, b, c); }

INLINE bool any(signed_words mask) { return _mm256_movemask_pd((__m256d)mask) != 0; }

INLINE void transpose(reals rows[LANES]) {
    reals pairs[4];
    UNROLLED for (int i = 0; i < 4; i += 2) {
        pairs[i] = _mm256_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm256_unpackhi_pd(rows[i], rows[i + 1]);
    }
    UNROLLED for (int i = 0; i < 2; i++) {
        rows[i] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x20);
        rows[i + 2] = _mm256_permute2f128_pd(pairs[i], pairs[i + 2], 0x31);
    }
}
