"""What all charts share: colours, text, axes and the frame around them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from asmdsl.report.charts.elements import Content, join, tag
from asmdsl.report.terminal import printable, shorten, width_of, wrap

INK = "#17212e"
MUTED = "#5a6676"
GRID = "#e3e7ed"
ACCENT = "#1f5fbf"
CONTRAST = "#c2610a"
ALARM = "#c22a2a"
LOST = {"Setups": "#4a5568", "Waits": "#d9dee5"}  # dark and pale, to differ on paper too
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"

# Light enough for dark text; neighbours differ in both hue and lightness.
_STATION_COLORS = (
    *("#9cc3f0", "#fbd08b", "#8fd3bf", "#f3b1bd", "#c4b8ee"),
    *("#cfe29a", "#f5b590", "#a9e0ee", "#e3b5df", "#d6cdb8"),
)
_EMS_PER_COLUMN = 0.58  # a file cannot measure its text, so this errs on the wide side


@dataclass(frozen=True)
class Drawing:
    """SVG elements, and the box from the origin that holds them."""

    body: Markup
    width: float
    height: float
    description: str = ""

    def svg(self, **attributes: str | float | None) -> Markup:
        return tag(
            "svg",
            self.body,
            viewBox=f"0 0 {self.width:.0f} {self.height:.0f}",
            width=round(self.width),
            height=round(self.height),
            role="img",
            aria_label=self.description,
            font_size=12,
            fill=INK,
            **attributes,
        )


def station_color(station: int) -> str:
    """The fill of a station, counted from 1."""
    return _STATION_COLORS[(station - 1) % len(_STATION_COLORS)]


def text_width(words: str, size: float = 12) -> float:
    return width_of(printable(words)) * size * _EMS_PER_COLUMN


def fitted(words: str, width: float, size: float = 12) -> str:
    """The words, cut to fit a width."""
    return shorten(printable(words), max(1, int(width / (size * _EMS_PER_COLUMN) + 0.01)))


def wrapped(words: str, width: float, most_rows: int, size: float = 11) -> list[str]:
    """The words on as many rows as they need and may have."""
    if most_rows < 1:
        return []
    rows = wrap(printable(words).split(), int(width / (size * _EMS_PER_COLUMN)))
    rows[most_rows - 1 :] = [" ".join(rows[most_rows - 1 :])]
    return [fitted(row, width, size) for row in rows if row]


def fitted_name(name: str, width: float, size: float = 12) -> str:
    """A name cut in the middle, because its end often tells it from its neighbours."""
    if (whole := fitted(name, width, size)) == printable(name) or len(whole) < 6:
        return whole
    return fitted(name[:-2], width - text_width(name[-2:], size), size) + name[-2:]


def text(x: float, y: float, *words: Content, **attributes: str | float | None) -> Markup:
    return tag("text", *words, x=x, y=y, **attributes)


def rule(left: float, right: float, y: float, color: str, **attributes: str | float) -> Markup:
    return tag("line", x1=left, x2=right, y1=y, y2=y, stroke=color, **attributes)


def ticks(low: float, high: float, about: int = 5, whole: bool = False) -> list[float]:
    """Round values from `low` to `high`."""
    rough = (high - low) / about
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.8)
    step = max(step, 1) if whole else step
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [index * step for index in range(first, last + 1)]


def svg_file(title: str, subtitles: Sequence[str], drawings: Sequence[Drawing]) -> str:
    """A document of drawings, one below the other, under a heading."""
    margin, top = 20, 50.0 + 19 * len(subtitles)
    width = max(drawing.width for drawing in drawings)
    parts = [
        text(margin, 34, fitted(title, width, 18), font_size=18, font_weight=600),
        *(
            text(margin, 55 + 19 * row, words, font_size=13, fill=MUTED)
            for row, words in enumerate(subtitles)
        ),
    ]
    for drawing in drawings:
        parts.append(tag("g", drawing.body, transform=f"translate({margin} {top:.0f})"))
        top += drawing.height + 8
    paper = tag("rect", width="100%", height="100%", fill="#fff")
    sheet = Drawing(join(tag("title", title), paper, parts), width + 2 * margin, top + 6, title)
    root = sheet.svg(xmlns="http://www.w3.org/2000/svg", font_family=FONT)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root}\n'
