"""Whether a subset of the rules can be met."""

from __future__ import annotations

from collections.abc import Sequence

from asmdsl.control import Control
from asmdsl.diagnostics import InternalError
from asmdsl.model.arrays import Model
from asmdsl.model.written_rules import Rule, steps_under
from asmdsl.solvers.conflicts.breaches import Layout, satisfies
from asmdsl.solvers.conflicts.counting import refute_by_counting

# Work is CP-SAT's deterministic time, so that an explanation is the same on any machine.
_WORK_PER_RULE = 2e-5  # for building a model, which CP-SAT does not count
_WORK_PER_LITERAL = 3e-5


class Oracle:
    """Answers with a layout that meets the rules, with those of them that clash, or with None."""

    def __init__(self, model: Model, control: Control, work: float) -> None:
        self._model = model
        self._control = control
        self._work_left = work

    @property
    def exhausted(self) -> bool:
        return self._work_left <= 0 or self._control.expired

    def ask(self, rules: Sequence[Rule], work: float) -> Layout | list[Rule] | None:
        if clash := refute_by_counting(self._model, rules):
            return clash
        for layout in self._plain_layouts(rules):
            if satisfies(self._model, rules, layout):
                return layout
        return None if self.exhausted else self._solve(rules, min(work, self._work_left))

    def _plain_layouts(self, rules: Sequence[Rule]) -> tuple[Layout, Layout]:
        """All steps on one station, and each on its own: enough to spare loading CP-SAT, often."""
        steps = tuple(steps_under(self._model, rules))
        return Layout(steps, dict.fromkeys(steps, 0)), Layout((), {}).completed(steps)

    def _solve(self, rules: Sequence[Rule], work: float) -> Layout | list[Rule] | None:
        with self._control.clock.loading():
            from ortools.sat.python import cp_model

            from asmdsl.solvers.conflicts.encoding import Encoding
            from asmdsl.solvers.sat import lean_solver, solve_until_stopped

        encoding, solver = Encoding(self._model, rules), lean_solver()
        solver.parameters.max_deterministic_time = work
        status = solve_until_stopped(solver, encoding.cp, self._control)
        self._work_left -= solver.response_proto.deterministic_time + _WORK_PER_RULE * len(rules)
        self._work_left -= _WORK_PER_LITERAL * encoding.literals
        if status == cp_model.INFEASIBLE:
            unneeded = encoding.unneeded(solver)
            return [rule for rule in rules if rule not in unneeded]
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        layout = encoding.layout(solver)
        if satisfies(self._model, rules, layout):
            return layout
        if encoding.is_exact:
            raise InternalError("CP-SAT's sequence breaks one of the rules that it was given")
        return None
