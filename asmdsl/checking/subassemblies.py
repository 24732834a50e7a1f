"""Planning the levels below the main line. Each is a question of its own, at the same cycle."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Protocol, TypeVar

from asmdsl import engine
from asmdsl.checking.conflict_text import describe_loose_end
from asmdsl.checking.soundness import best_plan, shortcoming
from asmdsl.control import Control
from asmdsl.diagnostics import Diagnostic
from asmdsl.engine.question import Question
from asmdsl.levels import Level
from asmdsl.model.arrays import Goal, Model
from asmdsl.model.canonical import carried_over
from asmdsl.model.compiler import compile_model
from asmdsl.model.figures import ANY_PLAN, STABLE, Figure, headcount, ranked
from asmdsl.model.nesting import as_subassembly, model_of, rigid_bases, with_subassemblies
from asmdsl.model.overloads import overlong_steps
from asmdsl.model.plan import Plan, SubassemblyPlan
from asmdsl.product import Base
from asmdsl.solvers import Board

Work = Callable[[Board], object]
Goals = Mapping[str | None, Goal]


class _HasPlan(Protocol):
    @property
    def plan(self) -> Plan | None: ...


_Result = TypeVar("_Result", bound=_HasPlan)


@dataclass(frozen=True)
class Outcome:
    """What is known of one subassembly. Unless `is_exact`, its board saw only some of its plans."""

    level: Level
    model: Model
    board: Board
    overlong: tuple[Diagnostic, ...] = ()
    is_exact: bool = True

    @cached_property
    def plan(self) -> SubassemblyPlan | None:
        best = best_plan(self.board, self.model)
        return as_subassembly(self.level, best) if best else None

    @cached_property
    def ends_loose(self) -> bool:
        """In every sequence."""
        builds = (build for build in self.model.builds if build.has_liaisons)
        return not all(map(rigid_bases, builds))

    @property
    def is_never_stable(self) -> bool:
        return self.ends_loose or (self.is_exact and self.board.rules_out(STABLE))

    def is_proven(self, figure: Figure) -> bool:
        """In place, only the stability and the energy are of any account."""
        if not (self.plan and (self.plan.plan.stable or self.is_never_stable)):
            return False
        if figure == "unstable" or not (self.level.has_line or figure in ("energy", "cost")):
            return True
        own = headcount(self.model) if figure == "operators" else figure
        own = ranked(self.model)[-1] if figure in ("energy", "cost") else own
        return self.is_exact and self.board.is_proven(own)

    def diagnostics(self) -> Iterator[Diagnostic]:
        if self.plan and self.plan.loose_parts:
            yield describe_loose_end(self.plan, self.ends_loose)
        yield from self.overlong or shortcoming(self.board, self.plan.plan if self.plan else None)


@dataclass(frozen=True)
class Below:
    """All the subassemblies of a product, by name."""

    outcomes: Mapping[str | None, Outcome]

    @property
    def is_infeasible(self) -> bool:
        return any(each.overlong or each.board.is_infeasible for each in self.outcomes.values())

    @property
    def is_never_stable(self) -> bool:
        return any(each.is_never_stable for each in self.outcomes.values())

    @property
    def operator_bound(self) -> int:
        """Of the feeder lines together."""
        feeders = (each for each in self.outcomes.values() if each.level.has_line)
        return sum(f.board.least(headcount(f.model)) if f.is_exact else 1 for f in feeders)

    def is_proven(self, figure: Figure) -> bool:
        return all(each.is_proven(figure) for each in self.outcomes.values())

    def diagnostics(self) -> list[Diagnostic]:
        return [found for each in self.outcomes.values() for found in each.diagnostics()]

    def joined(self, level: Level, plan: Plan | None) -> Plan | None:
        """A level's plan with those of its subassemblies. None if any of them has none."""
        below = []
        for inner in level.below:
            own = self.outcomes[inner.name].plan
            if not (own and (whole := self.joined(inner, own.plan))):
                return None
            below.append(replace(own, plan=whole))
        return with_subassemblies(plan, below) if plan and below else plan


class Pace(NamedTuple):
    """The least cycle time found for the slowest feeder, and a bound on it."""

    cycle: Fraction
    bound: Fraction


def plan_below(
    top: Level, cycle: Fraction | None, goals: Goals, control: Control, work: Work
) -> Below:
    """The time is shared by size."""
    levels = sorted(list(top.walk())[1:], key=lambda level: (level.has_line, _size(level)))
    left, outcomes = sum(map(_size, levels)), {}
    for level in levels:
        share = control.within((control.remaining or 0) * _size(level) / left)
        left -= _size(level)
        outcomes[level.name] = plan_level(level, cycle, goals.get(level.name, Goal()), share, work)
    return Below(outcomes)


def plan_level(
    level: Level, cycle: Fraction | None, goal: Goal, control: Control, work: Work
) -> Outcome:
    model = model_of(level, cycle, goal)
    board = engine.new_board(model, control)
    if overlong := tuple(overlong_steps(model)):
        return Outcome(level, model, board, overlong)
    work(board)
    found = Outcome(level, model, board)
    if not (found.plan and found.plan.loose_parts) or found.ends_loose:
        return found
    # With other parts in the fixture, only some first parts leave nothing loose.
    rigid = [(build, rigid_bases(build)) for build in model.builds if build.has_liaisons]
    names = [
        name
        for key, name in enumerate(model.names)
        if model.is_part[key] and all(key in build.lacks or name in own for build, own in rigid)
    ]
    if not names:
        return found
    bound = replace(level, product=replace(level.product, bases=(Base(names),)))
    work(other := engine.new_board(model_of(bound, cycle, goal), control))
    if other.best and (plan := carried_over(other.best, board.model)).feasible:
        other = replace(other, model=board.model, record=replace(other.record, plans=[plan]))
        better = Outcome(level, model, other, is_exact=not model.mix)
        return better if better.plan and better.plan.plan.stable else found
    return found


def any_sound_plan(board: Board) -> None:
    """The least `Work`."""
    if engine.find(board, ANY_PLAN):
        engine.find(board, STABLE)


def main_share(top: Level, control: Control) -> Control:
    """The time for the main line. What is built in place is soon done, and counts for less."""
    weights = [_size(level) * (1 if level.has_line else 0.25) for level in top.walk()]
    return control.within((control.remaining or 0) * weights[0] / sum(weights))


def at_common_cycle(
    top: Level, model: Model, control: Control, ask: Callable[[Model, Control], _Result]
) -> tuple[_Result, Pace | None]:
    """The main line's result. Where the cycle is free, a feeder may set it: that is the `Pace`."""
    feeders = [level for level in top.walk() if level.has_line and level.name is not None]
    if not (model.cycle_is_free and feeders):
        return ask(model, main_share(top, control) if top.below else control), None
    paces = [_pace(level, control.one_of(4 * len(feeders))) for level in feeders]
    pace = Pace(max(each.cycle for each in paces), max(each.bound for each in paces))
    result = ask(model, main_share(top, control))
    if result.plan and result.plan.model.cycle < pace.cycle:
        return ask(model.at_cycle(pace.cycle), main_share(top, control)), pace
    return result, None


def _pace(feeder: Level, control: Control) -> Pace:
    model = compile_model(feeder.product, stations=_size(feeder))
    if any(overlong_steps(model)):
        return Pace(Fraction(0), Fraction(0))
    board = engine.new_board(model, control)
    engine.answer(board, Question(("unstable", "cycle")))
    # Without a plan, a cycle that is long enough keeps a later failure from being the cycle's.
    cycle = board.best.model.cycle if board.best else model.cycle * (not board.is_infeasible)
    return Pace(cycle, min(cycle, board.least("cycle") * model.grain))


def _size(level: Level) -> int:
    return len(level.product.steps)
