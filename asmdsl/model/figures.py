"""The figures of a plan, how they rank it, and limits on them. In each, less is better."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from asmdsl.model.arrays import Model, Objective

Figure = Literal[
    "unstable",
    "cycle",
    "operators",
    "copied",
    "stations",
    "moves",
    "roughness",
    "turns",
    "energy",
    "cost",
]
Value = int | Fraction
#: What users call a figure, where that differs.
TERMS = {"unstable": "stability", "roughness": "smoothness", "copied": "copies"}


class Figures(NamedTuple):
    """A figure that the question does not ask about is 0."""

    unstable: int = 0
    cycle: int = 0  # in grains
    operators: int = 0  # asked only where they can outnumber the stations
    copied: int = 0  # steps on stations with copies
    stations: int = 0
    moves: int = 0
    roughness: int = 0  # the operators' summed squared work, with which the smoothness index rises
    turns: int = 0
    energy: Fraction = Fraction(0)
    cost: Fraction = Fraction(0)

    def of(self, figure: Figure) -> Value:
        return self[self._fields.index(figure)]


class LineRank(NamedTuple):
    unstable: int
    cycle: int
    stations: int
    moves: int
    roughness: int
    energy: Fraction


class StaffedRank(NamedTuple):
    unstable: int
    cycle: int
    operators: int
    copied: int
    stations: int
    moves: int
    roughness: int
    energy: Fraction


class EnergyRank(NamedTuple):
    energy: Fraction


class CostRank(NamedTuple):
    cost: Fraction


Rank = LineRank | StaffedRank | EnergyRank | CostRank
_RANKS: dict[Objective, Any] = {
    Objective.STATIONS: LineRank,
    Objective.ENERGY: EnergyRank,
    Objective.COST: CostRank,
}


def _kind(objective: Objective, counts_operators: bool) -> Any:
    return (
        StaffedRank if counts_operators and objective == Objective.STATIONS else _RANKS[objective]
    )


def rank_of(figures: Figures, objective: Objective) -> Rank:
    kind = _kind(objective, figures.operators > 0)
    return kind._make(map(figures.of, kind._fields))  # type: ignore[no-any-return]


def headcount(model: Model) -> Figure:
    """The figure that counts the operators."""
    return "operators" if model.most_operators > 1 else "stations"


def ranked(model: Model, objective: Objective | None = None) -> tuple[Figure, ...]:
    """The figures that decide between two plans, the weightiest first."""
    goal = model.goal
    asked = {"cycle": model.cycle_is_free, "moves": goal.home is not None, "roughness": goal.smooth}
    kind = _kind(objective or goal.objective, headcount(model) == "operators")
    return tuple(figure for figure in kind._fields if asked.get(figure, True))


def line_figures(model: Model) -> tuple[Figure, ...]:
    """The default ranking as far as the stations."""
    figures = ranked(model, Objective.STATIONS)
    return figures[: figures.index("stations") + 1]


class Limits(NamedTuple):
    """The most that each figure may be. Every proof says that no plan is within some limits."""

    unstable: int | None = None
    cycle: int | None = None
    operators: int | None = None
    copied: int | None = None
    stations: int | None = None
    moves: int | None = None
    roughness: int | None = None
    turns: int | None = None
    energy: Fraction | None = None
    cost: Fraction | None = None

    @property
    def stable(self) -> bool:
        return self.unstable is not None

    def of(self, figure: Figure) -> Value | None:
        return self[self._fields.index(figure)]

    def at_most(self, figure: Figure, limit: Value) -> Limits:
        """These limits and one more. Only a stable plan has turns."""
        present = self.of(figure)
        limit = limit if present is None else min(present, limit)
        if figure == "unstable" and limit > 0:
            return self
        limits = self.at_most("unstable", 0) if figure == "turns" else self
        return limits._with(figure, limit if figure in ("energy", "cost") else math.floor(limit))

    def without(self, figure: Figure) -> Limits:
        return self._with(figure, None)

    def implies(self, other: Limits) -> bool:
        """Whether every plan within these limits is within the other's."""
        pairs = zip(self, other, strict=True)
        return all(loose is None or (own is not None and own <= loose) for own, loose in pairs)

    def admits(self, figures: Figures) -> bool:
        return Limits(*figures).implies(self)

    def _with(self, figure: str, limit: Any) -> Limits:
        return self._replace(**{figure: limit})


ANY_PLAN = Limits()
STABLE = Limits(unstable=0)
