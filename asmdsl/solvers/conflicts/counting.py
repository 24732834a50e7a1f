"""Clashes that arithmetic shows at once, and that a search would take long to see."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from asmdsl.model.arrays import NO_LIMIT, Model
from asmdsl.model.workplace import cycles_for, load_of
from asmdsl.model.written_rules import Kind, Rule


def refute_by_counting(model: Model, rules: Sequence[Rule]) -> list[Rule]:
    """Some of the rules that cannot all hold, or none if counting shows no such thing."""
    by_kind = {rule.kind: rule for rule in rules}
    stations, operators = by_kind.get(Kind.STATIONS), by_kind.get(Kind.OPERATORS)
    everything = range(model.size)
    for room in (rule for rule in rules if rule.kind in (Kind.CYCLE, Kind.LIMIT)):
        if any(stations_for(model, room, [step]) > 1 for step in _largest(model)):
            return [room]
        if stations and stations_for(model, room, everything) > model.station_limit:
            return [room, stations]
        if operators and _operators_for(model, room) > model.operator_limit:
            return [room, operators]
        for rule in rules:
            if rule.kind == Kind.TOGETHER and stations_for(model, room, rule.steps) > 1:
                return [room, rule]
        if crowded := _crowded_range(model, room, rules):
            return [room, *crowded]
    for rule in rules:
        if stations and rule.kind == Kind.APART and len(rule.steps) > model.station_limit:
            return [stations, rule]
    return []


def stations_for(model: Model, room: Rule, steps: Sequence[int]) -> int:
    """A lower bound under the cycle or a limit: by the sum, and by the steps over half of it."""
    load = load_of(model, steps)
    if room.kind == Kind.LIMIT:
        assert model.measures
        most = model.measures.most_uses[room.limit] * min(model.side_count, len(steps))
        return -(-load.uses[room.limit] // most) if most else NO_LIMIT * load.uses[room.limit]
    long = int((2 * model.times[list(steps)] > model.capacity).sum())
    if model.is_textbook:
        return max(-(-load.ticks // max(model.capacity, 1)), long) + (
            load.ticks > 0 == model.capacity
        )
    staff = model.most_copies * min(model.side_count, len(steps))
    return max(-(-cycles_for(model, load) // staff), long * (len(steps) > 1))


def _operators_for(model: Model, room: Rule) -> int:
    if room.kind == Kind.LIMIT:
        return stations_for(model, room, range(model.size))
    return cycles_for(model, load_of(model, range(model.size)))


def _largest(model: Model) -> Iterable[int]:
    return [int(model.times.argmax())] if model.is_textbook else range(model.size)


def _crowded_range(model: Model, room: Rule, rules: Sequence[Rule]) -> list[Rule]:
    """`station` clauses that put more work on the same stations than these hold."""
    by_range: dict[tuple[int, int], list[Rule]] = {}
    for rule in rules:
        if rule.kind == Kind.STATION:
            first, last = model.first_station[rule.steps[0]], model.last_station[rule.steps[0]]
            by_range.setdefault((int(first), int(last)), []).append(rule)
    for (first, last), bound in by_range.items():
        if stations_for(model, room, [rule.steps[0] for rule in bound]) > last - first + 1:
            return bound
    return []
