"""The energy model: its compiler, and the plain evaluator that every plan must pass."""
