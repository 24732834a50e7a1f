"""The plan of least rank, proven by dynamic programming over subassemblies.

An unstable plan costs the same whatever its turns and loose parts, and more than any stable one.
So one search covers the stable plans, and a second, blind to stability, covers the rest.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from asmdsl.control import Control
from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import NO_LIMIT, Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.outcome import Outcome
from asmdsl.model.plan import Plan
from asmdsl.proof.subassemblies.masks import Prices
from asmdsl.proof.subassemblies.tables import MAX_STEPS, MAX_ZONES, tables_of

# A pass keeps 6 bytes of every label, and two layers whole: under 800 MB together.
MAX_LABELS = 30_000_000
_NO_COST = 1 << 62
# Narrow passes find a good plan cheaply, against which the wider ones prune.
_WIDTHS = (128, 2048, 32_768, MAX_LABELS)


@dataclass(frozen=True)
class Attempt:
    """The best feasible plan known. If `is_proven`, none ranks lower, or there is none at all."""

    plan: Plan | None
    is_proven: bool

    def outcome(self, model: Model) -> Outcome:
        bound = model.ideal_stations
        if self.plan is None:
            return Outcome(None, bound, infeasible=self.is_proven)
        # Where stability matters, an unstable plan may have fewer stations than the best one.
        has_fewest = model.is_plain or not self.plan.stable
        if self.is_proven and has_fewest and model.goal.objective == Objective.STATIONS:
            bound = self.plan.station_count
        return Outcome(replace(self.plan, lower_bound=bound), bound)


def prove_best(model: Model, control: Control, known: Plan | None = None) -> Outcome | None:
    """A plan of least rank, or the proof that there is none. A good `known` plan saves work.

    None where the search does not apply, and when labels or time run out.
    """
    attempt = attempt_proof(model, control, known)
    return attempt.outcome(model) if attempt.is_proven else None


def attempt_proof(
    model: Model, control: Control, known: Plan | None = None, max_labels: int = MAX_LABELS
) -> Attempt:
    """Like `prove_best`, but a better plan that turned up is kept even without the proof.

    `max_labels` bounds each pass. A label takes about a microsecond, and counts once more for
    each hundred steps.
    """
    best = known if known and known.feasible else None
    if control.expired or not _applies(model):
        return Attempt(best, False)
    best = best and score(model, best.order)
    max_labels //= 1 + model.size // 100
    attempt = _improve(model, control, best, max_labels, is_stable=True)
    has_stable = attempt.plan is not None and attempt.plan.stable
    if model.is_plain or (has_stable and model.goal.objective != Objective.ENERGY):
        return attempt
    if attempt.plan and not attempt.is_proven:
        return attempt
    rest = _improve(model, control, attempt.plan, max_labels, is_stable=False)
    return Attempt(rest.plan, attempt.is_proven and rest.is_proven)


def _applies(model: Model) -> bool:
    prices = Prices.of(model)
    return (
        not (model.cycle_is_free or model.goal.chooses_cuts)
        and model.size <= MAX_STEPS
        and len(model.together) + len(model.apart) <= MAX_ZONES
        and prices.unstable + prices.extra * max(model.total, 1) < _NO_COST
    )


def _improve(
    model: Model, control: Control, best: Plan | None, max_labels: int, is_stable: bool
) -> Attempt:
    """The better of `best` and the best stable plan, or the best one priced as unstable."""
    from asmdsl.proof.subassemblies.layers import Pass, run_pass

    prices = Prices.of(model)
    tables = tables_of(model, prices, is_stable)
    surcharge = 0 if is_stable else prices.unstable
    for width in _WIDTHS:
        bar = NO_LIMIT + 1, _NO_COST
        if best and (best.stable or not is_stable or not tables.counts_stations):
            bar = best.station_count * tables.counts_stations, _price(best, prices) - surcharge
        if not (found := run_pass(tables, Pass(bar, width, max_labels), control)):
            break
        if found.order:
            best = score(model, found.order)
            is_as_claimed = best.feasible and (best.stable or not is_stable)
            if not is_as_claimed or _price(best, prices) > found.cost + surcharge:
                raise InternalError("the search over subassemblies and the evaluator disagree")
        if found.is_complete:
            return Attempt(best, True)
    return Attempt(best, False)


def _price(plan: Plan, prices: Prices) -> int:
    return int(plan.rank[-1] * prices.scale)
