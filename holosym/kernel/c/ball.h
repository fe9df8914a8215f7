/* Real balls with long midpoints, and their one operation: a matrix times a vector.
 *
 * Exponents count whole limbs, so two numbers are aligned without shifting a bit. */
#ifndef HOLOSYM_BALL_H
#define HOLOSYM_BALL_H

#include "bound.h"
#include "task.h"

/* ±limbs B^exponent, give or take the radius. A copy of the struct shares the limbs. */
typedef struct {
    limb *limbs;
    uint32_t size; /* 0 for a midpoint of zero */
    bool negative;
    int64_t exponent;
    bound magnitude; /* above the midpoint's by a factor of less than 1 + 2^-48 */
    bound radius;
} ball;

static inline bool is_exact_zero(const ball *x) { return !x->size && x->radius.value == 0; }

static inline ball negated(ball x) {
    x.negative = !x.negative;
    return x;
}

/* The low limb of a b + c + carry. The high one is the new carry. */
static inline limb multiply_add(limb a, limb b, limb c, limb *carry) {
    double_limb product = (double_limb)a * b;
    limb low = (limb)product + c, high = (limb)(product >> 64) + (low < c);
    low += *carry;
    *carry = high + (low < *carry);
    return low;
}

/* The limb that holds bit number `bit`. */
static inline int64_t limb_of(int64_t bit) { return bit >> 6; }

/* The most limbs that a result at this precision has. */
static inline size_t capacity_for(size_t precision) { return precision / 64 + 4; }

/* Exact zeros, each with room for `capacity` limbs. */
ball *new_balls(task *, arena *, size_t count, size_t capacity);

/* Sets the midpoint to digits B^exponent, for digits in two's complement. They may be x's own. */
void set_midpoint(ball *x, const limb *digits, size_t count, int64_t exponent);

/* out = A v, for A stored row by row. Each entry is rounded `precision` bits below its largest
 * term, or lower. `out` has room for that, and shares no limbs with A or v. */
void apply_balls(task *, ball *out, const ball *A, const ball *v, size_t rows, size_t inner,
                 size_t precision);

/* The same for one product. */
static inline void multiply_balls(task *work, ball *out, const ball *a, const ball *b,
                                  size_t precision) {
    apply_balls(work, out, a, b, 1, 1, precision);
}

extern const ball ONE;

#endif
