"""A plan's report as a page: the verdict first, then the evidence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from asmdsl.diagnostics import Diagnostic
from asmdsl.directions import ALL_DIRECTIONS, MOTIONS
from asmdsl.model.plan import Plan
from asmdsl.report import tables
from asmdsl.report.account import Account, title_of
from asmdsl.report.charts import loads
from asmdsl.report.charts.drawing import CONTRAST, station_color
from asmdsl.report.charts.plots import Plot, Series
from asmdsl.report.markup import Markup, join, tag
from asmdsl.report.numbers import counted, duration, number, percent
from asmdsl.report.page import frame
from asmdsl.report.page.frame import Section
from asmdsl.report.page.graph_sections import graph_sections
from asmdsl.report.page.work_sheets import work_sheets
from asmdsl.report.topics import Topics

_MOST_FINDINGS = 50

_ENERGY_TERMS = {
    "precedence": "steps that come too early, or have no way in",
    "connectivity": "parts that touch nothing when they are placed",
    "cost": "loose parts, and turns of the fixture",
    "idle": "work that spills past the ideal number of stations",
}


def render_page(account: Account, plan: Plan) -> str:
    title = title_of(account.product)
    finder = tag(
        "input", type="search", id="finder", placeholder="Find a step", aria_label="Find a step"
    )
    sections = list(_sections(account, plan))
    return frame.document(f"{title}: {account.headline}", _verdict(account, plan), sections, finder)


def _verdict(account: Account, plan: Plan) -> Markup:
    rate = 3600 / loads.highest_load(plan)
    work = duration(sum(step.time for step in plan.product.steps))
    stations, cycle = (
        f"lower bound {account.lower_bound}",
        f"{number(round(rate, 1) or rate)} units an hour",
    )
    if account.cycle_bound is not None:
        stations, cycle = "on the given line", f"lower bound {duration(account.cycle_bound)}"
    steadiness = f"instability {plan.instability}"
    if not plan.stable:
        steadiness = "not stable" if plan.feasible else "infeasible"
    figures = [
        ("Stations", f"{plan.station_count:,}", stations),
        ("Line efficiency", percent(plan.efficiency), f"{duration(plan.idle_time)} idle"),
        ("Cycle time", duration(plan.cycle), cycle),
        ("Smoothness index", duration(round(plan.smoothness, 2)), "0 is a perfect balance"),
    ]
    topics = Topics.of_model(plan.model)
    if topics.handling:
        figures.append(("Turns", str(plan.turns) if plan.stable else "–", steadiness))
    if topics.energy:
        figures.append(("Energy", number(plan.energy.total), "less is better"))
    return join(
        tag(
            "p",
            tag("b", title_of(account.product)),
            f" · {counted(len(plan.steps), 'step')} · {work} of work",
            class_="product",
        ),
        tag("h1", account.headline),
        tag("p", account.claim, class_=f"claim {account.tone}"),
        (tag("p", frame.prose(remark), class_="remark") for remark in account.remarks),
        tag(
            "dl",
            (
                tag("div", tag("dt", name), tag("dd", value), tag("dd", note, class_="note"))
                for name, value, note in figures
            ),
            class_="figures",
            style=f"--count:{len(figures)}",
        ),
    )


def _sections(account: Account, plan: Plan) -> Iterator[Section]:
    if plan.violations:
        yield Section("broken", "Broken rules", "Broken rules", "", _findings(plan.violations))
    lead = "Each station's steps, from the first at the bottom. The space above them is idle time."
    highest = loads.highest_load(account.current) if account.current else 0
    yield Section("loads", "Loads", "Station loads", lead, _load_chart(plan, highest))
    if current := account.current:
        body = [
            _load_chart(current, loads.highest_load(plan)),
            frame.table(tables.comparison(current, plan)),
            _findings(current.violations),
        ]
        lead = "The line as it is built today, to the same scale."
        yield Section("current", "Current line", "The current line", lead, body)
    if changes := tables.changes(plan):
        lead = "Every other step stays on its station."
        yield Section("moves", "Moves", "Steps that move", lead, frame.table(changes))
    if account.provers:
        yield Section("proofs", "Proofs", "What is proven", "", frame.table(account.provers))
    yield from graph_sections(plan)
    has_directions = plan.model.has_liaisons or bool((plan.model.insert != ALL_DIRECTIONS).any())
    lead = (
        "Direction is the way in, in the product's frame. Instability counts the motions, of 12, "
        "against which some part is loose after the step. A turn comes just before its step."
        if has_directions
        else "This product sets no directions, so nothing is loose and the fixture never turns."
    )
    steps = frame.table(
        tables.sequence(plan, has_directions), station=_chip, instability=_meter, turn=_flag
    )
    topics = Topics.of_model(plan.model)
    yield Section("sequence", "Sequence", "Sequence", lead if topics.handling else "", steps)
    if topics.energy:
        lead = "The plan's weighted score, by term. Less is better."
        title = f"Energy: {number(plan.energy.total)}"
        yield Section("energy", "Energy", title, lead, _energy(plan))
    if account.history:
        yield _progress(account, topics)
    yield Section("sheets", "Work sheets", "Work sheets", "", work_sheets(plan, has_directions))


def _load_chart(plan: Plan, highest: float) -> Markup:
    bands = frame.at_both_widths(lambda width: loads.load_bands(plan, width, highest))
    if plan.station_count <= loads.LONG_LINE:
        return bands
    overview = frame.at_both_widths(lambda width: [loads.load_overview(plan, width)])
    return join(overview, tag("details", tag("summary", "Each station with its steps"), bands))


def _chip(station: str) -> Markup:
    return tag("span", station, class_="chip", style=f"background:{station_color(int(station))}")


def _meter(instability: str) -> Markup:
    filled = tag("i", style=f"width:{int(instability) / len(MOTIONS):.0%}")
    return join(instability, tag("span", filled, class_="bar"))


def _flag(turn: str) -> Markup | None:
    return None if turn == tables.NOTHING else tag("span", turn, class_=f"chip {turn}")


def _findings(diagnostics: Sequence[Diagnostic]) -> Markup | None:
    def place(found: Diagnostic) -> Markup | None:
        position = found.position
        return tag("small", " ", position.cell or f"line {position.line}") if position else None

    items = [tag("li", frame.prose(d.message), place(d)) for d in diagnostics[:_MOST_FINDINGS]]
    if len(diagnostics) > _MOST_FINDINGS:
        items.append(tag("li", f"and {len(diagnostics) - _MOST_FINDINGS:,} more"))
    return tag("ul", items, class_="findings") if items else None


def _energy(plan: Plan) -> Markup:
    rows = [
        tag(
            "div",
            tag("span", tag("b", term.capitalize()), tag("small", _ENERGY_TERMS[term])),
            tag(
                "span",
                tag("i", style=f"width:{value / (plan.energy.total or 1):.1%}"),
                class_="bar",
            ),
            tag("span", number(value), class_="number"),
        )
        for term, value in tables.energy_terms(plan).items()
    ]
    return tag("div", rows, class_="terms")


def _progress(account: Account, topics: Topics) -> Section:
    history = account.history
    end = max(account.seconds, history[-1].seconds)

    def plot(title: str, values: list[float], bound: float | None, whole: bool = False) -> Plot:
        points = [(moment.seconds, value) for moment, value in zip(history, values, strict=True)]
        series = [Series("Best plan so far", [*points, (end, values[-1])])]
        if bound is not None:
            series.append(Series("Lower bound", [(0, bound), (end, bound)], CONTRAST, dashed=True))
        return Plot(title, "Seconds of search", series, stepped=True, whole=whole)

    if account.cycle_bound is None:
        first = plot("Stations", [m.station_count for m in history], account.lower_bound, True)
    else:
        first = plot("Cycle time (s)", [m.cycle for m in history], account.cycle_bound)
    plots = [first]
    if topics.energy:
        plots.append(plot("Energy", [moment.energy for moment in history], None))
    lead = f"The search ran for {end:.2f} s, and found this plan after {history[-1].seconds:.2f} s."
    return Section("progress", "Search", "The search's progress", lead, frame.plots(plots))
