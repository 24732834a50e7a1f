"""Setups and waits within the stations, as CP-SAT constraints."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations, permutations

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LiteralT

from asmdsl.model.arrays import Model

# Each model takes a few literals for each pair of steps.
MAX_PAIRS = 8_000

Members = Mapping[int, IntVar]
"""By step, the literal that puts it on one station, or at one workplace."""
Before = Callable[[int, int], LiteralT]
"""Whether one step comes before another, in an order of all of them."""


def is_within_reach(model: Model, steps: int) -> bool:
    return steps * steps * max(1, len(model.product.models)) <= MAX_PAIRS


class Timetable:
    """No step ends sooner than the evaluator has it, and each may end just then."""

    def __init__(
        self,
        cp: CpModel,
        model: Model,
        stations: Sequence[Members],
        workplaces: Sequence[Members],
        before: Before,
    ) -> None:
        assert model.measures
        self._cp, self._model, self._measures, self._before = cp, model, model.measures, before
        self._workplaces = workplaces
        self._steps = sorted({step for members in stations for step in members})
        self._share_workplace = self._sharing(workplaces)
        is_sided = model.side_count > 1
        self._share_station = self._sharing(stations) if is_sided else {}

    def loads(self, index: int, most: int) -> tuple[list[IntVar], LinearExpr]:
        """Of each workplace in one model, none over `most`; and the sum of that model's setups."""
        cp, measures = self._cp, self._measures
        own = [step for step in self._steps if measures.has[step][index]]
        times = {step: measures.loads[step].times[index] for step in self._steps}
        ends = {step: cp.new_int_var(0, most, "") for step in self._steps}
        for step, end in ends.items():
            cp.add(end >= times[step])
            for other in self._model.links[step]:
                if (together := self._share_station.get((other, step))) is not None:
                    waits = [together, self._before(other, step)]
                    cp.add(end >= ends[other] + times[step]).only_enforce_if(waits)
        pairs = [pair for pair in permutations(own, 2) if pair in self._share_workplace]
        for a, b in pairs:
            follows = [self._share_workplace[a, b], self._before(a, b)]
            cp.add(ends[b] >= ends[a] + times[b]).only_enforce_if(follows)
        backs, lost = self._add_setups(own, pairs, ends, times)
        loads = [cp.new_int_var(0, most, "") for _ in self._workplaces]
        for load, members in zip(loads, self._workplaces, strict=True):
            cp.add(load >= sum(times[step] * is_here for step, is_here in members.items()))
            for step in members.keys() & own:
                cp.add(load >= ends[step] + backs.get(step, 0)).only_enforce_if(members[step])
        return loads, lost

    def _add_setups(
        self,
        steps: list[int],
        pairs: list[tuple[int, int]],
        ends: Mapping[int, IntVar],
        times: Mapping[int, int],
    ) -> tuple[dict[int, LinearExpr], LinearExpr]:
        """A workplace's steps form a ring, with one arc back from its last step to its first."""
        cp, changeovers = self._cp, self._measures.changeovers
        if not changeovers.longest:
            return {}, LinearExpr.sum([])
        into, out_of = defaultdict[int, list[IntVar]](list), defaultdict[int, list[IntVar]](list)
        backs = defaultdict(list)
        is_first = {step: cp.new_bool_var("") for step in steps}
        is_last = {step: cp.new_bool_var("") for step in steps}
        lost = []
        for a, b in [*pairs, *((step, step) for step in steps)]:
            forward, back = changeovers.between(a, b)
            arcs = [returns := cp.new_bool_var("")]
            cp.add_bool_and([is_last[a], is_first[b]]).only_enforce_if(returns)
            backs[a].append(back * returns)
            if a != b:
                together, is_earlier = self._share_workplace[a, b], self._before(a, b)
                arcs.append(is_next := cp.new_bool_var(""))
                cp.add_implication(returns, together)
                cp.add_bool_and([together, is_earlier]).only_enforce_if(is_next)
                cp.add_bool_and([~is_last[a], ~is_first[b]]).only_enforce_if([together, is_earlier])
                cp.add(ends[b] >= ends[a] + forward + times[b]).only_enforce_if(is_next)
                lost.append(forward * is_next)
            out_of[a] += arcs
            into[b] += arcs
        for step in steps:
            cp.add_exactly_one(into[step])
            cp.add_exactly_one(out_of[step])
        summed = {step: LinearExpr.sum(terms) for step, terms in backs.items()}
        return summed, LinearExpr.sum([*lost, *summed.values()])

    def _sharing(self, places: Sequence[Members]) -> dict[tuple[int, int], IntVar]:
        """For each pair of steps that may be at one of these places: whether they are."""
        cp, choices = self._cp, defaultdict(dict)  # type: ignore[var-annotated]
        for index, members in enumerate(places):
            for step, is_here in members.items():
                choices[step][index] = is_here
        at = {step: cp.new_int_var(0, len(places), "") for step in self._steps}
        for step, options in choices.items():
            for index, is_here in options.items():
                cp.add(at[step] == index).only_enforce_if(is_here)
                cp.add(at[step] != index).only_enforce_if(~is_here)
        shared = {}
        for a, b in combinations(self._steps, 2):
            if choices[a].keys() & choices[b].keys():
                shared[a, b] = shared[b, a] = cp.new_bool_var("")
                cp.add(at[a] == at[b]).only_enforce_if(shared[a, b])
                cp.add(at[a] != at[b]).only_enforce_if(~shared[a, b])
        return shared
