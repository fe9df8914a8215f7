"""One matrix product, applied to a vector: the method's blocks, folded as the plan says."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import chain
from operator import itemgetter, methodcaller
from typing import Any, Generic

from holosym import limits
from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix, E
from holosym.algorithms import METHODS
from holosym.algorithms.point import Point
from holosym.algorithms.power import squares
from holosym.backends.arithmetic import Arithmetic
from holosym.planning.choose import choose
from holosym.planning.plan import Plan
from holosym.walking import parallel
from holosym.walking.native import identity, native_product
from holosym.walking.progress import watched
from holosym.walking.settings import Settings

Result = tuple[list[E], E]  # numerators, and their denominator


@dataclass
class Product(Generic[E]):
    """M at a point in H. The product's denominator stands on the diagonal at `place`.

    The values of the point and of the vectors belong to the domain; `H.admit` and `H.release`
    carry them in and out.
    """

    M: PolyMatrix
    place: int | None
    H: Arithmetic
    point: list[E]

    def apply(self, steps: range, plan: Plan, vector: list[E], settings: Settings) -> Result[E]:
        with self.H.active():
            start, workers = self._start(vector), settings.workers
            if plan.is_native and not isinstance(workers, Executor):
                end = native_product(
                    self.M, self.H, self.point, steps, plan, start, workers or 1, settings.progress
                )
                if end is not None:
                    return self._result(end, len(vector))
            blocks: Iterable[AnyMatrix]
            if workers is None or not parallel.is_worthwhile(plan, workers):
                blocks = self._watched(steps, plan, settings)
            else:
                blocks = self._subproducts(steps, plan, settings)
            if plan.fold == "tree":
                product = self.H.tree(chain([self._matrix(start)], blocks))
            else:
                product = self.H.chain(blocks, self._matrix(start))
            return self._result(product.entries(), len(vector))

    def repeat(self, steps: range, plan: Plan, times: int, vector: list[E]) -> Result[E]:
        """Apply the product over `steps` several times."""
        once = self.H.tree(self._blocks(steps, plan))
        end = self.H.chain(squares(once, times), self._matrix(self._start(vector)))
        return self._result(end.entries(), len(vector))

    def states(
        self, steps: range, plan: Plan, vector: list[E], settings: Settings
    ) -> Iterator[Sequence[Any]]:
        """After each step of a naive plan, the numerators and then their denominator.

        They are elements of H, which has to be active meanwhile.
        """
        blocks, start = self._watched(steps, plan, settings), self._start(vector)
        columns = self.H.scan(blocks, self._matrix(start), self.place is not None)
        if self.place is None:
            one = self.H.integer(1)
            return ([*column.entries(), one] for column in columns)
        width = len(start) // self.M.size
        pick = itemgetter(*range(0, len(vector) * width, width), (self.place + 1) * width - 1)
        return map(pick, map(methodcaller("entries"), columns))

    def _blocks(self, steps: range, plan: Plan) -> Iterator[AnyMatrix]:
        z = Point(self.H, list(map(self.H.admit, self.point)))
        return METHODS[plan.method](self.M, z, steps, plan.step)

    def _watched(self, steps: range, plan: Plan, settings: Settings) -> Iterator[AnyMatrix]:
        return watched(self._blocks(steps, plan), plan.blocks, plan.seconds, settings.progress)

    def _start(self, vector: list[E]) -> list[Any]:
        """The vector as a column, with a 1 that will collect the denominators; row by row."""
        H = self.H
        column = list(map(H.admit, vector))
        if self.place is None or self.place == len(vector):
            return column + [H.integer(1)] * (self.M.size - len(vector))
        rows = [(value, H.integer(int(i == self.place))) for i, value in enumerate(column)]
        return [entry for row in rows for entry in row]

    def _matrix(self, entries: list[Any]) -> AnyMatrix:
        return self.H.matrix(self.M.size, len(entries) // self.M.size, entries)

    def _result(self, end: Iterable[Any], length: int) -> Result[E]:
        entries = list(map(self.H.release, end))
        width = len(entries) // self.M.size
        if self.place is None:
            return entries, self.H.release(self.H.integer(1))
        return entries[::width][:length], entries[self.place * width + width - 1]

    def _subproducts(self, steps: range, plan: Plan, settings: Settings) -> list[AnyMatrix]:
        """Split the range among the workers. Each piece gets a step length that suits it.

        Of a number of workers, this process is the first. It keeps the tables that it builds, and
        has real progress to show.
        """
        H, r, workers = self.H, self.M.size, settings.workers
        packed = [H.pack(H.admit(value)) for value in self.point]
        pieces = parallel.split(steps, workers)
        job = plan.job._replace(n=pieces[0].stop - pieces[0].start)
        plan = choose(job, plan.method, settings.step)
        own = pieces[:1] if isinstance(workers, int) else []
        if own and job.kind != "exact":  # exact pieces add up to the whole, which was counted
            limits.check_cost(len(pieces) * plan.memory, 0, "use fewer workers=")
        tasks = [(self.M, H, packed, piece, plan) for piece in pieces[len(own) :]]
        with parallel.under_way(_subproduct, tasks, workers) as futures:
            first = [H.tree(self._watched(piece, plan, settings)) for piece in own]
            rest = parallel.results(futures, False if own else settings.progress)
        return first + [H.matrix(r, r, list(map(H.unpack, entries))) for entries in rest]


def _subproduct(
    M: PolyMatrix, H: Arithmetic, point: list[Any], steps: range, plan: Plan
) -> list[Any]:
    """What a worker does. Balls travel with their radii, so the proof is kept."""
    with H.active():
        z = Point(H, list(map(H.unpack, point)))
        if plan.is_native and (
            entries := native_product(M, H, z.values, steps, plan, identity(H, M.size))
        ):
            return list(map(H.pack, entries))
        return list(map(H.pack, H.tree(METHODS[plan.method](M, z, steps, plan.step)).entries()))
