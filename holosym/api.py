"""`evaluate` and its siblings: read, compile, plan, run, present."""

from collections.abc import Iterable, Mapping
from typing import Any

from sympy import Matrix

from holosym import limits
from holosym.algebra.smith_delta import delta_table
from holosym.compiler.compiled import Compiled
from holosym.errors import ArgumentError
from holosym.evaluation.explaining import plan_for
from holosym.evaluation.source import Source
from holosym.planning.plan import Plan
from holosym.request import Request, exclusive
from holosym.spreading import spread
from holosym.symbolic.scalars import whole_number
from holosym.symbolic.term import Term


@exclusive
def evaluate(
    expr: Any,
    n: Any = None,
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
    """Term `n` of a `Recurrence`, a compiled object, a SymPy expression or text.

    Without `dps`, `prec` or floats the result is exact, and parameters left out stay symbols.
    Otherwise its relative error is proved to be under 10^-dps, or 2^(1-prec). With `modulus=q` it
    is a residue. `backend` ("flint", "gmpy2" or "mpmath") picks the arithmetic and the type of the
    result. `method`, `step`, `workers` and `progress` never change the answer.

    >>> from sympy import legendre, pi, symbols
    >>> n, x = symbols("n x")
    >>> evaluate(legendre(n, x), 3)
    5*x**3/2 - 3*x/2
    >>> evaluate(legendre(n, x), 1000, x=pi / 4, dps=30)
    0.0176524310544939685060891176383
    >>> evaluate("a(n) = n*a(n-1) + (-1)^n, a(0) = 1", 10)
    1334961
    """
    options = {
        "dps": dps,
        "prec": prec,
        "subs": subs,
        "index": index,
        "method": method,
        "step": step,
    }
    options |= {"backend": backend, "modulus": modulus, "workers": workers, "progress": progress}
    request = Request(expr, n is not None, options | parameters)
    return request.answer(request.term(n))[0]


@exclusive
def evaluate_many(
    expr: Any, n: Any, points: Iterable[Mapping[Any, Any]], **options: Any
) -> list[Any]:
    """Term `n` at each dict of parameters in `points`.

    The recurrence is compiled once, and the tables that do not depend on the point are built once
    in each process. `workers` shares out the points.

    >>> evaluate_many("a(n) = (x + n)*a(n-1), a(0) = 1", 3, [{"x": 0}, {"x": 1}])
    [6, 24]
    """
    points = list(points) if isinstance(points, Iterable) else [points]
    if not all(isinstance(point, Mapping) for point in points):
        raise ArgumentError('points must be a list of dicts, such as [{"x": 1}, {"x": 2}]')
    return spread([Request(expr, n is not None, options, point) for point in points], n)


@exclusive
def terms(expr: Any, stop: Any, **options: Any) -> list[Any]:
    """The terms from the start up to, not including, `stop`, in one pass. Options as `evaluate`.

    >>> terms("a(n) = a(n-1) + (n-1)*a(n-2), a(0) = a(1) = 1", 8)
    [1, 1, 2, 4, 10, 26, 76, 232]
    """
    request = Request(expr, True, options)
    return request.answer(request.source.terms(whole_number(stop, "stop")))


@exclusive
def explain(expr: Any, n: Any = None, **options: Any) -> Plan:
    """What `evaluate` would do: the method, the step and its formula, the precision, the counts.

    >>> from sympy import pi, rf, symbols
    >>> n, x = symbols("n x")
    >>> plan = explain(rf(x, n), 10**4, x=pi, prec=40_000, method="rectangular")
    >>> plan.step, plan.formula
    (13, 'min(0.2 p^0.4, √n)')
    """
    request = Request(expr, n is not None, options)
    return plan_for(request.term(n), request.bits, request.options)


@exclusive
def compile(expr: Any, index: Any = None) -> Compiled:
    """The companion matrix of a sequence, and the same with its denominator cleared.

    >>> compiled = compile("(n+1)*a(n+1) = x*a(n) + a(n-1)")
    >>> compiled.numerator.tolist(), compiled.denominator
    ([[0, n + 2], [1, x]], n + 2)
    """
    return Source(expr, index, None, {}, has_index=True).compiled()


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
