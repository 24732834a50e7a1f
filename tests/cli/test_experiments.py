"""`count`, `sweep` and `study`."""

import csv
from xml.etree import ElementTree

import pytest

from tests.support.products import PRODUCTS
from tests.support.reports import RELAY, run, written


def test_count_prints_the_number():
    assert run("count", PRODUCTS / "pen.asm").out == "4 feasible sequences\n"
    assert run("count", PRODUCTS / "pen.asm", "--json").json["sequences"] == 4


def test_a_count_of_nothing_fails_and_one_out_of_time_is_undecided(tmp_path):
    rules = [f"task {a} time 1 after any {b}, {c}\n" for a, b, c in ("abc", "bca", "cab")]
    assert run("count", written(tmp_path, "a.asm", "".join(rules))).code == 1
    done = run("count", PRODUCTS / "planted" / "n300_1.asm", "--time-limit", 0, "--json")
    assert (done.code, done.json["sequences"]) == (3, None)


@pytest.mark.parametrize(
    ("text", "cycles"),
    [
        ("21, 8,0.25min", [8, 15, 21]),
        ("8..10,21", [8, 9, 10, 21]),
        ("8..8.3:0.1", [8, 8.1, 8.2, 8.3]),
    ],
)
def test_cycles_are_lists_and_exact_ranges(tmp_path, text, cycles):
    done = run("sweep", written(tmp_path, "a.asm", "task a time 1"), "--cycles", text, "--json")
    assert [row["cycle"] for row in done.json["rows"]] == cycles


def test_a_sweep_marks_the_saving_rows_and_saves_in_every_format(tmp_path):
    paths = [tmp_path / f"sweep.{kind}" for kind in ("csv", "svg", "html", "xlsx", "json")]
    done = run("sweep", RELAY, "--cycles", "4,8,10", *(f"-o{path}" for path in paths))
    assert done.code == 0
    too_short, saving, level = done.out.splitlines()[3:6]
    assert "infeasible" in too_short
    assert saving.split()[:6] == ["8", "s", "7", "13.375", "both", "8"]
    assert saving.endswith("saves a station")
    assert "saves" not in level
    records = list(csv.DictReader(paths[0].read_text(encoding="utf-8-sig").splitlines()))
    assert [record["cost_only_station_count"] for record in records] == ["", "8", "5"]
    assert "Saves a station" in ElementTree.parse(paths[1]).getroot().itertext()
    assert all(path.stat().st_size for path in paths)


def test_a_sweep_without_any_plan_fails(tmp_path):
    assert run("sweep", written(tmp_path, "a.asm", "task a time 3"), "--cycles", "1,2").code == 1


def test_a_study_has_a_row_for_each_temperature(tmp_path):
    page = tmp_path / "study.html"
    done = run("study", RELAY, "--temperatures", "0.05,0.1", "--runs", 3, "-o", page)
    assert done.code == 0
    assert [line.split()[:2] for line in done.out.splitlines()[3:5]] == [
        ["0.05", "3"],
        ["0.1", "3"],
    ]
    assert "an energy of 6.363, proven" in done.out
    assert "Where the runs end" in page.read_text(encoding="utf-8")


def test_a_sweep_by_cost_does_not_call_the_energy_proven():
    rows = run("sweep", RELAY, "--cycles", 8, "--objective", "cost").out.splitlines()
    assert [row.split()[4] for row in rows if row.startswith("  8 s")] == ["cost"]
