#include "sweep.h"

#include <math.h>

#define UNIT 0x1p-53              /* of one rounding */
#define PAIR_UNIT 0x1p-102        /* of one multiply_add */
#define MAGNIFIED 0x1p100         /* the ellipsoid is, so that it has about the size of the state */
#define SLACK (1 + 0x1p-20)       /* covers the rounding of the bounds themselves */
#define DENOMINATOR_ERROR 0x1p-30 /* the most, relative to its size */

INLINE reals magnitude(reals x) { return (reals)((words)x << 1 >> 1); }

/* a + b, exactly (Knuth). */
INLINE pair exact_sum(reals a, reals b) {
    reals sum = a + b, from_b = sum - a;
    return (pair){sum, (a - (sum - from_b)) + (b - from_b)};
}

/* a b + c, to within PAIR_UNIT (|a b| + |c|). */
INLINE pair multiply_add(pair a, pair b, pair c) {
    reals product = a.high * b.high;
    reals rest = fused(a.low, b.high, fused(a.high, b.low, fused(a.high, b.high, -product)));
    pair sum = exact_sum(product, c.high);
    return exact_sum(sum.high, sum.low + (rest + c.low));
}

/* 1 / q, to within PAIR_UNIT / |q|. */
INLINE pair reciprocal(pair q) {
    reals high = 1 / q.high;
    reals residual = fused(-q.low, high, fused(-q.high, high, all_reals(1)));
    return exact_sum(high, residual * high);
}

INLINE estimate horner(const polynomial *p, double k) {
    estimate total = p->coefficients[0];
    for (size_t i = 1; i < p->length; i++) {
        total.value =
            multiply_add(total.value, (pair){.high = all_reals(k)}, p->coefficients[i].value);
        total.error = total.error * fabs(k) + p->coefficients[i].error;
    }
    return total;
}

static void allow_for_horner(polynomial *p) {
    for (size_t i = 0; i < p->length; i++) {
        estimate *c = &p->coefficients[i];
        c->error += (double)(p->length - 1) * PAIR_UNIT * magnitude(c->value.high);
    }
}

/* Makes these numbers the state, with the largest in [1, 4), and returns the scale that does so. */
INLINE reals normalise(sweep *S, const pair *state) {
    signed_words largest = {0};
    for (size_t i = 0; i < S->order; i++) {
        signed_words size = (signed_words)magnitude(state[i].high), is_larger = size > largest;
        largest = (size & is_larger) | (largest & ~is_larger);
    }
    signed_words shift = ((largest >> 52) - 1023) & (largest != 0);
    shift -= (shift > 1022) & 1; /* the bits below would spell 0, and not 2^-1023 */
    reals scale = (reals)((1023 - shift) << 52);
    S->exponent += shift;
    for (size_t i = 0; i < S->order; i++)
        S->state[i] = (pair){state[i].high * scale, state[i].low * scale};
    return scale;
}

void begin_sweep(sweep *S, const estimate *start) {
    size_t in_row[LARGEST_ORDER] = {0};
    S->widest_row = 0;
    allow_for_horner(&S->denominator);
    for (size_t e = 0; e < S->entry_count; e++) {
        allow_for_horner(&S->entries[e]);
        if (++in_row[S->entries[e].row] > S->widest_row)
            S->widest_row++;
    }
    S->taken = 0;
    S->exponent = S->lost = (signed_words){0};
    for (size_t i = 0; i < S->order; i++)
        S->state[i] = start[i].value;
    reals scale = normalise(S, S->state);
    for (size_t i = 0; i < S->order; i++) {
        reals error = start[i].error * scale * (MAGNIFIED * SLACK);
        for (size_t j = 0; j < S->order; j++)
            S->ellipsoid[i][j] = all_reals(0);
        S->ellipsoid[i][i] = error * error;
    }
}

/* One step in the making. H is the matrix of the high parts, and Q the old ellipsoid. */
typedef struct {
    pair state[LARGEST_ORDER];
    reals error[LARGEST_ORDER];  /* that this step adds to each component */
    reals extent[LARGEST_ORDER]; /* of H Q H^T along each axis, if nothing cancelled */
    reals H[LARGEST_ORDER * LARGEST_ORDER];
    reals HQ[LARGEST_ORDER][LARGEST_ORDER];
} step;

INLINE void apply_matrix(sweep *S, step *next, double k) {
    estimate q = horner(&S->denominator, k);
    pair inverse = reciprocal(q.value);
    reals relative = q.error * magnitude(inverse.high) + 2 * PAIR_UNIT;
    S->lost |= relative > DENOMINATOR_ERROR;
    for (size_t i = 0; i < S->order; i++) {
        next->state[i] = (pair){0};
        next->error[i] = next->extent[i] = all_reals(0);
        for (size_t j = 0; j < S->order; j++)
            next->HQ[i][j] = all_reals(0);
    }
    for (size_t e = 0; e < S->entry_count; e++) {
        size_t i = S->entries[e].row, j = S->entries[e].column;
        estimate N = horner(&S->entries[e], k);
        pair entry = multiply_add(N.value, inverse, (pair){0});
        reals size = magnitude(entry.high);
        reals error = (N.error + magnitude(N.value.high) * relative) * magnitude(inverse.high);
        reals rounding = (double)S->widest_row * PAIR_UNIT * size,
              reach = size + error * (1 / UNIT);
        next->state[i] = multiply_add(entry, S->state[j], next->state[i]);
        next->error[i] += (error + rounding) * magnitude(S->state[j].high);
        next->extent[i] += reach * reach * S->ellipsoid[j][j];
        next->H[e] = entry.high;
        for (size_t l = 0; l < S->order; l++)
            next->HQ[i][l] += entry.high * S->ellipsoid[j][l];
    }
}

/* H Q H^T, enlarged along the axes by its own rounding and by the step's new errors. */
INLINE void carry_ellipsoid(sweep *S, const step *next, reals scale) {
    double inflation = (double)(S->order * S->widest_row * (2 * S->widest_row + 6)) * UNIT;
    for (size_t i = 0; i < S->order; i++)
        for (size_t j = i; j < S->order; j++)
            S->ellipsoid[i][j] = all_reals(0);
    for (size_t e = 0; e < S->entry_count; e++) {
        size_t j = S->entries[e].row, l = S->entries[e].column;
        for (size_t i = 0; i <= j; i++)
            S->ellipsoid[i][j] += next->HQ[i][l] * next->H[e];
    }
    for (size_t i = 0; i < S->order; i++) {
        reals error = next->error[i] * (MAGNIFIED * SLACK);
        S->ellipsoid[i][i] += inflation * next->extent[i] + error * error;
        for (size_t j = i; j < S->order; j++)
            S->ellipsoid[j][i] = S->ellipsoid[i][j] = S->ellipsoid[i][j] * scale * scale;
    }
}

void take_steps(sweep *S, int64_t count) {
    step next;
    for (; count > 0; count--) {
        apply_matrix(S, &next, (double)(S->first + S->taken++));
        carry_ellipsoid(S, &next, normalise(S, next.state));
    }
}

void read_lane(const sweep *S, size_t lane, size_t component, size_t parts, reading *out) {
    double summands = (double)S->order * (double)(S->taken + 1), largest = 0;
    for (size_t part = 0; part < parts; part++) {
        size_t i = component + part;
        double radius = sqrt(summands * S->ellipsoid[i][i][lane]) * (SLACK / MAGNIFIED);
        out[part] = (reading){S->state[i].high[lane], S->state[i].low[lane], radius, 0};
        largest = fmax(largest, fmax(fabs(out[part].high), radius));
    }
    int shift = 0;
    frexp(largest, &shift);
    double scale = ldexp(1, -shift);
    for (size_t part = 0; part < parts; part++) {
        out[part].high *= scale;
        out[part].low *= scale;
        out[part].radius = S->lost[lane] ? INFINITY : out[part].radius * scale;
        out[part].exponent = (double)(S->exponent[lane] + shift);
    }
}
