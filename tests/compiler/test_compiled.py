import pickle

import pytest
from sympy import (
    Eq,
    I,
    Matrix,
    Poly,
    Sum,
    eye,
    factorial,
    harmonic,
    legendre,
    pi,
    rf,
    simplify,
    sqrt,
)

import holosym as hs
from tests.oracles import APERY, LEGENDRE, a, k, n, x, y

CONSTANTS = hs.Recurrence(
    Eq(a(n + 1), (pi * n + sqrt(2) * x + I) / (y + n) * a(n) + 1 / (n + 1)), a(n), [x]
)
EXAMPLES = [
    LEGENDRE,
    APERY,
    CONSTANTS,
    n * legendre(n, x) + 2**n,
    Sum(x**k / factorial(k), (k, 0, n)),
]


def test_the_companion_matrix_of_legendre():
    compiled = hs.compile(LEGENDRE)
    assert (compiled.order, compiled.start, compiled.index, compiled.parameters) == (2, 0, n, (x,))
    assert compiled.numerator == Matrix([[0, n + 2], [-n - 1, x * (2 * n + 3)]])
    assert compiled.denominator == n + 2 and compiled.initial == Matrix([1, x])
    assert compiled.companion[0, 1] == 1


@pytest.mark.parametrize("expr", EXAMPLES)
def test_the_matrices_carry_the_state_from_term_to_term(expr):
    compiled = hs.compile(expr)
    assert compiled.companion == compiled.numerator / compiled.denominator
    assert all(
        entry.is_polynomial(n, x, y) for entry in [*compiled.numerator, compiled.denominator]
    )
    state = compiled.state.subs(n, 2).doit() if expr is EXAMPLES[3] else compiled.initial
    for i in range(2 * (expr is EXAMPLES[3]), 5):
        state = compiled.companion.subs(n, i) * state
    assert (
        abs((state[0] - hs.evaluate(compiled, 5)).subs({x: 3, y: 5}).evalf(30, chop=True)) < 1e-25
    )


def test_smiths_cubic():
    (delta,) = hs.delta(rf(x, n), 4)
    assert delta == (
        840
        + 632 * n
        + 168 * n**2
        + 16 * n**3
        + (632 + 336 * n + 48 * n**2) * x
        + (168 + 48 * n) * x**2
        + 16 * x**3
    )
    assert hs.compile(rf(x, n)).coefficients(4) == hs.delta_coefficients(4)


@pytest.mark.parametrize("expr", EXAMPLES)
@pytest.mark.parametrize("m", [1, 3])
def test_block_and_delta_against_sympy(expr, m):
    compiled = hs.compile(expr)
    W = eye(compiled.order)
    for i in range(m):
        W = (compiled.numerator.subs(n, n + i) * W).expand()
    assert compiled.product(m).expand() == W
    assert hs.delta(expr, m).expand() == (W.subs(n, n + m) - W).expand()


def test_the_coefficients_of_any_entry():
    compiled = hs.compile(LEGENDRE)
    assert compiled.coefficients(5, 1, 0) == Poly(compiled.delta(5)[1, 0], x, n).as_dict()
    assert (
        compiled.coefficients(3, 1, 1, delta=False)
        == Poly(compiled.product(3)[1, 1], x, n).as_dict()
    )


def test_a_common_factor_is_not_cancelled_silently():
    for rec in (
        hs.Recurrence(Eq((n - 3) * a(n), 2 * (n - 3) * a(n - 1)), a(n), [1]),
        hs.parse("a(n) = 2*(n-3)*a(n-1)/(n-3), a(0) = 1"),
    ):
        assert hs.evaluate(rec, 2) == 4 and simplify(hs.compile(rec).denominator - (n - 2)) == 0
        with pytest.raises(hs.SingularityError, match="index 3"):
            hs.evaluate(rec, 4)


def test_a_sum_shares_its_denominator_with_the_matrix():
    for expr in (harmonic(n), Sum(1 / rf(x, k + 1), (k, 0, n))):
        M, place = hs.compile(expr).cleared.homogeneous
        assert (M.size, place) == (2, 0)


def test_a_recurrence_is_compiled_once():
    assert hs.compile(LEGENDRE) is hs.compile(pickle.loads(pickle.dumps(LEGENDRE)))
    assert hs.evaluate(pickle.loads(pickle.dumps(hs.compile(LEGENDRE))), 4, x=1) == 1
