"""The roots of a polynomial as `Number`s, with proved multiplicities."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly
from sympy import CRootOf, Expr, Poly, Symbol, sqrt

from holosym.infinity.exact.errors import Undecided
from holosym.infinity.exact.numbers import Tower, ball, formula_of
from holosym.infinity.exact.polynomials import (
    ONE,
    Polynomial,
    Scalar,
    derivative,
    divide,
    gcd,
)
from holosym.infinity.exact.questions import is_known_zero


def roots(tower: Tower, p: Polynomial) -> list[tuple[Scalar, int]]:
    """The distinct roots of p, whose leading coefficient is not zero."""
    if all(isinstance(c, fmpq) for c in p):
        factors = [(fmpq_poly(f).coeffs(), int(e)) for f, e in fmpq_poly(p).factor()[1]]
    else:
        factors = list(_squarefree_factors(p))
    return [(root, e) for factor, e in factors for root in _simple_roots(tower, factor)]


def _squarefree_factors(p: Polynomial) -> Iterator[tuple[Polynomial, int]]:
    ones = 0  # every sum has the root 1, which is worth having as a rational number
    while len(p) > 1 and is_known_zero(sum(p)):
        p, ones = divide(p, [-ONE, ONE])[0], ones + 1
    if ones:
        if ball(sum(p)).contains(0):
            raise Undecided("two roots cannot be told apart")
        yield [-ONE, ONE], ones
    repeated = gcd(p, derivative(p)) if len(p) > 2 else [ONE]
    distinct, multiplicity = divide(p, repeated)[0], 1
    while len(distinct) > 1:
        again = gcd(distinct, repeated)
        yield divide(distinct, again)[0], multiplicity
        distinct, repeated, multiplicity = again, divide(repeated, again)[0], multiplicity + 1


def _simple_roots(tower: Tower, p: Polynomial) -> list[Scalar]:
    if len(p) <= 2:
        return [-c / p[1] for c in p[:-1]]
    if len(p) == 3:
        middle = -p[1] / (2 * p[2])
        offset = _square_root(tower, middle * middle - p[0] / p[2])
        larger = max(middle + offset, middle - offset, key=lambda z: ball(z).abs_lower())
        return [larger, p[0] / p[2] / larger]  # a difference would lose the digits of a small root
    if all(isinstance(c, fmpq) for c in p):
        values = [z for z, _ in fmpq_poly(p).complex_roots()]
        return [tower.root(p, z, partial(_indexed_root, p, z, values)) for z in values]
    return [tower.root(p, z) for z in _isolated(acb_poly(list(map(ball, p))))]


def _square_root(tower: Tower, x: Scalar) -> Scalar:
    is_turned = ball(x).real.mid() < 0  # keeps the ball off the branch cut

    def formula() -> Expr | None:
        if (expr := formula_of(x)) is None:
            return None
        return sqrt(-1) * sqrt(-expr) if is_turned else sqrt(expr)

    value = acb(0, 1) * (-ball(x)).sqrt() if is_turned else ball(x).sqrt()
    return tower.root([-x, 0 * ONE, ONE], value, formula)


def _isolated(p: acb_poly) -> list[acb]:
    """A disc of radius deg p · |p(z) / p'(z)| holds a root, so disjoint ones hold them all."""
    centres = acb_poly([c.mid() for c in p.coeffs()])
    try:
        guesses = centres.roots(tol=arb(2) ** -ctx.prec, maxprec=8 * ctx.prec)
    except ValueError:
        raise Undecided("two roots cannot be told apart") from None
    discs, slope = [], p.derivative()
    for z in map(acb.mid, guesses):
        error = arb(0, (p.degree() * p(z) / slope(z)).abs_upper())
        discs.append(z + acb(error, error))
    if any(a.overlaps(b) for a, b in combinations(discs, 2)):
        raise Undecided("two roots cannot be told apart")
    return discs


def _indexed_root(p: Polynomial, z: acb, values: list[acb]) -> Expr | None:
    """SymPy's name for a real root: it counts those first, in ascending order."""
    if not z.imag.is_zero():
        return None
    place = sum(other.imag.is_zero() and other.real < z.real for other in values)
    return CRootOf(Poly([formula_of(c) for c in reversed(p)], Symbol("x")), place)
