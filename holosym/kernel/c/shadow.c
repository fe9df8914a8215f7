#include "shadow.h"

#include <math.h>

static const rough ROUGH_ZERO = {0, 0, NOTHING}, ROUGH_ONE = {0.5, 0, 1};
static const int64_t LARGEST_MULTIPLIER = (int64_t)1 << 44, LARGEST_BOUND = (int64_t)1 << 58;

static inline rough normalised(double mid, double rad, int64_t exponent) {
    int64_t excess = exponent_of(fabs(mid) + rad);
    double scale = two_to(-excess);
    return (rough){mid * scale, rad * scale, exponent + excess};
}

static inline int64_t scale_of(const ball *x) {
    return greater(x->magnitude.exponent, x->radius.exponent);
}

static inline rough rough_of(const ball *x) {
    int64_t top = scale_of(x);
    double mid = x->magnitude.value * two_to(x->magnitude.exponent - top);
    double rad = x->radius.value * two_to(x->radius.exponent - top) + 0x1p-47;
    return normalised(copysign(mid, 0.5 - x->negative), rad, top);
}

static inline bound above(rough x) { return (bound){fabs(x.mid) + x.rad, x.exponent}; }

static inline bool is_sharp(rough x) { return fabs(x.mid) > x.rad; }

/* sum + a b, for a b without a radius. */
static inline rough plus_product(rough sum, rough a, rough b) {
    int64_t exponent = a.exponent + b.exponent, top = greater(sum.exponent, exponent);
    if (is_nothing(exponent))
        return sum;
    double old = two_to(sum.exponent - top), new = b.mid * two_to(exponent - top);
    return normalised(sum.mid * old + a.mid * new, sum.rad * old + a.rad * fabs(new) + 0x1p-48,
                      top);
}

shadow new_shadow(task *work, size_t size, size_t columns, const ball *start) {
    size_t cells = size * size, errors = size * columns;
    shadow S = {size, columns, .frame = take(work, &work->scratch, 2 * cells, sizeof(rough))};
    S.moved = S.frame + cells;
    S.pivots = take(work, &work->scratch, size, sizeof(size_t));
    S.coordinates = take(work, &work->scratch, 3 * errors, sizeof(bound));
    S.next = S.coordinates + errors;
    S.local = S.next + errors;
    for (size_t i = 0; i < cells; i++)
        S.frame[i] = i % (size + 1) ? ROUGH_ZERO : ROUGH_ONE;
    for (size_t i = 0; i < errors; i++)
        S.coordinates[i] = start[i].radius;
    return S;
}

static void move_frame(shadow *S, const ball *block) {
    size_t size = S->size;
    for (size_t i = 0; i < size; i++) {
        rough *row = S->moved + i * size;
        for (size_t j = 0; j < size; j++)
            row[j] = ROUGH_ZERO;
        for (size_t k = 0; k < size; k++) {
            if (scale_of(&block[i * size + k]) == NOTHING)
                continue;
            rough entry = rough_of(&block[i * size + k]);
            for (size_t j = 0; j < size; j++)
                row[j] = plus_product(row[j], entry, S->frame[k * size + j]);
        }
    }
}

/* Any pivot gives true bounds. This is the largest against its component of the image, so that the
 * error of a large component does not spill into a small one. */
static size_t choose_pivot(shadow *S, size_t column, const ball *image) {
    size_t best = column;
    int64_t highest = INT64_MIN;
    for (size_t i = column; i < S->size; i++) {
        size_t row = S->pivots[i];
        int64_t exponent = S->moved[row * S->size + column].exponent;
        if (exponent != NOTHING && exponent - scale_of(&image[row]) > highest) {
            highest = exponent - scale_of(&image[row]);
            best = i;
        }
    }
    size_t pivot = S->pivots[best];
    S->pivots[best] = S->pivots[column];
    return S->pivots[column] = pivot;
}

/* Takes a multiple of the pivot's row from another. What is left in the column stays in T. */
static void eliminate(shadow *S, size_t row, size_t pivot, size_t column) {
    size_t size = S->size;
    rough *target = S->moved + row * size, *source = S->moved + pivot * size;
    int64_t exponent = target[column].exponent - source[column].exponent;
    if (!is_sharp(target[column]) || !is_sharp(source[column]) ||
        greater(exponent, -exponent) > LARGEST_MULTIPLIER)
        return;
    rough multiplier = normalised(target[column].mid / source[column].mid, 0, exponent);
    S->frame[row * size + column] = multiplier;
    multiplier.mid = -multiplier.mid;
    for (size_t j = 0; j < size; j++)
        target[j] = plus_product(target[j], source[j], multiplier);
    for (bound *local = S->local; local < S->local + size * S->columns; local += size)
        local[row] = bound_plus_product(local[row], above(multiplier), local[pivot]);
}

static inline bound plus_dot(bound sum, const rough *row, const bound *column, size_t size) {
    for (size_t j = 0; j < size; j++)
        sum = bound_plus_product(sum, above(row[j]), column[j]);
    return sum;
}

void follow_block(shadow *S, const ball *block, const ball *image) {
    size_t size = S->size, errors = size * S->columns;
    move_frame(S, block);
    for (size_t i = 0; i < errors; i++)
        S->local[i] = image[i].radius;
    for (size_t i = 0; i < size * size; i++)
        S->frame[i] = ROUGH_ZERO;
    for (size_t i = 0; i < size; i++)
        S->pivots[i] = i;
    for (size_t column = 0; column < size; column++) {
        size_t pivot = choose_pivot(S, column, image);
        S->frame[pivot * size + column] = ROUGH_ONE;
        for (size_t i = column + 1; i < size; i++)
            eliminate(S, S->pivots[i], pivot, column);
    }

    bound *old = S->coordinates, *new = S->next;
    for (size_t c = 0; c < errors; c += size)
        for (size_t i = 0; i < size; i++) {
            size_t row = S->pivots[i];
            bound y = new[c + i] =
                plus_dot(S->local[c + row], S->moved + row * size, old + c, size);
            S->has_overflowed |= y.value != 0 && greater(y.exponent, -y.exponent) > LARGEST_BOUND;
        }
    S->coordinates = new;
    S->next = old;
}

void set_radii(const shadow *S, ball *image) {
    size_t size = S->size;
    for (size_t c = 0; c < size * S->columns; c += size)
        for (size_t i = 0; i < size; i++)
            image[c + i].radius =
                plus_dot(ZERO_BOUND, S->frame + i * size, S->coordinates + c, size);
}
