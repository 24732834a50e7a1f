"""What a proof may claim of its plan. Each claim says that no plan of some kind exists."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from asmdsl.diagnostics import Position
from asmdsl.model.arrays import Model
from asmdsl.model.plan import Plan

CLAIMS = ("stability", "cycle", "operators", "copies", "stations", "energy")


class Unproven(Exception):
    """The evidence does not bear the claim out. The position is in the spec."""

    def __init__(self, reason: str, position: Position | None = None) -> None:
        self.reason, self.position = reason, position


class Rival(NamedTuple):
    """The plans that would beat the claim: within these limits, and with less energy, if given."""

    model: Model
    stable: bool
    stations: int
    operators: int
    energy: Fraction | None = None

    @property
    def most_operators(self) -> int:
        return min(self.operators, self.stations * self.model.most_operators)


def claims_on(plan: Plan, model: Model) -> Iterator[tuple[str, Rival | None]]:
    """In the order of the ranking; each rests on those before it. None: it has no rival."""
    any_plan = Rival(model, plan.stable, model.station_limit, model.operator_limit)
    yield "stability", None if plan.stable else any_plan._replace(stable=True)
    if model.cycle_is_free:
        shorter = (plan.figures.cycle - 1) * model.grain
        yield "cycle", any_plan._replace(model=model.at_cycle(shorter)) if shorter else None
    rival, stations = any_plan._replace(model=plan.model), plan.station_count
    if model.most_operators > 1:
        yield "operators", rival._replace(operators=plan.operator_count - 1)
        rival = rival._replace(operators=plan.operator_count)
    if model.most_copies > 1:
        yield "copies", rival if plan.figures.copied else None
    # Only a plan without copies gets here, so a rival has at most an operator a side.
    is_short_handed = (
        model.most_operators > 1 and (stations - 1) * model.side_count < rival.operators
    )
    yield "stations", None if is_short_handed else rival._replace(stations=stations - 1)
    energy = plan.energy.exact_total
    is_least = energy <= unavoidable_energy(rival)
    yield "energy", None if is_least else rival._replace(stations=stations, energy=energy)


def unavoidable_energy(rival: Rival) -> Fraction:
    """Where no plan is stable, all have the whole cost; but some of several models may be."""
    return Fraction(0) if rival.stable or rival.model.mix else rival.model.product.weights.cost
