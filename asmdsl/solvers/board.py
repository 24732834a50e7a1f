"""The one record of a model's plans and proofs, which every solver reads and adds to.

No plan gets in without passing the plain evaluator, and every proof is held to every plan.
"""

from __future__ import annotations

import random
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

from asmdsl.control import Control, Progress
from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.cuts import cuts_of
from asmdsl.model.evaluator import score, score_roughly
from asmdsl.model.figures import (
    ANY_PLAN,
    Figure,
    Limits,
    Rank,
    headcount,
    line_figures,
    rank_of,
    ranked,
)
from asmdsl.model.plan import Plan
from asmdsl.model.timing import Sides
from asmdsl.model.written_rules import Rule
from asmdsl.results.solution import Improvement

Prepared = TypeVar("Prepared")


class Proof(NamedTuple):
    """No feasible plan is within `limits`. A proof of infeasibility may name rules that `clash`."""

    limits: Limits
    by: str
    clash: Sequence[Rule] = ()


@dataclass
class Record:
    rng: random.Random
    plans: list[Plan] = field(default_factory=list)  # feasible, and none as good in every figure
    proofs: list[Proof] = field(default_factory=list)
    sketch: Plan | None = None  # the latest constructed sequence; it may break any rule
    history: list[Improvement] = field(default_factory=list)
    tried: set[object] = field(default_factory=set)  # what the engine need not try again
    prepared: dict[object, Any] = field(default_factory=dict)
    lock: threading.RLock = field(default_factory=threading.RLock)


@dataclass(frozen=True)
class Board:
    """A record as one question sees it.

    The question is answered once the best plan's `wanted` figures are proven or, if it has limits
    to be `within`, by any such plan or the proof that there is none. If a solver is `trusted`,
    only its proofs count.
    """

    model: Model
    control: Control
    record: Record
    wanted: tuple[Figure, ...] = ()
    within: Limits | None = None
    trusted: str | None = None

    def prepared(self, prepare: Callable[[Model], Prepared]) -> Prepared:
        """Arrays and the like, made once for all the turns that need them."""
        if (key := (prepare, self.model)) not in self.record.prepared:
            self.record.prepared[key] = prepare(self.model)
        return self.record.prepared[key]  # type: ignore[no-any-return]

    # Plans

    def offer(
        self, order: Sequence[int], station_of: Sequence[int] | None = None, side_of: Sides = ()
    ) -> Plan:
        """Score a sequence, and keep it if it is good. Its own cuts count where they can matter."""
        model = self.model
        if station_of is None or (model.is_textbook and not model.chooses_cuts):
            return self.keep(score_roughly(model, order))
        plan = self.keep(score(model, order, station_of, side_of))
        if not plan.feasible:
            self.keep(score_roughly(model, order))
        elif self.best is plan and not (model.is_textbook or model.is_ordered):
            at_its_cycle = cuts_of(plan.model, order, is_rough=True)
            self.keep(score(model, order, *at_its_cycle))
        return plan

    def keep(self, plan: Plan) -> Plan:
        """For a plan that the evaluator has just scored under this board's model."""
        if bool(plan.figures.cycle) != self.model.cycle_is_free:
            raise InternalError("a plan was scored for another question")
        record, reached = self.record, Limits(*plan.figures)
        with record.lock:
            if plan.feasible and not self.best_within(reached):
                self._cross_examine([plan], record.proofs)
                record.plans = [*(p for p in record.plans if not self._outdoes(plan, p)), plan]
                if self.best is plan:
                    figures = plan.station_count, plan.energy.total, plan.cycle, plan.stable
                    record.history.append(
                        Improvement(self.control.elapsed, *figures, plan.operator_count)
                    )
        return plan

    @property
    def best(self) -> Plan | None:
        return self.best_within(ANY_PLAN)

    def best_within(self, limits: Limits, objective: Objective | None = None) -> Plan | None:
        plans = (plan for plan in self.record.plans if limits.admits(plan.figures))
        return min(plans, key=partial(self._rank, objective), default=None)

    @property
    def start(self) -> Plan:
        """Where a search can begin: the best plan, or else the sketch."""
        plan = self.best or self.record.sketch
        assert plan, "construction comes first"
        return plan

    @property
    def scoring_seconds(self) -> float:
        """About how long an offer takes."""
        model = self.model
        on_line = 2e-5 if model.is_textbook else 6e-5 if model.most_copies == 1 else 1e-4
        on_line += 5e-5 * model.is_ordered
        on_order = 5e-6 * len(model.liaison_a) + 2e-7 * len(model.after.items)
        return on_line * model.size + on_order * len(model.builds)

    # Proofs

    def refute(self, limits: Limits, by: str, clash: Sequence[Rule] = ()) -> None:
        """Post the proof that no feasible plan is within the limits."""
        record, proof = self.record, Proof(limits, by, clash)
        with record.lock:
            self._cross_examine(record.plans, [proof])
            if not any(old.by == by and limits.implies(old.limits) for old in record.proofs):
                record.proofs = [*record.proofs, proof]

    def accept_best(self, plan: Plan | None, by: str) -> None:
        """Post that no sequence beats the plan on its earliest cuts, or that none is feasible."""
        if plan is None:
            self.refute(ANY_PLAN, by)
            return
        for figure in ranked(self.model.with_earliest_cuts()):
            self.refute(self.to_beat(plan, figure).without("moves").without("roughness"), by)

    def proofs_of(self, limits: Limits) -> list[Proof]:
        limits = self._on_the_line(limits)
        return [proof for proof in self._proofs() if limits.implies(proof.limits)]

    def rules_out(self, limits: Limits) -> bool:
        limits = self._on_the_line(limits)
        is_void = any(limit is not None and limit < 0 for limit in limits)
        is_void |= self.model.cycle_is_free and limits.cycle == 0
        for figure in ("stations", headcount(self.model)):
            is_void |= (limits.of(figure) or 0) < self._fewest(figure, limits)
        return is_void or bool(self.proofs_of(limits))

    def bound(self, figure: Figure, held: Limits) -> int:
        """The least that a counted figure can be in a plan within the `held` limits."""
        held = self._on_the_line(held)
        least = self._fewest(figure, held)
        for limits, _, _ in self._proofs():
            if (most := limits.of(figure)) is not None and held.implies(limits.without(figure)):
                least = max(least, int(most) + 1)
        return least

    def least(self, figure: Figure) -> int:
        """The bound among the plans that equal the best one in all weightier figures."""
        return self.bound(figure, self.held(best, figure) if (best := self.best) else ANY_PLAN)

    def held(self, plan: Plan, figure: Figure) -> Limits:
        """The plan's figures that weigh more than this one, as limits."""
        figures, limits = ranked(self.model), ANY_PLAN
        figures = figures if figure in figures else line_figures(self.model)
        for earlier in figures[: figures.index(figure)]:
            limits = limits.at_most(earlier, plan.figures.of(earlier))
        return limits

    def to_beat(self, plan: Plan, figure: Figure) -> Limits:
        return beating(plan, figure, self.held(plan, figure))

    # The state of the question

    @property
    def is_infeasible(self) -> bool:
        return self.rules_out(ANY_PLAN)

    def is_open(self, *figures: Figure) -> bool:
        """Whether a first plan may exist, or one that beats the best in one of these figures."""
        if (best := self.best) is None:
            return not self.is_infeasible
        return not all(self.rules_out(self.to_beat(best, figure)) for figure in figures)

    def is_proven(self, figure: Figure) -> bool:
        """Whether the best plan has the least of this figure, and of all weightier ones."""
        figures = ranked(self.model) if figure in ranked(self.model) else line_figures(self.model)
        if figure not in figures or self.best is None:
            return False
        return not self.is_open(*figures[: figures.index(figure) + 1])

    @property
    def is_line_open(self) -> bool:
        """Whether a first plan, a shorter cycle or fewer operators are of use and may exist."""
        if self.model.goal.objective == Objective.COST:
            return self.is_open()
        return self.is_open("cycle" if self.model.cycle_is_free else headcount(self.model))

    @property
    def is_answered(self) -> bool:
        if self.within is None:
            return not self.is_open(*self.wanted)
        return bool(self.best_within(self.within)) or self.rules_out(self.within)

    def report(self, phase: str, fraction: float | None = None) -> None:
        best, is_free = self.best, self.model.cycle_is_free
        cycle, counted = best.cycle if best and is_free else None, headcount(self.model)
        bound = None if is_free else self.least("stations")
        news = Progress(phase, fraction, best.station_count if best else None, bound, cycle=cycle)
        if counted == "operators":
            bound = None if is_free else self.least(counted)
            news = replace(
                news, operators=best.operator_count if best else None, operator_bound=bound
            )
        self.control.report(news)

    def _rank(self, objective: Objective | None, plan: Plan) -> Rank:
        return rank_of(plan.figures, objective or self.model.goal.objective)

    def _outdoes(self, plan: Plan, other: Plan) -> bool:
        return Limits(*other.figures).admits(plan.figures)

    def _proofs(self) -> Iterable[Proof]:
        return (proof for proof in self.record.proofs if self.trusted in (None, proof.by))

    def _on_the_line(self, limits: Limits) -> Limits:
        """With the limits that the model sets by itself."""
        model = self.model
        limits = limits.at_most("stations", model.station_limit)
        if headcount(model) == "operators":
            stations = limits.stations or 0
            copied = min(stations, model.size if limits.copied is None else limits.copied)
            staff = (stations + copied * (model.most_copies - 1)) * model.side_count
            limits = limits.at_most("operators", min(staff, model.operator_limit))
            limits = limits.at_most("stations", limits.operators or 0)
        return limits.at_most("cycle", model.grains) if model.cycle_is_free else limits

    def _fewest(self, figure: Figure, limits: Limits) -> int:
        """What the mean work alone asks for."""
        model = self.model
        if figure == "cycle":
            staff = limits.of(headcount(model)) or model.size
            return max(1, -(-model.total * model.tick // (staff * model.grain)))
        if figure not in ("operators", "stations"):
            return 0
        operators = model.ideal_stations
        if limits.cycle:
            operators = max(1, -(-model.total * model.tick // (limits.cycle * model.grain)))
        return operators if figure == "operators" else -(-operators // model.most_operators)

    def _cross_examine(self, plans: Iterable[Plan], proofs: Sequence[Proof]) -> None:
        for plan in plans:
            for proof in proofs:
                if proof.limits.admits(plan.figures):
                    figures = f"{plan.station_count} stations, energy {plan.energy.total:g}"
                    raise InternalError(f"`{proof.by}` rules out a feasible plan ({figures})")


def beating(plan: Plan, figure: Figure, limits: Limits) -> Limits:
    """The limits, and a better figure than the plan's."""
    step = plan.model.energy_unit if figure in ("energy", "cost") else 1
    return limits.at_most(figure, plan.figures.of(figure) - step)
