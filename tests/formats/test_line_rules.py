"""The columns for stations and groups."""

import pytest

from asmdsl.product import Zone
from tests.formats.fan import NUMBERS, read, refusal, with_column

LINE = [1, 1, 1, 2, 3, 3, 4, 5, 5, 6, 7, 8]


@pytest.mark.parametrize(
    ("header", "written"),
    [
        ("station", LINE),
        ("Current workstation", [f"WS {n}" for n in LINE]),
        ("Arbeitsplatz", [n * 10 for n in LINE]),
        ("工位", [chr(64 + n) for n in LINE]),
        ("station", [n - 1 for n in LINE]),
        ("station", [n if LINE.index(n) == index else "" for index, n in enumerate(LINE)]),
    ],
)
def test_current_stations(header, written):
    product = read(with_column(header, dict(enumerate(written, 1))))
    assert product.current_stations == tuple(zip(map(str, NUMBERS), LINE, strict=True))


def test_another_way_to_count_stations_is_noted():
    read(with_column("station", {n: LINE[n - 1] * 10 for n in NUMBERS}), notes=(notes := []))
    assert [note.code for note in notes] == ["table-columns", "station-numbers"]


def test_a_new_task_has_no_current_station():
    product = read(with_column("station", dict(enumerate(LINE, 1)) | {2: ""}))
    assert dict(product.current_stations).keys() == set(map(str, NUMBERS)) - {"2"}


@pytest.mark.parametrize("header", ["fixed station", "Allowed stations", "station"])
def test_fixed_stations(header):
    product = read(with_column(header, {1: 1, 4: "2..4", 5: "3 – 5"}))
    assert [step.station for step in product.steps[:5]] == [(1, 1), None, None, (2, 4), (3, 5)]


def test_a_few_bare_stations_may_be_rules_or_the_line_of_today():
    table = with_column("station", {4: 2})
    assert "--column fixed-station=E" in refusal(table).help
    assert read(table, columns={"fixed-station": "E"}).steps[3].station == (2, 2)


@pytest.mark.parametrize(
    ("header", "cells", "zones"),
    [
        ("together", {2: "press", 3: "Press"}, [Zone("together", ["2", "3"])]),
        ("together", {2: 1, 3: 1}, [Zone("together", ["2", "3"])]),
        ("together", {2: 3}, [Zone("together", ["2", "3"])]),
        (
            "apart",
            {2: "x", 3: "x;y", 4: "y"},
            [Zone("apart", ["2", "3"]), Zone("apart", ["3", "4"])],
        ),
        ("apart from", {2: 7, 3: 7, 7: 2}, [Zone("apart", ["2", "7"]), Zone("apart", ["3", "7"])]),
        ("apart group", {2: 7, 3: 7}, [Zone("apart", ["2", "3"])]),
    ],
)
def test_groups(header, cells, zones):
    assert list(read(with_column(header, cells)).zones) == zones


@pytest.mark.parametrize(
    ("code", "line", "header", "cells"),
    [
        ("bad-station", 3, "fixed station", {2: "2 or 4"}),
        ("bad-station", 3, "current station", {1: 1, 2: 1.5}),
        ("bad-group", 5, "together", {2: "glue", 3: "glue", 4: "gleu"}),
        ("ambiguous-column", 1, "apart", {2: 7, 3: 7}),
        ("unknown-name", 3, "together with", {2: 14}),
    ],
)
def test_fault(code, line, header, cells):
    error = refusal(with_column(header, cells))
    assert (error.code, error.position.line) == (code, line)
