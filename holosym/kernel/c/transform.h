/* A number-theoretic transform, modulo one prime at a time.
 *
 * The limbs of a number are the coefficients of a polynomial modulo x^N - 1. A level splits each
 * x^2n - w^2 into x^n - w and x^n + w. The first levels give each lane a factor of its own, so no
 * later one moves data between lanes. The splitting stops at leaves of a small degree, which are
 * multiplied by schoolbook. So N = LANES 2^depth degree, and the lengths lie close together.
 */
#ifndef HOLOSYM_TRANSFORM_H
#define HOLOSYM_TRANSFORM_H

#include "limbs.h"
#include "modular.h"

enum { LANE_LEVELS = LANES == 8 ? 3 : LANES / 2, MAX_DEPTH = ROOT_LEVELS - LANE_LEVELS };
enum { MAX_DEGREE = 9 };

/* 2 <= depth <= MAX_DEPTH, and LANES divides degree 2^depth. */
typedef struct {
    int degree, depth;
} shape;

static inline size_t vectors_of(shape s) { return (size_t)s.degree << s.depth; }
static inline size_t length_of(shape s) { return LANES * vectors_of(s); }

/* roots[d][i] holds, for each lane, the w that splits its factor i at depth d. */
typedef struct {
    modulus m;
    reals scale; /* 1 / (the number of leaves times the other two primes) */
    const reals *roots[MAX_DEPTH], *inverse_roots[MAX_DEPTH];
    shape shape;
} transform;

/* roots.c */
MUST_CHECK bool prepare_transform(transform *t, shape s, int prime);

/* transform.c: the spectrum of limbs B^offset, with residues below 1/2. */
void transform_forward(const transform *t, reals *spectrum, const limb *limbs, size_t size,
                       size_t offset);

/* Uses up a spectrum below 4/3, and gives its coefficients in [from, to), over the other two primes
 * and below 2/3. Both ends are multiples of LANES. */
void transform_back(const transform *t, reals *coefficients, reals *spectrum, size_t from,
                    size_t to);

/* leaves.c: out = +-a b + addend, below 1.1. The addend may be NULL, and out may be any operand. */
void multiply_spectra(const transform *t, reals *out, const reals *a, const reals *b, bool negative,
                      const reals *addend);

/* remainders.c: the limbs, in two's complement, of the number with these coefficients. There are
 * CARRY_LIMBS more than coefficients. A coefficient is at most TRANSFORM_LOAD B^2 in size. */
enum { CARRY_LIMBS = LANES < 4 ? 4 : LANES };
void combine_residues(limb *out, reals *const coefficients[PRIMES], size_t vectors);

#endif
