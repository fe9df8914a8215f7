"""How much each method does: the paper's operation counts, and what they cost in this engine."""

import math
from typing import NamedTuple

from holosym import limits
from holosym.algebra.counting import box
from holosym.algebra.packing import ONE_INTEGER_BITS
from holosym.algorithms.binary_splitting import batched_levels
from holosym.algorithms.naive import RUN
from holosym.algorithms.rectangular import is_tabulated
from holosym.kernel.integers import kernel_for_leaves
from holosym.planning.job import Job
from holosym.planning.tuning import TUNING, multiplication_seconds

LIMB = 64
COPIES = 8  # of an expanded block at one time, with the scratch space of its last product
BYTES_PER_MONOMIAL = 250  # that Python spends on one, apart from its exponents and coefficient
SECONDS_PER_LIMB = 3e-9


class Work(NamedTuple):
    """Counts that leave out terms of lower order, and take every entry of a block as dense."""

    nonscalar: float = 0  # products of two full-length numbers
    scalar: float = 0  # sums, and products by an integer
    coefficient: float = 0  # operations on the integers of Z[x][k]
    product_seconds: float = 0  # all products of long numbers, by the multiplication table
    limbs: float = 0  # passed over by the scalar operations
    calls: float = 0  # made by the interpreter
    coefficient_limbs: float = 0
    numbers: float = 0  # full-length ones, held at one time
    table_bytes: float = 0  # of expanded blocks, whose integers grow with m and not with p
    table_limbs: float = 0  # passed over to expand them, where that is slower than a product

    def plus(self, other: "Work") -> "Work":
        return Work(*(a + b for a, b in zip(self, other, strict=True)))

    @property
    def features(self) -> tuple[float, ...]:
        """What the fitted weights multiply."""
        return self.product_seconds, self.limbs, self.calls, self.coefficient_limbs, 1.0

    def seconds(self, method: str) -> float:
        """The weights are fitted to sensible steps; a long step's table may take far longer."""
        fitted = sum(w * f for w, f in zip(TUNING["weights"][method], self.features, strict=True))
        return max(fitted, self.table_limbs * SECONDS_PER_LIMB - 1)


class _Sizes:
    """The quantities that the formulas below share."""

    def __init__(self, job: Job, m: int) -> None:
        self.job, self.shape = job, job.shape
        self.n, self.m = limits.clamp(job.n), limits.clamp(min(m, max(job.n, 1)))
        self.blocks = math.ceil(self.n / self.m)
        self.cells = job.shape.size**2
        self.d = job.shape.degree
        self.growth = job.shape.growth(job.last) + 1
        self.scalar_limbs = self.m * self.growth / LIMB  # of a block's largest coefficient
        self.monomials = job.shape.monomials(self.m)
        # Outside numerical work the entries of a block are short, and only the fold is costly.
        bits = min(job.bits, self.m * self.growth) if job.kind == "exact" else job.bits
        self.limbs = (bits / LIMB + 1) * (2 if job.is_complex else 1)
        self.product = multiplication_seconds(bits) * (3 if job.is_complex else 1)

    def nonscalar(self, count: float) -> Work:
        return Work(nonscalar=count, product_seconds=count * self.product)

    def power_table(self, monomials: float) -> Work:
        new = max(monomials - 1 - len(self.shape.degrees), 0)
        return self.nonscalar(new).plus(Work(calls=10 * new, numbers=monomials))

    def in_x(self) -> Work:
        """Holding one block, expanded in Z[x]."""
        each = COPIES * self.shape.entries * self.m * self.growth / 8 + 32 * self.cells
        overhead = BYTES_PER_MONOMIAL + 16 * len(self.shape.degrees)
        return Work(table_bytes=self.monomials * (each + overhead))

    def in_x_and_k(self, m: float) -> Work:
        """Building W_m in Z[x][k], one step at a time."""
        monomials, limbs = self.shape.monomials(m), m * self.growth / LIMB
        table = monomials * (m * self.d + 1) * (limbs + 4)
        overhead = monomials * (BYTES_PER_MONOMIAL + 16 * len(self.shape.degrees))
        return Work(
            table_bytes=self.shape.entries * (12 * table + 2 * overhead),
            table_limbs=self.shape.products * table * m / 4,
        )

    def evaluations(self, count: float, monomials: float, limbs: float) -> Work:
        """Of blocks in Z[x], through the power table."""
        scalar = count * self.shape.heavy * monomials
        calls = count * (20 + self.cells * monomials / 2)
        return Work(scalar=scalar, limbs=scalar * self.limbs * (limbs / 2 + 2), calls=calls)


def work(method: str, job: Job, m: int, fold: str) -> Work:
    s = _Sizes(job, m * m if method == "paterson_stockmeyer" else m)
    if method == "power":
        squarings = job.n.bit_length()
        products = squarings * (s.shape.products + s.shape.entries / 2)
        return s.nonscalar(products).plus(Work(calls=squarings * (5 + s.cells), numbers=s.cells))
    if method == "smith":
        scalar = 4 * s.n
        counts = Work(
            scalar=scalar, coefficient=3 * s.n * s.d, limbs=9 * s.n * s.limbs, calls=12 * s.n
        )
        return counts.plus(s.nonscalar(s.blocks + s.m + 2 * job.n.bit_length() + 8)).plus(
            Work(numbers=s.m, table_bytes=200 * s.m, table_limbs=s.n * s.scalar_limbs)
        )
    return _BLOCKS[method](s).plus(_fold(s, fold))


def _fold(s: _Sizes, fold: str) -> Work:
    """Multiplying the blocks together."""
    shape, job, single = s.shape, s.job, s.m == 1
    if fold == "chain":
        heavy: float = shape.step_heavy if single else shape.heavy
        light = (shape.step_entries if single else shape.entries) - heavy
        state = job.bits / LIMB * job.terms if job.kind == "exact" else s.limbs
        shadow = 12 + s.cells * (2 + shape.size / 4) if job.kind == "ball" and shape.size > 1 else 0
        passes = light * (s.scalar_limbs + 1) + heavy * (job.kind == "exact") * s.monomials
        scalars = Work(
            scalar=s.blocks * light,
            limbs=s.blocks * state * (passes + 2 * shape.size),
            calls=s.blocks * (2 + s.cells / 2 + shadow),
            numbers=s.cells + 4 * shape.size,
        )
        return s.nonscalar(s.blocks * heavy).plus(scalars)
    # The lowest level of a tree of single steps has the entries of one step.
    heavy = shape.heavy_products * (
        0.4 + 0.6 * shape.step_heavy / (shape.heavy or 1) if single else 1
    )
    seconds, bits, count = 0.0, s.m * s.growth, s.blocks / 2
    if job.kind == "exact":
        bits, count = job.bits * job.terms, 0.5
        while count < s.blocks:  # from the root down
            seconds += count * shape.products * multiplication_seconds(bits / 2)
            bits, count = bits / (2 if job.terms == 1 else 4), 2 * count
    else:
        while bits < job.bits and count > 0.5:
            seconds += count * (shape.products - heavy) * multiplication_seconds(bits)
            bits, count = 2 * bits, count / 2
        seconds += 2 * count * (shape.products - heavy) * s.product
    short = Work(
        product_seconds=seconds,
        calls=s.blocks * (3 + s.cells * shape.size / 6),
        numbers=shape.entries * (4 if job.kind == "exact" else math.log2(s.blocks + 1)),
    )
    return s.nonscalar(max(s.blocks - 1, 0) * heavy + shape.heavy).plus(short)


def _naive(s: _Sizes) -> Work:
    scalar = s.n * s.d * s.shape.step_heavy
    counts = Work(
        scalar=scalar,
        coefficient=s.n * s.d * (s.shape.step_entries - s.shape.step_heavy),
        limbs=scalar * s.limbs,
        calls=s.n * (1 + s.d * (1 + s.cells / 3)) + (s.d + 1) * (30 + 3 * s.cells),
        numbers=2 * RUN * s.shape.step_heavy,
    )
    return s.power_table(s.shape.monomials(1)).plus(counts)


def _binary_splitting(s: _Sizes) -> Work:
    if s.shape.degrees:
        return _naive(s).plus(s.nonscalar((s.n - s.blocks) * s.shape.heavy_products))
    if s.m == 1:
        return _naive(s)
    if kernel_for_leaves(s.n * s.growth):
        return _native_leaves(s)
    shape, short = s.shape, s.m / 2 ** batched_levels(int(min(s.m, 2**62)))
    coefficient, merges = s.n * s.d * shape.entries, s.n / short - s.blocks
    set_up = (
        short * (shape.entries * (40 + 5 * s.d) + s.cells) + shape.entries * (short * s.d) ** 2 / 3
    )
    return Work(
        coefficient=coefficient + merges * shape.products,
        product_seconds=merges * shape.products * multiplication_seconds(1.7 * short * s.growth),
        coefficient_limbs=coefficient * (short * s.growth / LIMB + 3)
        + (short * s.d) ** 3 * s.growth / LIMB,
        calls=200
        + set_up
        + s.n / short * (2 * shape.entries + shape.products)
        + s.blocks * (5 + s.cells),
    ).plus(s.in_x_and_k(short))


def _native_leaves(s: _Sizes) -> Work:
    """Single steps up to two dozen limbs, and then a tree whose levels cost about the same."""
    shape, limbs = s.shape, s.growth / LIMB
    levels = math.log2(1 + s.scalar_limbs / 24)
    step = shape.step_entries * (4 * s.d + 20 * shape.size) * math.ceil(limbs)
    tables = shape.step_entries * (s.d + 1) * (8 + s.d / 2)
    return Work(
        coefficient=s.n * shape.step_entries * (s.d + shape.size),
        product_seconds=1e-9 * s.n * (step + 14 * shape.products * limbs * levels),
        calls=s.blocks * (100 + 6 * s.cells + tables) + 50 * s.cells,
    )


def _expanding(s: _Sizes) -> Work:
    """Binary splitting of each block in Z[x]."""
    coefficient = s.blocks * s.shape.products * s.monomials * (1 + math.log2(s.m))
    return Work(
        coefficient=coefficient,
        coefficient_limbs=coefficient * (s.scalar_limbs + 5) * 20,
        calls=s.n * (10 * s.shape.step_entries + 4 * s.shape.products)
        + s.blocks * (10 * s.shape.entries * s.monomials + 50),
    )


def _rectangular(s: _Sizes) -> Work:
    evaluations = s.evaluations(s.blocks, s.monomials, s.scalar_limbs)
    expanding = _expanding(s)
    if is_tabulated(s.job.n, s.shape.size, s.shape.degrees, int(s.m)):
        coefficient = s.blocks * s.shape.entries * s.monomials * (s.m * s.d + 1)
        expanding = Work(coefficient=coefficient, calls=s.blocks * s.cells * (2 + s.monomials / 3))
        evaluations = evaluations._replace(calls=30)
    elif s.shape.is_shift_symmetric:
        shifts = s.blocks * s.shape.entries * s.monomials**2 / 2
        limbs = shifts * (s.scalar_limbs / 3 + 10)
        expanding = Work(coefficient=shifts, coefficient_limbs=limbs, calls=20 * (s.blocks + s.m))
    return s.power_table(s.monomials).plus(expanding).plus(evaluations).plus(s.in_x())


def _paterson_stockmeyer(s: _Sizes) -> Work:
    side = math.isqrt(int(s.m))
    table = min(box(min(side - 1, s.m * degree) for degree in s.shape.degrees), s.monomials)
    horner = s.nonscalar(s.blocks * s.shape.heavy * max(s.monomials / table - 1, 0))
    rows = Work(calls=s.blocks * 40 * s.monomials / table)
    evaluations = s.evaluations(s.blocks, s.monomials, s.scalar_limbs)
    expanding = _expanding(s).plus(s.in_x())
    return s.power_table(table + 1).plus(expanding).plus(horner).plus(rows).plus(evaluations)


def _delta(s: _Sizes) -> Work:
    weights = s.blocks * s.cells * s.monomials
    coefficient = s.blocks * s.shape.entries * s.monomials * (s.m * s.d + 1)
    in_k = Work(
        coefficient=coefficient,
        coefficient_limbs=coefficient * (s.scalar_limbs / 3 + 10),
        calls=weights + 10 * s.blocks,
    ).plus(s.in_x_and_k(s.m) if s.n >= 2 * s.m else s.in_x())
    evaluations = s.evaluations(s.blocks, s.monomials, s.scalar_limbs)
    return s.power_table(s.monomials).plus(in_k).plus(evaluations)


def _differences(s: _Sizes) -> Work:
    shape, orders = s.shape, min(s.m * s.d + 1, s.blocks)
    powers = s.monomials
    if shape.is_progression:
        s.monomials = s.m / 2 + 1
        powers = shape.heavy * (s.monomials + 4)
    additions = (orders - 1) * (s.blocks - orders / 2)  # for each entry
    width = shape.heavy * s.limbs + (shape.entries + 2) * s.scalar_limbs
    table = shape.entries * s.monomials * (s.m * s.d + 1)
    counts = Work(
        scalar=additions * shape.heavy,
        coefficient=table + additions * (shape.entries - shape.heavy),
        limbs=additions * width + 6 * s.blocks * width,
        calls=additions * 0.7 * (orders * width * LIMB > ONE_INTEGER_BITS)
        + s.blocks * (8 + 4 * shape.entries)
        + orders * (10 + shape.entries * 12),
        # The table is kept between calls only if there are parameters.
        coefficient_limbs=table
        * (s.scalar_limbs + 20)
        * (orders + 100)
        / (10 if shape.degrees else 1),
        numbers=(3 * orders + 20) * width / s.limbs,
        table_bytes=16 * orders * (s.m * s.d + 1) * (s.scalar_limbs + 4),  # the Newton basis
    )
    counts = counts.plus(s.in_x_and_k(s.m / 2 if shape.is_progression else s.m)).plus(s.in_x())
    set_up = s.evaluations(orders, s.monomials / 2 + 1, s.scalar_limbs / 2)._replace(calls=0)
    if not shape.degrees:
        counts = counts.plus(Work(calls=2 * orders**2 + 10 * s.m * shape.products + 300))
    return s.power_table(powers).plus(counts).plus(set_up)


def _multipoint(s: _Sizes) -> Work:
    shape, degree = s.shape, s.m * s.d + 1
    points, depth = s.blocks + degree, math.log2(degree + 1)
    if s.job.kind == "modular":
        products = shape.entries * (s.blocks + 3 * degree)
        calls = 10 * products + 3 * shape.products * points + 50 * s.m + 500
        return s.nonscalar(products * 8).plus(
            Work(calls=calls, numbers=products * (8 + 60 / s.limbs))
        )
    # A product of polynomials costs about as much as four products of numbers a coefficient.
    products = 4 * depth * (shape.products * degree + 3 * shape.entries * points)
    extra = Work(
        calls=40 * s.cells * s.m + 4 * s.cells * points,
        numbers=points * (depth + 20) + s.cells * points,
    )
    return s.nonscalar(products).plus(extra)


_BLOCKS = {
    "naive": _naive,
    "binary_splitting": _binary_splitting,
    "multipoint": _multipoint,
    "paterson_stockmeyer": _paterson_stockmeyer,
    "rectangular": _rectangular,
    "delta": _delta,
    "differences": _differences,
}
