"""What there is to say about a certificate: who found what, and who proved what."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from asmdsl.model.arrays import Objective
from asmdsl.model.plan import Plan
from asmdsl.report.account import Account, of_solution
from asmdsl.report.tables import NOTHING, Table
from asmdsl.report.wording import counted, duration, number, yes_or_no

if TYPE_CHECKING:
    from asmdsl.api.certifying import Certificate

_NAMES = {"cp-sat": "CP-SAT"}
_CLAIMS = {
    "infeasible": "No plan exists",
    "unstable": "No plan is stable",
    "cycle": "The cycle time is the shortest",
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
    is_free = certificate.model.cycle_is_free
    plans = [certificate.annealer, *(report.plan for report in certificate.provers)]
    shows_stability = any(plan and not plan.stable for plan in plans)
    titles = ["Cycle time"] * is_free + ["Stations", "Energy"] + ["Stable"] * shows_stability

    def figures(plan: Plan | None) -> list[str]:
        if plan is None:
            return [NOTHING] * len(titles)
        cells = [duration(plan.cycle)] * is_free
        cells += [str(plan.station_count), number(plan.energy.total)]
        return cells + [yes_or_no(plan.stable)] * shows_stability

    def bound(stations: int | None, cycle: float | None) -> str:
        if is_free:
            return duration(cycle) if cycle else NOTHING
        return str(stations or NOTHING)

    rows = [["Annealer", *figures(certificate.annealer), NOTHING, NOTHING, NOTHING]]
    rows += [
        [
            _NAMES.get(report.name, report.name.capitalize()),
            *figures(report.plan),
            bound(report.bound, report.cycle_bound),
            f"{report.seconds:.2f} s",
            ", ".join(report.proved) or NOTHING,
        ]
        for report in certificate.provers
    ]
    if certificate.plan:
        best = bound(certificate.lower_bound, certificate.cycle_bound)
        rows.append(["Best", *figures(certificate.plan), best, f"{certificate.seconds:.2f} s", ""])
    header = ["", *titles, "Lower bound", "Time", "Proved"]
    return Table(header, rows, "<" + ">" * (len(titles) + 2) + "<")


def _remarks(certificate: Certificate) -> Iterator[str]:
    plan, annealer = certificate.plan, certificate.annealer
    if certificate.improved and annealer:
        yield (
            "A prover found this plan, which is better than the annealer's "
            f"({counted(annealer.station_count, 'station')}, "
            f"energy {number(annealer.energy.total)})."
        )
    elif certificate.improved:
        yield "The annealer found no plan; a prover found this one."
    for claim, sentence in _CLAIMS.items():
        if names := [_NAMES.get(r.name, r.name) for r in certificate.provers if claim in r.proved]:
            yield f"{sentence}, proven by: {', '.join(names)}."
    if plan and not plan.stable and not certificate.stability_proven:
        yield "Whether a stable plan exists is undecided."
    if plan and not certificate.energy_proven and plan.model.goal.objective == Objective.STATIONS:
        yield "The energy is not proven to be the least."
