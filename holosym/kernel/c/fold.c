#include "fold.h"

#include "blocks.h"
#include "shadow.h"

/* The blocks of a folding, through all its stages. */
typedef struct {
    const folding *F;
    size_t next, stage, stage_begins;
    block_source source;
} cursor;

static const ball *advance(task *work, cursor *at) {
    const setup *S = at->F->S;
    if (at->source.next == at->source.stop) {
        while (at->next >= at->stage_begins + S->stages[at->stage].count)
            at->stage_begins += S->stages[at->stage++].count;
        const stage *blocks = &S->stages[at->stage];
        size_t stop = smaller(at->F->stop - at->stage_begins, blocks->count);
        at->source = open_blocks(work, S, blocks, at->next - at->stage_begins, stop);
    }
    work->blocks_done = at->next++ - at->F->first;
    return next_block(work, &at->source);
}

static size_t real_size(const setup *S) { return S->stages[0].W->size * S->parts; }

/* out = A V, for A row by row, and the others column by column. */
static void apply_to_columns(task *work, const setup *S, ball *out, const ball *A, const ball *V,
                             size_t columns) {
    size_t size = real_size(S);
    for (size_t c = 0; c < columns * size; c += size)
        apply_balls(work, out + c, A, V + c, size, size, S->precision);
}

void fold_as_chain(task *work, folding *F) {
    size_t size = real_size(F->S), count = size * F->columns;
    ball *images = new_balls(work, &work->scratch, 2 * count, capacity_for(F->S->precision));
    ball *centre = take(work, &work->scratch, count, sizeof(ball));
    memcpy(centre, F->start, count * sizeof(ball));
    shadow errors = new_shadow(work, size, F->columns, F->start);
    for (cursor at = {F, F->first, .stage = 0}; at.next < F->stop;) {
        const ball *block = advance(work, &at);
        ball *image = images + at.next % 2 * count;
        for (size_t i = 0; i < count; i++)
            centre[i].radius = ZERO_BOUND;
        apply_to_columns(work, F->S, image, block, centre, F->columns);
        follow_block(&errors, block, image);
        if (errors.has_overflowed) {
            fold_as_tree(work, F);
            return;
        }
        spend(work, size * size * size);
        memcpy(centre, image, count * sizeof(ball));
    }
    set_radii(&errors, centre);
    F->end = centre;
}

static const ball *transposed(ball *out, const ball *A, size_t size) {
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            out[j * size + i] = A[i * size + j];
    return out;
}

void fold_as_tree(task *work, folding *F) {
    const setup *S = F->S;
    size_t size = real_size(S), cells = size * size, capacity = capacity_for(S->precision);
    ball *stack[64] = {0}; /* subproducts column by column, the earliest first */
    ball *spare = new_balls(work, &work->scratch, cells, capacity);
    ball *rows = take(work, &work->scratch, cells, sizeof(ball));
    size_t depth = 0;
    for (cursor at = {F, F->first, .stage = 0}; at.next < F->stop;) {
        const ball *block = transposed(rows, advance(work, &at), size);
        if (!stack[depth])
            stack[depth] = new_balls(work, &work->scratch, cells, capacity);
        apply_balls(work, stack[depth++], block, &ONE, cells, 1, S->precision);
        for (size_t count = at.next - F->first; count % 2 == 0; count /= 2) {
            ball *later = stack[--depth], *earlier = stack[depth - 1];
            apply_to_columns(work, S, spare, transposed(rows, later, size), earlier, size);
            stack[depth - 1] = spare;
            spare = earlier;
        }
    }
    size_t count = size * F->columns;
    ball *images = new_balls(work, &work->scratch, 2 * count, capacity);
    const ball *V = F->start;
    for (size_t i = 0; i < depth; i++) {
        F->end = images + i % 2 * count;
        apply_to_columns(work, S, F->end, transposed(rows, stack[i], size), V, F->columns);
        V = F->end;
    }
}
