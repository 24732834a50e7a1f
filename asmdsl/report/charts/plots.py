"""Line plots: a search's progress, a sweep and a study."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from asmdsl.report.charts import drawing
from asmdsl.report.charts.drawing import ACCENT, GRID, MUTED, Drawing, rule, text, text_width
from asmdsl.report.charts.elements import join, tag
from asmdsl.report.numbers import number

_HEIGHT = 190
_MOST_MARKERS = 60


@dataclass(frozen=True)
class Series:
    """A point without a height is left out."""

    name: str
    points: Sequence[tuple[float, float | None]]
    color: str = ACCENT
    dashed: bool = False

    @property
    def known(self) -> list[tuple[float, float]]:
        return sorted(((x, y) for x, y in self.points if y is not None), key=lambda p: p[0])


@dataclass(frozen=True)
class Plot:
    """`highlights` are points to ring, under the name `highlighted`."""

    title: str
    x_title: str
    series: Sequence[Series]
    stepped: bool = False
    whole: bool = False  # heights are counts
    y_range: tuple[float, float] | None = None
    y_unit: str = ""
    log_x: bool = False
    highlights: Sequence[tuple[float, float]] = ()
    highlighted: str = ""

    def draw(self, width: float) -> Drawing:
        points = [point for series in self.series for point in series.known] or [(1.0, 0.0)]
        low, high = self.y_range or _padded([y for _, y in points], 1 if self.whole else 0.1)
        y_marks = drawing.ticks(low, high, about=4, whole=self.whole)
        labels = [number(mark) + self.y_unit for mark in y_marks]
        legend, legend_height = self._legend(width)
        left, right = 12 + max(map(text_width, labels), default=0), width - 18
        top = 36 + legend_height
        bottom = top + _HEIGHT
        x_marks, to_x = self._x_axis([x for x, _ in points], left + 10, right)

        def to_y(value: float) -> float:
            return bottom - _HEIGHT * (value - low) / (high - low)

        axes = [
            *(rule(left, right, to_y(mark), GRID) for mark in y_marks),
            *(
                text(left - 6, to_y(mark) + 4, label, text_anchor="end")
                for mark, label in zip(y_marks, labels, strict=True)
            ),
            rule(left, right, bottom, MUTED),
            *(
                text(to_x(mark), bottom + 17, number(mark), text_anchor="middle")
                for mark in x_marks
            ),
            text((left + right) / 2, bottom + 36, self.x_title, text_anchor="middle", font_size=12),
        ]
        body = join(
            text(0, 16, self.title, font_size=14, font_weight=600),
            legend,
            tag("g", axes, fill=MUTED, font_size=11),
            (self._line(series, to_x, to_y) for series in reversed(self.series)),
            (_ring(to_x(x), to_y(y)) for x, y in self.highlights),
        )
        return Drawing(body, width, bottom + 44, self.title)

    def _x_axis(
        self, values: list[float], left: float, right: float
    ) -> tuple[list[float], Callable[[float], float]]:
        warp: Callable[[float], float] = math.log if self.log_x else float
        low, high = warp(min(values)), warp(max(values))
        if high - low <= 1e-9 * abs(high):
            return values[:1], lambda _: (left + right) / 2

        def to_x(value: float) -> float:
            return left + (right - left) * (warp(value) - low) / (high - low)

        if not self.log_x:
            return drawing.ticks(low, high, about=max(3, int(right - left) // 70)), to_x
        marks = [min(values)]
        for value in sorted(values):
            if to_x(value) - to_x(marks[-1]) > text_width(number(value)) + 12:
                marks.append(value)
        return marks, to_x

    def _line(
        self, series: Series, to_x: Callable[[float], float], to_y: Callable[[float], float]
    ) -> Iterator[Markup]:
        points = series.known
        joint = "H{:.1f}V{:.1f}" if self.stepped else "L{:.1f} {:.1f}"
        outline = "".join(
            (joint if index else "M{:.1f} {:.1f}").format(to_x(x), to_y(y))
            for index, (x, y) in enumerate(points)
        )
        yield tag("path", d=outline, fill="none", stroke=series.color, **_stroke(series))
        for x, y in points if len(points) <= _MOST_MARKERS else ():
            hint = tag("title", f"{series.name}: {number(y)}{self.y_unit} at {number(x)}")
            fill, radius = ("#fff", 4) if series.dashed else (series.color, 2.8)
            yield tag(
                "circle", hint, cx=to_x(x), cy=to_y(y), r=radius, fill=fill, stroke=series.color
            )

    def _legend(self, width: float) -> tuple[list[Markup], float]:
        entries: list[tuple[str, Series | None]] = [(s.name, s) for s in self.series if s.known]
        entries += [(self.highlighted, None)] if self.highlights else []
        parts, x, y = [], 0.0, 36.0
        for name, series in entries:
            size = 40 + text_width(name)
            if x and x + size > width:
                x, y = 0, y + 18
            key = rule(x, x + 20, y - 4, series.color, **_stroke(series)) if series else None
            parts += [key or _ring(x + 10, y - 4), text(x + 26, y, name, fill=MUTED)]
            x += size
        return parts, y - 18


def _padded(values: list[float], least: float) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = max((high - low) * 0.1, least if least >= 1 or high == low else 0, high * 1e-3)
    return max(0, low - margin), high + margin


def _stroke(series: Series) -> dict[str, str | float]:
    return {"stroke_width": 2, "stroke_dasharray": "5 4" if series.dashed else "none"}


def _ring(x: float, y: float) -> Markup:
    return tag("circle", cx=x, cy=y, r=7, fill="none", stroke="#17804d", stroke_width=2)
