"""Which way a floor, a comparison or a maximum goes at a constant, as far as balls prove it.

A ball cannot show that a number is exactly at a jump, so algebra is asked there.
"""

from flint import acb, arb
from sympy import Abs, Basic, Expr, I, Mod, Piecewise, Rational, S, log, perfect_power, sign
from sympy.logic.boolalg import Boolean

from holosym.backends.ball import only_integer
from holosym.compiler.identities import rational_if_possible
from holosym.errors import ArgumentError, SingularityError
from holosym.symbolic import branching
from holosym.symbolic.instantiate import replaced
from holosym.symbolic.spelling import brief
from holosym.walking.doubts import Enclose


def chosen(choice: Basic, value: Enclose) -> Basic | None:
    """A simpler equal of one of `branching.CHOICES`, or None if the balls do not decide it.

    The modulus and the sign of a number that is not real choose nothing, and come back as they are.
    """
    if isinstance(choice, Piecewise):

        def holds(relation: Boolean) -> bool | None:
            answer = chosen(relation, value)
            return None if answer is None else bool(answer)

        return branching.branch(choice, holds)
    if choice.func in branching.BY_FLOOR:
        return _by_floor(choice, value)
    return _by_sign(choice, value)


def _by_sign(choice: Basic, value: Enclose) -> Basic | None:
    left, right = branching.operands(choice)
    balls = acb(value(left)), acb(value(right))
    if not (difference := balls[0] - balls[1]).is_finite():
        return None
    if choice.func not in branching.EQUALITIES and not all(b.imag.contains(0) for b in balls):
        if choice.func in (Abs, sign):
            return choice
        raise ArgumentError(f"{brief(choice)} compares numbers that are not real: use Abs or re")
    if difference.is_zero():
        return branching.by_sign(choice, 0)
    can_tell = choice.func in branching.EQUALITIES or difference.imag.is_zero()
    if can_tell and not difference.contains(0):
        return branching.by_sign(choice, 1 if difference.real > 0 else -1)
    if (exact := _rational(left - right)) is None:
        return None
    return branching.by_sign(choice, int(sign(exact)))


def _by_floor(choice: Expr, value: Enclose) -> Expr | None:
    balls = [acb(value(argument)) for argument in choice.args]
    if choice.func is Mod:
        if balls[1].is_zero():
            raise SingularityError(f"{brief(choice)} divides by zero: use another modulus")
        if not all(ball.imag.contains(0) for ball in balls):
            raise ArgumentError(f"{brief(choice)} needs real numbers: use Abs or re")
        ball = balls[0] / balls[1]
    else:
        ball = balls[0] if branching.floored(choice) is choice.args[0] else -balls[0]
    if not (ball.is_finite() and ball.rad() < 1):
        return None
    real, imaginary = _floor(ball.real), _floor(ball.imag)
    if real is not None and imaginary is not None:
        return branching.by_floor(choice, real + imaginary * I)
    if (exact := _rational(branching.floored(choice))) is None:
        return None
    return branching.by_floor(choice, S(exact.p // exact.q))


def _floor(ball: arb) -> int | None:
    whole = ball.floor()
    return only_integer(whole) if whole.is_exact() else None


def _rational(defined: Expr) -> Rational | None:
    """The constant as a rational number, if algebra shows that it is one, as log 8 / log 2 is."""
    powers = {}
    for logarithm in defined.atoms(log):
        argument = logarithm.args[0]
        if argument.is_Rational and argument > 0 and (power := perfect_power(argument)):
            powers[logarithm] = power[1] * log(power[0])
    reduced = rational_if_possible(replaced(defined, powers))
    return reduced if reduced.is_Rational else None
