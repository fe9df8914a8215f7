"""A formula with a floor or a comparison in it, as pieces that are free of that one.

A comparison of rational functions keeps its outcome between their roots, which gives ranges. The
floor of a polynomial differs from it by a periodic amount, which gives residue classes.
"""

from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from flint import arb, fmpq, fmpq_poly
from sympy import Basic, Expr, I, Mod, Rational, S, Symbol, exp, frac

from holosym.backends.ball import LONGEST_INTEGER_BITS, floor_of
from holosym.backends.precision import working_precision
from holosym.symbolic import branching
from holosym.symbolic.atoms import binds, is_undefined
from holosym.symbolic.gammas import QUOTIENTS
from holosym.symbolic.instantiate import instantiate, replaced

HIGHEST_DEGREE = 50
FARTHEST_ROOT = arb((1, LONGEST_INTEGER_BITS))
ROOTS_OF_UNITY = {S.NegativeOne: 2, I: 4, -I: 4}  # and their orders

Values = Mapping[Symbol, Expr]


class Piece(NamedTuple):
    """The formula is `expr` from `first` to `last`, or without end."""

    expr: Expr
    first: int
    last: int | None


class Comparison(NamedTuple):
    """A choice by the sign of polynomial(k) + offset. With an offset, the degree is one."""

    choice: Basic
    polynomial: fmpq_poly
    offset: Expr


class Period(NamedTuple):
    """A part that depends on a polynomial modulo 1."""

    part: Expr
    polynomial: fmpq_poly

    @property
    def length(self) -> int:
        return int(self.polynomial.right_shift(1).denom())

    @property
    def is_linear_floor(self) -> bool:
        return self.part.func in branching.BY_FLOOR and self.polynomial.degree() == 1


def comparison_in(expr: Expr, k: Symbol, values: Values) -> Comparison | None:
    for part in _parts(expr, k):
        if part.func not in branching.BY_SIGN:
            continue
        left, right = (instantiate(side, values) for side in branching.operands(part))
        sides = _fraction(left, k), _fraction(right, k)
        if sides[0] and sides[1]:
            (p, q), (r, s) = sides[0], sides[1]
            if difference := p * s - r * q:
                return Comparison(part, difference * q * s, S.Zero)
        offset, moving = (left - right).as_independent(k, as_Add=True)
        line = _polynomial(moving, k)
        if line is not None and line.degree() == 1 and not offset.free_symbols:
            return Comparison(part, line, offset)
    return None


def period_in(expr: Expr, k: Symbol, values: Values) -> Period | None:
    for part in _parts(expr, k):
        if part.func in branching.BY_FLOOR:
            phase, least_degree = branching.floored(part), 1
        elif part.is_Pow and (order := ROOTS_OF_UNITY.get(instantiate(part.base, values))):
            phase, least_degree = part.exp / order, 2  # a linear exponent is holonomic as it is
        else:
            continue
        polynomial = _polynomial(instantiate(phase, values), k)
        is_defined = part.func is not Mod or instantiate(part.args[1], values).is_Rational
        if polynomial is not None and polynomial.degree() >= least_degree and is_defined:
            return Period(part, polynomial)
    return None


def by_comparison(
    whole: Piece, test: Comparison, value: Callable[[Expr], arb]
) -> list[Piece] | None:
    """The indices next to a root keep the choice. None if the offset is not a narrow real ball."""
    polynomial = test.polynomial
    if test.offset == 0:
        with working_precision(64 + 2 * polynomial.numer().height_bits()):
            roots = [z.real for z, _ in polynomial.numer().complex_roots() if z.imag.contains(0)]
    elif isinstance(offset := value(test.offset), arb):
        roots = [-(offset + polynomial[0]) / polynomial[1]]
    else:
        return None
    if not all(root.rad() < 0.25 and abs(root) < FARTHEST_ROOT for root in roots):
        return None
    centres = [_nearest(root) for root in roots]

    def piece(first: int, last: int | None) -> Piece:
        if first in centres:
            return Piece(whole.expr, first, last)
        height = polynomial(first) if test.offset == 0 else polynomial[1] * (first - centres[0])
        outcome = branching.by_sign(test.choice, 1 if height > 0 else -1)
        return Piece(replaced(whole.expr, {test.choice: outcome}), first, last)

    cuts = [cut for centre in centres for cut in (centre, centre + 1)]
    return [piece(*ends) for ends in _between(whole, cuts)]


def by_value(whole: Piece, period: Period) -> Iterator[Piece]:
    """The ranges on which the floor of a linear function is constant. `whole` is finite."""
    assert whole.last is not None
    line, first = period.polynomial, whole.first
    while first <= whole.last:
        level = line(first).floor()
        if line[1] > 0:
            last = ((level + 1 - line[0]) / line[1]).ceil() - 1
        else:
            last = ((level - line[0]) / line[1]).floor()
        outcome = branching.by_floor(period.part, S(int(level)))
        yield Piece(replaced(whole.expr, {period.part: outcome}), first, min(int(last), whole.last))
        first = int(last) + 1


def by_residue(whole: Piece, period: Period, k: Symbol, turn: Symbol) -> Iterator[Piece]:
    """For each class, its terms as a formula in `turn` = 0, 1, 2, ..."""
    part, length = period.part, period.length
    for first in range(whole.first, whole.first + length):
        if whole.last is not None and first > whole.last:
            return
        phase = period.polynomial(first)
        phase -= phase.floor()
        rest = Rational(int(phase.p), int(phase.q))
        if part.is_Pow:
            outcome = instantiate(part, {k: S(first)})
        elif part.func in (Mod, frac):
            outcome = rest * part.args[1] if part.func is Mod else rest
        else:
            outcome = branching.by_floor(part, branching.floored(part) - rest)
        expr = instantiate(replaced(whole.expr, {part: outcome}), {k: length * turn + first})
        yield Piece(expr, 0, None if whole.last is None else (whole.last - first) // length)


def first_pole(whole: Piece, k: Symbol, values: Values) -> int | None:
    """An index at which the formula is undefined, which a piece with a factor 0 would hide.

    It is looked for at the first index, and next to the zeros of each divisor and argument.
    """
    candidates = {whole.first}
    for part in _parts(whole.expr, k):
        for argument in part.args if part.is_Pow or part.is_Function else ():
            if fraction := _fraction(instantiate(argument, values), k):
                roots = (int(root) for root, _ in fraction[0].numer().roots())
                candidates.update(root + i for root in roots for i in (-1, 0, 1))
    for index in sorted(candidates):
        is_inside = whole.first <= index and (whole.last is None or index <= whole.last)
        if is_inside and is_undefined(instantiate(whole.expr, {**values, k: S(index)})):
            return index
    return None


def opaque_arguments(expr: Expr, k: Symbol, values: Values) -> list[Expr]:
    """The divisors and arguments, rational in k, whose zeros `first_pole` cannot find."""
    parts = (part for part in _outside_cases(expr, k) if part.is_Pow or part.is_Function)
    arguments = (instantiate(arg, values) for part in parts for arg in _critical(part))
    return [
        arg
        for arg in arguments
        if arg.free_symbols == {k} and arg.is_rational_function(k) and not _fraction(arg, k)
    ]


def divides_by_a_sequence(expr: Expr, k: Symbol) -> bool:
    """Whether a divisor may be zero at indices that only its terms, one by one, can show."""

    def is_transparent(divisor: Expr) -> bool:
        if divisor.is_Mul or divisor.is_Pow:
            return all(map(is_transparent, divisor.args if divisor.is_Mul else [divisor.base]))
        if divisor.func in QUOTIENTS or divisor.func is exp:
            return True
        floors = {part: k for part in _parts(divisor, k) if part.func in branching.BY_FLOOR}
        return bool(divisor.xreplace(floors).is_rational_function(k))

    divisors = (part for part in _outside_cases(expr, k) if part.is_Pow and part.exp.is_negative)
    return not all(map(is_transparent, divisors))


def _critical(part: Expr) -> tuple[Expr, ...]:
    """The arguments at whose zeros a part may be undefined."""
    if not part.is_Pow:
        return part.args
    return () if part.exp.is_positive else (part.base,)


def _outside_cases(expr: Basic, k: Symbol) -> Iterator[Expr]:
    """The parts that hold k, and are evaluated whichever case of a `Piecewise` applies."""
    if expr.args and not binds(expr) and not expr.is_Piecewise and expr.has(k):
        for arg in expr.args:
            yield from _outside_cases(arg, k)
        yield expr


def _between(whole: Piece, cuts: list[int]) -> list[tuple[int, int | None]]:
    """The first and last index of each part, if a new part begins at each cut."""
    inside = {
        cut for cut in cuts if whole.first < cut and (whole.last is None or cut <= whole.last)
    }
    firsts = [whole.first, *sorted(inside)]
    return [*((a, b - 1) for a, b in pairwise(firsts)), (firsts[-1], whole.last)]


def _nearest(root: arb) -> int:
    """The only integer that may be on either side of a ball with a radius under 1/4."""
    mantissa, exponent = root.mid().man_exp()
    return (floor_of(arb((mantissa, exponent + 1))) + 1) // 2


def _parts(expr: Basic, k: Symbol) -> Iterator[Basic]:
    """Those that hold k, inner ones first. A sum keeps its own."""
    if expr.args and not binds(expr) and expr.has(k):
        for arg in expr.args:
            yield from _parts(arg, k)
        yield expr


def _polynomial(expr: Expr, k: Symbol) -> fmpq_poly | None:
    fraction = _fraction(expr, k)
    return fraction[0] / fraction[1] if fraction and fraction[1].degree() == 0 else None


def _fraction(expr: Expr, k: Symbol) -> tuple[fmpq_poly, fmpq_poly] | None:
    """A numerator, and a denominator that is zero at every pole, over the rational numbers."""
    one = fmpq_poly([1])
    if expr == k or expr.is_Rational:
        return fmpq_poly([0, 1] if expr == k else [fmpq(expr.p, expr.q)]), one
    if expr.is_Pow and expr.exp.is_Integer and (base := _fraction(expr.base, k)):
        p, q = base if expr.exp > 0 else (base[1] ** 2, base[0] * base[1])
        count = abs(int(expr.exp))
        is_short = count * max(p.degree(), q.degree(), 1) <= HIGHEST_DEGREE
        return (p**count, q**count) if is_short and q else None
    if not (expr.is_Add or expr.is_Mul):
        return None
    p, q = fmpq_poly([0 if expr.is_Add else 1]), one
    for arg in expr.args:
        if (fraction := _fraction(arg, k)) is None:
            return None
        r, s = fraction
        p, q = p * s + r * q if expr.is_Add else p * r, q * s
    return p, q
