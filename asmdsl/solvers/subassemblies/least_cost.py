"""All sequences of least cost, as the paths through a graph, and what a line makes of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from asmdsl.control import Control
from asmdsl.diagnostics import InternalError
from asmdsl.directions import MOTIONS
from asmdsl.model.arrays import Model
from asmdsl.model.measures import Load
from asmdsl.model.plan import Plan
from asmdsl.model.workplace import EMPTY, fits, load_of
from asmdsl.solvers.subassemblies.masks import Prices, Rules, members

_MAX_GRAPH_WORK = 2_000_000  # steps tried
_MAX_TALLY_WORK = 3_000_000  # station fillings extended
_ANY_POSE = -1

# For each state of a layer, the steps that lead to it, with the states that they start from.
_Layer = list[list[tuple[int, int]]]
# For one state, by open station and its load: how many sequences, and their least T_ex.
_Fillings = dict[tuple[int, Load], tuple[int, int]]


class _State(NamedTuple):
    """All that the cost of the remaining steps depends on."""

    placed: int
    loose: tuple[int, ...] = (0,) * len(MOTIONS)  # by motion: the parts not held against it
    kept: int = _ANY_POSE  # poses that need no further turn
    allowed: int = _ANY_POSE  # poses that one more turn could have reached


class Tally(NamedTuple):
    stations: int  # the fewest
    reaching: int  # how many sequences have that few
    least_extra: int  # T_ex in ticks


@dataclass(frozen=True)
class LeastCostSequences:
    count: int
    layers: list[_Layer]

    def orders(self) -> Iterator[tuple[int, ...]]:
        ends = range(len(self.layers[-1]))
        pending: list[tuple[int, tuple[int, ...]]] = [(state, ()) for state in ends]
        while pending:
            state, tail = pending.pop()
            if len(tail) == len(self.layers):
                yield tail
            else:
                arrivals = self.layers[-1 - len(tail)][state]
                pending += [(source, (step, *tail)) for step, source in arrivals]

    def tally(self, model: Model, control: Control) -> Tally | None:
        """Fill stations along every sequence at once. None if work or time ran out."""
        times, ideal = model.ticks, model.ideal_stations
        fillings: list[_Fillings] = [{(0, EMPTY): (1, 0)}]
        work = 0
        for layer in self.layers:
            sources, fillings = fillings, []
            for arrivals in layer:
                merged: _Fillings = {}
                fillings.append(merged)
                for step, source in arrivals:
                    time = times[step]
                    work += len(sources[source])
                    for (station, load), (ways, extra) in sources[source].items():
                        if not fits(model, (at := (station, load_of(model, [step], load)))[1]):
                            at = station + 1, load_of(model, [step])
                        extra += time if at[0] >= ideal else 0
                        others, least = merged.get(at, (0, extra))
                        merged[at] = ways + others, min(extra, least)
                if work > _MAX_TALLY_WORK or control.expired:
                    return None
        ends = [(at[0] + 1, *value) for merged in fillings for at, value in merged.items()]
        fewest = min(stations for stations, _, _ in ends)
        reaching = sum(ways for stations, ways, _ in ends if stations == fewest)
        return Tally(fewest, reaching, min(extra for _, _, extra in ends))


def least_cost_sequences(best: Plan, control: Control) -> LeastCostSequences | None:
    """Every sequence that costs what `best` does, the least. None if work or time ran out."""
    model = best.model
    rules, prices = Rules(model), Prices.of(model)
    # A stable sequence costs less than an unstable one, unless cost has no weight at all.
    all_tie = not best.stable or not prices.unstable
    least = 0 if all_tie else int(best.energy.exact_cost * prices.scale)
    costs, layers, work = {_State(0): 0}, list[_Layer](), 0
    for _ in range(model.size):
        reached: dict[_State, tuple[int, list[tuple[int, int]]]] = {}
        for source, (state, cost) in enumerate(costs.items()):
            left = model.size - len(layers)
            work += left
            # Looking ahead to the next layer's work also bounds its memory.
            if work + len(reached) * (left - 1) > _MAX_GRAPH_WORK or control.expired:
                return None
            for step in members(rules.everything ^ state.placed):
                directions = rules.directions(step, state.placed)
                if not directions or rules.shuts_out(step, state.placed):
                    continue
                after, price = _State(state.placed | 1 << step), 0
                if not all_tie:
                    after, price = _advance(rules, prices, state, step, model.serving(directions))
                if not after.allowed or cost + price > least:
                    continue
                if after not in reached or cost + price < reached[after][0]:
                    reached[after] = cost + price, []
                if cost + price == reached[after][0]:
                    reached[after][1].append((step, source))
        costs = {state: cost for state, (cost, _) in reached.items()}
        layers.append([arrivals for _, arrivals in reached.values()])
    if set(costs.values()) != {least}:
        raise InternalError("the least cost is not the one that was proven")
    return _without_dead_ends(layers)


def _advance(
    rules: Rules, prices: Prices, state: _State, step: int, poses: int
) -> tuple[_State, int]:
    """The state after a step that these poses serve, and what the step costs."""
    allowed, loose = state.allowed & poses, state.loose
    has_turned = not state.kept & poses
    if state.placed & rules.parts and rules.parts >> step & 1:
        loose = tuple(
            parts & ~rules.held_from(step, motion, parts)
            if rules.fixed >> step & 1 or rules.held_by[step][motion] & state.placed & ~parts
            else parts | 1 << step
            for motion, parts in enumerate(loose)
        )
    instability = len(loose) - loose.count(0)
    kept = allowed if has_turned else state.kept & poses
    if allowed and not instability:
        allowed = _ANY_POSE
    price = prices.instability * instability + prices.turn * has_turned
    return _State(state.placed | 1 << step, loose, kept, allowed), price


def _without_dead_ends(layers: list[_Layer]) -> LeastCostSequences:
    ways = dict.fromkeys(range(len(layers[-1])), 1)  # by state: the ways to finish from it
    for layer in reversed(layers):
        earlier: dict[int, int] = {}
        for state, arrivals in enumerate(layer):
            if state not in ways:
                arrivals.clear()
            for _, source in arrivals:
                earlier[source] = earlier.get(source, 0) + ways[state]
        ways = earlier
    return LeastCostSequences(ways[0], layers)
