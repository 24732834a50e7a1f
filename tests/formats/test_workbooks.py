"""What workbooks store: units and clocks in formats, formulas, merges, in each kind of file."""

import io
import random
import zipfile

import pytest
import xlwt
from hypothesis import given, settings

from asmdsl.diagnostics import AsmError
from asmdsl.formats import file_sizes
from tests.formats.fan import (
    HEADER,
    TABLES,
    as_ods,
    as_xls,
    as_xlsx,
    assert_is_fan,
    fan,
    offers,
    read,
    refusal,
    with_cell,
)
from tests.support.products import seeds


def formatted(save, shown, seconds_in_one, header=HEADER):
    rows = [header, *fan(time=lambda seconds: seconds / seconds_in_one)]
    if save is as_xls:
        return as_xls(rows, shown={2: shown})

    def edit(sheet):
        for (cell,) in sheet["C2:C13"]:
            cell.number_format = shown

    return as_xlsx(rows, edit=edit)


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
@pytest.mark.parametrize(
    ("shown", "seconds_in_one"),
    [
        (r"0.000\h", 3600),
        (r"0.00\ \m\i\n", 60),
        ('#,##0.000" Std.";[Red]-0.0', 3600),
        ('0.0"分"', 60),
        ("0.00 [$min]", 60),
        (r"_-* #,##0_-;\-* #,##0_-", 1),
        ("0.00E+00", 1),
        ("mm:ss", 86400),
        ("[s]", 86400),
        ('h"时"mm"分"ss"秒"', 86400),
        ("[$-F400]h:mm:ss AM/PM", 86400),
    ],
)
def test_a_number_format_gives_the_unit(save, shown, seconds_in_one):
    assert_is_fan(read(formatted(save, shown, seconds_in_one)))


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
@pytest.mark.parametrize(
    ("shown", "time"), [('0.0" dk/ad"', "time (s)"), ('0.0" wk"', "time"), ("h:mm", "time")]
)
def test_a_format_that_leaves_the_unit_open(save, shown, time):
    header = [*HEADER[:2], time, HEADER[3]]
    data = formatted(save, shown, 1440 if shown == "h:mm" else 60, header)
    assert refusal(data).code == "ambiguous-unit"
    assert_is_fan(read(data, time_unit="min"))


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
@pytest.mark.parametrize("shown", ["[h]:mm:ss", "h:mm:ss"])
def test_a_duration_of_more_than_a_day(save, shown):
    assert read(formatted(save, shown, 8)).steps[0].time == 36 * 3600


def test_an_old_workbook_s_merges_and_hidden_sheets():
    book = xlwt.Workbook()
    for name, rows in (("old", [HEADER, *fan()[:5]]), ("new", with_cell(3, "predecessors", ""))):
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(name == "old")
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                sheet.write(row, column, value)
    sheet.write_merge(2, 3, 3, 3, 1)
    book.save(content := io.BytesIO())
    assert_is_fan(read(content.getvalue()))


def ods_with(rows):
    """A sheet of `rows`, as XML, under a header."""
    book = zipfile.ZipFile(io.BytesIO(as_ods([["task", "time", "predecessors"]])))
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in book.namelist():
            end = b"</table:table>"
            archive.writestr(name, book.read(name).replace(end, "".join(rows).encode() + end))
    return content.getvalue()


def ods_row(*cells, repeats=1):
    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    return f"{start}{''.join(cells)}</table:table-row>"


def ods_cell(shown, kind="string", value="", more=""):
    key = {"time": "time-value", "float": "value"}.get(kind)
    stored = f' office:{key}="{value}"' if key else ""
    text = f"<text:p>{shown}</text:p>"
    return f'<table:table-cell office:value-type="{kind}"{stored} {more}>{text}</table:table-cell>'


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        (ods_cell("1,5 h", "float", "1.5"), 5400),
        (ods_cell("01:30", "time", "PT00H01M30S"), 90),
        (ods_cell("36:00:00", "time", "PT36H00M00S"), 129600),
        (ods_cell("00:01.5", "time", "PT00H00M01.5S"), 1.5),
        (
            ods_cell("7</text:p><office:annotation><text:p>9</text:p></office:annotation><text:p>"),
            7,
        ),
    ],
)
def test_a_time_in_an_open_document(cell, seconds):
    assert read(ods_with([ods_row(ods_cell("a"), cell)])).steps[0].time == seconds


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        (ods_cell("1:30", "time", "PT01H30M00S"), "hours and minutes"),
        (ods_cell("#DIV/0!", more='table:formula="of:=1/0"'), "spreadsheet error"),
        ('<table:table-cell table:formula="of:=1+1"/>', "without a saved result"),
    ],
)
def test_a_doubtful_time_in_an_open_document(cell, said):
    assert said in refusal(ods_with([ods_row(ods_cell("a"), cell)])).message


def test_an_open_document_s_runs_and_merges(monkeypatch):
    twice = ods_cell("2", "float", "2", 'table:number-columns-repeated="2"')
    merged = ods_cell("1", more='table:number-rows-spanned="2"')
    empty = '<table:table-cell table:number-columns-repeated="16384"/>'
    rows = [ods_row(ods_cell("1"), ods_cell("5")), ods_row(twice, merged)]
    rows += [ods_row(ods_cell("3"), ods_cell("4"), "<table:covered-table-cell/>")]
    steps = read(ods_with([*rows, ods_row(empty, repeats=1_000_000)])).steps
    assert [(step.time, len(step.after)) for step in steps] == [(5, 0), (2, 1), (4, 1)]
    monkeypatch.setattr(file_sizes, "MAX_CELLS", 1000)
    assert refusal(ods_with([ods_row(twice, repeats=1_000_000_000)])).code == "too-large"


def test_each_offer_for_an_unclear_clock_is_an_option():
    assert [*offers(refusal(formatted(as_xlsx, "h:mm", 1440)))] == [{"time_unit": "min"}]


FILES = [path.read_bytes() for path in sorted((TABLES / "field").iterdir())]
FILES += [as_ods([HEADER, *fan()])]


@settings(max_examples=300)
@given(seeds)
def test_a_mangled_file_of_any_kind_is_read_or_refused(seed):
    rng = random.Random(seed)
    data = bytearray(rng.choice(FILES))
    for _ in range(rng.randint(1, 6)):
        start = rng.randrange(len(data) + 1)
        piece = rng.choice([b"", b"\n", b",", b";", b'"', b"0", b"1", b"[", b"}", b"\xe4"])
        data[start : start + rng.choice([len(piece), 0, 5, 60])] = piece
    try:
        assert read(bytes(data), "file").steps
    except AsmError as error:
        assert "file" in str(error)
