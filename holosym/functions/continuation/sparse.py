"""A solution t^m G(t^g), as G. Away from the origin, the recurrences of G are the shorter ones."""

from flint import acb
from sympy import Add, Expr, Pow, S
from sympy.functions.combinatorial.numbers import stirling

from holosym.algebra.protocols import Ball
from holosym.functions.continuation.continuing import Continuation
from holosym.functions.continuation.crossing import families_of
from holosym.functions.continuation.germ import Branch, Germ
from holosym.functions.continuation.operator import THETA, Operator, by_power, horner
from holosym.functions.continuation.site import Site
from holosym.planning.plan import Plan
from holosym.symbolic.atoms import K
from holosym.walking.balls import real_if_possible
from holosym.walking.settings import Settings


class Sparse:
    """The value at a point inside the disc of convergence at the origin."""

    has_hops = True

    def __init__(self, origin: Site, germ: Germ, point: Expr, settings: Settings) -> None:
        ((family, free),) = families_of(origin, germ)
        self._judge = origin.operator.judge
        self._t, self._power = point - origin.centre, int(family.exponent)
        site = Site(Operator(_in_w(origin, self._power), {}, self._judge), S.Zero)
        branch = Branch(S.Zero, {n: value for (n, _), value in free.items()})
        w = Pow(self._t, origin.period, evaluate=False)
        self._inner = Continuation(site, [branch], [w], settings)

    @staticmethod
    def suits(origin: Site, germ: Germ) -> bool:
        families = families_of(origin, germ) if origin.period > 1 else []
        return len(families) == 1 and families[0][0].exponent.is_Integer

    def enclose(self) -> Ball:
        return real_if_possible(
            self._judge.ball(self._t) ** self._power * acb(self._inner.enclose())
        )

    def plan(self) -> Plan:
        return self._inner.plan()


def _in_w(origin: Site, power: int) -> list[Expr]:
    """Σ_l w^l rows[l](power + g θ) in d/dw, by θ^j = Σ_i S(j, i) w^i (d/dw)^i."""
    operator, order = origin.operator, origin.operator.order
    theta = power + origin.period * operator.ring.gen(THETA), operator.ring.constant(1)
    parts: list[list[Expr]] = [[] for _ in range(order + 1)]
    for lag, row in enumerate(origin.rows):
        for j, c in enumerate(by_power(horner(by_power(row, THETA, 1), theta), THETA)):
            for i in range(j + 1):
                parts[i].append(
                    operator.number(c, origin.numbers) * stirling(j, i) * K ** (lag + i)
                )
    return [Add(*terms) for terms in parts]
