import csv
import json
from fractions import Fraction

import openpyxl
import pytest

from asmdsl.api.checking import evaluate
from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.plans import read_plan, write_plan, write_rows
from asmdsl.product import Product, Step
from tests.formats.fan import TABLES, as_csv, as_xlsx

HOSTILE = [
    "=1+1",
    "</script><b>",
    "+a",
    "-",
    "@x",
    "'=y",
    "<r>&</r>",
    'a,"b"',
    "기어",
    "Total",
    "007",
]
LINE = (("a", "b", "c"), ("d", "e", "f"), ("g", "h", "i"))


def plan_of(stations, cycle=10):
    steps = [Step(name, 3, "task", label=name) for names in stations for name in names]
    line = {name: number for number, names in enumerate(stations, 1) for name in names}
    return evaluate(Product(steps, cycle=cycle), plan=line)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize(
    "stations",
    [LINE, (("b",), (), ("a",)), ((),) * 9 + (("a",),) + ((),) * 9 + (("b",),), (tuple(HOSTILE),)],
)
def test_a_saved_plan_reads_back(tmp_path, suffix, stations):
    plan = plan_of(stations, Fraction(200, 3))
    write_plan(plan, path := tmp_path / f"plan{suffix}")
    saved = read_plan(path)
    assert saved.stations == tuple(station.steps for station in plan.stations)
    assert saved.ordered
    assert saved.cycle == pytest.approx(Fraction(200, 3), abs=0 if suffix == ".json" else 1e-6)
    assert saved.positions.keys() >= set(plan.sequence)


def test_labels_stay_text(tmp_path):
    plan = plan_of([HOSTILE])
    write_plan(plan, tmp_path / "plan.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"]["C"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(n, "s") for n in plan.sequence]
    write_rows(["label", "gain"], [[text, -1.5] for text in HOSTILE], tmp_path / "rows.csv")
    rows = list(csv.reader((tmp_path / "rows.csv").read_text("utf-8-sig").splitlines()))
    assert not any(label.startswith(tuple("=+-@")) for label, _ in rows)
    assert rows[1] == ["'=1+1", "-1.5"]


def test_the_chart_draws_loads_that_are_summed_from_the_station_cells(tmp_path):
    write_plan(plan_of(LINE), path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert [cell.value for cell in book["Plan"][1]][0:4:3] == ["station", "time (s)"]
    assert "SUMIF(Plan!$A:$A,A4,Plan!$D:$D)" in book["Loads"]["B4"].value
    assert book["Plan"]._charts[0].series[0].val.numRef.f == "Loads!$D$4:$D$8"
    assert openpyxl.load_workbook(path, data_only=True)["Loads"]["D4"].value == 9


def edited(tmp_path, order, stations=None, save=as_csv, notes=None):
    """`LINE` after a user put its rows in this order, and typed these stations."""
    write_plan(plan_of(LINE), path := tmp_path / "plan.csv")
    header, *rows = csv.reader(path.read_text().splitlines())
    by_name = {row[1]: [(stations or {}).get(row[1], row[0]), *row[1:]] for row in rows}
    path.write_bytes(save([header, *(by_name[name] for name in order)]))
    saved = read_plan(path, on_note=None if notes is None else notes.append)
    return " ".join("".join(names) for names in saved.stations)


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    ("order", "stations", "result"),
    [
        ("abcdefghi", {"c": 2, "h": 1}, "abh cdef gi"),
        ("abcdefghi", {"i": 5}, "abc def gh  i"),
        ("bacdefgih", {}, "bac def gih"),
        ("acdefgbhi", {"b": 3}, "ac def gbhi"),
        ("acdefgbhi", {}, "ac def gbhi"),
        ("acdefgbhi", {"b": 2}, "ac defb ghi"),
        ("ihgfedcba", {}, "abc def ghi"),
    ],
)
def test_edits(tmp_path, order, stations, result, save):
    assert edited(tmp_path, order, stations, save) == result


def test_a_moved_row_is_noted(tmp_path):
    edited(tmp_path, "acdefgbhi", notes=(notes := []))
    assert [(note.code, note.position.line) for note in notes] == [("moved-row", 8)]


@pytest.mark.parametrize(
    ("order", "stations", "code", "line"),
    [
        ("acdefbghi", {}, "ambiguous-station", 7),
        ("abcdefghi", {"e": ""}, "bad-plan", 6),
        ("abcdefghi", {"e": 0}, "bad-station", 6),
        ("abcdefghi", {"e": 10**8}, "bad-station", 6),
    ],
)
def test_unclear_edits(tmp_path, order, stations, code, line):
    with pytest.raises(SpecError) as raised:
        edited(tmp_path, order, stations)
    assert [(e.code, e.position.line) for e in raised.value.diagnostics] == [(code, line)]


def test_a_workbook_that_a_program_edited_reads_back(tmp_path):
    write_plan(plan_of(LINE), path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    book["Plan"]["A4"] = 2
    book.save(path)
    saved = read_plan(path)
    assert (saved.stations[1], saved.cycle) == (("c", "d", "e", "f"), 10)


def test_a_task_table_is_a_plan_if_it_has_current_stations():
    saved = read_plan(TABLES / "with_current_stations.csv")
    assert (saved.stations[0], len(saved.stations), saved.ordered) == (("1", "2", "3"), 8, False)
    with pytest.raises(SpecError, match="bad-plan"):
        read_plan(TABLES / "zero_is_a_task.csv")


def test_only_a_table_without_times_fixes_the_order(tmp_path):
    (path := tmp_path / "line.csv").write_text("task,station\nb,1\na,1\n")
    assert (read_plan(path).stations, read_plan(path).ordered) == ((("b", "a"),), True)
    path.write_text("task,time,station\nb,5,1\na,4,1\n")
    assert not read_plan(path).ordered


def test_json_has_a_version_and_the_whole_document(tmp_path):
    write_plan(plan := plan_of(LINE), path := tmp_path / "plan.json", plan.to_dict() | {"x": 1})
    assert json.loads(path.read_text()) == {"format_version": 1, **plan.to_dict(), "x": 1}
    with pytest.raises(UsageError, match="json"):
        write_plan(plan, tmp_path / "plan.txt")


def test_json_stations_win_over_the_sequence(tmp_path):
    (path := tmp_path / "plan.json").write_text('{"sequence": [1, 2], "stations": [[2], [1]]}')
    assert read_plan(path, on_note=(notes := []).append).sequence == ("2", "1")
    assert [note.code for note in notes] == ["plan-order"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('{"format_version": 99, "stations": [["a"]]}', "1:2: error.plan-version"),
        ('{"stations": [["a"]],}', "1:22: .*not valid JSON"),
        ('{"stations": [{"steps": "a"}]}', "station 1 has no list"),
        ('{"stations": [["a"]], "cycle": NaN}', "cycle time"),
        ('{"stations": [["a"]], "stations": []}', "twice"),
        ("[" * 100_000, "too deep"),
        ("[]", "not a JSON object"),
        ("task a time 1", "not valid JSON|not a plan"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_json(tmp_path, text, said):
    (path := tmp_path / "plan.json").write_text(text)
    with pytest.raises(SpecError, match=said):
        read_plan(path)


TASKS = [{"id": "a", "time": 5, "station": 2}, {"id": "b", "time": 4, "station": 1}]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(TASKS),
        json.dumps({"stations": 3, "tasks": TASKS}),
        "\n".join(map(json.dumps, TASKS)),
    ],
)
def test_a_json_task_list_gives_its_current_stations(tmp_path, text):
    (path := tmp_path / "tasks.json").write_text(text)
    assert (read_plan(path).stations, read_plan(path).ordered) == ((("b",), ("a",)), False)


@pytest.mark.parametrize(
    ("document", "said"),
    [
        ([{"id": "a", "time": 5}, {"id": "b", "time": 4}], "no table here gives steps"),
        ([{"station": 1, "steps": ["a", "b"]}], "not a JSON object"),
        ({"stations": [{"station": 1, "steps": ["a"]}, {"station": 2}]}, "station 2 has no list"),
    ],
)
def test_json_that_is_neither_plan_nor_line(tmp_path, document, said):
    (path := tmp_path / "plan.json").write_text(json.dumps(document))
    with pytest.raises(SpecError, match=said):
        read_plan(path)
