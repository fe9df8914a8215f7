#include "crossing.h"

void release_interpreter(call *C) { C->thread = PyEval_SaveThread(); }

void hold_interpreter(call *C) {
    if (C->thread)
        PyEval_RestoreThread(C->thread);
    C->thread = NULL;
}

void insist(call *C, bool has_succeeded) {
    if (!has_succeeded)
        leave(&C->work, GIVEN_UP);
}

static bool is_wanted(task *work) {
    call *C = (call *)work;
    hold_interpreter(C);
    if (PyErr_CheckSignals() < 0)
        return false;
    if (C->report != Py_None) {
        PyObject *answer = PyObject_CallFunction(C->report, "n", (Py_ssize_t)work->blocks_done);
        if (!answer)
            return false;
        Py_DECREF(answer);
    }
    release_interpreter(C);
    return true;
}

/* Apart from its caller, whose variables a jump therefore leaves as they are. */
static __attribute__((noinline)) int outcome(call *C, void (*body)(call *, PyObject *),
                                             PyObject *arguments) {
    switch (setjmp(C->work.exit)) {
    case FINISHED:
        body(C, arguments);
        return FINISHED;
    case NO_MEMORY:
        return NO_MEMORY;
    default:
        return GIVEN_UP;
    }
}

PyObject *run_call(void (*body)(call *, PyObject *), PyObject *arguments) {
    call C = {.work.is_wanted = is_wanted, .report = Py_None};
    int ending = outcome(&C, body, arguments);
    clear_task(&C.work);
    hold_interpreter(&C);
    if (ending != FINISHED)
        Py_CLEAR(C.result);
    return ending == NO_MEMORY ? out_of_memory() : C.result;
}

ball read_ball(call *C, arena *owner, PyObject *tuple) {
    const char *bytes;
    Py_ssize_t length;
    int negative;
    long long exponent, radius, radius_exponent;
    insist(C, PyArg_ParseTuple(tuple, "y#pLLL", &bytes, &length, &negative, &exponent, &radius,
                               &radius_exponent));
    size_t count = length / sizeof(limb) + 1; /* so that the sign bit is 0 */
    ball x = {.limbs = take(&C->work, owner, count + 1, sizeof(limb))};
    set_midpoint(&x, memcpy(x.limbs, bytes, length), count + 1, exponent);
    x.negative = negative;
    x.radius = bound_above(radius, radius_exponent);
    return x;
}

ball *read_balls(call *C, arena *owner, PyObject *tuples) {
    ball *balls = take(&C->work, owner, PyTuple_Size(tuples), sizeof(ball));
    for (Py_ssize_t i = 0; i < PyTuple_Size(tuples); i++)
        balls[i] = read_ball(C, owner, PyTuple_GetItem(tuples, i));
    return balls;
}

PyObject *written_balls(const ball *balls, size_t count) {
    PyObject *list = PyList_New(count);
    for (size_t i = 0; list && i < count; i++) {
        const ball *x = &balls[i];
        long long radius = x->radius.value * 0x1p53, exponent = x->exponent;
        long long radius_exponent = radius ? x->radius.exponent - 53 : 0;
        PyObject *tuple = Py_BuildValue("y#iLLL", (char *)x->limbs, x->size * sizeof(limb),
                                        x->negative, exponent, radius, radius_exponent);
        if (!tuple || PyList_SetItem(list, i, tuple) < 0)
            Py_CLEAR(list);
    }
    return list;
}
