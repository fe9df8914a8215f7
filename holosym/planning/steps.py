"""The step length m of each method, with the formula that gives it."""

import math

from holosym import limits
from holosym.algebra.packing import RUN_LEVELS
from holosym.kernel.integers import kernel_for_leaves, longest_factor
from holosym.planning.job import Job
from holosym.planning.shape import Shape
from holosym.planning.tuning import TUNING

LEAF_DEGREE = 48  # in k, of the shortest products in binary splitting
TABLE_DEGREE = 24
LEAVES = 16  # of an exact product, within the lengths below
SHORTEST_LEAF, LONGEST_LEAF = 2**15, 2**17  # bits, where the kernel forms them


def weight(shape: Shape) -> float:
    """How fast the table of differences grows with m: the degree in k times that in x."""
    if shape.is_progression:  # paired steps: each entry has degree 1/2 in a parameter of its own
        return 0.5
    return max(shape.degree, 1) * max(shape.total_degree, 1)


def default_step(method: str, job: Job) -> tuple[int, str]:
    n, p, v = limits.clamp(job.n), job.bits, len(job.shape.degrees)
    root, root_formula = (n**0.5, "√n") if v <= 1 else (n ** (1 / (v + 1)), f"n^(1/{v + 1})")
    if job.kind == "exact":  # nothing is saved by long blocks, so p is only nominal
        p = min(p, 10_000)
    match method:
        case "naive" | "power":
            return 1, "1"
        case "binary_splitting":
            return _leaf(job)
        case "multipoint" if job.kind == "modular":
            whole = math.isqrt(job.n // max(job.shape.degree, 1)) or 1
            spare = max(whole.bit_length() - 3, 0)  # so that m is reached by doubling
            return whole >> spare << spare, "√(n/d), to three significant bits"
        case "multipoint":
            m, formula = n**0.5, "√n"
        case "paterson_stockmeyer":
            m = min(2 * root, 10 * p**0.25) ** 0.5 + 0.5
            formula = f"√(min(2 {root_formula}, 10 p^0.25))"
        case "rectangular" | "delta":
            m, formula = min(0.2 * p**0.4, root), f"min(0.2 p^0.4, {root_formula})"
        case "smith":
            m, formula = n**0.5, "√n"
        case _:
            m, formula = differences_step(TUNING["differences_step"], job, p)
            m = m + 0.5 - (m + 0.5) % 2 if job.shape.is_progression else m  # whole pairs
    return max(1, int(m + 1e-9)), formula


def table_step(job: Job) -> tuple[int, str]:
    """For Algorithm 3 on a kept table, where a block costs more to handle than its scalars do."""
    v = len(job.shape.degrees)
    m = min(
        limits.clamp(job.n) ** (1 / (v + 1)), TABLE_DEGREE / math.sqrt(max(weight(job.shape), 1))
    )
    return max(1, int(m + 1e-9)), f"min(n^(1/{v + 1}), {TABLE_DEGREE}/√w)"


def differences_step(c: dict[str, float], job: Job, p: int) -> tuple[float, str]:
    """A fitted power law in n, p and the weight w, capped where the set-up takes over."""
    n, w = limits.clamp(job.n), weight(job.shape)
    v = 1 if job.shape.is_progression else max(len(job.shape.degrees), 1)
    law = (c["scale"] * n ** c["n"] * p ** c["p"] / w ** c["weight"]) ** (4 / (v + 3))
    cap = c["root"] * (n / w) ** (1 / (v + 1))
    formula = "{scale:.2f} n^{n:.2f} p^{p:.2f} / w^{weight:.2f}".format(**c)
    if v > 1:
        formula = f"({formula})^(4/{v + 3})"
    return min(law, cap) + 0.5, f"min({formula}, {c['root']:.2f} (n/w)^(1/{v + 1})), w = {w}"


def _leaf(job: Job) -> tuple[int, str]:
    if job.shape.degrees:
        return 1, "1"
    growth = job.shape.growth(job.last) + 1
    if kernel := kernel_for_leaves(limits.clamp(job.n) * growth):
        # An exact product is cut in several leaves, so that their common factor goes early.
        wanted = job.bits // LEAVES if job.kind == "exact" else job.bits
        bits = min(max(wanted, SHORTEST_LEAF), LONGEST_LEAF, 2 * longest_factor(kernel))
        m = min(int(bits / growth), job.n)
        return max(m, 1), f"leaves of up to {bits:,} bits"
    short = max(1, min(LEAF_DEGREE // max(job.shape.degree, 1), math.isqrt(job.n) // 8))
    formula = f"min({LEAF_DEGREE}/d, √n/8)"
    return (short << RUN_LEVELS, f"{2**RUN_LEVELS} {formula}") if short >= 4 else (short, formula)
