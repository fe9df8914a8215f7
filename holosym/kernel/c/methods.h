/* The methods among which multiply_matrices chooses.
 *
 * Each sets an entry of out to the floor of its sum of terms, except that it may leave out products
 * of digits that lie below B^0: less than 2^-32 from each term, and of the term's sign.
 *
 * The load of an entry is the sum, over its terms, of 2 and the size of the shorter factor.
 */
#ifndef HOLOSYM_METHODS_H
#define HOLOSYM_METHODS_H

#include "product.h"
#include "transform.h"

/* One limb at a time. */
MUST_CHECK bool scalar_product(workspace *space, const matrix_product *product);

/* A column is at most 16,000 products of digits, whose parts add up to less than 2^63. */
enum { SCHOOLBOOK_LOAD = 12000 };
MUST_CHECK bool schoolbook_product(workspace *space, const matrix_product *product);

/* The frame of each row has to fit in the shape's length. */
enum { TRANSFORM_LOAD = 262000 };
MUST_CHECK bool transform_product(workspace *space, const matrix_product *product, shape s);

/* |x| < B^top. */
static inline int64_t top_of(const factor *x) { return x->shift + (int64_t)x->size; }

/* The powers of B from bottom to top - 1. */
typedef struct {
    int64_t bottom, top;
} frame;

#define NO_FRAME ((frame){INT64_MAX, INT64_MIN})

static inline bool is_empty(frame f) { return f.top <= f.bottom; }

static inline void widen(frame *f, int64_t bottom, int64_t top) {
    *f = (frame){lesser(f->bottom, bottom), greater(f->top, top)};
}

/* Where the limbs of each row of b lie, and the coefficients of each row of the product. */
void find_frames(frame *b_frames, frame *row_frames, const matrix_product *product);

#endif
