"""A sum or a product between known bounds, as a first-order recurrence in its own variable."""

from functools import lru_cache

from sympy import Expr, Product, S, Sum, Symbol

from holosym.errors import NotHolonomicError
from holosym.reading.linear import denominators
from holosym.symbolic.atoms import K
from holosym.symbolic.equations import Equations, Rule
from holosym.symbolic.instantiate import instantiate


@lru_cache(maxsize=128)
def partial_results(func: type, body: Expr, variable: Symbol, lower: int) -> Equations:
    """s(K) = Σ or ∏ of the body from `lower` to K. A sum's state is (s(K), the next term)."""
    following = instantiate(body, {variable: K + 1})
    if func is Sum:
        rule, empty, poles = Rule((S.One,), following), S.Zero, set()
    elif following.is_rational_function(K):
        rule, empty, poles = Rule((following,), S.Zero), S.One, denominators(following)
    else:
        raise NotHolonomicError(
            f"the product of {body} is not holonomic: its factors must be rational in {variable}"
        )
    return Equations(
        names=("product" if func is Product else "sum",),
        depth=1,
        rules=(rule,),
        poles=tuple(poles),
        given=(((0, lower - 1), empty),),
        start=lower - 1,
        origin=lower - 1,
        first_step=lower - 1,
        index=variable,
        shift=1,
    )
