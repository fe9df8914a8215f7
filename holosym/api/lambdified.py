"""What a term does in a function from `lambdify`, and so under `nsolve` and SymPy's `plot`."""

from collections.abc import Sequence
from typing import Any

import mpmath
from sympy import Expr, S, Symbol

from holosym.api.arrays import Grid, is_many
from holosym.api.call import Call
from holosym.api.public import public
from holosym.errors import SingularityError
from holosym.presentation import machine
from holosym.reading.scalars import DOUBLE
from holosym.symbolic.term import Handle


class Pole(SingularityError, ZeroDivisionError):
    """A pole as any numerical function has one, so that a plot leaves that point out."""


@public
def at_numbers(handle: Any, arguments: Sequence[Any], in_mpmath: bool) -> Any:
    """A SymPy number for SymPy's numbers, and otherwise mpmath's, Python's or NumPy's.

    No float is warned of, since a search for a root is bound to end where its last bit counts.
    """
    try:
        if any(map(is_many, arguments)):
            return _at_arrays(handle, arguments)
        term = handle.at(*(S(value, strict=True) for value in arguments))
        if any(isinstance(value, Expr) for value in arguments):
            return term.doit()
        return _number(term, in_mpmath)
    except SingularityError as error:
        raise Pole(str(error), error.index) from None


def _number(term: Expr, in_mpmath: bool) -> Any:
    call = Call(term, False, {"prec": mpmath.mp.prec if in_mpmath else DOUBLE}, {})
    call.settings = call.settings._replace(advice=False)
    (ball,) = call.compute(call.term(None))
    if in_mpmath:
        real, imaginary = call.present([ball])[0].as_real_imag()
        return mpmath.mpc(real, imaginary) if imaginary else mpmath.mpf(real)
    if machine.is_beyond_range(ball):
        machine.warn_of_range(1)
    number = machine.as_number(ball)
    return number if number.imag else number.real


def _at_arrays(handle: Any, arguments: Sequence[Any]) -> Any:
    """Each array gets a symbol. That of a term's position is the index."""
    symbols = [Symbol(f"argument {place}") for place in range(len(arguments))]
    pairs = list(zip(symbols, arguments, strict=True))
    arrays = {symbol: value for symbol, value in pairs if is_many(value)}
    term = handle.at(*(s if s in arrays else S(value, strict=True) for s, value in pairs))
    n = arrays.pop(symbols[0], None) if isinstance(handle, Handle) else None
    grid = Grid(term, n, {"subs": arrays}, {})
    grid.advice = False
    return grid.floats()
