/* The set-up of a product: the powers of z, and from them the differences of the blocks at z.
 *
 * Several threads may share the work on the differences, and then all read them. */
#ifndef HOLOSYM_SETUP_H
#define HOLOSYM_SETUP_H

#include "expansion.h"

/* Consecutive blocks of one length. */
typedef struct {
    const expansion *W;
    size_t count;
    ball **differences; /* for each part and entry, one for each level */
    ball *factors;      /* i! m^i */
} stage;

typedef struct {
    arena memory;
    size_t precision;
    size_t parts; /* 1 for a real point, 2 for a complex one */
    size_t parameters;
    size_t *radices; /* of the monomials, the lowest digit first */
    ball *point;     /* the parts of each parameter */
    ball **powers;   /* for each monomial its parts, or NULL */
    size_t stage_count;
    stage *stages;
} setup;

/* Computes the powers, and makes room for the differences. */
void prepare(task *, setup *);

/* Computes one of several equal shares of the differences. */
void find_differences(task *, const setup *, size_t share, size_t shares);

#endif
