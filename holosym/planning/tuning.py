"""The measured constants, which `python -m benchmarks tune` writes to tuning.json."""

import json
import math
from bisect import bisect
from importlib.resources import files
from typing import Any

TUNING: dict[str, Any] = json.loads(files(__package__).joinpath("tuning.json").read_text())


def multiplication_seconds(bits: float) -> float:
    """The time for a product of two numbers, interpolated on logarithmic axes."""
    table = TUNING["multiplication"]
    bits = max(bits, table[0][0])
    upper = min(bisect(table, bits, key=lambda row: row[0]), len(table) - 1)
    (a, time_a), (b, time_b) = table[upper - 1], table[upper]
    slope = math.log(time_b / time_a) / math.log(b / a)
    return float(time_a * (bits / a) ** (slope if bits <= b else 1.05))
