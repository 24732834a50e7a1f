"""From a certificate to a proof file: evidence for as many of its claims as can be had."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from asmdsl.control import Control
from asmdsl.model.arrays import NO_LIMIT, Model, Objective, ints
from asmdsl.model.compiler import LineSize, compile_as_given
from asmdsl.model.plan import Plan
from asmdsl.planning.tabling import table_against
from asmdsl.proofs.claims import Rival, Unproven, claims_on
from asmdsl.proofs.file import Entry, Evidence, Proof, Weights
from asmdsl.proofs.weights import check_weights, resources_of, sums_rule_out
from asmdsl.results.certificate import Certificate
from asmdsl.solvers.stations.measures import Measure, dual_feasible_measures
from asmdsl.solvers.stations.patterns import pattern_measure


def proof_of(certificate: Certificate, plan: Plan, control: Control) -> tuple[Proof, list[str]]:
    """And the claims that the certificate makes and the proof does not."""
    model, claims = certificate.model, dict[str, Evidence]()
    made, rivals = _made_by(certificate), dict(claims_on(plan, model))
    for claim, rival in rivals.items():
        # The file's claim on energy is of the default ranking, with nothing before it but these.
        is_other = model.goal.objective != Objective.STATIONS or model.goal.chooses_cuts
        if not made[claim] or (claim == "energy" and is_other):
            break
        if rival is None or sums_rule_out(rival):
            claims[claim] = None
        elif found := _evidence_against(rival, plan.order, control):
            claims[claim] = found
        else:
            break
    entries = [Entry(step.name, step.station, step.side) for step in plan.steps]
    left_out = [claim for claim in rivals if made[claim] and claim not in claims]
    proved = {claim for report in certificate.provers for claim in report.proved}
    left_out += [claim for claim in ("moves", "smoothness") if claim in proved]
    return Proof(_size_given(model), entries, claims), left_out


def _made_by(certificate: Certificate) -> dict[str, bool]:
    return {
        "stability": certificate.stability_proven,
        "cycle": certificate.cycle_proven,
        "operators": certificate.operators_proven,
        "copies": certificate.stations_proven,
        "stations": certificate.stations_proven,
        "energy": certificate.energy_proven,
    }


def _size_given(model: Model) -> LineSize:
    """Nothing for the spec's own line, so that the proof follows an edit to that."""

    def size_of(line: Model) -> LineSize:
        limits = line.station_limit, line.operator_limit
        stations, operators = (None if limit == NO_LIMIT else limit for limit in limits)
        cycle = None if line.cycle_is_free else line.cycle
        return LineSize(cycle, None if stations == operators else stations, operators)

    own, is_sized = compile_as_given(model.product, LineSize())
    return LineSize() if is_sized and size_of(own) == size_of(model) else size_of(model)


def _evidence_against(rival: Rival, order: Sequence[int], control: Control) -> Evidence:
    for name, measure in _measures(rival, control):
        if measure.stations > rival.most_operators:
            with suppress(Unproven):
                check_weights(rival, name, weights := measure.weights.tolist())
                return Weights(name, [weights[step] for step in order])
    return table_against(rival, order, control)


def _measures(rival: Rival, control: Control) -> Iterator[tuple[str, Measure]]:
    """Those with the smallest weights first, since they are the quickest to check."""
    if rival.energy is not None or rival.most_operators >= rival.model.size:
        return
    for name, (sizes, (room, *_)) in resources_of(rival.model).items():
        if 0 < max(sizes) <= room < 1 << 56:
            found = dual_feasible_measures(ints(sizes), room)
            yield from ((name, each) for each in sorted(found, key=lambda each: each.limit))
            if strongest := pattern_measure(ints(sizes), room, control):
                yield name, strongest
