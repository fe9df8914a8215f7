"""Small terms of a series need fewer bits."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

Course = Sequence[tuple[int, float]]  # some indices, each with an estimate of log2 |term|


class Stretch(NamedTuple):
    steps: range
    precision: int


class Taper(NamedTuple):
    """Each drop in precision repeats a method's set-up, so the number of levels grows slowly."""

    levels_from: tuple[int, ...]  # one more level from each of these precisions on
    margin: float  # of the estimated fall of the terms, for the estimate's own error
    patience: float = 1  # the part of a level's share by which the terms fall before a drop

    def stretches(
        self, start: int, course: Course, precision: int, lead: int = 0
    ) -> Iterator[Stretch]:
        """The steps to the end of the course. A fall counts from `lead` bits below the peak."""
        share = precision / (1 + sum(precision >= bits for bits in self.levels_from))
        highest = list(accumulate((level for _, level in reversed(course)), max))[::-1]
        top, spared = max(highest[0], 0) - lead, 0
        for (k, _), level in zip(course[:-1], highest, strict=False):
            if spared + self.patience * share <= top - level <= precision - share / 2:
                yield Stretch(range(start, k), precision - spared)
                start, spared = k, int((top - level) * (1 - self.margin)) - 32
        yield Stretch(range(start, course[-1][0]), precision - spared)
