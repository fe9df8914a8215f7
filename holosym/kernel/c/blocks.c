#include "blocks.h"

/* A radius grows like t^levels. Held for t up to t (1 + SLACK/levels), it is too large by e^SLACK.
 */
enum { SLACK = 6 };

/* Bounds on binomial(t, i) for i < levels. */
static void find_binomials(bound *binomials, size_t levels, size_t t) {
    binomials[0] = ONE.magnitude;
    for (size_t i = 1; i < levels; i++) {
        bound last = binomials[i - 1];
        binomials[i] =
            i > t ? ZERO_BOUND : bound_above(last.value * ((double)(t - i + 1) / i), last.exponent);
    }
}

/* The two cells of the real matrix that hold one part of an entry. At a real point they are one. */
static cell_pair cells_of(const block_source *source, size_t place) {
    size_t r = source->size, row = place / r, column = place % r, width = source->parts * r;
    ball *own = &source->matrix[row * width + column];
    if (row >= r)
        return (cell_pair){own, own - r * width + r, true};
    return (cell_pair){own, source->parts == 2 ? own + r * width + r : own, false};
}

static void copy_to_twin(cell_pair at) {
    if (at.twin != at.own)
        *at.twin = at.is_negated ? negated(*at.own) : *at.own;
}

/* x over B^unit, rounded towards zero, in two's complement. Returns whether that changed it. */
static bool to_fixed_point(limb *out, size_t width, const ball *x, int64_t unit) {
    int64_t skipped = lesser(greater(unit - x->exponent, 0), x->size);
    memset(out, 0, width * sizeof(limb));
    if (skipped < x->size) {
        memcpy(out + (x->exponent + skipped - unit), x->limbs + skipped,
               (x->size - skipped) * sizeof(limb));
        if (x->negative)
            negate_limbs(out, width);
    }
    return skipped;
}

/* Any unit gives true bounds. This one keeps each difference whole, unless they span a huge range,
 * as they do for a huge or tiny z. `binomials` are those of the last block. */
static moving_entry tabulate(task *work, const ball *D, size_t levels, const bound *binomials,
                             size_t precision, cell_pair at) {
    bound largest = ZERO_BOUND; /* of all the values and differences */
    int64_t unit = -NOTHING, top = NOTHING, growth = 0;
    for (size_t i = 0; i < levels; i++)
        if (D[i].size) {
            largest = bound_plus_product(largest, binomials[i], D[i].magnitude);
            unit = lesser(unit, D[i].exponent);
            top = greater(top, D[i].magnitude.exponent);
            growth = greater(growth, binomials[i].exponent);
        }
    unit = top == NOTHING ? 0 : greater(unit, limb_of(top - 2 * ((int64_t)precision + growth)));
    size_t width = top == NOTHING ? 1 : limb_of(greater(largest.exponent, top)) + 1 - unit;

    moving_entry entry = {
        .at = at, .first = D[0], .unit = unit, .midpoints = new_table(work, levels, width)};
    limb *limbs = entry.midpoints.limbs;
    entry.radii = take(work, &work->scratch, levels, sizeof(bound));
    for (size_t i = 0; i < levels; i++) {
        entry.radii[i] = D[i].radius;
        if (to_fixed_point(limbs, width, &D[i], unit))
            entry.radii[i] = bound_sum(entry.radii[i], (bound){0.5, 64 * unit + 1});
        set_level(&entry.midpoints, i);
    }
    return entry;
}

static void run_tables(task *work, block_source *source, size_t t) {
    for (size_t e = 0; e < source->moving_count; e++)
        run_table(work, &source->moving[e].midpoints, source->stop - t);
}

block_source open_blocks(task *work, const setup *S, const stage *blocks, size_t first,
                         size_t stop) {
    size_t size = blocks->W->size, cells = size * size;
    block_source source = {size, S->parts, first, stop, .levels = blocks->W->levels};
    source.matrix = new_balls(work, &work->scratch, S->parts * S->parts * cells, 0);
    source.moving = take(work, &work->scratch, S->parts * cells, sizeof(moving_entry));
    source.binomials = take(work, &work->scratch, source.levels, sizeof(bound));
    find_binomials(source.binomials, source.levels, stop - 1);
    for (size_t place = 0; place < S->parts * cells; place++) {
        const ball *D = blocks->differences[place];
        size_t levels = smaller(blocks->W->entries[place % cells].levels, stop);
        while (levels && is_exact_zero(&D[levels - 1]))
            levels--;
        cell_pair at = cells_of(&source, place);
        if (levels == 1) {
            *at.own = D[0];
            copy_to_twin(at);
        }
        if (levels > 1)
            source.moving[source.moving_count++] =
                tabulate(work, D, levels, source.binomials, S->precision, at);
    }
    for (size_t t = 0; t < first; t += RUN)
        run_tables(work, &source, t);
    return source;
}

/* The radius Σ_i binomial(t, i) e_i never falls as t grows, so one bound serves several blocks. */
static void renew_radii(block_source *source) {
    size_t t = smaller(source->next + source->next / source->levels * SLACK +
                           source->next % source->levels * SLACK / source->levels,
                       source->stop - 1);
    find_binomials(source->binomials, source->levels, t);
    for (size_t e = 0; e < source->moving_count; e++) {
        moving_entry *entry = &source->moving[e];
        bound radius = ZERO_BOUND;
        for (size_t i = 0; i < entry->midpoints.levels; i++)
            radius = bound_plus_product(radius, source->binomials[i], entry->radii[i]);
        entry->at.own->radius = radius;
    }
    source->radii_until = t + 1;
}

const ball *next_block(task *work, block_source *source) {
    size_t t = source->next;
    if (t % RUN == 0)
        run_tables(work, source, t);
    if (t >= source->radii_until)
        renew_radii(source);
    for (size_t e = 0; e < source->moving_count; e++) {
        moving_entry *entry = &source->moving[e];
        ball *value = entry->at.own;
        if (t == 0) { /* it may be tiny, and the table in fixed point would lose it */
            *value = entry->first;
        } else {
            get_value(&entry->midpoints, t % RUN);
            value->limbs = entry->midpoints.limbs;
            set_midpoint(value, value->limbs, entry->midpoints.width, entry->unit);
        }
        copy_to_twin(entry->at);
    }
    source->next++;
    return source->matrix;
}
