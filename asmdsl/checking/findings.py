"""Everything that is wrong with a spec."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from asmdsl import engine
from asmdsl.checking.built_line import findings_on, reduced_to
from asmdsl.checking.conflict_text import describe_loose_end
from asmdsl.checking.effects import measure
from asmdsl.checking.expectations import NEEDS_CYCLE, judge, limits_of, stated
from asmdsl.checking.given_levels import check_levels, with_given_subassemblies
from asmdsl.checking.given_line import UNDECIDED_ORDER, evaluate_given, evaluate_line
from asmdsl.checking.soundness import feasibility, instability
from asmdsl.checking.subassemblies import (
    Outcome,
    any_sound_plan,
    at_common_cycle,
    main_share,
    plan_below,
)
from asmdsl.control import Control
from asmdsl.diagnostics import Diagnostic, Position, Related, Severity, SpecError
from asmdsl.formats.files import FilePath
from asmdsl.formats.findings import OnNote
from asmdsl.formats.plan_names import Line, lines_below, opened, stations_of
from asmdsl.language.lint import lint
from asmdsl.language.silencing import unsilenced
from asmdsl.levels import Level, levels_of
from asmdsl.model.arrays import Goal, Model
from asmdsl.model.canonical import carried_over
from asmdsl.model.compiler import LineSize, compile_as_given, compile_model
from asmdsl.model.figures import STABLE
from asmdsl.model.nesting import model_of
from asmdsl.model.overloads import overlong_steps
from asmdsl.product import Expectation, Product
from asmdsl.solvers import Board

_GIVE_A_CYCLE = "add a line such as `cycle 60 s` to the spec, or pass --cycle"


def findings_of(
    product: Product,
    plan: Line | None,
    size: LineSize,
    control: Control,
    tell: OnNote,
    proof: FilePath | None = None,
) -> list[Diagnostic]:
    findings, top = lint(product), levels_of(product)
    try:
        model, is_sized = compile_as_given(top.product, size)
        expectations = [e for e in product.expectations if is_sized or e.metric not in NEEDS_CYCLE]
        if product.feeders and model.cycle_is_free and expectations:
            model = _at_a_feeders_pace(top, model, control)
        board = engine.new_board(model, main_share(top, control) if top.below else control)
        if not is_sized:
            findings += _lacking_a_cycle(product)
        if proof is not None:
            from asmdsl.checking.kept_proof import take_proof

            findings += take_proof(board, product, proof, size)
        if plan is not None:
            findings += _check_line(top, model, board, plan, is_sized, expectations, tell)
        elif not is_sized:
            message = "there is no cycle time, so the stations' loads were not checked"
            tell(_note(model, "loads-unchecked", message, _GIVE_A_CYCLE))
        findings += _check_model(board, expectations, tell)
        cycle = model.cycle if is_sized and not model.cycle_is_free else None
        for outcome in plan_below(top, cycle, {}, control, any_sound_plan).outcomes.values():
            findings += _check_subassembly(outcome, tell)
    except SpecError as error:
        findings += error.diagnostics
    return in_order(findings)


def plain_findings(product: Product, size: LineSize) -> list[Diagnostic]:
    """Those of `findings_of` that need no search."""
    findings, top = lint(product), levels_of(product)
    try:
        model, is_sized = compile_as_given(top.product, size)
        findings += overlong_steps(model)
        findings += [] if is_sized else _lacking_a_cycle(product)
        cycle = model.cycle if is_sized and not model.cycle_is_free else None
        for level in list(top.walk())[1:]:
            findings += overlong_steps(model_of(level, cycle, Goal()))
    except SpecError as error:
        findings += error.diagnostics
    return in_order(findings)


def in_order(findings: Iterable[Diagnostic]) -> list[Diagnostic]:
    return sorted(unsilenced(findings), key=_place)


def _check_model(
    board: Board, expectations: list[Expectation], on_note: OnNote
) -> list[Diagnostic]:
    model = board.model
    if overlong := list(overlong_steps(model)):
        return overlong
    if failure := feasibility(board):
        return [failure]
    findings = judge(board, expectations)
    if not limits_of(model, expectations).stable:
        if warning := instability(board):
            findings.append(warning)
        elif not board.best_within(STABLE):
            message = "no stable sequence was found, and no proof that none exists"
            advice = "add `expect stable` if the check must not pass without one"
            on_note(_note(model, "undecided-stability", message, advice))
    return findings


def _check_subassembly(outcome: Outcome, on_note: OnNote) -> list[Diagnostic]:
    expectations = list(outcome.level.product.expectations)
    findings = _check_model(outcome.board, expectations, on_note)
    if not (outcome.plan and outcome.plan.loose_parts):
        return findings
    loose = describe_loose_end(outcome.plan, outcome.ends_loose)
    for expectation in expectations:
        code, severity, verdict = "unmet-expectation", Severity.ERROR, "cannot be met"
        if not outcome.ends_loose:
            code, severity, verdict = "undecided-expectation", Severity.UNDECIDED, "is undecided"
        message, related = (
            f"{stated(expectation)} {verdict}: {loose.message}",
            (Related(loose.position, "it is loose"),),
        )
        loose = Diagnostic(
            code, message, expectation.position, loose.source, loose.help, related, severity
        )
    return [*findings, loose]


def _at_a_feeders_pace(top: Level, model: Model, control: Control) -> Model:
    """Expectations speak of the least cycle time, which a feeder may set."""
    _, pace = at_common_cycle(top, model, control.one_of(2), lambda m, c: measure(m, True, c, None))
    return model.at_cycle(pace.cycle) if pace else model


def _check_line(
    top: Level,
    model: Model,
    board: Board,
    line: Line,
    is_sized: bool,
    expectations: list[Expectation],
    on_note: OnNote,
) -> list[Diagnostic]:
    notes: list[Diagnostic] = []
    try:
        check_levels(top, line := opened(line, notes.append))
    except SpecError as error:
        return list(error.diagnostics)
    try:
        if is_sized:
            built = evaluate_line(model, line, notes.append)
        else:  # at the cycle time that the plan was saved with
            built = evaluate_given(model.product, None, line, LineSize(), notes.append)
        whole = with_given_subassemblies(top, built, lines_below(line), notes.append)
    except SpecError as error:
        if {found.code for found in error.diagnostics} <= {"missing-step", "unknown-step"}:
            return [*error.diagnostics, *_check_common_steps(model, line)]
        return list(error.diagnostics)
    finally:
        for note in notes:
            on_note(note)
    if is_sized:
        board.keep(carried_over(built, board.model))
    is_settled = all(note.code != UNDECIDED_ORDER for note in notes)
    return findings_on(whole, expectations, is_settled)


def _check_common_steps(model: Model, line: Line) -> list[Diagnostic]:
    """Where steps were added or removed, the line can still be held to the spec on the others."""
    stations = stations_of(line, model.product)
    common = {name: stations[name] for name in model.names if name in stations}
    if not common:
        return []
    reduced = compile_model(reduced_to(model.product, common), cycle=model.cycle)
    reduced = replace(
        reduced, station_limit=model.station_limit, operator_limit=model.operator_limit
    )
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
