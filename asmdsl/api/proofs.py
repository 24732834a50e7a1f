"""Writing a proof file, and checking one."""

from __future__ import annotations

import os
from typing import Unpack

from asmdsl.api.arguments import Spec, product_of
from asmdsl.control import Control
from asmdsl.diagnostics import UsageError
from asmdsl.formats.files import FilePath, keep_inputs, write_atomically
from asmdsl.formats.proof_paths import replace_only_a_proof
from asmdsl.language.overrides import LineOptions
from asmdsl.model.compiler import LineSize
from asmdsl.proofs import refuse_subassemblies
from asmdsl.quantities import Number
from asmdsl.results.certificate import Certificate
from asmdsl.results.verification import Verification


def save_proof(
    certificate: Certificate, path: FilePath, *, time_limit: float | None = None
) -> list[str]:
    """Write the plan and the evidence for its claims. Returns the claims that are left out.

    Finding the evidence is work of its own. The time limit, or Ctrl-C, leaves more claims out.
    """
    from asmdsl.planning.evidence import proof_of  # `verify` must load no solver
    from asmdsl.proofs.file import proof_text

    if (plan := certificate.plan) is None:
        raise UsageError(
            f"cannot write {os.fspath(path)}: a proof is about a plan, and there is none"
        )
    refuse_subassemblies(bool(plan.subassemblies))
    keep_inputs(certificate.model.product, path)
    replace_only_a_proof(path)
    control = Control.create(time_limit)
    with control.catching_interrupts():
        proof, left_out = proof_of(certificate, plan, control)
    write_atomically(path, proof_text(proof))
    return left_out


def verify(
    spec: Spec,
    proof: FilePath,
    *,
    cycle: Number | None = None,
    stations: int | None = None,
    operators: int | None = None,
    **line: Unpack[LineOptions],
) -> Verification:
    """Check a proof file against a spec, without any search.

    The line's size is the one given here, else the one that `certify` was given, else the spec's.
    """
    from asmdsl.checking.kept_proof import verification_of

    size = LineSize(cycle, stations, operators)
    return verification_of(product_of(spec, **line), proof, None if size == LineSize() else size)
