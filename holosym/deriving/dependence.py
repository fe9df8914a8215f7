"""Linear algebra over a `Field`: the first linear relation in a stream of sparse vectors."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Generic, TypeVar

from holosym import limits
from holosym.deriving.budget import CURE
from holosym.deriving.field import Field, Ratio

Key = TypeVar("Key", bound=Hashable)
Label = TypeVar("Label", bound=Hashable)


def accumulate(total: dict[Key, Ratio], key: Key, value: Ratio) -> None:
    """total[key] += value, where a missing entry is zero."""
    if value := total[key] + value if key in total else value:
        total[key] = value
    else:
        total.pop(key, None)


def add_multiple(total: dict[Key, Ratio], factor: Ratio, vector: Mapping[Key, Ratio]) -> None:
    for key, value in vector.items():
        accumulate(total, key, factor * value)


def _shortest(vector: dict[Key, Ratio]) -> Key:
    return min(vector, key=lambda key: len(vector[key].numerator) + len(vector[key].denominator))


class Echelon(Generic[Key, Label]):
    """Gaussian elimination, one vector at a time.

    The multipliers are kept as a triangular factor, and solved only once a relation is found.
    """

    def __init__(self, field: Field) -> None:
        self._field = field
        self._rows: list[tuple[Key, Ratio, dict[Key, Ratio]]] = []  # pivot, 1/entry there, vector
        self._origins: list[tuple[Label, dict[int, Ratio]]] = []  # label, multiples of earlier rows

    def add(
        self,
        label: Label,
        vector: Mapping[Key, Ratio],
        pivot: Callable[[dict[Key, Ratio]], Key] = _shortest,
    ) -> dict[Label, Ratio] | None:
        """Weights, 1 for this label, under which the vectors so far sum to zero; None if none."""
        rest, taken = {key: value for key, value in vector.items() if value}, dict[int, Ratio]()
        for i, (key, inverse, row) in enumerate(self._rows):
            if key in rest:
                taken[i] = -(rest.pop(key) * inverse)
                add_multiple(rest, taken[i], row)
        if not rest:
            return self._weights(label, taken)
        key = pivot(rest)
        self._rows.append((key, rest.pop(key).inverse(), rest))
        self._origins.append((label, taken))
        return None

    def _weights(self, last: Label, taken: dict[int, Ratio]) -> dict[Label, Ratio]:
        weights = {last: self._field.one}
        for i, (label, earlier) in reversed(list(enumerate(self._origins))):
            if i in taken:
                weights[label] = taken.pop(i)
                add_multiple(taken, weights[label], earlier)
        return weights


def first_dependence(field: Field, vectors: Iterable[Mapping[Key, Ratio]]) -> list[Ratio]:
    """Coprime polynomials c_0, ..., c_r with Σ c_i v_i = 0, for the least r."""
    echelon = Echelon[Key, int](field)
    for order, vector in enumerate(vectors):
        limits.check_size("the order", order, limits.ORDER, CURE)
        if weights := echelon.add(order, vector):
            return field.cleared([weights.get(i, field.zero) for i in range(order + 1)])[0]
    raise AssertionError("the stream of vectors has no end")
