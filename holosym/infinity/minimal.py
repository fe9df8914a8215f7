"""Minimal solutions: enclosed at some N by the expansions, and walked backward from there."""

from functools import lru_cache

from flint import acb, acb_mat, arb
from sympy import Expr, Integer, S, besseli, besselj, jn, together

from holosym.algebra.protocols import Ball
from holosym.backends.precision import working_precision
from holosym.compiler.compiled import compile_equations
from holosym.errors import InitialValueError, SingularityError
from holosym.infinity.formal.basis import smallest
from holosym.infinity.leap import GUARD, Leap, Match, extrapolate, widened
from holosym.symbolic.atoms import K
from holosym.symbolic.equations import Equations, Rule
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.term import Term
from holosym.walking.balls import quotient, real_if_possible
from holosym.walking.domain import State
from holosym.walking.walk import Walk


def is_minimal_atom(expr: Expr) -> bool:
    """Whether it is declared or known to be the smallest solution of its recurrence in K."""
    if isinstance(expr, Term):
        position, others, is_minimal = expr.position, expr.args[2:], expr.equations.minimal
    else:
        is_minimal = expr.func in (besselj, besseli, jn)
        position, others = (expr.args[0], expr.args[1:]) if is_minimal else (S.Zero, ())
    if not is_minimal or any(other.has(K) for other in others):
        return False
    slope = position.diff(K)
    # At whole orders, J and I are the same up to sign for -m as for m.
    is_even = (
        expr.func in (besselj, besseli) and slope.is_Integer and position.subs(K, 0).is_Integer
    )
    return bool(slope.is_Rational and (slope > 0 or (slope < 0 and is_even)))


def minimal_atoms(expr: Expr) -> list[Expr]:
    return [
        atom
        for atom in expr.atoms(Term, besselj, besseli, jn)
        if not isinstance(atom, Term) or atom.equations.minimal
    ]


class Minimal:
    """The minimal solution of a leap's equations, scaled by the one value that they give."""

    def __init__(self, leap: Leap) -> None:
        equations = leap.walk.compiled.system.equations
        assert equations is not None
        self.leap, self._equations = leap, equations
        (((_, self._anchor), self._given),) = equations.given
        if leap.operator.order < equations.depth:
            raise _no_minimal("it has fewer solutions than its order")
        if len(small := smallest(leap.basis.solutions)) > 1:
            raise _no_minimal("none of its solutions is negligible against all others")
        leap.basis.restrict(small)
        leap.first = max(leap.first, self._anchor)
        self._bound = leap.fit()

    def terms(self, indices: range) -> list[Ball]:
        leap, bound = self.leap, self._bound
        u = [acb(int(y in leap.basis.allowed)) for y in leap.basis.solutions]
        match, top = Match(bound, u, bound.error(u)), indices[-leap.operator.order :]
        weights = [
            [widened(start, match.error * spread) if start.is_zero() else start]
            for start, spread in zip(u, bound.spreads, strict=True)
        ]
        state = (bound.T * acb_mat(weights)).entries()
        scale = max(state, key=acb.abs_lower)  # after which a real recurrence has a real solution
        state, here, values = [self._tidy(value / scale) for value in state], bound.N, {}
        for k in sorted({self._anchor, *top}, reverse=True):
            if k > bound.N:
                values[k] = self._tidy(extrapolate(leap.basis, match, k) / scale)
            else:
                state, here = _backward(leap, self._equations, state, here, k), k
                values[k] = state[0]
        given = leap.domain.value(instantiate(self._given, leap.walk.values))
        terms = descend(leap, [values[k] for k in top], indices)
        factor = given / values[self._anchor]
        return [
            given if k == self._anchor else factor * a for k, a in zip(indices, terms, strict=True)
        ]

    def _tidy(self, value: acb) -> Ball:
        return value.real if self.leap.is_real else value


def descend(leap: Leap, top: list[Ball], indices: range) -> list[Ball]:
    """All the terms at some indices, from the last few of them."""
    (first, *others), terms = leap.operator.balls, top[::-1]
    for k in reversed(indices[: -len(top)]):
        if first(k).is_zero():
            raise _undetermined(k)
        total = sum(p(k) * terms[-i] for i, p in enumerate(others, 1))
        terms.append(real_if_possible(-total / first(k)))
    return terms[::-1]


def _no_minimal(reason: str) -> InitialValueError:
    return InitialValueError(
        f"the recurrence has no minimal solution at these values, as {reason} at infinity: "
        "leave out minimal=True, and give all its initial values"
    )


def _undetermined(k: int) -> SingularityError:
    return SingularityError(
        f"the recurrence does not determine its term {k} from the later ones: "
        "start the minimal solution after it",
        k,
    )


def _backward(leap: Leap, equations: Equations, state: list[Ball], here: int, k: int) -> list[Ball]:
    """f(k), f(k + 1), ..., from the same at a later index."""
    if k == here:
        return state
    walk = Walk(compile_equations(_mirrored(equations)), leap.walk.values)
    depth = equations.depth
    steps = range(-here - depth + 1, -k - depth + 1)
    singular = steps if walk.poles is None else [m for m in walk.poles if m in steps]
    if singular:
        raise _undetermined(-(steps[0] if singular is steps else min(singular)) - depth)
    for pole in leap.walk.poles or ():  # a factor common to the whole equation may vanish there
        lowest = instantiate(equations.rules[0].coefficients[0], {**walk.values, K: Integer(pole)})
        if k <= pole < here and lowest is not S.ComplexInfinity:
            raise _undetermined(pole)
    with working_precision(leap.bits + 2 * GUARD):
        plan = leap.domain.plan(walk, steps, leap.settings)
        end = leap.domain.advance(
            walk, steps, plan, State([*reversed(state)], arb(1)), leap.settings
        )
        return [quotient(end, i) for i in reversed(range(depth))]


@lru_cache(maxsize=64)
def _mirrored(equations: Equations) -> Equations:
    """The equation of g(m) = f(-m)."""
    depth = equations.depth
    c = [instantiate(a, {K: -K - depth}) for a in equations.rules[0].coefficients]
    rule = Rule((1 / c[0], *(-a / c[0] for a in reversed(c[1:]))), S.Zero)
    denominators = {together(a).as_numer_denom()[1] for a in rule.coefficients}
    poles = tuple(p for p in denominators if not p.is_Rational)
    return Equations(equations.names, depth, (rule,), poles, (), 0, 0, 0, equations.index)
