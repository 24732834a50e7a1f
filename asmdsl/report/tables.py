"""The tables of a plan's report, as plain text that a terminal or a page lays out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from asmdsl.model.arrays import NO_HOME
from asmdsl.model.plan import Plan
from asmdsl.report.numbers import duration, number, percent, yes_or_no
from asmdsl.report.terminal import Terminal, printable
from asmdsl.report.topics import Topics

NOTHING = "-"


@dataclass(frozen=True)
class Table:
    """`align` has `<` or `>` for each column, and `steps` the step number for each row.

    `shares` has, for some cells, how much of its room the figure takes.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    steps: Sequence[int] = ()
    shares: Sequence[Sequence[float | None]] = ()

    def lines(self, terminal: Terminal) -> list[str]:
        rows = ([printable(cell) for cell in row] for row in self.rows)
        return terminal.table(list(map(printable, self.header)), rows, self.align)


def energy_terms(plan: Plan) -> dict[str, float]:
    terms = ("precedence", "connectivity", "cost", "idle")
    return {term: getattr(plan.energy, term) for term in terms}


def comparison(current: Plan, new: Plan) -> Table:
    """The line as it is built today, beside the new one."""

    def column(plan: Plan) -> list[str]:
        return [
            str(plan.station_count),
            duration(max(station.time / station.copies for station in plan.stations)),
            percent(plan.efficiency),
            duration(plan.idle_time),
            duration(plan.smoothness),
            str(len(plan.violations)),
        ]

    names = ["Stations", "Longest station", "Line efficiency", "Idle time", "Smoothness index"]
    names += ["Broken rules"]
    rows = list(zip(names, column(current), column(new), strict=True))
    if new.model.most_operators > 1:
        rows.insert(0, ("Operators", str(current.operator_count), str(new.operator_count)))
    if Topics.of_model(new.model).handling:
        rows.append(("Stable", yes_or_no(current.stable), yes_or_no(new.stable)))
    return Table(("", "Current", "New"), rows, "<>>")


def changes(plan: Plan) -> Table | None:
    """The steps that rebalancing moves or adds, if it does any."""
    if plan.model.goal.home is None:
        return None
    home = plan.model.goal.home.tolist()
    changed = [
        (key, step)
        for key, step in zip(plan.order, plan.steps, strict=True)
        if home[key] != step.station - 1
    ]
    if not changed:
        return None
    rows = [
        (
            step.name,
            "new" if home[key] == NO_HOME else str(home[key] + 1),
            str(step.station),
            step.label or "",
        )
        for key, step in changed
    ]
    header = ("Step", "From station", "To station", "Description" * any(row[3] for row in rows))
    return Table(header, rows, "<>><", [key for key, _ in changed])


def sequence(plan: Plan, with_directions: bool = True) -> Table:
    """Every step in order, with its direction, the instability after it and any turn before it."""
    steps, models = plan.steps, plan.product.models
    blocked = plan.blocked_turn.before if plan.blocked_turn else None
    columns = [
        ("No.", ">", [str(place) for place in range(1, len(steps) + 1)]),
        ("Step", "<", [step.name for step in steps]),
        ("Station", ">", [str(step.station) for step in steps]),
        ("Mean time" if models else "Time", ">", [f"{number(step.time)} s" for step in steps]),
    ]
    if plan.product.sides:
        columns.insert(3, ("Side", "<", [step.side or "" for step in steps]))
    if any(tools := [plan.product.steps[key].tool for key in plan.order]):
        columns.append(("Tool", "<", [tool or NOTHING for tool in tools]))
    for model in models:
        times = (plan.product.steps[key].time_in(model.name) for key in plan.order)
        columns.append(
            (f"for {model.name}", ">", [NOTHING if t is None else duration(t) for t in times])
        )
    if with_directions:
        turns = ["blocked" if s.name == blocked else "turn" if s.turn else NOTHING for s in steps]
        columns += [
            ("Direction", "<", [step.direction or "none" for step in steps]),
            ("Instability", ">", [str(step.instability) for step in steps]),
            ("Turn", "<", turns),
        ]
    if any(step.label for step in steps):
        columns.append(("Description", "<", [step.label or "" for step in steps]))
    header, align, cells = zip(*columns, strict=True)
    return Table(header, list(zip(*cells, strict=True)), "".join(align), plan.order)
