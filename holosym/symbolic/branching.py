"""Functions that choose: by the sign of a difference, by a floor, or by a condition.

SymPy makes such choices from digits that it has not proved. Here each is reduced to the one
question that it asks, and whoever can prove the answer supplies it.
"""

from collections.abc import Callable
from typing import Any

from sympy import (
    Abs,
    And,
    Basic,
    Contains,
    Eq,
    Expr,
    Function,
    Ge,
    Gt,
    Heaviside,
    KroneckerDelta,
    Le,
    Lt,
    Max,
    Min,
    Mod,
    Ne,
    Or,
    Piecewise,
    S,
    Symbol,
    binomial,
    ceiling,
    floor,
    frac,
    sign,
)
from sympy.logic.boolalg import Boolean, BooleanAtom, BooleanFunction

from holosym.errors import ArgumentError
from holosym.symbolic.spelling import brief

# The signs of lhs - rhs at which each relation holds.
RELATIONS = {Eq: (0,), Ne: (-1, 1), Lt: (-1,), Le: (-1, 0), Gt: (1,), Ge: (0, 1)}
EQUALITIES = (Eq, Ne, KroneckerDelta)  # they ask only for zero, and so take complex numbers
BY_SIGN = (*RELATIONS, KroneckerDelta, Heaviside, Min, Max, Abs, sign)
BY_FLOOR = (floor, ceiling, Mod, frac)
CHOICES = frozenset({*BY_SIGN, *BY_FLOOR, Piecewise})


def held(func: Any, *args: Basic) -> Basic:
    """func(*args), with nothing evaluated."""
    if func is KroneckerDelta:
        return Function.__new__(func, *args, evaluate=False)
    return func(*args, evaluate=False)


def operands(choice: Basic) -> tuple[Expr, Expr]:
    """The two sides that one of `BY_SIGN` compares first."""
    if choice.func in (Heaviside, Abs, sign):
        return choice.args[0], S.Zero
    return choice.args[0], choice.args[1]


def by_sign(choice: Basic, direction: int) -> Basic:
    """What it is where the difference of its `operands` has this sign."""
    func, args = choice.func, choice.args
    if func in RELATIONS:
        return S(direction in RELATIONS[func])
    if func is KroneckerDelta:
        return S.Zero if direction else S.One
    if func is Heaviside:
        return S(max(direction, 0)) if direction else args[1]
    if func is sign:
        return S(direction)
    if func is Abs:
        return args[0] * direction
    winner = args[0] if (direction > 0) == (func is Max) else args[1]
    return held(func, winner, *args[2:]) if args[2:] else winner


def floored(choice: Expr) -> Expr:
    """The number whose floor one of `BY_FLOOR` depends on."""
    if choice.func is Mod:
        return choice.args[0] / choice.args[1]
    return -choice.args[0] if choice.func is ceiling else choice.args[0]


def by_floor(choice: Expr, whole: Expr) -> Expr:
    """What it is, given the floor of `floored(choice)`."""
    if choice.func is Mod:
        return choice.args[0] - choice.args[1] * whole
    if choice.func is frac:
        return choice.args[0] - whole
    return -whole if choice.func is ceiling else whole


def rebuildable(expr: Basic) -> Basic:
    """With a floor for each remainder at which SymPy raises, as even in listing a sum's symbols."""
    if not expr.has(Mod):
        return expr
    if (args := tuple(map(rebuildable, expr.args))) != expr.args:
        expr = held(expr.func, *args) if expr.func in CHOICES else expr.func(*args)
    return by_floor(expr, held(floor, floored(expr))) if _is_refused(expr) else expr


def _is_refused(node: Basic) -> bool:
    """The remainder of a binomial coefficient, where one of the numbers is no integer."""
    if node.func is not Mod or not (calls := node.args[0].atoms(binomial)):
        return False
    numbers = [node.args[1], *(arg for call in calls for arg in call.args)]
    return bool(node.atoms(Symbol)) and any(number.is_integer is False for number in numbers)


def truth(condition: Boolean, holds: Callable[[Boolean], bool | None]) -> bool | None:
    """The value of a condition, from those of its relations. None stands for undecided."""
    if isinstance(condition, BooleanAtom):
        return bool(condition)
    if condition.func in RELATIONS:
        return holds(condition)
    if isinstance(condition, Contains):
        return truth(as_relations(condition), holds)
    if not isinstance(condition, BooleanFunction):
        raise ArgumentError(f"write the condition {brief(condition)} with <, <=, Eq, Ne, & and |")
    answers = []
    for part in condition.args:
        answers.append(truth(part, holds))
        if condition.func in (And, Or) and answers[-1] is (condition.func is Or):
            return answers[-1]
    return None if None in answers else bool(condition.func(*answers))


def as_relations(membership: Contains) -> Boolean:
    """That a number lies in a set, in relations that are not evaluated."""
    element, collection = membership.args
    if collection is S.Integers:
        return Eq(held(floor, element), element, evaluate=False)
    if collection.is_FiniteSet:
        return Or(*(Eq(element, member, evaluate=False) for member in collection.args))
    if not collection.is_Interval:
        raise ArgumentError(f"write the condition {brief(membership)} with <, <=, Eq, Ne, & and |")
    above = held(Gt if collection.left_open else Ge, element, collection.start)
    below = held(Lt if collection.right_open else Le, element, collection.end)
    return And(*(side for side in (above, below) if not side.rhs.is_infinite))


def branch(piecewise: Piecewise, holds: Callable[[Boolean], bool | None]) -> Expr | None:
    """The first branch whose condition is true, NaN if there is none, and None if undecided."""
    for value, condition in piecewise.args:
        if (answer := truth(condition, holds)) is not False:
            return value if answer else None
    return S.NaN
