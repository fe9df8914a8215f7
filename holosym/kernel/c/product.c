/* The choice of a method, and the division of a product into parts that suit different ones. */
#include <math.h>

#include "costs.h"

static size_t a_count(const matrix_product *p) { return p->rows * p->inner; }
static size_t b_count(const matrix_product *p) { return p->inner * p->columns; }

static matrix_product with_factors(const matrix_product *p, const factor *a, const factor *b) {
    return (matrix_product){p->out, a, b, p->rows, p->inner, p->columns};
}

/* Takes the lowest limbs off x, as many as it has up to `count`, and returns them. */
static factor peel(factor *x, int64_t count) {
    factor low = *x;
    low.size = lesser(greater(count, 0), x->size);
    if (low.size)
        *x = (factor){x->limbs + low.size, x->size - low.size, x->negative, top_of(&low)};
    return low;
}

/* Drops the limbs of the factors x whose products with all of their partners are below 1 / B. */
static void trim(factor *x, size_t count, size_t stride, const factor *partners,
                 size_t partner_count, size_t partner_stride) {
    frame reach = NO_FRAME;
    for (size_t i = 0; i < partner_count * partner_stride; i += partner_stride)
        if (partners[i].size)
            widen(&reach, partners[i].shift, top_of(&partners[i]));
    for (size_t i = 0; i < count * stride; i += stride)
        peel(&x[i], is_empty(reach) ? INT64_MAX : -1 - reach.top - x[i].shift);
}

static void trim_both(factor *a, factor *b, const matrix_product *p) {
    for (size_t k = 0; k < p->inner; k++) {
        trim(a + k, p->rows, p->inner, b + k * p->columns, p->columns, 1);
        trim(b + k * p->columns, p->columns, 1, a + k, p->rows, p->inner);
    }
}

/* A product as a sum of parts. The first goes by transforms, if it has a shape. */
enum { MAX_PARTS = 3 };
typedef struct {
    factor *a[MAX_PARTS], *b[MAX_PARTS];
    frame *b_frames, *row_frames;
    shape shape;
} division;

/* To be released as d->a[0]. */
static bool allocate_division(division *d, const matrix_product *p) {
    size_t factors = a_count(p) + b_count(p);
    factor *room =
        allocate(1, MAX_PARTS * factors * sizeof(factor) + (p->inner + p->rows) * sizeof(frame));
    if (!room)
        return false;
    for (int part = 0; part < MAX_PARTS; part++, room += factors) {
        d->a[part] = room;
        d->b[part] = room + a_count(p);
    }
    d->b_frames = (frame *)room;
    d->row_frames = d->b_frames + p->inner;
    d->shape = (shape){0};
    return true;
}

/* Part 0 is long a by long b, part 1 is the rest of a by b, and part 2 is long a by short b.
 *
 * If a row's frame exceeds `length`, the lowest limbs of its long factors go to the rest too. A few
 * of them cost less than the next length would. Returns the length that part 0 needs. */
static size_t divide(division *d, const matrix_product *p, int64_t length) {
    factor *a = d->a[0], *b = d->b[0];
    memcpy(a, p->a, a_count(p) * sizeof(factor));
    memcpy(b, p->b, b_count(p) * sizeof(factor));
    trim_both(a, b, p);
    for (size_t e = 0; e < b_count(p); e++) {
        d->b[1][e] = b[e];
        d->b[2][e] = peel(&b[e], b[e].size < LONG_FACTOR ? INT64_MAX : 0);
    }
    for (size_t e = 0; e < a_count(p); e++)
        d->a[1][e] = peel(&a[e], a[e].size < LONG_FACTOR ? INT64_MAX : 0);

    matrix_product long_part = with_factors(p, a, b);
    find_frames(d->b_frames, d->row_frames, &long_part);
    int64_t needed = 0;
    for (size_t i = 0; i < p->rows; i++) {
        frame row = d->row_frames[i];
        int64_t excess = is_empty(row) ? 0 : row.top - row.bottom - length;
        needed = greater(needed, is_empty(row) ? 0 : row.top - row.bottom);
        for (size_t k = 0, e = i * p->inner; excess > 0 && k < p->inner; k++, e++)
            if (a[e].size && !is_empty(d->b_frames[k]))
                d->a[1][e] = peel(&a[e], row.bottom + excess - d->b_frames[k].bottom - a[e].shift);
    }
    memcpy(d->a[2], a, a_count(p) * sizeof(factor));
    trim_both(d->a[1], d->b[1], p);
    trim_both(d->a[2], d->b[2], p);
    return needed;
}

static survey survey_part(const division *d, const matrix_product *p, int part) {
    matrix_product q = with_factors(p, d->a[part], d->b[part]);
    return survey_of(&q);
}

static double cost_of_rest(const division *d, const matrix_product *p) {
    double cost = 0;
    for (int part = 1; part < MAX_PARTS; part++) {
        survey s = survey_part(d, p, part);
        cost += s.terms ? direct_cost(s) : 0;
    }
    return cost;
}

/* Divides p in the cheapest way that has transforms, and returns the cost. */
static double plan_transforms(division *d, const matrix_product *p) {
    size_t needed = divide(d, p, INT64_MAX);
    survey long_part = survey_part(d, p, 0);
    transform_counts counts = {0, long_part.entries, long_part.terms};
    for (size_t e = 0; e < a_count(p) + b_count(p); e++)
        counts.forward += d->a[0][e].size != 0; /* b follows a */
    d->shape = shape_for(needed, counts);
    if (!d->shape.degree || !counts.terms)
        return INFINITY;
    double cost = transform_cost(d->shape, counts) + cost_of_rest(d, p);
    shape shorter = shape_for(needed - needed / 9, counts);
    if (length_of(shorter) < needed) {
        divide(d, p, length_of(shorter));
        double peeled = transform_cost(shorter, counts) + cost_of_rest(d, p);
        if (peeled < cost) {
            d->shape = shorter;
            return peeled;
        }
        divide(d, p, INT64_MAX);
    }
    return cost;
}

/* Divides a in two: between its columns, or if it has only one, between low and high limbs. */
static void halve(division *d, const matrix_product *p) {
    frame used = NO_FRAME;
    for (size_t e = 0; e < a_count(p); e++)
        if (p->a[e].size)
            widen(&used, e % p->inner, e % p->inner + 1);
    for (size_t e = 0; e < a_count(p); e++) {
        size_t size = p->a[e].size, middle = (used.bottom + used.top) / 2;
        size_t low = used.top - used.bottom == 1 ? size / 2 : e % p->inner < middle ? size : 0;
        d->a[0][e] = p->a[e];
        d->a[1][e] = peel(&d->a[0][e], low);
        d->a[2][e] = (factor){0};
    }
    for (int part = 0; part < MAX_PARTS; part++)
        memcpy(d->b[part], p->b, b_count(p) * sizeof(factor));
    d->shape = (shape){0};
}

static bool multiply_part(workspace *space, const division *d, int part, const matrix_product *q) {
    if (part == 0 && d->shape.degree)
        return transform_product(space, q, d->shape);
    return multiply_matrices(space, q);
}

/* Each part is taken with one more limb below B^0, so that their errors add up to almost nothing.
 */
static bool add_parts(workspace *space, division *d, const matrix_product *p) {
    size_t entries = p->rows * p->columns, limbs = entries;
    for (size_t e = 0; e < entries; e++)
        limbs += p->out[e].size;
    result *sums = allocate(1, 2 * (entries * sizeof(result) + limbs * sizeof(limb)));
    if (!sums)
        return false;
    result *addends = sums + entries;
    limb *room = (limb *)(addends + entries);
    for (size_t e = 0; e < 2 * entries; room += sums[e++].size)
        sums[e] = (result){room, p->out[e % entries].size + 1};

    bool done = true;
    for (int part = 0; done && part < MAX_PARTS; part++) {
        if (part && !survey_part(d, p, part).terms)
            continue;
        for (size_t e = 0; e < a_count(p); e++)
            d->a[part][e].shift++;
        matrix_product q = with_factors(p, d->a[part], d->b[part]);
        q.out = part ? addends : sums;
        done = multiply_part(space, d, part, &q);
        for (size_t e = 0; done && part && e < entries; e++)
            add_limbs(sums[e].limbs, sums[e].limbs, addends[e].limbs, sums[e].size);
    }
    for (size_t e = 0; done && e < entries; e++)
        if (p->out[e].size)
            memcpy(p->out[e].limbs, sums[e].limbs + 1, p->out[e].size * sizeof(limb));
    release(sums);
    return done;
}

static bool multiply_directly(workspace *space, const matrix_product *p, survey s) {
    return s.scalar <= s.schoolbook ? scalar_product(space, p) : schoolbook_product(space, p);
}

/* A library in the same process may have changed the rounding, and only scalar code is immune. */
static bool rounds_to_nearest(void) {
    volatile double tiny = 0x1p-60;
    return 1 + tiny == 1 - tiny;
}

bool multiply_matrices(workspace *space, const matrix_product *p) {
    if (!rounds_to_nearest())
        return scalar_product(space, p);
    survey s = survey_of(p);
    if (!s.has_long_term && s.load <= SCHOOLBOOK_LOAD)
        return multiply_directly(space, p, s);

    division d;
    if (!allocate_division(&d, p))
        return false;
    bool done, transforms = s.has_long_term && plan_transforms(&d, p) < direct_cost(s);
    if (s.load > (transforms ? TRANSFORM_LOAD : SCHOOLBOOK_LOAD)) {
        halve(&d, p);
        done = add_parts(space, &d, p);
    } else if (!transforms) {
        done = multiply_directly(space, p, s);
    } else if (cost_of_rest(&d, p) > 0) {
        done = add_parts(space, &d, p);
    } else {
        matrix_product whole = with_factors(p, d.a[0], d.b[0]);
        done = transform_product(space, &whole, d.shape);
    }
    release(d.a[0]);
    return done;
}

double product_cost(const matrix_product *p) {
    survey s = survey_of(p);
    double cost = direct_cost(s);
    division d;
    if (s.has_long_term && allocate_division(&d, p)) {
        cost = fmin(cost, plan_transforms(&d, p));
        release(d.a[0]);
    }
    return s.load > TRANSFORM_LOAD ? cost * (1 + (double)s.load / TRANSFORM_LOAD) / 2 : cost;
}
