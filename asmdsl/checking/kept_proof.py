"""A proof file that is kept beside a spec."""

from __future__ import annotations

import os

from asmdsl.diagnostics import Diagnostic, Severity, Source, SpecError
from asmdsl.formats.files import FilePath, decode, file_error, read_bytes
from asmdsl.formats.proof_paths import is_proof
from asmdsl.model.canonical import carried_over
from asmdsl.model.compiler import LineSize, compile_model
from asmdsl.model.figures import TERMS, ranked
from asmdsl.product import Product
from asmdsl.proofs import refuse_subassemblies
from asmdsl.proofs.checker import check_proof
from asmdsl.proofs.file import parse_proof
from asmdsl.results.verification import Verification
from asmdsl.solvers import Board

_WHAT_IS_ONE = "`asmdsl certify --proof` writes one; a saved plan goes to `asmdsl check --plan`"


def verification_of(product: Product, path: FilePath, size: LineSize | None) -> Verification:
    """Without a size, on the line that the proof names."""
    refuse_subassemblies(product.has_subassemblies)
    name = os.fspath(path)
    try:
        if not is_proof(data := read_bytes(path)):
            raise file_error("bad-proof", "this is not a proof file", name, _WHAT_IS_ONE)
        proof = parse_proof(decode(data, name, "utf-8").text, name)
    except SpecError as error:
        return Verification(None, (), (), tuple(error.diagnostics))
    size = proof.size if size is None else size
    return check_proof(compile_model(product, **size._asdict()), proof, Source(name))


def take_proof(board: Board, product: Product, path: FilePath, size: LineSize) -> list[Diagnostic]:
    """Posts what the proof shows, so that nobody searches for it again; and says what it lacks."""
    result = verification_of(product, path, size)
    if result.plan is None:
        return list(result.diagnostics)
    plan = board.keep(carried_over(result.plan, board.model))
    for figure in ranked(board.model):
        if TERMS.get(figure, figure) in result.verified:
            limits = board.to_beat(plan, figure)
            is_all_stable = board.model.is_plain and figure != "unstable"
            board.refute(limits.without("unstable") if is_all_stable else limits, "proof file")
    if result.diagnostics or result.operators_proven:
        return list(result.diagnostics)
    message = f"the proof is sound, but leaves out the {result.left_out[0]}"
    advice = "to check its plan alone, save that with `-o` and pass --plan"
    source = Source(os.fspath(path))
    return [Diagnostic("incomplete-proof", message, None, source, advice, (), Severity.UNDECIDED)]
