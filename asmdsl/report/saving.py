"""Writing a result to a file, in the format that the file's name asks for."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, Literal

from asmdsl.cad.viewing import Viewing
from asmdsl.diagnostics import UsageError
from asmdsl.formats.files import (
    FilePath,
    check_writable,
    keep_inputs,
    refuse_to_overwrite,
    write_atomically,
)
from asmdsl.formats.findings import OnNote
from asmdsl.formats.plan_json import plan_json
from asmdsl.formats.plans import suffix_among, write_plan, write_rows
from asmdsl.model.plan import Plan
from asmdsl.report.account import Account, of_plan, of_solution, title_of
from asmdsl.report.numbers import percent
from asmdsl.report.proofs import of_certificate
from asmdsl.results.certificate import Certificate
from asmdsl.results.solution import Solution
from asmdsl.results.study import Study
from asmdsl.results.sweep import Sweep

if TYPE_CHECKING:  # charts and pages are imported when they are needed, to keep the start quick
    from asmdsl.report.experiments import Experiment

Result = Plan | Solution | Certificate | Sweep | Study

SUFFIXES = (".html", ".svg", ".xlsx", ".csv", ".json", ".glb")
_CHART_WIDTH = 880


def report_on(result: Result) -> Account | Experiment:
    match result:
        case Plan():
            return of_plan(result)
        case Solution():
            return of_solution(result)
        case Certificate():
            return of_certificate(result)
        case Sweep() | Study():
            from asmdsl.report.experiments import of_study, of_sweep

            return of_sweep(result) if isinstance(result, Sweep) else of_study(result)
    raise UsageError(f"a {type(result).__name__} cannot be saved")


def save(
    result: Result,
    path: FilePath,
    *,
    assembly: FilePath | Literal[False] | None = None,
    on_note: OnNote | None = None,
) -> None:
    """Write .html (the whole report), .svg (the chart), .xlsx, .csv, .json or .glb (an animation).

    The animation and the page's pictures are of `assembly`: by default the one that the spec was
    converted from, and none if it is False.
    """
    suffix, report = suffix_among(path, SUFFIXES), report_on(result)
    if isinstance(report, Account):
        _save_plan(report, result.to_dict(), path, suffix, Viewing(assembly, on_note))
    elif suffix == ".glb":
        raise UsageError(f"cannot write {os.fspath(path)}: an animation is of one plan")
    else:
        _save_experiment(report, result.to_dict(), path, suffix)


def check_destination(path: FilePath) -> None:
    """Raise now what `save` would raise about this path after a long run."""
    suffix_among(path, SUFFIXES)
    check_writable(path)


def _save_plan(
    account: Account, document: dict[str, Any], path: FilePath, suffix: str, viewing: Viewing
) -> None:
    if (plan := account.plan) is None:
        raise UsageError(f"cannot write {os.fspath(path)}: the result has no plan")
    keep_inputs(plan.product, path)
    if suffix == ".html":
        from asmdsl.report.page.plan_page import render_page

        write_atomically(path, render_page(account, plan, viewing.pictures(plan)))
    elif suffix == ".glb":
        refuse_to_overwrite(viewing.required(plan.product), path, "the assembly")
        write_atomically(path, viewing.animation(plan))
    elif suffix == ".svg":
        from asmdsl.report.charts import drawing, loads

        summary = [
            account.headline,
            f"Line efficiency {percent(plan.efficiency)} · {account.claim}",
        ]
        if (fed := plan.total_operators - plan.operator_count) > 0:
            summary[0] += f", and {fed} more on feeder lines"
        bands = loads.load_bands(plan, _CHART_WIDTH)
        if plan.station_count > loads.LONG_LINE:
            bands.insert(0, loads.load_overview(plan, _CHART_WIDTH))
        write_atomically(path, drawing.svg_file(title_of(plan.product), summary, bands))
    else:
        write_plan(plan, path, document)


def _save_experiment(
    experiment: Experiment, document: dict[str, Any], path: FilePath, suffix: str
) -> None:
    keep_inputs(experiment.product, path)
    if suffix == ".html":
        from asmdsl.report.page.rendering import render

        write_atomically(path, render("experiment.html", report=experiment))
    elif suffix == ".svg":
        from asmdsl.report.charts.drawing import svg_file

        plots = [plot.draw(_CHART_WIDTH) for plot in experiment.plots]
        write_atomically(path, svg_file(title_of(experiment.product), [experiment.headline], plots))
    elif suffix == ".json":
        write_atomically(path, plan_json(document))
    else:
        records = experiment.records
        write_rows(list(records[0]), [list(record.values()) for record in records], path)
