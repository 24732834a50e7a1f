"""The search behind `solve`: which searches run on a product, in which order, for how long."""

from __future__ import annotations

import random
from functools import cached_property, partial

from asmdsl.control import Control
from asmdsl.model.arrays import Model
from asmdsl.model.outcome import Outcome
from asmdsl.model.plan import Plan, Rank
from asmdsl.search.balancing import Balancing, bound_by_relaxation
from asmdsl.search.construct import construct
from asmdsl.search.crew import Crew
from asmdsl.search.effort import default_effort
from asmdsl.search.incumbent import Incumbent
from asmdsl.search.method import Method
from asmdsl.search.rebalancing import neighbourhoods, standing_line
from asmdsl.search.sequences.annealer import SMALL
from asmdsl.search.sequencing import Sequencing
from asmdsl.search.stations.balance import frozen
from asmdsl.search.stations.packing import Packing
from asmdsl.search.subassembly_beams import SubassemblyBeams

# Up to this size the sequence annealer nearly always finds the best plan, and other kernels are
# loaded only to make sure.
_TINY = 12
_TREE_MEMORY = 450_000_000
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
        model, incumbent = self._model, self._incumbent
        beams, is_tiny = SubassemblyBeams(incumbent, self._crew), model.size <= _TINY
        if model.goal.home is not None:
            self._mend_standing_line()
        if not (is_tiny or model.is_plain):
            beams.briefly(0.1)
        if not (incumbent.plan or self._guide).is_sound:
            self._rescue(0.3)
        if model.has_only_precedence and model.goal.max_moves is None:
            self._balance_exactly()
            if not is_tiny and (model.size <= SMALL or not model.is_plain):
                beams.widely(0.7, lambda: self._sequencing)
        elif not is_tiny:
            self._balance_in_turns(0.02)
            beams.widely(0.7, lambda: self._sequencing)
            self._balance_in_turns(0.65)
        if incumbent.plan is None:
            self._rescue(0.25)
        if self._is_open() and incumbent.plan:
            self._polish()
        if is_tiny:
            beams.briefly(1)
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

    def _mend_standing_line(self) -> None:
        """Fewer stations come first, but this plan moves few steps, and often has the fewest."""
        model, crew = self._model, self._crew
        line = self._incumbent.consider(standing_line(model, self._guide))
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

    def _rescue(self, share: float) -> None:
        if self._is_open():
            self._sequencing.rescue(share * self._crew.left)

    def _balance_exactly(self) -> None:
        """The relaxation is the problem itself, so it gets nearly all the time."""
        if not (self._is_open() and self._incumbent.is_line_open):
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
        while self._is_open() and self._incumbent.is_line_open and crew.left > end:
            before = self._line_rank()
            crew.charge(1e-3)
            if guide.keeps_order_rules and model.goal.max_moves is None:
                self._balancing(Packing.of(frozen(guide), model.capacity), guide).run(seconds)
            if self._is_open() and crew.left > end:
                sequencing = self._sequencing
                sequencing.round(sequencing.rescues() + sequencing.squeezes(), seconds / 2)
            guide, seconds = incumbent.plan or self._guide, 1.3 * seconds
            if self._line_rank() == before and model.has_liaisons and crew.left > end:
                other = self._construct(crew.control, first=False)
                guide = other if other.is_sound else guide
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
        model, crew = self._model, self._crew
        seconds = crew.left
        if model.is_plain and not (model.goal.chooses_cuts or self._incumbent.is_line_open):
            seconds = min(seconds, self._effort, 0.5 + model.size / 1000)
        elif model.size <= _TINY or not self._incumbent.is_line_open:
            seconds = min(0.97 * seconds, _PATIENCE * self._effort)
        if crew.is_timed and self._incumbent.plan and not self._incumbent.plan.stable:
            seconds *= 0.7  # the rest is for settling whether a stable plan exists
        self._sequencing.polish(seconds)
