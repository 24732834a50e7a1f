"""The figures of a product's best plan, and whether one version's are worse than another's."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from asmdsl import engine
from asmdsl.checking.changes import changes_between
from asmdsl.checking.soundness import feasibility
from asmdsl.control import Control
from asmdsl.diagnostics import Severity
from asmdsl.engine.question import Question, every_figure
from asmdsl.model.arrays import Model
from asmdsl.model.canonical import as_written
from asmdsl.model.compiler import LineSize, compile_as_given
from asmdsl.model.figures import headcount
from asmdsl.model.overloads import overlong_steps
from asmdsl.model.plan import Plan
from asmdsl.product import Product
from asmdsl.quantities import decimal_text
from asmdsl.results.diff import Claim, Diff, Verdict, Version


def diff_of(old: Product | None, new: Product, size: LineSize, control: Control) -> Diff:
    new_model, is_new_sized = compile_as_given(new, size)
    changes = tuple(changes_between(old or Product(()), new))
    if not changes:
        return Diff(changes)
    if old is None or not any(change.affects_plans for change in changes):
        version = measure(new_model, is_new_sized, control, rival=None)
        if old is None:
            return Diff(changes, None, version, reason="there is no earlier version")
        return Diff(changes, version, version)
    before = measure(*compile_as_given(old, size), control.one_of(2), rival=None)
    after = measure(new_model, is_new_sized, control, rival=before.plan)
    return Diff(changes, before, after, *compare(before, after))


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
    elif (count := new.plan.operator_count) > (old_count := old.plan.operator_count):
        is_proven = new.operators.proven or new._operator_bound > old_count
        noun = "operators" if "operators" in map(headcount, models) else "stations"
        yield f"the line needs {count} {noun} instead of {old_count}", is_old_firm and is_proven
