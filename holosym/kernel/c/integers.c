#include "integers.h"

#include <string.h>

enum { SHORT_PRODUCT = 24 }; /* limbs, up to which steps are applied one at a time */

static bool is_negative(const limb *x, size_t size) { return size && (int64_t)x[size - 1] < 0; }

/* Turns two's complement into a sign and a magnitude, in place. */
static factor to_factor(limb *x, size_t size) {
    bool negative = is_negative(x, size);
    if (negative)
        negate_limbs(x, size);
    return (factor){x, significant(x, size), negative, 0};
}

/* The limb above the longest term holds the sum's carries and its sign. */
static size_t entry_size(integer_matrix a, integer_matrix b, size_t i, size_t j) {
    size_t size = 0;
    for (size_t k = 0; k < a.columns; k++) {
        size_t left = a.entries[i * a.columns + k].size, right = b.entries[k * b.columns + j].size;
        if (left && right)
            size = larger(size, left + right + 1);
    }
    return size;
}

bool multiply_integers(workspace *space, integer_matrix *out, integer_matrix a, integer_matrix b) {
    size_t count = a.rows * b.columns, limbs = 0;
    result *sums = allocate(count, sizeof(result));
    if (!sums)
        return false;
    for (size_t e = 0; e < count; e++)
        limbs += sums[e].size = entry_size(a, b, e / b.columns, e % b.columns);
    factor *entries = allocate(1, count * sizeof(factor) + limbs * sizeof(limb));
    bool done = entries;
    if (done) {
        limb *room = (limb *)(entries + count);
        for (size_t e = 0; e < count; room += sums[e++].size)
            sums[e].limbs = room;
        matrix_product product = {sums, a.entries, b.entries, a.rows, a.columns, b.columns};
        done = multiply_matrices(space, &product);
    }
    for (size_t e = 0; done && e < count; e++)
        entries[e] = to_factor(sums[e].limbs, sums[e].size);
    if (done)
        *out = (integer_matrix){entries, a.rows, b.columns};
    else
        release(entries);
    release(sums);
    return done;
}

/* Copies the entry's value to `room`, and moves on to the next point. */
static limb *next_value(const polynomial_entry *entry, size_t width, limb *room) {
    limb *level = entry->differences;
    memcpy(room, level, width * sizeof(limb));
    for (size_t i = 1; i < entry->levels; i++, level += width)
        add_limbs(level, level, level + width, width);
    return room;
}

/* An entry of a short product, in two's complement. Size 0 marks one that no term has reached. */
typedef result running_sum;

/* sum += x y modulo B^size, where y is extended to that size first. */
static void add_scaled(running_sum *sum, factor x, running_sum *y, size_t size) {
    for (limb sign = -(limb)is_negative(y->limbs, y->size); y->size < size;)
        y->limbs[y->size++] = sign;
    if (!sum->size)
        memset(sum->limbs, 0, size * sizeof(limb));
    sum->size = size;
    for (size_t i = 0; i < smaller(x.size, size); i++)
        (x.negative ? subtract_multiple : add_multiple)(sum->limbs + i, y->limbs, size - i,
                                                        x.limbs[i]);
}

static size_t product_size(const step_matrix *m, size_t steps) { return steps * m->bits / 64 + 1; }

static void take_step(running_sum *next, running_sum *now, step_matrix *m, size_t size,
                      limb *room) {
    size_t r = m->size;
    for (size_t e = 0; e < r * r; e++)
        next[e].size = 0;
    for (const polynomial_entry *entry = m->entries; entry < m->entries + m->count; entry++) {
        factor x = to_factor(next_value(entry, m->width, room), m->width);
        for (size_t j = 0; j < r; j++)
            if (now[entry->column * r + j].size)
                add_scaled(&next[entry->row * r + j], x, &now[entry->column * r + j], size);
    }
}

/* A step has few entries, and short ones, so a short product takes them one at a time. */
static bool multiply_in_turn(workspace *space, integer_matrix *out, step_matrix *m, size_t steps) {
    size_t r = m->size, cells = r * r, size = product_size(m, steps), bytes = size * sizeof(limb);
    running_sum *now = reserve(space, 2 * cells * (sizeof *now + bytes) + m->width * sizeof(limb));
    factor *entries = now ? allocate(cells, sizeof(factor) + bytes) : NULL;
    if (!entries)
        return false;
    running_sum *next = now + cells;
    limb *room = (limb *)(next + cells);
    for (size_t e = 0; e < 2 * cells; e++, room += size)
        now[e] = (running_sum){room, 0};
    for (const polynomial_entry *entry = m->entries; entry < m->entries + m->count; entry++) {
        running_sum *first = &now[entry->row * r + entry->column];
        *first = (running_sum){next_value(entry, m->width, first->limbs), m->width};
    }
    for (size_t step = 2; step <= steps; step++) {
        running_sum *former = now;
        take_step(next, now, m, product_size(m, step), room);
        now = next;
        next = former;
    }
    room = (limb *)(entries + cells);
    for (size_t e = 0; e < cells; e++, room += size)
        entries[e] = to_factor(memcpy(room, now[e].limbs, now[e].size * sizeof(limb)), now[e].size);
    *out = (integer_matrix){entries, r, r};
    return true;
}

bool multiply_steps(workspace *space, integer_matrix *out, step_matrix *m, size_t steps) {
    if (steps <= 1 || product_size(m, steps) <= SHORT_PRODUCT)
        return multiply_in_turn(space, out, m, steps);
    integer_matrix earlier = {0}, later = {0};
    bool done = multiply_steps(space, &earlier, m, steps / 2) &&
                multiply_steps(space, &later, m, steps - steps / 2) &&
                multiply_integers(space, out, later, earlier);
    release(earlier.entries);
    release(later.entries);
    return done;
}
