/* The Chinese remainder theorem, and the carries that turn coefficients into limbs. */
#include "transform.h"

/* Between 2^101 and 2^102 the unit is 2^49. This is the middle, for sums up to 2^100 in size. */
#define PRODUCT_BIAS 0x1.8p101

/* low + middle 2^49 + high 2^98. */
typedef struct {
    signed_words low, middle, high;
} coefficient;

/* The least x with x / P = the sum of y / p modulo 1, where P is the product of the primes.
 *
 * The load keeps |x / P| below 0.4998, so the integer part of the sum is beyond doubt. Once it is
 * taken from y[0], the |y| add up to less than 3.2 p, and the products to less than 2^100. */
INLINE coefficient recover(reals y[PRIMES]) {
    reals fraction = y[0] * modulus_of(0).reciprocal;
    fraction = fused(y[1], modulus_of(1).reciprocal, fraction);
    fraction = fused(y[2], modulus_of(2).reciprocal, fraction);
    y[0] = fused(-nearest(fraction, all_reals(1)), modulus_of(0).p, y[0]);

    split_sum lower = {all_reals(PRODUCT_BIAS), all_reals(INTEGER_BIAS)}, upper = lower;
    UNROLLED
    for (int i = 0; i < PRIMES; i++) {
        double_limb others = (double_limb)primes[(i + 1) % PRIMES].p * primes[(i + 2) % PRIMES].p;
        add_product(&lower, y[i], all_reals((limb)others % ((limb)1 << PRIME_BITS)));
        add_product(&upper, y[i], all_reals((limb)(others >> PRIME_BITS)));
    }
    return (coefficient){
        steps_from(INTEGER_BIAS, lower.low),
        steps_from(PRODUCT_BIAS, lower.high) + steps_from(INTEGER_BIAS, upper.low),
        steps_from(PRODUCT_BIAS, upper.high),
    };
}

INLINE signed_words low_bits(signed_words x, int count) { return x & (((int64_t)1 << count) - 1); }

void combine_residues(limb *out, reals *const coefficients[PRIMES], size_t vectors) {
    signed_words spilled = {0}, high = {0}, carries = {0};
    for (size_t i = 0; i < vectors + CARRY_LIMBS / LANES; i++) {
        reals y[PRIMES];
        UNROLLED
        for (int prime = 0; prime < PRIMES; prime++)
            y[prime] = i < vectors ? coefficients[prime][i] : all_reals(0);
        coefficient x = recover(y);

        /* With what the coefficient before puts there, a limb holds lower + upper 2^34. */
        signed_words lower = x.low + shift_in(spilled, x.middle >> 15);
        signed_words upper =
            (low_bits(x.middle, 15) << 15) + shift_in(high, x.high) + (lower >> 34);
        words limbs = (words)upper << 34 | (words)low_bits(lower, 34);
        signed_words incoming = shift_in(carries, upper >> 30);
        words sums = limbs + (words)incoming;
        spilled = x.middle >> 15;
        high = x.high;
        carries = upper >> 30;

        if (any((signed_words)(sums ^ limbs))) { /* a carry may have to travel further */
            __int128 ripple = 0;
            for (int lane = 0; lane < LANES; lane++) {
                ripple += (__int128)limbs[lane] + incoming[lane];
                sums[lane] = (limb)ripple;
                ripple >>= 64;
            }
            carries += (int64_t)ripple;
        }
        store_words(out + i * LANES, sums);
    }
}
