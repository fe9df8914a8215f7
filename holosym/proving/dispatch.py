"""The choice of a strategy. A new one is a file in `strategies`, and a line here."""

from holosym.proving.goal import Goal
from holosym.proving.strategies.closed_form import ByClosedForm
from holosym.proving.strategies.continuation import ByContinuation, ByHypergeometric
from holosym.proving.strategies.counts import ByCounts
from holosym.proving.strategies.derivation import ByDerivation
from holosym.proving.strategies.leap import ByLeap
from holosym.proving.strategies.limit import ByLimit
from holosym.proving.strategies.minimal import ByDescent, ByMinimal, ByMinimalParts
from holosym.proving.strategies.pieces import ByPieces, ByRanges
from holosym.proving.strategies.polynomial import ByPolynomial
from holosym.proving.strategies.quotient import ByQuotient, ByQuotientLimit
from holosym.proving.strategies.remainder import ByRemainder
from holosym.proving.strategies.reversal import ByReversal
from holosym.proving.strategies.series import BySeries
from holosym.proving.strategies.skipping import BySkipping
from holosym.proving.strategies.steps import BySteps
from holosym.proving.strategies.terms import ByFewTerms, ByTerms
from holosym.proving.strategies.walk import ByWalk
from holosym.proving.strategy import Strategy
from holosym.proving.unfolding import unfolded
from holosym.walking.settings import Settings

STRATEGIES: tuple[type[Strategy], ...] = (
    ByMinimal,
    ByReversal,
    BySkipping,
    ByRanges,
    ByPieces,
    ByPolynomial,
    ByDerivation,
    ByContinuation,
    ByHypergeometric,
    ByQuotientLimit,
    ByLimit,
    ByQuotient,
    BySteps,
    ByRemainder,
    ByCounts,
    ByFewTerms,
    ByMinimalParts,
    ByClosedForm,
    ByDescent,
    ByLeap,
    ByWalk,
    BySeries,
)


def choose(goal: Goal, settings: Settings, precision: int | None) -> Strategy:
    """The first strategy that takes the goal, or else takes the one that it unfolds into.

    What unfolds no further is evaluated from its parts.
    """
    for kind in STRATEGIES:
        if strategy := kind.of(goal, settings, precision):
            return strategy
    if (inner := unfolded(goal)) is None:
        return ByTerms.of(goal, settings, precision) or ByClosedForm(goal, settings)
    if not inner.is_compiled:  # the method that was asked for need not suit a rewritten formula
        settings = settings._replace(insist=False)
    return choose(inner, settings, precision)
