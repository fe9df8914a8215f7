/* Long multiplication, for Python. */
#include "module.h"

#include <string.h>

#include "costs.h"

#define MAX_SHIFT ((int64_t)1 << 55)

static bool read_factor(factor *x, PyObject *tuple) {
    PyObject *bytes;
    int negative;
    long long shift;
    if (!PyArg_ParseTuple(tuple, "SpL", &bytes, &negative, &shift))
        return false;
    const char *start = PyBytes_AsString(bytes);
    size_t length = PyBytes_Size(bytes);
    if (length % sizeof(limb) || (uintptr_t)start % sizeof(limb) || shift < -MAX_SHIFT ||
        shift > MAX_SHIFT) {
        PyErr_SetString(PyExc_ValueError, "a factor needs whole limbs, and a shift below 2^55");
        return false;
    }
    *x = (factor){(const limb *)start, length / sizeof(limb), negative, shift};
    return true;
}

factor *read_factors(PyObject *a, PyObject *b) {
    Py_ssize_t a_count = PyTuple_Size(a), count = a_count + PyTuple_Size(b);
    factor *factors = allocate(count, sizeof(factor));
    if (!factors)
        out_of_memory();
    for (Py_ssize_t e = 0; factors && e < count; e++) {
        PyObject *item = e < a_count ? PyTuple_GetItem(a, e) : PyTuple_GetItem(b, e - a_count);
        if (!read_factor(&factors[e], item)) {
            release(factors);
            factors = NULL;
        }
    }
    return factors;
}

/* A list of `count` bytes objects, each of `size` limbs, for the results to be written into. */
static PyObject *new_results(result *out, size_t count, size_t size) {
    PyObject *list = PyList_New(count);
    for (size_t e = 0; list && e < count; e++) {
        PyObject *bytes = PyBytes_FromStringAndSize(NULL, size * sizeof(limb));
        if (!bytes || PyList_SetItem(list, e, bytes) < 0)
            Py_CLEAR(list);
        else
            out[e] = (result){(limb *)PyBytes_AsString(bytes), size};
    }
    return list ? list : out_of_memory();
}

static bool multiply_by(const char *method, shape s, const matrix_product *p) {
    workspace space = {0};
    bool done = s.degree                        ? transform_product(&space, p, s)
                : !strcmp(method, "scalar")     ? scalar_product(&space, p)
                : !strcmp(method, "schoolbook") ? schoolbook_product(&space, p)
                                                : multiply_matrices(&space, p);
    release_workspace(&space);
    return done;
}

/* The shape that `method` names, if any. False if the product is too much for the method. */
static bool check_method(const char *method, const matrix_product *p, shape *s) {
    size_t load = survey_of(p).load, length = 0;
    if (!strcmp(method, "schoolbook"))
        return load <= SCHOOLBOOK_LOAD;
    if (strcmp(method, "transform"))
        return !strcmp(method, "auto") || !strcmp(method, "scalar");
    frame *frames = allocate(p->rows + p->inner, sizeof(frame));
    if (!frames)
        return false;
    find_frames(frames + p->rows, frames, p);
    for (size_t i = 0; i < p->rows; i++)
        length = larger(length, is_empty(frames[i]) ? 0 : frames[i].top - frames[i].bottom);
    release(frames);
    size_t entries = p->rows * p->columns;
    *s = shape_for(
        length, (transform_counts){(p->rows + p->columns) * p->inner, entries, entries * p->inner});
    return s->degree && load <= TRANSFORM_LOAD;
}

static PyObject *multiply_read(matrix_product p, size_t size, const char *method) {
    shape s = {0};
    result *out = allocate(p.rows * p.columns, sizeof(result));
    PyObject *list = out ? new_results(out, p.rows * p.columns, size) : out_of_memory();
    p.out = out;
    if (list && !check_method(method, &p, &s)) {
        PyErr_Format(PyExc_ValueError, "the method %s cannot take this product", method);
        Py_CLEAR(list);
    }
    if (list) {
        PyThreadState *state = PyEval_SaveThread();
        bool done = multiply_by(method, s, &p);
        PyEval_RestoreThread(state);
        if (!done) {
            Py_CLEAR(list);
            out_of_memory();
        }
    }
    release(out);
    return list;
}

static PyObject *multiply_tuples(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *a, *b;
    Py_ssize_t inner, size;
    const char *method = "auto";
    if (!PyArg_ParseTuple(arguments, "O!O!nn|s", &PyTuple_Type, &a, &PyTuple_Type, &b, &inner,
                          &size, &method))
        return NULL;
    Py_ssize_t a_count = PyTuple_Size(a), b_count = PyTuple_Size(b);
    if (inner < 1 || a_count % inner || b_count % inner || size < 0 || size > MAX_SHIFT)
        return PyErr_Format(PyExc_ValueError, "the shapes do not fit");
    factor *factors = read_factors(a, b);
    if (!factors)
        return NULL;
    matrix_product p = {NULL, factors, factors + a_count, a_count / inner, inner, b_count / inner};
    PyObject *list = multiply_read(p, size, method);
    release(factors);
    return list;
}

static PyObject *estimate(PyObject *Py_UNUSED(module), PyObject *arguments) {
    static const limb unread;
    Py_ssize_t a_size, b_size, dropped = 0, rows = 1, inner = 1;
    if (!PyArg_ParseTuple(arguments, "nn|nnn", &a_size, &b_size, &dropped, &rows, &inner))
        return NULL;
    if (a_size < 0 || b_size < 0 || dropped < 0 || rows < 1 || inner < 1 ||
        (a_size | b_size | dropped) > MAX_SHIFT || (rows | inner) > INT32_MAX)
        return PyErr_Format(PyExc_ValueError, "a size is out of range");
    factor *factors = allocate((rows + 1) * inner, sizeof(factor));
    result *out = allocate(rows, sizeof(result));
    PyObject *cost = NULL;
    if (factors && out) {
        for (Py_ssize_t e = 0; e < (rows + 1) * inner; e++)
            factors[e] =
                (factor){&unread, e < inner ? b_size : a_size, false, e < inner ? 0 : -dropped};
        for (Py_ssize_t i = 0; i < rows; i++)
            out[i] = (result){NULL, greater(a_size + b_size - dropped, 0)};
        matrix_product p = {out, factors + inner, factors, rows, inner, 1};
        cost = PyFloat_FromDouble(product_cost(&p));
    } else
        out_of_memory();
    release(factors);
    release(out);
    return cost;
}

static PyMethodDef methods[] = {
    {"multiply_matrices", multiply_tuples, METH_VARARGS,
     "multiply_matrices(a, b, inner, size, method='auto', /)\n--\n\n"
     "The product of two tuples of factors (bytes, negative, shift), as in product.h.\n"
     "Each entry is `size` limbs. The other methods are scalar, schoolbook and transform."},
    {"product_cost", estimate, METH_VARARGS,
     "product_cost(a_size, b_size, dropped=0, rows=1, inner=1, /)\n--\n\n"
     "About how many nanoseconds a matrix times a vector takes. Sizes are in limbs."},
    {0},
};

int add_products(PyObject *module) { return PyModule_AddFunctions(module, methods); }
