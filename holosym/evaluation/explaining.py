"""The plan for the main product of a question, without running it."""

from sympy import Expr, preorder_traversal

from holosym.backends.precision import working_precision
from holosym.errors import ArgumentError
from holosym.evaluation.certify import first_precision
from holosym.evaluation.exact import ExactEvaluator
from holosym.evaluation.nested import Values, resolve
from holosym.evaluation.numeric import NumericEvaluator
from holosym.evaluation.options import Options
from holosym.evaluation.questions import Question
from holosym.planning.plan import Plan
from holosym.running.domain import Domain
from holosym.running.residues import ResidueDomain
from holosym.running.route import Target
from holosym.special.series import Series, Summation


def plan_for(question: Question, bits: int | None, options: Options) -> Plan:
    """The plan for the longest regular stretch of the first product that the question needs."""
    main = _main_product(*question[0].split()) if isinstance(question, list) else question
    if not isinstance(main, Target | Series):
        raise ArgumentError("this is evaluated in closed form, so there is no product to explain")
    settings = options.settings
    with working_precision(first_precision(bits or 0)):
        domain: Domain = NumericEvaluator(settings, options.backend or "flint")
        if isinstance(main, Series):
            summation = Summation(NumericEvaluator(settings), main, settings)
            ended = summation.has_ended
            main = Target(
                main.problem,
                summation.k if ended else summation.course(first_precision(bits or 0))[-1][0],
            )
        route, _ = main.route()
        steps = max(route.stretches, key=lambda leg: leg.stop - leg.start, default=range(0))
        if bits is None:
            domain = ring = ExactEvaluator(settings).ring(route)
            if options.modulus is not None:
                domain = ResidueDomain(ring, options.modulus, lifted=False)
        return domain.plan(main.problem, steps, settings)


def _main_product(expr: Expr, values: Values) -> Target | Series | None:
    for node in preorder_traversal(expr):
        resolved = resolve(node, values) if isinstance(node, Expr) and node.args else None
        if isinstance(resolved, Target | Series):
            return resolved
        if resolved is not None:
            return _main_product(resolved, {})
    return None
