import json
from dataclasses import replace

import pytest
from hypothesis import given, settings

from asmdsl.api.arguments import product_of
from asmdsl.api.experiments import sweep
from asmdsl.api.planning import certify
from asmdsl.diagnostics import UsageError
from asmdsl.model.arrays import Goal, Objective
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from asmdsl.product import Zone
from asmdsl.results.solution import Status
from asmdsl.solvers.subassemblies import least_cost
from tests.support.brute_force import best_plan, feasible_plans
from tests.support.products import PRODUCTS, random_product, seeds

RELAY = PRODUCTS / "relay.asm"
# By cycle time: stations, energy, and the cost-only planner's stations.
PAPER = {
    8: (7, 13.375, 8),
    9: (6, 12.292, 7),
    10: (5, 3.292, 5),
    11: (5, 7.201, 5),
    12: (4, 3.292, 4),
    14: (4, 6.363, 4),
    15: (3, 3.875, 4),
    16: (3, 3.292, 3),  # printed as 3.875; see docs/internals/paper.md
    20: (3, 3.292, 3),
    21: (2, 3.625, 3),
}


def test_the_relay_gives_the_papers_table():
    result = sweep(RELAY, PAPER)
    assert {
        row.cycle: (
            row.plan.station_count,
            round(row.plan.energy.total, 3),
            row.cost_only.station_count,
        )
        for row in result.rows
    } == PAPER
    assert all(row.stations_proven and row.energy_proven for row in result.rows)
    assert [row.cycle for row in result.rows if row.saves_station] == [8, 9, 15, 21]
    assert (result.least_cost_sequences, result.least_cost_proven) == (10, True)
    first = json.loads(json.dumps(result.to_dict()))["rows"][0]
    assert first["cost_only"]["energy"] == pytest.approx(17.667, abs=1e-3)


@settings(max_examples=40)
@given(seeds)
def test_rows_agree_with_brute_force(seed):
    product = random_product(seed, max_steps=5)
    (row,) = sweep(product, [product.cycle], workers=1).rows
    plans = list(feasible_plans(compile_model(product)))
    assert row.status == (Status.OPTIMAL if plans else Status.INFEASIBLE)
    if plans:
        assert row.plan.rank == min(plan.rank for plan in plans)
        least = min(plan.energy.exact_cost for plan in plans)
        cheapest = [plan for plan in plans if plan.energy.exact_cost == least]
        counts = [plan.station_count for plan in cheapest]
        assert row.cost_only.station_count == min(counts)
        assert row.cost_only.share == counts.count(min(counts)) / len(counts)
        assert row.cost_only.energy == min(plan.energy.total for plan in cheapest)


def test_station_rules_bind_both_planners():
    free = product_of(RELAY)
    ruled = replace(free, zones=[Zone("apart", ["1", "2", "6"])])
    (row,) = sweep(ruled, [21]).rows
    model = compile_model(ruled, cycle=21)
    plans = list(feasible_plans(compile_model(free, goal=Goal(Objective.COST))))
    least = min(plan.rank for plan in plans)
    counts = [score(model, plan.order).station_count for plan in plans if plan.rank == least]
    assert row.cost_only.station_count == min(counts) > PAPER[21][2]
    assert row.cost_only.share == counts.count(min(counts)) / len(counts)
    assert row.plan.feasible


def test_another_objective_is_proven_in_its_own_terms():
    path = PRODUCTS / "pen.asm"
    (row,) = sweep(path, [8], objective="cost").rows
    model = compile_model(product_of(path), cycle=8, goal=Goal(Objective.COST))
    assert row.plan.rank == best_plan(model).rank
    assert (row.status, row.energy_proven) == (Status.OPTIMAL, True)


@pytest.mark.parametrize("objective", ["stations", "energy", "cost"])
def test_a_row_claims_what_a_certificate_does(objective):
    (row,) = sweep(RELAY, [21], objective=objective).rows
    certificate = certify(RELAY, cycle=21, objective=objective, start=row.plan)
    assert (row.status, row.energy_proven) == (certificate.status, certificate.energy_proven)
    assert row.stations_proven == certificate.stations_proven


def test_a_cycle_shorter_than_a_step_has_a_row_that_says_so():
    short, usual = sweep(RELAY, ["14 s", 4, 14]).rows
    assert (short.status, short.plan, short.cost_only) == (Status.INFEASIBLE, None, None)
    assert "takes 4.8 s" in short.note
    assert usual.plan.station_count == 4


@pytest.mark.parametrize("limit", ["_MAX_GRAPH_WORK", "_MAX_TALLY_WORK"])
def test_too_many_least_cost_sequences_leave_the_one_that_was_found(monkeypatch, limit):
    monkeypatch.setattr(least_cost, limit, 3)
    (row,) = sweep(RELAY, [8]).rows
    assert row.cost_only.share is None
    assert row.cost_only.station_count >= PAPER[8][2]


def test_without_the_exact_search_the_energy_is_not_proven(monkeypatch):
    for solver in ("subassemblies.solver.Subassemblies", "cpsat.solver.CpSat"):
        monkeypatch.setattr(f"asmdsl.solvers.{solver}.suits", lambda *_: False)
    result = sweep(RELAY, [14])
    assert not result.rows[0].energy_proven
    assert (result.least_cost_proven, result.least_cost_sequences) == (False, None)


def test_out_of_time_the_rows_are_undecided():
    rows = sweep(RELAY, [8, 9], time_limit=0).rows
    assert [(row.status, row.plan) for row in rows] == [(Status.UNDECIDED, None)] * 2


@pytest.mark.parametrize("cycles", [[], [0], [8, -1], ["soon"], range(1, 10**12)])
def test_bad_cycles_are_refused(cycles):
    with pytest.raises(UsageError):
        sweep(RELAY, cycles)
