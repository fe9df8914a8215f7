/* Arithmetic modulo three primes just below 2^49, in vectors of doubles.
 *
 * A residue is any integer of its class, of either sign. Bounds on its size are in units of p.
 */
#ifndef HOLOSYM_MODULAR_H
#define HOLOSYM_MODULAR_H

#include "doubles.h"

enum { PRIMES = 3, PRIME_BITS = 49, ROOT_LEVELS = 24 };

/* Each is 1 modulo 2^24, and the double nearest to 1 / p has a relative error below 2^-58. */
static const struct {
    uint64_t p;
    uint64_t root;    /* of unity, of order 2^24 */
    uint64_t inverse; /* of the product of the other two primes */
} primes[PRIMES] = {
    {0x1fffffb000001, 0x1e5b04014f7c8, 0x29196c9a4bee},
    {0x1ffffe6000001, 0x1e5ce93d3da64, 0x1bdd2a222d475},
    {0x1ffffd8000001, 0x1ab3fad05b7b4, 0x1913d842df9f},
};

typedef struct {
    reals p, reciprocal;
} modulus;

INLINE modulus modulus_of(int prime) {
    double p = (double)primes[prime].p;
    return (modulus){all_reals(p), all_reals(1 / p)};
}

/* From at most 16 to below 1/2. */
INLINE reals reduce(reals x, modulus m) { return fused(-nearest(x, m.reciprocal), m.p, x); }

/* x w, from |x| <= 8 and |w| < 1/2 to below 2/3.
 *
 * The product is high + low exactly, with |high| < 2^100 and so |low| <= 2^46. Taking the nearest
 * multiple of p from high leaves an integer of at most p / 2 + 2^42, which is exact as well. */
INLINE reals times(reals x, reals w, modulus m) {
    reals high = x * w, low = fused(x, w, -high);
    return fused(-nearest(high, m.reciprocal), m.p, high) + low;
}

/* The bias of a split sum is a multiple of p, near 1.5 2^101. So its unit is 2^49. */
INLINE split_sum start_sum(reals addend, modulus m) {
    return (split_sum){INTEGER_BIAS * m.p, addend};
}

/* From products that add up to at most 3 p^2, and |low| <= 6, to below 1.1.
 *
 * The quotient is between 2^52 and 2^53, so rounding makes it an integer. That leaves 1/2, rounding
 * the sum leaves 2^48 more, and the reciprocal's error less than 1/32. */
INLINE reals reduce_sum(split_sum sum, modulus m) {
    return fused(-((sum.high + sum.low) * m.reciprocal), m.p, sum.high) + sum.low;
}

/* From any limbs to below 1.05, as 2^49 - p < 2^30. */
INLINE reals reduce_limbs(words limbs, modulus m) {
    words low = limbs & (((uint64_t)1 << PRIME_BITS) - 1);
    return fused(to_reals(limbs >> PRIME_BITS), 0x1p49 - m.p, to_reals(low));
}

#endif
