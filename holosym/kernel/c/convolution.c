/* A matrix product by transforms: one for each factor, and one back for each entry. */
#include "methods.h"
#include "transform.h"

enum {
    GUARD = 2,  /* the coefficients that are kept below B^0 */
    NEARBY = 4, /* limbs by which the rows of b may differ and still share an origin */
};

void find_frames(frame *b_frames, frame *row_frames, const matrix_product *p) {
    frame origins = NO_FRAME;
    for (size_t k = 0; k < p->inner; k++) {
        b_frames[k] = NO_FRAME;
        for (const factor *b = p->b + k * p->columns; b < p->b + (k + 1) * p->columns; b++)
            if (b->size)
                widen(&b_frames[k], b->shift, top_of(b));
        if (!is_empty(b_frames[k]))
            widen(&origins, b_frames[k].bottom, b_frames[k].bottom + 1);
    }
    /* With one origin, the two parts of a complex entry lie alike in both of their rows. */
    if (!is_empty(origins) && origins.top - origins.bottom <= NEARBY)
        for (size_t k = 0; k < p->inner; k++)
            if (!is_empty(b_frames[k]))
                b_frames[k].bottom = origins.bottom;
    for (size_t i = 0; i < p->rows; i++) {
        row_frames[i] = NO_FRAME;
        for (size_t k = 0; k < p->inner; k++) {
            const factor *a = &p->a[i * p->inner + k];
            if (a->size && !is_empty(b_frames[k]))
                widen(&row_frames[i], a->shift + b_frames[k].bottom,
                      top_of(a) + b_frames[k].top - 1);
        }
    }
}

/* A place for the spectrum of limbs B^offset. If another holds it already, `values` points there.
 */
typedef struct {
    const factor *x;
    size_t offset;
    reals *own;
    const reals *values;
} slot;

/* The coefficients [from, to) of an entry that matter, modulo each prime. */
typedef struct {
    size_t from, to;
    reals *residues[PRIMES];
} window;

typedef struct {
    const matrix_product *p;
    frame *b_frames, *row_frames;
    window *windows;
    slot *slots; /* for b, and then for two rows of a in turn */
    size_t slot_count;
    reals *sum;
    transform t;
} convolution;

static void fill_slot(convolution *c, slot *s, const factor *x, size_t offset) {
    const reals *found = NULL;
    for (const slot *other = c->slots; other < c->slots + c->slot_count; other++)
        if (other->values == other->own && other->x->limbs == x->limbs &&
            other->x->size == x->size && other->offset == offset)
            found = other->own;
    if (!found)
        transform_forward(&c->t, s->own, x->limbs, x->size, offset);
    *s = (slot){x, offset, s->own, found ? found : s->own};
}

static void empty_slots(slot *slots, size_t count) {
    for (size_t i = 0; i < count; i++)
        slots[i].values = NULL;
}

static void multiply_entry(convolution *c, const slot *row, size_t j, window *w, int prime) {
    const reals *addend = NULL;
    for (size_t k = 0; k < c->p->inner; k++) {
        const slot *a = &row[k], *b = &c->slots[k * c->p->columns + j];
        if (a->values && b->values) {
            bool negative = a->x->negative != b->x->negative;
            multiply_spectra(&c->t, c->sum, a->values, b->values, negative, addend);
            addend = c->sum;
        }
    }
    if (addend)
        transform_back(&c->t, w->residues[prime], c->sum, w->from, w->to);
    else
        w->to = w->from;
}

static void multiply_modulo(convolution *c, int prime) {
    const matrix_product *p = c->p;
    size_t b_count = p->inner * p->columns;
    empty_slots(c->slots, c->slot_count);
    for (size_t e = 0; e < b_count; e++)
        if (p->b[e].size)
            fill_slot(c, &c->slots[e], &p->b[e],
                      p->b[e].shift - c->b_frames[e / p->columns].bottom);
    for (size_t turn = 0; turn < p->rows; turn++) {
        /* A complex matrix is [X, -Y; Y, X]. In this order, a row finds its spectra in the last. */
        size_t i = turn / 2 + turn % 2 * divide_up(p->rows, 2);
        slot *row = c->slots + b_count + turn % 2 * p->inner;
        empty_slots(row, p->inner);
        for (size_t k = 0; k < p->inner; k++) {
            const factor *a = &p->a[i * p->inner + k];
            if (a->size && !is_empty(c->b_frames[k]))
                fill_slot(c, &row[k], a,
                          a->shift + c->b_frames[k].bottom - c->row_frames[i].bottom);
        }
        for (size_t j = 0; j < p->columns; j++) {
            window *w = &c->windows[i * p->columns + j];
            if (w->from < w->to)
                multiply_entry(c, row, j, w, prime);
        }
    }
}

static window window_of(frame row, size_t size) {
    if (is_empty(row))
        return (window){0};
    int64_t from = greater(0, -GUARD - row.bottom), to = lesser(row.top, size) - row.bottom;
    if (from >= to)
        return (window){0};
    return (window){.from = from / LANES * LANES, .to = round_up(to, LANES)};
}

/* `limbs` is scratch. It starts from coefficient w->from, which stands at B^(bottom + w->from). */
static void write_entry(result out, const window *w, int64_t bottom, limb *limbs) {
    int64_t size = out.size, from = size, to = size;
    int sign = 0;
    if (w->from < w->to) {
        int64_t place = bottom + (int64_t)w->from, count = w->to - w->from + CARRY_LIMBS;
        combine_residues(limbs, w->residues, (w->to - w->from) / LANES);
        sign = (int64_t)limbs[count - 1] < 0 ? -1 : 0;
        from = greater(place, 0);
        to = lesser(place + count, size);
        memcpy(out.limbs + from, limbs + (from - place), (to - from) * sizeof(limb));
    }
    memset(out.limbs, 0, from * sizeof(limb));
    memset(out.limbs + to, sign, (size - to) * sizeof(limb));
}

static bool convolve(workspace *space, convolution *c, shape s) {
    const matrix_product *p = c->p;
    size_t entries = p->rows * p->columns, n = vectors_of(s) + CARRY_LIMBS / LANES;
    size_t vectors = (c->slot_count + 1) * n;
    find_frames(c->b_frames, c->row_frames, p);
    for (size_t e = 0; e < entries; e++) {
        c->windows[e] = window_of(c->row_frames[e / p->columns], p->out[e].size);
        vectors += PRIMES * (c->windows[e].to - c->windows[e].from) / LANES;
    }
    reals *room = reserve(space, vectors * sizeof(reals));
    if (!room)
        return false;
    for (size_t i = 0; i < c->slot_count; i++, room += n)
        c->slots[i].own = room;
    c->sum = room;
    room += n;
    for (window *w = c->windows; w < c->windows + entries; w++)
        for (int prime = 0; prime < PRIMES; prime++, room += (w->to - w->from) / LANES)
            w->residues[prime] = room;

    for (int prime = 0; prime < PRIMES; prime++) {
        if (!prepare_transform(&c->t, s, prime))
            return false;
        multiply_modulo(c, prime);
    }
    for (size_t e = 0; e < entries; e++)
        if (p->out[e].size)
            write_entry(p->out[e], &c->windows[e], c->row_frames[e / p->columns].bottom,
                        (limb *)c->sum);
    return true;
}

bool transform_product(workspace *space, const matrix_product *p, shape s) {
    size_t entries = p->rows * p->columns, frames = p->inner + p->rows;
    convolution c = {.p = p, .slot_count = p->inner * (p->columns + smaller(p->rows, 2))};
    c.slots = allocate(1, c.slot_count * sizeof(slot) + entries * sizeof(window) +
                              frames * sizeof(frame));
    if (!c.slots)
        return false;
    c.windows = (window *)(c.slots + c.slot_count);
    c.b_frames = (frame *)(c.windows + entries);
    c.row_frames = c.b_frames + p->inner;
    bool done = convolve(space, &c, s);
    release(c.slots);
    return done;
}
