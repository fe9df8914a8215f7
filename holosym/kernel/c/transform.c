/* The levels of the transform, two to a pass. Bounds are in units of p; `times` takes up to 8.
 *
 * Forward, a level adds less than 2/3 to the bound. The levels across the lanes end below 3.5. The
 * last LAZY_LEVELS add 4, and each pass before them reduces the one input that it does not
 * multiply. Backward, each pass takes and gives residues below 4/3.
 */
#include "transform.h"

enum { LAZY_LEVELS = 6, CACHED_VECTORS = 16384 / sizeof(reals) };

INLINE void sum_and_difference(reals *x, reals *y, reals other) {
    *y = *x - other;
    *x += other;
}

INLINE void split(reals *x, reals *y, reals w, modulus m) {
    sum_and_difference(x, y, times(*y, w, m));
}

INLINE void join(reals *x, reals *y, reals inverse, modulus m) {
    sum_and_difference(x, y, *y);
    *y = times(*y, inverse, m);
}

/* Factors first, ..., first + count - 1 at some depth, which lie one after another from x on. */
typedef struct {
    reals *x;
    int depth;
    size_t first, count;
} factors;

INLINE void split_twice(const transform *t, factors f, bool reduce_input, bool reduce_outputs) {
    modulus m = t->m;
    size_t quarter = vectors_of(t->shape) >> (f.depth + 2);
    const reals *upper = t->roots[f.depth], *lower = t->roots[f.depth + 1];
    for (size_t i = f.first; i < f.first + f.count; i++, f.x += 4 * quarter) {
        reals w = upper[i], left = lower[2 * i], right = lower[2 * i + 1];
        for (reals *x = f.x; x < f.x + quarter; x++) {
            reals v[4] = {x[0], x[quarter], x[2 * quarter], x[3 * quarter]};
            if (reduce_input)
                v[0] = reduce(v[0], m);
            split(&v[1], &v[3], w, m);
            split(&v[0], &v[2], w, m);
            split(&v[0], &v[1], left, m);
            split(&v[2], &v[3], right, m);
            UNROLLED
            for (int k = 0; k < 4; k++)
                x[k * quarter] = reduce_outputs ? reduce(v[k], m) : v[k];
        }
    }
}

static void join_twice(const transform *t, factors f) {
    modulus m = t->m;
    size_t quarter = vectors_of(t->shape) >> (f.depth + 2);
    const reals *upper = t->inverse_roots[f.depth], *lower = t->inverse_roots[f.depth + 1];
    for (size_t i = f.first; i < f.first + f.count; i++, f.x += 4 * quarter) {
        reals w = upper[i], left = lower[2 * i], right = lower[2 * i + 1];
        for (reals *x = f.x; x < f.x + quarter; x++) {
            reals v[4] = {x[0], x[quarter], x[2 * quarter], x[3 * quarter]};
            join(&v[0], &v[1], left, m);
            join(&v[2], &v[3], right, m);
            join(&v[0], &v[2], w, m);
            join(&v[1], &v[3], w, m);
            v[0] = reduce(v[0], m);
            UNROLLED
            for (int k = 0; k < 4; k++)
                x[k * quarter] = v[k];
        }
    }
}

/* The factors two levels down: all together if they fit in the cache, or else one by one. */
INLINE void descend(void (*visit)(const transform *, factors), const transform *t, factors f) {
    size_t quarter = vectors_of(t->shape) >> (f.depth + 2);
    size_t together = 4 * f.count * quarter <= CACHED_VECTORS ? 4 * f.count : 1;
    for (size_t i = 0; i < 4 * f.count; i += together)
        visit(t, (factors){f.x + i * quarter, f.depth + 2, 4 * f.first + i, together});
}

static void split_to_leaves(const transform *t, factors f) {
    int levels = t->shape.depth - f.depth;
    if (levels == 2) {
        split_twice(t, f, false, true);
        return;
    }
    if (levels > LAZY_LEVELS)
        split_twice(t, f, true, false);
    else
        split_twice(t, f, false, false);
    descend(split_to_leaves, t, f);
}

static void join_from_leaves(const transform *t, factors f) {
    if (t->shape.depth - f.depth > 2)
        descend(join_from_leaves, t, f);
    join_twice(t, f);
}

/* The first levels, on LANES vectors that lie evenly apart. The first w of each is 1. */
INLINE void split_across(reals v[LANES], const reals w[LANES], modulus m) {
    UNROLLED
    for (int level = 0; level < LANE_LEVELS; level++) {
        UNROLLED
        for (int pair = 0; pair < LANES / 2; pair++) {
            int half = LANES / 2 >> level, g = pair / half;
            reals *x = &v[pair + g * half], *y = x + half;
            if (g)
                split(x, y, w[g], m);
            else
                sum_and_difference(x, y, level ? reduce(*y, m) : *y);
        }
    }
}

/* From below 4/3 to below 16/3. */
INLINE void join_across(reals v[LANES], const reals inverses[LANES], modulus m) {
    UNROLLED
    for (int level = LANE_LEVELS - 1; level >= 0; level--) {
        UNROLLED
        for (int pair = 0; pair < LANES / 2; pair++) {
            int half = LANES / 2 >> level, g = pair / half;
            reals *x = &v[pair + g * half], *y = x + half;
            if (half == 4 && pair == 0) { /* each is a sum of four */
                *x = reduce(*x, m);
                *y = reduce(*y, m);
            }
            if (g)
                join(x, y, inverses[g], m);
            else
                sum_and_difference(x, y, *y);
        }
    }
}

INLINE void spread_lanes(reals out[LANES], reals values) {
    UNROLLED
    for (int lane = 0; lane < LANES; lane++)
        out[lane] = all_reals(values[lane]);
}

void transform_forward(const transform *t, reals *spectrum, const limb *limbs, size_t size,
                       size_t offset) {
    modulus m = t->m;
    size_t n = vectors_of(t->shape), odd = t->shape.depth % 2;
    reals w[LANES], v[LANES];
    spread_lanes(w, t->roots[0][0]);
    for (size_t i = 0; i < n; i += LANES) {
        UNROLLED
        for (int lane = 0; lane < LANES; lane++) {
            int64_t index = (int64_t)(lane * n + i) - (int64_t)offset;
            v[lane] = index < (int64_t)size ? reduce_limbs(load_window(limbs, size, index), m)
                                            : all_reals(0);
        }
        split_across(v, w, m);
        transpose(v);
        UNROLLED
        for (int lane = 0; lane < LANES; lane++)
            spectrum[i + lane] = v[lane];
    }
    if (odd) {
        reals root = t->roots[0][0];
        for (reals *x = spectrum; x < spectrum + n / 2; x++) {
            if (t->shape.depth > LAZY_LEVELS)
                *x = reduce(*x, m);
            split(x, x + n / 2, root, m);
        }
    }
    split_to_leaves(t, (factors){spectrum, odd, 0, 1 + odd});
}

void transform_back(const transform *t, reals *coefficients, reals *spectrum, size_t from,
                    size_t to) {
    modulus m = t->m;
    size_t n = vectors_of(t->shape), odd = t->shape.depth % 2;
    join_from_leaves(t, (factors){spectrum, odd, 0, 1 + odd});
    if (odd) {
        reals root = t->inverse_roots[0][0];
        for (reals *x = spectrum; x < spectrum + n / 2; x++) {
            join(x, x + n / 2, root, m);
            *x = reduce(*x, m);
        }
    }
    reals inverses[LANES], v[LANES], scale = t->scale;
    spread_lanes(inverses, t->inverse_roots[0][0]);
    for (size_t i = 0; i < n; i += LANES) {
        UNROLLED
        for (int lane = 0; lane < LANES; lane++)
            v[lane] = spectrum[i + lane];
        transpose(v);
        join_across(v, inverses, m);
        UNROLLED
        for (int lane = 0; lane < LANES; lane++) {
            size_t index = lane * n + i;
            if (from <= index && index < to)
                coefficients[(index - from) / LANES] = times(v[lane], scale, m);
        }
    }
}
