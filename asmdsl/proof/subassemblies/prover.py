"""The plan of least rank, proven by dynamic programming over subassemblies.

An unstable plan costs the same whatever its turns and loose parts, and more than any stable one.
So one search covers the stable plans, and a second, blind to stability, covers the rest.
"""

from __future__ import annotations

from dataclasses import replace

from asmdsl.control import Control
from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import NO_LIMIT, Model, Objective
from asmdsl.model.evaluator import score
from asmdsl.model.outcome import Outcome
from asmdsl.model.plan import Plan
from asmdsl.proof.subassemblies.masks import Prices
from asmdsl.proof.subassemblies.tables import MAX_STEPS, tables_of

# Two layers are held whole, and 5 bytes of every earlier label: under 800 MB together.
MAX_LABELS = 30_000_000
_NO_COST = 1 << 62
# Narrow passes find a good plan cheaply, against which the last pass prunes.
_WIDTHS = (1_000, 20_000, MAX_LABELS)


class _Undecided(Exception):
    pass


def prove_best(
    model: Model, control: Control, known: Plan | None = None, *, max_labels: int = MAX_LABELS
) -> Outcome | None:
    """A plan of least rank, or the proof that there is none. A good `known` plan saves work.

    None beyond `MAX_STEPS`, where the cycle is free or the cuts are chosen, where energies do not
    fit in a word, and when labels or time run out.
    """
    if model.size > MAX_STEPS or model.cycle_is_free or model.goal.chooses_cuts or control.expired:
        return None
    prices = Prices.of(model)
    if prices.unstable + prices.extra * max(model.total, 1) >= _NO_COST:
        return None
    best = score(model, known.order) if known else None
    best = best if best and best.feasible else None
    objective = model.goal.objective
    try:
        best = _improve(model, control, best, max_labels, is_stable=True)
        has_stable = best is not None and best.stable
        if not model.is_plain and (objective == Objective.ENERGY or not has_stable):
            best = _improve(model, control, best, max_labels, is_stable=False)
    except _Undecided:
        return None
    if best is None:
        return Outcome(None, model.ideal_stations, infeasible=True)
    # Where stability matters, an unstable plan may have fewer stations than the best one.
    has_fewest = objective == Objective.STATIONS and (model.is_plain or not best.stable)
    bound = best.station_count if has_fewest else model.ideal_stations
    return Outcome(replace(best, lower_bound=bound), bound)


def _improve(
    model: Model, control: Control, best: Plan | None, max_labels: int, is_stable: bool
) -> Plan | None:
    """The better of `best` and the best stable plan, or the best one priced as unstable."""
    from asmdsl.proof.subassemblies.layers import run_pass

    prices = Prices.of(model)
    tables = tables_of(model, prices, is_stable)
    surcharge = 0 if is_stable else prices.unstable
    for width in _WIDTHS:
        bar = NO_LIMIT + 1, _NO_COST
        if best and (best.stable or not is_stable or not tables.counts_stations):
            bar = best.station_count * tables.counts_stations, _price(best, prices) - surcharge
        if not (found := run_pass(tables, bar, width, max_labels, control)):
            break
        if found.order:
            plan = score(model, found.order)
            is_as_claimed = plan.feasible and (plan.stable or not is_stable)
            if not is_as_claimed or _price(plan, prices) > found.cost + surcharge:
                raise InternalError("the search over subassemblies and the evaluator disagree")
            best = plan
        if found.is_complete:
            return best
    raise _Undecided


def _price(plan: Plan, prices: Prices) -> int:
    return int(plan.rank[-1] * prices.scale)
