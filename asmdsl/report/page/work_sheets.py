"""The cards that hang where the work is done: for each model, one for each operator."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from asmdsl.model.plan import Plan, PlannedStep
from asmdsl.product import Variant
from asmdsl.report.numbers import duration, number
from asmdsl.report.operators import Place, caption, places_of, stretches_of

_MOST_NAMES = 6


class Entry(NamedTuple):
    key: int | None  # on the main line
    step: PlannedStep
    time: float
    is_turned: bool
    notes: str


class Between(NamedTuple):
    """A setup or a wait."""

    words: str
    time: float


class Sheet(NamedTuple):
    """`allowed` is the time that the station has for a unit. It may be on a `feeder` line."""

    place: Place
    entries: list[Entry | Between]
    allowed: float
    feeder: str | None

    @property
    def time(self) -> float:
        return round(sum(entry.time for entry in self.entries), 9)


def has_directions(plan: Plan) -> bool:
    return plan.model.has_liaisons or bool(
        (plan.model.insert != plan.product.compass.everything).any()
    )


def sheets_by_model(plan: Plan) -> Iterator[tuple[Variant | None, list[Sheet]]]:
    models: tuple[Variant | None, ...] = plan.product.models or (None,)
    lines = [(None, plan), *((e.name, e.plan) for e in plan.all_subassemblies() if e.feeder)]
    for index, model in enumerate(models):
        name = model.name if model else ""
        yield model, [sheet for line in lines for sheet in _sheets(*line, index, name)]


def _sheets(feeder: str | None, plan: Plan, index: int, model: str) -> Iterator[Sheet]:
    places, entries = places_of(plan), dict(_entries(plan, model, is_main=feeder is None))
    lists: list[list[Entry | Between]]
    if plan.model.is_ordered:
        lists = [
            [
                entry
                for s in own
                for entry in (
                    entries[s.key] if s.kind == "step" else [Between(caption(plan, s), s.time)]
                )
            ]
            for own in stretches_of(plan, index)
        ]
    else:
        lists = [[e for key in place.keys for e in entries.get(key, ())] for place in places]
    for place, listed in zip(places, lists, strict=True):
        yield Sheet(place, listed, float(place.station.copies * plan.model.cycle), feeder)


def _entries(
    plan: Plan, model: str, is_main: bool, within: str | None = None
) -> Iterator[tuple[int, list[Entry | Between]]]:
    """By step: its own entry, after those that build it in place."""
    handling = next((h for h in plan.handlings if model in h.build.built_as), plan.handlings[0])
    build, is_directed = handling.build, has_directions(plan)
    place = {key: index for index, key in enumerate(plan.order)}
    came_from = {move.step: move.from_station for move in plan.moves or ()}
    below = {each.name: each for each in plan.subassemblies}
    for key, step in zip(plan.order, plan.steps, strict=True):
        own, notes = plan.product.steps[key], [f"builds {within}"] * (within is not None)
        if (time := own.time_in(model)) is None:
            continue
        if is_directed and (direction := handling.directions[place[key]]) and build.is_part[key]:
            notes.append(f"direction {direction}")
        if met := [build.names[o] for o in build.touching[key] if place[o] < place[key]]:
            more = f" and {len(met) - _MOST_NAMES} more" if len(met) > _MOST_NAMES else ""
            notes.append(f"meets {', '.join(met[:_MOST_NAMES])}{more}")
        notes += ["held by the fixture"] * own.fixture
        inner: list[Entry | Between] = []
        if (made := below.get(step.name)) and made.feeder:
            notes.append("from its feeder line")
        elif made:
            inner = [e for _, es in _entries(made.plan, model, False, step.name) for e in es]
        notes += [f"with {own.tool}"] * bool(own.tool)
        notes += [f"sd {duration(own.sd)}"] * bool(own.variance and plan.product.confidence)
        notes += [f"{name} {number(amount)}" for name, amount in own.uses]
        if step.name in came_from:
            notes.append(f"moved from station {came_from[step.name]}")
        fitting, is_turned = (
            round(float(time) - sum(e.time for e in inner), 9),
            handling.turned[place[key]],
        )
        yield (
            key,
            [*inner, Entry(key if is_main else None, step, fitting, is_turned, " · ".join(notes))],
        )
