"""Exact answers from going through a product's subassemblies, each one once."""

from asmdsl.proof.subassemblies.prover import prove_best

__all__ = ["prove_best"]
