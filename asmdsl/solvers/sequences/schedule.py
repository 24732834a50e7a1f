"""Each term's weight over the temperature, at the start and the end of a run.

No one setting suits every product, so each run draws its own from ranges that are scaled to the
product: to its mean step time, and to the energy steps that a pilot walk met.
"""

from __future__ import annotations

import math
import random
from fractions import Fraction

import numpy as np

from asmdsl.jit import Array
from asmdsl.model.arrays import Model, Objective
from asmdsl.solvers.sequences import chain as term

_FAULTS = [term.BROKEN, term.BLOCKED, term.OVERLOAD, term.MISPLACED, term.EXCESS_MOVES]
_FORBIDDING = 1e9


def energy_weights(model: Model, cycle: Fraction, stable: bool) -> Array:
    """The part of the objective that varies among the stable plans, or the unstable ones."""
    weights, size = model.product.weights, model.size
    energy = np.zeros(term.TERMS)
    if stable and not model.is_plain:
        energy[term.INSTABILITY] = weights.cost * weights.instability / (12 * size)
        energy[term.TURNS] = weights.cost * weights.turns / size
    if model.goal.objective != Objective.COST:
        energy[term.EXTRA] = weights.idle * model.tick / cycle
    return energy


class Schedule:
    def __init__(self, model: Model, energy: Array, stable: bool, rng: random.Random) -> None:
        self._goal, self._energy, self._rng = model.goal, energy, rng
        self._watches_turns = stable and not model.is_plain
        self._mean_time = max(1.0, model.total / model.size)
        self._log_size = math.log(model.size)
        # Differences in time finer than this are not worth cooling for.
        self._grain = max(1.0, self._mean_time / 200)

    def walk(self) -> Array:
        span = np.zeros((2, term.TERMS))
        span[:, [*_FAULTS, term.MOVES]] = _FORBIDDING
        return self._finish(span)

    def hunt(self, is_loose: bool) -> Array:
        """Only faults count. A loose run starts hot enough to forget where it began."""
        span = np.zeros((2, term.TERMS))
        heat = self._between(0.5, 3) if is_loose else self._between(4, 8)
        span[:, term.BROKEN] = heat, 20
        span[:, term.BLOCKED] = heat / 4, 5
        span[:, term.MISPLACED] = span[:, term.EXCESS_MOVES] = heat / 2, 15
        span[:, term.OVERLOAD] = 2 * heat / self._mean_time, 1.5 / self._grain
        if self._goal.home is not None:
            pull = self._between(0.3, 0.8) * self._log_size
            # On a long line, a weaker pull lets chance move more steps than can ever be undone.
            span[:, term.MOVES] = (1, 3) if is_loose else (pull, 8)
            span[1, _FAULTS] = np.maximum(span[1, _FAULTS], 60)
        return self._finish(span)

    def polish(self, energy_step: float, is_loose: bool) -> Array:
        """One term of the rank is cooled, and those that come before it are held."""
        span = self.hunt(is_loose)
        ranked = [term.MOVES] * (self._goal.home is not None) + [term.SQUARES] * self._goal.smooth
        focus = self._rng.choice([*ranked, *ranked, None])
        if focus == term.MOVES:
            span[1, focus] = 8
            return span
        if focus == term.SQUARES:
            span[:, focus] = self._between(1, 10) / self._mean_time**2, 1 / self._grain**2
        elif self._energy.any():
            scaled = self._energy * np.where(np.arange(term.TERMS) == term.EXTRA, self._grain, 1)
            finest = scaled[scaled > 0].min()
            hot = max(energy_step, finest) * self._between(0.15, 1.5)
            span += self._energy / np.array([[hot], [min(hot, finest) / 4]])
        if is_loose:  # by the end, no gain may pay for a fault
            span[1, _FAULTS] *= 1 + span[1, term.TURNS] / 4 + span[1, term.INSTABILITY]
            span[:, term.OVERLOAD] += 1.5 * span[:, term.EXTRA]
        else:
            span[:, _FAULTS] = _FORBIDDING
        if focus == term.SQUARES or not is_loose or self._rng.random() < 0.5:
            held = ranked[: ranked.index(focus)] if focus else ranked
            span[:, held] = _FORBIDDING / 1000
        return self._finish(span)

    def _finish(self, span: Array) -> Array:
        span[:, term.BLOCKED] *= self._watches_turns
        return span

    def _between(self, low: float, high: float) -> float:
        return math.exp(self._rng.uniform(math.log(low), math.log(high)))
