"""Fewer stations, or a shorter cycle, by the station searches on one balance of a model."""

from __future__ import annotations

import numpy as np

from asmdsl.model.arrays import Ints
from asmdsl.model.figures import ANY_PLAN, STABLE, Limits
from asmdsl.model.plan import Plan
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.stations.packing import Bracket, Packing

_FIRST_ROUND, _LONGEST_ROUND = 0.01, 0.6
# Most balances fall to the trees at once, and need neither the linear programme nor annealing.
_FIRST_LOOK_SHARE, _LONGEST_FIRST_LOOK = 0.08, 1.0
_GLANCE_SHARE, _PROGRAMME_SHARE = 0.15, 0.1  # of the first look, and of the rest
_WIDE_GAP = 3  # stations; from here on a tree search is lost, and annealing does better
_SECOND_LOOK_SHARE = 0.55
_LONG_LINE = 100  # stations, which need all the time for one slow cooling
_SHORT_COOLING_SHARE = 0.5
_LEAST_CYCLE_SHARE = 0.97  # the rest is for fewer stations at that cycle
_WORTH_ORDERED_LOADS = 0.1  # seconds for their linear programme
_WORTH_BIN_PACKING = 0.1  # seconds a probe
_LONGEST_BISECTION = 0.1  # seconds a probe; longer ones stay near the best plan
_SQUEEZING, _SQUEEZING_IF_IN_VAIN = 3.0, 0.5  # probes' time, after each pass
_SCORING_EVERY = 50  # times as long as it takes: the evaluator is slow beside the kernel


def post_bound(board: Board, packing: Packing, by: str) -> None:
    """For a packing of the relaxed balance."""
    model = board.model
    stations = None if packing.bound > model.most_stations else packing.bound - 1
    cycle = packing.capacity if model.cycle_is_free else None
    board.refute(Limits(cycle=cycle, stations=stations), by)


class Balancing:
    """Offers what it finds, each station's steps in the order of `guide`.

    Only a `prover` posts bounds: those of a frozen balance hold for it alone.
    """

    def __init__(
        self,
        board: Board,
        budget: Budget,
        packing: Packing,
        guide: Plan,
        prover: str | None = None,
        is_exact: bool = False,
    ) -> None:
        with budget.control.clock.loading():
            from asmdsl.solvers.stations.team import Team

        self._board, self._model, self._budget = board, board.model, budget
        self._packing, self._balance, self._guide = packing, packing.balance, guide
        self._prover, self._is_exact = prover, is_exact
        self._team = Team(packing.directions, budget, board.record.rng, is_exact)
        self._held = STABLE if guide.is_sound and not prover else ANY_PLAN
        self._offered: Ints | None = None

    def improve(self) -> None:
        packing, budget = self._packing, self._budget
        if self._model.cycle_is_free:
            self._least_cycle(budget.share(_LEAST_CYCLE_SHARE))
            if self._is_exact or not (plan := self._to_beat()):
                return
            packing = packing.at(plan.model.capacity)
            budget = budget.part((1 - _LEAST_CYCLE_SHARE) * budget.seconds)
        self._fewest_stations(packing, budget)

    def fit(self, stations: int) -> bool:
        """Find any plan on at most this many stations, whether or not it beats the best."""
        self._explore(Bracket(self._packing, stations + 1, enough=stations), self._budget)
        return self._offered is not None

    def _to_beat(self) -> Plan | None:
        """The best plan, unless it is unstable and any solution of this balance beats it."""
        plan = self._board.best
        return None if plan and self._held.stable and not plan.stable else plan

    def _fewest_stations(self, packing: Packing, budget: Budget) -> None:
        model, plan = self._model, self._to_beat()
        above = plan.station_count if plan else min(model.station_limit, model.most_stations) + 1
        held = self._held.at_most("cycle", packing.capacity) if model.cycle_is_free else self._held
        bracket = Bracket(packing, above, enough=self._board.bound("stations", held))
        if plan is self._guide and (model.has_only_precedence or not self._prover):
            bracket.station_of = self._offered = self._balance.task_stations(plan.station_of)
        first_look = min(_FIRST_LOOK_SHARE * budget.left, _LONGEST_FIRST_LOOK)
        self._explore(bracket, budget.part(_GLANCE_SHARE * first_look))
        if bracket.gap > 0:
            self._team.strengthen(packing)
        self._explore(bracket, budget.part((1 - _GLANCE_SHARE) * first_look))
        if bracket.gap > 0 and self._prover:
            self._respect_precedence(bracket, budget.share(_PROGRAMME_SHARE))
        if not self._is_exact and not self._balance.has_windows:
            is_long = bracket.above >= _LONG_LINE
            if bracket.gap < _WIDE_GAP and not (is_long and packing.is_coarse):
                self._explore(bracket, budget.share(_SECOND_LOOK_SHARE))
            self._anneal(bracket, budget.share(1 if is_long else _SHORT_COOLING_SHARE))
        self._explore(bracket, budget)

    def _respect_precedence(self, bracket: Bracket, budget: Budget) -> None:
        if budget.left <= _WORTH_ORDERED_LOADS:
            return
        from asmdsl.solvers.stations.patterns.ordered import ordered_measure

        packing = bracket.packing
        known = max(packing.bound, bracket.enough)
        if measure := ordered_measure(packing.directions[0], packing.capacity, known, budget):
            packing.strengthen(measure)
            self._publish(bracket)

    def _least_cycle(self, budget: Budget) -> None:
        """Bisection with a limit on each probe. One that runs out moves the low end for this pass
        only, and the next pass has longer probes."""
        model, plan = self._model, self._to_beat()
        stations = min(model.station_limit, model.most_stations)
        above = (
            plan.model.capacity if plan else (self._board.best or self._board).model.capacity + 1
        )
        bound = self._board.bound("cycle", self._held)
        probe = 2 * _FIRST_ROUND + 1e-4 * self._balance.size
        packing, squeezing = self._packing, _SQUEEZING
        while bound < above and not self._is_over(budget):
            low = bound
            while low < above and not self._is_over(budget):
                gap = above - 1 - low
                capacity = low + gap // 2 if probe < _LONGEST_BISECTION else above - 1 - gap // 64
                if packing.capacity != capacity:  # else the trees go on where they were
                    packing = self._packing.at(capacity)
                bracket = Bracket(packing, stations + 1, enough=stations)
                budget.charge(1e-3 + 1e-5 * self._balance.size)
                if probe > _WORTH_BIN_PACKING and bracket.gap > 0:
                    self._team.strengthen(bracket.packing)
                self._explore(bracket, budget.part(probe))
                if bracket.station_of is not None:
                    above = self._fullest(bracket.station_of)
                else:
                    low = capacity + 1
                    bound = low if bracket.gap <= 0 else bound
            if bound < above:
                least = self._squeeze(stations, bound, above, budget.part(squeezing * probe))
                above, squeezing = least, _SQUEEZING if least < above else _SQUEEZING_IF_IN_VAIN
            probe *= 3

    def _squeeze(self, stations: int, bound: int, above: int, budget: Budget) -> int:
        """The least capacity that is then known to fit."""
        balance = self._balance
        if self._offered is None or balance.has_windows or stations < 3:
            return above
        if self._is_exact or self._is_over(budget):
            return above
        found = self._team.squeeze(balance, self._offered, stations, bound, budget)
        if (capacity := self._fullest(found)) < above:
            self._publish(Bracket(self._packing, stations, found))
        self._offered = found
        return min(above, capacity)

    def _fullest(self, station_of: Ints) -> int:
        return max(1, int(np.bincount(station_of, self._balance.times).max()))

    def _explore(self, bracket: Bracket, budget: Budget) -> None:
        length = _FIRST_ROUND + 4e-5 * self._balance.size
        self._publish(bracket)
        while bracket.gap > 0 and not self._is_over(budget):
            self._team.explore(bracket, budget, length)
            length = min(1.5 * length, max(length, _LONGEST_ROUND))
            self._publish(bracket)

    def _anneal(self, bracket: Bracket, budget: Budget) -> None:
        if bracket.station_of is None or bracket.gap <= 0 or self._is_over(budget):
            return
        annealers = self._team.annealers(bracket.packing, bracket.station_of)
        published = budget.spent
        while bracket.gap > 0 and not self._is_over(budget):
            self._team.anneal(bracket, annealers, budget)
            if budget.spent - published > _SCORING_EVERY * self._board.scoring_seconds:
                published = budget.spent
                self._publish(bracket)

    def _is_over(self, budget: Budget) -> bool:
        return budget.is_spent or self._board.is_answered

    def _publish(self, bracket: Bracket) -> None:
        if bracket.station_of is not None and bracket.station_of is not self._offered:
            self._offered = bracket.station_of
            station_of = bracket.station_of[self._balance.task_of]
            order = np.array(self._guide.order)
            order = order[station_of[order].argsort(kind="stable")]
            self._board.offer(order.tolist(), station_of.tolist())
            self._budget.charge(self._board.scoring_seconds)
        if self._prover:
            post_bound(self._board, bracket.packing, self._prover)
