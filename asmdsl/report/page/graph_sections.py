"""The page's two graphs, each in a window that pans and zooms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from asmdsl.model.plan import Plan
from asmdsl.report.charts import graphs
from asmdsl.report.markup import Markup, join, tag
from asmdsl.report.numbers import counted
from asmdsl.report.page.frame import WIDE, Section

MOST_EDGES = 20_000
_SMALLEST = 0.75  # a graph shrinks to fit its window only as far as its names stay readable
_PRINTABLE = 2.4  # times the page's width; a larger graph shrinks past reading on paper


def graph_sections(plan: Plan) -> Iterator[Section]:
    for name, edges in (
        ("Precedence", graphs.precedence_edges(plan)),
        ("Liaison", graphs.liaison_edges(plan)),
    ):
        title = f"{name} graph"
        if len(edges) > MOST_EDGES:
            lead = f"Its {len(edges):,} edges are too many to draw."
            yield Section(name.lower(), name, title, lead, None)
        elif edges:
            touched = {end for edge in edges for end in (edge.source, edge.target)}
            lead = "Colour and the small number give each step's station."
            if left_out := len(plan.steps) - len(touched):
                lead += f" Not drawn: {counted(left_out, 'step')} without an edge in this graph."
            yield Section(name.lower(), name, title, lead, _window(plan, edges, title))


def _window(plan: Plan, edges: Sequence[graphs.Edge], title: str) -> Markup:
    drawing = graphs.draw_graph(plan, edges, title)
    kinds = {edge.kind for edge in edges}
    legend = [
        tag("span", graphs.edge_key(kind).svg(), meaning)
        for kind, meaning in graphs.MEANINGS.items()
        if kind in kinds
    ]
    if drawing.width * _SMALLEST > WIDE:
        legend.append(tag("span", "Drag or scroll to see the rest"))
    buttons = [
        tag("button", face, type="button", data_zoom=zoom, aria_label=label)
        for face, zoom, label in (
            ("−", "out", "Zoom out"),
            ("+", "in", "Zoom in"),
            ("Fit", "fit", "Show the whole graph"),
        )
    ]
    size = f"min-width:{drawing.width * _SMALLEST:.0f}px;max-width:{drawing.width * 1.15:.0f}px"
    is_large = max(drawing.width, drawing.height / 1.2) > WIDE * _PRINTABLE
    return join(
        tag(
            "div",
            tag("div", tag("div", legend, class_="legend"), tag("div", buttons), class_="toolbar"),
            tag("div", drawing.svg(style=size), class_="window", tabindex=0),
            class_="graph large" if is_large else "graph",
        ),
        tag("p", "Too large for paper: see it on a screen.", class_="on-paper")
        if is_large
        else None,
    )
