"""One small line, and ways to write it down as a table."""

import argparse
import csv
import io
import re
import shlex

import odfdo
import openpyxl
import pytest
import xlwt

from asmdsl.cli.table_options import add_table_options, table_options_from
from asmdsl.diagnostics import SpecError
from asmdsl.formats.loading import TableOptions, load_bytes
from tests.support.products import ROOT

TABLES = ROOT / "tests" / "data" / "tables"

TIMES = [12, 27, 18, 45, 21, 33, 39, 24, 15, 30, 36, 42]
ARCS = [(1, 2), (1, 3), (4, 5), (2, 6), (5, 6), (3, 7), (6, 8), (7, 8), (6, 9), (9, 10)]
ARCS += [(8, 11), (10, 11), (11, 12)]
LABELS = ["Place base", "Press bearing", "Fit feet", "Wind stator", "Insert rotor", "Mount motor"]
LABELS += ["Wire switch", "Solder leads", "Fit guard", "Fit blade", "Close, 4 clips", "Run-in test"]
NUMBERS = range(1, 13)
HEADER = ["task", "description", "time", "predecessors"]


def before(task):
    return [a for a, b in ARCS if b == task]


def behind(task):
    return [b for a, b in ARCS if a == task]


def fan(name=str, time=lambda seconds: seconds, links=before, glue=";", none=""):
    """The rows under `HEADER`."""
    return [
        [name(n), LABELS[n - 1], time(TIMES[n - 1]), glue.join(map(name, links(n))) or none]
        for n in NUMBERS
    ]


def with_column(header, cells, rows=None):
    """The whole table with one more column, whose `cells` are given by task number."""
    rows = rows or fan()
    return [[*HEADER, header], *([*row, cells.get(n, "")] for n, row in enumerate(rows, 1))]


def with_cell(task, column, value):
    rows = [HEADER, *fan()]
    rows[task][HEADER.index(column)] = value
    return rows


def as_csv(rows, separator=",", encoding="utf-8"):
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(*sheets, edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append([None if value == "" else value for value in row])
    if edit:
        edit(book.worksheets[0])
    book.save(content := io.BytesIO())
    return content.getvalue()


def read(table, name="tasks.csv", notes=None, **options):
    """Load rows, text or bytes."""
    data = as_csv(table) if isinstance(table, list) else table
    data = data.encode() if isinstance(data, str) else data
    on_note = None if notes is None else notes.append
    return load_bytes(data, name, table=TableOptions(**options), on_note=on_note)


def refusal(table, name="tasks.csv", **options):
    """The one error that the table gives."""
    with pytest.raises(SpecError) as raised:
        read(table, name, **options)
    (error,) = raised.value.diagnostics
    return error


def assert_is_fan(product):
    """The times differ, so they identify the tasks whatever their names."""
    assert sorted(step.time for step in product.steps) == sorted(TIMES)
    number = {step.name: TIMES.index(step.time) + 1 for step in product.steps}
    rules = [(name, s.name) for s in product.steps for rule in s.after for name in rule.names]
    assert sorted((number[a], number[b]) for a, b in rules) == sorted(ARCS)


def as_xls(*sheets, shown=None):
    """`shown` has the number format of each column that has one, counted from 0."""
    book = xlwt.Workbook()
    styles = {column: xlwt.easyxf(num_format_str=text) for column, text in (shown or {}).items()}
    for number, rows in enumerate(sheets, 1):
        sheet = book.add_sheet(f"Sheet{number}")
        for index, row in enumerate(rows):
            for column, value in enumerate(row):
                if value != "":
                    sheet.write(index, column, value, styles.get(column, xlwt.Style.default_style))
    book.save(content := io.BytesIO())
    return content.getvalue()


def as_ods(*sheets):
    document = odfdo.Document("spreadsheet")
    document.body.clear()
    for number, rows in enumerate(sheets, 1):
        document.body.append(table := odfdo.Table(f"Sheet{number}"))
        table.set_values([[None if value == "" else value for value in row] for row in rows])
    document.save(content := io.BytesIO())
    return content.getvalue()


def offers(error):
    """Each choice of options in an error's hint, as arguments of `read`."""
    parser = argparse.ArgumentParser()
    add_table_options(parser)
    option = r'--[a-z-]+(?: (?:"[^"]*"|[\w=-]+))?'
    for choice in re.findall(
        rf"{option}(?: {option})?", error.help.partition("; if each is one model")[0]
    ):
        given = vars(table_options_from(parser.parse_args(shlex.split(choice))))
        yield {
            name: value for name, value in given.items() if value != getattr(TableOptions(), name)
        }
