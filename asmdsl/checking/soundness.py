"""Whether a product can be built at all, and without turning loose parts over."""

from __future__ import annotations

from asmdsl.checking.finder import Finder
from asmdsl.checking.limits import Limits
from asmdsl.control import Control
from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.model.arrays import Model
from asmdsl.model.compiler import compile_model, spec_cycle
from asmdsl.product import Product
from asmdsl.proof.conflicts import explain_infeasible
from asmdsl.proof.conflicts.wording import describe_instability
from asmdsl.quantities import Number
from asmdsl.search.construct import construct

# A sound spec takes an attempt or two, as a rule. Many more still cost less than loading a solver.
_FEWEST_ATTEMPTS, _MOST_ATTEMPTS = 2, 32
_STEPS_IN_ALL_ATTEMPTS = 5000
MORE_EFFORT = "pass a longer --time-limit"


def compile_as_given(
    product: Product, cycle: Number | None, stations: int | None
) -> tuple[Model, bool]:
    """The model, and whether the line has a size. If not, one station can do all the work."""
    if (cycle, stations, spec_cycle(product), product.stations) == (None, None, None, None):
        return compile_model(product, cycle=sum(step.time for step in product.steps) or 1), False
    return compile_model(product, cycle=cycle, stations=stations), True


def feasibility(finder: Finder, control: Control) -> Diagnostic | None:
    """None once the finder has a feasible plan; else the conflict, or that it is undecided."""
    model = finder.model
    attempts = max(_FEWEST_ATTEMPTS, min(_MOST_ATTEMPTS, _STEPS_IN_ALL_ATTEMPTS // model.size))
    attempt = construct(model, attempts, control.seed, give_up=lambda: control.expired)
    finder.add(attempt)
    if finder.plans:
        return None
    # Packing a tight line is work for the search; any other failure hints at a conflict.
    if any(violation.code != "too-many-stations" for violation in attempt.violations):
        explanation = explain_infeasible(model, control)
        if explanation.diagnostic:
            return explanation.diagnostic
        finder.add(explanation.plan)
    if finder.find(Limits()):
        return None
    if finder.rules_out(Limits()):
        return explain_infeasible(model, control, is_proven=True).diagnostic
    message = "no feasible plan was found, and no proof that none exists"
    source = model.product.source
    return Diagnostic(
        "undecided-feasibility", message, None, source, MORE_EFFORT, severity=Severity.UNDECIDED
    )


def instability(finder: Finder) -> Diagnostic | None:
    """The warning, if it is proven that no stable sequence exists."""
    if finder.find(Limits(stable=True)) or not finder.rules_out(Limits(stable=True)):
        return None
    return describe_instability(finder.plans[0])
