"""`asymptotics`: how a sequence grows, with proved constants."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flint import acb
from sympy import Expr, Symbol
from sympy.printing.defaults import Printable

from holosym.api.call import Call
from holosym.api.parsing import without_entry
from holosym.api.public import options_among, public
from holosym.backends.ball import accuracy
from holosym.backends.precision import working_precision
from holosym.deriving.substitution import with_recurrences
from holosym.errors import ArgumentError, PrecisionError
from holosym.infinity.exact.errors import Undecided, Unproved
from holosym.infinity.expander import Expander
from holosym.infinity.formula import Writer, select
from holosym.infinity.limit import persevere
from holosym.limits import check_size
from holosym.presentation.rounding import present
from holosym.proving.goal import Goal
from holosym.proving.numeric import NumericEvaluator
from holosym.proving.prover import SPARE_BITS, first_precision
from holosym.proving.strategies.limit import sequences
from holosym.reading.scalars import whole_number
from holosym.storage import stored_record
from holosym.walking.balls import real_if_possible

MOST_TERMS = 100


@stored_record("asymptotics")
@dataclass(frozen=True, repr=False)
class Asymptotics(Printable):
    """The sequence is `expr` + O(`remainder`) as `index` tends to infinity."""

    expr: Expr
    remainder: Expr
    index: Symbol

    def _sympystr(self, printer: Any) -> str:
        expr, remainder = map(printer._print, (self.expr, self.remainder))
        return expr if self.remainder == 0 else f"{expr} + O({remainder})"

    def _latex(self, printer: Any) -> str:
        expr, remainder = map(printer._print, (self.expr, self.remainder))
        return expr if self.remainder == 0 else rf"{expr} + O\left({remainder}\right)"


@public
def asymptotics(
    expr: Any,
    *,
    terms: int = 3,
    dps: int = 15,
    subs: Mapping[Any, Any] | None = None,
    index: Any = None,
    **parameters: Any,
) -> Asymptotics:
    """The expansion of a sequence at infinity, with `terms` terms for each dominant solution.

    The result's `expr` is the expansion, and its `remainder` is the size of what is left out. A
    constant is exact where that is known, and otherwise has `dps` proved digits.

    >>> motzkin = "(n+2)*a(n) = (2*n+1)*a(n-1) + 3*(n-1)*a(n-2), a(0) = a(1) = 1"
    >>> asymptotics(motzkin, terms=2, dps=10)
    1.465807536*3**n*(1 - 39/(16*n))/n**(3/2) + O(3**n/n**(7/2))
    """
    call = Call(without_entry(expr), True, options_among(locals()), parameters)
    terms = whole_number(terms, "terms", 1)
    check_size("terms", terms, MOST_TERMS, "ask for fewer")
    if call.bits is None:
        raise ArgumentError("the constants need a number of digits: give dps=15, or leave it out")
    source, wanted = call.source, call.bits
    sequence, *others = sequences(Goal(source.subject, call.values, variable=source.index))
    sequence = with_recurrences(sequence, source.index, source.start)
    if others:
        raise ArgumentError("this system has several sequences: pass one, such as system(n)[0]")

    def digits(value: acb) -> Expr:
        if accuracy(value) < wanted + SPARE_BITS:
            raise Undecided("a constant is not known to enough digits")
        return present(real_if_possible(value), wanted, None, call.digits)

    def attempt(bits: int, depth: int, is_grouping: bool) -> Asymptotics:
        expander = Expander(
            NumericEvaluator(call.settings), call.settings, bits, depth, is_grouping
        )
        groups, rest = select(expander, sequence, terms)
        writer = Writer(expander.algebra, source.index, digits)
        return Asymptotics(writer.expression(groups), writer.size(rest), source.index)

    try:
        with working_precision(first_precision(wanted)):
            return persevere(attempt, terms + 1, may_group=True)
    except Unproved as error:
        raise PrecisionError(
            f"no expansion can be proved: {error}. Give exact values, or take the parts one by one"
        ) from None
