"""Numbers of every library, read into exact SymPy expressions."""

import numbers
from decimal import Decimal
from typing import Any

import flint
import gmpy2
import mpmath
from sympy import Basic, Expr, Float, I, Integer, Rational, S, Symbol, log, zeta

from holosym import limits
from holosym.backends.precision import working_precision
from holosym.errors import ArgumentError
from holosym.reading.text.expressions import read_expression
from holosym.symbolic.atoms import Measured, dyadic_rational, is_undefined
from holosym.symbolic.branching import rebuildable
from holosym.symbolic.internals import float_bits, float_parts
from holosym.symbolic.spelling import brief

DOUBLE = 53
SHORT_MANTISSA = 24  # a float such as 0.5 or -3.0 is taken to be meant exactly
SHORT_EXPONENT = 1024

MPMATH_CONSTANTS = {
    "pi": S.Pi,
    "e": S.Exp1,
    "euler": S.EulerGamma,
    "catalan": S.Catalan,
    "phi": S.GoldenRatio,
    "degree": S.Pi / 180,
    "ln2": log(2),
    "ln10": log(10),
    "apery": zeta(3),
}


class Reader:
    """Reads values, and notes in `bits` the highest precision of the floats among them."""

    def __init__(self, bits: int = 0) -> None:
        self.bits = bits

    def value(self, value: Any, name: object) -> Expr:
        """The exact expression for a number, a SymPy expression or a string."""
        try:
            expr = self._convert(value)
        except (OverflowError, _NotFinite):
            expr = S.NaN
        if expr is None:
            raise ArgumentError(
                f"{name} must be a number, a SymPy expression or a string, "
                f"not a {type(value).__name__}"
            )
        if is_undefined(expr):
            raise ArgumentError(f"{name} is {brief(value)}: give a finite number")
        if expr.args and not all(symbol.is_commutative for symbol in expr.atoms(Symbol)):
            raise ArgumentError(f"{name} has symbols that do not commute: use ordinary ones")
        return expr

    def exact(self, expr: Basic) -> Basic:
        """The expression with each `Float` replaced by its exact value."""
        expr = rebuildable(expr)
        return expr.xreplace({number: self._mpf(number) for number in expr.atoms(Float)})

    def _convert(self, value: Any) -> Expr | None:
        if isinstance(value, Basic):
            return self.exact(value) if isinstance(value, Expr) and not value.is_Matrix else None
        if isinstance(value, float):
            return self._machine_float(value)
        if isinstance(value, bool):
            return None
        if isinstance(value, str):
            return read_expression(value)
        if isinstance(value, numbers.Integral | flint.fmpz | gmpy2.xmpz):
            return Integer(int(value))
        if isinstance(value, numbers.Rational | flint.fmpq):
            return Rational.from_coprime_ints(int(value.numerator), int(value.denominator))
        if isinstance(value, Decimal):
            return self._decimal(value)
        if isinstance(value, flint.arb | flint.arf):
            return self._ball(flint.arb(value))
        if isinstance(value, gmpy2.mpfr):
            if not gmpy2.is_finite(value):
                raise _NotFinite
            mantissa, exponent = value.as_mantissa_exp()
            return self._dyadic(mantissa, exponent, value.precision)
        if isinstance(value, mpmath.mp.constant):
            return self._lazy_constant(value)
        if hasattr(value, "_mpi_"):
            return self._interval(value)
        if hasattr(value, "_mpf_"):
            return self._mpf(value)
        if isinstance(value, numbers.Real):
            return self._machine_float(value)
        is_complex = isinstance(value, numbers.Complex | flint.acb | mpmath.iv.mpc)
        if is_complex or hasattr(value, "_mpc_"):
            return self._convert(value.real) + I * self._convert(value.imag)
        if getattr(value, "shape", None) == ():  # a NumPy array of no dimensions
            return self._convert(value[()]) if value[()] is not value else None
        return None

    def _decimal(self, value: Decimal) -> Rational:
        if not value.is_finite():
            raise _NotFinite
        digits = abs(value.adjusted())
        limits.check_size("a Decimal's exponent", digits, limits.CONSTANT_BITS // 4, "use an mpf")
        return Rational(*value.as_integer_ratio())

    def _machine_float(self, value: Any) -> Expr:
        if value != value:
            raise _NotFinite
        numerator, denominator = value.as_integer_ratio()
        bits = {2: 11, 4: 24, 16: 64}.get(getattr(value, "itemsize", 8), DOUBLE)
        return self._dyadic(numerator, 1 - denominator.bit_length(), bits)

    def _mpf(self, value: Any) -> Expr:
        sign, mantissa, exponent, length = float_parts(value)
        if exponent and not mantissa:
            raise _NotFinite
        context = getattr(value, "context", mpmath.mp)
        bits = float_bits(value) if isinstance(value, Float) else context.prec
        return self._dyadic(-mantissa if sign else mantissa, exponent, max(bits, length))

    def _lazy_constant(self, constant: Any) -> Expr:
        """mpmath's pi stands for π itself. One that holosym cannot compute is a ball."""
        for name, exact in MPMATH_CONSTANTS.items():
            if constant.name == getattr(mpmath, name).name:
                self.bits = max(self.bits, mpmath.mp.prec)
                return exact
        return self._between(*(constant(rounding=side) for side in "fc"))

    def _interval(self, interval: Any) -> Expr:
        with mpmath.workprec(mpmath.iv.prec):
            ends = [mpmath.mpf(interval.a, rounding="f"), mpmath.mpf(interval.b, rounding="c")]
        return self._between(*ends)

    def _between(self, lower: mpmath.mpf, upper: mpmath.mpf) -> Expr:
        if not (mpmath.isfinite(lower) and mpmath.isfinite(upper)):
            raise _NotFinite
        with working_precision(max(lower.bc, upper.bc, DOUBLE) + 32):
            ball = flint.arb(lower).union(flint.arb(upper))
        return self._ball(ball)

    def _ball(self, ball: flint.arb) -> Expr:
        if not ball.is_finite():
            raise _NotFinite
        mantissa, exponent = map(int, ball.mid().man_exp())
        if ball.is_exact():
            return self._dyadic(mantissa, exponent, max(mantissa.bit_length(), flint.ctx.prec))
        radius, scale = map(int, ball.rad().man_exp())
        # A ball around zero has no digits of its own, so it counts as part of a number near 1.
        absolute = min(-scale - radius.bit_length(), max(flint.ctx.prec, DOUBLE))
        bits = max(absolute if ball.contains(0) else ball.rel_accuracy_bits(), 1)
        self.bits = max(self.bits, bits)
        return Measured((mantissa, exponent), bits, (radius, scale))

    def _dyadic(self, mantissa: Any, exponent: Any, bits: int) -> Expr:
        self.bits = max(self.bits, bits)
        if not mantissa:
            return S.Zero
        zeros = gmpy2.bit_scan1(mantissa)
        mantissa, exponent = int(mantissa >> zeros), int(exponent + zeros)
        short = exponent >= 0 or mantissa.bit_length() <= min(SHORT_MANTISSA, bits // 2)
        if short and abs(exponent) <= SHORT_EXPONENT:
            return dyadic_rational(mantissa, exponent)
        return Measured((mantissa, exponent), bits)


class _NotFinite(Exception):
    pass


def whole_number(value: Any, name: str, least: int | None = None) -> int:
    """An integer, however it is spelt: 100, 100.0, a NumPy or a SymPy integer."""
    if type(value) is not int:
        number = Reader().value(value, name)
        if not number.is_Integer:
            raise ArgumentError(f"{name} must be a whole number, not {brief(value)}")
        value = int(number)
    if least is not None and value < least:
        raise ArgumentError(f"{name} must be at least {least}, not {brief(value)}")
    return value
