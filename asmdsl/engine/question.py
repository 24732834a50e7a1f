"""What a command wants settled. Each gets the best plan that the search finds."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from asmdsl.model.arrays import Model, Objective
from asmdsl.model.figures import Figure, line_figures, ranked

# Up to this many steps, `solve` does not stop short of the best plan there is.
ALWAYS_EXACT = 20
_EFFORT_A_ROW = 0.1


class Method(StrEnum):
    AUTO = "auto"
    PAPER = "paper"


class Prover(StrEnum):
    AUTO = "auto"
    CP_SAT = "cp-sat"


@dataclass(frozen=True)
class Question:
    """Provers work on whether a plan exists, and then on the figures to `settle`, in that order."""

    settle: tuple[Figure, ...]
    method: Method | None = Method.AUTO  # None takes the board's plans in place of a search
    prover: Prover = Prover.AUTO
    is_cross_checked: bool = False  # on a small product, annealer and CP-SAT each work unaided
    effort: float = 1  # scales the provers' work where no time limit is given

    @property
    def needs_proofs(self) -> bool:
        """Of more than that a plan exists, or a stable one."""
        return self.settle not in ((), ("unstable",))

    @classmethod
    def for_best_plan(cls, model: Model, method: Method = Method.AUTO) -> Question:
        if method == Method.PAPER:
            return cls((), method)
        if model.size <= ALWAYS_EXACT:
            return cls(ranked(model))
        return cls(() if model.goal.objective == Objective.ENERGY else ("unstable",))

    @classmethod
    def for_reference(cls, model: Model) -> Question:
        """The figure that a sweep or a study compares with, at each of its many rows."""
        return cls(ranked(model), effort=_EFFORT_A_ROW)


def every_figure(model: Model) -> tuple[Figure, ...]:
    """Those of the rank and, under another objective than the default, those of the line too."""
    return tuple(dict.fromkeys((*ranked(model), *line_figures(model))))
