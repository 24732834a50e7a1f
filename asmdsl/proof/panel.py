"""Which provers run, in which order and for how long."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum

from asmdsl.control import Control, Progress
from asmdsl.model.arrays import Model
from asmdsl.model.outcome import Improvement
from asmdsl.model.plan import Plan, Rank
from asmdsl.proof.cpsat import prove_rank
from asmdsl.proof.evidence import Evidence, Term, cross_examine, is_best, recheck, settled_terms

# Up to this many steps, CP-SAT proves everything anew as a check on the others.
MAX_STEPS_CHECKED = 30
_LABELS_FOR_PLAIN = 5_000_000


class Prover(StrEnum):
    AUTO = "auto"
    CP_SAT = "cp-sat"


class Panel:
    """Runs provers in turn, each from the best plan so far, and holds them to each other.

    `search` is the annealer's result. Its claims are always checked, and count only under `auto`.
    """

    def __init__(self, model: Model, control: Control, search: Evidence) -> None:
        self._model, self._control, self._search = model, control, search
        recheck(model, search)
        self.plan: Plan | None = search.plan
        self.evidence: list[Evidence] = []
        self.history: list[Improvement] = []

    def run(self, prover: Prover) -> None:
        if prover == Prover.CP_SAT:
            self._hear(self._cp_sat, 1)
            return
        if self._search != Evidence(self._search.name, self._search.plan):
            self.evidence.append(replace(self._search, plan=None))
        is_small = self._model.size <= MAX_STEPS_CHECKED
        if self._model.has_only_precedence and not is_small:
            self._try_station_search()
            self._try_subassemblies()
        else:
            self._try_subassemblies()
            self._try_station_search()
        if is_small:
            self._hear(self._cp_sat, 1)
        elif self._is_line_open() or self._is_rank_open():
            self._hear(lambda control: self._cp_sat(control, self._settled()), 1)

    def _try_subassemblies(self) -> None:
        from asmdsl.proof.subassemblies import attempt_proof
        from asmdsl.proof.subassemblies.prover import MAX_LABELS

        model, name = self._model, "subassemblies"

        def prove(control: Control) -> Evidence | None:
            is_brief = model.is_plain and control.deadline is None
            labels = _LABELS_FOR_PLAIN if is_brief else MAX_LABELS
            attempt = attempt_proof(model, control, self.plan, labels)
            if attempt.is_proven:
                return Evidence.of_best(name, model, attempt.outcome(model))
            return Evidence(name, attempt.plan) if self._is_better(attempt.plan) else None

        if self._is_rank_open():
            # Without liaisons a product has far more subassemblies, and CP-SAT has the better odds.
            self._hear(prove, 0.3 if model.is_plain else 0.7)

    def _try_station_search(self) -> None:
        def prove(control: Control) -> Evidence:
            from asmdsl.search.station_proof import prove_stations

            outcome = prove_stations(self._model, self.plan, control)
            return Evidence.of_bounds("station search", self._model, outcome)

        is_exact = self._model.has_only_precedence and not self._model.has_station_rules
        first = Term.CYCLE if self._model.cycle_is_free else Term.STATIONS
        is_open = self._is_line_open() and len(self._settled()) <= first
        # Of other products it sees only a relaxation, and CP-SAT settles the small ones sooner.
        if is_open and (is_exact or self._model.size > MAX_STEPS_CHECKED):
            self._hear(prove, 0.85 if is_exact else 0.25)

    def _cp_sat(self, control: Control, settled: Rank = ()) -> Evidence:
        return prove_rank(self._model, control, self.plan, settled)

    def _settled(self) -> Rank:
        return settled_terms(self.evidence, self.plan) if self.plan else ()

    def _is_line_open(self) -> bool:
        is_infeasible = any(piece.infeasible for piece in self.evidence)
        return not is_infeasible and len(self._settled()) <= Term.STATIONS

    def _is_rank_open(self) -> bool:
        return not is_best(self.evidence, self.plan) if self.plan else self._is_line_open()

    def _is_better(self, plan: Plan | None) -> bool:
        return plan is not None and (self.plan is None or plan.rank < self.plan.rank)

    def _hear(self, prove: Callable[[Control], Evidence | None], share: float) -> None:
        control = self._control
        if control.expired:
            return
        self._report()
        begun = control.elapsed
        if (piece := prove(control.share(share))) is None:
            return
        recheck(self._model, piece)
        self.evidence.append(replace(piece, seconds=control.elapsed - begun))
        cross_examine([self._search, *self.evidence])
        if (plan := piece.plan) and self._is_better(plan):
            self.plan = plan
            figures = (plan.station_count, plan.energy.total, plan.cycle, plan.stable)
            self.history.append(Improvement(control.elapsed, *figures))
        self._report()

    def _report(self) -> None:
        """The bound is shown once it is the plan's own count: the stations are then proven."""
        count = self.plan.station_count if self.plan else None
        bound = None if self._is_line_open() else count
        self._control.report(Progress("proving", stations=count, lower_bound=bound))
