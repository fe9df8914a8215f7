"""Steps that may be singular, though algebra cannot show it.

A walk takes every step as regular that is not proved singular. Where a parameter is a ball, or a
zero rests on an identity between transcendental numbers, that needs a check in balls.
"""

from collections.abc import Callable, Iterator
from math import prod

from flint import acb_poly
from sympy import Expr, factorial, gamma

from holosym.algebra.protocols import Ball
from holosym.backends.ball import may_be_pole
from holosym.backends.roots import possible_roots
from holosym.compiler.singular import Zeros
from holosym.symbolic.atoms import K, is_undefined
from holosym.symbolic.gammas import QUOTIENTS
from holosym.walking.walk import Walk

Enclose = Callable[[Expr], Ball]


def is_sound(walk: Walk, first: int, last: int | None, value: Enclose) -> bool:
    """Whether the matrix gives the true values over the steps `first` to `last`, or without end.

    It is an identity between analytic functions of the parameters, so it holds wherever both sides
    are defined. A forcing term can become undefined only at the root of a guard, so it is enough
    that it is finite on both sides of each possible root.
    """
    compiled = walk.compiled
    equations = compiled.system.equations
    overruled = equations.irregular_steps if equations else frozenset()
    for k in _doubts(compiled.poles, walk, first, last, value):
        if k is None or k not in overruled | (walk.poles or set()):
            return False
    for k in _doubts(compiled.guards, walk, first, last, value):
        if k is None:
            return False
        is_single = walk.restarts is None or k in walk.restarts
        if not (equations or is_single):
            return False
        around = [i for i in (k, k + 1) if i not in overruled and (last is None or i <= last)]
        terms = [term for i in around for term in walk.forcing(i)]
        if is_single:  # the route finds those that are plainly undefined, and names the index
            terms = [term for term in terms if not is_undefined(term)]
        if not _are_finite(terms, value):
            return False
    return True


def _are_finite(terms: list[Expr], value: Enclose) -> bool:
    """Poles of Γ are looked for first, as its values at a high precision are dear."""
    if any(map(is_undefined, terms)):
        return False
    gammas = (f for term in terms for f in term.atoms(gamma, factorial) if not f.free_symbols)
    if any(may_be_pole(value(z)) for f in gammas for z, _ in QUOTIENTS[f.func](*f.args)):
        return False
    return all(value(term).is_finite() for term in terms)


def has_doubts(walk: Walk) -> bool:
    compiled, values = walk.compiled, walk.values
    return bool(compiled.poles.doubtful(values) or compiled.guards.doubtful(values))


def may_vanish(factor: Expr, first: int, last: int, value: Enclose) -> bool:
    """Whether a rational function of K may be zero or undefined at one of some steps."""
    if not factor.has(K):
        return not value(factor).is_finite() or value(factor).contains(0)
    return any(possible_roots(p, first, last) != [] for p in _fraction(factor, value))


def _doubts(
    zeros: Zeros, walk: Walk, first: int, last: int | None, value: Enclose
) -> Iterator[int | None]:
    """The possible roots; None stands for too many. A constant is zero at every step alike."""
    for factor in zeros.doubtful(walk.values):
        if not factor.has(K):
            if value(factor).contains(0) and (last is None or first <= last):
                yield first
            continue
        roots = possible_zeros(factor, first, last, value)
        yield from [None] if roots is None else roots


def possible_zeros(expr: Expr, first: int, last: int | None, value: Enclose) -> list[int] | None:
    """Indices that include every zero of a rational function of K; None if they are too many."""
    return possible_roots(_fraction(expr, value)[0], first, last)


def _fraction(expr: Expr, value: Enclose) -> tuple[acb_poly, acb_poly]:
    """The numerator and the denominator of a rational function of K."""
    one = acb_poly([1])
    if expr == K or not expr.has(K):
        return acb_poly([0, 1] if expr == K else [value(expr)]), one
    if expr.is_Pow:
        p, q = (part ** abs(int(expr.exp)) for part in _fraction(expr.base, value))
        return (p, q) if expr.exp > 0 else (q, p)
    parts = [_fraction(arg, value) for arg in expr.args]
    if expr.is_Mul:
        return prod((p for p, _ in parts), start=one), prod((q for _, q in parts), start=one)
    numerator, denominator = acb_poly(), one
    for p, q in parts:
        numerator, denominator = numerator * q + p * denominator, denominator * q
    return numerator, denominator
