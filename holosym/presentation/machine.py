"""Results as Python's floats, and as NumPy's arrays. NumPy is imported only where one is made."""

import math
import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from flint import acb

from holosym.algebra.protocols import Ball
from holosym.kernel.doubles import PROVED_RADIUS, Readings
from holosym.proving.sensitivity import user_frame

BEYOND_ANY_DOUBLE = 5000  # an exponent


def as_number(ball: Ball) -> float | complex:
    """The nearest double. A part of a complex number that cannot be told from zero is dropped."""
    if isinstance(ball, acb):
        return complex(
            *(0.0 if part.contains(0) else float(part) for part in (ball.real, ball.imag))
        )
    return float(ball)


def is_beyond_range(ball: Ball) -> bool:
    number = as_number(ball)
    size = max(abs(number.real), abs(number.imag))
    return not ball.is_zero() and not sys.float_info.min <= size < math.inf


def warn_of_range(count: int) -> None:
    values = "a value is" if count == 1 else f"{count:,} values are"
    warnings.warn(
        f"{values} beyond the range of a float, and came as infinity, as zero or with fewer "
        "digits: pass dps= to holosym.evaluate for numbers of any size",
        RuntimeWarning,
        stacklevel=user_frame(),
    )


def as_array(values: Any) -> Any:
    """Floats become doubles. What NumPy would round or misread stays as it is."""
    import numpy

    if not hasattr(values, "ndim"):
        objects = numpy.array(values, dtype=object)
        kinds = set(map(type, objects.flat))
        is_short = kinds <= {int, float, complex} and all(abs(v) <= 2**53 for v in objects.flat)
        return numpy.array(values) if is_short or kinds == {float} else objects
    array = numpy.asarray(values)
    double = {"f": numpy.float64, "c": numpy.complex128}.get(array.dtype.kind)
    if double is None:
        return array
    return array.astype(double if numpy.can_cast(array.dtype, double) else object)


def objects(results: Sequence[Any], shape: tuple[int, ...], width: int | None) -> Any:
    """An array that holds the results themselves. The components of a vector get a last axis."""
    import numpy

    flat = [component for result in results for component in result] if width else results
    array = numpy.fromiter(flat, dtype=object, count=len(flat))
    return array.reshape((*shape, width) if width else shape)


def by_blocks_of_points(point_of: Any, count: int, size: int) -> Iterator[tuple[int, Any]]:
    """The first point of each block of `size`, and the cells that are at its points."""
    order = point_of.argsort(kind="stable")
    ends = point_of[order].searchsorted([*range(0, count, size), count])
    for block, begin in enumerate(range(0, count, size)):
        yield begin, order[ends[block] : ends[block + 1]]


class Table:
    """An array of doubles in the making, with `width` components in each cell."""

    def __init__(self, cells: int, width: int, is_complex: bool) -> None:
        import numpy

        self._values = numpy.zeros((cells, width), complex)
        self._is_known = numpy.zeros(cells, bool)
        self._is_complex, self._beyond = is_complex, 0

    def missing(self) -> list[int]:
        return (~self._is_known).nonzero()[0].tolist()

    def put(self, cell: int, balls: Sequence[Ball]) -> None:
        self._values[cell] = list(map(as_number, balls))
        self._beyond += sum(map(is_beyond_range, balls))

    def fill(self, cells: Any, points: Any, terms: Any, readings: Readings) -> None:
        """Take what is proved of some cells, given the point and the term of the sweep for each."""
        import numpy

        shape = len(readings.points), -1, self._values.shape[1], readings.parts
        is_swept = numpy.isin(points, readings.points)
        rows, terms = numpy.searchsorted(readings.points, points[is_swept]), terms[is_swept]
        planes = readings.high, readings.radius, readings.exponent
        high, radius, exponent = (numpy.asarray(p).reshape(shape)[rows, terms] for p in planes)
        is_proved = (radius <= PROVED_RADIUS).all(axis=(1, 2))
        high = numpy.where(abs(high) > radius, high, 0.0)[is_proved]
        exponent = exponent[is_proved].clip(-BEYOND_ANY_DOUBLE, BEYOND_ANY_DOUBLE).astype("intc")
        with numpy.errstate(all="ignore"):
            parts = numpy.ldexp(high, exponent)
        size = abs(parts).max(axis=2)
        is_in_range = (sys.float_info.min <= size) & (size < math.inf)
        self._beyond += int((high.any(axis=2) & ~is_in_range).sum())
        cells = cells[is_swept][is_proved]
        self._is_known[cells] = True
        self._values.real[cells] = parts[..., 0]
        if readings.parts == 2:
            self._values.imag[cells] = parts[..., 1]

    def array(self, shape: tuple[int, ...]) -> Any:
        if self._beyond:
            warn_of_range(self._beyond)
        is_complex = self._is_complex or self._values.imag.any()
        return (self._values if is_complex else self._values.real.copy()).reshape(shape)
