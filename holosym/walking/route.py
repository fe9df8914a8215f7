"""The way from the initial values to a term: regular stretches, and single steps between them.

A step is single where a value is given, where the equation is singular, or where a closed form has
to be consulted. An undefined value is carried along as the error that it would cause, and is raised
only if the term asked for depends on it.
"""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from sympy import Expr, Integer, S

from holosym import limits
from holosym.errors import InitialValueError, SingularityError, UndefinedTermError
from holosym.symbolic.atoms import K, is_undefined, shown
from holosym.symbolic.equations import Equations
from holosym.symbolic.instantiate import instantiate
from holosym.walking.walk import Walk

Entry: TypeAlias = Expr | UndefinedTermError


class Row(NamedTuple):
    """A new component: Σ weights[j] · old[j] + constant."""

    constant: Entry
    weights: tuple[tuple[int, Expr], ...] = ()

    def expressions(self) -> Iterator[Expr]:
        yield from (weight for _, weight in self.weights)
        if isinstance(self.constant, Expr):
            yield self.constant


class Route:
    """How to reach the state at `target`: begin with the rows `first`, then follow the `legs`.

    The route begins at the last index, not after `since`, whose state is known outright.
    """

    def __init__(self, walk: Walk, target: int, since: int, eager: bool = False) -> None:
        self.walk, self.system, self._eager = walk, walk.compiled.system, eager
        equations = self.system.equations
        self.origin, self._target = self._last_known(since), target
        self.first = self._known_state()
        if not equations and not all(isinstance(row.constant, Expr) for row in self.first):
            self.origin = since  # among poles, the closed form itself says best what is wrong
            self.first = self._known_state()
        self._first_pole: int | None = None
        self.legs: list[range | list[Row]] = []
        here = self.origin
        for k in self._single_steps(range(self.origin, target), equations):
            self._add_stretch(range(here, k))
            self.legs.append(self._single(k))
            here = k + 1
        self._add_stretch(range(here, target))

    @property
    def steps(self) -> tuple[int, int]:
        """The first step and the last."""
        return self.origin, self._target - 1

    @property
    def stretches(self) -> list[range]:
        return [leg for leg in self.legs if isinstance(leg, range)]

    @property
    def longest_stretch(self) -> range:
        return max(self.stretches, key=lambda leg: leg.stop - leg.start, default=range(0))

    def expressions(self) -> Iterator[Expr]:
        """Everything that will have to be evaluated on the way."""
        for rows in (self.first, *self.legs):
            for row in rows if isinstance(rows, list) else ():
                yield from row.expressions()

    def _add_stretch(self, steps: range) -> None:
        """Poles may cancel in the matrix, and so hide that a forcing term is undefined.

        It can become so only at a restart, and so is undefined on a whole stretch or not at all.
        Single steps at both ends then carry its error to every component that it reaches.
        """
        if not steps:
            return
        if not self.walk.restarts or not any(map(is_undefined, self.walk.forcing(steps[0]))):
            self.legs.append(steps)
            return
        order = len(self.system.basis)
        self.legs += map(self._single, steps[:order])
        if middle := steps[order:-order]:
            self.legs.append(middle)
        self.legs += map(self._single, steps[order:][-order:])

    def _last_known(self, since: int) -> int:
        if equations := self.system.equations:
            place = bisect_right(equations.anchors, since)
            return equations.anchors[place - 1] if place else equations.origin
        if since == self.system.start or (restarts := self.walk.restarts) is None:
            return since
        return max([self.system.start, *(k + 1 for k in restarts if k < since)])

    def _single_steps(self, steps: range, equations: Equations | None) -> list[int]:
        if not steps:
            return []
        irregular = equations.irregular_steps if equations else frozenset()
        poles, restarts = self.walk.poles, self.walk.restarts
        if poles is None:
            if (k := next((k for k in steps if k not in irregular), None)) is not None:
                raise self._singular(0, k)
            return list(steps)
        if restarts is None:
            what = "the number of steps, all singular at these values,"
            limits.check_size(
                what, steps.stop - steps.start, limits.SINGLE_STEPS, "substitute them first"
            )
            return list(steps)
        return sorted(k for k in irregular | poles | restarts if k in steps)

    def _known_state(self) -> list[Row]:
        return [Row(self._known(i, self.origin)) for i in range(len(self.system.basis))]

    def _known(self, i: int, k: int) -> Entry:
        """Component i of the state at k, from a given value or from its closed form."""
        equations, values = self.system.equations, self.walk.values
        if equations and i < self.system.unknowns:
            j, at = i // equations.depth, k + i % equations.depth
            name = f"{equations.names[j]}({at})"
            if (j, at) not in equations.values:
                return InitialValueError(
                    f"{name} is needed and has no value: give it as an initial value", at
                )
            value = instantiate(equations.values[j, at], values)
            if is_undefined(value):
                return SingularityError(
                    f"the initial value {name} has a pole at these values: move off it", at
                )
            return value
        value = instantiate(self.system.basis[i], {**values, K: Integer(k)}, self._eager)
        if is_undefined(value):
            index = self.system.index
            sequence = shown(self.system.basis[i], index)
            return SingularityError(
                f"{sequence} is undefined at {index} = {k}: keep {index} off its poles", k
            )
        return value

    def _single(self, k: int) -> list[Row]:
        rows = []
        for i in range(len(self.system.basis)):
            equations = self.system.equations
            if not equations or i >= self.system.unknowns:
                rows.append(Row(self._known(i, k + 1)))
            elif (i + 1) % equations.depth:
                rows.append(Row(S.Zero, ((i + 1, S.One),)))
            else:
                rows.append(self._newest(equations, i, k))
        return rows

    def _newest(self, equations: Equations, i: int, k: int) -> Row:
        j = i // equations.depth
        if (j, k + equations.depth) in equations.values or k < equations.first_step:
            return Row(self._known(i, k + 1))
        here = {**self.walk.values, K: Integer(k)}
        coefficients, forcing = equations.rules[j]
        weights = [instantiate(coefficient, here) for coefficient in coefficients]
        constant = instantiate(forcing, here)
        poles = self.walk.poles
        if poles is None or k in poles or any(map(is_undefined, [constant, *weights])):
            return Row(self._singular(j, k))
        if constant != 0 and (known := self._in_state(i, forcing)):
            weights, constant = [*weights, *known], S.Zero
        return Row(constant, tuple((column, w) for column, w in enumerate(weights) if w != 0))

    def _in_state(self, i: int, forcing: Expr) -> list[Expr] | None:
        """The weights with which the state holds a forcing term, if that takes no rewriting.

        The last term of a sum that ends is then not computed a second time, from its closed form.
        """
        first = self.system.unknowns
        row, basis = self.system.matrix[i][first:], self.system.basis[first:]
        if len(basis) != 1 or not row[0].is_Rational or row[0] * basis[0] != forcing:
            return None
        return list(row)

    def _singular(self, j: int, k: int) -> SingularityError:
        equations = self.system.equations
        assert equations is not None
        name, at = equations.names[j], k + equations.depth
        if name in ("sum", "product"):
            at = self._first_pole = at if self._first_pole is None else self._first_pole
            return SingularityError(
                f"the {name} has a pole at {equations.index} = {at}: leave that index out", at
            )
        return SingularityError(
            f"the recurrence is singular at index {at}, and does not determine {name}({at}): "
            f"give {name}({at}) as an initial value to go past it",
            at,
        )
