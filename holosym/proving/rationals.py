"""A formula in small rational numbers as a Python function, for evaluation at many points.

Only what is quick is done here. At a pole, an irrational root or a long product the function
raises `NotPlain`, and the caller takes the general route.
"""

import math
import operator
from collections.abc import Callable, Collection
from functools import reduce
from typing import Any

import sympy
from flint import fmpq, fmpz
from sympy import Basic, Piecewise, Rational, Symbol

from holosym.symbolic.instantiate import SMALL_POWER_BITS

Point = dict[Symbol, fmpq]
Plain = Callable[[Point], Any]  # gives an fmpq, or a bool for a condition

FEW_FACTORS = 1000


class NotPlain(Exception):
    """The value is not a small rational number, or not evidently so."""


def to_fmpq(number: Rational) -> fmpq:
    return fmpq(number.p) if number.q == 1 else fmpq(number.p, number.q)


def to_rational(number: fmpq) -> Rational:
    return Rational.from_coprime_ints(int(number.p), int(number.q))


def plain(expr: Basic, symbols: Collection[Symbol]) -> Plain | None:
    """The function of these symbols. None if the formula holds anything else."""
    if expr.is_Rational or expr is sympy.true or expr is sympy.false:
        number = to_fmpq(expr) if expr.is_Rational else bool(expr)
        return lambda point: number
    if expr.is_Symbol:
        return operator.itemgetter(expr) if expr in symbols else None
    if isinstance(expr, Piecewise):
        operation, arguments = None, [part for pair in expr.args for part in pair.args]
    elif expr.func is sympy.floor and expr.args[0].is_Pow:
        operation, arguments = _floor_of_power, expr.args[0].args
    elif (operation := OPERATIONS.get(expr.func)) is None:
        return None
    else:
        arguments = expr.args
    parts = [part for argument in arguments if (part := plain(argument, symbols))]
    if len(parts) < len(arguments):
        return None
    return _applied(operation, parts) if operation else _first_true(parts[::2], parts[1::2])


def _applied(operation: Callable[..., Any], parts: list[Plain]) -> Plain:
    if operation in (operator.add, operator.mul) and len(parts) > 2:
        return lambda point: reduce(operation, [part(point) for part in parts])
    if len(parts) == 2:
        left, right = parts
        return lambda point: operation(left(point), right(point))
    return lambda point: operation(*[part(point) for part in parts])


def _first_true(values: list[Plain], conditions: list[Plain]) -> Plain:
    def chosen(point: Point) -> Any:
        for value, condition in zip(values, conditions, strict=True):
            if condition(point):
                return value(point)
        raise NotPlain

    return chosen


def _count(number: fmpq) -> int:
    """A number of factors."""
    if number.q != 1 or not 0 <= number.p <= FEW_FACTORS:
        raise NotPlain
    return int(number.p)


def _power(base: fmpq, exponent: fmpq) -> fmpq:
    if exponent.q != 1:
        root = fmpq(_root(base.p, exponent.q), _root(base.q, exponent.q))
        if _power(root, fmpq(exponent.q)) != base:
            raise NotPlain
        base = root
    count = int(exponent.p)
    if base == 1 or base == -1:
        return base ** (count % 2)
    if (count < 0 and not base) or abs(count) * max(base.height_bits(), 1) > SMALL_POWER_BITS:
        raise NotPlain
    return base**count


def _root(number: fmpz, degree: fmpz) -> fmpz:
    """Rounded down."""
    if number < 0 or degree > FEW_FACTORS:
        raise NotPlain
    return number.root(int(degree))


def _floor_of_power(base: fmpq, exponent: fmpq) -> fmpq:
    if exponent.q == 1:
        return fmpq(_power(base, exponent).floor())
    if base < 0:
        raise NotPlain
    return fmpq(_root(_power(base, fmpq(exponent.p)).floor(), exponent.q))


def _rising(x: fmpq, length: fmpq) -> fmpq:
    count, p, q = _count(length), int(x.p), int(x.q)
    if count * x.height_bits() > SMALL_POWER_BITS:
        raise NotPlain
    return fmpq(math.prod(range(p, p + count * q, q)), q**count)


def _factorial(n: fmpq) -> fmpq:
    return fmpq(math.factorial(_count(n)))


def _binomial(top: fmpq, bottom: fmpq) -> fmpq:
    """With SymPy's values: 0 for a negative bottom, and otherwise a polynomial in the top."""
    if bottom.q != 1:
        raise NotPlain
    is_natural = top.q == 1 and top >= 0
    if is_natural:
        bottom = min(bottom, top - bottom)
    if bottom < 0:
        return fmpq(0)
    if is_natural and top.height_bits() < 64:
        return fmpq(math.comb(int(top.p), _count(bottom)))
    return _rising(top - bottom + 1, bottom) / _factorial(bottom)


def _mod(a: fmpq, b: fmpq) -> fmpq:
    if not b:
        raise NotPlain
    return a - b * (a / b).floor()


OPERATIONS: dict[Any, Callable[..., Any]] = {
    sympy.Add: operator.add,
    sympy.Mul: operator.mul,
    sympy.Pow: _power,
    sympy.factorial: _factorial,
    sympy.gamma: lambda x: _factorial(x - 1),
    sympy.factorial2: lambda n: fmpq(math.prod(range(_count(n + 1) - 1, 0, -2))),
    sympy.binomial: _binomial,
    sympy.catalan: lambda n: _rising(n + 1, n) / _factorial(n + 1),
    sympy.RisingFactorial: _rising,
    sympy.FallingFactorial: lambda x, k: _rising(x - k + 1, k),
    sympy.floor: lambda x: fmpq(x.floor()),
    sympy.ceiling: lambda x: fmpq(x.ceil()),
    sympy.frac: lambda x: x - x.floor(),
    sympy.Mod: _mod,
    sympy.Abs: abs,
    sympy.sign: lambda x: fmpq((x > 0) - (x < 0)),
    sympy.Heaviside: lambda x, at_zero: fmpq(int(x > 0)) if x else at_zero,
    sympy.KroneckerDelta: lambda a, b: fmpq(int(a == b)),
    sympy.Min: min,
    sympy.Max: max,
    sympy.Eq: operator.eq,
    sympy.Ne: operator.ne,
    sympy.Lt: operator.lt,
    sympy.Le: operator.le,
    sympy.Gt: operator.gt,
    sympy.Ge: operator.ge,
    sympy.And: lambda *answers: all(answers),
    sympy.Or: lambda *answers: any(answers),
    sympy.Not: operator.not_,
}
