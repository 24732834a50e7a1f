"""The search behind `solve`: which searches run on a product, in which order, for how long."""

from __future__ import annotations

import random
from functools import cached_property, partial

from asmdsl.control import Control
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.outcome import Outcome
from asmdsl.model.plan import Plan, Rank
from asmdsl.proof import subassemblies
from asmdsl.search.balancing import Balancing, bound_by_relaxation
from asmdsl.search.construct import construct
from asmdsl.search.construct.phases import build_in_phases
from asmdsl.search.construct.stacking import Stacking
from asmdsl.search.crew import Crew, Meter
from asmdsl.search.effort import default_effort
from asmdsl.search.incumbent import Incumbent
from asmdsl.search.method import Method
from asmdsl.search.rebalancing import neighbourhoods, standing_line
from asmdsl.search.sequences.annealer import SMALL
from asmdsl.search.sequencing import Sequencing
from asmdsl.search.stations.balance import frozen
from asmdsl.search.stations.packing import Packing

# Up to this size the sequence annealer alone finds the best plan, and other kernels are loaded
# only to prove it.
_TINY = 12
_TREE_MEMORY = 450_000_000
_FEW_LABELS, _MOST_LABELS = 300_000, 15_000_000
_ROUNDS = 8
# Past this many times its usual effort, a search with nothing left but the energy ends early.
_PATIENCE = 8


def search(
    model: Model, control: Control, method: Method = Method.AUTO, start: Plan | None = None
) -> Outcome:
    """The best feasible plan found. With none, it leaves time to look for the reason."""
    if method == Method.PAPER:
        from asmdsl.search.paper import search_paper

        return search_paper(model, control)
    return _Portfolio(model, control, start).run()


class _Portfolio:
    def __init__(self, model: Model, control: Control, start: Plan | None) -> None:
        self._model, self._rng = model, random.Random(control.seed)
        self._incumbent, self._effort = Incumbent(model, control), default_effort(model)
        self._relaxation = bound_by_relaxation(self._incumbent)
        self._guide = start or self._construct(control, first=True)
        self._origin = self._incumbent.consider(self._guide)  # where annealing starts
        # The evaluator must still have time for the last plan.
        if control.remaining:
            control = control.share(max(0.5, 1 - 5e-5 * model.size / control.remaining))
        self._crew = Crew(control, self._effort, partial(self._incumbent.report, "searching"))

    def run(self) -> Outcome:
        model, crew, incumbent = self._model, self._crew, self._incumbent
        if model.goal.home is not None:
            self._mend_standing_line()
        if self._is_open() and model.size > _TINY and not model.is_plain:
            self._search_subassemblies(_FEW_LABELS, 0.1 * crew.left)
        if self._is_open() and not self._is_sound(incumbent.plan or self._guide):
            self._rescue(0.3 * crew.left)
        if model.has_only_precedence and model.goal.max_moves is None:
            self._balance_exactly()
        elif model.size > _TINY:
            self._balance_in_turns(0.02)
            self._search_subassemblies_widely()
            self._balance_in_turns(0.65)
        if self._is_open() and incumbent.plan is None:
            self._rescue(0.25 * crew.left)
        if model.has_only_precedence and (_TINY < model.size <= SMALL or not model.is_plain):
            self._search_subassemblies_widely()
        if self._is_open() and incumbent.plan:
            self._polish()
        if model.size <= _TINY and self._is_in_doubt():
            self._search_subassemblies(_FEW_LABELS, crew.left)
        return incumbent.outcome()

    @cached_property
    def _sequencing(self) -> Sequencing:
        return Sequencing(self._incumbent, self._crew, self._rng, self._origin)

    def _construct(self, control: Control, first: bool) -> Plan:
        attempts = max(2, min(24, 10_000 // self._model.size))
        seed = self._rng.getrandbits(63)
        return construct(self._model, attempts, seed, lambda: control.expired, as_written=first)

    def _is_open(self) -> bool:
        return self._crew.left > 1e-6 and not self._incumbent.is_settled

    def _is_line_open(self) -> bool:
        incumbent, plan = self._incumbent, self._incumbent.plan
        if plan is None or incumbent.has_least_line:
            return plan is None
        if self._model.cycle_is_free:
            return incumbent.capacity > incumbent.capacity_bound
        is_wanted = self._model.goal.objective != Objective.COST
        return is_wanted and plan.station_count > incumbent.station_bound

    def _is_in_doubt(self) -> bool:
        plan = self._incumbent.plan
        is_unproven = self._is_line_open() or (plan is not None and not plan.stable)
        return is_unproven and not (self._incumbent.is_settled or self._incumbent.least_line)

    @staticmethod
    def _is_sound(plan: Plan) -> bool:
        return plan.keeps_order_rules and plan.blocked_turn is None

    def _mend_standing_line(self) -> None:
        """Fewer stations come first, but this plan moves few steps, and often has the fewest."""
        model, crew = self._model, self._crew
        line = self._incumbent.consider(standing_line(self._guide))
        guide = line if line.keeps_order_rules else self._guide
        is_usable = model.has_only_precedence or line.keeps_order_rules
        if is_usable and model.size > _TINY and not model.cycle_is_free:
            stations, end = max(line.station_count, self._incumbent.station_bound), 0.6 * crew.left
            balance = self._relaxation.balance if model.has_only_precedence else frozen(line)
            for pinned in neighbourhoods(balance, line):
                if crew.left <= end or not self._is_open():
                    break
                balancing = self._balancing(Packing.of(pinned, model.capacity), guide)
                if mended := balancing.fit(stations, (crew.left - end) / 5):
                    line = mended
                    break
        self._origin = line

    def _rescue(self, seconds: float) -> None:
        """Look for a first plan, then for a stable one: by restacking it, or else by annealing."""
        model, incumbent, end = self._model, self._incumbent, self._crew.left - seconds
        for share in (0.5, 0.3, 1):
            if self._is_open() and self._crew.left > end and (aims := self._sequencing.rescues()):
                self._sequencing.round(aims, share * (self._crew.left - end))
                if incumbent.plan and not incumbent.plan.stable:
                    stacking = Stacking.of_order(model, incumbent.plan.order)
                    incumbent.offer(build_in_phases(model, stacking))

    def _balance_exactly(self) -> None:
        """The relaxation is the problem itself, so it gets nearly all the time."""
        if not (self._is_open() and self._is_line_open()):
            return
        share = 0.97 if self._model.is_plain and not self._model.goal.chooses_cuts else 0.6
        if self._incumbent.plan is None or self._model.size <= _TINY:
            share = 0.5
        self._balancing(self._relaxation, self._guide).run(share * self._crew.left)

    def _balance_in_turns(self, share: float) -> None:
        """Pack the stations under one sequence's choices, then let the annealer change those."""
        model, crew, incumbent = self._model, self._crew, self._incumbent
        end, seconds = (1 - share) * crew.left, max(0.04 * crew.left, 8e-4 * model.size)
        guide = incumbent.plan or self._guide
        while self._is_open() and self._is_line_open() and crew.left > end:
            before = self._line_rank()
            if guide.keeps_order_rules and model.goal.max_moves is None:
                self._balancing(Packing.of(frozen(guide), model.capacity), guide).run(seconds)
            aims = (
                self._sequencing.rescues() + self._sequencing.squeezes() if self._is_open() else []
            )
            if aims and crew.left > end:
                self._sequencing.round(aims, seconds / 2)
            guide, seconds = incumbent.plan or self._guide, 1.3 * seconds
            if self._line_rank() == before and model.has_liaisons and crew.left > end:
                other = self._construct(crew.control, first=False)
                guide = other if self._is_sound(other) else guide
                crew.charge(2e-4 * model.size)

    def _line_rank(self) -> Rank | None:
        plan = self._incumbent.plan
        return (plan.stable, plan.model.cycle, plan.station_count) if plan else None

    def _balancing(self, packing: Packing, guide: Plan) -> Balancing:
        is_relaxation = packing is self._relaxation
        return Balancing(
            self._incumbent, self._crew, self._rng, packing, guide, _TREE_MEMORY, is_relaxation
        )

    def _polish(self) -> None:
        model, crew, sequencing = self._model, self._crew, self._sequencing
        seconds = crew.left
        if model.is_plain and not (model.goal.chooses_cuts or self._is_line_open()):
            seconds = min(seconds, self._effort, 0.5 + model.size / 1000)
        elif model.size <= _TINY or not self._is_line_open():
            seconds = min(0.97 * seconds, _PATIENCE * self._effort)
        if crew.is_timed and self._incumbent.plan and not self._incumbent.plan.stable:
            seconds *= 0.7  # the rest is for settling whether a stable plan exists
        end = crew.left - seconds
        rounds = (
            _ROUNDS
            if model.size <= SMALL or model.goal.home is not None
            else 1 + (model.size < 2000)
        )
        for left in range(rounds, 0, -1):
            if not self._is_open():
                break
            aims = sequencing.polishes()
            if left > 1:
                aims = sequencing.rescues() + sequencing.squeezes() + aims
            sequencing.round(aims, max(0.0, crew.left - end) / left)

    def _search_subassemblies_widely(self) -> None:
        if self._is_open():
            seconds, size = 0.7 * self._crew.left, self._model.size
            labels = _MOST_LABELS if self._crew.is_timed else int(seconds * (1e6 + 6e3 * size))
            self._search_subassemblies(min(labels, _MOST_LABELS), seconds, is_wide=True)

    def _search_subassemblies(self, labels: int, seconds: float, is_wide: bool = False) -> None:
        """Beams over subassemblies, which may end in a proof. They take one core: in a wide search
        against the clock, the annealer has the others meanwhile."""
        crew, incumbent = self._crew, self._incumbent
        # It chooses no cuts, but its sequence on the fewest stations is a start for those who do.
        model = self._model.with_earliest_cuts()
        is_whole = model is self._model
        if not subassemblies.applies(model) or not (is_whole or self._is_in_doubt()):
            return
        control = crew.control.share(min(1.0, seconds / max(crew.left, 1e-9)))
        others = []
        if is_wide and crew.is_timed and crew.control.workers > 1:
            aims = self._sequencing.polishes() or self._sequencing.rescues()
            others = self._sequencing.jobs(aims, crew.lanes - 1)

        def attempt(meter: Meter) -> None:
            found = subassemblies.attempt_proof(model, control, incumbent.plan, labels)
            if found.plan:
                incumbent.offer(found.plan.order)
            if found.is_proven:
                incumbent.accept_proof(found.plan, is_whole)
            meter.settle()

        # Its work is not counted, so without a clock it is charged a typical share.
        layouts = crew.run([attempt, *others], seconds if crew.is_timed else seconds / 2)
        if others:
            self._sequencing.offer(layouts)
