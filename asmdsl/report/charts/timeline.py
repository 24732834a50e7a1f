"""Each station over time: a lane for each operator, with steps, setups and waits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby

from markupsafe import Markup

from asmdsl.model.plan import Plan
from asmdsl.report.charts import drawing
from asmdsl.report.charts.drawing import ALARM, GRID, LOST, MUTED, Drawing, text, text_width
from asmdsl.report.charts.elements import join, tag
from asmdsl.report.numbers import duration
from asmdsl.report.operators import Place, Stretch, caption, losses, places_of, stretches_of

_LANE, _GAP, _TOP = 26, 10, 44
_STATIONS_A_BAND = 12  # so that the axis stays in sight, and a page can break
_WIDEST_NAME = 110

_Lane = tuple[Place, list[Stretch]]


def timeline_bands(plan: Plan, model: int, width: float) -> list[Drawing]:
    """For the product's model of this number."""
    lanes = list(zip(places_of(plan), stretches_of(plan, model), strict=True))
    longest = max(
        max(
            place.station.copies * plan.cycle, place.workplace.time, *place.workplace.loads.values()
        )
        for place, _ in lanes
    )
    chart = _Chart(plan, width, longest)
    bands = groupby(lanes, key=lambda lane: (lane[0].number - 1) // _STATIONS_A_BAND)
    return [chart.band(list(shown)) for _, shown in bands]


class _Chart:
    def __init__(self, plan: Plan, width: float, longest: float) -> None:
        self._plan, self._width, self._longest = plan, width, longest
        widest = max(text_width(_name(place)) for place in places_of(plan))
        self._left = min(widest, _WIDEST_NAME, width / 4) + 10

    def band(self, lanes: Sequence[_Lane]) -> Drawing:
        rows, top = [], _TOP
        for _, station in groupby(lanes, key=lambda lane: lane[0].number):
            for place, stretches in station:
                rows.append(tag("g", self._lane(place, stretches), transform=f"translate(0 {top})"))
                top += _LANE
            top += _GAP
        grid = [
            [
                tag(
                    "line", x1=self._x(mark), x2=self._x(mark), y1=_TOP - 4, y2=top - 4, stroke=GRID
                ),
                text(self._x(mark), _TOP - 9, duration(mark), text_anchor="middle", fill=MUTED),
            ]
            for mark in drawing.ticks(0, self._longest, about=2 + int(self._width) // 170)
        ]
        first, last = lanes[0][0].number, lanes[-1][0].number
        body = join(tag("g", grid, rows, font_size=11), self._legend())
        return Drawing(body, self._width, top, f"Stations {first} to {last} over time")

    def _x(self, seconds: float) -> float:
        return self._left + (self._width - self._left - 22) * seconds / self._longest

    def _lane(self, place: Place, stretches: list[Stretch]) -> Iterator[Markup]:
        yield text(
            0, 16, drawing.fitted(_name(place), self._left - 6), font_size=12, font_weight=600
        )
        for stretch in stretches:
            yield self._block(stretch, drawing.station_color(place.number))
        limit = self._x(place.station.copies * self._plan.cycle)
        yield tag("line", x1=limit, x2=limit, y1=-2, y2=_LANE, stroke=ALARM, stroke_width=2)

    def _block(self, stretch: Stretch, color: str) -> Markup:
        step, is_step = self._plan.product.steps[stretch.key], stretch.kind == "step"
        left, right = self._x(stretch.start), self._x(stretch.start + stretch.time)
        words = step.name if is_step else caption(self._plan, stretch)
        tool = f" · {step.tool}" if is_step and step.tool else ""
        hint = f"{words}{tool}, {duration(stretch.time)} from {duration(stretch.start)}"
        fill = color if is_step else LOST["Waits" if stretch.kind == "wait" else "Setups"]
        inset, room = 0 if is_step else 5, right - left - 6
        box = tag(
            "rect",
            x=left,
            y=inset,
            width=max(right - left, 0.5),
            height=_LANE - 2 - 2 * inset,
            rx=2,
            fill=fill,
            stroke="#fff",
            stroke_width=1 if room > 0 else 0.2,
        )
        shown = words + tool if text_width(words + tool, 11) <= room else words
        label = None
        if (is_step and room > 12) or (stretch.kind == "wait" and text_width(words, 11) <= room):
            label = text(
                (left + right) / 2, 16, drawing.fitted_name(shown, room, 11), text_anchor="middle"
            )
        return tag("g", tag("title", hint), box, label, data_step=stretch.key if is_step else None)

    def _legend(self) -> Iterator[Markup]:
        keys = {kind: LOST.get(kind, LOST["Setups"]) for kind in losses(self._plan)}
        x, cycle = 0.0, "Cycle × copies" if self._plan.figures.copied else "Cycle time"
        for kind, fill in {**keys, cycle: ALARM}.items():
            width = 2 if fill == ALARM else 12
            yield tag("rect", x=x + 12 - width, y=4, width=width, height=12, fill=fill)
            yield text(x + 18, 14, kind, fill=MUTED)
            x += 30 + text_width(kind)


def _name(place: Place) -> str:
    return place.name + f" ×{place.station.copies}" * (place.station.copies > 1)
