"""The station searches as solvers: on the rules that every plan obeys, or on one plan's choices."""

from __future__ import annotations

from dataclasses import dataclass

from asmdsl.model.arrays import Model
from asmdsl.model.figures import Limits
from asmdsl.model.plan import Plan
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.standing_line import standing_line
from asmdsl.solvers.stations.balance import frozen, relaxed
from asmdsl.solvers.stations.balancing import Balancing, post_bound
from asmdsl.solvers.stations.neighbourhoods import neighbourhoods
from asmdsl.solvers.stations.packing import Packing
from asmdsl.solvers.stations.staffing import post_bounds

_NEIGHBOURHOOD_SHARE = 0.2  # of what is left: a few may be tried in vain


def _relaxation(model: Model) -> Packing:
    return Packing.of(relaxed(model), model.capacity)


class Bounds:
    """The bounds that need no search."""

    name = "bounds"

    def suits(self, board: Board) -> bool:
        return True

    def run(self, board: Board, budget: Budget) -> None:
        if not board.model.is_textbook:
            post_bounds(board, budget, self.name)
            return
        model, packing = board.model, board.prepared(_relaxation)
        post_bound(board, packing, self.name)
        if model.cycle_is_free and not board.is_infeasible:
            board.refute(Limits(cycle=packing.least_capacity(model.station_limit) - 1), self.name)


@dataclass(frozen=True)
class StationSearch:
    """Sees `after` and the station rules. Where a model has others, its bounds still hold.

    One that `is_exact` gives all its time and memory to the searches that can end in a proof.
    """

    is_exact: bool = False
    name = "station search"

    def suits(self, board: Board) -> bool:
        model = board.model
        # On a real line, it packs the mean times alone.
        is_relaxation = self.is_exact and model.most_operators == 1 and not model.cycle_is_free
        return (model.is_textbook or is_relaxation) and board.is_line_open

    def run(self, board: Board, budget: Budget) -> None:
        packing = board.prepared(_relaxation)
        Balancing(board, budget, packing, board.start, self.name, self.is_exact).improve()


class FrozenSearch:
    """Packs the stations under the choices of the best plan, or of a sketch that is new."""

    name = "station search"

    def __init__(self, board: Board) -> None:
        self._sketch = board.record.sketch

    def suits(self, board: Board) -> bool:
        is_free = board.model.goal.max_moves is None
        return is_free and board.is_line_open and board.start.keeps_order_rules

    def run(self, board: Board, budget: Budget) -> None:
        guide = board.start
        if (sketch := board.record.sketch) and sketch is not self._sketch:
            guide = self._sketch = sketch
        Balancing(board, budget, Packing.of(frozen(guide), board.model.capacity), guide).improve()


class Mending:
    """Pins a line's steps, but for ever more stations around its faults, until it fits.

    Fewer stations come first, but this plan moves few steps, and often has the fewest.
    """

    name = "station search"

    def suits(self, board: Board) -> bool:
        return board.model.is_textbook and board.model.goal.home is not None

    def run(self, board: Board, budget: Budget) -> None:
        model = board.model
        line = board.keep(standing_line(model, board.start))
        guide: Plan = line if line.keeps_order_rules else board.start
        if model.cycle_is_free or not (model.has_only_precedence or guide is line):
            return
        stations = max(line.station_count, board.bound("stations", Limits()))
        balance = board.prepared(_relaxation).balance if model.has_only_precedence else frozen(line)
        for pinned in neighbourhoods(balance, line):
            if budget.is_spent or board.is_answered:
                return
            packing, share = Packing.of(pinned, model.capacity), budget.share(_NEIGHBOURHOOD_SHARE)
            if Balancing(board, share, packing, guide).fit(stations):
                return
