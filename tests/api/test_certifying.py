import json
import signal

import pytest

from asmdsl.api.arguments import prepare
from asmdsl.api.checking import evaluate
from asmdsl.api.planning import certify
from asmdsl.control import Control
from asmdsl.diagnostics import InternalError, SpecError, UsageError
from asmdsl.model.arrays import Objective
from asmdsl.model.figures import ANY_PLAN, STABLE, Limits
from asmdsl.planning.certifying import certify_model
from asmdsl.product import Product, Step, Zone
from asmdsl.results.solution import Status
from asmdsl.solvers.construction import Construction
from asmdsl.solvers.cpsat.solver import CpSat
from tests.support.brute_force import feasible_plans
from tests.support.products import PRODUCTS, random_model

RELAY = PRODUCTS / "relay.asm"
NEVER_STABLE = PRODUCTS / "small" / "n09_122.asm"
STABLE_NEEDS_MORE = PRODUCTS / "small" / "n08_17.asm"


def check_against_brute_force(seed):
    model = random_model(seed, 5, plain=seed % 5 == 0, line_rules=seed % 4 > 0)
    plans = list(feasible_plans(model))
    certificate = certify_model(model, Control(), "cp-sat" if seed % 3 == 0 else "auto")
    if not plans:
        assert certificate.status == Status.INFEASIBLE
        assert certificate.diagnostics
        return
    assert certificate.status == Status.OPTIMAL
    assert certificate.energy_proven
    assert certificate.plan.rank == min(plan.rank for plan in plans)
    has_fewest = certificate.plan.figures[:3] == min(plan.figures[:3] for plan in plans)
    assert certificate.stations_proven == has_fewest
    assert certificate.cycle_proven == model.cycle_is_free
    if model.goal.objective == Objective.STATIONS:
        assert certificate.lower_bound == certificate.plan.station_count


@pytest.mark.parametrize("seed", range(16))
def test_a_certificate_agrees_with_brute_force(seed):
    check_against_brute_force(seed)


def poor_plan(cycle):
    return max(feasible_plans(prepare(RELAY, cycle=cycle)), key=lambda plan: plan.rank)


@pytest.mark.parametrize("prover", ["auto", "cp-sat"])
def test_a_poor_plan_is_improved_and_not_certified(prover):
    certificate = certify(RELAY, cycle=21, start=poor_plan(21), prover=prover)
    document = json.loads(json.dumps(certificate.to_dict()))
    assert document["improved"] and document["stations_proven"] and document["energy_proven"]
    assert (document["annealer"]["station_count"], document["station_count"]) == (3, 2)
    assert document["energy"]["total"] == 3.625
    assert certificate.history[-1].station_count == 2


def test_cp_sat_always_checks_a_small_product_and_can_be_asked_for_alone():
    both, alone = (certify(RELAY, cycle=8, prover=prover) for prover in ("auto", "cp-sat"))
    proved = {report.name: report.proved for report in both.provers}
    assert proved["subassemblies"] == proved["cp-sat"] == ("stations", "energy")
    assert [(report.name, report.bound) for report in alone.provers] == [("cp-sat", 7)]
    assert not both.improved


def test_the_claim_is_about_stable_plans():
    certificate = certify(STABLE_NEEDS_MORE, prover="cp-sat")
    assert certificate.plan.stable and certificate.stations_proven
    assert certificate.lower_bound == certificate.plan.lower_bound == 7


def test_a_product_without_a_stable_plan_is_proven_so():
    certificate = certify(NEVER_STABLE, prover="cp-sat")
    assert certificate.stability_proven and certificate.stations_proven
    assert "unstable" in certificate.provers[0].proved
    assert [finding.code for finding in certificate.diagnostics] == ["no-stable-sequence"]


def test_an_unstable_plan_at_the_bound_is_not_proven_while_a_stable_one_may_exist():
    start = min(feasible_plans(prepare(STABLE_NEEDS_MORE)), key=lambda plan: plan.station_count)
    certificate = certify(STABLE_NEEDS_MORE, start=start, time_limit=0)
    assert (certificate.status, certificate.stations_proven) == (Status.FEASIBLE, False)
    assert [finding.code for finding in certificate.diagnostics] == ["unstable-plan"]


def test_the_least_cost_says_nothing_of_the_stations():
    certificate = certify(RELAY, cycle=21, objective="cost")
    assert (certificate.status, certificate.energy_proven) == (Status.OPTIMAL, True)
    assert (certificate.plan.station_count, certificate.lower_bound) == (3, 2)
    assert not certificate.stations_proven


def test_clashing_rules_are_explained():
    zones = [Zone("together", ["a", "b"]), Zone("apart", ["a", "b"])]
    certificate = certify(Product([Step("a", 1), Step("b", 1)], cycle=5, zones=zones))
    assert (certificate.status, certificate.plan) == (Status.INFEASIBLE, None)
    assert [finding.code for finding in certificate.diagnostics] == ["conflicting-stations"]
    assert certificate.to_dict()["stations_proven"] is False


def test_ctrl_c_leaves_the_plan_and_claims_nothing():
    def press_ctrl_c(progress):
        if progress.phase == "proving":
            signal.raise_signal(signal.SIGINT)

    certificate = certify(RELAY, cycle=8, start=poor_plan(8), on_progress=press_ctrl_c)
    assert certificate.interrupted and certificate.status == Status.FEASIBLE
    assert not (certificate.stations_proven or certificate.energy_proven)


@pytest.mark.parametrize("prover", ["auto", "cp-sat"])
def test_progress_shows_the_moment_when_the_stations_are_proven(prover):
    def stop_once_proven(progress):
        if progress.lower_bound and progress.lower_bound == progress.stations:
            control.interrupt.set()

    control = Control(on_progress=stop_once_proven)
    certificate = certify_model(prepare(RELAY, cycle=8), control, prover, poor_plan(8))
    assert certificate.interrupted and certificate.stations_proven


def test_beyond_thirty_steps_cp_sat_runs_only_while_something_is_open():
    certificate = certify(Product([Step(f"s{index}", 1) for index in range(40)], cycle=10))
    assert certificate.stations_proven and certificate.energy_proven
    assert [(report.name, report.proved) for report in certificate.provers] == [
        ("bounds", ("stations",))
    ]


@pytest.mark.parametrize(
    "limits", [ANY_PLAN, Limits(stations=3), STABLE, Limits(energy=100)], ids=str
)
def test_a_prover_that_is_wrong_is_an_internal_error(limits, monkeypatch):
    monkeypatch.setattr(CpSat, "run", lambda _, board, __: board.refute(limits, "cp-sat"))
    with pytest.raises(InternalError, match="`cp-sat` rules out a feasible plan"):
        certify(RELAY, cycle=21)


def test_cp_sat_checks_the_bound_of_the_search_and_takes_none_of_it(monkeypatch):
    def overrated(_, board, __):
        board.offer(poor_plan(21).order)
        board.refute(Limits(stations=2), "bounds")

    monkeypatch.setattr(Construction, "run", overrated)
    monkeypatch.setattr("asmdsl.engine.schedule.search", lambda *_: ())
    with pytest.raises(InternalError, match="`bounds` rules out a feasible plan"):
        certify(RELAY, cycle=21, prover="cp-sat")


def test_bad_arguments_are_refused():
    with pytest.raises(UsageError, match="unknown prover"):
        certify(RELAY, prover="oracle")
    with pytest.raises(SpecError, match="broken-precedence-set"):
        certify(RELAY, start=evaluate(RELAY, "8,4,3,1,2,5,6,7,9,10"))
