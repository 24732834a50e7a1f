"""Solvers on their own, without the engine's schedule."""

import random

from asmdsl.control import Control
from asmdsl.engine.question import every_figure
from asmdsl.model.figures import Limits
from asmdsl.solvers import Board, Budget
from asmdsl.solvers.board import Record


def after_turns(model, *solvers, known=None, control=None, within=None, seconds=30, wanted=None):
    """A board in the model's own numbering, after a turn of each solver that suits it."""
    control = control or Control()
    board = Board(model, control, Record(random.Random(0)), wanted or every_figure(model), within)
    if known:
        board.keep(known)
    for solver in solvers:
        if solver.suits(board):
            solver.run(board, Budget(control, seconds))
    return board


def assert_proofs_hold(board, plans):
    assert not any(board.rules_out(Limits(*plan.figures)) for plan in plans)
