/* The values of an integer polynomial at 0, 1, 2, ..., from its forward differences.
 *
 * Numbers are digits of 48 bits in lanes of 64, so a run of steps needs no carry, and each level is
 * read and written once a run. All is exact modulo B^width. */
#ifndef HOLOSYM_TABLE_H
#define HOLOSYM_TABLE_H

#include "task.h"

enum { RUN = 12 };

typedef struct {
    size_t levels, width; /* the width is in limbs */
    size_t stride;        /* digits of one number, in whole vectors */
    uint64_t *digits;     /* the lowest vector of each level, then the next of each, ... */
    uint64_t *carries;
    uint64_t *values; /* those of the last run */
    limb *limbs;      /* one number, on its way in or out */
} table;

/* A table of zeros. */
table new_table(task *, size_t levels, size_t width);

/* Sets one difference, from the table's limbs. */
void set_level(table *, size_t level);

/* Computes the next RUN values. Only the first `wanted` values from here on need to be right. */
void run_table(task *, table *, size_t wanted);

/* Puts value number t of the last run in the table's limbs. */
void get_value(const table *, size_t t);

#endif
