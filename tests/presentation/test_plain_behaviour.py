"""A result behaves as the plain SymPy value does, whatever its type and length."""

import copy
import pickle
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import sympy
from sympy import Float, I, Integer, Matrix, N, Rational, exp, latex, pi, pretty, sin, sqrt, srepr
from sympy.core.cache import clear_cache

import holosym as hs
from holosym.presentation.long_numbers import printable
from tests.oracles import k, n, x, y

# Short; long but within Python's limit; and past that limit.
SIZES = {"short": 7**9, "long": 7**3700, "past": 7**5300}
KINDS = {
    "Integer": lambda c: Integer(c),
    "negative": lambda c: Integer(-c),
    "Rational": lambda c: Rational(-c, c + 2),
    "Float": lambda c: Float(1.5, precision=c.bit_length() + 64),
    "complex": lambda c: (pi + I / 3).evalf(c.bit_length() // 3 + 20),
    "cancelling": lambda c: sqrt(2) * 10**30 - 1414213562373095048801688724209 + Rational(1, c),
    "Add": lambda c: c * x**2 - Rational(c, 3) * x + 1,
    "Mul": lambda c: -c * x / (x + 1),
    "Pow": lambda c: (x + c) ** -2,
    "function": lambda c: sin(x + Rational(1, c)),
    "exp": lambda c: exp(x / c),
    "Matrix": lambda c: Matrix([c, 0, Rational(1, c)]),
    "symbolic Matrix": lambda c: Matrix([c * x + 1, 2]),
}
SETTINGS = [lambda v: v, lambda v: y * v, lambda v: -v, lambda v: v / y, lambda v: [v, 1]]
SCALAR_SETTINGS = [
    lambda v: y - v,
    lambda v: y / v,
    lambda v: sympy.Pow(v, 2, evaluate=False),
    lambda v: y**v,
    lambda v: sympy.Function("f")(v),
    lambda v: Matrix([v, y]),
]
PRINTERS = [
    *(str, repr, srepr, pretty, latex, sympy.mathml, sympy.pycode, sympy.ccode, sympy.octave_code),
    *(sympy.mathematica_code, sympy.julia_code, sympy.jscode, sympy.python),
    lambda v: sympy.mathml(v, printer="presentation"),
    lambda v: sympy.sstr(v, full_prec=False, order="rev-lex"),
    lambda v: latex(v, mul_symbol="times", fold_short_frac=True),
]
OPERATIONS = [
    N,
    lambda v: v.evalf(40, subs={x: Rational(1, 3)}),
    lambda v: (y * v).evalf(20, subs={x: 3, y: pi}),
    lambda v: v.subs(x, 2),
    lambda v: (y * v).subs(v, 5) if not v.is_Matrix else v.T * v,
    lambda v: v.diff(x),
    lambda v: v.expand(),
    sympy.simplify,
    lambda v: v - v,
    lambda v: v.atoms(sympy.Number),
    sympy.sympify,
    lambda v: str(sympy.lambdify(x, v, "mpmath")(3)),
    lambda v: v.is_zero_matrix if v.is_Matrix else (v.is_positive, v.is_real, v.is_zero),
    copy.copy,
    copy.deepcopy,
    lambda v: pickle.loads(pickle.dumps([v, y * v])),
]


@contextmanager
def no_limit_on_digits():
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def outcomes(functions, value):
    """What each function returns, or the type of its error. No answer comes from the cache."""
    clear_cache()
    found = []
    for function in functions:
        try:
            found.append(function(value))
        except (AttributeError, TypeError, ValueError, NotImplementedError, OverflowError) as error:
            found.append(type(error))
    return found


def differences(functions, value):
    pairs = zip(outcomes(functions, printable(value)), outcomes(functions, value), strict=True)
    return [place for place, (ours, theirs) in enumerate(pairs) if ours != theirs]


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("kind", KINDS)
def test_operations(kind, size):
    value = KINDS[kind](SIZES[size])
    result = printable(value)
    assert result == value and value == result and isinstance(result, type(value))
    assert value.is_Matrix or {value: 1}[result]
    with no_limit_on_digits():
        assert not differences(OPERATIONS, value)


@pytest.mark.parametrize("kind", KINDS)
def test_printers(kind):
    value = KINDS[kind](SIZES["long"])
    assert hasattr(printable(value), "_ipython_display_")
    for setting in SETTINGS + ([] if value.is_Matrix else SCALAR_SETTINGS):
        printers = [lambda v, show=show, put=setting: show(put(v)) for show in PRINTERS]
        assert not differences(printers, value)


@pytest.mark.parametrize("kind", KINDS)
def test_what_is_printed_past_the_limit_reads_back(kind):
    value = KINDS[kind](SIZES["past"])
    result = printable(value)
    text, tree, tex = str(result), srepr(result), latex(result)
    picture = pretty(result, wrap_line=False)
    with no_limit_on_digits():
        assert tree == srepr(value)
        assert text == str(value) or sympy.sympify(text) == value
        for number in value.atoms(Rational):
            assert abs(number.p) < 10 or all(str(abs(number.p)) in form for form in (tex, picture))


def test_brackets_stay_past_the_limit():
    c = SIZES["past"]
    result = hs.evaluate(c * x + n, 1, index=n)
    shown = [show(v) for v in (y * result, result**2) for show in (str, latex)]
    picture = pretty(y * result, wrap_line=False, use_unicode=False)
    with no_limit_on_digits():
        value = c * x + 1
        assert shown == [show(v) for v in (y * value, value**2) for show in (str, latex)]
        assert picture == f"y*({c}*x + 1)"


def test_n_of_a_long_sum_survives_cancellation():
    exact = hs.evaluate(sympy.legendre(n, x), 100, x=pi / 4)
    assert str(N(exact)) == "-0.0960553218426106"
    assert str(N(2 * exact + 1, 10)) == "0.8078893563"


def test_what_sympy_learns_of_a_result_stays_with_it():
    assert printable(Rational(-SIZES["past"], 3)).is_negative and Rational(17, 19).is_positive
    assert printable(SIZES["past"] + pi).is_positive and (x + 17).is_positive is None


def test_a_copy_of_a_long_matrix_is_its_own():
    column = hs.evaluate(hs.Recurrence.from_matrix([[2, 0], [0, 1]], k, [1, 3]), 15_000)
    for other in (copy.copy(column), copy.deepcopy(column), column.copy()):
        other[1] = 4
        assert column[1] == 3 and len(str(other)) > 4300


def test_long_results_pickled_by_the_first_release_open():
    stored = pickle.loads(Path(__file__).with_name("long-0.1.pickle").read_bytes())
    c = 2**15_000
    assert stored == [c, c * x + c, Matrix([c, 3])]
    assert all(len(str(value)) > 4300 and "more" in value._repr_latex_() for value in stored)
