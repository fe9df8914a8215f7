"""`python -m tests.soak`: draws until a number of cases or of minutes, then prints the tally."""

import argparse
import math
import signal
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress

from tests.soak.case import Outcome
from tests.soak.runner import NAMES, Draw, Tally, run_draw

DEFAULT_CASES = 5_000
DRAW_SECONDS = 120  # of CPU time, after which a worker that is stuck in C code is ended


def _in_worker(name, seed):
    signal.setitimer(signal.ITIMER_VIRTUAL, DRAW_SECONDS)  # its signal ends the process
    return run_draw(name, seed)


def _lost(name, seed, cause, seconds):
    text = f"crash: ONLY={name} SEED={seed}\n    {cause}"
    return Draw(name, seed, Counter([Outcome.CRASH]), [(Outcome.CRASH, text)], seconds)


def draws(names, first_seed, tally):
    """Each generator gets the same share of time. A worker runs them, so an abort costs a draw."""
    while True:
        with ProcessPoolExecutor(1) as pool:
            is_alive = True
            while is_alive:
                name = min(names, key=tally.seconds.__getitem__)
                seed, began = first_seed + tally.draws[name], time.monotonic()
                try:
                    draw = pool.submit(_in_worker, name, seed).result()
                except Exception as error:
                    is_alive = not isinstance(error, BrokenProcessPool)
                    cause = f"in the generator: {error.__cause__}" if is_alive else "it aborted"
                    draw = _lost(name, seed, cause, time.monotonic() - began)
                yield draw


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.soak", description=__doc__)
    parser.add_argument("--cases", type=int, help=f"stop after so many (default {DEFAULT_CASES})")
    parser.add_argument("--minutes", type=float, help="stop after so long")
    parser.add_argument("--seed", type=int, default=0, help="of each generator's first draw")
    parser.add_argument("--only", default=",".join(NAMES), help="generators, with commas between")
    parser.add_argument("--refusals", action="store_true", help="show the refused cases too")
    options = parser.parse_args()
    names = options.only.split(",")
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no generator {unknown.pop()!r}: choose from {', '.join(NAMES)}")
    cases = options.cases or (math.inf if options.minutes else DEFAULT_CASES)
    end = time.monotonic() + 60 * (options.minutes or math.inf)
    tally = Tally()
    with suppress(KeyboardInterrupt):
        for draw in draws(names, options.seed, tally):
            tally.add(draw)
            for outcome, text in draw.reports:
                if outcome.is_failure or options.refusals:
                    print(text, flush=True)
            if tally.total.total() >= cases or time.monotonic() >= end:
                break
    print(tally)
    return any(outcome.is_failure for outcome in tally.total)


if __name__ == "__main__":
    sys.exit(main())
