#include "methods.h"

bool multiply_matrices(workspace *space, const matrix_product *p) { return scalar_product(space, p); }

double product_cost(const matrix_product *p) { return 1.5 * p->rows * p->inner * p->columns * p->a->size * p->b->size; }
