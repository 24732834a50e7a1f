"""The figures of a product's best plan, and whether one version's are worse than another's."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from asmdsl import engine
from asmdsl.checking.changes import changes_between
from asmdsl.checking.soundness import feasibility
from asmdsl.checking.subassemblies import at_common_cycle, plan_below
from asmdsl.control import Control
from asmdsl.diagnostics import Severity
from asmdsl.engine.question import Question, every_figure
from asmdsl.levels import levels_of
from asmdsl.model.arrays import Model
from asmdsl.model.canonical import as_written
from asmdsl.model.compiler import LineSize, compile_as_given
from asmdsl.model.figures import ANY_PLAN, headcount, line_figures
from asmdsl.model.overloads import overlong_steps
from asmdsl.model.plan import Plan
from asmdsl.product import Product
from asmdsl.quantities import decimal_text
from asmdsl.results.diff import Claim, Diff, Verdict, Version
from asmdsl.solvers import Board


def diff_of(old: Product | None, new: Product, size: LineSize, control: Control) -> Diff:
    compile_as_given(levels_of(new).product, size)  # its errors come first
    changes = tuple(changes_between(old or Product(()), new))
    if not changes:
        return Diff(changes)
    if old is None or not any(change.affects_plans for change in changes):
        version = _measure_whole(new, size, control, rival=None)
        if old is None:
            return Diff(changes, None, version, reason="there is no earlier version")
        return Diff(changes, version, version)
    before = _measure_whole(old, size, control.one_of(2), rival=None)
    after = _measure_whole(new, size, control, rival=before.plan)
    return Diff(changes, before, after, *compare(before, after))


def _measure_whole(
    product: Product, size: LineSize, control: Control, rival: Plan | None
) -> Version:
    top = levels_of(product)
    model, is_sized = compile_as_given(top.product, size)
    main, pace = at_common_cycle(top, model, control, lambda m, c: measure(m, is_sized, c, rival))
    if not (top.below and main.plan):
        return replace(main, total_operators=main.operators, _total_bound=main._operator_bound)

    def work(board: Board) -> None:
        if engine.find(board, ANY_PLAN):
            engine.answer(board, Question(line_figures(board.model)))

    below = plan_below(top, main.plan.model.cycle if is_sized else None, {}, control, work)
    if not (plan := below.joined(top, main.plan)):
        errors = (found for found in below.diagnostics() if found.severity == Severity.ERROR)
        return Version(Claim(False, below.is_infeasible), diagnostics=tuple(errors))
    is_settled = below.is_never_stable or (main.stable.proven and below.is_proven("unstable"))
    main = replace(main, plan=plan, stable=Claim(plan.stable, is_settled))
    main = main if plan.stable else replace(main, turns=Claim())
    if pace:
        cycle = Claim(plan.cycle, pace.bound == pace.cycle)
        main = replace(main, cycle=cycle, _cycle_bound=float(pace.bound))
    if not is_sized:
        return main
    total = Claim(plan.total_operators, main.operators.proven and below.is_proven("operators"))
    bound = main._operator_bound + below.operator_bound
    return replace(main, total_operators=total, _total_bound=bound)


def measure(model: Model, is_sized: bool, control: Control, rival: Plan | None) -> Version:
    """`rival` is the other version's plan: if it is as good here, a difference is mere noise."""
    if overlong := tuple(overlong_steps(model)):
        return Version(Claim(False, True), diagnostics=overlong)
    board = engine.new_board(model, control)
    if failure := feasibility(board):
        return Version(Claim(False, failure.severity == Severity.ERROR), diagnostics=(failure,))
    number = {name: step for step, name in enumerate(board.model.names)}
    if rival and number.keys() <= set(rival.sequence):
        board.offer([number[name] for name in rival.sequence if name in number])
    engine.answer(board, Question(every_figure(model)))
    plan, is_free = board.start, model.cycle_is_free
    are_turns_proven = plan.turns == 0
    if plan.turns and board.is_proven("energy") and not is_free:
        # Plans that are equally good may differ in turns, so the figure is the least among them.
        equal = board.held(plan, "energy").at_most("energy", plan.figures.energy)
        fewest, are_turns_proven = engine.least(board, "turns", equal)
        plan = fewest or plan
    version = Version(
        feasible=Claim(True, True),
        stable=Claim(plan.stable, board.is_proven("unstable")),
        turns=Claim(plan.turns, are_turns_proven),
        plan=as_written(plan, model),
    )
    if not is_sized:
        return version
    return replace(
        version,
        cycle=Claim(plan.cycle, not is_free or board.is_proven("cycle")),
        stations=Claim(plan.station_count, board.is_proven("stations")),
        operators=Claim(plan.operator_count, board.is_proven(headcount(model))),
        efficiency=Claim(plan.efficiency, board.is_proven(headcount(model))),
        energy=Claim(plan.energy.total, board.is_proven("energy")),
        _operator_bound=board.least(headcount(model)),
        _cycle_bound=float(board.least("cycle") * model.grain) if is_free else None,
    )


def compare(old: Version, new: Version) -> tuple[Verdict, str]:
    """Worse takes a proof; a loss without one may be the search's fault. With the reason why."""
    if old.feasible == Claim(False, True):
        return "not-worse", "the old version had no feasible plan"
    losses = list(_losses(old, new))
    if proven := [loss for loss, is_proven in losses if is_proven]:
        return "worse", "; ".join(proven)
    if losses:
        seeming = " and that ".join(loss for loss, _ in losses)
        return "undecided", f"it seems that {seeming}, but the search may have missed a plan"
    return "not-worse", ""


def _losses(old: Version, new: Version) -> Iterator[tuple[str, bool]]:
    if not new.plan:
        yield "the product has no feasible plan", new.feasible.proven and old.feasible.proven
    if not (old.plan and new.plan):
        return
    if old.plan.stable and not new.plan.stable:
        yield "the product has no stable sequence", new.stable.proven
    if old.stations.value is None or new.stations.value is None:
        return
    # A stable plan that the search missed might have been the old version's best, and longer.
    is_old_firm = old.stable.proven
    models = old.plan.model, new.plan.model
    is_same_line = len({(model.station_limit, model.operator_limit) for model in models}) == 1
    if is_same_line and old._cycle_bound is not None and new._cycle_bound is not None:
        if new.plan.cycle > old.plan.cycle:
            was, now = decimal_text(old.plan.cycle), decimal_text(new.plan.cycle)
            is_proven = new.cycle.proven or new._cycle_bound > old.plan.cycle
            yield f"the line needs a cycle of {now} s instead of {was} s", is_old_firm and is_proven
    elif (count := new.plan.total_operators) > (old_count := old.plan.total_operators):
        is_proven = new.total_operators.proven or new._total_bound > old_count
        noun = "operators" if "operators" in map(headcount, models) else "stations"
        has_feeders = (count, old_count) != (new.plan.operator_count, old.plan.operator_count)
        line = "the line, with its feeders," if has_feeders else "the line"
        yield f"{line} needs {count} {noun} instead of {old_count}", is_old_firm and is_proven
