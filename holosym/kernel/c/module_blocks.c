/* The loop over blocks, for Python. algorithms/native.py and backends/dots.py call it. */
#include "crossing.h"
#include "fold.h"

static const char EXPANSION[] = "holosym.expansion", SETUP[] = "holosym.setup";

/* Both kinds of capsule hold a struct that begins with the arena of all its parts. */
static void destroy(PyObject *capsule) {
    arena *memory = PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule));
    Py_XDECREF((PyObject *)PyCapsule_GetContext(capsule));
    clear_arena(memory);
    release(memory);
}

/* A new struct of zeros, in a capsule that keeps `needed` alive. */
static void *new_capsule(call *C, const char *name, size_t bytes, PyObject *needed) {
    void *contents = allocate(1, bytes);
    if (!contents)
        leave(&C->work, NO_MEMORY);
    C->result = PyCapsule_New(memset(contents, 0, bytes), name, destroy);
    if (!C->result)
        release(contents);
    insist(C, C->result);
    PyCapsule_SetContext(C->result, Py_XNewRef(needed));
    return contents;
}

static void *opened(call *C, PyObject *capsule, const char *name) {
    void *contents = PyCapsule_GetPointer(capsule, name);
    insist(C, contents);
    return contents;
}

static void expand_block(call *C, PyObject *arguments) {
    block_recipe recipe;
    PyObject *given, *coefficient;
    insist(C, PyArg_ParseTuple(arguments, "nnO!LnnnO", &recipe.size, &recipe.monomials,
                               &PyTuple_Type, &given, &recipe.first, &recipe.m, &recipe.levels,
                               &recipe.growth, &C->report));
    recipe.term_count = PyTuple_Size(given);
    term *terms = take(&C->work, &C->work.scratch, recipe.term_count, sizeof(term));
    for (size_t i = 0; i < recipe.term_count; i++) {
        term *t = &terms[i];
        insist(C, PyArg_ParseTuple(PyTuple_GetItem(given, i), "nnnnO", &t->column, &t->power,
                                   &t->row, &t->monomial, &coefficient));
        t->coefficient = read_ball(C, &C->work.scratch, coefficient);
    }
    recipe.terms = terms;
    expansion *W = new_capsule(C, EXPANSION, sizeof(expansion), NULL);
    release_interpreter(C);
    expand(&C->work, W, &recipe);
    hold_interpreter(C);
    size_t coefficients = 0;
    for (size_t e = 0; e < W->size * W->size; e++)
        coefficients += W->entries[e].levels * W->entries[e].count;
    C->result = Py_BuildValue("Nn", C->result, coefficients);
}

static void prepare_product(call *C, PyObject *arguments) {
    PyObject *stages, *radices, *point, *W;
    size_t parts, precision;
    insist(C, PyArg_ParseTuple(arguments, "O!O!O!nnO", &PyTuple_Type, &stages, &PyTuple_Type,
                               &radices, &PyTuple_Type, &point, &parts, &precision, &C->report));
    setup *S = new_capsule(C, SETUP, sizeof(setup), stages);
    S->parts = parts;
    S->precision = precision;
    S->point = read_balls(C, &S->memory, point);
    S->parameters = PyTuple_Size(radices);
    S->radices = take(&C->work, &S->memory, S->parameters, sizeof(size_t));
    for (size_t v = 0; v < S->parameters; v++)
        insist(C, PyArg_Parse(PyTuple_GetItem(radices, v), "n", &S->radices[v]));
    S->stage_count = PyTuple_Size(stages);
    S->stages = take(&C->work, &S->memory, S->stage_count, sizeof(stage));
    for (size_t i = 0; i < S->stage_count; i++) {
        insist(C, PyArg_ParseTuple(PyTuple_GetItem(stages, i), "On", &W, &S->stages[i].count));
        S->stages[i].W = opened(C, W, EXPANSION);
    }
    release_interpreter(C);
    prepare(&C->work, S);
}

static void share_of_differences(call *C, PyObject *arguments) {
    PyObject *capsule;
    size_t share, shares;
    insist(C, PyArg_ParseTuple(arguments, "OnnO", &capsule, &share, &shares, &C->report));
    const setup *S = opened(C, capsule, SETUP);
    C->result = Py_NewRef(Py_None);
    release_interpreter(C);
    find_differences(&C->work, S, share, shares);
}

static void fold_blocks(call *C, PyObject *arguments) {
    PyObject *capsule, *start;
    folding F = {0};
    int is_tree;
    insist(C, PyArg_ParseTuple(arguments, "OnnO!npO", &capsule, &F.first, &F.stop, &PyTuple_Type,
                               &start, &F.columns, &is_tree, &C->report));
    F.S = opened(C, capsule, SETUP);
    F.start = read_balls(C, &C->work.scratch, start);
    release_interpreter(C);
    (is_tree ? fold_as_tree : fold_as_chain)(&C->work, &F);
    hold_interpreter(C);
    C->result = written_balls(F.end, PyTuple_Size(start));
}

static void matrix_times_vector(call *C, PyObject *arguments) {
    PyObject *matrix, *vector;
    size_t precision;
    insist(C, PyArg_ParseTuple(arguments, "O!O!n", &PyTuple_Type, &matrix, &PyTuple_Type, &vector,
                               &precision));
    size_t inner = PyTuple_Size(vector), rows = inner ? PyTuple_Size(matrix) / inner : 0;
    ball *A = read_balls(C, &C->work.scratch, matrix), *v = read_balls(C, &C->work.scratch, vector);
    ball *out = new_balls(&C->work, &C->work.scratch, rows, capacity_for(precision));
    release_interpreter(C);
    apply_balls(&C->work, out, A, v, rows, inner, precision);
    hold_interpreter(C);
    C->result = written_balls(out, rows);
}

#define ENTRY(name, body)                                                                          \
    static PyObject *name(PyObject *Py_UNUSED(module), PyObject *arguments) {                      \
        return run_call(body, arguments);                                                          \
    }

ENTRY(call_apply, matrix_times_vector)
ENTRY(call_expand, expand_block)
ENTRY(call_prepare, prepare_product)
ENTRY(call_differences, share_of_differences)
ENTRY(call_fold, fold_blocks)

static PyMethodDef methods[] = {
    {"apply", call_apply, METH_VARARGS, "apply(matrix, vector, precision) -> vector"},
    {"expand", call_expand, METH_VARARGS,
     "expand(size, monomials, terms, first, m, levels, growth, report) -> expansion, its "
     "coefficients"},
    {"prepare", call_prepare, METH_VARARGS,
     "prepare(stages, radices, point, parts, precision, report) -> setup"},
    {"differences", call_differences, METH_VARARGS, "differences(setup, share, shares, report)"},
    {"fold", call_fold, METH_VARARGS,
     "fold(setup, first, stop, start, columns, is_tree, report) -> end"},
    {0},
};

int add_blocks(PyObject *module) { return PyModule_AddFunctions(module, methods); }
