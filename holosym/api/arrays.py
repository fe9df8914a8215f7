"""Lists, ranges and arrays for the index and the parameters, broadcast together.

NumPy is imported only for someone who has passed one of its arrays.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from math import prod
from typing import Any

from sympy import Dummy, Expr, I, Symbol

from holosym.api.call import Call, check_count
from holosym.api.lists import listed
from holosym.api.spreading import spread, spread_lists
from holosym.compiler.source import checked_subs
from holosym.errors import ArgumentError
from holosym.presentation import machine
from holosym.presentation.long_numbers import abridging_list
from holosym.proving.goal import Goal, constant
from holosym.proving.sweeping import swept
from holosym.reading.scalars import DOUBLE, Reader, whole_number

PRECISION_OPTIONS = ("dps", "prec", "backend", "modulus")
SWEPT_VALUES = 2**18  # at a time
SWEPT_POINTS = 4096


def is_many(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or _is_array(value)


def has_many(
    arguments: Sequence[Any], options: Mapping[str, Any], parameters: Mapping[str, Any]
) -> bool:
    subs = options.get("subs")
    values = [
        *arguments,
        *parameters.values(),
        *(subs.values() if isinstance(subs, Mapping) else ()),
    ]
    return any(map(is_many, values))


def at_arguments(
    function: Callable[..., Expr],
    arguments: Mapping[str, Any],
    options: Mapping[str, Any],
    parameters: Mapping[str, Any],
) -> Any:
    """A SymPy function of some named arguments, of which any may be an array."""
    reader, subs = Reader(), dict(checked_subs(options.get("subs")))
    filled = []
    for name, value in arguments.items():
        is_formula = isinstance(value, Expr | str) and reader.value(value, name).free_symbols
        filled.append(reader.value(value, name) if is_formula else Dummy(name))
        if not is_formula:
            subs[filled[-1]] = value
    return Grid(function(*filled), None, {**options, "subs": subs}, parameters).evaluate()


def _is_array(value: Any) -> bool:
    return bool(getattr(value, "ndim", 0))


class Grid:
    """One call of `evaluate` at many cells, each of them a point and an index.

    `columns` has the value of each varying parameter at each point. Cell c is at the point
    `point_of[c]`, and at `indices[index_of[c]]`; a single n leaves `indices` None.
    """

    def __init__(
        self, expr: Any, n: Any, options: Mapping[str, Any], parameters: Mapping[str, Any]
    ) -> None:
        self._expr, self._n, self._options, self._parameters = expr, n, options, parameters
        self.advice = True  # whether to warn of floats that decide an answer
        self._subs = checked_subs(options.get("subs"))
        given = [*self._subs.items(), *parameters.items()]
        self._varying = {key: value for key, value in given if is_many(value)}
        for value in (n, *self._varying.values()):
            if isinstance(value, range):
                check_count(value)
        self.columns: dict[Any, Sequence[Any]] = {}
        self.indices: Sequence[int] | None = None

    def evaluate(self) -> Any:
        """An array if one was given, and otherwise a list."""
        if not any(map(_is_array, [self._n, *self._varying.values()])):
            if not self._varying:
                return listed(self._call({}), self._n)
            self._broadcast_lists()
            return abridging_list(self._results(range(len(self.point_of))))
        self._broadcast_arrays()
        return self._floats() if self._wants_floats() else self._objects()

    def floats(self) -> Any:
        """An array of float64 or complex128, whatever was given."""
        self._broadcast_arrays()
        return self._floats()

    def _broadcast_lists(self) -> None:
        lists = [*self._varying.values(), *([self._n] if is_many(self._n) else [])]
        if len(lengths := {len(values) for values in lists} - {1}) > 1:
            raise self._mismatch([(len(values),) for values in lists])
        count = min(lengths, default=1)
        self.columns = {
            key: values if len(values) == count else list(values) * count
            for key, values in self._varying.items()
        }
        is_one_point = all(len(values) == 1 for values in self._varying.values())
        self.point_of: Any = [0] * count if is_one_point else range(count)
        if is_many(self._n):
            places = self._read_indices(self._n)
            self.index_of: Any = places if len(places) == count else places * count

    def _broadcast_arrays(self) -> None:
        import numpy

        arrays = {key: machine.as_array(value) for key, value in self._varying.items()}
        n = machine.as_array(self._n) if is_many(self._n) else numpy.empty(())
        try:
            points = numpy.broadcast_shapes(*(array.shape for array in arrays.values()))
            self.shape = numpy.broadcast_shapes(points, n.shape)
        except ValueError:
            raise self._mismatch([a.shape for a in (*arrays.values(), n) if a.shape]) from None
        check_count(range(prod(self.shape)))
        self._kinds = {array.dtype.kind for array in arrays.values()}
        self.columns = {
            k: numpy.broadcast_to(a, points).ravel().tolist() for k, a in arrays.items()
        }
        numbered = numpy.arange(prod(points)).reshape(points)
        places = numpy.array(self._read_indices(n.ravel().tolist()) if n.shape else 0, dtype=int)
        self.point_of = numpy.broadcast_to(numbered, self.shape).ravel()
        self.index_of = numpy.broadcast_to(places.reshape(n.shape), self.shape).ravel()

    def _read_indices(self, n: Iterable[Any]) -> list[int]:
        """Note the distinct indices, and give the place of each among those."""
        given = [whole_number(index, "n") for index in n]
        self.indices = sorted(set(given))
        places = {index: place for place, index in enumerate(self.indices)}
        return [places[index] for index in given]

    def _mismatch(self, shapes: list[tuple[int, ...]]) -> ArgumentError:
        names = [*map(str, self._varying), "n"]
        each = ", ".join(f"{name} has {shape}" for name, shape in zip(names, shapes, strict=False))
        return ArgumentError(
            f"the shapes do not broadcast: {each}. Give equal lengths, or for a table give "
            "one of them as a NumPy column, such as x[:, None]"
        )

    def _call(self, values: Mapping[Any, Any], **options: Any) -> Call:
        subs = {key: values.get(key, value) for key, value in self._subs.items()}
        parameters = {key: values.get(key, value) for key, value in self._parameters.items()}
        options = {**self._options, "subs": subs, **options}
        call = Call(self._expr, self._n is not None, options, parameters)
        call.settings = call.settings._replace(advice=self.advice)
        return call

    def _call_at(self, point: int, **options: Any) -> Call:
        return self._call({key: column[point] for key, column in self.columns.items()}, **options)

    def _results(self, cells: Sequence[int], **options: Any) -> list[Any]:
        """The result of each of these cells, with one call for each point."""
        indices = self.indices
        if indices is None:
            calls = [self._call_at(self.point_of[cell], **options) for cell in cells]
            return spread(calls, self._n)
        wanted: dict[int, set[int]] = defaultdict(set)
        for cell in cells:
            wanted[self.point_of[cell]].add(indices[self.index_of[cell]])
        lists = list(map(sorted, wanted.values()))
        each = spread_lists([self._call_at(point, **options) for point in wanted], lists)
        found = {
            point: dict(zip(own, results, strict=True))
            for point, own, results in zip(wanted, lists, each, strict=True)
        }
        return [found[self.point_of[cell]][indices[self.index_of[cell]]] for cell in cells]

    def _wants_floats(self) -> bool:
        if any(self._options.get(name) is not None for name in PRECISION_OPTIONS):
            return False
        if self._kinds & set("fc"):
            return True
        if "O" in self._kinds or not len(self.point_of):
            return False
        return 0 < self._call_at(0).source.bits <= DOUBLE

    def _objects(self) -> Any:
        results = self._results(range(len(self.point_of)))
        width = self._call_at(0).source.width if results else None
        return machine.objects(results, self.shape, width)

    def _floats(self) -> Any:
        options = {"prec": DOUBLE, "backend": "flint"}
        if not len(self.point_of):
            return machine.Table(0, 1, "c" in self._kinds).array(self.shape)
        first = self._call_at(0, **options)
        width = first.source.width
        is_complex = "c" in self._kinds or any(value.has(I) for value in first.values.values())
        table = machine.Table(len(self.point_of), width or 1, is_complex)
        self._sweep(first, table)
        cells = table.missing()
        for cell, result in zip(cells, self._results(cells, **options), strict=True):
            table.put(cell, result if width else [result])
        return table.array((*self.shape, width) if width else self.shape)

    def _sweep(self, first: Call, table: machine.Table) -> None:
        """Fill the cells that the kernel can prove. The first call shows which symbols vary."""
        symbols = {key: _symbol(key, first.values) for key in self.columns}
        if None in symbols.values() or not self._kinds <= set("fciu"):
            return
        subject, index, indices = first.source.subject, first.source.index, self.indices
        values = {s: value for s, value in first.values.items() if s not in symbols.values()}
        if self._n is None:
            first.term(None)  # which refuses a recurrence without an index
            goal = constant(subject, values)
        elif isinstance(at := first.term(indices[0] if indices else self._n).at, int):
            indices = indices or [at]
            goal = Goal(subject, values, at, index)
        else:
            return
        count = max(map(len, self.columns.values()), default=1)
        size = min(max(SWEPT_VALUES // len(indices or [0]), 8), SWEPT_POINTS)
        for begin, cells in machine.by_blocks_of_points(self.point_of, count, size):
            points = {symbols[key]: c[begin : begin + size] for key, c in self.columns.items()}
            if readings := swept(goal, indices, points, first.settings):
                table.fill(cells, self.point_of[cells] - begin, self.index_of[cells], readings)


def _symbol(key: Any, symbols: Iterable[Symbol]) -> Symbol | None:
    named = [s for s in symbols if s == key] or [s for s in symbols if str(s) == str(key)]
    return named[0] if len(named) == 1 else None
