/* AVX-512 F, DQ, BW and VL. See vector.h. */
#include <immintrin.h>

INLINE reals fused(reals a, reals b, reals c) { return _mm512_fmadd_pd(a, b, c); }

INLINE bool any(signed_words mask) { return _mm512_movepi64_mask((__m512i)mask) != 0; }

INLINE void transpose(reals rows[LANES]) {
    reals pairs[8], fours[8];
    UNROLLED for (int i = 0; i < 8; i += 2) {
        pairs[i] = _mm512_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm512_unpackhi_pd(rows[i], rows[i + 1]);
    }
    UNROLLED for (int k = 0; k < 4; k++) {
        int i = k % 2 + k / 2 * 4;
        fours[i] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0x88);
        fours[i + 2] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0xdd);
    }
    UNROLLED for (int i = 0; i < 4; i++) {
        rows[i] = _mm512_shuffle_f64x2(fours[i], fours[i + 4], 0x88);
        rows[i + 4] = _mm512_shuffle_f64x2(fours[i], fours[i + 4], 0xdd);
    }
}
