"""Exact answers from CP-SAT. It shares no search or bound with the other solvers.

Importing this package does not import OR-Tools; the first question that needs the solver does.
"""
