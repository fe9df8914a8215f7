"""Questions about constants: is this an integer, zero, a pole? Each gets a proof, or an error."""

from functools import partial

from sympy import Add, Expr, I, Mul, Pow, beta, factorial, factorial2, gamma, sign

from holosym.backends.ball import may_be_pole
from holosym.backends.precision import working_precision
from holosym.compiler.identities import rational_if_possible, whole_if_possible
from holosym.errors import ArgumentError, HolosymError, PrecisionError
from holosym.proving.elementary import FUNCTIONS, call
from holosym.proving.numeric import NumericEvaluator
from holosym.proving.strategy import Claim
from holosym.symbolic.atoms import LargePower, is_opaque, is_undefined
from holosym.symbolic.gammas import QUOTIENTS
from holosym.symbolic.instantiate import JUMPS, build
from holosym.symbolic.spelling import brief
from holosym.walking.doubts import Enclose
from holosym.walking.settings import Settings

PRECISIONS = (64, 1024, 8_192, 65_536)  # tried in turn


def is_evident(claim: Claim, precision: int = PRECISIONS[0]) -> bool:
    with working_precision(precision):
        return claim(NumericEvaluator(Settings(progress=False)).value)


def require(claim: Claim, doubt: str) -> None:
    """Prove a claim at ever higher precision. `doubt` says what may be the case otherwise."""
    if not any(is_evident(claim, precision) for precision in PRECISIONS):
        raise PrecisionError(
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
    if func is Add or not any(isinstance(arg, Expr) and is_opaque(arg) for arg in args):
        expr = expr if args == list(expr.args) else build(func, args)
        return _through_gammas(expr) if func is beta else expr
    if func in (Pow, LargePower):
        return _power(func, *args)
    if func in QUOTIENTS:
        return _quotient(func, list(map(rational_if_possible, args)))
    if func in JUMPS:
        return _jump(func, rational_if_possible(args[0]))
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


def _jump(func: type, argument: Expr) -> Expr:
    """A floor, a ceiling or a sign is proved once its ball is exact."""
    if not is_opaque(argument) or not _can_be_enclosed([argument]):
        return build(func, [argument])
    balls = []

    def is_exact(value: Enclose) -> bool:
        balls.append(call(func, [value(argument)]))
        if func is sign and not value(argument).imag.contains(0):
            return True
        return balls[-1].is_exact()

    require(is_exact, f"{func}({brief(argument)}) may be at a jump")
    if not balls[-1].is_exact():
        return build(func, [argument])
    return int(balls[-1].real.unique_fmpz()) + int(balls[-1].imag.unique_fmpz()) * I


def _can_be_enclosed(constants: list[Expr]) -> bool:
    """A constant such as f(1) or an integral stays in an exact result as a symbol would."""
    try:
        return is_evident(lambda value: all(value(c) is not None for c in constants))
    except (ArgumentError, PrecisionError):
        return False


def revealed(value: Expr) -> Expr:
    """An integer in disguise as that integer, where algebra shows it. Other values as they are."""
    if not value.has(Add) or not value.is_number:
        return value
    try:
        is_fractional = is_evident(lambda ball: not ball(value).contains_integer())
    except HolosymError:  # which the evaluation will report, if it needs the value
        return value
    return value if is_fractional else whole_if_possible(value)
