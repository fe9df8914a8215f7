"""The incomplete gamma functions, polygamma, spherical harmonics, and SymPy's sequences."""

import mpmath
import pytest
import sympy
from sympy import (
    I,
    Rational,
    S,
    SeqFormula,
    SeqPer,
    Ynm,
    exp,
    expint,
    floor,
    lowergamma,
    oo,
    polygamma,
    uppergamma,
)
from sympy.holonomic import DifferentialOperators, HolonomicFunction

import holosym as hs
from tests.oracles import n, x

THIRD = Rational(1, 3)


def assert_close(value, reference):
    with mpmath.workdps(60):
        expected = reference()
        assert abs(mpmath.mpmathify(value) - expected) <= abs(expected) * mpmath.mpf(10) ** -24


@pytest.mark.parametrize("point", [Rational(7, 2), Rational(-5, 4), 1 + 2 * I], ids=str)
@pytest.mark.parametrize(
    ("expr", "reference"),
    [
        (
            lowergamma(n + 1, x),
            lambda i, z: z ** (i + 1) / (i + 1) * mpmath.hyp1f1(i + 1, i + 2, -z),
        ),
        (uppergamma(n, x), lambda i, z: mpmath.gammainc(i, z)),
        (uppergamma(THIRD - n, x), lambda i, z: mpmath.gammainc(1 / mpmath.mpf(3) - i, z)),
        (expint(n, x), lambda i, z: mpmath.expint(i, z)),
        (expint(n + S.Half, x), lambda i, z: mpmath.expint(i + 0.5, z)),
        (polygamma(2, n + x), lambda i, z: mpmath.psi(2, i + z)),
    ],
    ids=["lower", "upper", "upper backward", "expint", "half", "polygamma"],
)
def test_families(expr, reference, point):
    assert hs.compile(expr).order <= 2
    listed, z = hs.terms(expr, 21, x=point, dps=25), mpmath.mpmathify(complex(point))
    for i in (0, 3, 20):
        assert_close(listed[i], lambda i=i: reference(i, z))
    assert_close(hs.evaluate(expr, 300, x=point, dps=25), lambda: reference(300, z))
    assert_close(
        hs.evaluate(floor(n / 300) * expr, 300, x=point, dps=25), lambda: reference(300, z)
    )


def test_exact_values_and_poles():
    assert hs.evaluate(uppergamma(n, x), 3) == (x**2 * exp(-x) + 2 * x * exp(-x) + 2 * exp(-x))
    assert hs.evaluate(polygamma(0, n), 100) == sympy.harmonic(99) - S.EulerGamma
    assert hs.evaluate(polygamma(0, x), x=100) == sympy.harmonic(99) - S.EulerGamma
    assert hs.evaluate(expint(n, x), 50, x=0) == Rational(1, 49)
    assert hs.evaluate(uppergamma(n, x), 20, x=0) == sympy.factorial(19)
    for expr, index in [(lowergamma(3 - n, x), 9), (polygamma(1, n - 5), 4), (expint(n, 0), 1)]:
        with pytest.raises(hs.SingularityError):
            hs.evaluate(expr, index, index=n)


@pytest.mark.parametrize("m", [-3, 0, 1, 2])
def test_spherical_harmonics(m):
    values = hs.terms(Ynm(n, x, 1, THIRD), 30, x=m, dps=25)
    assert values[: abs(m)] == [0] * abs(m)
    for i in (3, 12, 29):
        assert_close(values[i], lambda i=i: mpmath.spherharm(i, m, 1, 1 / mpmath.mpf(3)))


@pytest.mark.parametrize(
    "sequence",
    [
        SeqFormula(n**2, (n, 0, oo)),
        SeqFormula(1 / n, (n, 1, 20)),
        SeqFormula(floor(n / 2) * x, (n, -3, oo)),
        SeqFormula(5, (n, 0, oo)),
        SeqPer((1, x, 3)),
        SeqPer((1, 2, 3), (2, 20)),
        SeqPer((n, n**2), (n, 1, oo)),
        SeqPer((1, 2), (n, 0, oo)) + SeqFormula(2**n, (n, 0, oo)),
    ],
    ids=str,
)
def test_sympy_sequences(sequence):
    assert hs.terms(sequence, 12) == [sequence.coeff(i) for i in range(sequence.start, 12)]
    assert hs.evaluate(sequence, 17) == sequence.coeff(17)


def test_far_terms_and_ends_of_sympy_sequences():
    assert hs.evaluate(SeqPer((1, 2, 3)), 10**30) == 2
    assert hs.evaluate(SeqFormula(n**2, (n, 0, oo)), 10**30) == 10**60
    with pytest.raises(hs.SingularityError):
        hs.evaluate(SeqFormula(n**2, (n, 0, 5)), 6)
    with pytest.raises(hs.ArgumentError, match="start"):
        hs.evaluate(SeqFormula(n**2, (n, -oo, 0)), 0)


def test_a_holonomic_function_with_a_dict_of_initial_values():
    _, D = DifferentialOperators(sympy.QQ.old_poly_ring(x), "Dx")

    def coefficients(order, initial, stop):
        bessel = x**2 * D**2 + x * D + (x**2 - order**2)
        return hs.terms(HolonomicFunction(bessel, x, 0, initial), stop)

    series = sympy.series(sympy.besselj(2, x), x, 0, 9).removeO()
    assert coefficients(2, {2: [Rational(1, 8)]}, 9) == [series.coeff(x, i) for i in range(9)]
    assert coefficients(S.Half, {S.Half: [1]}, 4) == [1, 0, Rational(-1, 6), 0]  # sin(x)/√x
    both = coefficients(S.Half, {-S.Half: [1, 0], S.Half: [1]}, 4)
    assert both == [1, 1, -S.Half, Rational(-1, 6)]
    with pytest.raises(hs.InitialValueError, match="exponents"):
        coefficients(THIRD, {THIRD: [1], -THIRD: [1]}, 4)
