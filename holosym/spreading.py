"""Many points, shared out among workers."""

import warnings
from typing import Any

from holosym.backends.ball import pack_ball, unpack_ball
from holosym.backends.precision import holding
from holosym.request import Request
from holosym.running import parallel
from holosym.running.progress import bar

TASKS_PER_WORKER = 4  # enough to even out the load; a worker keeps its tables between tasks


def spread(requests: list[Request], n: Any) -> list[Any]:
    """Term n for each request, in order."""
    if not requests:
        return []
    settings = requests[0].options.settings
    if len(requests) == 1:
        return requests[0].answer(requests[0].term(n))
    for request in requests:
        request.adjust(workers=None, progress=False)
    if settings.workers in (None, 1):
        return [
            r.answer(r.term(n))[0] for r in bar(requests, len(requests), settings.progress, "point")
        ]
    size = -(-len(requests) // (TASKS_PER_WORKER * parallel.width(settings.workers)))
    tasks = [(requests[i : i + size], n) for i in range(0, len(requests), size)]
    packed = []
    for values, caught in parallel.run(_compute, tasks, settings.workers, settings.progress):
        packed += values
        for warning in caught:
            warnings.warn(warning, stacklevel=4)
    return [
        request.present(values if request.bits is None else list(map(unpack_ball, values)))[0]
        for request, values in zip(requests, packed, strict=True)
    ]


def _compute(requests: list[Request], n: Any) -> tuple[list[list[Any]], list[Any]]:
    """What a worker does. Balls come back with their radii, and warnings come back too."""
    results = []
    with holding(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for request in requests:
            values = request.compute(request.term(n))
            results.append(values if request.bits is None else list(map(pack_ball, values)))
    return results, [warning.message for warning in caught]
