"""From a job to a plan: which methods suit it, and which of them is quickest."""

import math
from dataclasses import replace
from functools import lru_cache
from types import ModuleType

from holosym import limits
from holosym.algorithms import METHODS
from holosym.backends.ball import CHAIN_BITS
from holosym.errors import ArgumentError
from holosym.kernel.loading import native
from holosym.planning.job import Job
from holosym.planning.native import fits, native_guard_bits, native_step, native_work, suits
from holosym.planning.plan import GIVEN_STEP, Plan
from holosym.planning.steps import default_step, table_step
from holosym.planning.work import Work, work

BIT_BURST = "bit_burst"  # a method for a function: it is many products, and not one
EXACT_NAIVE_STEPS = 8  # up to here, an exact product is not worth a tree
TOO_SHORT_TO_WEIGH = 3e-4  # seconds


def objection(method: str, job: Job) -> str | None:
    """Why the method does not suit the job, if it does not."""
    if method == BIT_BURST:
        return "needs the value of an ODE, or a pFq that does not end"
    if method == "asymptotic":
        return "gives digits of one term or of a limit, so it needs dps= or prec="
    if method == "power" and job.shape.degree:
        return "needs coefficients that do not depend on the index"
    if method == "smith" and not job.is_numeric:
        return "divides, so it needs dps= or prec="
    if method == "smith" and not (job.is_sum and job.shape.is_separable):
        return "needs a sum of hypergeometric terms whose parameters occur only as a power x^k"
    if method == "multipoint" and (
        job.kind == "float" or job.kind == "exact" and job.shape.degrees
    ):
        return "needs fast polynomial arithmetic, which balls, rationals and residues have"
    return None


def choose(job: Job, method: str = "auto", step: int | None = None) -> Plan:
    return _choose(job, method, step, native())


def forget_plans() -> None:
    _choose.cache_clear()


@lru_cache(maxsize=1024)
def _choose(job: Job, method: str, step: int | None, kernel: ModuleType | None) -> Plan:
    if kernel is None:
        return _in_python(job, method, step)
    plan = _in_kernel(kernel, job, step) if method in ("auto", "differences") else None
    if plan and _is_unrivalled(plan):
        return plan
    rival = _in_python(job, method, step)
    return plan if plan and plan.seconds < rival.seconds else replace(rival, kernel=kernel.NAME)


def _is_unrivalled(plan: Plan) -> bool:
    """Whether weighing the methods in Python would be a waste of time."""
    shape = plan.job.shape
    is_usual = shape.degree and shape.degrees and shape.size <= 8 and plan.formula != GIVEN_STEP
    return bool(is_usual and plan.kernel != "portable") or plan.seconds < TOO_SHORT_TO_WEIGH


def _in_kernel(kernel: ModuleType, job: Job, step: int | None) -> Plan | None:
    if not suits(job):
        return None
    m, formula = native_step(kernel, job) if step is None else (step, GIVEN_STEP)
    if not fits(job, m):
        return None
    bits = job.bits + native_guard_bits(job, m)
    counts = native_work(kernel, job._replace(bits=bits), m)
    plan = _assemble(job, "differences", (m, formula), bits, "chain", counts, "native")
    return replace(plan, kernel=kernel.NAME, is_native=True)


def _in_python(job: Job, method: str, step: int | None) -> Plan:
    if method == "auto":
        plans = [_plan(job, name, _step(job, name, step)) for name in _candidates(job, step)]
        if step is None and len(plans) > 1 and job.is_numeric and job.shape.degrees:
            plans.append(_plan(job, "rectangular", table_step(job)))
        return min(plans, key=lambda plan: plan.seconds)
    if reason := objection(method, job):
        others = ", ".join(name for name in METHODS if not objection(name, job))
        raise ArgumentError(f'method="{method}" {reason}. These suit the input: auto, {others}')
    return _plan(job, method, _step(job, method, step))


def _candidates(job: Job, step: int | None) -> list[str]:
    if job.shape.degree == 0 and step is None:
        return ["power"]
    if job.kind == "exact":
        return ["naive" if job.n <= EXACT_NAIVE_STEPS and step is None else "binary_splitting"]
    if job.kind == "modular":
        names = ["binary_splitting", "multipoint"]
    elif job.shape.degrees:
        names = ["differences", "delta", "rectangular", "smith"]
    else:
        names = ["binary_splitting", "differences", "smith"]
    return [name for name in ["naive"] * (step is None) + names if not objection(name, job)]


def _step(job: Job, method: str, step: int | None) -> tuple[int, str]:
    if step is None or method in ("naive", "power"):
        return default_step(method, job)
    return step, GIVEN_STEP


def _plan(job: Job, method: str, step: tuple[int, str]) -> Plan:
    m = step[0]
    bits = job.bits + (guard_bits(method, job, m) if job.is_numeric else 0)
    options = {fold: work(method, job._replace(bits=bits), m, fold) for fold in _folds(method, job)}
    fold = min(options, key=lambda name: options[name].seconds(method))
    return _assemble(job, method, step, bits, fold, options[fold], method)


def _assemble(
    job: Job, method: str, step: tuple[int, str], bits: int, fold: str, counts: Work, weights: str
) -> Plan:
    m, formula = step
    return Plan(
        method=method,
        step=m,
        formula=formula,
        working_precision=bits if job.is_numeric else None,
        fold=fold,
        nonscalar=round(counts.nonscalar),
        scalar=round(counts.scalar),
        coefficient=round(counts.coefficient),
        seconds=counts.seconds(weights) + (job.terms - 1) * limits.SECONDS_PER_SYMPY_TERM,
        memory=_memory(job, counts, bits),
        job=job,
    )


def _memory(job: Job, counts: Work, bits: int) -> float:
    """The numbers, the expanded blocks, and an exact polynomial once more as SymPy's."""
    exponents = len(job.shape.degrees) if job.kind == "exact" else 0
    number = job.terms * (limits.clamp(bits) / 8 + 16 + exponents) * (1 + job.is_complex)
    result = (job.terms - 1) * limits.BYTES_PER_SYMPY_TERM
    return (counts.numbers + 8) * number + counts.table_bytes + result


def _folds(method: str, job: Job) -> tuple[str, ...]:
    if method in ("power", "smith") or job.kind == "modular":
        return ("chain",)
    if job.kind == "exact":
        return ("chain",) if method == "naive" else ("tree",)
    return ("tree",) if method == "binary_splitting" else ("chain", "tree")


def guard_bits(method: str, job: Job, m: int) -> int:
    """A guess at the bits that the product loses. If it loses more, the caller tries again."""
    shape, length = job.shape, job.n.bit_length()
    guard = 4 + (3 * length + 2 * CHAIN_BITS if shape.size > 1 or job.is_complex else length)
    block = min(m * m if method == "paterson_stockmeyer" else m, job.n)
    if method == "multipoint":  # remainders of long polynomials are unstable
        return guard + 2 * (block * shape.degree + 1) * (length + 2)
    if method in ("paterson_stockmeyer", "rectangular", "delta", "differences"):
        # Signs cancel in an expanded block. Allow for the worst where that is almost free.
        worst = block * shape.growth(job.last)
        guard += math.ceil(1.5 * block * max(shape.total_degree, 1) + min(worst, job.bits / 128))
    return guard
