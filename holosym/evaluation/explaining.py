"""The plan for the main product of a question, without running it."""

from flint import ctx
from sympy import Expr, RisingFactorial, factorial, gamma, preorder_traversal

from holosym.backends.precision import working_precision
from holosym.evaluation.certify import first_precision
from holosym.evaluation.exact import ExactEvaluator
from holosym.evaluation.nested import Values, resolve
from holosym.evaluation.numeric import NumericEvaluator, is_far
from holosym.evaluation.options import Options
from holosym.evaluation.questions import Question
from holosym.planning.plan import Plan, closed_form
from holosym.running.domain import Domain
from holosym.running.residues import ResidueDomain
from holosym.running.route import Target
from holosym.special.series import Series, Summation


def plan_for(question: Question, bits: int | None, options: Options) -> Plan:
    """The plan for the longest regular stretch of the first product that the question needs."""
    settings = options.settings
    with working_precision(first_precision(bits or 0)):
        by_gamma = bits is not None and settings.method == "auto"
        main = (
            _main_product(*question[0].split(), by_gamma)
            if isinstance(question, list)
            else question
        )
        if isinstance(main, Series):
            summation = Summation(NumericEvaluator(settings), main, settings)
            last = summation.k if summation.has_ended else summation.course(ctx.prec)[-1][0]
            main = Target(main.problem, last)
        if not isinstance(main, Target):
            return closed_form(ctx.prec if bits else None)
        route, _ = main.route()
        domain: Domain = NumericEvaluator(settings, options.backend or "flint")
        if bits is None:
            ring = ExactEvaluator(settings).ring(route)
            domain = ring if options.modulus is None else ResidueDomain(ring, options.modulus)
        return domain.plan(main.problem, route.longest_stretch, settings)


def _main_product(expr: Expr, values: Values, by_gamma: bool) -> Target | Series | None:
    for node in preorder_traversal(expr):
        if not (isinstance(node, Expr) and node.args) or (
            by_gamma and node.func in (gamma, factorial)
        ):
            continue
        resolved = resolve(node, values)
        if isinstance(resolved, Expr):
            resolved = _main_product(resolved, {}, by_gamma)
        elif (
            by_gamma
            and node.func is RisingFactorial
            and is_far(int(node.args[1]) if resolved else 0, ctx.prec)
        ):
            continue
        if resolved is not None:
            return resolved
    return None
