"""Everything that is wrong with a spec."""

from __future__ import annotations

from asmdsl.api.question import Line, Spec, product_of, stations_of
from asmdsl.checking.built_line import findings_on, reduced_to
from asmdsl.checking.expectations import judge, stated
from asmdsl.checking.finder import Finder
from asmdsl.checking.limits import NEEDS_CYCLE, Limits
from asmdsl.checking.soundness import compile_as_given, feasibility, instability
from asmdsl.control import Control, ProgressCallback
from asmdsl.diagnostics import Diagnostic, Position, Severity, SpecError
from asmdsl.formats.findings import OnNote
from asmdsl.language.lint import lint
from asmdsl.language.silencing import unsilenced
from asmdsl.model.arrays import NO_LIMIT, Model
from asmdsl.model.compiler import compile_model, overlong_steps
from asmdsl.product import Expectation, Product
from asmdsl.quantities import Number

_GIVE_A_CYCLE = "add a line such as `cycle 60 s` to the spec, or pass --cycle"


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
) -> list[Diagnostic]:
    """A spec's errors, warnings and undecided questions, in the order of its lines.

    `plan` is a line as it is built, which must satisfy the spec with its own station cuts.
    `on_note` is told what was left unchecked. A file that cannot be opened raises `UsageError`.
    """
    control = Control.create(time_limit, seed, workers, on_progress)
    findings: list[Diagnostic] = []
    try:
        product = product_of(spec)
        findings += lint(product)
        model, is_sized = compile_as_given(product, cycle, stations)
    except SpecError as error:
        findings += error.diagnostics
    else:
        expectations = [e for e in product.expectations if is_sized or e.metric not in NEEDS_CYCLE]
        finder, tell = Finder(model, control), on_note or (lambda _: None)
        if not is_sized:
            findings += _lacking_a_cycle(product)
        if plan is not None:
            findings += _check_line(finder, plan, is_sized, expectations, tell)
        elif not is_sized:
            message = "there is no cycle time, so the stations' loads were not checked"
            tell(_note(model, "loads-unchecked", message, _GIVE_A_CYCLE))
        findings += _check_model(finder, expectations, control, tell)
    return sorted(unsilenced(findings), key=_place)


def _check_model(
    finder: Finder, expectations: list[Expectation], control: Control, on_note: OnNote
) -> list[Diagnostic]:
    model = finder.model
    if overlong := list(overlong_steps(model)):
        return overlong
    if failure := feasibility(finder, control):
        return [failure]
    findings = judge(finder, expectations, control)
    if not Limits.of(model, expectations).stable:
        if warning := instability(finder):
            findings.append(warning)
        elif not any(plan.stable for plan in finder.plans):
            message = "no stable sequence was found, and no proof that none exists"
            advice = "add `expect stable` if the check must not pass without one"
            on_note(_note(model, "undecided-stability", message, advice))
    return findings


def _check_line(
    finder: Finder,
    line: Line,
    is_sized: bool,
    expectations: list[Expectation],
    on_note: OnNote,
) -> list[Diagnostic]:
    from asmdsl.api.evaluating import UNDECIDED_ORDER, evaluate, evaluate_line

    notes: list[Diagnostic] = []
    try:
        if is_sized:
            built = evaluate_line(finder.model, line, notes.append)
        else:  # at the cycle time that the plan was saved with
            built = evaluate(finder.model.product, plan=line, on_note=notes.append)
    except SpecError as error:
        if {found.code for found in error.diagnostics} <= {"missing-step", "unknown-step"}:
            return [*error.diagnostics, *_check_common_steps(finder.model, line)]
        return list(error.diagnostics)
    finally:
        for note in notes:
            on_note(note)
    if is_sized:
        finder.add(built)
    is_settled = all(note.code != UNDECIDED_ORDER for note in notes)
    return findings_on(built, expectations, is_settled)


def _check_common_steps(model: Model, line: Line) -> list[Diagnostic]:
    """Where steps were added or removed, the line can still be held to the spec on the others."""
    from asmdsl.api.evaluating import evaluate_line

    stations = stations_of(line, model.product)
    common = {name: stations[name] for name in model.names if name in stations}
    if not common:
        return []
    limit = None if model.station_limit == NO_LIMIT else model.station_limit
    reduced = compile_model(reduced_to(model.product, common), cycle=model.cycle, stations=limit)
    # A part may well touch one of the steps that the line lacks.
    return [v for v in evaluate_line(reduced, common).violations if v.code != "not-connected"]


def _lacking_a_cycle(product: Product) -> list[Diagnostic]:
    return [
        Diagnostic(
            "no-cycle", f"{stated(e)} needs a cycle time", e.position, product.source, _GIVE_A_CYCLE
        )
        for e in product.expectations
        if e.metric in NEEDS_CYCLE
    ]


def _note(model: Model, code: str, message: str, advice: str) -> Diagnostic:
    return Diagnostic(code, message, None, model.product.source, advice, severity=Severity.NOTE)


def _place(finding: Diagnostic) -> tuple[str, Position]:
    return finding.source.name, finding.position or Position(0)
