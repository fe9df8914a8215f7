/* Exact integer arithmetic in vectors of doubles. It needs rounding to nearest. */
#ifndef HOLOSYM_DOUBLES_H
#define HOLOSYM_DOUBLES_H

#include "vector.h"

/* Within 2^51 of this, the doubles are the integers, and their bits count them. */
#define INTEGER_BIAS 0x1.8p52

/* For values below 2^52. */
INLINE reals to_reals(words values) { return (reals)(values | (words)all_reals(0x1p52)) - 0x1p52; }

/* How many doubles it is from `start` up to x, when no power of two lies strictly between. */
INLINE signed_words steps_from(double start, reals x) {
    return (signed_words)((words)x - (words)all_reals(start));
}

/* The integer nearest to a b, for |a b| <= 2^51. */
INLINE reals nearest(reals a, reals b) {
    return fused(a, b, all_reals(INTEGER_BIAS)) - INTEGER_BIAS;
}

/* A sum of products of integers, as high + low.
 *
 * `high` starts from a bias so large that it stays between two powers of two, where doubles are
 * the multiples of some unit. It takes each product rounded to that unit. The change in it is then
 * exact, and so is the rounding error, an integer of at most half a unit, which goes to `low`. */
typedef struct {
    reals high, low;
} split_sum;

INLINE void add_product(split_sum *sum, reals a, reals b) {
    reals high = fused(a, b, sum->high);
    sum->low += fused(a, b, sum->high - high);
    sum->high = high;
}

#endif
