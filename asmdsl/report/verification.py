"""What the checker of a proof file confirmed."""

from __future__ import annotations

from asmdsl.model.arrays import NO_LIMIT
from asmdsl.model.compiler import spec_cycle
from asmdsl.model.plan import Plan
from asmdsl.quantities import decimal_text
from asmdsl.report.numbers import counted
from asmdsl.results.verification import Verification


def render_verification(result: Verification, plan: Plan) -> str:
    cycle = f"{decimal_text(plan.model.cycle)} s"
    claims = {
        "stability": "the plan is stable" if plan.stable else "no plan is stable",
        "cycle": f"{cycle} is the shortest",
        "operators": f"{plan.operator_count} is the fewest",
        "copies": "none has fewer steps on copied stations",
        "stations": f"{plan.station_count} is the fewest",
        "energy": f"{plan.energy.total:.4f} is the least",
    }
    lines = [f"The plan is feasible at a cycle time of {cycle}{_line_of(plan)}."]
    lines += [f"  {claim:<10} verified: {claims[claim]}" for claim in result.verified]
    verdict = "not verified" if result.diagnostics else "left out of the proof"
    return "\n".join(lines + [f"  {claim:<10} {verdict}" for claim in result.left_out])


def _line_of(plan: Plan) -> str:
    """The claims are about this line, which the file may have chosen."""
    model, own = plan.model, spec_cycle(plan.model.product)
    text = f", not the spec's {decimal_text(own)} s" if own and own != model.cycle else ""
    limits = [counted(model.station_limit, "station")] * (
        model.station_limit < model.operator_limit
    )
    limits += [counted(model.operator_limit, "operator")] * (model.operator_limit < NO_LIMIT)
    return text + f", on a line of {' and '.join(limits)}" * bool(limits)
