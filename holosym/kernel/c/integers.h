/* Exact products of integer matrices. Each function returns false if memory ran out. */
#ifndef HOLOSYM_INTEGERS_H
#define HOLOSYM_INTEGERS_H

#include "product.h"

/* The entries have no shifts or leading zeros. They and their limbs are one block, to be released
 * as `entries`. */
typedef struct {
    factor *entries;
    size_t rows, columns;
} integer_matrix;

MUST_CHECK bool multiply_integers(workspace *space, integer_matrix *out, integer_matrix a,
                                  integer_matrix b);

/* a / divisor, which is not zero. If some quotient is no integer, out->entries is NULL. */
MUST_CHECK bool divide_integers(workspace *space, integer_matrix *out, integer_matrix a,
                                factor divisor);

/* A polynomial at successive points: its value and forward differences, one after another. */
typedef struct {
    size_t row, column, levels;
    limb *differences;
} polynomial_entry;

/* A square matrix of polynomials. At each step, the absolute values in a row add up to less than
 * 2^bits. A number has width = bits / 64 + 1 limbs, in two's complement: differences may wrap. */
typedef struct {
    size_t size, count, bits, width;
    polynomial_entry *entries; /* the `count` that are not zero */
} step_matrix;

/* M(steps - 1) ... M(1) M(0), by binary splitting, for steps > 0. M is left at the next step. */
MUST_CHECK bool multiply_steps(workspace *space, integer_matrix *out, step_matrix *m, size_t steps);

#endif
