"""The plan of least rank, proven by dynamic programming over subassemblies.

An unstable plan costs the same whatever its turns and loose parts, and more than any stable one.
So one search covers the stable plans, and a second, blind to stability, covers the rest.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from asmdsl.control import Control
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.figures import line_figures
from asmdsl.model.plan import Plan
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.subassemblies.passes import Attempt, Passes
from asmdsl.solvers.subassemblies.tables import MAX_POSES, MAX_STEPS, MAX_ZONES

# A pass keeps 6 bytes of every label, and two layers whole: under 800 MB together.
MAX_LABELS = 30_000_000
FEW_LABELS = 300_000


@dataclass(frozen=True)
class Subassemblies:
    """It chooses no cuts, but its sequence on the fewest stations is a start for those who do."""

    most_labels: int = MAX_LABELS
    name = "subassemblies"

    def suits(self, board: Board) -> bool:
        model = board.model
        is_small = model.size <= MAX_STEPS and len(model.together) + len(model.apart) <= MAX_ZONES
        is_known = is_small and model.is_textbook and len(model.poses) <= MAX_POSES
        return is_known and (not model.goal.chooses_cuts or board.is_open(*line_figures(model)))

    def run(self, board: Board, budget: Budget) -> None:
        model, labels = board.model, self.most_labels
        if not budget.is_timed:
            labels = min(labels, max(FEW_LABELS, int(budget.left * (1e6 + 6e3 * model.size))))
        found = attempt_proof(
            model.with_earliest_cuts(), budget.control, board.best, labels, board.record.tried
        )
        if found.plan:
            board.offer(found.plan.order)
        if found.is_proven:
            board.accept_best(found.plan, self.name)
        budget.charge(budget.left / 2)  # its work is not counted


def attempt_proof(
    model: Model,
    control: Control,
    known: Plan | None = None,
    max_labels: int = MAX_LABELS,
    tried: set[object] | None = None,
) -> Attempt:
    """The best plan that turns up, proven or not. A good `known` plan saves work.

    `max_labels` bounds each pass. A label takes about a microsecond, and counts once more for
    each hundred steps. Narrow passes are noted in `tried`, so that a later attempt starts wider.
    """
    best = known if known and known.feasible else None
    if control.expired:
        return Attempt(best, False)
    if best and not (best := score(model, best.order)).feasible:
        best = None
    max_labels //= 1 + model.size // 100
    passes = Passes(control, max_labels, is_stable=True, tried=set() if tried is None else tried)
    attempt = passes.improve(model, best)
    has_stable = attempt.plan is not None and attempt.plan.stable
    if model.is_plain or (has_stable and model.goal.objective != Objective.ENERGY):
        return attempt
    if attempt.plan and not attempt.is_proven:
        return attempt
    rest = replace(passes, is_stable=False).improve(model, attempt.plan)
    return Attempt(rest.plan, attempt.is_proven and rest.is_proven)
