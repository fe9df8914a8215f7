import copy
import pickle
from fractions import Fraction
from pathlib import Path

import gmpy2
import pytest
from flint import acb, arb
from sympy import (
    QQ,
    Eq,
    Float,
    I,
    IndexedBase,
    Matrix,
    N,
    Rational,
    Sum,
    binomial,
    exp,
    latex,
    legendre,
    pi,
    pretty,
    series,
    sin,
    sqrt,
    symbols,
)
from sympy.holonomic import DifferentialOperators, HolonomicFunction, expr_to_holonomic
from sympy.holonomic.recurrence import HolonomicSequence, RecurrenceOperators
from sympy.series.sequences import RecursiveSeq

import holosym as hs
from tests.oracles import FIBONACCI, LEGENDRE, P, a, assert_digits, b, k, n, run, x, y


@pytest.mark.parametrize(
    "rec",
    [
        hs.Recurrence(Eq(a(n + 2), a(n + 1) + (n + 1) * a(n)), a(n), [1, 1]),
        hs.Recurrence(a(n) - a(n - 1) - (n - 1) * a(n - 2), initial={0: 1, 1: 1}),
        hs.Recurrence(Eq(a(k - 3), a(k - 4) + (k - 4) * a(k - 5)), a(k), {a(3): 4, a(2): 2}),
        hs.Recurrence(Eq(a(n + 1), a(n) + n * a(n - 1)), a(n), [0, 1], start=-1),
        hs.Recurrence(
            Eq(a(n) / n, (a(n - 1) + binomial(n - 1, 1) * a(n - 2)) / n), a(n), iter([1, 1])
        ),
        hs.Recurrence([Eq(a(n), a(n - 1) + (n - 1) * a(n - 2)), Eq(a(0), 1), Eq(a(1), 1)]),
        hs.Recurrence(
            Eq((u := IndexedBase("u"))[n + 1], u[n] + n * u[n - 1]), u[n], {u[0]: 1, u[1]: 1}
        ),
    ],
)
def test_ways_to_write_the_involutions(rec):
    assert hs.evaluate(rec, 10) == 9496


def test_an_unknown_with_its_parameter():
    rec = hs.Recurrence(
        Eq(P(n + 1, x), 2 * x * P(n, x) - P(n - 1, x)), P(n, x), {P(0, x): 1, P(1, x): x}
    )
    assert hs.evaluate(rec, 3) == 4 * x**3 - 3 * x


def test_constants_and_floats_in_coefficients():
    rec = hs.Recurrence(
        Eq(a(n), (pi + sqrt(2) * n) * a(n - 1) + (I + 0.1) * a(n - 2)), a(n), [1, exp(1)]
    )

    def expected():
        return run(
            lambda i, v: (arb.pi() + arb(2).sqrt() * i) * v[0] + acb(0.1, 1) * v[1],
            [1, arb(1).exp()],
            200,
        )

    assert_digits(hs.evaluate(rec, 200, dps=100), expected, 100)
    assert hs.evaluate(rec, 200).args[0]._prec == 53


def test_a_formula_is_a_recurrence_of_order_zero():
    assert hs.terms(hs.Recurrence(Eq(a(n), 2**n + n), a(n)), 4) == [1, 3, 6, 11]
    assert hs.terms(hs.Recurrence(Eq(a(n), 1 / n), a(n), [5]), 3) == [5, 1, Rational(1, 2)]


def test_missing_values_are_named():
    with pytest.raises(hs.InitialValueError, match=r"a\(1\)"):
        hs.evaluate(hs.Recurrence(FIBONACCI.equation, a(n), [0]), 10**12)
    with pytest.raises(hs.InitialValueError, match=r"a\(0\)"):
        hs.evaluate(hs.Recurrence(FIBONACCI.equation), 10)
    with pytest.raises(hs.InitialValueError, match=r"b\(0\)"):
        hs.Recurrence(FIBONACCI.equation, a(n), {b(0): 1})
    assert hs.evaluate(hs.Recurrence(Eq(a(n), n * a(n - 2)), a(n), [1]), 6) == 48  # needs no a(1)


def test_poles_that_depend_on_a_parameter():
    rec = hs.Recurrence(Eq(a(n), a(n - 1) / (n - x**2)), a(n), [1])
    for value, index in [(2, 4), (sqrt(7), 7), (3.0, 9)]:
        for options in ({}, {"dps": 20}):
            assert hs.evaluate(rec, index - 1, x=value, **options) != 0
            with pytest.raises(hs.SingularityError, match=f"index {index}"):
                hs.evaluate(rec, 50, x=value, **options)
    near = 2 + Rational(1, 10**200)
    assert_digits(
        hs.evaluate(rec, 9, x=near, dps=20), run(lambda i, v: v[0] / (i - near**2), [1], 9), 20
    )
    with pytest.raises(hs.SingularityError):
        hs.evaluate("x*a(n) = a(n-1), a(0) = 1", 5, x=0)


def test_a_system_from_a_matrix():
    M = Matrix([[1, 1 / (k + 1)], [x, k]])
    rec, state = hs.Recurrence.from_matrix(M, k, [1, 2], start=3), Matrix([1, 2])
    for i in range(3, 9):
        state = M.subs(k, i) * state
    assert hs.evaluate(rec, 9) == state.expand() == rec(9).doit()
    assert hs.terms(rec, 10, x=2)[-1] == state.subs(x, 2)
    for value, exact in zip(
        hs.evaluate(rec, 9, x="1/3", dps=30), state.subs(x, Rational(1, 3)), strict=True
    ):
        assert_digits(value, exact, 30)
    assert hs.evaluate(hs.Recurrence.from_matrix([[k + 1]], k, [1]), 5) == Matrix([120])
    with pytest.raises(hs.ArgumentError, match="square"):
        hs.Recurrence.from_matrix(M, k, [1, 2, 3])


def test_coupled_equations():
    pell = [Eq(a(n + 1), a(n) + 2 * b(n)), Eq(b(n + 1), a(n) + b(n))]
    assert hs.evaluate([*pell, Eq(a(0), 1), Eq(b(0), 0)], 5) == Matrix([41, 29])
    assert hs.evaluate(hs.Recurrence(pell, b(n), {a(0): 1, b(0): 0}), 5) == 29
    assert hs.evaluate(Sum(hs.Recurrence(pell, b(n), {a(0): 1, b(0): 0})(k), (k, 0, n)), 5) == 49
    mixed = [Eq(a(n), a(n - 1) + b(n - 1)), Eq(b(n), a(n) + n * b(n - 2))]
    u, v = [1, 3], [2, 5]
    for i in range(2, 9):
        u.append(u[-1] + v[-1])
        v.append(u[-1] + i * v[-2])
    rec = hs.Recurrence(mixed, [a(n), b(n)], {a(0): 1, b(0): 2, b(1): 5})
    assert hs.terms(rec, 9) == [Matrix(pair) for pair in zip(u, v, strict=True)]
    assert hs.terms(rec(n)[0] * rec(n + 1)[1], 8) == [p * q for p, q in zip(u, v[1:], strict=False)]


def test_sympys_own_sequences():
    assert hs.evaluate(RecursiveSeq(a(n - 1) + a(n - 2), a(n), n, [1, 1], start=1), 20) == int(
        gmpy2.fib(20)
    )
    _, Sn = RecurrenceOperators(QQ.old_poly_ring(n), "Sn")
    assert hs.evaluate(HolonomicSequence((n + 2) * Sn - (4 * n + 2), [1]), 10) == 16796
    function = exp(x) * sin(x)
    assert hs.terms(expr_to_holonomic(function, x), 9) == [
        series(function, x, 0, 9).coeff(x, i) for i in range(9)
    ]
    _, Dx = DifferentialOperators(QQ.old_poly_ring(x), "Dx")
    assert hs.terms(HolonomicFunction(x * Dx**2 + Dx, x, 1, [0, 1]), 4) == [
        0,
        1,
        Rational(-1, 2),
        Rational(1, 3),
    ]
    assert hs.terms(HolonomicFunction(Dx**2 - x, x, 0, [1, 0]), 7) == [
        1,
        0,
        0,
        Rational(1, 6),
        0,
        0,
        Rational(1, 180),
    ]


def test_a_term_is_a_sympy_expression():
    term = LEGENDRE(n)
    assert term.free_symbols == {n, x} and term.doit() == term
    assert (str(term), latex(term), pretty(term)) == ("P(n)", r"P{\left(n \right)}", "P(n)")
    assert term.subs(n, 4).doit() == legendre(4, x)
    assert Sum(LEGENDRE(k), (k, 0, 2)).doit() == 3 * x**2 / 2 + x + Rational(1, 2)
    far = term.subs({n: 2000, x: pi / 4})
    assert_digits(far.evalf(1000), lambda: (arb.pi() / 4).legendre_p(2000), 999)
    assert_digits(N(2 * far + 1, 30), lambda: 2 * (arb.pi() / 4).legendre_p(2000) + 1, 29)
    assert_digits(
        term.evalf(30, subs={n: 20, x: Rational(1, 3)}), Fraction(legendre(20, Rational(1, 3))), 29
    )
    assert (FIBONACCI(3) + LEGENDRE(0) + FIBONACCI(10)).doit() == 58
    assert isinstance(FIBONACCI(10).evalf(), Float) and FIBONACCI(0).evalf() == 0


def test_a_recurrence_is_immutable_hashable_and_picklable():
    floats = hs.Recurrence(Eq(a(n), 0.3 * a(n - 1) + FIBONACCI(n)), a(n), [arb(1, 1e-30)])
    for rec in (LEGENDRE, floats, hs.guess([2**i for i in range(9)])):
        for twin in (pickle.loads(pickle.dumps(rec)), copy.deepcopy(rec)):
            assert twin == rec and hash(twin) == hash(rec) and repr(twin) == repr(rec)
        assert pickle.loads(pickle.dumps(rec(n))) == rec(n)
    assert LEGENDRE != FIBONACCI
    with pytest.raises(AttributeError, match="immutable"):
        LEGENDRE.start = 1


@pytest.mark.parametrize(
    "equation", [True, "a(n) = a(n-1)", x + 1, Eq(symbols("u v")[0], n), a(n) - a(n), a(n) > 0]
)
def test_what_is_no_equation_in_a_sequence(equation):
    with pytest.raises(hs.ArgumentError):
        hs.Recurrence(equation)


def test_what_the_first_release_stored_still_opens():
    stored = pickle.loads((Path(__file__).parent / "stored-0.1.pickle").read_bytes())
    assert stored["legendre"] == LEGENDRE and stored["term"] == LEGENDRE(n + 1)
    assert hs.evaluate(stored["compiled"], 4) == legendre(4, x)
    assert hs.evaluate(stored["guessed"], 20) == 2**20 and stored["guessed"].guessed
    assert hs.evaluate(stored["floats"], 2) == Float(Rational(0.3) ** 2, precision=53)
    assert str(stored["long"]) == gmpy2.digits(gmpy2.fib(30_000))


def test_a_term_takes_values_for_the_parameters():
    assert LEGENDRE(2, y).doit() == (3 * y**2 - 1) / 2
    assert LEGENDRE(n, "1/3") == LEGENDRE(n).subs(x, Rational(1, 3))
    assert LEGENDRE(n, 0.3) == LEGENDRE(n).subs(x, 0.3)
    assert int(LEGENDRE(2, 3)) == 13
    assert_digits(hs.evaluate(LEGENDRE(n, arb("0.3 +/- 1e-12")), 2), Rational(-73, 200), 8)
    with pytest.raises(hs.ArgumentError, match="values for"):
        LEGENDRE(2, 1, 1)


def test_long_coefficients_are_shown_whole_and_long_values_abridged():
    rec = hs.Recurrence(Eq(a(n + 1), 10**5000 * a(n)), a(n), [10**6000])
    for shown in (rec, hs.compile(rec)):
        for text in (repr(shown), latex(shown)):
            assert "5,941 more digits" in text and "1" + "0" * 5000 in text


def test_no_initial_value_is_dropped():
    step = Eq(a(n + 1), a(n))
    with pytest.raises(hs.InitialValueError, match="two different values"):
        hs.Recurrence([step, Eq(a(0), 1), Eq(a(0), 2)])
    with pytest.raises(hs.InitialValueError, match="two different values"):
        hs.Recurrence(step, a(n), {0: 1, a(0): 2})
    with pytest.raises(hs.InitialValueError, match="one value for each"):
        hs.Recurrence([Eq(a(n + 1), b(n)), Eq(b(n + 1), a(n))], None, [1, 2, 3, 4])
    assert hs.evaluate(hs.Recurrence([step, Eq(a(0), 1)], a(n), [2]), 5) == 2
