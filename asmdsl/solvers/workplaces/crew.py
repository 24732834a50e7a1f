"""Rounds of beams and annealing, each job aimed at one way to beat the best plan."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from asmdsl.control import Control
from asmdsl.jit import is_loaded, loading
from asmdsl.model.arrays import NO_LIMIT, Model, Objective
from asmdsl.model.figures import ANY_PLAN, STABLE, Limits, headcount
from asmdsl.model.plan import Plan
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.freezing import frozen_order
from asmdsl.solvers.standing_line import standing_line
from asmdsl.solvers.workplaces import shifting
from asmdsl.solvers.workplaces.annealer import Run
from asmdsl.solvers.workplaces.beam import Aim, Beam
from asmdsl.solvers.workplaces.floor import Layout, Tasks
from asmdsl.solvers.workplaces.starts import layout_of
from asmdsl.solvers.workplaces.walker import kernel_for

Job = Callable[[Budget], Layout | None]

_FIRST_ROUND, _ROUND_A_STEP, _ROUND_GROWTH, _LONGEST_ROUND = 0.002, 4e-5, 1.25, 0.25
_WIDENING, _EXACT_WIDENING, _FIRST_EXACT_WIDTH = 1.5, 6, 300
# A lane tries these aims in turn, as shares of the gap to the bound, before it grows wider.
_PROBES = (0.9, 0.5, 0.12, 0.03, 0)
_FOR_STATIONS = (0, 1, 2)  # the probes that they get, while the copies are open too
_SPARE_STATIONS = 3


@dataclass
class _Lane:
    """Its beams grow wider as they fail."""

    is_exact: bool
    is_backward: bool
    width: float
    probe: int = 0
    beam: Beam | None = None
    is_spent: bool = False


class Crew:
    def __init__(
        self, board: Board, guide: Plan, name: str, is_exact: bool, is_settling: bool
    ) -> None:
        """One that `is_settling` works on the figures after the cycle and the operators."""
        model, self._is_settling = board.model, is_settling
        self._board, self._model, self._guide, self._name = board, model, guide, name
        self._rng, self._is_exact = random.Random(board.record.rng.getrandbits(63)), is_exact
        # Only bounds on the rules that every plan obeys hold for the model.
        self._proves = is_exact or model.has_only_precedence
        self._tasks = (
            board.prepared(_relaxed)
            if self._proves
            else Tasks(model, frozen_order(guide), model.links)
        )
        self._held = STABLE if guide.is_sound and not self._proves else ANY_PLAN
        self._own = board.best if self._proves or guide is board.best else None
        self._turn, self._beams = 0, list[_Lane]()
        self._exact = [
            _Lane(True, is_backward, _FIRST_EXACT_WIDTH) for is_backward in (False, True)
        ]

    def work(self, budget: Budget) -> None:
        self._load_kernels(budget.control)
        self._own = self._board.best if self._proves else self._own
        for index in range(len(self._beams), max(2, budget.lanes)):
            self._beams.append(_Lane(False, index % 2 == 1, 1))
        seconds, board = _FIRST_ROUND + _ROUND_A_STEP * self._model.size, self._board
        while not (budget.is_spent or board.is_answered):
            if not (self._is_settling or board.is_line_open or self._own is None):
                return
            lanes = self._lanes(budget.lanes)
            jobs = [self._beam_job(lane) if lane else self._annealing() for lane in lanes]
            if not (ready := [job for job in jobs if job]):
                if self._is_exact:
                    return
                budget.charge(seconds)
                continue
            for layout in filter(None, budget.run(ready, seconds)):
                self._offer(layout)
                budget.charge(self._board.scoring_seconds)
            for lane in filter(None, lanes):
                self._conclude(lane)
            seconds = min(_ROUND_GROWTH * seconds, max(seconds, _LONGEST_ROUND))

    def _lanes(self, count: int) -> list[_Lane | None]:
        """Whose turn it is; None is the annealer's."""
        beams = self._beams
        exact = [lane for lane in self._exact if not lane.is_spent and self._board.is_line_open]
        if self._is_exact:
            return [*exact]
        wheel: list[_Lane | None] = [*beams * (1 + self._tasks.is_ordered), None]
        if self._is_settling or not self._board.is_line_open:
            wheel = [*beams, None, *[None] * self._model.goal.chooses_cuts]
        elif self._proves and self._turn // count % 4 == 0:
            wheel += exact[self._turn // count // 4 % 2 :][:1]
        lanes = [wheel[(self._turn + index) % len(wheel)] for index in range(count)]
        self._turn += count
        return [
            None if any(lane is o for o in lanes[:at]) else lane for at, lane in enumerate(lanes)
        ]

    def _aim(self, probe: int) -> Aim | None:
        board, model = self._board, self._model
        best = board.best_within(self._held)
        staff = min(model.most_staff, model.most_stations * model.most_operators)
        if best is None:
            return Aim(model.cycle_ticks, staff)
        if self._own is None:  # other choices may give a line as short, with less energy
            return Aim(best.model.cycle_ticks, best.operator_count)
        if model.cycle_is_free and board.is_open("cycle") and not self._is_settling:
            grains = best.figures.cycle - 1
            grains -= int((grains - board.bound("cycle", self._held)) * _PROBES[probe])
            return Aim(grains * model.grain / model.tick, staff)
        later = self._later_aim(best, probe)
        if not board.is_open(headcount(model)) or (self._is_settling and later):
            return later
        fewest = board.bound(headcount(model), board.held(best, headcount(model)))
        is_bold = probe == 0 and self._tasks.is_ordered
        return Aim(best.model.cycle_ticks, fewest if is_bold else best.operator_count - 1)

    def _later_aim(self, best: Plan, probe: int) -> Aim | None:
        """As many operators, with fewer steps on copies or, side by side, on fewer stations."""
        board, copied = self._board, best.figures.copied
        aim = Aim(best.model.cycle_ticks, best.operator_count, copied)
        may_shorten = self._model.side_count > 1 and board.is_open("stations")
        if copied and board.is_open("copied") and not (may_shorten and probe in _FOR_STATIONS):
            return replace(aim, copied=copied - 1)
        if not may_shorten:
            return None
        gap = best.station_count - 1 - board.bound("stations", board.held(best, "stations"))
        return replace(aim, stations=best.station_count - 1 - round(gap * _PROBES[probe]))

    def _aim_of(self, lane: _Lane) -> Aim | None:
        """When rebalancing, the beams from the front keep steps at home where they can."""
        aim, goal, best = self._aim(lane.probe), self._model.goal, self._own
        if lane.is_exact:
            return aim if aim and aim.is_of_operators_alone else None
        if goal.home is None or (aim and lane.is_backward and goal.max_moves is None):
            return aim
        if best and best.figures.moves and (self._is_settling or not aim):
            copied, moves = best.figures.copied, best.figures.moves - 1
            return Aim(best.model.cycle_ticks, best.operator_count, copied, moves)
        most_moves = self._model.size if goal.max_moves is None else goal.max_moves
        return aim and replace(aim, moves=min(most_moves, self._model.size))

    def _beam_job(self, lane: _Lane) -> Job | None:
        aim, seed = self._aim_of(lane), self._rng.getrandbits(63)
        if aim is None:
            return None if self._is_exact else self._annealing()
        if lane.beam and not self._is_of_use(lane.beam.aim, aim):
            lane.beam = None
        is_probe = self._next_probe(lane) is not None

        def job(budget: Budget) -> Layout | None:
            """Narrow beams are quick, so one job may run several."""
            while not (budget.is_spent or lane.is_spent):
                width = round(lane.width)
                lane.beam = lane.beam or Beam(
                    self._tasks, aim, width, lane.is_backward, lane.is_exact, seed + width
                )
                lane.beam.run(budget)
                beam = lane.beam
                if not beam.is_over or beam.layout or beam.is_whole or is_probe:
                    return lane.beam.layout
                self._widen(lane)
            return None

        return job

    def _next_probe(self, lane: _Lane) -> int | None:
        """The next with another aim."""
        later, aim = range(lane.probe + 1, len(_PROBES)), self._aim(lane.probe)
        return next((probe for probe in later if self._aim(probe) != aim), None)

    def _is_of_use(self, begun: Aim, aim: Aim) -> bool:
        best = self._board.best_within(self._held)
        is_shorter = self._model.cycle_is_free and best and begun.cycle < best.model.cycle_ticks
        return begun == aim or bool(is_shorter and aim.cycle < best.model.cycle_ticks)  # type: ignore[union-attr]

    def _widen(self, lane: _Lane) -> None:
        assert lane.beam
        lane.is_spent = lane.is_exact and lane.beam.width < round(lane.width)
        lane.width = lane.beam.width * (_EXACT_WIDENING if lane.is_exact else _WIDENING)
        lane.beam, lane.probe = None, 0

    def _conclude(self, lane: _Lane) -> None:
        beam, model = lane.beam, self._model
        if not (beam and beam.is_over):
            return
        if self._proves and beam.is_whole and beam.aim.is_of_operators_alone:
            grains = int(beam.aim.cycle * model.tick / model.grain) if model.cycle_is_free else None
            limits = Limits(cycle=grains)
            if beam.fewest <= model.most_stations * model.most_operators:
                limits = limits.at_most(headcount(model), beam.fewest - 1)
            self._board.refute(limits, self._name)
        if beam.layout:
            # Under rules that it does not see, the same line would be found again and again.
            lane.is_spent = lane.is_exact and self._aim_of(lane) == beam.aim
            lane.beam = None
        elif probe := self._next_probe(lane):
            lane.beam, lane.probe = None, probe
        else:
            self._widen(lane)

    @cached_property
    def _standing_line(self) -> Plan:
        return standing_line(self._model, self._guide)

    def _annealing(self) -> Job | None:
        board, model, rng = self._board, self._model, self._rng
        best = board.best_within(self._held)
        start = self._own or (best if self._proves else None) or self._guide
        if model.goal.home is not None and (best is None or rng.random() < 0.4):
            start = self._standing_line
        aim = self._aim(rng.randrange(2, len(_PROBES)))
        is_hunt = aim is not None and aim.copied == NO_LIMIT
        if (
            best
            and is_hunt
            and (self._is_settling or (model.goal.chooses_cuts and rng.random() < 0.3))
        ):
            is_hunt = False
        if best and not is_hunt:
            cycle, operators, stations = (
                best.model.cycle_ticks,
                best.operator_count,
                best.station_count,
            )
            if model.goal.objective != Objective.STATIONS:
                operators = min(operators + rng.randint(0, 1), model.operator_limit)
            stations += rng.choice((0, 0, 0, 1, 1, -1)) * (model.most_operators > 1)
        else:
            assert aim
            cycle, spare = aim.cycle, rng.randint(0, _SPARE_STATIONS + model.size // 20)
            operators = min(aim.operators, (best or start).operator_count + spare)
            stations = start.station_count + rng.randint(-1, spare)
        stations = max(min(stations, operators), -(-operators // model.most_operators))
        layout = layout_of(start, self._tasks, min(stations, model.station_limit), operators, rng)
        return layout and Run(self._tasks, cycle, layout, is_hunt, rng.getrandbits(63)).run

    def _offer(self, layout: Layout) -> None:
        """Where order takes no time, a station's steps go in the guide's, if that is feasible."""
        model, station_of = self._model, [0] * self._tasks.size
        for station, tasks in enumerate(layout.stations):
            for task in tasks:
                station_of[task] = station
        order = [task for tasks in layout.stations for task in tasks if task < model.size]
        if self._guide.keeps_order_rules and not model.is_ordered:
            order = sorted(self._guide.order, key=station_of.__getitem__)
        plan = self._board.offer(order, station_of[: model.size], layout.side_of[: model.size])
        if plan.feasible and not (self._own and self._own.rank < plan.rank):
            self._own = plan
        if self._proves:
            self._own = self._board.best

    def _load_kernels(self, control: Control) -> None:
        tasks, cycle = self._tasks, Fraction(self._model.cycle_ticks)
        with loading(control):
            if not is_loaded(kernel_for(tasks)):
                Beam(tasks, Aim(cycle, 1), 1, False, False, 0).run(Budget(Control(), 1))
            if not (self._is_exact or is_loaded(shifting.anneal)):
                start = Layout([tasks.order], [0] * tasks.size, [1], [1])
                Run(tasks, cycle, start, True, 0).run(Budget(Control(), 1e-5))


def _relaxed(model: Model) -> Tasks:
    return Tasks(model, list(model.after))
