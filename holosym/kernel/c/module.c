/* The extension module. It is built once for each instruction set, under the name KERNEL_NAME. */
#include "module.h"

#define QUOTE(text) #text
#define QUOTED(macro) QUOTE(macro)
#define JOIN(first, second) first##second
#define JOINED(first, macro) JOIN(first, macro)

PyObject *out_of_memory(void) {
    PyErr_Clear();
    PyObject *errors = PyImport_ImportModule("holosym.errors");
    PyObject *type = errors ? PyObject_GetAttrString(errors, "LimitError") : NULL;
    if (type)
        PyErr_SetString(type, "memory ran out: ask for fewer digits, terms or workers");
    Py_XDECREF(type);
    Py_XDECREF(errors);
    return NULL;
}

static PyObject *widest_supported(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing)) {
    const char *name = "portable";
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
        __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2")) {
        name = "avx2";
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
            __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
            name = "avx512";
    }
#endif
    return PyUnicode_FromString(name);
}

static PyMethodDef methods[] = {
    {"widest_supported", widest_supported, METH_NOARGS,
     "The widest instruction set that this processor runs."},
    {0},
};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "holosym.kernel._" QUOTED(KERNEL_NAME),
    .m_size = -1,
    .m_methods = methods,
};

__attribute__((visibility("default"))) PyMODINIT_FUNC JOINED(PyInit__, KERNEL_NAME)(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddStringConstant(module, "NAME", QUOTED(KERNEL_NAME)) < 0 ||
                   PyModule_AddStringConstant(module, "SOURCES", QUOTED(KERNEL_SOURCES)) < 0 ||
                   add_products(module) < 0 || add_integers(module) < 0 || add_blocks(module) < 0 ||
                   add_sweep(module) < 0))
        Py_CLEAR(module);
    return module;
}
