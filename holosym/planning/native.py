"""What `differences` costs in the kernel, and the step length at which that is least."""

import math
from types import ModuleType

from holosym import limits
from holosym.algorithms.native import LARGEST_INDEX, MOST_MONOMIALS, radices
from holosym.planning.job import Job
from holosym.planning.work import LIMB, Work

LANES = {"avx512": 8, "avx2": 4, "portable": 2}
SHORT_PRODUCT = 99  # limbs times limbs, as in c/ball.c
DENSITY = 0.6  # of a block's table: parity or a total degree often leaves half of it empty
CALLS = 4  # over which the expansion of a block is spread, if it can be kept
WORTH_PAIRING = 10**7  # steps times bits
ROOMY_BYTES, ROOMY_NUMBERS = 1e8, 1000  # a longer step is not worth more memory than both


def suits(job: Job) -> bool:
    return job.kind == "ball" and 0 < 2 * job.last <= LARGEST_INDEX


def pairs(job: Job, m: int) -> bool:
    """Whether steps are taken in pairs. That is done in Python, and a short product gains less."""
    return job.shape.is_progression and 2 <= m < job.n and job.n * job.bits > WORTH_PAIRING


def fits(job: Job, m: int) -> bool:
    return _box(job, m) <= MOST_MONOMIALS


def _box(job: Job, m: int) -> float:
    """The monomials that the kernel numbers, of which a block may have only a few."""
    shape, m = job.shape, min(m, job.n)
    if pairs(job, m):
        return limits.clamp((m // 2 + 1) ** shape.heavy)
    return limits.clamp(math.prod(radices(shape.degrees, m)))


def native_guard_bits(job: Job, m: int) -> int:
    """A guess at the bits that are lost. Where they are almost free, it allows for the worst."""
    shape, length, m = job.shape, job.n.bit_length(), min(m, job.n)
    chain = 3 * length if shape.size > 1 or job.is_complex else length
    worst = m * shape.growth(job.last) + 64
    return math.ceil(chain + 1.25 * m * max(shape.total_degree, 1) + min(worst, job.bits / 128))


def _nanoseconds(kernel: ModuleType, a: float, b: float, rows: int, inner: int) -> float:
    """For a matrix of numbers of `a` limbs, times a vector of `b` limbs, with `b` limbs kept."""
    if a * b <= SHORT_PRODUCT:
        return rows * inner * a * b
    a, b = math.ceil(a), math.ceil(b)
    return float(kernel.product_cost(a, b, a, rows, inner))


def native_work(kernel: ModuleType, job: Job, m: int) -> Work:
    """Here a call is one product of balls, apart from its limbs, and `limbs` are vectors."""
    shape, n, parts = job.shape, limits.clamp(job.n), 1 + job.is_complex
    m = max(1, min(m, job.n))
    blocks, levels = math.ceil(n / m), min(m * shape.degree + 1, n // m or 1)
    entries, heavy = (
        (shape.entries, shape.heavy) if m > 1 else (shape.step_entries, shape.step_heavy)
    )
    growth, steps = shape.growth(max(job.last - job.n, int(m * levels))), m
    powers = monomials = shape.monomials(m)
    if pairs(job, m):
        growth, steps, monomials = shape.growth(job.last), m // 2, m // 2 + 1
        powers = heavy * monomials
    light, order = entries - heavy, max(1, round(math.sqrt(heavy)))

    long = job.bits / LIMB + 2
    short = min(m * shape.growth(job.last) / LIMB + 1, long)  # an entry without parameters
    scalar = m * growth / LIMB + 1
    width = parts * heavy * (long + levels * math.log2(blocks) / LIMB + 2) + light * (short + 2)
    terms = parts * heavy * levels * (1 + DENSITY * (monomials - 1))
    additions = (levels - 1) * (blocks - levels / 2)

    product = _nanoseconds(kernel, long, long, 1, 1)
    block = _nanoseconds(kernel, long, long, parts * order, parts * order) * heavy / order**2
    by_short = _nanoseconds(kernel, short, long, 1, 1)
    set_up = terms / 64 * _nanoseconds(kernel, scalar / 2.5, long, 8, 8)
    nanoseconds = max(powers - 2, 0) * product * parts**2 + set_up + levels * heavy * by_short
    nanoseconds += blocks * (block + light * parts * by_short)

    table = (heavy * DENSITY * monomials + light) * levels
    density = shape.step_entries * (shape.degree + 1) / shape.size + shape.degree
    expansion = table * density * steps * (scalar / 4 + 1)
    expansion += _box(job, m) * steps * shape.size * shape.step_entries
    cells = (parts * shape.size) ** 2
    return Work(
        nonscalar=max(powers - 2, 0) + blocks * heavy,
        scalar=terms / parts + additions * heavy + blocks * light,
        coefficient=table * steps + additions * light,
        product_seconds=nanoseconds * 1e-9,
        limbs=(additions / LANES[kernel.NAME] + 4 * blocks + 8 * levels) * width,
        calls=terms / 2
        + 12 * levels * entries
        + blocks * (parts * entries * 2 + cells / 2 + cells**1.5 / 12),
        coefficient_limbs=expansion / (CALLS if shape.degrees else 1),
        numbers=3 * powers + (2.4 * levels + 60) * width / long / parts,
        table_bytes=table * (16 * scalar + 100),
        table_limbs=expansion / 2,
    )


def native_step(kernel: ModuleType, job: Job) -> tuple[int, str]:
    """The time falls with m and then rises, so walk downhill from a likely value."""
    shape, unit = job.shape, 2 if pairs(job, 2) else 1
    roomy = max(ROOMY_NUMBERS, ROOMY_BYTES / (job.bits / 8 + 16))

    def cost(m: int) -> tuple[float, float]:
        work = native_work(kernel, job, m)
        return max(work.numbers / roomy, _box(job, m) / MOST_MONOMIALS, 1), work.seconds("native")

    weight = max(shape.degree, 1) * max(len(shape.degrees), 1) ** 2
    m = unit * max(1, round(min(limits.clamp(job.n) ** 0.33, 100) / weight))
    least = cost(m)
    for ratio in (1.3, 1 / 1.3):
        first = m
        while True:
            trial = unit * (math.ceil if ratio > 1 else math.floor)(m * ratio / unit)
            if not 1 <= trial <= job.n or (found := cost(trial)) >= least:
                break
            m, least = trial, found
        if m != first:
            break
    return m, "the least estimated time"
