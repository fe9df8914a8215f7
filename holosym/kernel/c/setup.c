#include "setup.h"

/* Limb products in one call of apply_balls, which cannot be interrupted. */
static const size_t LONGEST_CALL = (size_t)1 << 29;

/* Half of each exponent. Where none is above 1, the first parameter that occurs. */
static size_t about_half(const setup *S, size_t monomial) {
    size_t half = 0, first = 0;
    for (size_t v = 0, weight = 1; v < S->parameters; weight *= S->radices[v++]) {
        size_t exponent = monomial / weight % S->radices[v];
        half += exponent / 2 * weight;
        if (exponent && !first)
            first = weight;
    }
    return half ? half : first;
}

static const ball *power(task *work, setup *S, size_t monomial) {
    if (S->powers[monomial])
        return S->powers[monomial];
    size_t half = about_half(S, monomial);
    const ball *a = power(work, S, half), *b = power(work, S, monomial - half);
    ball *product = new_balls(work, &S->memory, S->parts, capacity_for(S->precision));
    if (S->parts == 1)
        multiply_balls(work, product, a, b, S->precision);
    else
        apply_balls(work, product, (ball[]){a[0], negated(a[1]), a[1], a[0]}, b, 2, 2,
                    S->precision);
    return S->powers[monomial] = product;
}

static void find_factors(task *work, setup *S, stage *blocks) {
    size_t levels = blocks->W->levels;
    size_t capacity = smaller(levels + 2, capacity_for(S->precision)); /* i m has one limb */
    blocks->factors = new_balls(work, &S->memory, levels, capacity);
    blocks->factors[0] = ONE;
    for (size_t i = 1; i < levels; i++) {
        limb digit = i * blocks->W->m;
        ball next = {.limbs = &digit, .radius = ZERO_BOUND};
        set_midpoint(&next, &digit, 1, 0);
        multiply_balls(work, &blocks->factors[i], &next, &blocks->factors[i - 1], S->precision);
    }
}

void prepare(task *work, setup *S) {
    size_t monomials = 1;
    for (size_t v = 0; v < S->parameters; v++)
        monomials = times(work, monomials, S->radices[v]);
    S->powers = take(work, &S->memory, monomials, sizeof(ball *));
    S->powers[0] = new_balls(work, &S->memory, S->parts, 0);
    S->powers[0][0] = ONE;
    for (size_t v = 0, weight = 1; v < S->parameters; weight *= S->radices[v++])
        if (S->radices[v] > 1)
            S->powers[weight] = &S->point[v * S->parts];

    for (stage *blocks = S->stages; blocks < S->stages + S->stage_count; blocks++) {
        size_t cells = blocks->W->size * blocks->W->size;
        find_factors(work, S, blocks);
        blocks->differences = take(work, &S->memory, S->parts * cells, sizeof(ball *));
        for (size_t e = 0; e < cells; e++) {
            const expanded_entry *entry = &blocks->W->entries[e];
            for (size_t j = 0; j < entry->count; j++)
                power(work, S, entry->monomials[j]);
            for (size_t part = 0; part < S->parts && entry->count; part++)
                blocks->differences[part * cells + e] =
                    new_balls(work, &S->memory, entry->levels, capacity_for(S->precision));
        }
    }
}

/* How many levels of an entry go into one call. */
static size_t levels_at_once(const setup *S, const expanded_entry *entry, size_t shares) {
    size_t scalar_limbs = 1;
    for (size_t j = 0; j < entry->count; j++)
        scalar_limbs += entry->coefficients[j].size;
    size_t levels = larger(8, LONGEST_CALL / scalar_limbs / capacity_for(S->precision));
    return smaller(levels, divide_up(entry->levels, shares == 1 ? 1 : 4 * shares));
}

void find_differences(task *work, const setup *S, size_t share, size_t shares) {
    size_t turn = 0, room = 0;
    ball *sums = NULL;
    for (const stage *blocks = S->stages; blocks < S->stages + S->stage_count; blocks++) {
        size_t cells = blocks->W->size * blocks->W->size;
        for (size_t e = 0; e < S->parts * cells; e++) {
            const expanded_entry *entry = &blocks->W->entries[e % cells];
            if (!entry->count)
                continue;
            ball *powers = borrow(work, POWERS, entry->count, sizeof(ball));
            for (size_t j = 0; j < entry->count; j++)
                powers[j] = S->powers[entry->monomials[j]][e / cells];
            size_t at_once = levels_at_once(S, entry, shares);
            if (at_once > room) {
                room = at_once + 2;
                sums = new_balls(work, &work->scratch, room, capacity_for(S->precision));
            }
            for (size_t first = 0; first < entry->levels; first += at_once) {
                if (turn++ % shares != share)
                    continue;
                size_t rows = smaller(at_once, entry->levels - first);
                apply_balls(work, sums, entry->coefficients + first * entry->count, powers, rows,
                            entry->count, S->precision);
                for (size_t i = first; i < first + rows; i++)
                    multiply_balls(work, &blocks->differences[e][i], &blocks->factors[i],
                                   &sums[i - first], S->precision);
            }
        }
    }
}
