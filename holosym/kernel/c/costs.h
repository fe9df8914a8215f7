/* Estimates of time, in nanoseconds. They choose among the methods, and bound nothing. */
#ifndef HOLOSYM_COSTS_H
#define HOLOSYM_COSTS_H

#include "methods.h"

enum { LONG_FACTOR = 48 }; /* limbs, below which a factor is never transformed */

typedef struct {
    size_t load;           /* the greatest of any entry: see methods.h */
    size_t terms, entries; /* that are not zero */
    bool has_long_term;    /* one that transforms may be quicker for */
    double scalar, schoolbook;
} survey;

survey survey_of(const matrix_product *product);

static inline double direct_cost(survey s) {
    return s.scalar < s.schoolbook ? s.scalar : s.schoolbook;
}

/* The transforms in either direction, and the products of spectra, that a matrix product needs. */
typedef struct {
    size_t forward, back, terms;
} transform_counts;

double transform_cost(shape s, transform_counts counts);

/* The cheapest shape of the least length that is at least this. Degree 0 if there is none. */
shape shape_for(size_t length, transform_counts counts);

#endif
