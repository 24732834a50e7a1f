"""Giving up on a question."""

from __future__ import annotations

from asmdsl.solvers import Budget


class OutOfReach(Exception):
    """A question is too large to write down, at all or in the time that is left."""


def check_time(budget: Budget) -> None:
    """Called while a model is being built, which counts against the time limit too."""
    if budget.control.expired:
        raise OutOfReach
