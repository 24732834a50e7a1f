"""The one place that says which solvers run, when and for how long."""

from asmdsl.engine.asking import answer, clashing_rules, find, least, new_board

__all__ = ["answer", "clashing_rules", "find", "least", "new_board"]
