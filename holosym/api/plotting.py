"""Three plots, for the `plot` extra. matplotlib is imported only when one is drawn."""

import math
import time
from collections.abc import Iterable, Mapping
from typing import Any

from flint import acb

from holosym.api.call import Call
from holosym.api.core import evaluate, explain
from holosym.api.public import documented, options_among, public
from holosym.api.sampling import sample_points, samples
from holosym.backends.precision import working_precision
from holosym.errors import ArgumentError, HolosymError
from holosym.sequences.ode import as_ode

LINEAR_DECADES = 4  # terms that span no more than this are drawn as they are
STEP_FACTORS = (0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 2.8, 4)


@public
def plot_terms(
    expr: Any,
    stop: Any,
    *,
    ax: Any = None,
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
    """Plot the terms before `stop`, on `ax` or a new figure, and return the axes.

    Terms of very different sizes are drawn as log10 |term|, so they may be far beyond a float.
    """
    options, ax = options_among(locals()), ax or _new_axes()
    if modulus is not None:
        raise ArgumentError("plot_terms draws real or complex terms: leave out modulus")
    precision = {"dps": 6} if dps is None and prec is None else {}
    call = Call(expr, True, options | precision | {"backend": "flint"}, parameters)
    source, width = call.source, call.source.width or 1
    balls = call.compute(call.over(call.before(stop)))
    is_real = not any(isinstance(ball, acb) for ball in balls)
    with working_precision(53):
        logs = [math.nan if b.is_zero() else float(abs(b).log()) / math.log(10) for b in balls]
    sizes = [size for size in logs if not math.isnan(size)] or [0]
    is_linear = (
        max(map(abs, sizes)) < 300
        and max(sizes) - sorted(sizes)[len(sizes) // 10] <= LINEAR_DECADES
    )
    heights = [float(b if is_real else abs(b)) for b in balls] if is_linear else logs
    for i in range(width):
        column = heights[i::width]
        indices = range(source.start, source.start + len(column))
        ax.plot(indices, column, "o-" if len(column) <= 60 else "-", markersize=3, linewidth=1)
    label = "term" if is_real else "|term|"
    ax.set(xlabel=str(source.index), ylabel=label if is_linear else r"$\log_{10}$ |term|")
    return ax


@public
def plot_function(
    ode: Any,
    interval: Any,
    stop: Any = None,
    *,
    points: int = 200,
    ax: Any = None,
    subs: Mapping[Any, Any] | None = None,
    method: str = "auto",
    workers: Any = None,
    progress: bool | None = None,
    **parameters: Any,
) -> Any:
    """Plot the solution of an `ODE` over a real interval, on `ax` or a new figure; return the axes.

    `interval` is `(a, b)`, `(x, a, b)`, or `a` with `stop=b`. A complex solution is drawn as its
    two parts. An end where the function has no limit is left out.
    """
    options, ax = options_among(locals()), ax or _new_axes()
    if (equation := as_ode(ode)) is None:
        raise ArgumentError("plot_function draws an ODE, a HolonomicFunction, or the text of one")
    grid = sample_points(interval if stop is None else (interval, stop), points)
    call = Call(equation(grid[0]), False, options | {"dps": 6}, parameters)
    values = samples(call.term(None).expr, grid, call.settings)
    abscissas, ordinates = list(map(float, values)), list(map(complex, values.values()))
    if any(isinstance(value, acb) for value in values.values()):
        ax.plot(abscissas, [y.real for y in ordinates], label="real part")
        ax.plot(abscissas, [y.imag for y in ordinates], label="imaginary part")
        ax.legend()
    else:
        ax.plot(abscissas, [y.real for y in ordinates])
    ax.set(xlabel=str(equation.variable), ylabel=str(equation.term))
    return ax


@documented
def plot_steps(
    expr: Any,
    n: Any = None,
    *,
    steps: Iterable[int] | None = None,
    ax: Any = None,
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
    """Plot the time of `evaluate` against the step, mark the formula's, and return the axes.

    `steps` are the step lengths to time, by default some around the formula's. It draws on `ax`, or
    on a new figure.
    """
    options, ax = options_among(locals()) | parameters, ax or _new_axes()
    plan = explain(expr, n, **options)
    if plan.method in ("naive", "power"):
        raise ArgumentError(
            f'the {plan.method} method has no step: choose one, such as method="differences"'
        )
    options |= {"method": plan.method, "progress": False}
    around = (max(1, round(plan.step * factor)) for factor in STEP_FACTORS)
    lengths = sorted({plan.step, *(around if steps is None else steps)})

    def seconds(m: int) -> float:
        options["step"], started = m, time.perf_counter()
        evaluate(expr, n, **options)
        return time.perf_counter() - started

    times = [min(seconds(m) for _ in range(3)) for m in lengths]
    (line,) = ax.plot(lengths, times, "o-", markersize=4, label=plan.method)
    chosen = times[lengths.index(plan.step)]
    ax.plot(
        plan.step,
        chosen,
        "*",
        markersize=15,
        color=line.get_color(),
        label=f"its formula: m = {plan.step}",
    )
    ax.set(xscale="log", xlabel="step length m", ylabel="seconds")
    ax.set_ylim(0, max(ax.get_ylim()[1], 1.1 * max(times)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] in "25" else "")
    ax.legend()
    return ax


def _new_axes() -> Any:
    try:
        from matplotlib import pyplot
    except ImportError:
        raise HolosymError('plots need matplotlib: install holosym with its "plot" extra') from None
    return pyplot.subplots(layout="constrained")[1]
