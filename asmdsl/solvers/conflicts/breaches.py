"""Steps in order and on stations, and the rules that this breaks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import and_

from asmdsl.directions import opposite
from asmdsl.model.arrays import NO_HOME, Model
from asmdsl.model.measures import Load
from asmdsl.model.plan import Plan
from asmdsl.model.timing import loads_of
from asmdsl.model.workplace import Loads, cycles_for, cycles_of, keeps_tools, members_of
from asmdsl.model.written_rules import Kind, Rule


@dataclass(frozen=True)
class Layout:
    """Some or all of a model's steps. Their stations do not fall along the order."""

    order: tuple[int, ...]
    station: Mapping[int, int]
    side: Mapping[int, int] = field(default_factory=dict)  # where not the first that is allowed

    @classmethod
    def of(cls, plan: Plan) -> Layout:
        return cls(plan.order, dict(enumerate(plan.station_of)), dict(enumerate(plan.side_of)))

    def sides(self, model: Model) -> dict[int, int]:
        return {step: self.side.get(step, model.sides[step][0]) for step in self.order}

    def completed(self, steps: Iterable[int]) -> Layout:
        """With those of the steps that it lacks at the end, each on a station of its own."""
        missing = [step for step in steps if step not in self.station]
        free = max(self.station.values(), default=-1) + 1
        added = {step: station for station, step in enumerate(missing, free)}
        return replace(self, order=(*self.order, *missing), station={**self.station, **added})

    def moved(self, step: int, beside: int, behind: bool) -> Layout:
        """With `step` right in front of or behind another, on that one's station."""
        order = [other for other in self.order if other != step]
        order.insert(order.index(beside) + behind, step)
        return replace(
            self, order=tuple(order), station={**self.station, step: self.station[beside]}
        )


def breaches(model: Model, rules: Sequence[Rule], layout: Layout) -> Iterator[list[Rule]]:
    """Each breach, as the rules behind it: one, or all that leave a step without a direction."""
    place = {step: index for index, step in enumerate(layout.order)}
    bases = [next((s for s in layout.order if build.is_part[s]), None) for build in model.builds]
    is_paced = any(rule.kind == Kind.CYCLE for rule in rules)
    narrowing: dict[tuple[int, int], list[tuple[Rule, int]]] = defaultdict(list)
    for rule in rules:
        if rule.kind in (Kind.INSERT, Kind.ALONG):
            mover = max(rule.steps, key=place.__getitem__)
            directions = rule.directions if mover == rule.steps[0] else opposite(rule.directions)
            narrowing[rule.build, mover].append((rule, directions))
        elif rule.kind == Kind.OPERATORS:
            if _operators(model, layout, is_paced) > model.operator_limit:
                yield [rule, *(other for other in rules if other.kind == Kind.CYCLE)]
        elif not _holds(model, rule, layout, place, bases[rule.build]):
            yield [rule]
    for limits in narrowing.values():
        if not reduce(and_, (directions for _, directions in limits)):
            yield [rule for rule, _ in limits]


def satisfies(model: Model, rules: Sequence[Rule], layout: Layout) -> bool:
    return not any(breaches(model, rules, layout))


def _line(model: Model, layout: Layout) -> list[Loads]:
    sides = layout.sides(model) if model.is_ordered else {}
    return [loads_of(model, s, sides) for s in members_of(layout.order, layout.station).values()]


def _loads(model: Model, layout: Layout) -> list[Load]:
    return [load for loads in _line(model, layout) for load in loads.values()]


def _operators(model: Model, layout: Layout, is_paced: bool) -> int:
    staff = (
        (cycles_of(model, loads) if is_paced else 1) * len(loads) for loads in _line(model, layout)
    )
    return max(layout.station.values()) + 1 + sum(count - 1 for count in staff)


def _holds(
    model: Model, rule: Rule, layout: Layout, place: Mapping[int, int], base: int | None
) -> bool:
    steps, station = rule.steps, layout.station
    match rule.kind:
        case Kind.AFTER:
            return place[steps[1]] < place[steps[0]]
        case Kind.TOUCH if steps[0] == base:
            return True
        case Kind.AFTER_ANY | Kind.TOUCH:
            return any(place[other] < place[steps[0]] for other in steps[1:])
        case Kind.PRECEDENCE_SET:
            return place[steps[2]] < max(place[steps[0]], place[steps[1]])
        case Kind.TOGETHER:
            return len({station[step] for step in steps}) == 1
        case Kind.APART:
            return len({station[step] for step in steps}) == len(steps)
        case Kind.STATION:
            first, last = model.first_station[steps[0]], model.last_station[steps[0]]
            return bool(first <= station[steps[0]] <= last)
        case Kind.CYCLE:
            return all(
                cycles_for(model, load) <= model.most_copies for load in _loads(model, layout)
            )
        case Kind.LIMIT:
            assert model.measures
            limit = model.measures.most_uses[rule.limit]
            return all(load.uses[rule.limit] <= limit for load in _loads(model, layout))
        case Kind.TOOLS:
            return all(keeps_tools(model, load) for load in _loads(model, layout))
        case Kind.SIDE:
            allowed = model.sides[steps[0]]
            return layout.side.get(steps[0], allowed[0]) in allowed
        case Kind.STATIONS:
            return max(station.values()) < model.station_limit
        case _:
            home, most = model.goal.home, model.goal.max_moves
            assert home is not None and most is not None
            return sum(home[step] not in (NO_HOME, at) for step, at in station.items()) <= most
