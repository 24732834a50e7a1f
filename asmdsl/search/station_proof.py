"""The exact search over station loads, as a prover."""

from __future__ import annotations

import random
from functools import partial

from asmdsl.control import Control
from asmdsl.model.arrays import Model
from asmdsl.model.outcome import Outcome
from asmdsl.model.plan import Plan
from asmdsl.search.balancing import Balancing, bound_by_relaxation
from asmdsl.search.construct import construct
from asmdsl.search.crew import Crew
from asmdsl.search.incumbent import Incumbent

MEMORY = 1_200_000_000
_EFFORT = 15.0


def prove_stations(model: Model, known: Plan | None, control: Control) -> Outcome:
    """Raise the bound on the stations, or on a free cycle, until it meets the best plan.

    It sees `after` and the station rules. Where a model has others, its bounds still hold.
    """
    incumbent = Incumbent(model, control)
    packing = bound_by_relaxation(incumbent)
    guide = incumbent.consider(known or construct(model, attempts=1))
    if not incumbent.is_infeasible:
        effort = _EFFORT if model.has_only_precedence else _EFFORT / 10
        crew = Crew(control, effort, partial(incumbent.report, "proving"))
        rng = random.Random(control.seed + 1)  # other rankings than the search has tried
        Balancing(incumbent, crew, rng, packing, guide, MEMORY, True, is_proof=True).run(crew.left)
    return incumbent.outcome()
