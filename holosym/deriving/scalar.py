"""One scalar recurrence for the sequence that a first-order system computes."""

from collections.abc import Callable, Iterable, Iterator

from sympy import Expr, Float, Function, Product, S, Sum

from holosym.deriving.dependence import add_multiple, first_dependence
from holosym.deriving.field import Field, Ratio, in_field
from holosym.deriving.relation import Derived, Relation, Value, written
from holosym.deriving.system import System
from holosym.errors import InitialValueError, PrecisionError, SingularityError
from holosym.symbolic.atoms import K, Measured, is_undefined
from holosym.symbolic.equations import Equations
from holosym.symbolic.instantiate import instantiate
from holosym.symbolic.term import Term


def scalar_recurrence(system: System, singular: Iterable[int], bits: int = 0) -> Derived:
    """The recurrence of the first output. The matrix may fail at the `singular` steps."""
    equations = system.equations
    if equations and _is_scalar(equations):
        return in_field([K], lambda field: _as_given(field, equations))
    if equations:
        own = equations.outputs[0]
        sequence, name = Term.of(equations, own, K), equations.names[own]
        component, irregular = own * equations.depth, equations.irregular_steps
    else:
        sequence, name, component, irregular = system.basis[0], "a", 0, frozenset[int]()
    regular_from = max([system.start, *(k + 1 for k in (*singular, *irregular))])

    def work(field: Field) -> Derived:
        matrix = [{j: field.of(e) for j, e in enumerate(row) if e != 0} for row in system.matrix]
        poles = [r for row in matrix for e in row.values() for r in e.bottom().roots(K) if r.q == 1]
        first = max([regular_from, *(int(pole) + 1 for pole in poles)])
        operator = first_dependence(field, _shifts(matrix, {component: field.one}))
        order = len(operator) - 1
        relation = Relation([c.shift(K, -order) for c in reversed(operator)], first + order)
        naming = system.start, system.index, name, bits
        try:
            return relation.complete(_values(field, sequence), *naming)
        except InitialValueError:  # they are missing from the system too
            return relation.with_values([], *naming)

    return in_field([K], work)


def _is_scalar(equations: Equations) -> bool:
    """Whether it is one equation, and more than a(n) = formula."""
    return len(equations.names) == 1 and any(equations.rules[0].coefficients)


def _as_given(field: Field, equations: Equations) -> Derived:
    """A single equation is kept, and only written with polynomial coefficients."""
    (rule,), depth = equations.rules, equations.depth
    ratios = [field.one, *(-field.of(c).shift(K, -depth) for c in reversed(rule.coefficients))]
    polynomials, _ = field.cleared(ratios)
    forcing = instantiate(rule.forcing, {K: K - depth}) * polynomials[0].as_factored()
    equation = written(polynomials, forcing, equations.names[0], equations.index)
    return Derived(equations, (equation,))


def _shifts(matrix: list[dict[int, Ratio]], row: dict[int, Ratio]) -> Iterator[dict[int, Ratio]]:
    """Rows v_j with a(K + j) = v_j(K) c(K), so that v_(j+1)(K) = v_j(K + 1) M(K)."""
    while True:
        yield row
        following: dict[int, Ratio] = {}
        for i, weight in row.items():
            add_multiple(following, weight.shift(K, 1), matrix[i])
        row = following


def _values(field: Field, sequence: Expr) -> Callable[[int], Value]:
    """Rational values lie in the field, where the relation can be tried on them."""

    def value(n: int) -> Value:
        expr = instantiate(sequence, {K: S(n)}, eager=True)
        if is_undefined(expr):
            return None
        if expr.has(Term, Sum, Product) and not expr.has(Measured):
            try:
                settled = Term.evaluator(expr, None)
            except SingularityError:
                return None
            except PrecisionError:  # it has no exact value
                settled = expr
            expr = expr if settled.has(Float) else settled
        if expr.has(Function, Term, Sum, Product, Measured):
            return {expr: field.one}
        return {S.One: field.of(expr)}

    return value
