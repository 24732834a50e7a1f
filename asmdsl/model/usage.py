"""How much of each rule's room a load takes, for people to read. Nothing is decided here."""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import Literal, NamedTuple

from asmdsl.model.arrays import Model
from asmdsl.model.measures import Load
from asmdsl.model.workplace import load_of


class Usage(NamedTuple):
    """Times are seconds. A model's `used` leaves out its `reserve` for varying times."""

    rule: Literal["mean", "model", "limit", "tools"]
    name: str
    used: float
    allowed: float
    reserve: float = 0

    @property
    def is_time(self) -> bool:
        return self.rule in ("mean", "model")

    @property
    def share(self) -> float:
        taken = self.used + self.reserve
        return taken / self.allowed if self.allowed else math.inf if taken else 0


def usages(model: Model, load: Load, copies: int) -> list[Usage]:
    """The mean, each model, each limit and the tools. A plain product's model has no name."""
    tick, product, measures = model.tick, model.product, model.measures
    found = [Usage("mean", "", float(load.ticks * tick), float(copies * model.cycle))]
    if measures is None:
        return found
    load = load if load.times else _nothing(model)
    allowed = math.inf if measures.peak is None else float(copies * model.cycle * measures.peak)
    names = [variant.name for variant in product.models] or [""] * bool(measures.reserve)
    for name, time, variance in zip(names, load.times, load.variances, strict=False):
        reserve = math.sqrt(measures.reserve * variance) * float(tick)
        found.append(Usage("model", name, float(time * tick), allowed, reserve))
    for limit, used, unit in zip(product.limits, load.uses, measures.use_units, strict=True):
        found.append(Usage("limit", limit.name, float(used * unit), float(limit.most)))
    if product.tools:
        found.append(Usage("tools", "", load.tools.bit_count(), product.tools))
    return found


def chance_in_time(model: Model, load: Load, copies: int) -> float | None:
    """Of the model that is least likely to finish within the peak, if times vary."""
    measures = model.measures
    if measures is None or measures.peak is None or not any(load.variances):
        return None
    allowed = copies * model.cycle_ticks * measures.peak
    return min(
        NormalDist(time, math.sqrt(variance * measures.variance_unit)).cdf(float(allowed))
        if variance
        else float(time <= allowed)
        for time, variance in zip(load.times, load.variances, strict=True)
    )


def _nothing(model: Model) -> Load:
    times, variances, uses = ((0,) * len(vector) for vector in load_of(model, [0])[1:4])
    return Load(0, times, variances, uses)
