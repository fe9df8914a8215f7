#include "ball.h"

#include "product.h"
#include "vector.h"

/* Up to these sizes a call to product.h does not pay. */
enum {
    SHORT_PRODUCT = 99, /* limbs times limbs */
    SHORT_SUM = 22,
    FEW = 8 /* limbs that are cleared without a call */
};

static limb one = 1;
const ball ONE = {&one, 1, false, 0, {0.5, 1}, {0, NOTHING}};

ball *new_balls(task *work, arena *owner, size_t count, size_t capacity) {
    ball *balls = take(work, owner, count, sizeof(ball) + times(work, capacity, sizeof(limb)));
    limb *limbs = (limb *)(balls + count);
    for (size_t i = 0; i < count; i++) {
        balls[i].limbs = limbs + i * capacity;
        balls[i].magnitude = balls[i].radius = ZERO_BOUND;
    }
    return balls;
}

void set_midpoint(ball *x, const limb *digits, size_t count, int64_t exponent) {
    for (; count && !digits[0]; count--, exponent++)
        digits++;
    x->negative = count && digits[count - 1] >> 63;
    /* The lowest limb is not zero, so the 1 that a negation adds goes no further. */
    limb flip = -(limb)x->negative, *limbs = x->limbs;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        store_words(limbs + i, load_words(digits + i) ^ flip);
    for (; i < count; i++)
        limbs[i] = digits[i] ^ flip;
    if (count)
        limbs[0] -= flip;
    x->size = count = significant(limbs, count);
    x->exponent = exponent;
    x->magnitude = ZERO_BOUND;
    if (count) {
        int spare = __builtin_clzll(limbs[count - 1]);
        limb next = count > 1 ? limbs[count - 2] : 0;
        limb top = limbs[count - 1] << spare | next >> 1 >> (63 - spare);
        x->magnitude = bound_above((int64_t)(top >> 1), 64 * (exponent + count - 1) - spare + 1);
    }
}

/* The limbs of a sum that are kept: `count` of them, from B^lowest on. */
typedef struct {
    int64_t lowest;
    size_t count;
    bool is_exact, is_short;
} cut;

static cut cut_for(const ball *row, const ball *v, size_t inner, size_t precision) {
    int64_t top = NOTHING, bottom = -NOTHING;
    bool is_short = true;
    for (size_t j = 0; j < inner; j++)
        if (row[j].size && v[j].size) {
            top = greater(top, row[j].magnitude.exponent + v[j].magnitude.exponent);
            bottom = lesser(bottom, row[j].exponent + v[j].exponent);
            is_short &= (size_t)row[j].size * v[j].size <= SHORT_PRODUCT;
        }
    if (top == NOTHING)
        return (cut){0, 0, true, true};
    int64_t lowest = greater(bottom, limb_of(top - (int64_t)precision));
    int64_t sign_bit = top + (64 - __builtin_clzll(inner)) + 3;
    size_t count = limb_of(sign_bit) + 1 - lowest;
    return (cut){lowest, count, lowest == bottom, is_short && count <= SHORT_SUM};
}

/* Sets x to a sum of products, which is within so many units of the sum of the midpoints'. */
static void finish(ball *x, const limb *sum, cut kept, size_t units, const ball *row, const ball *v,
                   size_t inner) {
    set_midpoint(x, sum, kept.count, kept.lowest);
    bound radius = kept.is_exact ? ZERO_BOUND : bound_above((int64_t)units, 64 * kept.lowest);
    for (size_t j = 0; j < inner; j++) {
        radius = bound_plus_product(radius, row[j].radius, v[j].magnitude);
        if (v[j].radius.value != 0) {
            radius = bound_plus_product(radius, row[j].magnitude, v[j].radius);
            radius = bound_plus_product(radius, row[j].radius, v[j].radius);
        }
    }
    x->radius = radius;
}

/* sum += |a b| B^place modulo B^count, without the products of limbs that fall below B^0. Those of
 * one limb of a are less than B together. */
static inline void add_product(limb *restrict sum, int64_t count, const ball *a, const ball *b,
                               int64_t place) {
    const limb *left = a->limbs, *right = b->limbs;
    int64_t left_size = a->size, right_size = b->size;
    limb overflow = 0;
    for (int64_t i = greater(0, 1 - right_size - place); i < left_size; i++) {
        limb carry = 0, multiplier = left[i];
        for (int64_t j = greater(0, -place - i); j < right_size; j++)
            sum[place + i + j] = multiply_add(multiplier, right[j], sum[place + i + j], &carry);
        limb *above = &sum[place + i + right_size];
        overflow = __builtin_add_overflow(carry, overflow, &carry);
        overflow += __builtin_add_overflow(*above, carry, above);
    }
    for (int64_t at = place + left_size + right_size; overflow && at < count; at++)
        overflow = !++sum[at];
}

/* The sum has one limb below the cut, and one above the result for the last carry. */
static void short_row(ball *out, const ball *row, const ball *v, size_t inner, cut kept) {
    limb sums[2][SHORT_SUM + 2];
    size_t count = kept.count + 2, units = 1;
    if (count <= FEW) {
        UNROLLED
        for (size_t i = 0; i < FEW; i++)
            sums[0][i] = sums[1][i] = 0;
    } else {
        memset(sums, 0, sizeof sums);
    }
    for (size_t j = 0; j < inner; j++)
        if (row[j].size && v[j].size) {
            int64_t place = row[j].exponent + v[j].exponent - kept.lowest + 1;
            bool is_shorter = row[j].size < v[j].size;
            const ball *a = is_shorter ? &row[j] : &v[j], *b = is_shorter ? &v[j] : &row[j];
            add_product(sums[a->negative != b->negative], count, a, b, place);
            units += a->size;
        }
    subtract_limbs(sums[0], sums[0], sums[1], count);
    finish(out, sums[0] + 1, kept, units, row, v, inner);
}

static factor factor_of(const ball *x, int64_t unit) {
    return (factor){x->limbs, x->size, x->negative, x->exponent - unit};
}

static void long_rows(task *work, ball *out, const ball *A, const ball *v, size_t rows,
                      size_t inner, const cut *cuts) {
    factor *a = borrow(work, FACTORS, (rows + 1) * inner, sizeof(factor));
    result *sums = borrow(work, SUMS, rows, sizeof(result));
    size_t taken = 0, effort = 0;
    for (size_t i = 0; i < rows; i++) {
        if (cuts[i].is_short)
            continue;
        for (size_t j = 0; j < inner; j++) {
            a[taken * inner + j] = factor_of(&A[i * inner + j], cuts[i].lowest);
            effort += smaller(A[i * inner + j].size, 100) * v[j].size;
        }
        sums[taken++] = (result){out[i].limbs, cuts[i].count};
    }
    factor *b = a + taken * inner;
    for (size_t j = 0; j < inner; j++)
        b[j] = factor_of(&v[j], 0);
    if (!multiply_matrices(&work->spaces[PRODUCTS], &(matrix_product){sums, a, b, taken, inner, 1}))
        leave(work, NO_MEMORY);
    for (size_t i = 0; i < rows; i++)
        if (!cuts[i].is_short)
            finish(&out[i], out[i].limbs, cuts[i], 2, A + i * inner, v, inner);
    spend(work, effort);
}

void apply_balls(task *work, ball *out, const ball *A, const ball *v, size_t rows, size_t inner,
                 size_t precision) {
    cut *cuts = borrow(work, CUTS, rows, sizeof(cut));
    bool is_short = true;
    for (size_t i = 0; i < rows; i++) {
        cuts[i] = cut_for(A + i * inner, v, inner, precision);
        if (cuts[i].is_short)
            short_row(&out[i], A + i * inner, v, inner, cuts[i]);
        is_short &= cuts[i].is_short;
    }
    if (!is_short)
        long_rows(work, out, A, v, rows, inner, cuts);
    spend(work, 32 * rows * inner);
}
