"""The plan of least rank, proven by dynamic programming over subassemblies.

An unstable plan costs the same whatever its turns and loose parts, and more than any stable one.
So one search covers the stable plans, and a second, blind to stability, covers the rest.
"""

from __future__ import annotations

from asmdsl.control import Control
from asmdsl.model.arrays import Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.outcome import Outcome
from asmdsl.model.plan import Plan
from asmdsl.proof.subassemblies.passes import Attempt, Passes
from asmdsl.proof.subassemblies.tables import MAX_STEPS, MAX_ZONES

# A pass keeps 6 bytes of every label, and two layers whole: under 800 MB together.
MAX_LABELS = 30_000_000


def prove_best(model: Model, control: Control, known: Plan | None = None) -> Outcome | None:
    """A plan of least rank, or the proof that there is none. A good `known` plan saves work.

    None where the search does not apply, and when labels or time run out.
    """
    attempt = attempt_proof(model, control, known)
    return attempt.outcome(model) if attempt.is_proven else None


def applies(model: Model) -> bool:
    is_too_large = model.size > MAX_STEPS or len(model.together) + len(model.apart) > MAX_ZONES
    return not (is_too_large or model.goal.chooses_cuts)


def attempt_proof(
    model: Model, control: Control, known: Plan | None = None, max_labels: int = MAX_LABELS
) -> Attempt:
    """Like `prove_best`, but a better plan that turned up is kept even without the proof.

    `max_labels` bounds each pass. A label takes about a microsecond, and counts once more for
    each hundred steps.
    """
    best = known if known and known.feasible else None
    if control.expired or not applies(model):
        return Attempt(best, False)
    if best and not (best := score(model, best.order)).feasible:
        best = None
    max_labels //= 1 + model.size // 100
    attempt = Passes(control, max_labels, is_stable=True).improve(model, best)
    has_stable = attempt.plan is not None and attempt.plan.stable
    if model.is_plain or (has_stable and model.goal.objective != Objective.ENERGY):
        return attempt
    if attempt.plan and not attempt.is_proven:
        return attempt
    rest = Passes(control, max_labels, is_stable=False).improve(model, attempt.plan)
    return Attempt(rest.plan, attempt.is_proven and rest.is_proven)
