"""What a report says about tools, setups and sides."""

import re

import pytest

import asmdsl
from asmdsl import Product, Step
from asmdsl.report.operators import places_of, stretches_of
from tests.support.products import ROOT
from tests.support.real_lines import STATION_COMBINATIONS, real_product
from tests.support.reports import HOSTILE, run

EXAMPLES = ROOT / "examples"


def test_the_robot_cell_saves_a_station_by_planning_its_sequence_with_the_line():
    (row,) = asmdsl.sweep(EXAMPLES / "valves.asm", [32]).rows
    assert (row.plan.station_count, row.cost_only.operator_count) == (2, 3) and row.stations_proven


def test_each_operator_has_a_work_sheet_with_changes_and_waits(tmp_path):
    product = asmdsl.parse("""
        cycle 20
        sides l, r
        toolchange 2
        task a time 5 side l tool jaw
        task b time 3 side l after a
        task c time 4 side r after a
    """)
    asmdsl.save(asmdsl.evaluate(product, "a,b,c"), path := tmp_path / "a.html")
    _, left, right = re.sub("<(?!article)[^>]*>", " ", path.read_text(encoding="utf-8")).split(
        "<article"
    )
    assert re.search(
        r"12 s.*Tools: jaw.*Put the tool down +2 s.*Change to jaw, for the next", left, re.S
    )
    assert re.search(r"9 s.*Wait for a +5 s", right, re.S)


@pytest.mark.parametrize("features", STATION_COMBINATIONS[2::6], ids="-".join)
def test_any_plan_can_be_shown_and_its_lanes_add_up(features, tmp_path):
    product = real_product(7, features)
    stations = [[step.name for step in product.steps[at::2]] for at in (0, 1)]
    plan = asmdsl.evaluate(product, plan=asmdsl.SavedPlan((stations[0], (), stations[1])))
    for suffix in (".html", ".svg", ".xlsx"):
        asmdsl.save(plan, tmp_path / f"a{suffix}")
    assert not re.search(r"\b(nan|inf|None)\b", (tmp_path / "a.html").read_text(encoding="utf-8"))
    for index, model in enumerate(product.shares or [""]) if plan.model.is_ordered else ():
        for place, lane in zip(places_of(plan), stretches_of(plan, index), strict=True):
            load = place.workplace.loads.get(model, place.workplace.time)
            assert sum(stretch.time for stretch in lane) == pytest.approx(load)


def test_the_names_of_sides_and_tools_stay_text(tmp_path):
    steps = [Step("a", 1, tool=HOSTILE, sides=HOSTILE), Step(HOSTILE, 1, after="a", sides=HOSTILE)]
    product = Product(steps, cycle=5, sides=[HOSTILE, "=b"], toolchange=1)
    asmdsl.convert(product, spec := tmp_path / "a.asm")
    plans = [tmp_path / f"a{suffix}" for suffix in (".csv", ".xlsx")]
    assert (
        "\x1b"
        not in run("solve", spec, "-o", tmp_path / "a.html", "-o", plans[0], "-o", plans[1]).out
    )
    assert "</script><b>" not in (tmp_path / "a.html").read_text(encoding="utf-8")
    assert all(asmdsl.evaluate(spec, plan=plan).feasible for plan in plans)
