/* Multiplying the blocks: the line V <- S V of the paper's boxes. */
#ifndef HOLOSYM_FOLD_H
#define HOLOSYM_FOLD_H

#include "setup.h"

typedef struct {
    const setup *S;
    size_t first, stop; /* the blocks are numbered through all the stages */
    size_t columns;
    const ball *start; /* column by column, the real parts of each before its imaginary ones */
    ball *end;         /* the same, in the task's memory */
} folding;

/* Applies each block to the midpoints, in r^2 products a column. */
void fold_as_chain(task *, folding *);

/* Multiplies the blocks by binary splitting, in r^3 products each. */
void fold_as_tree(task *, folding *);

#endif
