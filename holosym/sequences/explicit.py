"""A "recurrence" a(n) = f(n) is a formula, and is best evaluated as one."""

from sympy import Expr, Mul
from sympy.core.function import AppliedUndef

from holosym.reading.linear import APPLICATIONS, denominators
from holosym.sequences.recurrence import Recurrence, equations_of
from holosym.symbolic.atoms import K
from holosym.symbolic.instantiate import instantiate


def as_formula(recurrence: Recurrence) -> Expr | None:
    """f, if it says all: there are no given values, no stated range and no stated start."""
    equations, n = equations_of(recurrence), recurrence.index
    if equations.is_vector or len(equations.names) > 1 or equations.given:
        return None
    term, formula = recurrence.equation.args
    if not isinstance(term, AppliedUndef) or term.args != (n,) or formula.atoms(*APPLICATIONS):
        return None
    if (equations.start, equations.first_step, equations.floor) != (0, -1, None):
        return None
    # SymPy cancels (n - 3)/(n - 3), and only the recurrence remembers that pole.
    poles = {base for pole in equations.poles for base in _bases(instantiate(pole, {K: n - 1}))}
    return formula if poles <= _bases(Mul(*denominators(formula))) else None


def _bases(product: Expr) -> set[Expr]:
    """The factors that are not constant, each up to a number and an exponent."""
    bases = (factor.as_base_exp()[0] for factor in Mul.make_args(product) if factor.free_symbols)
    return {base.expand().primitive()[1] for base in bases}
