"""Questions about a `Number`. Each answer is proved, or else they raise `Undecided`."""

from flint import fmpq

from holosym.backends.ball import only_integer
from holosym.infinity.exact.errors import Undecided, Unproved
from holosym.infinity.exact.numbers import ball, conjugate, ratio_of
from holosym.infinity.exact.polynomials import ZERO, Scalar, is_zero


def real_sign(x: Scalar) -> int:
    """The sign of the real part."""
    real = ball(x).real
    if real.contains(0) and is_zero(x + conjugate(x)):
        return 0
    if real.contains(0):
        raise Undecided("a real part cannot be told from zero")
    return 1 if real > 0 else -1


def is_known_zero(c: Scalar) -> bool:
    """False also where it is undecided."""
    try:
        return is_zero(c)
    except Unproved:
        return False


def as_rational(x: Scalar) -> fmpq | None:
    """x as a rational number, if that is what its exact form is."""
    top, bottom = ratio_of(x)
    if not (top.is_constant() and bottom.is_constant()):
        return None
    return top.leading_coefficient() / bottom.leading_coefficient() if top else ZERO


def as_integer(x: Scalar) -> int | None:
    """The integer that x is; None if it is proved to be none."""
    if not ball(x).contains_integer():
        return None
    if isinstance(x, fmpq):
        return int(x.p) if x.q == 1 else None
    if (candidate := only_integer(ball(x))) is None:
        raise Undecided("a number is known too roughly to tell whether it is an integer")
    return int(candidate) if is_zero(x - int(candidate)) else None
