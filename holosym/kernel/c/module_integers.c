/* Exact matrix products, for Python. A matrix is a tuple of factors (bytes, negative, 0). */
#include "module.h"

#include <string.h>

#include "integers.h"

/* Releases the matrix. */
static PyObject *to_tuple(integer_matrix m) {
    size_t count = m.rows * m.columns;
    PyObject *tuple = PyTuple_New(count);
    for (size_t e = 0; tuple && e < count; e++) {
        factor x = m.entries[e];
        PyObject *item =
            Py_BuildValue("y#ii", x.limbs, (Py_ssize_t)(x.size * sizeof(limb)), x.negative, 0);
        if (!item || PyTuple_SetItem(tuple, e, item) < 0)
            Py_CLEAR(tuple);
    }
    release(m.entries);
    return tuple ? tuple : out_of_memory();
}

static PyObject *multiply_two(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *a, *b;
    Py_ssize_t inner;
    if (!PyArg_ParseTuple(arguments, "O!O!n", &PyTuple_Type, &a, &PyTuple_Type, &b, &inner))
        return NULL;
    Py_ssize_t a_count = PyTuple_Size(a), b_count = PyTuple_Size(b);
    if (inner < 1 || a_count % inner || b_count % inner)
        return PyErr_Format(PyExc_ValueError, "the shapes do not fit");
    factor *factors = read_factors(a, b);
    if (!factors)
        return NULL;
    integer_matrix left = {factors, a_count / inner, inner}, product;
    integer_matrix right = {factors + a_count, inner, b_count / inner};
    workspace space = {0};
    PyThreadState *state = PyEval_SaveThread();
    bool done = multiply_integers(&space, &product, left, right);
    PyEval_RestoreThread(state);
    release_workspace(&space);
    release(factors);
    return done ? to_tuple(product) : out_of_memory();
}

static PyObject *divide(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *a, *b;
    if (!PyArg_ParseTuple(arguments, "O!O!", &PyTuple_Type, &a, &PyTuple_Type, &b))
        return NULL;
    factor *factors = read_factors(a, b);
    if (!factors)
        return NULL;
    size_t count = PyTuple_Size(a);
    for (size_t e = 0; e < count + PyTuple_Size(b); e++)
        factors[e].size = significant(factors[e].limbs, factors[e].size);
    if (PyTuple_Size(b) != 1 || !factors[count].size) {
        release(factors);
        return PyErr_Format(PyExc_ValueError, "there has to be one divisor, and not zero");
    }
    integer_matrix quotients;
    workspace space = {0};
    PyThreadState *state = PyEval_SaveThread();
    bool done =
        divide_integers(&space, &quotients, (integer_matrix){factors, count, 1}, factors[count]);
    PyEval_RestoreThread(state);
    release_workspace(&space);
    release(factors);
    if (!done)
        return out_of_memory();
    return quotients.entries ? to_tuple(quotients) : Py_BuildValue("");
}

/* Fills in m's entries from copies of the tables. m->entries has to be released. */
static bool read_tables(step_matrix *m, PyObject *tables) {
    size_t cells = PyTuple_Size(tables), number = m->width * sizeof(limb), bytes = 0;
    for (size_t e = 0; e < cells; e++) {
        PyObject *table = PyTuple_GetItem(tables, e);
        if (cells != m->size * m->size || !PyBytes_Check(table) || PyBytes_Size(table) % number) {
            PyErr_SetString(PyExc_ValueError, "the tables do not fit the size and the bits");
            return false;
        }
        bytes += PyBytes_Size(table);
    }
    m->entries = allocate(1, cells * sizeof(polynomial_entry) + bytes);
    if (!m->entries)
        return out_of_memory();
    limb *room = (limb *)(m->entries + cells);
    for (size_t e = 0; e < cells; e++) {
        PyObject *table = PyTuple_GetItem(tables, e);
        size_t levels = PyBytes_Size(table) / number;
        memcpy(room, PyBytes_AsString(table), levels * number);
        if (levels)
            m->entries[m->count++] = (polynomial_entry){e / m->size, e % m->size, levels, room};
        room += levels * m->width;
    }
    return true;
}

static PyObject *multiply_many(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *tables;
    int size, bits, steps;
    if (!PyArg_ParseTuple(arguments, "O!iii", &PyTuple_Type, &tables, &size, &bits, &steps))
        return NULL;
    if (size < 1 || bits < 1 || steps < 1 || !PyTuple_Size(tables))
        return PyErr_Format(PyExc_ValueError, "a size is out of range");
    step_matrix m = {.size = size, .bits = bits, .width = bits / 64 + 1};
    if (!read_tables(&m, tables))
        return NULL;
    integer_matrix product;
    workspace space = {0};
    PyThreadState *state = PyEval_SaveThread();
    bool done = multiply_steps(&space, &product, &m, steps);
    PyEval_RestoreThread(state);
    release_workspace(&space);
    release(m.entries);
    return done ? to_tuple(product) : out_of_memory();
}

static PyMethodDef methods[] = {
    {"multiply_integers", multiply_two, METH_VARARGS,
     "multiply_integers(a, b, inner, /)\n--\n\nThe exact product of two matrices."},
    {"divide_integers", divide, METH_VARARGS,
     "divide_integers(a, b, /)\n--\n\n"
     "The entries of a over the one entry of b, or None if some quotient is no integer."},
    {"multiply_steps", multiply_many, METH_VARARGS,
     "multiply_steps(tables, size, bits, steps, /)\n--\n\n"
     "The product of the steps of a matrix of polynomials, as in integers.h.\n"
     "Each entry's table is the bytes of its value and differences."},
    {0},
};

int add_integers(PyObject *module) { return PyModule_AddFunctions(module, methods); }
