"""Lists of terms: right in every domain, at a precision that does not grow with their length."""

from fractions import Fraction
from math import comb

import pytest
from flint import acb, arb, ctx
from sympy import Float, I, Integer, Rational, chebyshevu, harmonic, legendre, sqrt

import holosym as hs
from holosym.proving.prover import Prover
from tests.oracles import LEGENDRE, n, to_ball, x

APERY = "n^3*a(n) = (34n^3 - 51n^2 + 27n - 5)*a(n-1) - (n-1)^3*a(n-2), a(0) = 1, a(1) = 5"


@pytest.fixture
def attempts(monkeypatch):
    """The goal's indices and the precision of each attempt."""
    made, attempt = [], Prover._try

    def recorded(prover):
        made.append((prover.goal.at, prover.precision))
        return attempt(prover)

    monkeypatch.setattr(Prover, "_try", recorded)
    return made


@pytest.mark.parametrize("point", [Rational(3, 10), 0.3, 0.3 + 0.001j, 1.5])
def test_one_attempt_proves_a_long_list(point, attempts):
    balls = hs.terms(LEGENDRE, 3000, x=point, prec=100, backend="flint")
    assert len(attempts) == 1
    with ctx.workprec(4000):
        z = acb(to_ball(point) if isinstance(point, Rational) else point)
        for i in (0, 1, 2, 1023, 1024, 1025, 2999):
            assert acb(balls[i]).overlaps(z.legendre_p(i)) and balls[i].rel_accuracy_bits() >= 100


def test_a_zero_is_proved_on_its_own(attempts):
    values = hs.terms(LEGENDRE, 500, x=1 / sqrt(3), dps=30)
    assert values[2] is Integer(0) and all(isinstance(value, Float) for value in values[3:])
    assert [at for at, _ in attempts if at != 2] == [range(500)]


def test_zeros_with_a_period():
    values = hs.terms(chebyshevu(n, x), 200, x=sqrt(2) / 2, dps=20)
    assert [i for i, value in enumerate(values) if value == 0] == list(range(3, 200, 4))
    assert all(abs(abs(value) - 1) < 1e-19 for value in values[::2])


def test_a_term_near_zero_has_all_its_digits():
    near = 1 / sqrt(3) + Rational(1, 10**80)
    value = hs.terms(legendre(n, x), 100, x=near, dps=20)[2]
    assert abs(value / (sqrt(3) / 10**80) - 1).evalf(30) < 1e-20


def test_exact_lists_and_their_residues():
    apery = [sum((comb(m, j) * comb(m + j, j)) ** 2 for j in range(m + 1)) for m in range(60)]
    assert hs.terms(APERY, 60) == apery
    for modulus in (7, 1000, 10**9 + 7):
        assert hs.terms(APERY, 60, modulus=modulus) == [value % modulus for value in apery]
    sums = [sum(Fraction(1, j) for j in range(1, m + 1)) for m in range(50)]
    assert hs.terms(harmonic(n), 50) == sums


def test_a_long_list_of_integers_that_turns_to_fractions():
    values = hs.terms("2*a(n) = 3*a(n-2), a(0) = 2^600, a(1) = 0", 2100)
    assert values == [0 if i % 2 else 2**600 * Rational(3, 2) ** (i // 2) for i in range(2100)]


def test_denominators_that_cancel_or_change_sign():
    values = hs.terms("(2n - 41)*a(n) = (2n - 43)*a(n-1), a(0) = -1/41", 100)
    assert values == [Rational(1, 2 * i - 41) for i in range(100)]
    assert all(value.q > 0 for value in values)


def test_quickly_made_numbers_are_sympys_own():
    for value in (*hs.terms(APERY, 4), *hs.terms(LEGENDRE, 4, x="0.3", dps=20)):
        twin = Integer(value.p) if value.is_Integer else Float(value, 20)
        assert (type(value), value, hash(value)) == (type(twin), twin, hash(twin))
        assert value.is_positive == twin.is_positive and value + 1 == twin + 1


def test_quickly_made_complex_numbers_are_sympys_own():
    for value in hs.terms(LEGENDRE, 4, x=0.3j) + hs.terms(LEGENDRE, 4, x=0.3 + 0.2j):
        real, imaginary = value.as_real_imag()
        assert value == real + imaginary * I and value.is_commutative


def test_a_ball_among_the_input_widens_only_as_it_must():
    balls = hs.terms(LEGENDRE, 2000, x=arb(0.3, 1e-40), backend="flint")
    assert min(ball.rel_accuracy_bits() for ball in balls) > 80
