"""The figures of a product's best plan, and whether one version's are worse than another's."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from asmdsl.checking.finder import Finder
from asmdsl.checking.soundness import feasibility
from asmdsl.control import Control
from asmdsl.diagnostics import Diagnostic, Severity
from asmdsl.model.arrays import Model
from asmdsl.model.compiler import overlong_steps
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan
from asmdsl.proof.cpsat import find_plan
from asmdsl.quantities import decimal_text

Verdict = Literal["not-worse", "worse", "undecided"]
FIGURES = ("feasible", "stable", "cycle", "stations", "efficiency", "turns", "energy")


@dataclass(frozen=True)
class Figure:
    """`value` is None without a plan, without a cycle time or, for turns, without stability."""

    value: bool | int | float | None = None
    proven: bool = False


@dataclass(frozen=True)
class Figures:
    """Of the best plan known for one version. `diagnostics` say why there is none, if so."""

    feasible: Figure
    stable: Figure = Figure()
    cycle: Figure = Figure()
    stations: Figure = Figure()
    efficiency: Figure = Figure()
    turns: Figure = Figure()
    energy: Figure = Figure()
    plan: Plan | None = field(default=None, repr=False)
    diagnostics: tuple[Diagnostic, ...] = ()
    _station_bound: int = field(default=0, repr=False)
    _cycle_bound: float | None = field(default=None, repr=False)  # where the cycle is free

    def to_dict(self) -> dict[str, Any]:
        return {name: dict(vars(getattr(self, name))) for name in FIGURES}


def measure(model: Model, is_sized: bool, control: Control, rival: Plan | None) -> Figures:
    """`rival` is the other version's plan: if it is as good here, a difference is mere noise."""
    from asmdsl.api.certifying import certify_model

    if overlong := tuple(overlong_steps(model)):
        return Figures(Figure(False, True), diagnostics=overlong)
    finder = Finder(model, control)
    if failure := feasibility(finder, control):
        is_proven = failure.severity == Severity.ERROR
        return Figures(Figure(False, is_proven), diagnostics=(failure,))
    certificate = certify_model(model, control.share(0.8))
    finder.add(certificate.plan)
    finder.add(rival and _carried_over(rival, model))
    plan = min(finder.plans, key=lambda plan: plan.rank)
    are_turns_proven = plan.turns == 0
    if certificate.energy_proven and not model.cycle_is_free:
        plan, are_turns_proven = _fewest_turns(plan, control)
    is_cycle_proven = certificate.cycle_proven or not model.cycle_is_free
    figures = Figures(
        feasible=Figure(True, True),
        stable=Figure(plan.stable, plan.stable or certificate.stability_proven),
        turns=Figure(plan.turns, are_turns_proven),
        plan=plan,
    )
    if not is_sized:
        return figures
    return replace(
        figures,
        cycle=Figure(plan.cycle, is_cycle_proven),
        stations=Figure(plan.station_count, certificate.stations_proven),
        efficiency=Figure(plan.efficiency, certificate.stations_proven and is_cycle_proven),
        energy=Figure(plan.energy.total, certificate.energy_proven),
        _station_bound=certificate.lower_bound,
        _cycle_bound=certificate.cycle_bound if model.cycle_is_free else None,
    )


def compare(old: Figures, new: Figures) -> tuple[Verdict, str]:
    """Worse takes a proof; a loss without one may be the search's fault. With the reason why."""
    if old.feasible == Figure(False, True):
        return "not-worse", "the old version had no feasible plan"
    losses = list(_losses(old, new))
    if proven := [loss for loss, is_proven in losses if is_proven]:
        return "worse", "; ".join(proven)
    if losses:
        seeming = " and that ".join(loss for loss, _ in losses)
        return "undecided", f"it seems that {seeming}, but the search may have missed a plan"
    return "not-worse", ""


def _losses(old: Figures, new: Figures) -> Iterator[tuple[str, bool]]:
    if not new.plan:
        yield "the product has no feasible plan", new.feasible.proven and old.feasible.proven
    if not (old.plan and new.plan):
        return
    if old.plan.stable and not new.plan.stable:
        yield "the product has no stable sequence", new.stable.proven
    if old.stations.value is None or new.stations.value is None:
        return
    # A stable plan that the search missed might have been the old version's best, and longer.
    is_old_firm = old.stable.proven
    is_same_line = old.plan.model.station_limit == new.plan.model.station_limit
    if is_same_line and old._cycle_bound is not None and new._cycle_bound is not None:
        if new.plan.cycle > old.plan.cycle:
            was, now = decimal_text(old.plan.cycle), decimal_text(new.plan.cycle)
            is_proven = new.cycle.proven or new._cycle_bound > old.plan.cycle
            yield f"the line needs a cycle of {now} s instead of {was} s", is_old_firm and is_proven
    elif (count := new.plan.station_count) > (old_count := old.plan.station_count):
        is_proven = new.stations.proven or new._station_bound > old_count
        yield f"the line needs {count} stations instead of {old_count}", is_old_firm and is_proven


def _carried_over(plan: Plan, model: Model) -> Plan | None:
    number = {name: step for step, name in enumerate(model.names)}
    order = [number[name] for name in plan.sequence if name in number]
    return score(model, order) if len(order) == model.size else None


def _fewest_turns(plan: Plan, control: Control) -> tuple[Plan, bool]:
    """Plans that are equally good may differ in turns, so the figure is the least among them."""
    while plan.turns:
        outcome = find_plan(
            plan.model,
            control,
            max_stations=plan.station_count,
            max_turns=plan.turns - 1,
            max_energy=plan.energy.exact_total,
        )
        if not outcome.plan:
            return plan, outcome.infeasible
        plan = outcome.plan
    return plan, plan.stable
