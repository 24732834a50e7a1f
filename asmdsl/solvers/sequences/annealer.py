"""Runs of the sequence annealer: their lengths, temperatures and penalties."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from asmdsl.control import Control
from asmdsl.jit import SLOWDOWN, Array, is_loaded, loading
from asmdsl.model.arrays import NO_LIMIT, Model, Objective
from asmdsl.solvers.budget import CHUNK, Budget
from asmdsl.solvers.sequences import chain as term
from asmdsl.solvers.sequences import kernel, mixed
from asmdsl.solvers.sequences.aims import SMALL, Aim, Layout
from asmdsl.solvers.sequences.chain import Chain, build_chain, for_another_thread, stacked
from asmdsl.solvers.sequences.schedule import Schedule, energy_weights

_WORK_A_SECOND = 50_000_000 // SLOWDOWN


class SequenceAnnealer:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._chains = [
            build_chain(replace(b, goal=model.goal) if model.mix else b) for b in model.builds
        ]

    def load_kernel(self, control: Control) -> None:
        if not is_loaded((mixed if self._model.mix else kernel).anneal):
            model = self._model
            start = Layout(np.arange(model.size), np.zeros(model.size, dtype=np.int64))
            with loading(control):
                Job(model, self._chains, start, Aim(model.capacity, 1, stable=False), 0).call(0)

    def run(self, start: Layout, aim: Aim, seed: int, budget: Budget) -> Layout | None:
        """The best plan found. `start` may break any rule, but must not pass `aim.stations`."""
        return Job(self._model, self._chains, start, aim, seed).run(budget)


class Job:
    def __init__(
        self, model: Model, chains: Sequence[Chain], start: Layout, aim: Aim, seed: int
    ) -> None:
        """There is a chain for each build."""
        self._model, self._aim, self._rng = model, aim, random.Random(seed)
        loads = np.zeros(aim.stations + 8, dtype=np.int64)
        own = [for_another_thread(chain, seed)._replace(loads=loads) for chain in chains]
        self.chain = stacked(own) if model.mix else own[0]
        self._mix = _mix_of(model, self.chain) if model.mix else None
        self.terms = self._mix.terms if self._mix else self.chain.terms
        if aim.is_pinned:
            self.chain.steps["first"] = self.chain.steps["last"] = start.station_of
        settings = self.chain.settings
        settings["is_fresh"], settings["needs_stable"] = 1, aim.stable
        settings["capacity"], settings["stations"] = aim.capacity, aim.stations
        settings["counts_stations"] = model.goal.objective == Objective.STATIONS
        cycle = aim.capacity * model.tick if model.cycle_is_free else model.cycle
        settings["ideal_stations"] = model.at_cycle(cycle).ideal_stations
        max_moves = model.goal.max_moves
        settings["max_moves"] = NO_LIMIT if max_moves is None else min(max_moves, NO_LIMIT)
        self.chain.steps["station"] = -1
        self.best = np.array([start.order, start.station_of] * 2, dtype=np.int64)
        self.tally = np.zeros(16)
        self.tally[: kernel.STEP_SUM] = math.inf
        self.tally[kernel.SMOOTH] = model.goal.smooth
        self.weights = np.zeros((4, term.TERMS))
        self.weights[kernel.ENERGY] = energy_weights(model, cycle, aim.stable)
        self._schedule = Schedule(model, self.weights[kernel.ENERGY], aim.stable, self._rng)

    @property
    def has_plan(self) -> bool:
        return bool(self.tally[kernel.BEST_ENERGY] < math.inf)

    def call(self, work: int, span: Array | None = None, boldness: int = 0) -> None:
        if span is not None:
            self.weights[: kernel.NOW] = span
        if self._mix:
            mixed.anneal(self._mix, self.weights, boldness, work, self.tally, self.best)
        else:
            kernel.anneal(self.chain, self.weights, boldness, work, self.tally, self.best)

    def run(self, budget: Budget) -> Layout | None:
        size = self._model.size
        # Under strict rules and no objective, a short walk shows how large energy steps are.
        self._cool(self._schedule.walk(), min(2000 * size / _WORK_A_SECOND, CHUNK), 0, budget)
        step = self.tally[kernel.STEP_SUM] / max(1, self.tally[kernel.STEP_COUNT])
        while not budget.is_spent and not self._is_done():
            seconds = (30_000 + 40 * size**3) * self._rng.uniform(1, 4) / _WORK_A_SECOND
            if seconds > (budget.seconds - budget.spent) / 2:
                seconds = max(budget.seconds - budget.spent, 1e-4)
            is_loose = size <= SMALL
            if self._aim.is_hunt or not self.has_plan:
                span = self._schedule.hunt(is_loose)
            else:
                span = self._schedule.polish(step, is_loose)
            is_astray = self.terms[term.BROKEN] + self.terms[term.BLOCKED] > 0
            boldness = self._rng.choice((8, 24, 48)) if is_loose or is_astray else 2
            self._cool(span, seconds, boldness, budget)
        if self._is_done():
            budget.settle()
        return Layout(self.best[0], self.best[1]) if self.has_plan else None

    def _is_done(self) -> bool:
        return self._aim.is_hunt and self.has_plan

    def _cool(self, span: Array, seconds: float, boldness: int, budget: Budget) -> None:
        start, end = span
        ratio = np.divide(end, start, out=np.zeros_like(end), where=start > 0)
        begun, passed = budget.spent, 0.0
        while True:
            chunk = min(CHUNK, seconds - passed)
            ends = np.array([[passed], [passed + chunk]]) / seconds
            self.call(int(chunk * _WORK_A_SECOND), start * ratio**ends, boldness)
            budget.charge(chunk + 1e-4)
            passed = budget.spent - begun
            if chunk < CHUNK or passed >= seconds or budget.is_spent or self._is_done():
                return


def _mix_of(model: Model, chains: Chain) -> mixed.Mix:
    """The terms of the line are alike in all builds, and count once."""
    scales = np.zeros((len(model.mix), term.TERMS))
    scales[0], scales[:, [term.BROKEN, term.BLOCKED]] = 1, 1
    for row, build in zip(scales, model.mix, strict=True):
        row[[term.INSTABILITY, term.TURNS]] = float(build.share) * model.size / build.built_size
    trials = np.zeros(len(scales), dtype=mixed.TRIAL)
    return mixed.Mix(chains, scales, scales.copy(), np.zeros(2 * term.TERMS), trials)
