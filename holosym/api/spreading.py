"""Many points, shared out among workers."""

import warnings
from typing import Any

from holosym.api.call import Call
from holosym.backends.ball import pack_ball, unpack_ball
from holosym.backends.precision import holding
from holosym.walking import parallel
from holosym.walking.progress import bar

TASKS_PER_WORKER = 4  # enough to even out the load; a worker keeps its tables between tasks


def spread(calls: list[Call], n: Any) -> list[Any]:
    """Term n for each call, in order."""
    if not calls:
        return []
    settings = calls[0].settings
    if len(calls) == 1:
        return calls[0].answer(calls[0].term(n))
    for call in calls:
        call.settings = call.settings._replace(workers=None, progress=False)
    if settings.workers in (None, 1):
        return [c.answer(c.term(n))[0] for c in bar(calls, len(calls), settings.progress, "point")]
    size = -(-len(calls) // (TASKS_PER_WORKER * parallel.width(settings.workers)))
    tasks = [(calls[i : i + size], n) for i in range(0, len(calls), size)]
    packed = []
    for values, caught in parallel.run(_compute, tasks, settings.workers, settings.progress):
        packed += values
        for warning in caught:
            warnings.warn(warning, stacklevel=4)
    return [
        call.present(values if call.bits is None else list(map(unpack_ball, values)))[0]
        for call, values in zip(calls, packed, strict=True)
    ]


def _compute(calls: list[Call], n: Any) -> tuple[list[list[Any]], list[Any]]:
    """What a worker does. Balls come back with their radii, and warnings come back too."""
    results = []
    with holding(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for call in calls:
            values = call.compute(call.term(n))
            results.append(values if call.bits is None else list(map(pack_ball, values)))
    return results, [warning.message for warning in caught]
