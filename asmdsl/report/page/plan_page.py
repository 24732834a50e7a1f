"""What a plan's page shows, where that takes more working out than a template should do."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from asmdsl.model.plan import Plan
from asmdsl.report.account import Account
from asmdsl.report.charts.drawing import CONTRAST
from asmdsl.report.charts.plots import Plot, Series
from asmdsl.report.page.rendering import render
from asmdsl.report.page.work_sheets import has_directions, sheets_by_model
from asmdsl.report.real_line import RealLine
from asmdsl.report.topics import Topics


def render_page(account: Account, plan: Plan, pictures: Mapping[str, str] | None = None) -> str:
    """`pictures` has a data URI for the name of each step that has one."""
    topics = Topics.of_model(plan.model)
    return render(
        "plan.html",
        report=account,
        plan=plan,
        pictures=pictures or {},
        topics=topics,
        has_directions=has_directions(plan),
        line=None if plan.model.is_textbook else RealLine(plan),
        sheets=sheets_by_model(plan),
        progress=list(_progress(account, topics)) if account.history else [],
    )


def _progress(account: Account, topics: Topics) -> Iterator[Plot]:
    history = account.history
    end = max(account.seconds, history[-1].seconds)

    def plot(title: str, values: list[float], bound: float | None, whole: bool = False) -> Plot:
        points = [(moment.seconds, value) for moment, value in zip(history, values, strict=True)]
        series = [Series("Best plan so far", [*points, (end, values[-1])])]
        if bound is not None:
            series.append(Series("Lower bound", [(0, bound), (end, bound)], CONTRAST, dashed=True))
        return Plot(title, "Seconds of search", series, stepped=True, whole=whole)

    if account.cycle_bound is None:
        title = "Operators" if account.product.most_operators > 1 else "Stations"
        yield plot(title, [m.operator_count for m in history], account.operator_bound, True)
    else:
        yield plot("Cycle time (s)", [m.cycle for m in history], account.cycle_bound)
    if topics.energy:
        yield plot("Energy", [moment.energy for moment in history], None)
