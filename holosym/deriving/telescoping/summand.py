"""A summand as a sum of products, and what each product is in a region or at a point.

binomial(a, b) is one quotient of gamma functions where a ≥ b ≥ 0, another where a < 0 ≤ b, and
zero elsewhere. A `Product` keeps the function as written, and `kernel` decides among its cases.
"""

from collections.abc import Callable, Iterator
from enum import Enum
from itertools import pairwise
from itertools import product as choices
from typing import NamedTuple

from flint import fmpq
from sympy import (
    Expr,
    FallingFactorial,
    Function,
    Pow,
    RisingFactorial,
    S,
    beta,
    binomial,
    catalan,
    exp,
    factorial,
    factorial2,
    gamma,
)

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.field import Field, Ratio
from holosym.deriving.telescoping.plane import (
    J,
    Linear,
    Point,
    Region,
    Residue,
    Unproved,
    linear,
    slopes,
    without_floors,
)
from holosym.deriving.telescoping.terms import Kernel
from holosym.symbolic.atoms import K
from holosym.symbolic.gammas import QUOTIENTS
from holosym.symbolic.instantiate import build

Place = Region | Point
MOST_PRODUCTS = 64
HALF = fmpq(1, 2)


class Upper(Function):
    """A rising factorial in the numerator of pFq: where it is zero, the series has ended."""

    nargs = 2


class Special(Enum):
    ZERO = 0
    POLE = 1


class Case(NamedTuple):
    """∏ Γ(argument)^exponent · ∏ base^power, with whole bases."""

    gammas: list[tuple[Linear, int]]
    powers: tuple[tuple[int, Linear], ...] = ()


def _gamma(place: Place, a: Linear) -> Case | Special:
    return Special.POLE if place.is_pole(a) else Case([(a, 1)])


def _rising(place: Place, x: Linear, count: Linear) -> Case | Special:
    end = x.plus(count)
    if not place.is_pole(x):
        return Special.POLE if place.is_pole(end) else Case([(end, 1), (x, -1)])
    if not place.is_whole(count):
        raise Unproved("a rising factorial of fractional length begins at a pole")
    if not place.is_pole(end):
        return Special.ZERO
    return Case([(x.times(-1).plus(1), 1), (end.times(-1).plus(1), -1)], ((-1, count),))


def _binomial(place: Place, a: Linear, b: Linear) -> Case | Special:
    if place.is_pole(b.plus(1)):
        return Special.ZERO
    case = _rising(place, a.minus(b).plus(1), b)
    return case if isinstance(case, Special) else Case([*case.gammas, (b.plus(1), -1)], case.powers)


def _regular(place: Place, gammas: list[tuple[Linear, int]]) -> Case:
    if any(place.is_pole(argument) for argument, _ in gammas):
        raise Unproved("a Catalan number, a double factorial or a beta function leaves its range")
    return Case(gammas)


def _catalan(place: Place, a: Linear) -> Case:
    return _regular(place, [(a.times(2).plus(1), 1), (a.plus(1), -1), (a.plus(2), -1)])


def _double_factorial(place: Place, a: Linear) -> Case:
    if not place.is_whole(a):
        raise Unproved("a double factorial is not at a whole number")
    half = a.times(HALF)
    if place.is_whole(half):
        return Case(_regular(place, [(half.plus(1), 1)]).gammas, ((2, half),))
    return Case([(half.plus(1), 1), (Linear(constant=HALF), -1)], ((2, half.plus(HALF)),))


_CASES: dict[type, Callable[..., Case | Special]] = {
    gamma: _gamma,
    factorial: lambda place, a: _gamma(place, a.plus(1)),
    factorial2: _double_factorial,
    RisingFactorial: _rising,
    Upper: _rising,
    FallingFactorial: lambda place, x, count: _rising(place, x.minus(count).plus(1), count),
    binomial: _binomial,
    catalan: _catalan,
    beta: lambda place, a, b: _regular(place, [(a, 1), (b, 1), (a.plus(b), -1)]),
}


class Call(NamedTuple):
    """function(*arguments)^exponent. Its case changes only where one of the `edges` passes 0."""

    function: type
    arguments: tuple[Linear, ...]
    exponent: int
    edges: tuple[Linear, ...]


class Product(NamedTuple):
    """numerator / denominator · ∏ calls · ∏ base^power. The fraction is not reduced."""

    numerator: Ratio
    denominator: Ratio
    calls: tuple[Call, ...] = ()
    powers: tuple[tuple[Ratio, Linear], ...] = ()

    def times(self, other: "Product") -> "Product":
        return Product(
            self.numerator * other.numerator,
            self.denominator * other.denominator,
            self.calls + other.calls,
            self.powers + other.powers,
        )

    def to_the(self, exponent: int) -> "Product":
        pair = self.numerator, self.denominator
        numerator, denominator = (
            p ** abs(exponent) for p in (pair if exponent > 0 else pair[::-1])
        )
        calls = tuple(call._replace(exponent=call.exponent * exponent) for call in self.calls)
        powers = tuple((base, power.times(exponent)) for base, power in self.powers)
        return Product(numerator, denominator, calls, powers)

    def stretches(self, n: int, first: int, stop: int) -> list[range]:
        """The range of k, cut so that no call changes its case within a part."""
        lines = (edge.zero_line() for call in self.calls for edge in call.edges)
        cuts = {int(line.at(n).floor()) + i for line in lines if line is not None for i in (0, 1)}
        inner = sorted(cut for cut in cuts if first < cut < stop)
        return [range(a, b) for a, b in pairwise([first, *inner, stop]) if a < b]

    def kernel(self, place: Place) -> Kernel | Special:
        """All but the fraction. Zero times a pole counts as a pole: it has no value."""
        field, gammas, powers = self.numerator.field, list[tuple[Linear, int]](), list(self.powers)
        specials = set()
        for function, arguments, exponent, _ in self.calls:
            case = _CASES[function](place, *arguments)
            if case is Special.ZERO and function is Upper:
                return case
            if isinstance(case, Special):
                is_zero = (case is Special.ZERO) == (exponent > 0)
                specials.add(Special.ZERO if is_zero else Special.POLE)
            else:
                gammas += [(argument, e * exponent) for argument, e in case.gammas]
                powers += [(field.number(b), power.times(exponent)) for b, power in case.powers]
        if specials:
            return Special.POLE if Special.POLE in specials else Special.ZERO
        return Kernel(tuple(gammas), tuple(powers))


def products(field: Field, expr: Expr, residue: Residue) -> list[Product]:
    """An expression in K and J, multiplied out, for the indices of one residue."""
    return list(_products(field, without_floors(expr, residue), residue))


def _products(field: Field, expr: Expr, residue: Residue) -> Iterator[Product]:
    one = Product(field.one, field.one)
    if not expr.has(K, J) or (expr.is_polynomial(K, J) and not _has_call(expr)):
        yield Product(field.of(expr), field.one)
    elif expr.is_Add:
        for part in expr.args:
            yield from _products(field, part, residue)
    elif expr.is_Mul:
        yield from _multiplied(one, [list(_products(field, part, residue)) for part in expr.args])
    elif expr.is_Pow and expr.exp.is_Integer:
        parts = list(_products(field, expr.base, residue))
        if len(parts) == 1:
            yield parts[0].to_the(int(expr.exp))
        elif expr.exp < 0:
            yield _fraction(parts).to_the(int(expr.exp))
        else:
            limits.check_size("a power in the summand", int(expr.exp), MOST_PRODUCTS, CURE)
            yield from _multiplied(one, [parts] * int(expr.exp))
    elif (expr.is_Pow or expr.func is exp) and not expr.as_base_exp()[0].has(K, J):
        yield _geometric(field, expr, residue)
    elif expr.func in _CASES:
        yield one._replace(calls=(_call(expr, residue),))
    else:
        raise Unproved("the summand is not a sum of hypergeometric terms")


def _fraction(parts: list[Product]) -> Product:
    """A sum of fractions as one, in which the poles of the parts stay as zeros of both sides."""
    if any(part.calls or part.powers for part in parts):
        raise Unproved("the summand divides by a sum that is not a rational function")
    top, bottom = parts[0][:2]
    for part in parts[1:]:
        top, bottom = top * part.denominator + part.numerator * bottom, bottom * part.denominator
    return Product(top * bottom, bottom * bottom)


def _has_call(expr: Expr) -> bool:
    return any(call.has(K, J) for call in expr.atoms(Function))


def _multiplied(one: Product, factors: list[list[Product]]) -> list[Product]:
    totals = [one]
    for factor in factors:
        totals = [a.times(b) for a, b in choices(totals, factor)]
        limits.check_size("the number of terms in the summand", len(totals), MOST_PRODUCTS, CURE)
    return totals


def _geometric(field: Field, expr: Expr, residue: Residue) -> Product:
    """base^(a n + b k + c) = (base^a)^n (base^b)^k base^c."""
    base, exponent = expr.as_base_exp()
    if base == 0:
        raise Unproved("the summand holds a power of zero")
    field.of(base).inverse()  # confirms that it is not zero
    in_n, in_k, constant = (field.of(build(Pow, [base, e])) for e in slopes(exponent, residue))
    powers = ((in_n, Linear(n=fmpq(1))), (in_k, Linear(k=fmpq(1))))
    return Product(constant, field.one, (), tuple(item for item in powers if item[0] != 1))


def _call(expr: Expr, residue: Residue) -> Call:
    quotient = QUOTIENTS[RisingFactorial if expr.func is Upper else expr.func](*expr.args)
    edges = tuple(linear(S(argument), residue) for argument, _ in quotient)
    for edge in edges:
        limits.check_size(
            "a slope in the summand", int(abs(edge.n) + abs(edge.k)), limits.ORDER, CURE
        )
        residue.is_whole(edge._replace(generic=None))  # or else the indices have to be split
    return Call(expr.func, tuple(linear(a, residue) for a in expr.args), 1, edges)
