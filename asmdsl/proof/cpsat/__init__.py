"""Exact answers from CP-SAT. It shares no search or bound code with `asmdsl.search`.

Importing this package does not import OR-Tools; the first question that needs the solver does.
"""

from asmdsl.proof.cpsat.deciding import find_plan
from asmdsl.proof.cpsat.ranking import prove_rank

__all__ = ["find_plan", "prove_rank"]
