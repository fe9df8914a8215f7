#include "costs.h"

/* Nanoseconds on a Skylake Xeon at 2 GHz: for a product of two limbs in scalar code, and for one
 * operation on a vector of doubles. Portable C may have to call the library for each fused one. */
#define LIMB_PRODUCT 1.6
#define VECTOR_OPERATION (LANES == 8 ? 0.38 : LANES == 4 ? 0.33 : 3)

/* A product of limbs is 16/9 products of digits, of four operations each. */
static double schoolbook_cost(double area, double edges) {
    return LANES % 4 ? LIMB_PRODUCT * area : VECTOR_OPERATION * (7.1 * area + 24 * edges) / LANES;
}

/* For one term of a product by transforms, and each coefficient: at least this. */
static double least_transform_cost(const matrix_product *p) {
    double transforms =
        1.0 / (int64_t)p->rows + 1.0 / (int64_t)p->columns + 1.3 / (int64_t)p->inner;
    return VECTOR_OPERATION * PRIMES * (22 + 36 * transforms) / LANES;
}

survey survey_of(const matrix_product *p) {
    survey s = {0};
    double area = 0, edges = 0, limbs = 0, least = least_transform_cost(p);
    for (size_t i = 0; i < p->rows; i++)
        for (size_t j = 0; j < p->columns; j++) {
            size_t load = 0;
            for (size_t k = 0; k < p->inner; k++) {
                const factor *a = &p->a[i * p->inner + k], *b = &p->b[k * p->columns + j];
                if (!a->size || !b->size)
                    continue;
                /* The products of limbs form a rectangle, less a corner that lies below B^0. */
                int64_t width = greater(0, lesser(top_of(a) + top_of(b) + 2, a->size + b->size));
                double m = lesser(a->size, width), n = lesser(b->size, width);
                double kept = m * n - (m + n - width) * (m + n - width) / 2;
                area += kept;
                edges += width;
                load += smaller(a->size, b->size) + 2;
                s.terms++;
                s.has_long_term |= smaller(a->size, b->size) >= LONG_FACTOR &&
                                   schoolbook_cost(kept, width) > least * (m + n);
            }
            s.entries += load != 0;
            s.load = larger(s.load, load);
            limbs += (int64_t)p->out[i * p->columns + j].size;
        }
    double entries = (int64_t)s.entries, terms = (int64_t)s.terms;
    s.scalar = LIMB_PRODUCT * (area + edges + limbs) + 12 * (terms + entries);
    s.schoolbook = schoolbook_cost(area, edges + 2 * limbs) + 50 * (terms + entries);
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
