"""A call with the value that it should have, and the verdict on what it gave."""

import math
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction

import sympy
from flint import acb, arb, ctx

import holosym as hs
from holosym.symbolic.internals import float_bits
from tests.oracles import to_ball

ORACLE_BITS = (1_000, 4_000, 16_000)  # added to the precision asked for, in turn
EXACT_BITS = 200  # to which an exact irrational result has to agree
BALL_BITS = 1  # the least that a result has when the input sets its precision


class Outcome(Enum):
    RIGHT = "right"
    REFUSED = "refused"
    UNCHECKED = "unchecked"  # the oracle could not reach the precision
    WRONG = "wrong"
    POLE_MISSED = "pole missed"
    FALSE_DIVERGENCE = "false divergence"
    CRASH = "crash"
    STALL = "stall"

    @property
    def is_failure(self):
        return self not in (Outcome.RIGHT, Outcome.REFUSED, Outcome.UNCHECKED)


class NoValue(Enum):
    POLE = "a pole"
    DIVERGENT = "no sum"


POLE, DIVERGENT = NoValue


@dataclass
class EachOf:
    """The values at some points of an input ball. The result has to be right for all of them."""

    values: list


class Case:
    """`function(*arguments, **options)` should give `expected`, or raise a `HolosymError`.

    `expected` is one of
    - an int, a `Fraction` or a SymPy constant;
    - a function of nothing, which gives a ball at FLINT's current precision;
    - `POLE` or `DIVERGENT`, where any value is wrong;
    - an `EachOf`, for input that holds a ball;
    - a list of these, for a list or a column of results.

    The tolerance comes from `dps` or `prec` among the options. For another kind of result,
    override `judge`.
    """

    seconds = 5  # of CPU time, after which the call has stalled

    def __init__(self, expected, function, /, *arguments, **options):
        self.expected, self.function = expected, function
        self.arguments, self.options = arguments, options

    def __str__(self):
        words = [*map(_shown, self.arguments)]
        words += [f"{name}={_shown(value)}" for name, value in self.options.items()]
        return f"{self.function.__name__}({', '.join(words)}) should be {_shown(self.expected)}"

    def within(self, seconds):
        """For a call that the manual allows longer."""
        self.seconds = seconds
        return self

    def call(self):
        return self.function(*self.arguments, **self.options)

    def judge(self, result):
        return _judge(result, self.expected, self.options)

    def judge_refusal(self, error):
        if isinstance(error, hs.DivergenceError) and not isinstance(self.expected, NoValue):
            return Outcome.FALSE_DIVERGENCE
        return Outcome.RIGHT if _lacks_value(self.expected) else Outcome.REFUSED


def enclose(value):
    """A ball at FLINT's precision around a number, a SymPy constant or an oracle's value."""
    if isinstance(value, sympy.Basic):
        return _enclose_constant(value)
    return to_ball(value() if callable(value) else value)


_IN_ARB = {
    getattr(sympy, name): getattr(acb, name)
    for name in ("exp", "log", "sin", "cos", "sinh", "cosh", "atan", "gamma")
}


def _enclose_constant(expr):
    if expr.is_Rational or expr.is_Float:
        return to_ball(expr)
    if expr is sympy.I:
        return acb(0, 1)
    if expr is sympy.pi:
        return acb.pi()
    if expr.is_Add or expr.is_Mul:
        return (sum if expr.is_Add else math.prod)(map(_enclose_constant, expr.args))
    if expr.is_Pow:
        exponent = int(expr.exp) if expr.exp.is_Integer else _enclose_constant(expr.exp)
        return _enclose_constant(expr.base) ** exponent
    if expr.func in _IN_ARB:
        return _IN_ARB[expr.func](_enclose_constant(expr.args[0]))
    digits = min(ctx.dps, 400)
    middle = sum(
        to_ball(part) * unit
        for part, unit in zip(expr.evalf(digits + 10).as_real_imag(), (1, 1j), strict=True)
    )
    radius = arb(0, abs(middle).upper() / arb(10) ** digits)
    return middle + acb(radius, radius)


def _lacks_value(expected):
    if isinstance(expected, EachOf | list):
        return any(map(_lacks_value, getattr(expected, "values", expected)))
    return isinstance(expected, NoValue)


def _judge(result, expected, options):
    if isinstance(expected, NoValue):
        return Outcome.POLE_MISSED
    if isinstance(expected, EachOf):
        return _worst(_judge(result, value, options) for value in expected.values)
    if isinstance(expected, list):
        if len(result) != len(expected):
            return Outcome.WRONG
        return _worst(_judge(*pair, options) for pair in zip(result, expected, strict=True))
    is_rational = isinstance(expected, int | Fraction | sympy.Rational)
    if is_rational and isinstance(result, sympy.Rational):
        is_equal = (result.p, result.q) == (expected.numerator, expected.denominator)
        return Outcome.RIGHT if is_equal else Outcome.WRONG
    if getattr(result, "free_symbols", None):
        return Outcome.WRONG
    return _judge_digits(result, expected, options)


def _worst(outcomes):
    return max(outcomes, key=list(Outcome).index, default=Outcome.RIGHT)


def _promised_bits(result, options):
    if isinstance(result, sympy.Basic) and not result.has(sympy.Float):
        return EXACT_BITS
    if options.get("dps"):
        return options["dps"] * math.log2(10)
    if options.get("prec"):
        return options["prec"] - 1
    if isinstance(result, sympy.Basic):
        return max(map(float_bits, result.atoms(sympy.Float))) - 1
    return BALL_BITS


def _judge_digits(result, expected, options):
    bits = _promised_bits(result, options)
    is_ball = isinstance(result, arb | acb)
    is_rounded = not is_ball and (not isinstance(result, sympy.Basic) or result.has(sympy.Float))
    for extra in ORACLE_BITS:
        with ctx.workprec(int(bits) + extra):
            truth, value = enclose(expected), enclose(result)
            if not (truth.is_finite() and value.is_finite()):
                continue
            if not is_rounded and not truth.overlaps(value):
                return Outcome.WRONG
            error, allowed = abs(value - truth), abs(truth) / arb(2) ** bits
            if error <= allowed:
                return Outcome.RIGHT
            is_loose = is_ball and truth.rel_accuracy_bits() > 2 * bits + 64
            if error > allowed or (is_loose and value.rel_accuracy_bits() < bits - 3):
                return Outcome.WRONG
            if is_loose:
                return Outcome.RIGHT
    # Balls cannot prove a zero, but both routes agree on one to thousands of digits.
    is_zero = truth.is_finite() and value.is_finite() and truth.contains(0) and value.contains(0)
    return Outcome.RIGHT if is_zero else Outcome.UNCHECKED


def _shown(value):
    if isinstance(value, list):
        return f"[{', '.join(map(_shown, value))}]"
    if isinstance(value, EachOf):
        return f"each of {_shown(value.values)}"
    if isinstance(value, NoValue):
        return value.value
    if isinstance(value, arb):
        return f"arb({value.mid().str(30, radius=False)!r}, {value.rad().str(3, radius=False)!r})"
    if callable(value) and not isinstance(value, sympy.Basic | hs.Recurrence):
        with ctx.workprec(ORACLE_BITS[1]):
            return value().str(30)
    try:
        return repr(value)
    except ValueError:
        return "a long number"
