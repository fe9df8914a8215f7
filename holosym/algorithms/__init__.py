"""The methods for a matrix product, one to a file. There is no SymPy in here.

All have the signature `method(M, z, steps, m)`: a polynomial matrix, a point, a range of k and a
step length. Each yields matrices S_0, S_1, ... over the point's arithmetic such that

    ... S_1 S_0 = M(z, steps[-1]) ... M(z, steps[0]).

The last line of each box in the paper, V ← S × V, is left to the caller, who multiplies the
blocks in a chain or in a tree.
"""

from collections.abc import Callable, Iterator

from holosym.algebra.polymatrix import PolyMatrix
from holosym.algebra.protocols import AnyMatrix
from holosym.algorithms import (
    binary_splitting,
    delta,
    differences,
    multipoint,
    naive,
    paterson_stockmeyer,
    power,
    rectangular,
    smith,
)
from holosym.algorithms.point import Point

METHODS: dict[str, Callable[[PolyMatrix, Point, range, int], Iterator[AnyMatrix]]] = {
    "naive": naive.blocks,
    "binary_splitting": binary_splitting.blocks,
    "multipoint": multipoint.blocks,
    "paterson_stockmeyer": paterson_stockmeyer.blocks,
    "rectangular": rectangular.blocks,
    "delta": delta.blocks,
    "differences": differences.blocks,
    "power": power.blocks,
    "smith": smith.blocks,
}
