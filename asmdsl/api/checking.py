"""Holding a plan, a spec or a change to the rules."""

from __future__ import annotations

from collections.abc import Iterable
from threading import Event
from typing import Unpack

from asmdsl.api.arguments import Spec, product_of
from asmdsl.checking.effects import diff_of
from asmdsl.checking.findings import findings_of, in_order, plain_findings
from asmdsl.checking.given_levels import evaluate_whole
from asmdsl.control import Control, ProgressCallback
from asmdsl.diagnostics import Diagnostic, SpecError, UsageError
from asmdsl.formats.files import FilePath
from asmdsl.formats.findings import OnNote
from asmdsl.formats.plan_names import Line
from asmdsl.language.overrides import LineOptions
from asmdsl.model.compiler import LineSize
from asmdsl.model.plan import Plan
from asmdsl.quantities import Number
from asmdsl.results.diff import Diff


def evaluate(
    spec: Spec,
    sequence: str | Iterable[str | int] | None = None,
    *,
    plan: Line | None = None,
    cycle: Number | None = None,
    stations: int | None = None,
    on_note: OnNote | None = None,
    operators: int | None = None,
    **line: Unpack[LineOptions],
) -> Plan:
    """Score a sequence, a plan or, given neither, the table's current stations.

    A sequence is cut into stations as early as the rules allow. A plan keeps its own cuts and,
    unless the line's size is given, its own cycle time. Broken rules are the result's
    `violations`; an unknown, missing or repeated step raises `SpecError`.
    """
    size = LineSize(cycle, stations, operators)
    return evaluate_whole(product_of(spec, **line), sequence, plan, size, on_note)


def check(
    spec: Spec,
    *,
    plan: Line | None = None,
    cycle: Number | None = None,
    stations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: ProgressCallback | None = None,
    on_note: OnNote | None = None,
    operators: int | None = None,
    cancel: Event | None = None,
    search: bool = True,
    proof: FilePath | None = None,
    **line: Unpack[LineOptions],
) -> list[Diagnostic]:
    """A spec's errors, warnings and undecided questions, in the order of its lines.

    `plan` is a line as it is built, which must satisfy the spec with its own station cuts.
    `proof` is a proof file, which must hold; what it shows is not searched for again.
    `on_note` is told what was left unchecked. A file that cannot be opened raises `UsageError`.
    Without `search`, only what shows at once is found: no conflict, and no unmet expectation.
    """
    control = Control.create(time_limit, seed, workers, on_progress, cancel)
    if (plan, proof) != (None, None) and not search:
        raise UsageError("checking a plan or a proof needs `search`")
    try:
        product = product_of(spec, **line)
    except SpecError as error:
        return in_order(error.diagnostics)
    size = LineSize(cycle, stations, operators)
    if not search:
        return plain_findings(product, size)
    return findings_of(product, plan, size, control, on_note or (lambda _: None), proof)


def diff(
    old: Spec | None,
    new: Spec,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    on_progress: ProgressCallback | None = None,
    operators: int | None = None,
    **line: Unpack[LineOptions],
) -> Diff:
    """The changes in meaning, and their effect on the best plan. `old` is None for a new spec.

    The options about the line replace the statements of both versions.
    """
    control = Control.create(time_limit, seed, workers, on_progress)
    before = None if old is None else product_of(old, **line)
    return diff_of(before, product_of(new, **line), LineSize(cycle, stations, operators), control)
