"""The first terms of an expansion as a SymPy expression, and the size of the rest."""

from collections.abc import Callable
from typing import NamedTuple

import sympy
from flint import acb, arb, ctx
from sympy import Add, Expr, I, Mul, S, cos, exp, log, sin

from holosym.infinity.exact.errors import Undecided, Unproved
from holosym.infinity.exact.numbers import ball, conjugate, formula_of
from holosym.infinity.exact.polynomials import ZERO, Scalar
from holosym.infinity.exact.questions import as_rational, is_known_zero
from holosym.infinity.expander import Expander
from holosym.infinity.expansion import Algebra, Expansion, Item, Scale, Shallow
from holosym.infinity.formal.growth import FLAT
from holosym.symbolic.atoms import Measured

LONGEST = 150  # operations in an exact constant that is worth showing


class Selection(NamedTuple):
    groups: list[list[Item]]  # the terms of each dominant solution
    rest: Scale | None


def select(expander: Expander, expr: Expr, terms: int) -> Selection:
    """So many terms of each dominant solution, as far as they are larger than all that is left."""
    algebra, expansion = expander.algebra, expander.expand(expander.prepared(expr))
    if expansion.size is None:
        return Selection([], None)
    top = algebra.leading(expansion)[0][0].exponential
    groups: list[list[Item]] = []
    rest = expansion.rest
    for scale, c in expansion.terms:
        group = next((g for g in groups if _are_kin(g[0][0], scale)), [])
        if scale.exponential.compare(top) or len(group) == terms or ball(c).contains(0):
            rest = scale
            break
        if not group:
            groups.append(group)
        group.append((scale, c))
    else:  # the last terms at hand may be followed by zeros, or by larger ones than it seems
        if rest is not None and not rest.exponential.compare(top) and algebra.depth < 2 * terms + 2:
            raise Shallow("too few of its terms are known")
    if rest is not None:
        groups = [[item for item in g if algebra.compare(item[0], rest) > 0] for g in groups]
    if not any(groups):
        raise Undecided("it cannot be decided whether the coefficient of a leading term is zero")
    return Selection([group for group in groups if group], rest)


def _are_kin(a: Scale, b: Scale) -> bool:
    return a.exponential is b.exponential and as_rational(a.alpha - b.alpha) is not None


def exact_form(x: Scalar) -> Expr | None:
    """x as a tidy SymPy number, if it is known exactly."""
    try:
        expr = formula_of(x)
    except Unproved:
        return None
    if expr is None or expr.has(Measured):
        return None
    if expr.is_Rational or sympy.count_ops(expr) > LONGEST:
        return expr
    forms = [sympy.expand(sympy.radsimp(expr)), sympy.factor(expr), expr]
    if expr.has(exp) and expr.has(I) and ball(x).imag.contains(0):
        forms.insert(0, sympy.simplify(expr.rewrite(cos)))
    return forms[0] if expr.is_algebraic else min(forms, key=sympy.count_ops)


class Writer:
    """`digits` rounds a ball to the proved digits, or says that it is too wide."""

    def __init__(self, algebra: Algebra, n: Expr, digits: Callable[[acb], Expr]) -> None:
        self.algebra, self.n, self._digits = algebra, n, digits

    def number(self, x: Scalar) -> Expr:
        if is_known_zero(x):
            return S.Zero
        expr = exact_form(x)
        return self._digits(ball(x)) if expr is None else expr

    def expression(self, groups: list[list[Item]]) -> Expr:
        """Two solutions that are complex conjugates are written as one real wave."""
        parts, waiting = [], list(groups)
        while waiting:
            group = waiting.pop(0)
            partner = next((other for other in waiting if self._are_mirrored(group, other)), None)
            if partner is None:
                parts.append(self._plain(group))
            else:
                waiting = [other for other in waiting if other is not partner]
                parts.append(self._wave(max(group, partner, key=_turning)))
        return Add(*parts)

    def size(self, scale: Scale | None) -> Expr:
        """The modulus of a scale."""
        if scale is None:
            return S.Zero
        E = scale.exponential
        q = {s: _real(c) for s, c in E.q.items()}
        return self._scale(E.kappa, self._modulus(E.base), q, _real(scale.alpha), scale.logs)

    def _plain(self, group: list[Item]) -> Expr:
        lead, c = group[0]
        E, ratios = lead.exponential, [d / c for _, d in group]
        is_multiple = all(exact_form(ratio) is not None for ratio in ratios)
        if is_multiple and (E is not FLAT or exact_form(c) is None):
            front = self._scale(E.kappa, self.number(E.base), E.q, lead.alpha, lead.logs)
            return Mul(self.number(c), front, self._series(group, ratios, lead))
        front = self._scale(E.kappa, self.number(E.base), E.q, ZERO, ZERO)
        return front * self._series(group, [d for _, d in group], Scale())

    def _wave(self, group: list[Item]) -> Expr:
        lead, c = group[0]
        E, n, ratios = lead.exponential, self.n, [d / c for _, d in group]
        angle = n * self._angle(E.base) + self._angle(c)
        angle += self.number(self._imaginary(lead.alpha)) * log(n)
        angle += Add(
            *(self.number(self._imaginary(q)) * n ** self.number(s) for s, q in E.q.items())
        )
        even = self._series(group, list(map(_real, ratios)), lead)
        odd = self._series(group, list(map(self._imaginary, ratios)), lead)
        return Mul(self._modulus(2 * c), self.size(lead), even * cos(angle) - odd * sin(angle))

    def _series(self, group: list[Item], coefficients: list[Scalar], lead: Scale) -> Expr:
        return Add(
            *(
                self.number(c)
                * self._scale(ZERO, S.One, {}, s.alpha - lead.alpha, s.logs - lead.logs)
                for (s, _), c in zip(group, coefficients, strict=True)
            )
        )

    def _scale(self, kappa: Scalar, base: Expr, q: Scalar, alpha: Scalar, logs: Scalar) -> Expr:
        n, k = self.n, self.number(kappa)
        exponent = Add(*(self.number(c) * n ** self.number(s) for s, c in q.items())) - k * n
        powers = n ** self.number(alpha) * log(n) ** self.number(logs)
        return n ** (k * n) * base**n * exp(exponent) * powers

    def _modulus(self, z: Scalar) -> Expr:
        if ball(z).imag.is_zero():
            return self.number(z if ball(z).real > 0 else -z)
        square = exact_form(z * conjugate(z))
        return self._digits(acb(abs(ball(z)))) if square is None else sympy.sqrt(square)

    def _angle(self, z: Scalar) -> Expr:
        """Up to a multiple of 2π. An angle is right to so many places, not so many digits."""
        x, y = exact_form(_real(z)), exact_form(self._imaginary(z))
        if x is not None and y is not None:
            return sympy.trigsimp(sympy.atan2(y, x)) if x.has(cos) else sympy.atan2(y, x)
        is_left = ball(z).real.mid() < 0
        angle = (-ball(z) if is_left else ball(z)).arg()
        if angle.contains(0) and angle.rad() < arb((1, -ctx.prec // 2)):
            self._digits(acb(1 + angle))  # which checks the places
            return S.Pi if is_left else S.Zero
        return self._digits(acb(angle + arb.pi() * (-1 if angle > 0 else 1) if is_left else angle))

    def _imaginary(self, z: Scalar) -> Scalar:
        return (z - conjugate(z)) / (2 * self.algebra.constants(I))

    def _are_mirrored(self, group: list[Item], other: list[Item]) -> bool:
        """Whether they are conjugate: exactly where that can be known, or else in all digits."""
        mirrored = self.algebra.conjugate(Expansion(group)).terms
        if len(mirrored) != len(other):
            return False
        for (s, c), (t, d) in zip(mirrored, other, strict=True):
            if not self.algebra.is_same(s, t) or not ball(c).overlaps(ball(d)):
                return False
            if not is_known_zero(c / mirrored[0][1] - d / other[0][1]):
                return False
        c, d = mirrored[0][1], other[0][1]
        return exact_form(d) is None or is_known_zero(c - d)


def _real(z: Scalar) -> Scalar:
    return (z + conjugate(z)) / 2


def _turning(group: list[Item]) -> float:
    """Positive for the one of a conjugate pair that turns anticlockwise."""
    lead = group[0][0]
    numbers = (lead.exponential.base, *lead.exponential.q.values(), lead.alpha)
    return next((float(ball(z).imag) for z in numbers if not ball(z).imag.contains(0)), 0.0)
