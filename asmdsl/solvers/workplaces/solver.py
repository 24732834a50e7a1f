"""The searches on a real line, as solvers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from asmdsl.model.plan import Plan
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.standing_line import standing_line

if TYPE_CHECKING:
    from asmdsl.solvers.workplaces.crew import Crew


class LineSearch:
    """Looks for a shorter cycle or fewer operators or, if it `settles`, for the rest of the rank.

    Where a product has choices beyond `after`, each turn keeps to those of the best plan or of a
    sketch that is new. A search that `is_exact` drops those rules, and only looks for proofs.
    """

    name = "station search"

    def __init__(self, settles: bool = False, is_exact: bool = False) -> None:
        self._settles, self._is_exact = settles, is_exact
        self._sketch: Plan | None = None
        self._crew: Crew | None = None

    def suits(self, board: Board) -> bool:
        if board.model.is_textbook:
            return False
        return board.is_line_open if self._is_exact else board.start.keeps_order_rules

    def run(self, board: Board, budget: Budget) -> None:
        with budget.control.clock.loading():
            from asmdsl.solvers.workplaces.crew import Crew

        guide, sketch = board.start, board.record.sketch
        if board.model.goal.home is not None and not self._is_exact:
            board.keep(standing_line(board.model, guide))
        is_new = sketch is not self._sketch and not (self._settles or board.model.is_plain)
        if sketch and is_new and sketch.keeps_order_rules:
            guide = self._sketch = sketch
        if not (self._crew and board.model.is_plain):  # else its beams go on growing
            self._crew = Crew(board, guide, self.name, self._is_exact, self._settles)
        self._crew.work(budget)
