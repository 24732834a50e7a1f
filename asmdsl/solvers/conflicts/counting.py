"""Clashes that arithmetic shows at once, and that a search would take long to see."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from asmdsl.model.arrays import Model
from asmdsl.model.written_rules import Kind, Rule


def refute_by_counting(model: Model, rules: Sequence[Rule]) -> list[Rule]:
    """Some of the rules that cannot all hold, or none if counting shows no such thing."""
    cycle = next((rule for rule in rules if rule.kind == Kind.CYCLE), None)
    stations = next((rule for rule in rules if rule.kind == Kind.STATIONS), None)
    if cycle and model.times.max() > model.capacity:
        return [cycle]
    if cycle and stations and stations_for(model, range(model.size)) > model.station_limit:
        return [cycle, stations]
    for rule in rules:
        if cycle and rule.kind == Kind.TOGETHER and stations_for(model, rule.steps) > 1:
            return [cycle, rule]
        if stations and rule.kind == Kind.APART and len(rule.steps) > model.station_limit:
            return [stations, rule]
    if cycle and (crowded := _crowded_range(model, rules)):
        return [cycle, *crowded]
    return []


def stations_for(model: Model, steps: Iterable[int]) -> int:
    """A lower bound: by the steps' summed time, and by those that take over half the cycle."""
    times, capacity = model.times[list(steps)], max(model.capacity, 1)
    return max(-(-int(times.sum()) // capacity), int((2 * times > capacity).sum()))


def _crowded_range(model: Model, rules: Sequence[Rule]) -> list[Rule]:
    """`station` clauses that put more work on the same stations than these hold."""
    by_range: dict[tuple[int, int], list[Rule]] = {}
    for rule in rules:
        if rule.kind == Kind.STATION:
            first, last = model.first_station[rule.steps[0]], model.last_station[rule.steps[0]]
            by_range.setdefault((int(first), int(last)), []).append(rule)
    for (first, last), bound in by_range.items():
        if stations_for(model, (rule.steps[0] for rule in bound)) > last - first + 1:
            return bound
    return []
