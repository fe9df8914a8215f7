"""Questions about constants: is this an integer, zero, a pole? Each gets a proof, or an error."""

from collections.abc import Callable, Sequence
from functools import partial

from sympy import (
    Abs,
    Add,
    Basic,
    Expr,
    Max,
    Min,
    Mul,
    Piecewise,
    Pow,
    S,
    beta,
    ceiling,
    factorial,
    factorial2,
    floor,
    gamma,
    sign,
)
from sympy.core.evalf import pure_complex
from sympy.logic.boolalg import Boolean, BooleanAtom

from holosym import limits
from holosym.backends.ball import log2, may_be_pole
from holosym.backends.precision import working_precision
from holosym.compiler.formal import FormalRing
from holosym.compiler.identities import rational_if_possible, whole_if_possible
from holosym.compiler.singular import is_plain
from holosym.errors import ArgumentError, HolosymError, PrecisionError, SingularityError
from holosym.proving.choosing import chosen
from holosym.proving.elementary import FUNCTIONS, call
from holosym.proving.numeric import NumericEvaluator
from holosym.proving.strategy import Claim
from holosym.symbolic.atoms import LargePower, Measured, is_opaque, is_undefined
from holosym.symbolic.branching import BY_FLOOR, CHOICES, branch, held
from holosym.symbolic.gammas import QUOTIENTS
from holosym.symbolic.instantiate import build
from holosym.symbolic.spelling import brief
from holosym.walking.doubts import Enclose
from holosym.walking.settings import Settings

PRECISIONS = (64, 1024, 8_192, 65_536)  # tried in turn
TIDIED = (Abs, sign, floor, ceiling)  # by SymPy, if their argument is rational in symbols


def is_evident(claim: Claim, precision: int = PRECISIONS[0]) -> bool:
    with working_precision(precision):
        return claim(NumericEvaluator(Settings(progress=False)).value)


def require(claim: Claim, doubt: str) -> None:
    """Prove a claim at ever higher precision. `doubt` says what may be the case otherwise."""
    if not any(is_evident(claim, precision) for precision in PRECISIONS):
        raise _undecided(doubt)


def _undecided(doubt: str) -> PrecisionError:
    return PrecisionError(
        f"{doubt}, and that cannot be decided at these values: simplify them, or move off it"
    )


def require_nonzero(divisor: Expr) -> None:
    if _can_be_enclosed([divisor]):
        require(partial(_is_nonzero, divisor), f"{brief(divisor)} may be zero, which is a pole")


def _is_nonzero(expr: Expr, value: Enclose) -> bool:
    return value(expr).is_finite() and not value(expr).contains(0)


def decided(expr: Expr, args: list[Expr]) -> Expr:
    """The function of `expr` at defined arguments, once its poles and jumps are decided."""
    func = expr.func
    if func is Mul:
        return Mul(*args)
    if func in CHOICES:
        return _choice(build(func, args))
    if func is Add or not any(isinstance(arg, Expr) and is_opaque(arg) for arg in args):
        expr = expr if args == list(expr.args) else build(func, args)
        return _through_gammas(expr) if func is beta else expr
    if func in (Pow, LargePower):
        return _power(func, *args)
    if func in QUOTIENTS:
        return _quotient(func, list(map(rational_if_possible, args)))
    if func in FUNCTIONS and not expr.free_symbols:
        return _finite(func, args)
    return build(func, args)


def _finite(func: type, args: list[Expr]) -> Expr:
    """An elementary function away from its poles, such as those of log and tan."""

    def is_finite(value: Enclose) -> bool:
        return call(func, list(map(value, args))).is_finite()

    if _can_be_enclosed(args) and not is_evident(is_finite):
        args = list(map(rational_if_possible, args))
        if any(map(is_opaque, args)) and not is_undefined(build(func, args)):
            require(is_finite, f"{func}({', '.join(map(brief, args))}) may be at a pole")
    return build(func, args)


def _power(func: type, base: Expr, exponent: Expr) -> Expr:
    is_harmless = (exponent.is_Rational and exponent > 0) or not is_opaque(base)
    if not is_harmless and _can_be_enclosed([base]) and not is_evident(partial(_is_nonzero, base)):
        base = rational_if_possible(base)
        if not base.is_Rational:
            require_nonzero(base)
    if base == 0:
        exponent = rational_if_possible(exponent)
    return build(func, [base, exponent])


def _quotient(func: type, args: list[Expr]) -> Expr:
    """SymPy's rules hold once no gamma function in it can be at a hidden pole."""
    held = build(func, args)
    if held.func is not func or held.free_symbols or (args[-1].is_Integer and func is not beta):
        return held
    for z, _ in QUOTIENTS[func](*args):
        if is_opaque(z := rational_if_possible(z)) and _can_be_enclosed([z]):
            require(partial(_is_off_the_poles, z), f"gamma({brief(z)}) may be at a pole")
    return _through_gammas(held)


def _is_off_the_poles(z: Expr, value: Enclose) -> bool:
    return not may_be_pole(value(z))


def _through_gammas(expr: Expr) -> Expr:
    if expr.func not in QUOTIENTS or expr.func in (gamma, factorial, factorial2):
        return expr
    if expr.free_symbols:
        return expr
    factors = QUOTIENTS[expr.func](*expr.args)
    return build(Mul, [build(gamma, [rational_if_possible(z)]) ** e for z, e in factors])


def _choice(choice: Basic) -> Basic:
    """A floor, a comparison or a maximum of constants. With symbols in it, it stays."""
    if choice.func not in CHOICES:
        return choice
    if choice.free_symbols:
        is_safe = choice.func in TIDIED and is_plain(choice.args[0]) and not choice.has(Measured)
        return choice.func(*choice.args) if is_safe else choice
    if not _can_be_enclosed(choice.args):
        return choice
    length = _length(choice.args) if choice.func in BY_FLOOR else 0
    for precision in PRECISIONS:
        with working_precision(precision + 2 * length):
            simpler = chosen(choice, NumericEvaluator(Settings(progress=False)).value)
        if simpler is choice:
            return _off_the_axis(choice)
        if simpler is not None:
            return _choice(simpler) if choice.func in (Min, Max) else simpler
    raise _undecided(f"{brief(choice)} may be where it jumps or turns")


def _length(constants: Sequence[Expr]) -> int:
    """Roughly the bits of the longest, before the point."""
    with working_precision(PRECISIONS[0]):
        balls = list(map(NumericEvaluator(Settings(progress=False)).value, constants))
    length = max([0, *(log2(ball) for ball in balls if ball.is_finite() and not ball.is_zero())])
    limits.check_size("the length of a floor", length, limits.CONSTANT_BITS, "ask for digits")
    return length


def _off_the_axis(choice: Expr) -> Expr:
    """The modulus or the sign of a complex number. SymPy is exact if its parts are rational."""
    ring = FormalRing(choice.args)
    z = ring.to_expr(*ring.fraction(choice.args[0]))
    return choice.func(z) if pure_complex(z) and not z.has(Measured) else choice


def taken(piecewise: Piecewise, settle: Callable[[Basic], Basic]) -> Expr:
    """The value of the branch that is taken. Where that depends on symbols, they all stay."""

    def holds(relation: Boolean) -> bool | None:
        answer = settle(relation)
        return bool(answer) if isinstance(answer, BooleanAtom) else None

    if (value := branch(piecewise, holds)) is not None:
        return settle(value) if value.args else value
    pairs = []
    for value, condition in piecewise.args:
        try:
            pairs.append((settle(value), condition))
        except SingularityError:
            pairs.append((S.NaN, condition))
    return held(Piecewise, *pairs)


def _can_be_enclosed(constants: Sequence[Expr]) -> bool:
    """A constant such as f(1) or an integral stays in an exact result as a symbol would."""
    try:
        return is_evident(lambda value: all(value(c) is not None for c in constants))
    except (ArgumentError, PrecisionError):
        return False


def revealed(value: Expr) -> Expr:
    """An integer in disguise as that integer, where algebra shows it. Other values as they are."""
    if not value.args or not value.has(Add) or not value.is_number:
        return value
    try:
        is_fractional = is_evident(lambda ball: not ball(value).contains_integer())
    except HolosymError:  # which the evaluation will report, if it needs the value
        return value
    return value if is_fractional else whole_if_possible(value)
