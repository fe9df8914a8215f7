/* Any 64-bit processor. See vector.h. */
#include <math.h>

INLINE reals fused(reals a, reals b, reals c) {
    return (reals){fma(a[0], b[0], c[0]), fma(a[1], b[1], c[1])};
}

INLINE bool any(signed_words mask) { return (mask[0] | mask[1]) < 0; }

INLINE void transpose(reals rows[LANES]) {
    reals first = {rows[0][0], rows[1][0]}, second = {rows[0][1], rows[1][1]};
    rows[0] = first;
    rows[1] = second;
}

INLINE signed_words shift_in(signed_words before, signed_words now) {
    return (signed_words){before[1], now[0]};
}

INLINE words load_inside(uintptr_t address, signed_words mask) {
    return (words){mask[0] < 0 ? *(const uint64_t *)address : 0,
                   mask[1] < 0 ? *(const uint64_t *)(address + 8) : 0};
}

INLINE words unpack48(words limbs) {
    return (words){limbs[0], limbs[0] >> 48 | limbs[1] << 16} << 16 >> 16;
}

INLINE words pack48(words digits) { return (words){digits[0] | digits[1] << 48, digits[1] >> 16}; }
