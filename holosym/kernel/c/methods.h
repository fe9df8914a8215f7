/* The methods among which multiply_matrices chooses.
 *
 * Each sets an entry of out to floor(s), where s is the entry's sum of terms, except that it may
 * leave out products of digits that lie below B^0: less than 2^-32 of each term.
 */
#ifndef HOLOSYM_METHODS_H
#define HOLOSYM_METHODS_H

#include "product.h"

/* One limb at a time. */
MUST_CHECK bool scalar_product(workspace *space, const matrix_product *product);

static inline int64_t lesser(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t greater(int64_t a, int64_t b) { return a > b ? a : b; }

/* |x| < B^top. */
static inline int64_t top_of(const factor *x) { return x->shift + (int64_t)x->size; }

#endif
