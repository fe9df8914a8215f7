"""The three kinds of value that a formula is evaluated in term by term: balls, exact, residues."""

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from flint import arb, ctx, fmpq
from sympy import Add, Expr, Mul, Pow, S, sign

from holosym import limits
from holosym.algebra.protocols import Ball
from holosym.errors import ArgumentError, SingularityError
from holosym.planning.plan import Plan
from holosym.planning.tuning import multiplication_seconds
from holosym.proving import elementary
from holosym.proving.goal import Goal
from holosym.proving.rationals import NotPlain, to_fmpq, to_rational
from holosym.proving.strategy import Evaluator, Exact, NoResidue, Numeric, Strategy
from holosym.symbolic.branching import BY_FLOOR
from holosym.symbolic.instantiate import build
from holosym.walking.balls import real_if_possible
from holosym.walking.rings import RingDomain
from holosym.walking.settings import Settings

T = TypeVar("T")

LONG_BITS = 10**6  # from here on, a product is checked against the limits
SECONDS_PER_CONSTANT = 2e-3  # that SymPy holds, with its share of the normal form at the end


class Numbers(ABC, Generic[T]):
    """An operation raises `NotPlain` to have its formula evaluated as a `constant` instead."""

    @abstractmethod
    def rational(self, number: fmpq) -> T: ...

    @abstractmethod
    def constant(self, expr: Expr) -> T:
        """Any constant, by its own strategy."""

    @abstractmethod
    def terms(self, goal: Goal) -> list[T]:
        """The values of a sequence, by its own strategy."""

    @abstractmethod
    def total(self, values: list[T]) -> T: ...

    @abstractmethod
    def product(self, values: list[T]) -> T: ...

    @abstractmethod
    def power(self, base: T, exponent: fmpq) -> T: ...

    @abstractmethod
    def spend(self, seconds: float) -> None:
        """Note the work that is about to be done."""

    def function(self, func: Any) -> Callable[..., T] | None:
        """How to apply a SymPy function to values, if there is a direct way."""
        return None

    def size(self, value: T) -> float:
        """Roughly its bytes."""
        return 100


class Balls(Numbers[Ball]):
    def __init__(self, numeric: Numeric, settings: Settings) -> None:
        self._numeric, self._settings = numeric, settings._replace(insist=False)

    def rational(self, number: fmpq) -> Ball:
        self._numeric.span += number.height_bits()
        return arb(number)

    def constant(self, expr: Expr) -> Ball:
        return self._numeric.value(expr)

    def terms(self, goal: Goal) -> list[Ball]:
        return self._numeric.answer(goal, self._settings)

    def total(self, values: list[Ball]) -> Ball:
        return sum(values, arb(0))

    def product(self, values: list[Ball]) -> Ball:
        if not all(value.is_finite() for value in values):
            return arb.nan()
        return math.prod(values, start=arb(1))

    def power(self, base: Ball, exponent: fmpq) -> Ball:
        return _finite(elementary.power(base, to_rational(exponent), elementary.rational))

    def spend(self, seconds: float) -> None:
        self._numeric.seconds += seconds

    def function(self, func: Any) -> Callable[..., Ball] | None:
        if func is Pow:
            return lambda base, exponent: _finite(elementary.general_power(base, exponent))
        if func not in elementary.FUNCTIONS or ctx.prec > elementary.DEAR_BITS:
            return None

        def apply(*arguments: Ball) -> Ball:
            value = _finite(elementary.call(func, list(arguments)))
            if func in (*BY_FLOOR, sign) and not value.is_exact():
                raise NotPlain  # algebra may show that the argument is at the jump
            return value

        return apply

    def size(self, value: Ball) -> float:
        return 100 + ctx.prec / 4


def _finite(ball: Ball) -> Ball:
    if not ball.is_finite():
        raise NotPlain
    return real_if_possible(ball)


class ExactValues(Numbers[fmpq | Expr]):
    """A rational value is FLINT's, and any other is SymPy's."""

    def __init__(self, exact: Exact, settings: Settings) -> None:
        self._exact, self._settings = exact.of_parts, settings._replace(insist=False)

    def rational(self, number: fmpq) -> fmpq:
        return number

    def constant(self, expr: Expr) -> fmpq | Expr:
        self.spend(SECONDS_PER_CONSTANT)
        return _from_expr(self._exact.settle(expr))

    def terms(self, goal: Goal) -> list[fmpq | Expr]:
        return list(map(_from_expr, self._exact.answer(goal, self._settings)))

    def total(self, values: list[fmpq | Expr]) -> fmpq | Expr:
        number, others = self._combined(operator.add, values, fmpq(0))
        return _from_expr(Add(to_rational(number), *others)) if others else number

    def product(self, values: list[fmpq | Expr]) -> fmpq | Expr:
        number, others = self._combined(operator.mul, values, fmpq(1))
        return _from_expr(build(Mul, [to_rational(number), *others])) if others else number

    def power(self, base: fmpq | Expr, exponent: fmpq) -> fmpq | Expr:
        if isinstance(base, fmpq) and base and exponent == -1:
            return 1 / base
        return self.constant(build(Pow, [as_expr(base), to_rational(exponent)]))

    def spend(self, seconds: float) -> None:
        self._exact.spend(seconds)

    def function(self, func: Any) -> Callable[..., fmpq | Expr]:
        return lambda *arguments: self.constant(build(func, list(map(as_expr, arguments))))

    def size(self, value: fmpq | Expr) -> float:
        if isinstance(value, fmpq):
            return 100 + value.height_bits() / 2
        return limits.BYTES_PER_SYMPY_TERM * len(Add.make_args(value))

    def _combined(
        self, operation: Callable[[fmpq, fmpq], fmpq], values: list[fmpq | Expr], empty: fmpq
    ) -> tuple[fmpq, list[Expr]]:
        """The rational values in pairs, so that operands are of like length; and the rest."""
        numbers = [value for value in values if isinstance(value, fmpq)] or [empty]
        if (bits := sum(number.height_bits() for number in numbers)) > LONG_BITS:
            if operation is operator.add:
                bits = sum(number.q.bit_length() for number in numbers)
            seconds = multiplication_seconds(bits) * len(numbers).bit_length()
            limits.check_cost(bits, seconds, RingDomain.cure)
            self.spend(seconds)
        while len(numbers) > 1:
            odd = numbers[-1:] if len(numbers) % 2 else []
            numbers = [*map(operation, numbers[::2], numbers[1::2]), *odd]
        others = [value for value in values if not isinstance(value, fmpq)]
        self.spend(SECONDS_PER_CONSTANT * len(others))
        return numbers[0], others


def _from_expr(value: Expr) -> fmpq | Expr:
    return to_fmpq(value) if value.is_Rational else value


def as_expr(value: fmpq | Expr | int) -> Expr:
    return to_rational(value) if isinstance(value, fmpq) else S(value)


class Residues(Numbers[int]):
    """Raises `NoResidue` for a part that has none. The whole may still have one."""

    def __init__(self, exact: Exact, settings: Settings) -> None:
        assert exact.modulus is not None
        self._exact, self._settings = exact, settings._replace(insist=False)
        self._modulus = exact.modulus

    def rational(self, number: fmpq) -> int:
        residue = int(number.p % self._modulus)
        return residue if number.q == 1 else self.product([residue, self._inverse(int(number.q))])

    def constant(self, expr: Expr) -> int:
        return self._exact.residue(expr)

    def terms(self, goal: Goal) -> list[int]:
        try:
            return list(map(int, self._exact.answer(goal, self._settings)))
        except (ArgumentError, SingularityError):  # the exact values will tell whether it matters
            raise NoResidue from None

    def total(self, values: list[int]) -> int:
        return sum(values) % self._modulus

    def product(self, values: list[int]) -> int:
        result = 1 % self._modulus
        for value in values:
            result = result * value % self._modulus
        return result

    def power(self, base: int, exponent: fmpq) -> int:
        if exponent.q != 1:
            raise NotPlain
        base = base if exponent >= 0 else self._inverse(base)
        return pow(base, abs(int(exponent.p)), self._modulus)

    def spend(self, seconds: float) -> None:
        self._exact.spend(seconds)

    def _inverse(self, value: int) -> int:
        if math.gcd(value, self._modulus) != 1:
            raise NoResidue
        return pow(value, -1, self._modulus)


def exactly(
    exact: Exact, settings: Settings, compute: Callable[[Numbers[Any]], list[Any]]
) -> list[Expr]:
    """The results of a computation in normal form, or their residues."""
    if exact.modulus is not None:
        try:
            return list(map(S, compute(Residues(exact, settings))))
        except NoResidue:
            pass
    return [exact.formula(as_expr(value)) for value in compute(ExactValues(exact, settings))]


class OverNumbers(Strategy):
    """A strategy with no product to plan, whose one computation serves every kind of value."""

    def enclose(self, numeric: Numeric) -> list[Ball]:
        return self._compute(Balls(numeric, self.settings))

    def exact(self, exact: Exact) -> list[Expr]:
        return exactly(exact, self.settings, self._compute)

    def plan(self, evaluator: Evaluator) -> Plan | None:
        return None

    @abstractmethod
    def _compute(self, numbers: Numbers[Any]) -> list[Any]: ...
