"""A plan by workplace: what each operator does, and when."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

from asmdsl.model.plan import Plan, Station, Workplace
from asmdsl.model.timing import Timetable, timetable_of
from asmdsl.model.workplace import members_of
from asmdsl.report.numbers import duration
from asmdsl.report.tables import NOTHING, Table


class Place(NamedTuple):
    """A workplace, with its station's `number` and the product's numbers of its steps."""

    number: int
    station: Station
    workplace: Workplace
    keys: list[int]

    @property
    def name(self) -> str:
        return " ".join(filter(None, (str(self.number), self.workplace.side)))

    @property
    def idle(self) -> float:
        return round(self.station.idle + (self.station.time - self.workplace.time), 9)


class Stretch(NamedTuple):
    """Seconds of an operator's time: a step, or what comes before it. A setup `back` leads to
    the next unit's first step. A wait is for the step `awaited`."""

    kind: Literal["step", "setup", "wait", "back"]
    key: int
    start: float
    time: float
    is_toolchange: bool = False
    awaited: int | None = None


def places_of(plan: Plan) -> list[Place]:
    number = {name: key for key, name in enumerate(plan.model.names)}
    return [
        Place(index, station, workplace, [number[name] for name in workplace.steps])
        for index, station in enumerate(plan.stations, 1)
        for workplace in station.workplaces
    ]


def stretches_of(plan: Plan, model: int) -> list[list[Stretch]]:
    """Beside `places_of`, for the product's model of this number. For a line that `is_ordered`."""
    members = members_of(plan.order, plan.station_of)
    tables = {at + 1: timetable_of(plan.model, s, plan.side_of) for at, s in members.items()}
    return [
        list(_stretches(plan, tables[place.number], place.keys, model)) if place.keys else []
        for place in places_of(plan)
    ]


def _stretches(plan: Plan, timetable: Timetable, keys: list[int], index: int) -> Iterator[Stretch]:
    model, steps = plan.model, plan.product.steps
    assert model.measures
    own = [key for key in keys if model.measures.has[key][index]]

    def span(start: int, ticks: int) -> tuple[float, float]:
        return float(start * model.tick), float(ticks * model.tick)

    for previous, key in zip([*own[:1], *own], own, strict=False):
        setup, wait, start, end = timetable.entries[key].slots[index]
        if setup:
            is_toolchange = steps[previous].tool != steps[key].tool
            yield Stretch("setup", key, *span(start - wait - setup, setup), is_toolchange)
        if wait:
            linked = (other for other in model.links[key] if other in timetable.entries)
            awaited = next(
                other for other in linked if timetable.entries[other].slots[index].end == start
            )
            yield Stretch("wait", key, *span(start - wait, wait), awaited=awaited)
        yield Stretch("step", key, *span(start, end - start))
    lane = timetable.entries[keys[-1]].lanes[index]
    if back := timetable.back(lane):
        is_toolchange = steps[own[-1]].tool != steps[own[0]].tool
        yield Stretch("back", own[0], *span(lane.end, back), is_toolchange)


def caption(plan: Plan, stretch: Stretch) -> str:
    """What the operator does, other than a step."""
    if stretch.awaited is not None:
        return f"Wait for {plan.model.names[stretch.awaited]}"
    tool = plan.product.steps[stretch.key].tool
    words = (
        (f"Change to {tool}" if tool else "Put the tool down")
        if stretch.is_toolchange
        else "Set up"
    )
    return words + ", for the next unit" * (stretch.kind == "back")


def losses(plan: Plan) -> dict[str, float]:
    """The kinds of lost time that the line can have, and the mean seconds of each."""
    model, found = plan.model, {}
    if model.measures and model.measures.changeovers.longest:
        found["Setups" if plan.product.setups else "Tool changes"] = plan.setup_time
    return found | ({"Waits": plan.wait_time} if model.side_count > 1 else {})


def time_table(plan: Plan) -> Table | None:
    """Where each workplace's time goes, and the tools that it needs."""
    kinds, has_tools = losses(plan), any(step.tool for step in plan.product.steps)
    if not (kinds or has_tools):
        return None
    rows = []
    for place in places_of(plan):
        own = place.workplace
        lost = [own.wait_time if kind == "Waits" else own.setup_time for kind in kinds]
        times = map(duration, (round(own.time - sum(lost), 9), *lost, place.idle))
        rows.append([place.name, *times, *[", ".join(own.tools) or NOTHING] * has_tools])
    header = ["Station", "Work", *kinds, "Idle", *["Tools"] * has_tools]
    return Table(header, rows, "<" + ">" * (len(kinds) + 2) + "<" * has_tools)
