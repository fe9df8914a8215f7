/* Exact division from the low end (Hensel's), a block of the quotients at a time. */
#include <string.h>

#include "integers.h"

/* a b modulo B^size. */
static bool multiply_low(workspace *space, limb *out, size_t size, const limb *a, size_t a_size,
                         const limb *b, size_t b_size) {
    factor left = {a, smaller(a_size, size), false, 0},
           right = {b, smaller(b_size, size), false, 0};
    return multiply_matrices(space,
                             &(matrix_product){&(result){out, size}, &left, &right, 1, 1, 1});
}

/* 1 / d modulo B^size, for odd d, by Newton's iteration. `error` is scratch of that size. */
static bool invert(workspace *space, limb *inverse, size_t size, factor d, limb *error) {
    if (size == 1) {
        *inverse = 1;
        for (int bits = 1; bits < 64; bits *= 2)
            *inverse *= 2 - *inverse * d.limbs[0];
        return true;
    }
    size_t known = divide_up(size, 2), more = size - known;
    if (!invert(space, inverse, known, d, error) ||
        !multiply_low(space, error, size, d.limbs, d.size, inverse, known) ||
        !multiply_low(space, inverse + known, more, error + known, more, inverse, known))
        return false;
    negate_limbs(inverse + known, more);
    return true;
}

static size_t trailing_zeros(factor x) {
    size_t i = 0;
    while (!x.limbs[i])
        i++;
    return 64 * i + __builtin_ctzll(x.limbs[i]);
}

/* |x| / 2^bits, filled up with zeros to `size` limbs. */
static void shift_down(limb *out, size_t size, factor x, size_t bits) {
    for (size_t i = 0, at = bits / 64; i < size; i++, at++) {
        double_limb low = at < x.size ? x.limbs[at] : 0,
                    high = at + 1 < x.size ? x.limbs[at + 1] : 0;
        out[i] = (limb)((high << 64 | low) >> bits % 64);
    }
}

/* One dividend over the odd divisor. Its remainder has room for the quotient times the divisor. */
typedef struct {
    limb *quotient, *remainder, *product;
    size_t size; /* of the quotient */
} long_division;

/* Finds the limbs from `done` on of each quotient, as many as the inverse has, and subtracts their
 * product with the divisor. Both terms are below the remainder's modulus, so 0 proves equality. */
static bool divide_block(workspace *space, long_division *all, size_t count, size_t done,
                         factor inverse, factor divisor, factor *factors, result *results) {
    for (size_t e = 0; e < count; e++) {
        size_t from = smaller(done, all[e].size), size = smaller(inverse.size, all[e].size - from);
        factors[e] = (factor){all[e].remainder + from, size, false, 0};
        results[e] = (result){all[e].quotient + from, size};
    }
    if (!multiply_matrices(space, &(matrix_product){results, factors, &inverse, count, 1, 1}))
        return false;
    for (size_t e = 0; e < count; e++) {
        factors[e].limbs = results[e].limbs;
        results[e] = (result){all[e].product, factors[e].size ? factors[e].size + divisor.size : 0};
    }
    if (!multiply_matrices(space, &(matrix_product){results, factors, &divisor, count, 1, 1}))
        return false;
    for (size_t e = 0; e < count; e++)
        if (results[e].size) {
            limb *rest = all[e].remainder + done;
            limb borrow = subtract_limbs(rest, rest, all[e].product, results[e].size);
            for (size_t i = results[e].size; borrow && done + i < all[e].size + divisor.size; i++)
                borrow = !rest[i]--;
        }
    return true;
}

/* The size of x / divisor, if that is an integer; 0 if x is zero, or plainly no multiple. */
static size_t quotient_size(factor x, factor divisor) {
    bool may_divide = x.size >= divisor.size && trailing_zeros(x) >= trailing_zeros(divisor);
    return may_divide ? x.size - divisor.size + 1 : 0;
}

/* The quotients go to `entries`, with their limbs after them. */
static bool divide_all(workspace *space, factor *entries, bool *is_exact, const factor *dividends,
                       size_t count, factor divisor, size_t longest, size_t total) {
    size_t block = divide_up(longest, larger(2, divide_up(longest, larger(divisor.size, 64))));
    size_t limbs = total + (2 * count + 1) * divisor.size + (count + 2) * block;
    long_division *all =
        allocate(1, count * (sizeof *all + sizeof(factor) + sizeof(result)) + limbs * sizeof(limb));
    if (!all)
        return false;
    factor *factors = (factor *)(all + count);
    result *results = (result *)(factors + count);
    limb *odd = (limb *)(results + count), *inverse = odd + divisor.size, *error = inverse + block;
    limb *room = error + block, *quotient = (limb *)(entries + count);

    size_t twos = trailing_zeros(divisor);
    shift_down(odd, divisor.size, divisor, twos);
    factor d = {odd, divisor.size - twos / 64, false, 0};
    for (size_t e = 0; e < count; e++) {
        size_t size = quotient_size(dividends[e], divisor);
        all[e] = (long_division){quotient, room, room + size + d.size, size};
        shift_down(room, size + d.size, dividends[e], twos);
        quotient += size;
        room += size + 2 * d.size + block;
    }
    bool done = invert(space, inverse, block, d, error);
    for (size_t from = 0; done && from < longest; from += block)
        done = divide_block(space, all, count, from, (factor){inverse, block, false, 0}, d, factors,
                            results);
    for (size_t e = 0; done && e < count; e++) {
        *is_exact &= !significant(all[e].remainder, all[e].size + d.size);
        entries[e] = (factor){all[e].quotient, significant(all[e].quotient, all[e].size),
                              dividends[e].negative != divisor.negative, 0};
    }
    release(all);
    return done;
}

bool divide_integers(workspace *space, integer_matrix *out, integer_matrix a, factor divisor) {
    size_t count = a.rows * a.columns, longest = 1, total = 0;
    *out = (integer_matrix){NULL, a.rows, a.columns};
    for (size_t e = 0; e < count; e++) {
        size_t size = quotient_size(a.entries[e], divisor);
        if (a.entries[e].size && !size)
            return true;
        longest = larger(longest, size);
        total += size;
    }
    factor *entries = allocate(1, count * sizeof(factor) + total * sizeof(limb));
    bool is_exact = true;
    bool done =
        entries && divide_all(space, entries, &is_exact, a.entries, count, divisor, longest, total);
    if (done && is_exact)
        out->entries = entries;
    else
        release(entries);
    return done;
}
