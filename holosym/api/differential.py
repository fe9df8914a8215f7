"""A differential equation as the subject of a call: its function, or its Taylor coefficients."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sympy import Basic, Expr, S
from sympy.holonomic import HolonomicFunction

from holosym.api.options import NAMES
from holosym.api.parsing import without_entry
from holosym.compiler.source import Source
from holosym.errors import ArgumentError
from holosym.functions.continuation.judge import Judge
from holosym.functions.continuation.start import Start
from holosym.proving.deciding import revealed
from holosym.proving.numeric import NumericEvaluator
from holosym.reading.scalars import Reader
from holosym.sequences.ode import ODE, as_ode, equation_of, listed_path
from holosym.sequences.recurrence import assemble, equations_of
from holosym.symbolic.solution import Solution
from holosym.walking.settings import Settings


def read_source(
    expr: Any,
    has_index: bool,
    options: Mapping[str, Any],
    parameters: Mapping[Any, Any],
    reader: Reader | None = None,
) -> Source:
    """With an index, an `ODE` is its Taylor coefficients. Without, it is the function."""
    index, subs, reader = options.get("index"), options.get("subs"), reader or Reader()
    expr, path = without_entry(expr), options.get("path")
    ode = None if has_index and isinstance(expr, HolonomicFunction) else as_ode(expr)
    if ode is not None:
        expr = Solution.of(equation_of(ode), S.Zero if has_index else ode.variable)
    solutions = expr.atoms(Solution) if isinstance(expr, Expr) else set()
    reader.bits = max([reader.bits, *(solution.equation.bits for solution in solutions)])
    if path is not None and solutions and not has_index and not _has_symbol(expr, "path"):
        points = [reader.value(point, "a point of the path") for point in listed_path(path)]
        expr = expr.xreplace({solution: solution.through(points) for solution in solutions})
    elif isinstance(path, list | tuple) and not _has_symbol(expr, "path"):
        raise ArgumentError("path= is for the value of an ODE at a point: leave it out")
    elif path is not None:
        parameters = {**parameters, "path": path}
    if ode is not None and has_index:
        return _coefficients(ode, Source(expr, None, subs, parameters, False, reader, NAMES), index)
    return Source(expr, index, subs, parameters, has_index, reader, NAMES)


def without_parameter_n(
    expr: Any, n: Any, subs: Any, parameters: dict[str, Any]
) -> tuple[Any, dict[str, Any]]:
    """The index and the parameters. Where a point is given, `n=` can only mean a parameter."""
    if n is None or not (parameters or subs) or isinstance(expr, Expr):
        return n, parameters
    if (ode := as_ode(expr)) is None:
        return n, parameters
    given = set(map(str, [*parameters, *(subs if isinstance(subs, Mapping) else ())]))
    is_parameter = ode.variable.name in given and "n" in set(map(str, ode.parameters)) - given
    return (None, {**parameters, "n": n}) if is_parameter else (n, parameters)


def _has_symbol(expr: Any, name: str) -> bool:
    return isinstance(expr, Basic) and name in map(str, expr.free_symbols)


def _coefficients(ode: ODE, given: Source, index: Any) -> Source:
    """The values go in first, as they decide which coefficients are free at a singular origin."""
    values = {symbol: revealed(value) for symbol, value in given.values.items()}
    start = Start(equation_of(ode), values, Judge(NumericEvaluator(Settings())))
    recurrence = start.recurrence()
    equations = replace(equations_of(recurrence), bits=given.bits)
    return Source(assemble(equations, [recurrence.equation]), index, None, {}, has_index=True)
