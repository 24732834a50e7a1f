"""The precedence and liaison graphs, with steps coloured by station."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from markupsafe import Markup

from asmdsl.model.plan import Plan, PlannedStep
from asmdsl.report.charts import drawing
from asmdsl.report.charts.drawing import ALARM, Drawing, text
from asmdsl.report.charts.elements import join, tag
from asmdsl.report.charts.graph_layers import lay_out

Kind = Literal["after", "any", "set", "broken", "fastened", "loose", "virtual"]

MEANINGS: dict[Kind, str] = {
    "after": "comes before",
    "any": "one of these comes before",
    "set": "comes before a liaison is made",
    "broken": "broken by this plan",
    "fastened": "fastened",
    "loose": "in contact, free to move",
    "virtual": "virtual: no contact",
}
_DASHES: dict[Kind, str] = {"any": "7 4", "set": "2 3", "loose": "7 4", "virtual": "2 3"}
_ARROWS = frozenset({"after", "any", "set", "broken"})
_EDGE = "#7b8798"
_BOLD = 13.6  # the size at which plain text is as wide as a name in bold
_ROOM = 920
_NODE_HEIGHT, _ROW, _MARGIN = 26, 38, 12


@dataclass(frozen=True)
class Edge:
    """Between two step numbers."""

    source: int
    target: int
    kind: Kind


def precedence_edges(plan: Plan) -> list[Edge]:
    """A precedence set points at whichever of its liaison's parts this plan places later."""
    model, place = plan.model, {step: index for index, step in enumerate(plan.order)}
    kinds: dict[tuple[int, int], Kind] = {}

    def add(source: int, target: int, kind: Kind, is_met: bool) -> None:
        if source != target and (not is_met or (source, target) not in kinds):
            kinds[source, target] = kind if is_met else "broken"

    for target, sources in enumerate(model.after):
        for source in sources:
            add(source, target, "after", place[source] < place[target])
    for liaison, sources in enumerate(model.liaison_after):
        ends = int(model.liaison_a[liaison]), int(model.liaison_b[liaison])
        target = max(ends, key=place.__getitem__)
        for source in sources:
            add(source, target, "set", place[source] < place[target])
    for target, sources in zip(model.any_owner.tolist(), model.any_members, strict=True):
        is_met = any(place[source] < place[target] for source in sources)
        for source in sources:
            add(source, target, "any", is_met)
    return [Edge(source, target, kind) for (source, target), kind in kinds.items()]


def liaison_edges(plan: Plan) -> list[Edge]:
    ends = zip(plan.model.liaison_a.tolist(), plan.model.liaison_b.tolist(), strict=True)
    return [
        Edge(a, b, "virtual" if liaison.virtual else "loose" if liaison.free else "fastened")
        for (a, b), liaison in zip(ends, plan.product.liaisons, strict=True)
    ]


def touched_by(edges: Sequence[Edge]) -> set[int]:
    return {end for edge in edges for end in (edge.source, edge.target)}


def draw_graph(plan: Plan, edges: Sequence[Edge], description: str) -> Drawing:
    """The steps that these edges touch, from left to right as the plan builds them."""
    touched = touched_by(edges)
    shown = [pair for pair in zip(plan.order, plan.steps, strict=True) if pair[0] in touched]
    node_of = {key: node for node, (key, _) in enumerate(shown)}
    ends = [(node_of[edge.source], node_of[edge.target]) for edge in edges]
    layout = lay_out(len(shown), [(min(pair), max(pair)) for pair in ends])
    badge = drawing.text_width(f"S{plan.station_count}", 9) + 8
    longest = max(drawing.text_width(step.name, _BOLD) for _, step in shown)
    # Bare numbers, as task tables have them, say little without their descriptions.
    is_described = longest < 40 and len(shown) <= 60 and any(step.label for _, step in shown)
    width = badge + 12 + (120 if is_described else min(longest, 130))
    spread = _ROOM / (max(layout.layers) + 1) - width  # a small graph gets more air
    pitch = width + min(max(spread, 30 if len(edges) < 150 else 56), 90)

    def at(layer: int, row: float) -> tuple[float, float]:
        return _MARGIN + layer * pitch, _MARGIN + _NODE_HEIGHT / 2 + row * _ROW

    paths = [
        tag(
            "path",
            d=_outline([at(*point) for point in route], width, edge.kind, source < target),
            data_from=edge.source,
            data_to=edge.target,
            # An edge that passes behind nodes is faint until one of its steps is pointed at.
            class_="far" if route[-1][0] - route[0][0] > len(route) else None,
            **edge_style(edge.kind),
        )
        for edge, (source, target), route in zip(edges, ends, layout.routes, strict=True)
    ]
    nodes = [
        _node(key, step, *at(layer, row), width, badge)
        for (key, step), layer, row in zip(shown, layout.layers, layout.rows, strict=True)
    ]
    lowest = max(row for route in layout.routes for _, row in route)
    right, bottom = at(max(layout.layers), lowest)
    body = join(tag("g", paths, fill="none", stroke=_EDGE), nodes)
    return Drawing(body, right + width + _MARGIN, bottom + _NODE_HEIGHT / 2 + _MARGIN, description)


def edge_key(kind: Kind) -> Drawing:
    """A short sample of an edge, for a legend."""
    outline = _outline([(0, 6), (30, 6)], 0, kind, True)
    sample = tag("path", d=outline, **edge_style(kind))
    return Drawing(tag("g", sample, fill="none", stroke=_EDGE), 32, 12, kind)


def edge_style(kind: Kind) -> dict[str, str | float | None]:
    return {
        "stroke": ALARM if kind == "broken" else None,
        "stroke_width": 2 if kind in ("broken", "fastened") else None,
        "stroke_dasharray": _DASHES.get(kind),
    }


def _outline(points: Sequence[tuple[float, float]], width: float, kind: Kind, onward: bool) -> str:
    """A curve through the left middles of nodes of this width, with an arrowhead if it has one."""
    (start_x, start_y), (end_x, end_y) = points[0], points[-1]
    pieces = [f"M{start_x + width:.0f} {start_y:.0f}"]
    for (x0, y0), (x1, y1) in pairwise(points):
        middle = (x0 + width + x1 - 6) / 2
        pieces.append(f"H{x0 + width:.0f}C{middle:.0f} {y0:.0f} {middle:.0f} {y1:.0f} ")
        pieces.append(f"{x1 - 6:.0f} {y1:.0f}h6")
    if kind in _ARROWS and onward:
        pieces.append(f"M{end_x:.0f} {end_y:.0f}l-5 -3v6z")
    elif kind in _ARROWS:
        pieces.append(f"M{start_x + width:.0f} {start_y:.0f}l5 -3v6z")
    return "".join(pieces)


def _node(key: int, step: PlannedStep, x: float, y: float, width: float, badge: float) -> Markup:
    color = drawing.station_color(step.station)
    room = width - badge - 12
    name = drawing.fitted_name(step.name, room, _BOLD)
    words = [tag("tspan", name, font_weight=600)]
    if step.label and (beside := room - drawing.text_width(name, _BOLD)) > 72:
        words.append(tag("tspan", " ", drawing.fitted(step.label, beside, 11), font_size=11))
    return tag(
        "g",
        tag(
            "rect", x=x, y=y - _NODE_HEIGHT / 2, width=width, height=_NODE_HEIGHT, rx=6, fill=color
        ),
        text(x + 7, y + 4, words),
        text(x + width - 6, y + 4, f"S{step.station}", font_size=9, text_anchor="end"),
        data_step=key,
    )
