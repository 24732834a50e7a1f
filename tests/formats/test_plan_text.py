"""Saved plans read back, whatever their names and labels."""

import csv
import json
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import asmdsl
from asmdsl.formats.plans import read_plan, write_plan
from asmdsl.product import Product, Step
from tests.formats.fan import as_xlsx
from tests.support.products import ROOT
from tests.support.reports import long_plan, plan_in_order

RELEASED = ROOT / "tests" / "released" / "b82d709"
PIECES = [
    *"\0\x01\x1a\x1b\x7f\x85\t\r\n \xa0\u200b\ufeff\u2028\uffff\ud800\u0301",
    *"'\"\\=+-@,;|#_7e７기é🔩",
    *["_x000D_", "x000D_", "_x005F_", "<r>", "</r>", ".0", "1.1", "E+00", "#N/A", "---", "Total"],
    *["cycle time", "Takt: 5", "step", "station", "\n<number of tasks>\n", ";1;2;3", "\t1\t2"],
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=4).map("".join) | st.text(max_size=8)


def plan_of(labels):
    steps = [Step(name, 3, "task", label=label) for name, label in labels.items()]
    return plan_in_order(Product(steps, cycle=7))


def opened_and_saved_as_xlsx(path):
    """A spreadsheet keeps a guarding apostrophe as text, and makes numbers of what it can."""

    def entered(text):
        with suppress(ValueError):
            return int(text)
        return text or None

    with path.open(encoding="utf-8-sig", newline="") as file:
        return as_xlsx([list(map(entered, row)) for row in csv.reader(file)])


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@settings(max_examples=100)
@given(labels=st.dictionaries(TEXTS.filter(str.strip), st.none() | TEXTS, min_size=1, max_size=6))
@example(labels={"a": "\0", "\0": "\x01" * 50, "_x000D_": None, "_x000D_x000D_": "\ud800"})
@example(labels={"7": None, "7.0": None, " 7": None, "é": None, "e\u0301": None, "'=a": "=a"})
@example(labels={"Total": "cycle time: 5", "a": "x" * 140_000})
@example(labels={"a": "\n<task times>\n" + "1;2;3\n" * 9})
def test_any_names_and_labels_read_back(tmp_path, suffix, labels):
    write_plan(plan := plan_of(labels), path := tmp_path / f"plan{suffix}")
    saved = read_plan(path)
    assert saved.stations == tuple(station.steps for station in plan.stations)
    assert (saved.cycle, saved.ordered) == (7, True)
    assert asmdsl.evaluate(plan.product, plan=saved).steps == plan.steps
    if suffix == ".json":
        steps = json.loads(path.read_text("utf-8"))["steps"]
        assert [step["label"] for step in steps] == list(labels.values())


def test_a_csv_plan_reads_back_once_saved_as_a_workbook(tmp_path):
    names = ["=1+1", "+a", "-", "@x", "'=y", "''-z", "'a", "010", "1", "a\0"]
    write_plan(plan := plan_of({name: name for name in names}), tmp_path / "a.csv")
    (book := tmp_path / "a.xlsx").write_bytes(opened_and_saved_as_xlsx(tmp_path / "a.csv"))
    assert asmdsl.evaluate(plan.product, plan=book).steps == plan.steps
    assert asmdsl.solve(plan.product, from_plan=book, max_moves=0).model.goal.home.min() == 0


def test_so_does_a_released_one(tmp_path):
    spec, path = RELEASED / "inputs/saved_awkward.asm", RELEASED / "plans/saved_awkward.csv"
    (book := tmp_path / "a.xlsx").write_bytes(opened_and_saved_as_xlsx(path))
    assert asmdsl.evaluate(spec, plan=book).steps == asmdsl.evaluate(spec, plan=path).steps


def test_a_number_that_fits_two_steps_is_not_guessed(tmp_path):
    (path := tmp_path / "a.csv").write_text("step,station\n7,1\n")
    with pytest.raises(asmdsl.SpecError, match="no step `7`"):
        asmdsl.evaluate(plan_of({"07": None, "007": None}).product, plan=path)


def test_quotes_and_apostrophes_in_an_unmarked_workbook_are_part_of_the_name(tmp_path):
    rows = [["station", "step", "saved position"], [1, '" a"', 1], [1, "'=b", 2]]
    (path := tmp_path / "a.xlsx").write_bytes(as_xlsx(rows))
    assert read_plan(path).sequence == ('" a"', "'=b")


def test_ordinary_names_need_no_quotes(tmp_path):
    write_plan(plan_of(dict.fromkeys(["1.0", "1.1", "007", '3" 관'])), path := tmp_path / "a.csv")
    header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
    assert header[-2:] == ["saved at", "line cycle (s)"]
    assert [row[1] for row in rows] == ["1.0", "1.1", "007", '3" 관']


def test_a_name_that_no_cell_holds_is_refused(tmp_path):
    with pytest.raises(asmdsl.UsageError, match="too long for a cell"):
        write_plan(plan_of({"x" * 40_000: None}), tmp_path / "a.xlsx")


def test_the_workbook_prints_one_page_wide_with_a_whole_chart(tmp_path):
    write_plan(long_plan(300), path := tmp_path / "a.xlsx")
    steps, loads = openpyxl.load_workbook(path)
    for sheet, header in ((steps, "$1:$1"), (loads, "$3:$3")):
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (sheet.page_setup.fitToWidth or 1, sheet.page_setup.fitToHeight) == (1, 0)
        assert sheet.print_title_rows == header
    assert steps.print_area == "'Plan'!$A$1:$F$302"
    assert steps._charts[0].anchor._from.col > 6
    anchor = loads._charts[0].anchor
    assert (anchor._from.row, anchor.to.row, anchor.to.col) == (1, 1, 5)


def test_a_long_label_wraps_in_a_taller_row(tmp_path):
    write_plan(plan_of({"a": "word " * 20, "b": "short"}), path := tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(path)["Plan"]
    assert sheet["C2"].alignment.wrap_text
    assert [sheet.row_dimensions[row].height for row in (2, 3)] == [45, None]
