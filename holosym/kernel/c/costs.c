#include "costs.h"

/* Nanoseconds on a Skylake Xeon at 2 GHz: for a product of two limbs in scalar code, and for one
 * operation on a vector of doubles. Portable C may have to call the library for each fused one. */
#define LIMB_PRODUCT 1.3
#define VECTOR_OPERATION (LANES == 8 ? 0.26 : LANES == 4 ? 0.22 : 2.5)

static double triangle(double side) { return side > 0 ? side * side / 2 : 0; }

survey survey_of(const matrix_product *p) {
    survey s = {0};
    double area = 0, edges = 0, limbs = 0;
    for (size_t i = 0; i < p->rows; i++)
        for (size_t j = 0; j < p->columns; j++) {
            size_t load = 0;
            for (size_t k = 0; k < p->inner; k++) {
                const factor *a = &p->a[i * p->inner + k], *b = &p->b[k * p->columns + j];
                if (!a->size || !b->size)
                    continue;
                double m = (int64_t)a->size, n = (int64_t)b->size;
                double cut = lesser(greater(0, -2 - a->shift - b->shift), a->size + b->size);
                area += m * n - triangle(cut) + triangle(cut - m) + triangle(cut - n);
                edges += m + n - cut;
                load += smaller(a->size, b->size) + 2;
                s.longest = larger(s.longest, smaller(a->size, b->size));
                s.terms++;
            }
            s.load = larger(s.load, load);
            limbs += (int64_t)p->out[i * p->columns + j].size;
        }
    double entries = (int64_t)(p->rows * p->columns), terms = (int64_t)s.terms;
    s.scalar = LIMB_PRODUCT * (area + edges + limbs) + 10 * (terms + entries);
    /* A product of limbs is 16/9 products of digits, of four operations each. */
    double operations = (7.5 * area + 30 * edges + 40 * limbs) / LANES;
    s.schoolbook = VECTOR_OPERATION * operations + 40 * (terms + entries);
    if (LANES % 4)
        s.schoolbook = 2 * s.scalar; /* it does not exist */
    return s;
}

double transform_cost(shape s, transform_counts counts) {
    double levels = 4.4 * (s.depth + LANE_LEVELS);
    double operations = (levels + 9) * counts.forward + (levels + 22) * counts.back +
                        (4.2 * s.degree + 13) * counts.terms;
    return VECTOR_OPERATION * PRIMES * vectors_of(s) * operations + 400;
}

shape shape_for(size_t length, transform_counts counts) {
    static const int degrees[] = {2, 3, 4, 5, 6, 7, 9};
    shape best = {0};
    for (size_t i = 0; i < sizeof degrees / sizeof *degrees; i++) {
        shape s = {degrees[i], 2};
        while (s.depth <= MAX_DEPTH && (length_of(s) < length || vectors_of(s) % LANES))
            s.depth++;
        if (s.depth > MAX_DEPTH)
            continue;
        if (!best.degree || length_of(s) < length_of(best) ||
            (length_of(s) == length_of(best) &&
             transform_cost(s, counts) < transform_cost(best, counts)))
            best = s;
    }
    return best;
}
