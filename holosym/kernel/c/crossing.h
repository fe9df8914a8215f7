/* The border between Python and a task: balls in and out, the interpreter's lock, and errors. */
#ifndef HOLOSYM_CROSSING_H
#define HOLOSYM_CROSSING_H

#include "module.h"

#include "ball.h"

typedef struct {
    task work;
    PyThreadState *thread; /* while the lock is released */
    PyObject *report;      /* None, or called now and then with the blocks done; it may raise */
    PyObject *result;
} call;

/* Runs a body that sets `result`. However that ends, the lock is held and the scratch is freed. */
PyObject *run_call(void (*body)(call *, PyObject *), PyObject *arguments);

void release_interpreter(call *);
void hold_interpreter(call *);

/* Leaves the task unless a function of Python's has succeeded. */
void insist(call *, bool has_succeeded);

/* In Python a ball is (limbs, negative, exponent, radius, radius exponent), for
 * ±limbs B^exponent ± radius 2^(radius exponent), with bytes for the limbs, and a radius that is an
 * integer under 2^53. */
ball read_ball(call *, arena *, PyObject *tuple);
ball *read_balls(call *, arena *, PyObject *tuples);
PyObject *written_balls(const ball *, size_t count);

#endif
