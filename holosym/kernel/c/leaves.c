/* Products of spectra: at each leaf, of two polynomials modulo x^degree - w. */
#include "transform.h"

/* A coefficient is at most 9 products below p^2 / 3, as reduce_sum needs. */
INLINE void multiply_leaves(int degree, const transform *t, reals *out, const reals *a,
                            const reals *b, bool negative, const reals *addend) {
    modulus m = t->m;
    const reals *parents = t->roots[t->shape.depth - 1];
    words sign = all_words((uint64_t)negative << 63);
    for (size_t leaf = 0; leaf < (size_t)1 << t->shape.depth; leaf++) {
        size_t at = leaf * degree;
        reals w = leaf % 2 ? -parents[leaf / 2] : parents[leaf / 2];
        reals left[MAX_DEGREE], right[MAX_DEGREE], wrapped[MAX_DEGREE];
        UNROLLED
        for (int i = 0; i < degree; i++) {
            left[i] = (reals)((words)a[at + i] ^ sign);
            right[i] = b[at + i];
            wrapped[i] = times(right[i], w, m);
        }
        UNROLLED
        for (int j = degree - 1; j >= 0; j--) {
            split_sum sum = start_sum(addend ? addend[at + j] : all_reals(0), m);
            UNROLLED
            for (int i = 0; i < degree; i++)
                add_product(&sum, left[i], i <= j ? right[j - i] : wrapped[j - i + degree]);
            out[at + j] = reduce_sum(sum, m);
        }
    }
}

void multiply_spectra(const transform *t, reals *out, const reals *a, const reals *b, bool negative,
                      const reals *addend) {
    /* With its degree a constant, a leaf stays in registers. */
#define DEGREE(d)                                                                                  \
    if (t->shape.degree == d)                                                                      \
    multiply_leaves(d, t, out, a, b, negative, addend)
    DEGREE(2);
    DEGREE(3);
    DEGREE(4);
    DEGREE(5);
    DEGREE(6);
    DEGREE(7);
    DEGREE(9);
}
