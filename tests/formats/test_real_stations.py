"""Tools, setups and sides in task tables, `.alb` files and saved plans."""

import json
import shlex
from dataclasses import replace

import openpyxl
import pytest

import asmdsl
from asmdsl import Setup, SpecError, TableOptions, UsageError
from tests.support.products import ROOT
from tests.support.real_lines import STATION_COMBINATIONS, real_product
from tests.support.reports import run, written

CAB = ROOT / "examples" / "cab.asm"
ALB = """<number of tasks>
3
<cycle time>
10
<task times>
1 2
2 3
3 4
<precedence relations>
1,2
<task directions>
1 L
2 R
3 E
<setup times forward>
1,2:1
 3 , 1 : 2.5  # a remark
<setup times backward>
2,1:4
3,3:1
<end>

<rand seed>
7
"""
TASKS = "Task,Time (min),{},Pred\nA,1,{},\nB,2,{},A\nC,3,{},A\n"
MATRICES = {
    "matrix": ",A,B,C\nA,-,0.5,\nB,,-,2\nC,0,,-\n",
    "under a title": "Changeovers (s)\n\nfrom \\ to;a;b;c\nA;;30;\nB;;;120\nC;0;;\n",
    "from column to row": "to \\ from,A,B,C\nA,,,0\nB,0.5,,\nC,,2,\n",
    "with totals and a footnote": (
        "Id,Name,A,B,C,Total\nA,Base,,30,,30\nB,Lid,,,120,120\nC,Pin,0,,,0\nTotal,,0,30,120,150\n"
        "All times in seconds\n"
    ),
    "with captions": ",,to\n,,A,B,C\nfrom,A,,0.5,\n,B,,,2\n,C,0,,\n",
    "list with other columns": (
        "No,Setup (s),Walk (m),Nach,Von,Note\n1,30,4,B,A,x\n# checked\n2,120,9,C,B,\n3,0,0,A,C,\n"
    ),
    "list with units": "from,to,time,unit\nA,B,30,s\nB,C,2,min\nC,A,0,s\n",
    "list over a row of units": "from,to,time,back\n,,s,min\nA,B,30,0.5\nB,C,120,\nC,A,0,0\n",
    "list by predecessor": "Task,Previous task,Time\nB,A,0.5\nC,B,2\nA,C,0\n",
    "list": "from,to,time\nA,B,0.5\nB,C,2\nC,A,0\n",
    "list the other way round": "To,From,Setup (s)\nB,A,30\nC,B,120\nA,C,0\n",
    "list without a header": "A,B,30 s\nB,C,2 min\nC,A,0 s\n",
}
SETUPS = [Setup("A", "B", 30), Setup("B", "C", 120), Setup("C", "A", 0)]


def read(text, name="a.csv", notes=None, **line):
    return asmdsl.load_bytes(text.encode(), name, on_note=notes and notes.append, **line)


def test_an_alb_file_has_setups_sides_and_remarks(tmp_path):
    product = read(ALB, "a.alb")
    assert [step.sides for step in product.steps] == [("left",), ("right",), ()]
    assert list(product.setups) == [
        Setup("1", "2", 1, 0),
        Setup("2", "1", 0, 4),
        Setup("3", "1", 2.5, 0),
        Setup("3", "3", 0, 1),
    ]
    for suffix in (".alb", ".asm"):
        assert asmdsl.convert(product, path := tmp_path / f"b{suffix}") == ()
        assert asmdsl.load(path) == product and "<rand seed>\n" in path.read_text()


@pytest.mark.parametrize(
    ("old", "new", "code", "line"),
    [
        ("1,2:1", "1,9:1", "unknown-name", 16),
        ("1,2:1", "1,2", "bad-line", 16),
        ("1,2:1", "1,2:x", "bad-time", 16),
        ("1,2:1", "1,2:-1", "out-of-range", 16),
        ("3,3:1", "2,1:1", "given-twice", 20),
        ("3 E", "3 Q", "bad-line", 14),
        ("3 E", "2 L", "given-twice", 14),
    ],
)
def test_a_faulty_line_of_an_alb_file_is_named(old, new, code, line):
    with pytest.raises(SpecError) as failure:
        read(ALB.replace(old, new), "a.alb")
    assert [(d.code, d.position.line) for d in failure.value.diagnostics] == [(code, line)]


def test_a_section_after_the_end_is_a_remark_and_gets_a_warning():
    notes = [None]
    assert not read(ALB + "<linked tasks>\n1,2\n", "a.alb", notes).zones
    assert notes[-1].code == "no-effect"


@pytest.mark.parametrize("header", ["Tool", "Machine type", "M/C", "Werkzeug"])
def test_a_column_of_tools_waits_for_its_option(header):
    text, notes = TASKS.format(header, "SNLS", "snls", "manual"), [None]
    assert not any(step.tool for step in read(text, notes=notes).steps)
    assert "--toolchange" in notes[-1].help
    assert [step.tool for step in read(text, tools=1).steps] == ["SNLS", "SNLS", None]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Side", ("L", "R", "E")),
        ("Seite", ("links", "Rechts", "")),
        ("Where", ("LH", "right", "L/R")),
    ],
)
def test_a_column_of_sides_waits_for_its_option(header, cells):
    text = TASKS.format(header, *cells)
    assert not read(text).sides
    for product in (
        read(text, sides="left,right"),
        read(text, table=TableOptions(columns={"side": "C"})),
    ):
        assert product.sides == ("left", "right")
        assert [step.sides for step in product.steps[:2]] == [("left",), ("right",)]
        assert product.steps[2].sides in ((), product.sides)


def test_an_unknown_side_and_a_missing_column_are_refused():
    with pytest.raises(SpecError, match="`top` is none of the line's"):
        read(TASKS.format("Side", "L", "top", ""), sides="left,right")
    with pytest.raises(UsageError, match="--column tool=COLUMN"):
        read(TASKS.format("Note", "x", "y", ""), toolchange=2)


@pytest.mark.parametrize("text", MATRICES.values(), ids=MATRICES)
def test_setups_from_a_file(text, tmp_path):
    table = TableOptions(setups=str(written(tmp_path, "s.csv", text)))
    assert list(read(TASKS.format("Note", "", "", ""), table=table).setups) == SETUPS


def test_setups_from_a_sheet_wait_for_their_option(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Task", "Time", "Pred"], [1, 5], [2, 6, 1], [3, 7, 1]):
        book.active.append(row)
    sheet = book.create_sheet("Setup times")
    for row in ([None, 1, 2, 3], [1, 0, 4, 5], [2, 2, 0, 3], [3, 6, 7, 0]):
        sheet.append(row)
    book.save(path := tmp_path / "a.xlsx")
    assert '--setups "Setup times"' in run("solve", path, "--cycle", 40).err
    plan = run("solve", path, "--cycle", 40, "--setups", "setup times", "--json").json
    assert plan["stations"][0]["time"] - plan["setup_time"] == 18 and plan["setup_time"] >= 13


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (",A,B,D\nA,,1,1\nB,1,,1\n", "unknown-name"),
        (",A,B\nA,,soon\nB,1,\n", "bad-time"),
        (",A,B\nA,,-2\nB,1,\n", "out-of-range"),
        ("A,B,1\nA,B,2\n", "given-twice"),
        ("from,to,time,back\nA,B,,2\n", "missing-time"),
        ("from,to,time\nA,B,1\nA,,2\n", "unknown-name"),
        ("from,to,time,model\nA,B,1,x\n", "ambiguous-column"),
        ("from,to,walk,reach\nA,B,1,2\n", "ambiguous-column"),
        ("x,y\nz,w\n", "no-table"),
    ],
)
def test_a_fault_in_the_setups_is_named_in_their_file(text, code, tmp_path):
    table = TableOptions(setups=str(written(tmp_path, "s.csv", text)))
    with pytest.raises(SpecError) as failure:
        read(TASKS.format("Note", "", "", ""), table=table)
    (found,) = failure.value.diagnostics
    assert (found.code, found.source.name) == (code, table.setups)


def test_the_file_of_setups_is_not_overwritten(tmp_path):
    tasks = written(tmp_path, "a.csv", TASKS.format("Note", "", "", ""))
    setups = written(tmp_path, "s.csv", MATRICES["list"])
    assert run("solve", tasks, "--cycle", "9min", "--setups", setups, "-o", setups).code == 2
    assert setups.read_text() == MATRICES["list"]


@pytest.mark.parametrize("features", STATION_COMBINATIONS[::5], ids="-".join)
def test_a_converted_table_comes_back_with_the_options_that_it_names(features, tmp_path):
    product = real_product(2, features, liaisons=False)
    losses = asmdsl.convert(product, table := tmp_path / "a.csv", force=True)
    assert any("setup" in loss for loss in losses) == bool(product.setups)
    said = "".join(loss.partition(": ")[2] for loss in losses if "these options" in loss)
    spec = tmp_path / "a.asm"
    assert run("convert", table, "-o", spec, *shlex.split(said)).code == 0
    again = asmdsl.load(spec)
    assert (again.sides, again.tools, again.toolchange) == (
        product.sides,
        product.tools,
        product.toolchange,
    )
    assert [(s.tool, s.sides) for s in again.steps] == [(s.tool, s.sides) for s in product.steps]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize("features", STATION_COMBINATIONS[3::12], ids="-".join)
def test_a_saved_plan_reads_back_with_its_order_and_sides(features, suffix, tmp_path):
    product = replace(real_product(3, features, liaisons=False), cycle=None)
    sequence = [step.name for step in product.steps]
    plan = asmdsl.evaluate(product, sequence, operators=9)
    asmdsl.save(plan, path := tmp_path / f"a{suffix}")
    again = asmdsl.evaluate(product, plan=path)
    assert (again.steps, again.feasible) == (plan.steps, plan.feasible)
    assert [(s.time, s.copies) for s in again.stations] == [
        (s.time, s.copies) for s in plan.stations
    ]


def test_a_side_that_was_edited_in_a_saved_plan_counts(tmp_path):
    run("solve", CAB, "-o", path := tmp_path / "a.csv", "-o", document := tmp_path / "a.json")
    text = path.read_text()
    path.write_text(
        "\n".join(r.replace("left", "R") if "pedals" in r else r for r in text.split("\n"))
    )
    assert "wrong-side" in {found.code for found in asmdsl.evaluate(CAB, plan=path).violations}
    path.write_text(text.replace("left", "roof"))
    with pytest.raises(SpecError, match="on `roof`, and the spec has no such side"):
        asmdsl.evaluate(CAB, plan=path)
    saved = json.loads(document.read_text())
    document.write_text(
        json.dumps({"stations": [station["steps"] for station in saved["stations"]]})
    )
    assert saved["format_version"] == 2
    assert asmdsl.evaluate(CAB, plan=document).operator_count == saved["operator_count"]


def test_numbers_in_a_list_of_setups_are_told_from_its_tasks(tmp_path):
    tasks = "Task,Time,Pred\n1,5,\n2,5,1\n3,5,2\n"
    table = TableOptions(
        setups=str(written(tmp_path, "s.csv", "no,from,to,count,time\n1,1,2,3,9\n"))
    )
    assert list(read(tasks, table=table).setups) == [Setup("1", "2", 9)]
    written(tmp_path, "s.csv", "0,1,2\n3,0,1\n2,1,0\n")
    with pytest.raises(SpecError, match="no header"):
        read(tasks, table=table)


def test_an_initial_must_fit_one_side():
    product = read(TASKS.format("Side", "E", "W", "either"), sides="east,west")
    assert [step.sides for step in product.steps] == [("east",), ("west",), ()]
    with pytest.raises(SpecError, match="`R` is none"):
        read(TASKS.format("Side", "L", "R", ""), sides="left,right,rear")


def test_a_task_has_one_tool():
    with pytest.raises(SpecError, match="not one tool"):
        read(TASKS.format("Tool", "jaw + cup", "jaw", "0"), tools=1)
