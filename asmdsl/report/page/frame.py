"""The page around a report, and the pieces that reports are made of."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib.resources import files
from itertools import zip_longest
from operator import call

from asmdsl.report.charts.drawing import Drawing
from asmdsl.report.charts.plots import Plot
from asmdsl.report.markup import Content, Markup, join, tag
from asmdsl.report.tables import Table

WIDE, NARROW = 1040, 340  # the widths at which charts are drawn for a desk and for a phone
_LONG_TABLE = 40  # rows; a longer one scrolls in its own box


@dataclass(frozen=True)
class Section:
    """`anchor` names it in the page's address, and `link` in the menu."""

    anchor: str
    link: str
    title: str
    lead: str
    body: Content


def document(title: str, head: Content, sections: Sequence[Section], tools: Content = None) -> str:
    assets = files(__package__)
    style, script = (assets.joinpath(name).read_text("utf-8") for name in ("page.css", "page.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # A second guard behind escaping: the page runs its own script alone, and fetches nothing.
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    policy += f"script-src 'sha256-{digest}'"
    links = [tag("a", section.link, href=f"#{section.anchor}") for section in sections]
    page = tag(
        "html",
        tag(
            "head",
            tag("meta", charset="utf-8"),
            tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
            tag("meta", http_equiv="Content-Security-Policy", content=policy),
            tag("link", rel="icon", href="data:,"),
            tag("title", title),
            tag("style", Markup(style)),
        ),
        tag(
            "body",
            tag("header", head),
            tag("nav", tag("div", links, class_="links"), tools) if len(links) > 2 else None,
            tag("main", map(_section, sections)),
            tag("footer", "Made with asmdsl"),
            tag("aside", id="inspector", role="status", hidden=""),
            tag("script", Markup(script)),
        ),
        lang="en",
    )
    return f"<!doctype html>\n{page}\n"


def _section(section: Section) -> Markup:
    lead = tag("p", section.lead, class_="lead") if section.lead else None
    heading = tag("div", tag("h2", section.title), lead, class_="heading")
    return tag("section", heading, section.body, id=section.anchor)


def prose(text: str) -> Markup:
    """A message, with what it has between backticks set as names."""
    pieces = text.split("`")
    if len(pieces) % 2 == 0:
        return join(text)
    return join(tag("b", piece) if index % 2 else piece for index, piece in enumerate(pieces))


def table(content: Table, **dressers: Callable[[str], Content]) -> Markup:
    """A keyword names a column, in lower case, whose cells are more than plain text."""
    classes = ["number" if side == ">" else None for side in content.align]
    dress = [dressers.get(title.lower(), str) for title in content.header]

    def cells(name: str, row: Iterable[Content]) -> Iterable[Markup]:
        return (tag(name, cell, class_=kind) for cell, kind in zip(row, classes, strict=True))

    rows = [
        tag("tr", cells("td", map(call, dress, row)), data_step=step)
        for row, step in zip_longest(content.rows, content.steps)
    ]
    whole = tag("table", tag("thead", tag("tr", cells("th", content.header))), tag("tbody", rows))
    return tag("div", whole, class_="table long" if len(rows) > _LONG_TABLE else "table")


def at_both_widths(draw: Callable[[float], Iterable[Drawing]]) -> Markup:
    """A chart scaled down to a phone is unreadable, so the style sheet picks one of two."""
    return join(
        tag("div", (drawing.svg() for drawing in draw(width)), class_=f"chart {name}")
        for name, width in (("wide", WIDE), ("narrow", NARROW))
    )


def plots(shown: Sequence[Plot]) -> Markup:
    """Two abreast, where there is room."""
    most = 500 if len(shown) > 1 else WIDE
    drawn = at_both_widths(lambda width: [plot.draw(min(width, most)) for plot in shown])
    return tag("div", drawn, class_="plots")
