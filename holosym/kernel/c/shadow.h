/* The errors of a chain of midpoints, in a frame that moves with the blocks (Lohner's method).
 *
 * A block S and its local error ε move the error e to S e + ε. A bound on each component of e would
 * grow exponentially under rotations. So e is kept as F y, with a bound on each component of y.
 * Gaussian elimination gives S F = F' T with T almost triangular, and then y' = T y + F'^-1 ε. Such
 * bounds outgrow the truth only by a power of the length. Doubles are enough for all this. */
#ifndef HOLOSYM_SHADOW_H
#define HOLOSYM_SHADOW_H

#include "ball.h"

/* (mid ± rad) 2^exponent, with |mid| + rad in [1/2, 1]. Zero has the exponent NOTHING. */
typedef struct {
    double mid, rad;
    int64_t exponent;
} rough;

typedef struct {
    size_t size, columns;
    rough *frame;       /* F, row by row; its radii are 0 */
    rough *moved;       /* S F, and then T with its rows in another order */
    size_t *pivots;     /* that order */
    bound *coordinates; /* of |y|, column by column */
    bound *next, *local;
    bool has_overflowed; /* an exponent has left its range, so the bounds are void */
} shadow;

/* The first error is the radii of `start`. */
shadow new_shadow(task *, size_t size, size_t columns, const ball *start);

/* One more block, whose local errors are the radii of `image`. */
void follow_block(shadow *, const ball *block, const ball *image);

/* Gives the midpoints after the last block their true radii. */
void set_radii(const shadow *, ball *image);

#endif
