"""One sequence at many indices, with the steps shared among them."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from itertools import chain, pairwise
from typing import Any

from holosym.api.call import Call, check_count
from holosym.backends.precision import working_precision
from holosym.errors import HolosymError, LimitError, PrecisionError, UndefinedTermError
from holosym.presentation.long_numbers import abridging_list
from holosym.presentation.rounding import floats
from holosym.proving.goal import covering
from holosym.proving.sweeping import PRECISION, swept
from holosym.reading.scalars import DOUBLE, whole_number
from holosym.walking.balls import real_if_possible

SWEPT_TERMS = 32  # the fewest for which the sweep is set up
UNCOLLECTED_TERMS = 500  # the fewest for which Python's collector is paused
NEAR = 16  # indices so close together share a pass, though it takes the terms between them too
FAR, SINGLE_STEPS = 10_000, 100  # steps in all, and for each term, past which single ones may gain
SECONDS_PER_CALL = 2e-4


def listed(call: Call, n: Sequence[Any]) -> list[Any]:
    """A result for each index, in the order given."""
    if isinstance(n, range):
        check_count(n)
        results = at_indices(call, n) if n.step > 0 else at_indices(call, n[::-1])[::-1]
    else:
        given = [whole_number(index, "n") for index in n]
        indices = sorted(set(given))
        found = dict(zip(indices, at_indices(call, indices), strict=True))
        results = [found[index] for index in given]
    return abridging_list(results)


def at_indices(call: Call, indices: Sequence[int]) -> list[Any]:
    """The results at some ascending indices. What a sweep leaves unproved is computed as usual."""
    with _no_collections() if len(indices) >= UNCOLLECTED_TERMS else nullcontext():
        return _at_indices(call, indices)


def _at_indices(call: Call, indices: Sequence[int]) -> list[Any]:
    readings = None
    if len(indices) >= SWEPT_TERMS and call.bits and call.bits <= DOUBLE and not call.backend:
        readings = swept(call.term(indices[0]), indices, {}, call.settings)
    if readings is None:
        return call.present(computed(call, indices))
    assert call.bits is not None
    width = call.source.width or 1
    missing = sorted({place // width for place in readings.unproved()})
    values = computed(call, [indices[i] for i in missing])
    if readings.parts == 1 and call.source.width is None:
        results = floats(readings, call.bits, call.digits)
        for i, result in zip(missing, call.present(values), strict=True):
            results[i] = result
        return results
    with working_precision(2 * PRECISION):
        balls = list(map(real_if_possible, readings.balls()))
    for j, i in enumerate(missing):
        balls[i * width : (i + 1) * width] = values[j * width : (j + 1) * width]
    return call.present(balls)


@contextmanager
def _no_collections() -> Iterator[None]:
    """Results hold no cycles, but so many new objects would have Python search its whole heap."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def computed(call: Call, indices: Sequence[int]) -> list[Any]:
    """The exact values or the balls at some ascending indices, one component after another."""
    return list(chain.from_iterable(_run(call, run) for run in _runs(indices)))


def _runs(indices: Sequence[int]) -> Iterator[Sequence[int]]:
    """The indices, split at their wide gaps unless they are about evenly spaced."""
    if not indices:
        return
    cover = indices if isinstance(indices, range) else covering(indices)
    if (cover[-1] - cover[0]) // cover.step < NEAR * len(indices):
        yield indices
        return
    cuts = [i for i in range(1, len(indices)) if indices[i] - indices[i - 1] > NEAR]
    yield from (indices[i:j] for i, j in pairwise([0, *cuts, len(indices)]))


def _run(call: Call, indices: Sequence[int]) -> list[Any]:
    if len(indices) > 1 and not _is_quicker_singly(call, indices):
        cover = indices if isinstance(indices, range) else covering(indices)
        if len(cover) == len(indices):
            return call.compute(call.over(cover))
        with suppress(UndefinedTermError, PrecisionError, LimitError):  # of a term between them
            values, width = call.compute(call.over(cover)), call.source.width or 1
            return [values[cover.index(n) * width + i] for n in indices for i in range(width)]
    return [value for n in indices for value in call.compute(call.term(n))]


def _is_quicker_singly(call: Call, indices: Sequence[int]) -> bool:
    """A far term may need no walk at all, where a list begins with one."""
    if abs(indices[-1] - call.source.start) < max(FAR, SINGLE_STEPS * len(indices)):
        return False
    try:
        together = call.plan(call.over(covering([indices[0], indices[-1]]))).seconds
        return (
            len(indices) * (call.plan(call.term(indices[-1])).seconds + SECONDS_PER_CALL) < together
        )
    except HolosymError:
        return True
