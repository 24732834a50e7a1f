"""What there is to say about a certificate: who found what, and who proved what."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from asmdsl.model.arrays import Objective
from asmdsl.model.figures import ranked
from asmdsl.model.plan import Plan
from asmdsl.report.account import Account, of_solution
from asmdsl.report.numbers import counted, duration, number, yes_or_no
from asmdsl.report.tables import NOTHING, Table
from asmdsl.report.topics import Topics
from asmdsl.results.certificate import Certificate

_NAMES = {"cp-sat": "CP-SAT"}
_CLAIMS = {
    "infeasible": "No plan exists",
    "unstable": "No plan is stable",
    "cycle": "The cycle time is the shortest",
    "operators": "The operators are the fewest",
    "copies": "The steps on stations with copies are the fewest",
    "stations": "The stations are the fewest",
    "moves": "The moves are the fewest",
    "smoothness": "The loads are the most even",
    "energy": "The energy is the least",
    "cost": "The cost is the least",
}


def of_certificate(certificate: Certificate) -> Account:
    account = of_solution(certificate)
    remarks = (*_remarks(certificate), *account.remarks)
    return replace(account, remarks=remarks, provers=_side_by_side(certificate))


def _side_by_side(certificate: Certificate) -> Table:
    is_free, has_copies = certificate.model.cycle_is_free, certificate.model.most_operators > 1
    plans = [certificate.annealer, *(report.plan for report in certificate.provers)]
    shows_stability = any(plan and not plan.stable for plan in plans)
    topics = Topics.of_model(certificate.model)
    titles = ["Cycle time"] * is_free + ["Operators"] * has_copies + ["Stations"]
    titles += ["Energy"] * topics.energy + ["Stable"] * shows_stability

    def figures(plan: Plan | None) -> list[str]:
        if plan is None:
            return [NOTHING] * len(titles)
        cells = [duration(plan.cycle)] * is_free + [str(plan.operator_count)] * has_copies
        cells += [str(plan.station_count)] + [number(plan.energy.total)] * topics.energy
        return cells + [yes_or_no(plan.stable)] * shows_stability

    def bound(operators: int | None, cycle: float | None) -> str:
        if is_free:
            return duration(cycle) if cycle else NOTHING
        return str(operators or NOTHING)

    rows = [["Annealer", *figures(certificate.annealer), NOTHING, NOTHING, NOTHING]]
    rows += [
        [
            _NAMES.get(report.name, report.name.capitalize()),
            *figures(report.plan),
            bound(report.operator_bound, report.cycle_bound),
            f"{report.seconds:.2f} s",
            ", ".join(filter(topics.covers, report.proved)) or NOTHING,
        ]
        for report in certificate.provers
    ]
    if certificate.plan:
        best = bound(certificate.operator_bound, certificate.cycle_bound)
        rows.append(["Best", *figures(certificate.plan), best, f"{certificate.seconds:.2f} s", ""])
    header = ["", *titles, "Lower bound", "Time", "Proved"]
    return Table(header, rows, "<" + ">" * (len(titles) + 2) + "<")


def _remarks(certificate: Certificate) -> Iterator[str]:
    plan, annealer = certificate.plan, certificate.annealer
    topics = Topics.of_model(certificate.model)
    if certificate.improved and plan and annealer:
        figures = [counted(annealer.station_count, "station")]
        if certificate.model.most_operators > 1:
            figures.insert(0, counted(annealer.operator_count, "operator"))
        if certificate.model.cycle_is_free:
            figures.append(f"cycle time {duration(annealer.cycle)}")
        if topics.energy:
            figures.append(f"energy {number(annealer.energy.total)}")
        # Energy ranks last. Where it is not shown, a gain in it alone is none to speak of.
        shown = [figure for figure in ranked(certificate.model) if figure != "energy"]
        if topics.energy or any(plan.figures.of(f) != annealer.figures.of(f) for f in shown):
            theirs = ", ".join(figures)
            yield f"A prover found this plan, which is better than the annealer's ({theirs})."
    elif certificate.improved:
        yield "The annealer found no plan; a prover found this one."
    for claim, sentence in _CLAIMS.items():
        names = [_NAMES.get(r.name, r.name) for r in certificate.provers if claim in r.proved]
        if names and topics.covers(claim):
            yield f"{sentence}, proven by: {', '.join(names)}."
    if plan and not plan.stable and not certificate.stability_proven:
        yield "Whether a stable plan exists is undecided."
    is_energy_open = topics.energy and not certificate.energy_proven
    if plan and is_energy_open and plan.model.goal.objective == Objective.STATIONS:
        yield "The energy is not proven to be the least."
