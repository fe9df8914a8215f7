"""The first-order system c(K + 1) = M(K) c(K) behind a recurrence or an expression."""

from dataclasses import dataclass

from sympy import Expr, Product, S, Sum, Symbol, count_ops

from holosym import limits
from holosym.deriving.closure import (
    ONE,
    Closure,
    Form,
    Monomial,
    add,
    monomial_expr,
    multiply,
    quoting,
)
from holosym.deriving.substitution import derived_forcing
from holosym.errors import NotHolonomicError
from holosym.storage import stored_record
from holosym.symbolic.atoms import K
from holosym.symbolic.equations import Equations
from holosym.symbolic.instantiate import cancels, instantiate
from holosym.symbolic.term import Term


@stored_record("system")
@dataclass(frozen=True)
class System:
    """Component i of the state is the sequence `basis[i]`.

    The unknowns of the `equations`, if any, come first. The other components have closed forms,
    from which they are computed afresh after a step at which a guard is zero.
    """

    basis: tuple[Expr, ...]
    matrix: tuple[tuple[Expr, ...], ...]
    guards: tuple[Expr, ...]
    start: int
    index: Symbol
    equations: Equations | None = None

    @property
    def unknowns(self) -> int:
        return len(self.equations.names) * self.equations.depth if self.equations else 0


def of_equations(equations: Equations) -> System:
    """The companion system. A forcing term adds the monomials of its own closure."""
    if equations.is_fractional:
        raise NotHolonomicError(
            f"the recurrence is not linear in {equations.names[0]}, but a quotient of two linear "
            "ones: evaluate and terms take it as it is"
        )
    depth, closure = equations.depth, Closure(equations.index)
    terms = [
        Term.of(equations, j, K + i) for j in range(len(equations.names)) for i in range(depth)
    ]
    monomials: list[Monomial] = [frozenset({(term, 1)}) for term in terms]
    rows: dict[Monomial, Form] = {}
    for place, monomial in enumerate(monomials):
        if (place + 1) % depth:
            rows[monomial] = {monomials[place + 1]: S.One}
        else:
            coefficients, forcing = equations.rules[place // depth]
            forcing = derived_forcing(forcing, equations)
            homogeneous = dict(zip(monomials, coefficients, strict=True))
            with quoting(forcing, equations.shift, equations.index):
                closure.open_windows(forcing)
                rows[monomial] = homogeneous | closure.expand_scaled(forcing)
    _close(closure, rows)
    return _system(closure, list(map(monomial_expr, rows)), rows, equations.start, equations)


def of_expression(expr: Expr, index: Symbol, start: int) -> System:
    """A system whose first component is `expr`, an expression in K."""
    closure = Closure(index)
    closure.open_windows(expr)
    form = closure.expand_scaled(expr)
    candidates = sorted(form, key=lambda monomial: count_ops(form[monomial]))
    pivot = next((m for m in candidates if not cancels(form[m])), ONE)
    if pivot not in form:
        return _system(closure, [expr], {ONE: {}}, start, None)
    # The expression takes the place of one of its monomials, so that the order does not grow.
    closure.guards.add(form[pivot])
    rows = {pivot: closure.expand_scaled(instantiate(expr, {K: K + 1}))}
    rows |= {monomial: closure.shift(monomial) for monomial in form if monomial != pivot}
    _close(closure, rows)
    exchange = {monomial: -c / form[pivot] for monomial, c in form.items()}
    exchange[pivot] = 1 / form[pivot]
    for monomial, row in rows.items():
        if pivot in row:
            others = {m: c for m, c in row.items() if m != pivot}
            rows[monomial] = add([others, multiply({ONE: row[pivot]}, exchange)])
    return _system(closure, [expr, *map(monomial_expr, list(rows)[1:])], rows, start, None)


def _close(closure: Closure, rows: dict[Monomial, Form]) -> None:
    """Add a row for each monomial that the rows mention."""
    waiting = [monomial for row in rows.values() for monomial in row]
    for monomial in waiting:
        if monomial not in rows:
            limits.check_size(
                "the order", len(rows) + 1, limits.ORDER, "evaluate the parts separately"
            )
            rows[monomial] = closure.shift(monomial)
            waiting.extend(rows[monomial])


def _system(
    closure: Closure,
    basis: list[Expr],
    rows: dict[Monomial, Form],
    start: int,
    equations: Equations | None,
) -> System:
    matrix = tuple(tuple(row.get(monomial, S.Zero) for monomial in rows) for row in rows.values())
    closure.guard_windows()
    guards = tuple(guard for guard in closure.guards if not guard.is_Rational)
    if any(sequence.has(Sum, Product) for sequence in basis):
        # A summand is undefined from the step after a guard's root, and a restart has to see it.
        guards += tuple(instantiate(guard, {K: K - 1}) for guard in guards)
    return System(tuple(basis), matrix, guards, start, closure.index, equations)
