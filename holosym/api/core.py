"""`evaluate` and its siblings."""

from collections.abc import Iterable, Mapping
from typing import Any

from sympy import Matrix

from holosym import limits
from holosym.algebra.smith_delta import delta_table
from holosym.api.arrays import Grid, has_many
from holosym.api.call import Call
from holosym.api.differential import read_source, without_parameter_n
from holosym.api.lambdified import at_numbers
from holosym.api.lists import listed
from holosym.api.public import options_among, public
from holosym.api.spreading import spread
from holosym.compiler.compiled import Compiled
from holosym.errors import ArgumentError
from holosym.planning.plan import Plan
from holosym.reading.scalars import whole_number
from holosym.symbolic.term import Term


@public
def evaluate(
    expr: Any,
    n: Any = None,
    *,
    dps: int | None = None,
    prec: int | None = None,
    subs: Mapping[Any, Any] | None = None,
    index: Any = None,
    path: Any = None,
    method: str = "auto",
    step: int | None = None,
    backend: str | None = None,
    modulus: int | None = None,
    workers: Any = None,
    progress: bool | None = None,
    **parameters: Any,
) -> Any:
    """Term `n` of a `Recurrence`, a compiled object, a SymPy expression or text.

    An exact result keeps the parameters that get no value as symbols. Otherwise its relative error
    is proved to be under 10^-dps, or 2^(1-prec). Leave `n` out for an expression without an index.
    With `oo` for `n`, it is the limit.
    A range, a list or a NumPy array, for `n` or a parameter, gives a list or an array of results.
    Of an `ODE`, `n` asks for a Taylor coefficient, and a value for its variable for the function.

    >>> from sympy import legendre, pi, symbols
    >>> n, x = symbols("n x")
    >>> evaluate(legendre(n, x), 3)
    5*x**3/2 - 3*x/2
    >>> evaluate(legendre(n, x), 1000, x=pi / 4, dps=30)
    0.0176524310544939685060891176383
    >>> evaluate("a(n) = n*a(n-1) + (-1)^n, a(0) = 1", 10)
    1334961
    >>> evaluate(legendre(n, x), range(1, 8, 2), x="1/2")
    [1/2, -7/16, 23/256, 457/2048]
    >>> evaluate("y'' = x*y, y(0) = 1, y'(0) = 0", x=1, dps=20)
    1.1722999700579309655
    """
    n, parameters = without_parameter_n(expr, n, subs, parameters)
    options = options_among(locals())
    if has_many([n], options, parameters):
        return Grid(expr, n, options, parameters).evaluate()
    call = Call(expr, n is not None, options, parameters)
    return call.answer(call.term(n))[0]


@public
def evaluate_many(
    expr: Any,
    n: Any,
    points: Iterable[Mapping[Any, Any]],
    *,
    dps: int | None = None,
    prec: int | None = None,
    subs: Mapping[Any, Any] | None = None,
    index: Any = None,
    path: Any = None,
    method: str = "auto",
    step: int | None = None,
    backend: str | None = None,
    modulus: int | None = None,
    workers: Any = None,
    progress: bool | None = None,
    **parameters: Any,
) -> list[Any]:
    """Term `n` at each dict of parameters in `points`.

    The recurrence is compiled once, and the tables that do not depend on the point are built once
    in each process. `workers` shares out the points.

    >>> evaluate_many("a(n) = (x + n)*a(n-1), a(0) = 1", 3, [{"x": 0}, {"x": 1}])
    [6, 24]
    """
    options = options_among(locals())
    points = list(points) if isinstance(points, Iterable) else [points]
    if not all(isinstance(point, Mapping) for point in points):
        raise ArgumentError('points must be a list of dicts, such as [{"x": 1}, {"x": 2}]')
    return spread(
        [Call(expr, n is not None, options, {**parameters, **point}) for point in points], n
    )


@public
def terms(
    expr: Any,
    stop: Any,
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
) -> list[Any]:
    """The terms from the start up to, not including, `stop`, in one pass.

    It takes every step, so `method` and `step` have no effect.

    >>> terms("a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1", 8)
    [1, 1, 2, 4, 10, 26, 76, 232]
    """
    options = options_among(locals())
    if has_many([], options, parameters):
        raise ArgumentError(
            "terms takes one value of each parameter: for a table, use evaluate with a column of "
            "indices, as in evaluate(expr, numpy.arange(stop)[:, None], x=points)"
        )
    call = Call(expr, True, options, parameters)
    return listed(call, call.before(stop))


@public
def explain(
    expr: Any,
    n: Any = None,
    *,
    dps: int | None = None,
    prec: int | None = None,
    subs: Mapping[Any, Any] | None = None,
    index: Any = None,
    path: Any = None,
    method: str = "auto",
    step: int | None = None,
    backend: str | None = None,
    modulus: int | None = None,
    workers: Any = None,
    progress: bool | None = None,
    **parameters: Any,
) -> Plan:
    """What `evaluate` would do: the method, the step and its formula, the precision, the counts.

    >>> from sympy import pi, rf, symbols
    >>> n, x = symbols("n x")
    >>> plan = explain(rf(x, n), 10**4, x=pi, prec=40_000, method="rectangular")
    >>> plan.step, plan.formula
    (13, 'min(0.2 p^0.4, √n)')
    """
    n, parameters = without_parameter_n(expr, n, subs, parameters)
    call = Call(expr, n is not None, options_among(locals()), parameters)
    return call.plan(call.term(n))


@public
def compile(expr: Any, index: Any = None) -> Compiled:
    """The companion matrix of a sequence, and the same with its denominator cleared.

    >>> compiled = compile("(n+1)*a(n+1) = x*a(n) + a(n-1)")
    >>> compiled.numerator.tolist(), compiled.denominator
    ([[0, n + 2], [1, x]], n + 2)
    """
    return read_source(expr, True, {"index": index}, {}).compiled()


@public
def delta(expr: Any, m: int, index: Any = None) -> Matrix:
    """Δ_m = W_m(k + m) - W_m(k), where W_m is the product of m numerator matrices.

    >>> from sympy import rf, symbols
    >>> n, x = symbols("n x")
    >>> delta(rf(x, n), 2)
    Matrix([[4*n + 4*x + 6]])
    """
    return compile(expr, index).delta(m)


def delta_coefficients(m: int) -> dict[tuple[int, int], int]:
    """{(v, i): C_m(v, i)}, the coefficients of x^v k^i in the rising factorial's Δ_m.

    >>> delta_coefficients(2)
    {(0, 0): 6, (0, 1): 4, (1, 0): 4}
    """
    m = whole_number(m, "m", 1)
    size = limits.clamp(m) ** 3 * m.bit_length() / 16
    limits.check_cost(size, size * 1e-8, "use a smaller m")
    return delta_table(m)


Term.evaluator = lambda term, bits: evaluate(term, prec=bits)
Term.at_numbers = at_numbers
