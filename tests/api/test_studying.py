import json
from dataclasses import replace

import pytest

from asmdsl.api.arguments import product_of
from asmdsl.api.experiments import study
from asmdsl.diagnostics import UsageError
from asmdsl.product import Liaison, Product, Step, Zone
from asmdsl.results.solution import Status
from asmdsl.solvers.paper import runs
from tests.support.products import PRODUCTS

RELAY = PRODUCTS / "relay.asm"


def test_the_relay_at_cycle_14_behaves_as_in_the_paper():
    result = study(RELAY, [0.2, 0.5, 1], cycle=14)
    papers, warm, hot = result.rows
    assert result.optimum_proven
    assert result.optimum == pytest.approx(6.363095)
    assert all(row.optimum_share >= 0.8 for row in result.rows)
    assert hot.mean_steps > 3 * warm.mean_steps > 6 * papers.mean_steps
    assert json.loads(json.dumps(result.to_dict()))["rows"][1]["runs"] == 100


def test_at_cycle_9_runs_prefer_infeasible_sequences():
    (row,) = study(RELAY, [0.2], cycle=9, runs=20).rows
    assert row.optimum_share <= row.feasible_share < 0.5


def test_the_workers_make_no_difference():
    assert study(RELAY, [0.1], runs=10, workers=1) == study(RELAY, [0.1], runs=10, workers=3)


def test_runs_that_never_settle_are_counted_as_unfinished(monkeypatch):
    monkeypatch.setattr(runs, "_MAX_WORK", 10_000)
    assert study(RELAY, [1000], runs=3).rows[0].unfinished == 3


def test_out_of_time_there_are_no_shares():
    result = study(RELAY, [0.2], time_limit=0)
    assert (result.rows[0].runs, result.rows[0].optimum_share) == (0, None)
    assert not result.optimum_proven


def test_an_infeasible_product_has_no_optimum():
    steps = [Step("a", 1, insert="+x"), Step("b", 1, insert="+x")]
    result = study(Product(steps, [Liaison("a", "b", along="-z")], cycle=2), [0.2], runs=3)
    assert (result.status, result.optimum) == (Status.INFEASIBLE, None)
    assert result.rows[0].feasible_share == 0


@pytest.mark.parametrize(
    ("temperatures", "count"), [([], 5), ([0], 5), ([-1], 5), ([float("nan")], 5), ([0.2], 0)]
)
def test_bad_temperatures_and_run_counts_are_refused(temperatures, count):
    with pytest.raises(UsageError):
        study(RELAY, temperatures, runs=count)


def test_station_rules_are_refused():
    with pytest.raises(UsageError, match="together"):
        study(replace(product_of(RELAY), zones=[Zone("together", ["1", "2"])]), [0.2])
