#include "expansion.h"

/* Inlined in `expand`, the inner loops would run out of registers. */
#define APART static __attribute__((noinline))

/* One column of a partial product: a polynomial in k for each row and monomial. Its coefficients
 * are in two's complement, and all have the same width. */
typedef struct {
    size_t width;
    size_t *lengths;
    limb **coefficients;
    use room;
} column;

/* out ± multiplier a, for each of `count` numbers. Each has `size` limbs, `width` from the next. */
APART void add_multiples(limb *out, const limb *a, size_t count, size_t width, size_t size,
                         limb multiplier, bool negative) {
    limb flip = -(limb)negative; /* -a = ~a + 1 */
    for (; count--; out += width, a += width) {
        limb carry = multiplier & flip;
        for (size_t i = 0; i < size; i++)
            out[i] = multiply_add(a[i] ^ flip, multiplier, out[i], &carry);
    }
}

/* f times k + s, by (k + s) N_i = N_{i+1} + (first + s + m i) N_i. Returns its new length. */
APART size_t times_index(limb *f, size_t length, size_t width, const block_recipe *recipe,
                         size_t s) {
    /* f has a zero before it, so each coefficient has a neighbour below. */
    if (length < recipe->levels)
        memcpy(f + length * width, f + (length - 1) * width, width * sizeof(limb));
    for (size_t i = length; i--;) {
        int64_t node = recipe->first + (int64_t)(s + recipe->m * i);
        limb flip = -(limb)(node < 0), multiplier = (node ^ flip) - flip, carry = multiplier & flip;
        limb *here = f + i * width, *below = here - width;
        for (size_t l = 0; l < width; l++)
            here[l] = multiply_add(here[l] ^ flip, multiplier, below[l], &carry);
    }
    return smaller(length + 1, recipe->levels);
}

static void widen(limb *out, size_t width, const limb *in, size_t old_width, size_t count) {
    if (width == old_width) {
        memcpy(out, in, count * width * sizeof(limb));
        return;
    }
    for (; count--; out += width, in += old_width)
        for (size_t l = 0; l < width; l++)
            out[l] = l < old_width ? in[l] : -(in[old_width - 1] >> 63);
}

/* Gives each polynomial the room that its length asks for, and sets it to zero. */
static void lay_out(task *work, column *to, size_t polynomials) {
    size_t total = 0;
    for (size_t e = 0; e < polynomials; e++)
        total += to->lengths[e];
    limb *next = borrow(work, to->room, times(work, total, to->width), sizeof(limb));
    memset(next, 0, total * to->width * sizeof(limb));
    for (size_t e = 0; e < polynomials; e++) {
        to->coefficients[e] = next;
        next += to->lengths[e] * to->width;
    }
}

static void find_lengths(column *to, const column *from, const block_recipe *recipe) {
    size_t monomials = recipe->monomials;
    memset(to->lengths, 0, recipe->size * monomials * sizeof(size_t));
    for (const term *t = recipe->terms; t < recipe->terms + recipe->term_count; t++) {
        const size_t *old = from->lengths + t->column * monomials;
        size_t *new = to->lengths + t->row * monomials + t->monomial;
        for (size_t j = 0; j + t->monomial < monomials; j++)
            if (old[j])
                new[j] = larger(new[j], smaller(old[j] + t->power, recipe->levels));
    }
}

/* to = M(x, k + s) from */
static void take_step(task *work, column *to, const column *from, const block_recipe *recipe,
                      size_t s) {
    size_t monomials = recipe->monomials;
    size_t width = to->width = times(work, s + 1, recipe->growth) / 64 + 1;
    find_lengths(to, from, recipe);
    lay_out(work, to, recipe->size * monomials);
    limb *zero = borrow(work, POLYNOMIAL, times(work, recipe->levels + 1, width), sizeof(limb));
    limb *f = zero + width;
    memset(zero, 0, width * sizeof(limb));

    const term *last = recipe->terms + recipe->term_count, *end;
    for (const term *begin = recipe->terms; begin < last; begin = end) {
        for (end = begin; end < last && end->column == begin->column;)
            end++;
        for (size_t j = 0; j < monomials; j++) {
            size_t source = begin->column * monomials + j, length = from->lengths[source];
            if (!length)
                continue;
            widen(f, width, from->coefficients[source], from->width, length);
            size_t power = 0;
            for (const term *t = begin; t < end; t++) {
                for (; power < t->power; power++)
                    length = times_index(f, length, width, recipe, s);
                limb *target = to->coefficients[t->row * monomials + j + t->monomial];
                const ball *c = &t->coefficient;
                for (size_t l = 0, at = c->exponent; l < c->size && at < width; l++, at++)
                    add_multiples(target + at, f, length, width, width - at, c->limbs[l],
                                  c->negative);
            }
            spend(work, (end - begin + power) * length * width);
        }
    }
}

static void keep_entry(task *work, arena *memory, expanded_entry *entry, const column *block,
                       size_t row, size_t monomials) {
    const size_t *lengths = block->lengths + row * monomials;
    size_t width = block->width, total = 0;
    for (size_t j = 0; j < monomials; j++) {
        entry->count += lengths[j] > 0;
        entry->levels = larger(entry->levels, lengths[j]);
        total += lengths[j];
    }
    if (!total)
        return;
    entry->monomials = take(work, memory, entry->count, sizeof(size_t));
    entry->coefficients = new_balls(work, memory, times(work, entry->levels, entry->count), 0);
    limb *room = take(work, memory, (total + 1) * width, sizeof(limb));
    for (size_t j = 0, place = 0; j < monomials; j++) {
        if (!lengths[j])
            continue;
        for (size_t i = 0; i < lengths[j]; i++) {
            ball *c = &entry->coefficients[i * entry->count + place];
            c->limbs = room;
            set_midpoint(c, block->coefficients[row * monomials + j] + i * width, width, 0);
            room += c->size;
        }
        entry->monomials[place++] = j;
    }
}

void expand(task *work, expansion *W, const block_recipe *recipe) {
    size_t size = recipe->size, polynomials = times(work, size, recipe->monomials);
    W->size = size;
    W->m = recipe->m;
    W->levels = recipe->levels;
    W->entries = take(work, &W->memory, size * size, sizeof(expanded_entry));
    column pair[2] = {{.room = EVEN_STEPS}, {.room = ODD_STEPS}};
    for (column *c = pair; c < pair + 2; c++) {
        c->lengths = take(work, &work->scratch, polynomials, sizeof(size_t));
        c->coefficients = take(work, &work->scratch, polynomials, sizeof(limb *));
    }
    for (size_t j = 0; j < size; j++) {
        memset(pair[0].lengths, 0, polynomials * sizeof(size_t));
        pair[0].width = pair[0].lengths[j * recipe->monomials] = 1;
        lay_out(work, &pair[0], polynomials);
        pair[0].coefficients[j * recipe->monomials][0] = 1;
        for (size_t s = 0; s < recipe->m; s++) {
            take_step(work, &pair[(s + 1) % 2], &pair[s % 2], recipe, s);
            spend(work, polynomials);
        }
        for (size_t i = 0; i < size; i++)
            keep_entry(work, &W->memory, &W->entries[i * size + j], &pair[recipe->m % 2], i,
                       recipe->monomials);
    }
}
