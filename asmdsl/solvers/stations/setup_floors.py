"""The setup time that no plan avoids."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from asmdsl.graphs import strong_components
from asmdsl.model.arrays import Ints, Model

_MOST_STEPS = 1200  # for which every pair is looked at
_NEVER = 1 << 55


class SetupFloors:
    """For the units of one model. Every step has a setup before it; the first has the one back."""

    def __init__(self, model: Model, index: int) -> None:
        assert model.measures
        self._model, self._changeovers = model, model.measures.changeovers
        self._has = np.array([has[index] for has in model.measures.has])
        self._times = np.array([load.times[index] for load in model.measures.loads], dtype=np.int64)
        self._costs = self._by_pair() if model.size <= _MOST_STEPS else None

    def lost(self, room: Fraction) -> Callable[[int], int]:
        """Ticks in all, by how many workplaces there are at most. None has more than this room."""
        if self._costs is None:
            return lambda _: 0
        pair = self._times[:, None] + self._times - np.diag(self._times)
        most, never = min(math.floor(room), _NEVER - 1), self._changeovers.longest
        forward, back = (
            np.where(pair + costs <= most, costs, never).min(axis=0) * self._has
            for costs in self._costs
        )
        savings = sorted((forward - back).clip(min=0).tolist(), reverse=True)
        total = sum(forward.tolist())
        return lambda workplaces: total - sum(savings[:workplaces])

    def lost_to_tools(self, cycle: Fraction) -> Fraction:
        """A tool is changed, or else has its workplaces to itself and leaves some time idle."""
        changeovers, work = self._changeovers, Counter[int]()
        for tool, time in zip(changeovers.tools, self._times.tolist(), strict=True):
            work[tool] += time
        a, b = np.array(changeovers.tools)[np.array(np.divmod(changeovers.pairs, self._model.size))]
        stated = np.minimum(changeovers.forward, changeovers.back)[a != b]
        change = Fraction(int(stated.min(initial=changeovers.toolchange)))
        idle = (Fraction(-time) % cycle for time in work.values())
        return sum((min(time, change) for time in idle), Fraction(0))

    def _by_pair(self) -> tuple[Ints, Ints]:
        """Of each step and the one right after it, in a unit and from one unit to the next."""
        model, changeovers, tools = (
            self._model,
            self._changeovers,
            np.array(self._changeovers.tools),
        )
        forward = changeovers.toolchange * (tools[:, None] != tools)
        back = forward.copy()
        forward.flat[changeovers.pairs], back.flat[changeovers.pairs] = (
            changeovers.forward,
            changeovers.back,
        )
        # By step: those that come earlier, and those of them with a step of this model between.
        earlier, remote = np.zeros((2, model.size, model.size), dtype=bool)
        for (step,) in strong_components(list(model.after)):
            for other in model.after[step]:
                earlier[step] |= earlier[other]
                earlier[step, other] = True
                remote[step] |= earlier[other] if self._has[other] else remote[other]
        forward[earlier | np.eye(model.size, dtype=bool)] = back[earlier.T] = _NEVER
        if model.side_count == 1:
            forward[remote.T] = _NEVER
        forward[~self._has] = back[~self._has] = _NEVER
        return forward, back
