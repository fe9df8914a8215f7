/* The block W_m(x, k) = M(x, k + m - 1) ... M(x, k), exactly, for k = first + m t.
 *
 * It is expanded in the monomials of x, and in Newton's basis N_i(k) = Π_{l<i} (k - first - m l).
 * The coefficient of N_i, times i! m^i, is the i-th forward difference in t. Nothing here depends
 * on the value of x. */
#ifndef HOLOSYM_EXPANSION_H
#define HOLOSYM_EXPANSION_H

#include "ball.h"

/* coefficient x^monomial k^power, in M[row][column]. A monomial is a number whose digits are the
 * exponents, in a mixed radix so large that the monomials of a block multiply by adding. */
typedef struct {
    size_t row, column, monomial, power;
    ball coefficient;
} term;

typedef struct {
    size_t size, monomials; /* the latter is above every monomial of a block */
    const term *terms;      /* by column, then by power */
    size_t term_count;
    int64_t first;
    size_t m, levels; /* only the N_i with i < levels are wanted */
    size_t growth;    /* bits that a step can add to the largest coefficient */
} block_recipe;

typedef struct {
    size_t levels, count; /* both are 0 for a zero */
    size_t *monomials;
    ball *coefficients; /* a row for each N_i, with a column for each monomial */
} expanded_entry;

typedef struct {
    arena memory;
    size_t size, m, levels;
    expanded_entry *entries; /* row by row */
} expansion;

void expand(task *, expansion *, const block_recipe *);

#endif
