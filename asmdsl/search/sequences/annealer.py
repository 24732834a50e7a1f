"""Runs of the sequence annealer: their lengths, temperatures and penalties."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asmdsl.control import Control
from asmdsl.jit import SLOWDOWN, Array, loading
from asmdsl.model.arrays import NO_LIMIT, Ints, Model, Objective
from asmdsl.search.crew import CHUNK, Meter
from asmdsl.search.sequences import chain as term
from asmdsl.search.sequences import kernel
from asmdsl.search.sequences.chain import Chain, build_chain, for_another_thread
from asmdsl.search.sequences.schedule import Schedule, energy_weights

_WORK_A_SECOND = 50_000_000 // SLOWDOWN
# Up to this size many short runs, each free to break rules on its way, beat one careful run.
SMALL = 40


class Layout(NamedTuple):
    """A sequence of step numbers, and each step's station."""

    order: Ints
    station_of: Ints


@dataclass(frozen=True)
class Aim:
    """What a job looks for: a plan on at most `stations` stations of `capacity` ticks."""

    capacity: int
    stations: int
    stable: bool
    is_hunt: bool = False  # any such plan will do


class SequenceAnnealer:
    def __init__(self, model: Model, control: Control) -> None:
        self._model, self._chain = model, build_chain(model)
        start = Layout(np.arange(model.size), np.zeros(model.size, dtype=np.int64))
        with loading(control):
            Job(model, self._chain, start, Aim(model.capacity, 1, stable=False), 0).call(0)

    def run(self, start: Layout, aim: Aim, seed: int, meter: Meter) -> Layout | None:
        """The best plan found. `start` may break any rule, but must not pass `aim.stations`."""
        return Job(self._model, self._chain, start, aim, seed).run(meter)


class Job:
    def __init__(self, model: Model, chain: Chain, start: Layout, aim: Aim, seed: int) -> None:
        self._model, self._aim, self._rng = model, aim, random.Random(seed)
        loads = np.zeros(aim.stations + 8, dtype=np.int64)
        self.chain = for_another_thread(chain, seed)._replace(loads=loads)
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
        kernel.anneal(self.chain, self.weights, boldness, work, self.tally, self.best)

    def run(self, meter: Meter) -> Layout | None:
        size = self._model.size
        # Under strict rules and no objective, a short walk shows how large energy steps are.
        self._cool(self._schedule.walk(), min(2000 * size / _WORK_A_SECOND, CHUNK), 0, meter)
        step = self.tally[kernel.STEP_SUM] / max(1, self.tally[kernel.STEP_COUNT])
        while not meter.is_over and not self._is_done():
            seconds = (30_000 + 40 * size**3) * self._rng.uniform(1, 4) / _WORK_A_SECOND
            if seconds > (meter.seconds - meter.spent) / 2:
                seconds = max(meter.seconds - meter.spent, 1e-4)
            is_loose = size <= SMALL
            if self._aim.is_hunt or not self.has_plan:
                span = self._schedule.hunt(is_loose)
            else:
                span = self._schedule.polish(step, is_loose)
            is_astray = self.chain.terms[term.BROKEN] + self.chain.terms[term.BLOCKED] > 0
            boldness = self._rng.choice((8, 24, 48)) if is_loose or is_astray else 2
            self._cool(span, seconds, boldness, meter)
        if self._is_done():
            meter.settle()
        return Layout(self.best[0], self.best[1]) if self.has_plan else None

    def _is_done(self) -> bool:
        return self._aim.is_hunt and self.has_plan

    def _cool(self, span: Array, seconds: float, boldness: int, meter: Meter) -> None:
        start, end = span
        ratio = np.divide(end, start, out=np.zeros_like(end), where=start > 0)
        begun, passed = meter.spent, 0.0
        while True:
            chunk = min(CHUNK, seconds - passed)
            ends = np.array([[passed], [passed + chunk]]) / seconds
            self.call(int(chunk * _WORK_A_SECOND), start * ratio**ends, boldness)
            meter.charge(chunk + 1e-4)
            passed = meter.spent - begun
            if chunk < CHUNK or passed >= seconds or meter.is_over or self._is_done():
                return
