"""Expectations as upper limits on one plan."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from asmdsl.directions import MOTIONS
from asmdsl.model.arrays import Model
from asmdsl.model.plan import Plan
from asmdsl.product import Expectation, Metric

NEEDS_CYCLE: tuple[Metric, ...] = ("stations", "efficiency", "energy")


@dataclass(frozen=True)
class Limits:
    """None is no limit. Only a stable plan has turns, so a limit on them comes with `stable`."""

    stable: bool = False
    stations: int | None = None
    turns: int | None = None
    energy: Fraction | None = None

    @classmethod
    def of(cls, model: Model, expectations: Iterable[Expectation]) -> Limits:
        limits = cls()
        for expectation in expectations:
            metric, limit = expectation.metric, expectation.limit
            if limit is None:
                limits = replace(limits, stable=True)
            elif metric != "efficiency":
                limits = limits.at_most(metric, limit)
            elif limit > 0:
                limits = limits.at_most("stations", model.total * model.tick / model.cycle / limit)
        return limits

    @classmethod
    def reached_by(cls, plan: Plan) -> Limits:
        return cls(plan.stable, plan.station_count, plan.turns, plan.energy.exact_total)

    def at_most(self, metric: Metric, limit: Fraction | int) -> Limits:
        """These limits and one more. Efficiency is limited through the stations."""
        if metric == "energy":
            return replace(self, energy=_least(self.energy, limit))
        if metric == "turns":
            return replace(self, stable=True, turns=math.floor(_least(self.turns, limit)))
        return replace(self, stations=math.floor(_least(self.stations, limit)))

    def beating(self, plan: Plan, metric: Metric) -> Limits:
        """These limits, and a better figure than the plan's."""
        step = _energy_step(plan.model) if metric == "energy" else 1
        return self.at_most(metric, figure(plan, metric) - step)

    def implies(self, other: Limits) -> bool:
        """Whether every plan within these limits is within the other's."""
        pairs = (
            (self.stations, other.stations),
            (self.turns, other.turns),
            (self.energy, other.energy),
        )
        return self.stable >= other.stable and all(
            loose is None or (tight is not None and tight <= loose) for tight, loose in pairs
        )

    def met_by(self, plan: Plan) -> bool:
        return plan.feasible and Limits.reached_by(plan).implies(self)


def figure(plan: Plan, metric: Metric) -> Fraction | int:
    """What `Limits.at_most` limits for this metric: less is better."""
    if metric == "energy":
        return plan.energy.exact_total
    return plan.turns or 0 if metric == "turns" else plan.station_count


def _least(present: Fraction | int | None, limit: Fraction | int) -> Fraction:
    return Fraction(limit if present is None else min(present, limit))


def _energy_step(model: Model) -> Fraction:
    """The energies of feasible plans are whole multiples of this."""
    weights = model.product.weights
    units = (
        weights.cost,
        weights.cost * weights.instability / (len(MOTIONS) * model.size),
        weights.cost * weights.turns / model.size,
        weights.idle * model.tick / model.cycle,
    )
    return Fraction(1, math.lcm(*(unit.denominator for unit in units)))
