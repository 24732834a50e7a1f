"""The algorithms, a folder each. They meet on the board, and none imports another."""

from __future__ import annotations

from typing import Protocol

from asmdsl.solvers.board import Board
from asmdsl.solvers.budget import Budget

__all__ = ["Board", "Budget", "Solver"]


class Solver(Protocol):
    @property
    def name(self) -> str:
        """Stands with its proofs in a certificate."""

    def suits(self, board: Board) -> bool:
        """Whether it knows the model's rules, and could move a figure that is still open."""

    def run(self, board: Board, budget: Budget) -> None:
        """Offer plans and post proofs, until the budget is spent or the board is answered."""
