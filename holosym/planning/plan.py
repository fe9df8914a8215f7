"""`Plan`: the decisions for one product, which `explain` shows."""

from dataclasses import dataclass
from html import escape

from holosym.algebra.polymatrix import PolyMatrix, polynomial_ring
from holosym.kernel.loading import instruction_set
from holosym.planning.job import Job
from holosym.planning.shape import shape_of
from holosym.storage import stored_record

GIVEN_STEP = "the step= option"


@stored_record("plan")
@dataclass(frozen=True)
class Plan:
    """What `evaluate` would do first. The counts, the time and the memory are estimates."""

    method: str
    step: int
    formula: str  # that gave the step
    working_precision: int | None  # in bits; None where nothing is rounded
    fold: str  # how the blocks are multiplied: "chain" or "tree"
    nonscalar: int
    scalar: int
    coefficient: int
    seconds: float
    memory: float  # in bytes
    job: Job
    kernel: str = "off"  # the instruction set: "avx512", "avx2", "portable" or "off"
    is_native: bool = False  # whether the kernel runs the whole loop over the blocks

    @property
    def arithmetic(self) -> str:
        """One of "ball", "float", "exact" and "modular"."""
        return self.job.kind

    @property
    def steps(self) -> int:
        """The number of matrices in the product."""
        return self.job.n

    @property
    def blocks(self) -> int:
        if self.method in ("power", "smith"):
            return self.steps.bit_count() if self.method == "power" else 1
        length = self.step**2 if self.method == "paterson_stockmeyer" else self.step
        whole, rest = divmod(self.steps, length)
        return whole + (rest if self.method == "multipoint" else bool(rest))

    def cure(self, otherwise: str) -> str:
        """What to tell a user for whom this plan is past the limits."""
        return f"leave out step=, or {otherwise}" if self.formula == GIVEN_STEP else otherwise

    def _rows(self) -> list[tuple[str, str]]:
        precision = f", {self.working_precision:,} bits" if self.working_precision else ""
        return [
            ("method", f"{self.method}, as a {self.fold}" if self.steps else self.method),
            ("steps", f"{self.steps:,}"),
            ("step length", f"m = {self.step:,}, from {self.formula}"),
            ("arithmetic", self.arithmetic + precision),
            ("kernel", f"{self.kernel}, for the whole product" if self.is_native else self.kernel),
            ("nonscalar products", f"{self.nonscalar:,}"),
            ("scalar operations", f"{self.scalar:,}"),
            ("coefficient operations", f"{self.coefficient:,}"),
            ("estimate", f"{self.seconds:.2g} s, {self.memory / 1e6:.2g} MB"),
        ]

    def __repr__(self) -> str:
        return "\n".join(f"{name:<24}{value}" for name, value in self._rows())

    def _repr_html_(self) -> str:
        cell = 'style="text-align: left"'
        rows = (f"<tr><th {cell}>{a}</th><td {cell}>{escape(b)}</td></tr>" for a, b in self._rows())
        return f"<table>{''.join(rows)}</table>"


def closed_form(precision: int | None) -> Plan:
    """The plan for a value that needs no long product, such as a quotient of gamma functions."""
    shape = shape_of(PolyMatrix(1, [polynomial_ring(0).constant(1)]))
    job = Job(shape, "ball" if precision else "exact", 0, 0, precision or 0)
    return Plan("closed form", 1, "1", precision, "chain", 0, 0, 0, 0, 0, job, instruction_set())
