"""The cards that hang where the work is done: for each model, one for each operator."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from asmdsl.directions import ALL_DIRECTIONS
from asmdsl.model.plan import Handling, Plan, PlannedStep
from asmdsl.product import Variant
from asmdsl.report.numbers import duration, number
from asmdsl.report.operators import Place, caption, places_of, stretches_of

_MOST_NAMES = 6


class Entry(NamedTuple):
    key: int
    step: PlannedStep
    time: float
    is_turned: bool
    notes: str


class Between(NamedTuple):
    """A setup or a wait."""

    words: str
    time: float


class Sheet(NamedTuple):
    """`allowed` is the time that the station has for a unit."""

    place: Place
    entries: list[Entry | Between]
    allowed: float

    @property
    def time(self) -> float:
        return round(sum(entry.time for entry in self.entries), 9)


def has_directions(plan: Plan) -> bool:
    return plan.model.has_liaisons or bool((plan.model.insert != ALL_DIRECTIONS).any())


def sheets_by_model(plan: Plan) -> Iterator[tuple[Variant | None, list[Sheet]]]:
    models: tuple[Variant | None, ...] = plan.product.models or (None,)
    places = places_of(plan)
    for index, model in enumerate(models):
        name = model.name if model else ""
        handling = next((h for h in plan.handlings if name in h.build.built_as), plan.handlings[0])
        entries = {entry.key: entry for entry in _entries(plan, name, handling)}
        lists: list[list[Entry | Between]]
        if plan.model.is_ordered:
            lists = [
                [
                    entries[s.key] if s.kind == "step" else Between(caption(plan, s), s.time)
                    for s in own
                ]
                for own in stretches_of(plan, index)
            ]
        else:
            lists = [[entries[key] for key in place.keys if key in entries] for place in places]
        allowed = (float(place.station.copies * plan.model.cycle) for place in places)
        yield model, list(map(Sheet, places, lists, allowed))


def _entries(plan: Plan, model: str, handling: Handling) -> Iterator[Entry]:
    build, is_directed = handling.build, has_directions(plan)
    place = {key: index for index, key in enumerate(plan.order)}
    came_from = {move.step: move.from_station for move in plan.moves or ()}
    for key, step in zip(plan.order, plan.steps, strict=True):
        own, notes = plan.product.steps[key], []
        if (time := own.time_in(model)) is None:
            continue
        if is_directed and (direction := handling.directions[place[key]]) and build.is_part[key]:
            notes.append(f"direction {direction}")
        if met := [build.names[o] for o in build.touching[key] if place[o] < place[key]]:
            more = f" and {len(met) - _MOST_NAMES} more" if len(met) > _MOST_NAMES else ""
            notes.append(f"meets {', '.join(met[:_MOST_NAMES])}{more}")
        notes += [f"with {own.tool}"] * bool(own.tool)
        notes += [f"sd {duration(own.sd)}"] * bool(own.variance and plan.product.confidence)
        notes += [f"{name} {number(amount)}" for name, amount in own.uses]
        if step.name in came_from:
            notes.append(f"moved from station {came_from[step.name]}")
        yield Entry(key, step, float(time), handling.turned[place[key]], " · ".join(notes))
