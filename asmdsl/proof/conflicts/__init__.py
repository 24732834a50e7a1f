"""Why a product has no feasible sequence, or no stable one, in terms of the user's own rules."""

from asmdsl.proof.conflicts.explaining import Explanation, explain_infeasible, explain_unstable

__all__ = ["Explanation", "explain_infeasible", "explain_unstable"]
