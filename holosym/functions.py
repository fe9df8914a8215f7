"""The special functions. Each is an expression for the evaluator, held back from SymPy's rules."""

from collections.abc import Iterable
from typing import Any

import sympy

from holosym.algorithms import METHODS
from holosym.errors import ArgumentError, SingularityError
from holosym.evaluation.deciding import revealed
from holosym.evaluation.options import check_choice
from holosym.request import Request, exclusive
from holosym.special.gamma import is_repeated, pole
from holosym.symbolic.atoms import is_opaque, is_undefined
from holosym.symbolic.gammas import through_rising
from holosym.symbolic.instantiate import build
from holosym.symbolic.scalars import Reader
from holosym.symbolic.spelling import brief

GAMMA_METHODS = ("stirling", "hypergeometric")


@exclusive
def rising(z: Any, n: Any, **options: Any) -> Any:
    """The rising factorial z (z + 1) ... (z + n - 1) = Γ(z + n) / Γ(z), for any z and n.

    >>> rising(-10, 5)
    -30240
    >>> rising(18, "2/3", dps=20)
    6.8261540131125511558
    """
    reader = Reader()
    z, n = revealed(reader.value(z, "z")), revealed(reader.value(n, "n"))
    held = sympy.rf(z, n, evaluate=False)
    if (expr := through_rising(held)) is None:
        is_plain = held.free_symbols or not any(map(is_opaque, (z, n)))
        expr = build(sympy.gamma, [z + n]) / build(sympy.gamma, [z]) if is_plain else held
    if is_undefined(expr):
        raise SingularityError(f"Γ(z + n) has a pole at z + n = {brief(z + n)}: move off it")
    return _value(Request(expr, False, options, reader=reader))


@exclusive
def hyper(a: Iterable[Any], b: Iterable[Any], z: Any, **options: Any) -> Any:
    """The series pFq(a; b; z) = Σ_k (a_1)_k ... (a_p)_k / ((b_1)_k ... (b_q)_k) z^k / k!.

    It ends at the first upper parameter that is 0, -1, -2, ..., even if a lower one equals it.

    >>> hyper([2, -1], [-1], "0.7")
    12/5
    >>> hyper([1000], [1], -100, dps=20)
    5.2589445437370169113e-24
    """
    if not all(isinstance(row, Iterable) and not isinstance(row, str) for row in (a, b)):
        raise ArgumentError("the parameters go in two lists, as in hyper([1, 2], [3], z)")
    reader = Reader()
    upper, lower = ([reader.value(c, "a parameter") for c in row] for row in (a, b))
    expr = build(sympy.hyper, [upper, lower, reader.value(z, "z")])
    return _value(Request(expr, False, options, reader=reader))


@exclusive
def gamma(z: Any, *, method: str = "auto", **options: Any) -> Any:
    """The gamma function on the whole complex plane.

    `method` is "stirling", "hypergeometric", or a product method such as "rectangular", which then
    sums the hypergeometric series.

    >>> gamma("1.8", dps=30)
    0.931383770980242698909056750615
    >>> gamma("5/2")
    3*sqrt(pi)/4
    """
    check_choice("method", method, ("auto", *GAMMA_METHODS, *METHODS))
    reader = Reader()
    z = revealed(reader.value(z, "z"))
    if z.is_Integer and z <= 0:
        raise pole(z)
    options["method"] = method if method in METHODS else "auto"
    is_exact = not reader.bits and all(
        options.get(name) is None for name in ("dps", "prec", "backend")
    )
    expr = build(sympy.gamma, [z]) if is_exact else sympy.gamma(z, evaluate=False)
    request = Request(expr, False, options, reader=reader)
    if method == "auto" and request.bits and is_repeated(request.bits):
        method = "repeated"
    request.adjust(gamma="hypergeometric" if method in METHODS else method)
    return _value(request)


def _value(request: Request) -> Any:
    return request.answer(request.term(None))[0]
