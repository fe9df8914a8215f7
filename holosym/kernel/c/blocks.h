/* The blocks of one stage, one after another, as matrices of real balls.
 *
 * A complex matrix A + iB stands as the real one [A, -B; B, A]. */
#ifndef HOLOSYM_BLOCKS_H
#define HOLOSYM_BLOCKS_H

#include "setup.h"
#include "table.h"

typedef struct {
    ball *own, *twin;
    bool is_negated; /* in the twin */
} cell_pair;

/* An entry that changes from block to block: G(t) = Σ_i binomial(t, i) D_i, in fixed point. */
typedef struct {
    cell_pair at;
    ball first;
    int64_t unit; /* in limbs */
    table midpoints;
    bound *radii; /* of each D_i, once it is rounded to the unit */
} moving_entry;

typedef struct {
    size_t size, parts; /* the former is that of the complex matrix */
    size_t next, stop;
    size_t radii_until; /* the radii in the entries hold for all blocks before this one */
    size_t levels, moving_count;
    moving_entry *moving;
    bound *binomials;
    ball *matrix; /* row by row */
} block_source;

/* The blocks numbered from `first` up to, not including, `stop`. */
block_source open_blocks(task *, const setup *, const stage *, size_t first, size_t stop);

/* The matrix lasts until the next call. */
const ball *next_block(task *, block_source *);

#endif
