/* What the files that Python calls have in common. Only they include Python's headers. */
#ifndef HOLOSYM_MODULE_H
#define HOLOSYM_MODULE_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "product.h"

/* Each adds its functions and types to the module, and returns -1 with an exception on failure. */
int add_products(PyObject *module);
int add_integers(PyObject *module);
int add_blocks(PyObject *module);
int add_sweep(PyObject *module);

/* The factors of two tuples, one after the other, from items (bytes, negative, shift). They point
 * into the tuples, and have to be released. NULL with an exception on failure. */
factor *read_factors(PyObject *a, PyObject *b);

/* Raises LimitError, and returns NULL. */
PyObject *out_of_memory(void);

#endif
