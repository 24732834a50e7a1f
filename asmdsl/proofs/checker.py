"""Holding a proof to a spec: first its plan, by the plain evaluator, and then each claim."""

from __future__ import annotations

from collections.abc import Sequence

from asmdsl.diagnostics import Diagnostic, Source, SpecError
from asmdsl.model.arrays import Model
from asmdsl.model.evaluator import score
from asmdsl.model.plan import Plan
from asmdsl.model.violations import quoted
from asmdsl.proofs.claims import Rival, Unproven, claims_on
from asmdsl.proofs.file import Evidence, Proof, Table
from asmdsl.proofs.table import check_table
from asmdsl.proofs.weights import check_weights, sums_rule_out
from asmdsl.results.verification import Verification

_AGAIN = (
    "if the spec has changed, run `asmdsl certify --proof` again, which may find the same plan; "
    "if not, pass the options that `certify` was given, such as --parallel or --mix"
)


def check_proof(model: Model, proof: Proof, source: Source) -> Verification:
    try:
        plan = _scored(model, proof, source)
    except SpecError as error:
        return Verification(None, (), (), tuple(error.diagnostics))
    claims, verified, failures = dict(claims_on(plan, model)), list[str](), []
    for claim, rival in claims.items():
        if claim not in proof.claims:
            break
        try:
            check_claim(rival, plan.order, proof.claims[claim])
        except Unproven as failure:
            message = f"the proof fails for the {claim}: {failure.reason}"
            where = model.product.source if failure.position else source
            failures.append(Diagnostic("failed-proof", message, failure.position, where, _AGAIN))
            break
        verified.append(claim)
    left_out = [claim for claim in claims if claim not in verified]
    if not failures and any(claim in proof.claims for claim in left_out):
        message = f"the proof answers another question: this one needs a claim on the {left_out[0]}"
        failures.append(Diagnostic("failed-proof", message, None, source, _AGAIN))
    return Verification(plan, tuple(verified), tuple(left_out), tuple(failures))


def check_claim(rival: Rival | None, order: Sequence[int], evidence: Evidence) -> None:
    if rival is None or sums_rule_out(rival):
        return
    if evidence is None:
        raise Unproven("the spec no longer makes this obvious, and the file has no evidence for it")
    if isinstance(evidence, Table):
        check_table(rival, order, evidence)
    else:
        by_step = [weight for _, weight in sorted(zip(order, evidence.weights, strict=True))]
        check_weights(rival, evidence.of, by_step)


def _scored(model: Model, proof: Proof, source: Source) -> Plan:
    """Raises `SpecError` unless the plan is feasible."""
    number, sides = {name: step for step, name in enumerate(model.names)}, model.product.sides
    entries = {entry.name: entry for entry in proof.plan}
    if unknown := [name for name in entries if name not in number]:
        fault = f"has {quoted(unknown)}, which the spec does not"
    elif missing := [name for name in number if name not in entries]:
        fault = f"leaves out {quoted(missing)}"
    elif len(entries) < len(proof.plan):
        fault = "has a step twice"
    elif astray := [e.name for e in proof.plan if e.side not in (sides or [None])]:
        fault = f"has other sides than the spec, for {quoted(astray)}"
    else:
        placed = [entries[name] for name in number]
        side_of = [sides.index(entry.side) if sides else 0 for entry in placed]
        order = [number[name] for name in entries]
        plan = score(model, order, [entry.station - 1 for entry in placed], side_of)
        if plan.feasible:
            return plan
        failure = Diagnostic(
            "failed-proof", "the proof's plan breaks the spec", None, source, _AGAIN
        )
        raise SpecError([*plan.violations, failure])
    raise SpecError([Diagnostic("failed-proof", f"the proof's plan {fault}", None, source, _AGAIN)])
