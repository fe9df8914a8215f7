/* Every step of a recurrence in pairs of doubles, at LANES points at once, with a proved bound.
 *
 * The bound is an ellipsoid, which a linear map carries without widening it, as it would a box.
 * docs/accuracy.md has the proof. It holds only if no floating-point exception other than an
 * inexact result is raised, which is for the caller to check. */
#ifndef HOLOSYM_SWEEP_H
#define HOLOSYM_SWEEP_H

#include <stddef.h>

#include "vector.h"

#define LARGEST_ORDER 24

/* high + low, where |low| <= 2^-53 |high|. */
typedef struct {
    reals high, low;
} pair;

/* A pair, and a bound on its distance from the number that it stands for. */
typedef struct {
    pair value;
    reals error;
} estimate;

/* One entry of the matrix, or its denominator: a polynomial in k, the highest power first. */
typedef struct {
    size_t row, column, length;
    estimate *coefficients;
} polynomial;

typedef struct {
    size_t order, widest_row;
    polynomial denominator;
    size_t entry_count;
    polynomial *entries;

    int64_t first, taken;  /* the next step is k = first + taken */
    signed_words exponent; /* the true state is about 2^exponent times `state` */
    signed_words lost;     /* the lanes whose denominator came too close to zero */
    pair state[LARGEST_ORDER];
    reals ellipsoid[LARGEST_ORDER][LARGEST_ORDER];
} sweep;

/* A value is 2^exponent (high + low), to within 2^exponent radius. */
typedef struct {
    double high, low, radius, exponent;
} reading;

/* Needs the order, the polynomials and `first`. Adds Horner's rounding to their errors. */
void begin_sweep(sweep *, const estimate *start);

void take_steps(sweep *, int64_t count);

/* `parts` components in a row, over one exponent: the largest high part or radius is in [1/2, 1).
 */
void read_lane(const sweep *, size_t lane, size_t component, size_t parts, reading *out);

#endif
