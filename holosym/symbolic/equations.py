"""Linear equations in unknown sequences, solved for their newest terms."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from sympy import Expr, Function, Symbol
from sympy.core.function import AppliedUndef

from holosym.storage import stored_record
from holosym.symbolic.atoms import K, symbols_of


@stored_record("rule")
class Rule(NamedTuple):
    """f_j(K + depth) = Σ coefficients[l · depth + i] f_l(K + i) + forcing."""

    coefficients: tuple[Expr, ...]
    forcing: Expr


@stored_record("equations")
@dataclass(frozen=True)
class Equations:
    """The normal form of a `Recurrence`: one rule for each unknown sequence, in the index K."""

    names: tuple[str, ...]
    depth: int
    rules: tuple[Rule, ...]
    poles: tuple[Expr, ...]  # where one of these is zero, the rules say nothing
    given: tuple[tuple[tuple[int, int], Expr], ...]  # ((sequence, index), value); these win
    start: int
    origin: int  # the K of the first state, which may lie before the start
    first_step: int  # the rules hold from this K on
    index: Symbol = K  # as the user wrote it
    outputs: tuple[int, ...] = (0,)
    is_vector: bool = False
    bits: int = 0  # the precision of the floats that were given, if any
    shift: int = field(default=0, compare=False)  # as written, the index was K + shift
    floor: int | None = None  # no term below it may be asked for
    minimal: bool = False  # the smallest solution at infinity is meant, scaled by the given value
    # Of a system of derivatives: what was differentiated, and how often in each parameter.
    derived_from: "tuple[Equations, tuple[int, ...]] | None" = None

    @property
    def is_partial_sum(self) -> bool:
        """Whether they say s(K + 1) = s(K) + forcing at every step, as those of a `Sum` do."""
        is_plain = len(self.given) == 1 and not self.poles and self.first_step == self.start
        return self.names == ("sum",) and self.rules[0].coefficients == (1,) and is_plain

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, since every call looks the equations up in a cache or two."""
        return hash((self.names, self.rules, self.given, self.start))

    @cached_property
    def values(self) -> dict[tuple[int, int], Expr]:
        return dict(self.given)

    @cached_property
    def parameters(self) -> tuple[Symbol, ...]:
        symbols = {symbol for expr in self._expressions() for symbol in symbols_of(expr)}
        return tuple(sorted(symbols - {K}, key=str))

    @property
    def previous(self) -> Expr:
        """The first sequence at K."""
        return Function(self.names[0])(K)

    @cached_property
    def is_fractional(self) -> bool:
        """Whether the rule is a(K + 1) = (α a(K) + β)/(γ a(K) + δ), and so not linear."""
        calls = (call for expr in self._expressions() for call in expr.atoms(AppliedUndef))
        return any(call.has(K) for call in calls)

    @cached_property
    def irregular_steps(self) -> frozenset[int]:
        """The steps K whose newest term is given, or is not covered by the rules."""
        overruled = {index - self.depth for _, index in self.values}
        return frozenset(overruled | set(range(self.origin, self.first_step)))

    @cached_property
    def anchors(self) -> list[int]:
        """The K at which the whole state is given, in order."""
        state = [(j, i) for j in range(len(self.names)) for i in range(self.depth)]
        indices = sorted({index for _, index in self.values})
        return [k for k in indices if all((j, k + i) in self.values for j, i in state)]

    def _expressions(self) -> Iterator[Expr]:
        for rule in self.rules:
            yield from (*rule.coefficients, rule.forcing)
        yield from (*self.poles, *self.values.values())
