/* Schoolbook multiplication on digits of 48 bits, a vector of the product's columns at a time. */
#include "doubles.h"
#include "methods.h"

#if LANES % 4 == 0

enum {
    BITS = 48,
    GUARD = 2,           /* the columns that are kept below B^0 */
    RUN = 16,            /* products in a split sum: 16 2^96 = 2^100, and 16 2^47 = 2^51 */
    CHAINS = 4,          /* split sums in flight, to hide their latency */
    PADDING = 2 * LANES, /* zeros on each side of a factor's digits */
    STRIP = 256,         /* columns that all entries finish before the next, to stay in cache */
};
#define DIGIT_MASK (((int64_t)1 << BITS) - 1)

/* The sum of values[j] 2^(48 (first + j)). Each value has the sign of the whole. */
typedef struct {
    const double *values;
    int64_t first, count;
    bool negative;
} digits;

/* Column c of a strip is low[c] + high[c - 1]. */
typedef struct {
    signed_words low[STRIP / LANES], high[STRIP / LANES];
} strip;

static int64_t divide_down(int64_t a, int64_t b) { return a / b - (a % b < 0); }

/* Three limbs are four digits, so conversion starts at a multiple of three limbs. */
static size_t room_for(const factor *x) {
    return x->size ? divide_up(x->size + 2, LANES / 4 * 3) * LANES + PADDING : 0;
}

static double *convert(digits *out, double *room, const factor *x) {
    if (!x->size) {
        out->count = 0;
        return room;
    }
    int64_t group = divide_down(x->shift, 3), lead = x->shift - 3 * group, size = x->size;
    *out = (digits){room + lead, 4 * group + lead, divide_up(4 * (lead + size), 3) - lead,
                    x->negative};
    reals sign = all_reals(x->negative ? -1 : 1);
    for (int64_t index = -lead; index < size; index += LANES / 4 * 3, room += LANES)
        store_reals(room, sign * to_reals(unpack48(load_window(x->limbs, size, index))));
    memset(room, 0, PADDING * sizeof(double));
    while (out->count && out->values[out->count - 1] == 0) /* a digit is much to a short factor */
        out->count--;
    for (; out->count && out->values[0] == 0; out->count--, out->first++)
        out->values++;
    return room + PADDING;
}

INLINE void start_sums(split_sum sums[CHAINS], double bias) {
    UNROLLED
    for (int t = 0; t < CHAINS; t++)
        sums[t] = (split_sum){all_reals(bias), all_reals(INTEGER_BIAS)};
}

INLINE void bank(strip *columns, int64_t vector, split_sum sum, double bias) {
    columns->low[vector] += steps_from(INTEGER_BIAS, sum.low);
    columns->high[vector] += steps_from(bias, sum.high);
}

/* Adds a[j] b[-j], for 0 <= j < count, to CHAINS vectors of columns. */
INLINE void add_wide(strip *columns, int64_t vector, const double *a, const double *b,
                     int64_t count, double bias) {
    for (int64_t j = 0; j < count;) {
        split_sum sums[CHAINS];
        start_sums(sums, bias);
        for (int64_t end = lesser(count, j + RUN); j < end; j++) {
            UNROLLED
            for (int t = 0; t < CHAINS; t++)
                add_product(&sums[t], all_reals(a[j]), in_register(load_reals(b - j + t * LANES)));
        }
        UNROLLED
        for (int t = 0; t < CHAINS; t++)
            bank(columns, vector + t, sums[t], bias);
    }
}

/* The same for one vector, which wastes less at a term's ends. It may run on into the padding. */
INLINE void add_narrow(strip *columns, int64_t vector, const double *a, const double *b,
                       int64_t count, double bias) {
    for (int64_t j = 0; j < count;) {
        split_sum sums[CHAINS];
        start_sums(sums, bias);
        for (int64_t end = lesser(count, j + CHAINS * RUN); j < end; j += CHAINS) {
            UNROLLED
            for (int t = 0; t < CHAINS; t++)
                add_product(&sums[t], all_reals(a[j + t]), in_register(load_reals(b - j - t)));
        }
        UNROLLED
        for (int t = 0; t < CHAINS; t++)
            bank(columns, vector, sums[t], bias);
    }
}

/* Adds a b to a strip of `vectors` vectors that begins at column `first`. a is the shorter. */
static void add_term(strip *columns, int64_t first, int64_t vectors, digits a, digits b) {
    /* Between 2^100 and 2^101 the unit is 2^48. Negative products count down from the top. */
    double bias = a.negative == b.negative ? 0x1p100 : 0x1p101;
    int64_t offset = first - a.first - b.first, length = a.count + b.count - 1;
    int64_t vector = greater(0, -offset) / LANES;
    while (vector < vectors && offset + vector * LANES < length) {
        int64_t c = offset + vector * LANES;
        if (vector + CHAINS <= vectors && c + LANES >= a.count &&
            c + (CHAINS - 1) * LANES < b.count) {
            add_wide(columns, vector, a.values, b.values + c, a.count, bias);
            vector += CHAINS;
        } else {
            int64_t from = greater(0, c - b.count + 1), to = lesser(a.count, c + LANES);
            add_narrow(columns, vector, a.values + from, b.values + (c - from), to - from, bias);
            vector++;
        }
    }
}

/* Writes a strip as bytes. Takes the carry from the strip before, and returns that to the next. */
static int64_t settle(uint8_t *bytes, const strip *columns, int64_t vectors, int64_t carry) {
    signed_words high = (signed_words)all_words(carry), carries = {0};
    for (int64_t vector = 0; vector < vectors; vector++) {
        signed_words sums = columns->low[vector] + shift_in(high, columns->high[vector]);
        signed_words values = (sums & DIGIT_MASK) + shift_in(carries, sums >> BITS);
        high = columns->high[vector];
        carries = sums >> BITS;
        if (any(values | (DIGIT_MASK - values))) { /* a carry has to travel further */
            int64_t ripple = 0;
            for (int lane = 0; lane < LANES; lane++) {
                ripple += values[lane];
                values[lane] = ripple & DIGIT_MASK;
                ripple >>= BITS;
            }
            carries += ripple;
        }
        store_words(bytes + vector * LANES * BITS / 8, pack48((words)values));
    }
    return high[LANES - 1] + carries[LANES - 1];
}

/* The strip of one entry that begins at column `first`, from a row of a and a column of b. */
static void multiply_strip(result out, int64_t first, int64_t *carry, const digits *row,
                           const digits *column, size_t inner, size_t stride) {
    int64_t begin = first * (BITS / 8), end = lesser(8 * out.size, begin + STRIP * BITS / 8);
    if (end <= greater(begin, 0))
        return;
    int64_t vectors = divide_up(end - begin, LANES * BITS / 8);
    strip columns;
    memset(columns.low, 0, vectors * sizeof(words));
    memset(columns.high, 0, vectors * sizeof(words));
    for (size_t k = 0; k < inner; k++) {
        const digits *a = &row[k], *b = &column[k * stride];
        if (a->count && b->count)
            add_term(&columns, first, vectors, a->count < b->count ? *a : *b,
                     a->count < b->count ? *b : *a);
    }
    uint8_t bytes[STRIP * BITS / 8 + sizeof(words)];
    *carry = settle(bytes, &columns, vectors, *carry);
    int64_t from = greater(begin, 0);
    memcpy((uint8_t *)out.limbs + from, bytes + (from - begin), end - from);
}

bool schoolbook_product(workspace *space, const matrix_product *p) {
    size_t a_count = p->rows * p->inner, b_count = p->inner * p->columns;
    size_t entries = p->rows * p->columns, values = PADDING, longest = 0;
    for (size_t e = 0; e < a_count; e++)
        values += room_for(&p->a[e]);
    for (size_t e = 0; e < b_count; e++)
        values += room_for(&p->b[e]);
    double *room = reserve(space, values * sizeof(double) + (a_count + b_count) * sizeof(digits) +
                                      entries * sizeof(int64_t));
    if (!room)
        return false;
    digits *a = (digits *)(room + values), *b = a + a_count;
    int64_t *carries = (int64_t *)(b + b_count);

    memset(room, 0, PADDING * sizeof(double));
    room += PADDING;
    for (size_t e = 0; e < a_count; e++)
        room = convert(&a[e], room, &p->a[e]);
    for (size_t e = 0; e < b_count; e++)
        room = convert(&b[e], room, &p->b[e]);
    for (size_t e = 0; e < entries; e++) {
        carries[e] = 0;
        longest = larger(longest, p->out[e].size);
    }

    for (int64_t first = -GUARD; first * BITS < 64 * (int64_t)longest; first += STRIP)
        for (size_t j = 0; j < p->columns; j++)
            for (size_t i = 0; i < p->rows; i++) {
                size_t e = i * p->columns + j;
                multiply_strip(p->out[e], first, &carries[e], a + i * p->inner, b + j, p->inner,
                               p->columns);
            }
    return true;
}

#else

bool schoolbook_product(workspace *space, const matrix_product *p) {
    return scalar_product(space, p);
}

#endif
