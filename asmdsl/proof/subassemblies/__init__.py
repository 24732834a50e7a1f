"""Exact answers from going through a product's subassemblies, each one once."""

from asmdsl.proof.subassemblies.passes import Attempt
from asmdsl.proof.subassemblies.prover import applies, attempt_proof, prove_best

__all__ = ["Attempt", "applies", "attempt_proof", "prove_best"]
