/* Long multiplication. B is 2^64.
 *
 * Each function returns false if memory ran out, and needs outputs apart from its operands. Threads
 * may call them at once, each with its own workspace.
 */
#ifndef HOLOSYM_PRODUCT_H
#define HOLOSYM_PRODUCT_H

#include "limbs.h"

/* The number +-limbs B^shift, with |shift| < 2^56. Size 0 is zero, and costs nothing. */
typedef struct {
    const limb *limbs;
    size_t size;
    bool negative;
    int64_t shift;
} factor;

/* Room for an integer modulo B^size, in two's complement. */
typedef struct {
    limb *limbs;
    size_t size;
} result;

/* out = a b, where a is rows by inner and b is inner by columns. All are stored row by row. */
typedef struct {
    const result *out;
    const factor *a, *b;
    size_t rows, inner, columns;
} matrix_product;

/* Each entry of out is an integer less than 2 from the true entry. It is the true entry if none of
 * its terms has a.shift + b.shift < 0, and is not negative if none of them is.
 *
 * Each factor is converted or transformed once, and so is each entry of the product. */
MUST_CHECK bool multiply_matrices(workspace *space, const matrix_product *product);

/* About how many nanoseconds multiply_matrices takes. It reads no limbs. */
double product_cost(const matrix_product *product);

#endif
