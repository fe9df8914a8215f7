"""One matrix product, as the planner sees it."""

from typing import Literal, NamedTuple

from holosym.planning.shape import Shape
from holosym.storage import stored_record

Kind = Literal["ball", "float", "exact", "modular"]


@stored_record("job")
class Job(NamedTuple):
    shape: Shape
    kind: Kind
    n: int  # the number of steps
    last: int  # the largest |k|
    bits: int  # the precision, the length of the modulus, or that of an exact coefficient
    is_complex: bool = False
    is_sum: bool = False  # the top left entry is the denominator, as for partial sums
    terms: float = 1  # of an exact entry at the end, as a polynomial

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("ball", "float")
