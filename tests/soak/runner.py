"""Finds the generators, runs their draws under a clock, and keeps the tally."""

import importlib
import pkgutil
import random
import signal
import time
import traceback
import warnings
from collections import Counter, defaultdict
from contextlib import contextmanager
from typing import NamedTuple

import holosym as hs
from tests.soak import generators
from tests.soak.case import Outcome

SHOWN_CHARACTERS = 1_500
NAMES = sorted(module.name for module in pkgutil.iter_modules(generators.__path__))


class Draw(NamedTuple):
    """What came of one seed of one generator."""

    name: str
    seed: int
    counts: Counter
    reports: list  # (outcome, text), for each case that was not right
    seconds: float

    @property
    def failures(self):
        return [text for outcome, text in self.reports if outcome.is_failure]


class Stall(BaseException):
    """Not an `Exception`, so that no handler on the way swallows it."""


@contextmanager
def _deadline(seconds):
    def interrupt(*_):
        raise Stall

    former = signal.signal(signal.SIGPROF, interrupt)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, former)


def run_case(case):
    """The outcome, and the result or the error that led to it."""
    try:
        with _deadline(case.seconds), warnings.catch_warnings():
            warnings.simplefilter("ignore", hs.RoundingWarning)
            result = case.call()
    except hs.HolosymError as error:
        return case.judge_refusal(error), repr(error)
    except Stall:
        return Outcome.STALL, f"no answer in {case.seconds} s"
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return Outcome.CRASH, f"{error!r} at {place.filename}:{place.lineno}"
    return case.judge(result), result


def run_draw(name, seed):
    generator = importlib.import_module(f"{generators.__name__}.{name}")
    counts, reports, began = Counter(), [], time.process_time()
    for case in generator.cases(random.Random(f"{name} {seed}")):
        outcome, result = run_case(case)
        counts[outcome] += 1
        if outcome is not Outcome.RIGHT:
            lines = (str(part)[:SHOWN_CHARACTERS] for part in (case, result))
            text = "{}: ONLY={} SEED={}\n    {}\n    got {}"
            reports.append((outcome, text.format(outcome.value, name, seed, *lines)))
    return Draw(name, seed, counts, reports, time.process_time() - began)


class Tally:
    def __init__(self):
        self.counts, self.seconds, self.draws = defaultdict(Counter), Counter(), Counter()

    def add(self, draw):
        self.counts[draw.name] += draw.counts
        self.seconds[draw.name] += draw.seconds
        self.draws[draw.name] += 1

    @property
    def total(self):
        return sum(self.counts.values(), Counter())

    def __str__(self):
        outcomes = [outcome for outcome in Outcome if self.total[outcome]]
        rows = [["generator", "cases", *(outcome.value for outcome in outcomes), "ms/case"]]
        lines = [(name, self.counts[name], self.seconds[name]) for name in sorted(self.counts)]
        for name, counts, seconds in [*lines, ("all", self.total, self.seconds.total())]:
            pace = f"{1000 * seconds / max(counts.total(), 1):.1f}"
            rows.append([name, str(counts.total()), *(str(counts[o]) for o in outcomes), pace])
        widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
        return "\n".join(
            name.ljust(widths[0]) + "".join(map(str.rjust, cells, widths[1:]))
            for name, *cells in rows
        )
