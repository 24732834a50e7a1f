"""What there is to say about a sweep or a study: a table, remarks and plots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from asmdsl.model.arrays import Objective
from asmdsl.product import Product
from asmdsl.report.account import title_of
from asmdsl.report.charts.drawing import CONTRAST
from asmdsl.report.charts.plots import Plot, Series
from asmdsl.report.numbers import counted, duration, number, percent, yes_or_no
from asmdsl.report.tables import NOTHING, Table
from asmdsl.report.terminal import Terminal, join_blocks
from asmdsl.report.topics import Topics
from asmdsl.results.solution import Status
from asmdsl.results.study import Study
from asmdsl.results.sweep import Sweep, SweepRow

_INTERRUPTED = "Interrupted: these are the results so far."


@dataclass(frozen=True)
class Experiment:
    """`table` is for reading; `records` has the same rows as numbers, for a spreadsheet."""

    product: Product
    headline: str
    remarks: Sequence[str]
    table: Table
    plots: Sequence[Plot]
    records: Sequence[dict[str, object]]

    def text(self, terminal: Terminal) -> str:
        heading = terminal.paragraph(f"{title_of(self.product)}: {self.headline}", "bold")
        remarks = [line for remark in self.remarks for line in terminal.paragraph(remark)]
        return join_blocks([heading, self.table.lines(terminal), remarks])


def of_sweep(sweep: Sweep) -> Experiment:
    rows = sweep.rows
    model = next((row.plan.model for row in rows if row.plan), None)
    if not (Topics.of_model(model) if model else Topics.of(sweep.product)).energy:
        return _of_plain_sweep(sweep)
    saving = [row for row in rows if row.saves_station]
    staff = f"{_noun(sweep.product).capitalize()}s"
    headline = f"{staff} and energy by cycle time"
    header = ["Cycle", staff, "Energy", "Proven"]
    header += [f"Cost only: {staff.lower()}", "share", "least energy", "Note"]

    def plot(title: str, together: list[float | None], apart: list[float | None]) -> Plot:
        cycles = [row.cycle for row in rows]
        is_stations = title == staff
        return Plot(
            title,
            "Cycle time (s)",
            [
                Series("Planned with the line", list(zip(cycles, together, strict=True))),
                Series("Cost only", list(zip(cycles, apart, strict=True)), CONTRAST, dashed=True),
            ],
            whole=is_stations,
            highlights=[(r.cycle, r.plan.operator_count) for r in saving if r.plan and is_stations],
            highlighted=f"Saves {_one(sweep.product)}",
        )

    plots = [
        plot(
            staff,
            [row.plan.operator_count if row.plan else None for row in rows],
            [row.cost_only.operator_count if row.cost_only else None for row in rows],
        ),
        plot(
            "Energy",
            [row.plan.energy.total if row.plan else None for row in rows],
            [row.cost_only.energy if row.cost_only else None for row in rows],
        ),
    ]
    table = Table(header, list(map(_sweep_cells, rows)), ">>><>>><")
    records = list(map(_sweep_record, rows))
    return Experiment(sweep.product, headline, list(_sweep_remarks(sweep)), table, plots, records)


def _noun(product: Product) -> str:
    """What a sweep counts."""
    return "operator" if product.most_operators > 1 else "station"


def _one(product: Product) -> str:
    return "an operator" if product.most_operators > 1 else "a station"


def _of_plain_sweep(sweep: Sweep) -> Experiment:
    """In a task list no sequence has a cost, so there is no cost-only planner to compare with."""

    def cells(row: SweepRow) -> list[str]:
        if row.plan is None:
            return [duration(row.cycle), *[NOTHING] * 3, f"{row.status}: {row.note}"]
        figures = [str(row.plan.operator_count), percent(row.plan.efficiency)]
        note = "" if row.operators_proven else f"lower bound {row.operator_bound}"
        return [duration(row.cycle), *figures, yes_or_no(row.operators_proven), note]

    rows = sweep.rows
    staff = f"{_noun(sweep.product).capitalize()}s"
    header = ["Cycle", staff, "Line efficiency", "Proven fewest", "Note"]
    counts = [(row.cycle, row.plan.operator_count if row.plan else None) for row in rows]
    return Experiment(
        sweep.product,
        f"{staff} by cycle time",
        [_INTERRUPTED] * sweep.interrupted,
        Table(header, list(map(cells, rows)), ">>><<"),
        [Plot(staff, "Cycle time (s)", [Series("Best plan", counts)], whole=True)],
        list(map(_sweep_record, rows)),
    )


def _sweep_cells(row: SweepRow) -> list[str]:
    plan, other = row.plan, row.cost_only
    right = [NOTHING] * 3
    if other:
        share = NOTHING if other.share is None else percent(other.share)
        right = [str(other.operator_count), share, f"{other.energy:.3f}"]
    if plan is None:
        return [duration(row.cycle), *[NOTHING] * 3, *right, f"{row.status}: {row.note}"]
    noun = _noun(plan.product)
    claims = {(True, True): "both", (True, False): f"{noun}s", (False, True): "energy"}
    if plan.model.goal.objective == Objective.COST:
        claims |= {(True, True): f"{noun}s, cost", (False, True): "cost"}
    proven = claims.get((row.operators_proven, row.energy_proven), "no")
    notes = []
    if other and row.saves_station:
        saved = other.operator_count - plan.operator_count
        notes.append(f"saves {_one(plan.product) if saved == 1 else counted(saved, noun)}")
    if not row.operators_proven and row.operator_bound:
        notes.append(f"lower bound {row.operator_bound}")
    if plan.total_operators > plan.operator_count:
        notes.append(f"{plan.total_operators} with feeders")
    if not plan.stable:
        notes.append("not stable")
    left = [str(plan.operator_count), f"{plan.energy.total:.3f}", proven]
    return [duration(row.cycle), *left, *right, ", ".join(notes)]


def _sweep_record(row: SweepRow) -> dict[str, object]:
    record = row.to_dict()
    del record["sequence"]
    other = record.pop("cost_only") or {}
    keys = ("station_count", "share", "energy")
    staffing = {key: record.pop(key) for key in list(record) if key.startswith("operator")}
    staffing["cost_only_operator_count"] = other.get("operator_count")
    staffing["total_operators"] = record.pop("total_operators")
    return record | {f"cost_only_{key}": other.get(key) for key in keys} | staffing


def _sweep_remarks(sweep: Sweep) -> Iterator[str]:
    if sweep.interrupted:
        yield _INTERRUPTED
    compared = [row.cost_only for row in sweep.rows if row.cost_only]
    if not compared:
        return
    saving = sum(row.saves_station for row in sweep.rows)
    yield (
        f"Planning sequence and line together saves {_one(sweep.product)} at {saving or 'none'} "
        f"of {counted(len(sweep.rows), 'cycle time')}."
    )
    if sweep.least_cost_sequences and any(other.share is not None for other in compared):
        many = sweep.least_cost_sequences >= 10**15
        chosen = "many sequences" if many else counted(sweep.least_cost_sequences, "sequence")
        yield (
            f"Cost only: the {chosen} of least cost, chosen with the line ignored. "
            f"The share is of those that reach the fewest {_noun(sweep.product)}s."
        )
    if any(other.share is None for other in compared):
        yield (
            "Where no share is given, the least-cost sequences could not all be gone through: "
            "the cost-only figures are those of the one sequence that was found."
        )
    if not sweep.least_cost_proven:
        yield "That sequence's cost is not proven to be the least."


def of_study(study: Study) -> Experiment:
    rows = study.rows
    headline = f"The paper's annealer at a cycle time of {duration(study.cycle)}"
    target = "optimum" if study.optimum_proven else "best known"
    header = ["Temperature", "Runs", f"End at the {target}", "End feasible", "Mean steps"]
    cells = [
        [
            number(row.temperature),
            f"{row.runs:,}",
            NOTHING if row.optimum_share is None else percent(row.optimum_share),
            NOTHING if row.feasible_share is None else percent(row.feasible_share),
            NOTHING if row.mean_steps is None else f"{row.mean_steps:,.0f}",
        ]
        for row in rows
    ]

    def points(key: str, factor: int = 1) -> list[tuple[float, float | None]]:
        return [(row.temperature, getattr(row, key) * factor) for row in rows if row.runs]

    shares = [
        Series(f"At the {target}", points("optimum_share", 100)),
        Series("Feasible", points("feasible_share", 100), CONTRAST, dashed=True),
    ]
    steps = [Series("Mean steps of a run", points("mean_steps"))]
    most_steps = max(row.mean_steps or 0 for row in rows)
    across = "Initial temperature (log scale)"
    plots = [
        Plot("Where the runs end", across, shares, y_range=(0, 100), y_unit="%", log_x=True),
        Plot("Steps", across, steps, whole=True, y_range=(0, 1.05 * most_steps + 1), log_x=True),
    ]
    table, remarks = Table(header, cells, ">>>>>"), list(_study_remarks(study))
    return Experiment(study.product, headline, remarks, table, plots, study.to_dict()["rows"])


def _study_remarks(study: Study) -> Iterator[str]:
    if study.interrupted:
        yield _INTERRUPTED
    if study.status == Status.INFEASIBLE:
        yield "No feasible sequence exists; `asmdsl check` shows the rules that clash."
    elif study.optimum is None:
        yield "No feasible sequence was found; one may still exist."
    elif study.optimum_proven:
        yield f"The optimum is an energy of {number(study.optimum)}, proven."
    else:
        yield f"The best known energy is {number(study.optimum)}; it is not proven to be the least."
    if unfinished := sum(row.unfinished for row in study.rows):
        yield f"A limit cut {counted(unfinished, 'run')} short; each counts where it then stood."
