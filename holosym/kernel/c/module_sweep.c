/* The sweep, for Python. kernel/doubles.py calls it, and describes the arguments. */
#include "module.h"

#include <fenv.h>
#include <math.h>

#include "sweep.h"

#define STEPS_BETWEEN_CHECKS 4096
#define SPOILING (FE_UNDERFLOW | FE_OVERFLOW | FE_INVALID | FE_DIVBYZERO)

/* The bytes that Python gives, as 64-bit integers or doubles. */
typedef struct {
    const char *bytes;
    Py_ssize_t size;
} buffer;

typedef struct {
    buffer shape, numbers, places, components;
    size_t points, parts;
    size_t number_count, wanted;
    reading *out;
} request;

static int64_t integer_at(buffer from, size_t i) {
    int64_t value;
    memcpy(&value, from.bytes + 8 * i, 8);
    return value;
}

/* The numbers of the points from `first` on. Lanes past the last point repeat it. */
static void load(const request *R, size_t first, estimate *numbers) {
    for (size_t i = 0; i < R->number_count; i++)
        for (size_t lane = 0; lane < LANES; lane++) {
            size_t point = first + lane < R->points ? first + lane : R->points - 1;
            double given[3];
            memcpy(given, R->numbers.bytes + sizeof given * (i * R->points + point), sizeof given);
            numbers[i].value.high[lane] = given[0];
            numbers[i].value.low[lane] = given[1];
            numbers[i].error[lane] = given[2];
        }
}

typedef enum { SOUND, SPOILT, INTERRUPTED } outcome;

/* A signal's handler may change the flags of exceptions, so they are read before it runs. */
static outcome reach(sweep *S, int64_t k) {
    while (S->first + S->taken < k) {
        int64_t left = k - S->first - S->taken;
        int64_t before_check = STEPS_BETWEEN_CHECKS - S->taken % STEPS_BETWEEN_CHECKS;
        take_steps(S, left < before_check ? left : before_check);
        if (left < before_check)
            break;
        if (fetestexcept(SPOILING))
            return SPOILT;
        if (PyErr_CheckSignals() < 0)
            return INTERRUPTED;
        feclearexcept(SPOILING);
    }
    return SOUND;
}

static outcome sweep_lanes(const request *R, sweep *S, estimate *numbers, size_t first) {
    size_t lanes = R->points - first < LANES ? R->points - first : LANES;
    size_t each = R->wanted * R->parts;
    reading *out = R->out + first * each;
    load(R, first, numbers);
    feclearexcept(SPOILING);
    begin_sweep(S, numbers + R->number_count - S->order);
    outcome status = fegetround() == FE_TONEAREST ? SOUND : SPOILT;
    for (size_t w = 0; w < R->wanted && status == SOUND; w++) {
        status = reach(S, integer_at(R->places, w));
        size_t component = R->parts * integer_at(R->components, w);
        for (size_t lane = 0; lane < lanes; lane++)
            read_lane(S, lane, component, R->parts, out + lane * each + w * R->parts);
    }
    if (status != SOUND || fetestexcept(SPOILING))
        for (size_t i = 0; i < lanes * each; i++)
            out[i] = (reading){.radius = INFINITY};
    return status;
}

/* Lays the polynomials over the numbers. False if the arguments do not fit together. */
static bool lay_out(const request *R, sweep *S, polynomial *polynomials, estimate *numbers) {
    size_t count = R->shape.size / 24, used = 0;
    if (S->order > LARGEST_ORDER || !count || count > S->order * S->order + 1)
        return false;
    for (size_t e = 0; e < count; e++) {
        polynomial p = {integer_at(R->shape, 3 * e), integer_at(R->shape, 3 * e + 1),
                        integer_at(R->shape, 3 * e + 2), numbers + used};
        if (p.row >= S->order || p.column >= S->order || !p.length ||
            p.length > R->number_count - used)
            return false;
        polynomials[e] = p;
        used += p.length;
    }
    S->denominator = polynomials[0];
    S->entries = polynomials + 1;
    S->entry_count = count - 1;
    int64_t here = S->first;
    for (size_t w = 0; w < R->wanted; w++) {
        int64_t k = integer_at(R->places, w);
        if (k < here || (size_t)integer_at(R->components, w) >= S->order / R->parts)
            return false;
        here = k;
    }
    return used + S->order == R->number_count && -(1LL << 52) < S->first && here < 1LL << 52;
}

static bool sweep_points(const request *R, sweep *S, polynomial *polynomials, estimate *numbers) {
    if (!lay_out(R, S, polynomials, numbers)) {
        PyErr_SetString(PyExc_ValueError, "the arguments of the sweep do not fit together");
        return false;
    }
    fenv_t outside;
    feholdexcept(&outside);
    bool is_wanted = true;
    for (size_t first = 0; first < R->points && is_wanted; first += LANES)
        is_wanted = sweep_lanes(R, S, numbers, first) != INTERRUPTED && PyErr_CheckSignals() == 0;
    fesetenv(&outside);
    return is_wanted;
}

static PyObject *call_sweep(PyObject *Py_UNUSED(module), PyObject *arguments) {
    request R;
    size_t order;
    long long first;
    if (!PyArg_ParseTuple(arguments, "nnny#y#Ly#y#", &order, &R.parts, &R.points, &R.shape.bytes,
                          &R.shape.size, &R.numbers.bytes, &R.numbers.size, &first, &R.places.bytes,
                          &R.places.size, &R.components.bytes, &R.components.size))
        return NULL;
    if (!R.points || R.parts < 1 || R.parts > 2 || R.places.size != R.components.size) {
        PyErr_SetString(PyExc_ValueError, "the sweep needs points, and a component for each place");
        return NULL;
    }
    R.number_count = R.numbers.size / 24 / R.points;
    R.wanted = R.places.size / 8;
    size_t bytes;
    if (__builtin_mul_overflow(R.points, R.wanted * R.parts * sizeof(reading), &bytes))
        return out_of_memory();
    PyObject *readings = PyByteArray_FromStringAndSize(NULL, bytes);
    sweep *S = allocate(1, sizeof(sweep));
    polynomial *polynomials = allocate(R.shape.size / 24 + 1, sizeof(polynomial));
    estimate *numbers = allocate(R.number_count + 1, sizeof(estimate));
    if (readings && S && polynomials && numbers) {
        R.out = (reading *)PyByteArray_AsString(readings);
        S->order = order;
        S->first = first;
        if (!sweep_points(&R, S, polynomials, numbers))
            Py_CLEAR(readings);
    } else {
        Py_CLEAR(readings);
        out_of_memory();
    }
    release(S);
    release(polynomials);
    release(numbers);
    return readings;
}

static PyMethodDef methods[] = {
    {"sweep", call_sweep, METH_VARARGS,
     "sweep(order, parts, points, shape, numbers, first, places, components) -> readings"},
    {0},
};

int add_sweep(PyObject *module) { return PyModule_AddFunctions(module, methods); }
