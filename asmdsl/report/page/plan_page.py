"""What a plan's page shows, where that takes more working out than a template should do."""

from __future__ import annotations

from collections.abc import Iterator

from asmdsl.directions import ALL_DIRECTIONS
from asmdsl.model.plan import Plan, PlannedStep
from asmdsl.report.account import Account
from asmdsl.report.charts.drawing import CONTRAST
from asmdsl.report.charts.plots import Plot, Series
from asmdsl.report.page.rendering import render
from asmdsl.report.topics import Topics

_MOST_NAMES = 6


def render_page(account: Account, plan: Plan) -> str:
    model, topics = plan.model, Topics.of_model(plan.model)
    has_directions = model.has_liaisons or bool((model.insert != ALL_DIRECTIONS).any())
    place = {key: index for index, key in enumerate(plan.order)}
    came_from = {move.step: move.from_station for move in plan.moves or ()}

    def notes(key: int, step: PlannedStep) -> Iterator[str]:
        if has_directions and step.direction and model.is_part[key]:
            yield f"direction {step.direction}"
        if met := [model.names[o] for o in model.touching[key] if place[o] < place[key]]:
            more = f" and {len(met) - _MOST_NAMES} more" if len(met) > _MOST_NAMES else ""
            yield f"meets {', '.join(met[:_MOST_NAMES])}{more}"
        if step.name in came_from:
            yield f"moved from station {came_from[step.name]}"

    return render(
        "plan.html",
        report=account,
        plan=plan,
        topics=topics,
        has_directions=has_directions,
        notes=lambda key, step: " · ".join(notes(key, step)),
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
        yield plot("Stations", [m.station_count for m in history], account.lower_bound, True)
    else:
        yield plot("Cycle time (s)", [m.cycle for m in history], account.cycle_bound)
    if topics.energy:
        yield plot("Energy", [moment.energy for moment in history], None)
