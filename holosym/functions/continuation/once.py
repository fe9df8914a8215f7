"""The plan for a matrix that serves once. The planner counts on tables that outlive a call."""

from dataclasses import replace

from flint import ctx

from holosym.planning.plan import Plan
from holosym.walking.balls import BallDomain
from holosym.walking.settings import Settings
from holosym.walking.walk import Steps

TABLE_SECONDS = 3e-7  # for one operation on a coefficient of a block, in Python
LONG_LEAVES_FROM, FEWEST_STEPS = 20_000, 24  # bits, and steps
LEAF_SHARE = 0.8  # of the precision
CHAIN_COST = 0.75  # measured, over the estimate for a tree of such leaves


def plan_once(domain: BallDomain, walk: Steps, steps: range, settings: Settings) -> Plan:
    plan = domain.plan(walk, steps, settings)
    shape, m = plan.job.shape, plan.step
    if settings.method != "auto" or settings.step is not None:
        return plan
    if not shape.degrees:
        is_long = ctx.prec >= LONG_LEAVES_FROM and plan.steps >= FEWEST_STEPS and shape.degree
        return _by_long_leaves(domain, walk, steps, settings, plan) if is_long else plan
    if plan.is_native or plan.method in ("naive", "smith"):
        return plan
    products = shape.step_entries * shape.size * shape.monomials(1) * m / 2
    set_up = (products + plan.blocks * shape.entries) * shape.monomials(m) * TABLE_SECONDS
    naive = domain.plan(walk, steps, settings._replace(method="naive"))
    return naive if naive.seconds < plan.seconds + set_up else plan


def _by_long_leaves(
    domain: BallDomain, walk: Steps, steps: range, settings: Settings, plan: Plan
) -> Plan:
    """Binary splitting, whose exact leaves are about as long as the precision, and form a chain."""
    settings = settings._replace(method="binary_splitting")
    if plan.kernel in ("off", "portable"):
        return domain.plan(walk, steps, settings)
    length = plan.steps * plan.job.shape.growth(plan.job.last)
    leaves = max(1, round(length / (LEAF_SHARE * ctx.prec)))
    plan = domain.plan(walk, steps, settings._replace(step=-(-plan.steps // leaves)))
    formula = f"leaves of {LEAF_SHARE} p bits"
    return replace(plan, fold="chain", formula=formula, seconds=CHAIN_COST * plan.seconds)
