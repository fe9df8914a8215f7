"""The special functions. Each is an expression for the evaluator, held back from SymPy's rules."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import sympy

from holosym.algorithms import METHODS
from holosym.api.arrays import at_arguments, has_many
from holosym.api.call import Call
from holosym.api.options import check_choice
from holosym.api.public import options_among, public
from holosym.errors import ArgumentError, SingularityError
from holosym.functions.gamma import is_repeated, pole
from holosym.proving.deciding import revealed
from holosym.reading.scalars import Reader
from holosym.symbolic.atoms import is_opaque, is_undefined
from holosym.symbolic.gammas import through_rising
from holosym.symbolic.instantiate import build
from holosym.symbolic.spelling import brief

GAMMA_METHODS = ("stirling", "hypergeometric")


@public
def rising(
    z: Any,
    n: Any,
    *,
    dps: int | None = None,
    prec: int | None = None,
    subs: Mapping[Any, Any] | None = None,
    index: Any = None,
    method: str = "auto",
    step: int | None = None,
    backend: str | None = None,
    modulus: int | None = None,
    workers: Any = None,
    progress: bool | None = None,
    **parameters: Any,
) -> Any:
    """The rising factorial z (z + 1) ... (z + n - 1) = Γ(z + n) / Γ(z), for any z and n.

    >>> rising(-10, 5)
    -30240
    >>> rising(18, "2/3", dps=20)
    6.8261540131125511558
    """
    options, reader = options_among(locals()), Reader()
    if has_many([z, n], options, parameters):
        return at_arguments(
            partial(sympy.rf, evaluate=False), {"z": z, "n": n}, options, parameters
        )
    z, n = revealed(reader.value(z, "z")), revealed(reader.value(n, "n"))
    held = sympy.rf(z, n, evaluate=False)
    if (expr := through_rising(held)) is None:
        is_plain = held.free_symbols or not any(map(is_opaque, (z, n)))
        expr = build(sympy.gamma, [z + n]) / build(sympy.gamma, [z]) if is_plain else held
    if is_undefined(expr):
        raise SingularityError(f"Γ(z + n) has a pole at z + n = {brief(z + n)}: move off it")
    return _value(Call(expr, False, options, parameters, reader))


@public
def hyper(
    a: Iterable[Any],
    b: Iterable[Any],
    z: Any,
    *,
    dps: int | None = None,
    prec: int | None = None,
    subs: Mapping[Any, Any] | None = None,
    index: Any = None,
    method: str = "auto",
    step: int | None = None,
    backend: str | None = None,
    modulus: int | None = None,
    workers: Any = None,
    progress: bool | None = None,
    **parameters: Any,
) -> Any:
    """The series pFq(a; b; z) = Σ_k (a_1)_k ... (a_p)_k / ((b_1)_k ... (b_q)_k) z^k / k!.

    It ends at the first upper parameter that is 0, -1, -2, ..., even if a lower one equals it.
    For p = q + 1 it is continued to the whole plane, and on the cut z > 1 is the limit from below.

    >>> hyper([2, -1], [-1], "0.7")
    12/5
    >>> hyper([1000], [1], -100, dps=20)
    5.2589445437370169113e-24
    >>> hyper([1, 1], [2], 3, dps=10)
    -0.2310490602 - 1.047197551*I
    """
    if not all(isinstance(row, Iterable) and not isinstance(row, str) for row in (a, b)):
        raise ArgumentError("the parameters go in two lists, as in hyper([1, 2], [3], z)")
    options, reader = options_among(locals()), Reader()
    upper, lower = ([reader.value(c, "a parameter") for c in row] for row in (a, b))
    if has_many([z], options, parameters):
        series = partial(sympy.hyper, upper, lower, evaluate=False)
        return at_arguments(series, {"z": z}, options, parameters)
    expr = build(sympy.hyper, [upper, lower, reader.value(z, "z")])
    return _value(Call(expr, False, options, parameters, reader))


@public
def gamma(
    z: Any,
    *,
    dps: int | None = None,
    prec: int | None = None,
    subs: Mapping[Any, Any] | None = None,
    index: Any = None,
    method: str = "auto",
    step: int | None = None,
    backend: str | None = None,
    modulus: int | None = None,
    workers: Any = None,
    progress: bool | None = None,
    **parameters: Any,
) -> Any:
    """The gamma function on the whole complex plane.

    `method` is "stirling", "hypergeometric", or a product method such as "rectangular", which then
    sums the hypergeometric series.

    >>> gamma("1.8", dps=30)
    0.931383770980242698909056750615
    >>> gamma("5/2")
    3*sqrt(pi)/4
    """
    check_choice("method", method, ("auto", *GAMMA_METHODS, *METHODS))
    options, reader = options_among(locals()), Reader()
    options["method"] = method if method in METHODS else "auto"
    if has_many([z], options, parameters):
        return at_arguments(partial(sympy.gamma, evaluate=False), {"z": z}, options, parameters)
    z = revealed(reader.value(z, "z"))
    if z.is_Integer and z <= 0:
        raise pole(z)
    is_exact = not reader.bits and all(
        options.get(name) is None for name in ("dps", "prec", "backend")
    )
    expr = build(sympy.gamma, [z]) if is_exact else sympy.gamma(z, evaluate=False)
    call = Call(expr, False, options, parameters, reader)
    if method == "auto" and call.bits and is_repeated(call.bits):
        method = "repeated"
    call.settings = call.settings._replace(gamma="hypergeometric" if method in METHODS else method)
    return _value(call)


def _value(call: Call) -> Any:
    return call.answer(call.term(None))[0]
