"""A card for each station, to hang where the work is done."""

from __future__ import annotations

from collections.abc import Iterator

from asmdsl.model.plan import Plan, PlannedStep
from asmdsl.report.charts.drawing import station_color
from asmdsl.report.charts.loads import steps_by_station
from asmdsl.report.markup import Markup, tag
from asmdsl.report.numbers import duration, percent

_MOST_NAMES = 6


def work_sheets(plan: Plan, with_directions: bool) -> Markup:
    place = {key: index for index, key in enumerate(plan.order)}
    came_from = {move.step: move.from_station for move in plan.moves or ()}

    def notes(key: int, step: PlannedStep) -> Iterator[str]:
        if with_directions and step.direction and plan.model.is_part[key]:
            yield f"direction {step.direction}"
        contacts = plan.model.touching[key]
        if met := [plan.model.names[other] for other in contacts if place[other] < place[key]]:
            more = f" and {len(met) - _MOST_NAMES} more" if len(met) > _MOST_NAMES else ""
            yield f"meets {', '.join(met[:_MOST_NAMES])}{more}"
        if step.name in came_from:
            yield f"moved from station {came_from[step.name]}"

    def item(key: int, step: PlannedStep) -> Markup:
        details = " · ".join(notes(key, step))
        what = tag(
            "span",
            tag("em", "Turn the fixture first") if step.turn else None,
            tag("b", step.name),
            step.label and f" {step.label}",
            tag("small", details) if details else None,
        )
        time = tag("span", duration(step.time), class_="number")
        return tag("li", what, time, data_step=key)

    cards = []
    for number, (station, steps) in enumerate(
        zip(plan.stations, steps_by_station(plan), strict=True), 1
    ):
        slack = f"{duration(abs(station.idle))} {'over' if station.idle < 0 else 'idle'}"
        load = f"{duration(station.time)} · {percent(station.time / plan.cycle)} · {slack}"
        items = [item(key, step) for key, step in steps]
        cards.append(
            tag(
                "article",
                tag("h3", f"Station {number}"),
                tag("p", load, class_="over" if station.idle < 0 else None),
                tag("ol", items) if items else tag("p", "No work at this station."),
                style=f"--station:{station_color(number)}",
            )
        )
    return tag("div", cards, class_="sheets")
