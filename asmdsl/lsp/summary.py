"""What an editor shows of a solution."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from asmdsl import Plan, Solution, Status
from asmdsl.report.numbers import counted, duration


class Summary(NamedTuple):
    """`size` is the answer, and `claim` how sure it is. `stations` says where each step is done."""

    size: str
    claim: str
    stations: dict[str, str]

    def title(self, before: Summary | None) -> str:
        was = f" (was {before.size})" if before and before.size != self.size else ""
        return f"{self.size}, {self.claim}{was}"


def summary_of(solution: Solution) -> Summary:
    plan, is_free = solution.plan, solution.cycle_bound is not None
    if plan is None:
        is_proven = solution.status == Status.INFEASIBLE
        return Summary("no plan", "proven" if is_proven else "undecided", {})
    size = counted(plan.station_count, "station")
    if plan.model.most_operators > 1:
        size = f"{counted(plan.operator_count, 'operator')} on {size}"
    if fed := plan.total_operators - plan.operator_count:
        size += f" + {fed} on feeders"
    if is_free:
        size += f" at a cycle of {duration(plan.cycle)}"
    claim = "proven" if solution.status == Status.OPTIMAL else "not proven"
    if solution.status != Status.OPTIMAL:
        bound = duration(solution.cycle_bound or 0) if is_free else solution.operator_bound
        claim += f": the lower bound is {bound}"
    return Summary(
        size, claim + ", not stable" * (not plan.stable), dict(_stations(plan, "station"))
    )


def _stations(plan: Plan, noun: str, shared: str = "") -> Iterator[tuple[str, str]]:
    """The steps of what is built in place all have the `shared` station of their part."""
    own = {s.name: shared or f"{noun} {s.station} {s.side or ''}".rstrip() for s in plan.steps}
    yield from own.items()
    for each in plan.subassemblies:
        yield from _stations(each.plan, "feeder station", "" if each.feeder else own[each.name])
