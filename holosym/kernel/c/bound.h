/* Upper bounds: a double with an exponent of its own, so that it neither overflows nor underflows.
 *
 * Callers keep every true exponent within ±2^58. docs/accuracy.md has the proofs. */
#ifndef HOLOSYM_BOUND_H
#define HOLOSYM_BOUND_H

#include <string.h>

#include "limbs.h"

/* value 2^exponent, with the value in [1/2, 1). Zero has the exponent NOTHING. */
typedef struct {
    double value;
    int64_t exponent;
} bound;

#define NOTHING (-((int64_t)1 << 61))
#define ZERO_BOUND ((bound){0, NOTHING})

/* Whether a sum of two exponents has the exponent of a zero in it. */
static inline int is_nothing(int64_t exponent) { return exponent < NOTHING / 2; }

/* 2^exponent, for an exponent up to 1023. It is 0 below 2^-400, which every rounding allows for. */
static inline double two_to(int64_t exponent) {
    uint64_t bits = exponent < -400 ? 0 : (uint64_t)(exponent + 1023) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* The e with 2^(e-1) <= value < 2^e. */
static inline int64_t exponent_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (int64_t)(bits >> 52) - 1022;
}

/* A bound on v 2^exponent, where `value` is v after four roundings at most. */
static inline bound bound_above(double value, int64_t exponent) {
    if (value == 0)
        return ZERO_BOUND;
    value *= 1 + 0x1p-49;
    int64_t excess = exponent_of(value);
    return (bound){value * two_to(-excess), exponent + excess};
}

static inline bound bound_sum(bound a, bound b) {
    int64_t top = greater(a.exponent, b.exponent);
    return bound_above(a.value * two_to(a.exponent - top) + b.value * two_to(b.exponent - top),
                       top);
}

/* sum + a b */
static inline bound bound_plus_product(bound sum, bound a, bound b) {
    int64_t exponent = a.exponent + b.exponent;
    if (is_nothing(exponent))
        return sum;
    return bound_sum(sum, (bound){a.value * b.value, exponent});
}

#endif
