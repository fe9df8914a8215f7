"""The expansion of a holonomic sequence: its largest formal solutions, with their weights."""

import math
from collections.abc import Iterator
from itertools import pairwise

from flint import acb, arb, fmpq
from sympy import Mul, Rational, S, gamma, gammasimp, pi

from holosym.backends.ball import floor_of
from holosym.infinity.exact.numbers import ball, formula_of
from holosym.infinity.exact.polynomials import ONE, ZERO, Polynomial, Scalar, is_zero, parts
from holosym.infinity.exact.questions import as_integer, is_known_zero
from holosym.infinity.exact.roots import roots
from holosym.infinity.expansion import Algebra, Expansion, Item, Scale
from holosym.infinity.formal.basis import by_exponential, by_power, extremes
from holosym.infinity.formal.growth import FLAT
from holosym.infinity.formal.majorants import Majorant
from holosym.infinity.formal.polygon import shortened
from holosym.infinity.formal.power_series import coefficients
from holosym.infinity.formal.solutions import Solution
from holosym.infinity.leap import FURTHEST, Leap, is_minimal, widened
from holosym.symbolic.instantiate import build

LATEST_EXACT = 200  # index from which a weight is worked out in gamma functions
MOST_SIMPLIFIED = 8  # gamma functions


def expansion_of(leap: Leap, algebra: Algebra, wants_exact: bool = True) -> Expansion:
    """Down to n^-depth times the largest formal solution that the sequence may hold."""
    if leap.operator.order == 0:
        leap.values(leap.regular())  # which finds any pole on the way
        return Expansion([])
    if wants_exact and (whole := _exponential_sum(leap, algebra)):
        return whole
    top = leap.basis.top
    largest = extremes(top, by_power)[0]
    gaps = {y: float((largest.alpha - y.alpha).real) for y in top}
    wanted = [y for y in top if gaps[y] < algebra.depth + 0.5]
    weights = _exact_weights(leap, algebra) if wants_exact else {}
    if not all(y in weights for y in wanted):
        weights = _weights(leap, wanted, algebra.depth) | weights
    if len(wanted) == leap.operator.order and all(is_known_zero(weights[y]) for y in wanted):
        return Expansion([])
    items: list[Item] = []
    for y in wanted:
        items += _terms(leap, y, weights[y], algebra.depth + 0.5 - gaps[y])
    rest = Scale(largest.shape.exponential, shortened(largest.shape.alpha) - algebra.depth)
    if len(wanted) < len(top) or not all(_is_geometric(leap, y) for y in top):
        return algebra.collect(items, [rest])
    # The largest solutions are exact, so what is left is of the size of the next ones.
    lower = [y for y in leap.basis.allowed if y not in top]
    if not lower:
        return algebra.collect(items)
    sizes = [y.shape for y in extremes(lower, by_exponential)]
    rests = [Scale(s.exponential, shortened(s.alpha), fmpq(s.logs)) for s in sizes]
    return algebra.collect(items, rests)


def _terms(leap: Leap, y: Solution, weight: Scalar, depth: float) -> Iterator[Item]:
    shape, alpha = y.shape, shortened(y.shape.alpha)
    for j, c in enumerate(coefficients(leap.operator, shape, int(depth * shape.rho) + 1)):
        for m, part in enumerate(reversed(parts(c))):
            scale = Scale(shape.exponential, alpha - fmpq(j, shape.rho), fmpq(m))
            yield scale, weight * part / math.factorial(m)


def _is_geometric(leap: Leap, y: Solution) -> bool:
    """Whether λ^k is a solution as it stands."""
    E, p = y.shape.exponential, leap.operator.p
    if E.kappa or E.q or y.shape.logs or shortened(y.shape.alpha) != 0:
        return False
    columns = (
        [c[d] * E.base**i for i, c in enumerate(p) if d < len(c)] for d in range(max(map(len, p)))
    )
    return all(is_zero(sum(column, ZERO)) for column in columns)


def _weights(leap: Leap, wanted: list[Solution], depth: int) -> dict[Solution, Scalar]:
    """The coefficient of each solution's leading term in the sequence, as a ball."""
    bound, u, error = leap.match(leap.fit(decay=2 * depth + 3))
    N, limits = bound.N, dict[Solution, acb]()
    for y, start, drift in zip(leap.basis.solutions, u, bound.drifts, strict=True):
        if y in wanted:
            gap = Majorant(drift, (bound.yardstick.alpha - y.alpha).real).shifted(1, N)
            pairs = zip(bound.leaks, u, strict=True)
            moves = sum(((a * gap).total(N) * (abs(b) + error) for a, b in pairs), arb())
            limits[y] = widened(start, moves) / y.log_envelope(N).exp()
    weights = {}
    for y in wanted:
        shape, total = y.shape, acb(0)
        for other, weight in limits.items():  # a larger solution may hold this term too
            if other.shape.exponential is not shape.exponential:
                continue
            j = as_integer((other.shape.alpha - shape.alpha) * shape.rho)
            if j is not None and j >= 0 and shape.logs < other.shape.width:
                total += weight * parts(other.in_powers(j))[-1 - shape.logs]
        numbers = (shape.exponential.log_base, y.alpha)
        is_real = (
            leap.is_real and not shape.exponential.q and all(z.imag.is_zero() for z in numbers)
        )
        weights[y] = leap.operator.tower.free(acb(total.real) if is_real else total)
    return weights


def _exponential_sum(leap: Leap, algebra: Algebra) -> Expansion | None:
    """Where every solution is some λ^k, Lagrange's interpolation gives the weights exactly."""
    solutions = leap.basis.allowed
    if is_minimal(leap.walk) or len(solutions) < leap.operator.order:
        return None
    if not all(_is_geometric(leap, y) for y in solutions):
        return None
    k = _past_roots(leap, [leap.operator.p[-1], leap.denominator])
    if k - leap.walk.compiled.start > LATEST_EXACT:
        return None
    terms = [leap.exact_value(k + i) for i in range(len(solutions))]
    if any(term is None for term in terms):
        return None
    items = []
    for y in solutions:
        base, values = y.shape.exponential.base, terms
        for other in (z.shape.exponential.base for z in solutions if z is not y):
            values = [(b - other * a) / (base - other) for a, b in pairwise(values)]
        items.append((Scale(y.shape.exponential), values[0] / base**k))
    return algebra.collect(items)


def _exact_weights(leap: Leap, algebra: Algebra) -> dict[Solution, Scalar]:
    """Where the sequence or its difference is hypergeometric, Stirling's formula gives a weight."""
    operator, solutions = leap.operator, leap.basis.solutions
    is_sum = operator.order == 2 and operator.kills_constants
    if operator.order != 1 and not is_sum:
        return {}
    y = next(y for y in solutions if not is_sum or not is_constant(y))
    first, last = operator.p[0], operator.p[-1]
    found = [
        (root, sign * count)
        for p, sign in ((last, 1), (first, -1))
        for root, count in roots(operator.tower, p)
    ]
    factors = [(formula_of(root), e) for root, e in found]
    base = formula_of(first[-1] / last[-1] * (1 if is_sum else -1))
    if base is None or any(root is None for root, _ in factors):
        return {}
    k = _past_roots(leap, [first, last, leap.denominator])
    if max(abs(k), k - leap.walk.compiled.start) > LATEST_EXACT:
        return {}
    start, following = leap.exact_value(k), leap.exact_value(k + 1)
    if start is None or following is None:
        return {}
    gammas = Mul(*(build(gamma, [S(k) - root]) ** e for root, e in factors))
    if len(factors) <= MOST_SIMPLIFIED and all(abs(ball(z)) < LATEST_EXACT for z, _ in found):
        gammas = gammasimp(gammas)
    scale = (2 * pi) ** Rational(len(first) - len(last), 2) / base**k
    weight = (following - start if is_sum else start) * algebra.constants(gammas * scale)
    return {y: weight / _difference_factor(y) if is_sum else weight}


def _past_roots(leap: Leap, polynomials: list[Polynomial]) -> int:
    """An index from which the operator holds, and none of the polynomials is zero."""
    k = leap.first
    for p in polynomials:
        for root, _ in roots(leap.operator.tower, p):
            if (z := ball(root)).contains_integer():
                k = max(k, floor_of(z.real.upper().min(arb(FURTHEST))) + 1)
    return k


def is_constant(y: Solution) -> bool:
    shape = y.shape
    return shape.exponential.equals(FLAT) and not shape.logs and is_zero(shape.alpha)


def _difference_factor(y: Solution) -> Scalar:
    """The leading coefficient of y(k + 1) - y(k)."""
    E = y.shape.exponential
    if E.kappa:
        return E.base if E.kappa > 0 else -ONE
    if not is_zero(E.base - 1):
        return E.base - 1
    return ONE if y.shape.logs else y.shape.alpha
