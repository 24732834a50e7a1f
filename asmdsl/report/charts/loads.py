"""The station load chart (yamazumi): each station's steps, stacked against the cycle time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from asmdsl.model.plan import Plan, PlannedStep
from asmdsl.quantities import decimal_text
from asmdsl.report.charts import drawing
from asmdsl.report.charts.drawing import (
    ALARM,
    CONTRAST,
    GRID,
    LOST,
    MUTED,
    Drawing,
    rule,
    text,
    text_width,
)
from asmdsl.report.charts.elements import join, tag
from asmdsl.report.numbers import duration, number, percent
from asmdsl.report.operators import Place, places_of

LONG_LINE = 60  # stations; a longer line is shown at a glance first

_TOP, _BOTTOM = 30, 38
_WIDEST_COLUMN = 230
_MOST_DESCRIBED = 30  # stations; up to here, columns are wide enough for descriptions
_WIDE_BLOCK = 84  # one that has room for a name and a time side by side
_SOFT_INK = "#364152"
_LINE = 13  # the height of a line of text in a bar
_DOTS: dict[str, str | float] = {"stroke_dasharray": "2 3", "stroke_width": 1.5}
# A model's mark differs in shape too, for paper and for those who see few colours.
_MARKS = (
    ("#17212e", "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0"),
    ("#1f5fbf", "m0-5.5l5.5 5.5l-5.5 5.5l-5.5-5.5z"),
    ("#0c7a4a", "m-4-4h8v8h-8z"),
    ("#8a2fa8", "m0-5l5.5 9h-11z"),
    ("#9a4b00", "m0 5l5.5-9h-11z"),
)


@dataclass(frozen=True)
class _Scale:
    """From seconds to heights, with the axis that shows it."""

    cycle: float
    highest: float
    height: float
    width: float
    peak: float | None = None  # in seconds
    models: Sequence[str] = ()
    losses: Sequence[str] = ()

    @property
    def marks(self) -> list[float]:
        return drawing.ticks(0, self.highest, about=2 + int(self.height) // 100)

    @property
    def left(self) -> float:
        return 12 + max(text_width(duration(mark), 11) for mark in self.marks)

    def y(self, seconds: float) -> float:
        return _TOP + self.height * (1 - seconds / self.highest)

    def frame(self, bars: Sequence[Markup], right: float, description: str) -> Drawing:
        grid = [
            [
                rule(self.left, right, self.y(mark), GRID if mark else MUTED),
                text(self.left - 6, self.y(mark) + 4, duration(mark), text_anchor="end"),
            ]
            for mark in self.marks
        ]
        legend = f"Cycle time {duration(self.cycle)}"
        legend_left = self.width - text_width(legend) - 28
        dashes: dict[str, str | float] = {"stroke_dasharray": "6 4", "stroke_width": 1.5}
        body = join(
            tag("g", grid, font_size=11, fill=MUTED),
            bars,
            rule(self.left, right, self.y(self.cycle), ALARM, pointer_events="none", **dashes),
            rule(legend_left, legend_left + 26, 10, ALARM, **dashes),
            text(legend_left + 32, 14, legend, fill=ALARM),
            text(0, 14, description, fill=MUTED),
        )
        keys, bottom = list(self._keys()), _TOP + self.height + _BOTTOM
        placed, x, bottom = [], self.left, bottom + 22 * bool(keys)
        for sample, words in keys:
            if x > self.left and x + 24 + text_width(words) > self.width:
                x, bottom = self.left, bottom + 18
            label = text(24, 4, drawing.fitted(words, self.width - self.left - 24, 12), fill=MUTED)
            placed.append(tag("g", sample, label, transform=f"translate({x:.0f} {bottom - 8:.0f})"))
            x += 40 + text_width(words)
        peak = self.peak and rule(self.left, right, self.y(self.peak), CONTRAST, **_DOTS)
        return Drawing(
            join(body, peak or None, placed), self.width, bottom, f"Loads. {description}"
        )

    def _keys(self) -> Iterator[tuple[Markup, str]]:
        if self.peak:
            yield rule(0, 18, 0, CONTRAST, **_DOTS), f"Peak {duration(self.peak)}"
        for index, name in enumerate(self.models):
            yield _mark(index, 9, 0), name
        for kind in self.losses:
            yield tag("rect", x=3, y=-6, width=12, height=12, fill=LOST[kind]), kind


def load_bands(plan: Plan, width: float, highest: float = 0) -> list[Drawing]:
    """The chart, wrapped into as many bands as keep its bars readable.

    `highest` extends the axis, so that two lines can be drawn to one scale.
    """
    places = places_of(plan)
    count, highest = len(places), max(highest, highest_load(plan))
    longest_name = max(text_width(step.name, 11) for step in plan.steps)
    narrowest = min(max(longest_name + 10, 38), 76 if width > 500 else 52)
    if width > 500 and count <= _MOST_DESCRIBED and any(step.label for step in plan.steps):
        narrowest = 100
    room = width - _Scale(plan.cycle, highest, 300, width).left
    bands = math.ceil(count / max(1, room // narrowest))
    per_band = math.ceil(count / bands)
    fullest = max(len(place.keys) for place in places)
    height = min(max(fullest * 28, 280 if bands == 1 else 200 if bands <= 3 else 130), 420)
    models = [model.name for model in plan.product.models][: len(_MARKS)]
    losses = ["Setups"] * bool(plan.setup_time) + ["Waits"] * bool(plan.wait_time)
    scale = _Scale(plan.cycle, highest, height, width, _peak(plan), models, losses)
    column = min((width - scale.left) / per_band, _WIDEST_COLUMN)
    left = scale.left + (width - scale.left - column * per_band) / 2
    steps = dict(zip(plan.order, plan.steps, strict=True))
    drawings = []
    for first in range(0, count, per_band):
        shown = range(first, min(first + per_band, count))
        bars = [
            _bar(plan, places[index], steps, scale, left + (index - first) * column, column)
            for index in shown
        ]
        title = (
            "Load by station"
            if bands == 1
            else f"Stations {places[first].number} to {places[shown[-1]].number}"
        )
        drawings.append(scale.frame(bars, width, title))
    return drawings


def load_overview(plan: Plan, width: float) -> Drawing:
    """A long line at a glance: one plain bar for each station."""
    scale = _Scale(plan.cycle, highest_load(plan), 170, width)
    column = (width - scale.left) / plan.station_count
    filled = column - 1 if column > 4 else column
    outlines = {False: "", True: ""}
    for index, station in enumerate(plan.stations):
        outlines[station.idle < 0] += (
            f"M{scale.left + index * column:.2f} {scale.y(0):.1f}"
            f"V{scale.y(station.time / station.copies):.1f}h{filled:.2f}V{scale.y(0):.1f}z"
        )
    bars = [
        tag("path", d=outlines[False], fill="#7fabe3"),
        tag("path", d=outlines[True], fill=ALARM),
    ]
    for mark in drawing.ticks(1, plan.station_count + 0.5, about=int(width) // 90, whole=True):
        x = min(scale.left + (mark - 0.5) * column, width - 16)
        bars.append(text(x, scale.y(0) + 17, number(mark), text_anchor="middle"))
    bars.append(text((scale.left + width) / 2, scale.y(0) + 34, "Station", fill=MUTED))
    return scale.frame(bars, width, f"All {plan.station_count:,} stations")


def pace(plan: Plan) -> float:
    """The time between two units."""
    return max(plan.cycle, *(station.time / station.copies for station in plan.stations))


def highest_load(plan: Plan) -> float:
    own = (t / s.copies for s in plan.stations for w in s.workplaces for t in w.loads.values())
    return max(pace(plan), _peak(plan) or 0, *own)


def _peak(plan: Plan) -> float | None:
    """Where it is worth a line of its own."""
    peak = plan.product.peak
    return float(peak) * plan.cycle if peak and 1 < peak <= 2 and plan.product.models else None


def _mark(model: int, x: float, y: float, *hint: Markup) -> Markup:
    color, outline = _MARKS[model]
    return tag("path", *hint, d=f"M{x:.1f} {y:.1f}{outline}", fill=color, stroke="#fff")


def _bar(
    plan: Plan,
    place: Place,
    planned: Mapping[int, PlannedStep],
    scale: _Scale,
    left: float,
    column: float,
) -> Markup:
    station, own, middle = place.station, place.workplace, left + column / 2
    steps = [(key, planned[key]) for key in place.keys]
    width = column - min(max(column * 0.14, 4), 28)
    blocks, done, copies = [], 0.0, station.copies
    stagger = 7 * (column > 110)
    if scale.models:  # their marks stand beside the bar
        gutter = 9 + stagger * (len(scale.models) - 1)
        width, middle = width - gutter, middle - gutter / 2
    for key, step in steps:
        top, bottom = scale.y((done + step.time) / copies), scale.y(done / copies)
        done += step.time
        box = tag(
            "rect",
            x=middle - width / 2,
            y=top,
            width=width,
            height=max(bottom - top, 0.5),
            rx=2,
            fill=drawing.station_color(place.number),
            stroke="#fff",
            stroke_width=1 if bottom - top > 3 else 0.2,
        )
        hint = tag(
            "title", f"{step.name}{': ' + step.label if step.label else ''}, ", duration(step.time)
        )
        blocks.append(
            tag("g", hint, box, _captions(step, middle, top, bottom, width), data_step=key)
        )
    for kind, time in (("Setups", own.setup_time), ("Waits", own.wait_time)):
        top, bottom = scale.y((done + time) / copies), scale.y(done / copies)
        done += time
        if time:
            hint, fill = tag("title", f"{kind}, {duration(time)}"), LOST[kind]
            blocks.append(
                tag(
                    "rect",
                    hint,
                    x=middle - width / 2,
                    y=top,
                    width=width,
                    height=bottom - top,
                    fill=fill,
                )
            )
    for index_of_model, model in enumerate(scale.models if steps else ()):
        time = own.loads[model]
        hint = tag("title", f"{model}, {duration(time)}")
        blocks.append(
            _mark(
                index_of_model,
                middle + width / 2 + 6 + stagger * index_of_model,
                scale.y(time / copies),
                hint,
            )
        )
    load = duration(own.time) if column > 60 else decimal_text(own.time, 1)
    load = load if steps else "empty"
    name, times = place.name, f" ×{copies}" * (copies > 1)
    if column > 84 + 40 * bool(own.side):
        name = f"Station {name}"
    elif own.side and text_width(name + times) > column:
        name = f"{place.number}{own.side[0].upper()}"
    name = (drawing.fitted(name, column) if own.side else name) + times
    if steps and column > 110:
        load += f" · {percent(own.time / copies / plan.cycle)}"
    is_over = place.idle < 0
    return tag(
        "g",
        blocks,
        text(middle, scale.y(0) + 17, name, font_size=12, font_weight=600),
        text(
            middle,
            scale.y(0) + 32,
            load,
            fill=ALARM if is_over else MUTED,
            font_weight=700 if is_over else None,
        ),
        text_anchor="middle",
        font_size=11,
    )


def _captions(
    step: PlannedStep, middle: float, top: float, bottom: float, width: float
) -> Iterator[Markup]:
    """As much of a step's name, description and time as its block has room for."""
    if bottom - top < _LINE - 2:
        return
    has_two_rows, time = bottom - top >= 2 * _LINE + 3, duration(step.time)
    centre = (top + bottom) / 2 + 4
    if width < _WIDE_BLOCK or (not step.label and text_width(step.name + time, 12) > width - 14):
        time = time if width > 48 else number(step.time)  # the axis has the unit
        has_time = has_two_rows and text_width(time, 11) <= width - 4
        yield text(
            middle, centre - has_time * _LINE / 2, drawing.fitted_name(step.name, width - 4, 11)
        )
        if has_time:
            yield text(middle, centre + _LINE / 2, time, fill=_SOFT_INK)
        return
    left, right = middle - width / 2 + 6, middle + width / 2 - 6
    room = right - left - text_width(time, 11) - 2
    name = drawing.fitted_name(step.name, room, 12)
    words = [tag("tspan", name, font_weight=600)]
    below = drawing.wrapped(
        step.label or "", right - left + 4, int((bottom - top - 3) // _LINE) - 1
    )
    if step.label and not below and (beside := room - text_width(f"{name} ", 12)) > 50:
        words.append(tag("tspan", " ", drawing.fitted(step.label, beside, 11), fill=_SOFT_INK))
    first = centre - len(below) * _LINE / 2
    yield text(left, first, words, text_anchor="start")
    yield text(right, first, time, text_anchor="end", fill=_SOFT_INK)
    for row, line in enumerate(below, 1):
        yield text(left, first + row * _LINE, line, text_anchor="start", fill=_SOFT_INK)
