"""Many points, shared out among workers."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from holosym.api.call import Call
from holosym.api.lists import at_indices, computed
from holosym.backends.ball import pack_ball, unpack_ball
from holosym.backends.precision import holding
from holosym.errors import HolosymError
from holosym.proving.sensitivity import user_frame
from holosym.symbolic.spelling import brief
from holosym.walking import parallel
from holosym.walking.progress import bar

TASKS_PER_WORKER = 4  # enough to even out the load; a worker keeps its tables between tasks

Task: TypeAlias = tuple[Call, Any, list[int] | None]  # with one n, or else with some indices


def spread(calls: list[Call], n: Any) -> list[Any]:
    """Term n for each call, in order."""
    return [results[0] for results in _share([(call, n, None) for call in calls])]


def spread_lists(calls: list[Call], indices: list[list[int]]) -> list[list[Any]]:
    """For each call, the terms at its own ascending indices."""
    return _share([(call, None, own) for call, own in zip(calls, indices, strict=True)])


def _share(tasks: list[Task]) -> list[list[Any]]:
    if len(tasks) < 2:
        return list(map(_answer, tasks))
    settings = tasks[0][0].settings
    for call, _, _ in tasks:
        call.settings = call.settings._replace(workers=None, progress=False)
    if settings.workers in (None, 1):
        return list(map(_answer, bar(tasks, len(tasks), settings.progress, "point")))
    size = -(-len(tasks) // (TASKS_PER_WORKER * parallel.width(settings.workers)))
    shares = [(tasks[i : i + size],) for i in range(0, len(tasks), size)]
    packed = []
    for values, caught in parallel.run(_compute, shares, settings.workers, settings.progress):
        packed += values
        for warning in caught:
            warnings.warn(warning, stacklevel=user_frame())
    return [
        call.present(values if call.bits is None else list(map(unpack_ball, values)))
        for (call, _, _), values in zip(tasks, packed, strict=True)
    ]


def _answer(task: Task) -> list[Any]:
    call, n, indices = task
    with _naming_the_point(call):
        return call.answer(call.term(n)) if indices is None else at_indices(call, indices)


def _compute(tasks: list[Task]) -> tuple[list[list[Any]], list[Any]]:
    """What a worker does. Balls come back with their radii, and warnings come back too."""
    results = []
    with holding(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for call, n, indices in tasks:
            with _naming_the_point(call):
                values = call.compute(call.term(n)) if indices is None else computed(call, indices)
            results.append(values if call.bits is None else list(map(pack_ball, values)))
    return results, [warning.message for warning in caught]


@contextmanager
def _naming_the_point(call: Call) -> Iterator[None]:
    try:
        yield
    except HolosymError as error:
        if call.values:
            point = ", ".join(f"{symbol} = {brief(value)}" for symbol, value in call.values.items())
            error.add_note(f"This is at {point}.")
        raise
