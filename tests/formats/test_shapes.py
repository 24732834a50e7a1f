"""Matrices, outlines, JSON and other shapes, one case at a time, and the hints where they tie."""

import json

import pytest

from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.exporting import predecessors
from tests.formats.fan import (
    ARCS,
    HEADER,
    LABELS,
    NUMBERS,
    TIMES,
    as_csv,
    as_xlsx,
    assert_is_fan,
    before,
    behind,
    fan,
    offers,
    read,
    refusal,
    with_cell,
    with_column,
)

TASKS = [["task", "time"], *zip(NUMBERS, TIMES, strict=True)]
EDGES = [["from", "to"], *ARCS]
RECORDS = [{"id": n, "time": TIMES[n - 1], "after": before(n)} for n in NUMBERS]
UNLINKED = [{"id": n, "duration": TIMES[n - 1]} for n in NUMBERS]
SHUFFLE = (6, 1, 11, 2, 8, 4, 12, 3, 9, 5, 10, 7)


def matrix(cell=lambda a, b: int((a, b) in ARCS), corner="", rows=NUMBERS, columns=NUMBERS):
    return [[corner, *columns], *([a, *(cell(a, b) for b in columns)] for a in rows)]


def turn(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def lines(*blocks):
    return "\n".join(str(line) for block in blocks for line in block)


SHAPES = {
    "matrix with both signs": as_xlsx(
        TASKS, matrix(lambda a, b: ((a, b) in ARCS) - ((b, a) in ARCS))
    ),
    "matrix with a marked diagonal": as_xlsx(
        TASKS, matrix(lambda a, b: "x" * ((a, b) in ARCS or a == b))
    ),
    "matrix without its empty row and column": as_xlsx(
        TASKS, matrix(rows=NUMBERS[:-1], columns=NUMBERS[1:])
    ),
    "matrix that counts from 0": as_xlsx(
        TASKS, matrix(lambda a, b: int((a + 1, b + 1) in ARCS), rows=range(12), columns=range(12))
    ),
    "matrix with a corner that says the way": as_xlsx(
        [TASKS[0], *(TASKS[n] for n in SHUFFLE)],
        matrix(lambda a, b: int((b, a) in ARCS), "To \\ From"),
    ),
    "matrix with sums": as_xlsx(TASKS, [*matrix(), ["Total", *map(len, map(before, NUMBERS))]]),
    "matrix without a header": [
        [*task, *row[1:]] for task, row in zip(TASKS, matrix(), strict=True)
    ][1:],
    "matrix under one heading": [
        ["task", "time", "predecessors"],
        ["", "", *NUMBERS],
        *([n, TIMES[n - 1], *("x" * (a in before(n)) for a in NUMBERS)] for n in NUMBERS),
    ],
    "matrix with a row of times": [matrix(corner="task")[0], ["time", *TIMES], *matrix()[1:]],
    "columns without labels": turn([[row[0], *row[2:]] for row in fan(none=0)]),
    "columns with units and a total": turn(
        [HEADER, ["", "", "min", ""], *fan(time=lambda s: s / 60), ["Total", "", 5.7, ""]]
    ),
    "columns with edges below": [*turn(TASKS), [], *EDGES],
    "columns under a title with the unit": [
        ["Times in minutes"],
        *turn([HEADER, *fan(time=lambda s: s / 60)]),
    ],
    "ragged lists under a header": lines(
        ["task time successors | predecessors"],
        (
            f"{n} {TIMES[n - 1]} {' '.join(map(str, behind(n)))} | {' '.join(map(str, before(n)))}"
            for n in NUMBERS
        ),
    ),
    "times and links alone": [["time", "predecessors"], *(row[2:] for row in fan())],
    "spare rows with errors": [[*HEADER, "share"], *fan(), ["", "", 0, "", "#DIV/0!"]],
    "summary marked by a word": [
        [*HEADER, "Summary"],
        [20, "All", 5, "", "Yes"],
        *([*row, "No"] for row in fan()),
    ],
    "summary without a time": [
        [*HEADER, "WBS level"],
        [20, "All", "", "", 0],
        *([*r, 1] for r in fan()),
    ],
    "skill that is no outline": with_column(
        "Level", {n: 1 + (n not in (1, 4, 8)) for n in NUMBERS}
    ),
    "JSON list": json.dumps(RECORDS),
    "JSON lines": lines(map(json.dumps, RECORDS)),
    "JSON by id": json.dumps(
        {f"{r['id']}": {"time": r["time"], "after": r["after"]} for r in RECORDS}
    ),
    "JSON columns": json.dumps({key: [r[key] for r in RECORDS] for key in RECORDS[0]}),
    "JSON without ids": json.dumps({"times": TIMES, "edges": ARCS}),
    "JSON rows": json.dumps([["task", "time", "after"], *(list(r.values()) for r in RECORDS)]),
    "JSON pairs": json.dumps({"stations": 7, "line": {"tasks": UNLINKED, "precedence": ARCS}}),
    "JSON edges": json.dumps(
        {"nodes": UNLINKED, "links": [{"source": a, "target": b} for a, b in ARCS]}
    ),
    "JSON maps": json.dumps(
        {"times": dict(TASKS[1:]), "predecessors": {n: before(n) for n in NUMBERS}}
    ),
    "JSON in minutes": json.dumps(
        {"time_unit": "min", "tasks": [r | {"time": r["time"] / 60} for r in RECORDS]}
    ),
    "JSON by station": json.dumps({"stations": [{"tasks": RECORDS[:5]}, {"tasks": RECORDS[5:]}]}),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shape(shape):
    assert_is_fan(read(SHAPES[shape], "tasks"))


@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_a_bare_matrix_in_a_file_of_its_own_is_no_list_of_edges(separator, tmp_path):
    (path := tmp_path / "edges.txt").write_bytes(
        as_csv([row[1:] for row in matrix()[1:]], separator)
    )
    assert_is_fan(read(lines(TIMES), "times.txt", edges=str(path)))


def with_times(*headers, other=lambda n: 10 + n * 7 % 11):
    return [
        ["task", "predecessors", *headers],
        *([r[0], r[3], r[2], other(n)] for n, r in enumerate(fan(), 1)),
    ]


TIES = {
    "two abbreviations": with_times("TA", "CT"),
    "two models": with_times("FX-200", "FX-310"),
    "pieces an hour": with_times("ST", "Prod. hora", other=lambda n: round(3600 / TIMES[n - 1])),
    "no ids and two numbers": [["Maelezo", "Muda", "Bei", "Predecessors"]]
    + [[label, time, 100 - time, links] for _, label, time, links in fan()],
    "a letter that heads another column": with_times("D", "C"),
    "which way a matrix leads": as_xlsx([TASKS[0], *(TASKS[n] for n in SHUFFLE)], matrix()),
    "which way a list leads": as_xlsx([TASKS[0], *(TASKS[n] for n in SHUFFLE)], ARCS),
    "which way pairs lead": as_xlsx(TASKS, [[f"{b}, {a}"] for a, b in ARCS]),
    "two tables on each of two sheets": as_xlsx(
        [HEADER, *fan()[:5]], [HEADER, *fan()[:4], [], [*HEADER, "x"], *fan()]
    ),
    "two matrices": as_xlsx(TASKS, matrix(lambda a, b: int(b == a + 1)), matrix()),
    "a row of two times": turn(with_times("manual time", "machine time")),
    "JSON with two lists": json.dumps({"old": RECORDS[:5], "new": RECORDS}),
}


@pytest.mark.parametrize("tie", TIES)
def test_each_offer_of_a_tie_gives_a_reading_and_one_the_right_one(tie):
    right = 0
    for options in offers(refusal(TIES[tie], "tasks")):
        product = read(TIES[tie], "tasks", **options)
        try:
            assert_is_fan(product)
        except AssertionError:
            continue
        right += 1
    assert right == 1


def test_a_first_line_that_may_be_a_count(tmp_path):
    (path := tmp_path / "edges.csv").write_bytes(as_csv(ARCS))
    as_count, as_time = offers(refusal(lines([12], TIMES), edges=str(path)))
    assert_is_fan(read(lines([12], TIMES), edges=str(path), **as_count))
    assert len(read(lines([12], TIMES), edges=str(path), **as_time).steps) == 13


def test_weak_signs_of_links_are_put_to_the_user():
    rows = [["id", "time", "Tangulizi"], [1, 5, ""], [2, 6, 1], [3, 7, 1], [4, 8, 1]]
    as_links, as_nothing = offers(refusal(rows))
    assert predecessors(read(rows, **as_links).steps[3]) == ["1"]
    assert not predecessors(read(rows, **as_nothing).steps[3])


def test_a_row_for_each_model_is_not_a_task_for_each():
    rows = [["name", "model", "time"], *([label, m, 5] for label in LABELS for m in "AB")]
    with pytest.raises(SpecError, match="duplicate-name") as raised:
        read(rows)
    assert len(read(rows, **next(offers(raised.value.diagnostics[0]))).steps) == 24


def test_a_link_to_a_summary_holds_for_its_tasks():
    rows = [["id", "time", "predecessors", "outline level"], [1, 9, "", 1], [2, 4, "", 2]]
    rows += [[3, 5, "", 2], [4, 7, 1, 1], [5, 7, "", 2], [6, 3, "", 3], [7, 4, "", 3]]
    links = {step.name: predecessors(step) for step in read(rows).steps}
    assert links == {"2": [], "3": [], "6": ["2", "3"], "7": ["2", "3"]}
    assert len(read(rows, columns={"level": "none"}).steps) == 7
    assert predecessors(read(rows, in_order=True).steps[1]) == ["2"]


def test_in_order_adds_to_the_links_and_cannot_go_against_them():
    assert predecessors(read([HEADER, *fan()], in_order=True).steps[5]) == ["2", "5"]
    with pytest.raises(SpecError, match="precedence-loop"):
        read([HEADER, *reversed(fan())], in_order=True)


def test_a_column_for_each_station_gives_the_current_line():
    rows = [["Task", "Station 1", "Station 2", "Station 3"], ["a", 5], ["b", "", "", 6], ["c", 4]]
    assert read(rows).current_stations == (("a", 1), ("b", 3), ("c", 1))


def test_a_stated_cycle_that_belies_the_times_is_not_used():
    rows = [["Takt time: 1 min"], HEADER, *fan(time=lambda seconds: seconds / 60)]
    assert read(rows, notes=(notes := [])).cycle is None
    assert read(rows, **next(offers(notes[-1]))).cycle == 60


def test_a_direction_for_no_edges_is_wrong_usage():
    with pytest.raises(UsageError, match="--edges-lead"):
        read([HEADER, *fan()], edges_lead="backward")


NAMED = [["name", "time"], *zip(LABELS, TIMES, strict=True)]
BY_STATION = [[label, *[""] * (n % 3), TIMES[n]] for n, label in enumerate(LABELS)]
FAULTS = [
    ("no-times", "row 1, column C", [HEADER, *fan(time=lambda _: 0)]),
    ("bad-time", "row 3, column F", turn(with_cell(5, "time", "soon"))),
    ("missing-time", "row 3, column F", turn(with_cell(5, "time", ""))),
    (
        "bad-time",
        "[4].time",
        json.dumps([r | {"time": "?"} if r["id"] == 5 else r for r in RECORDS]),
    ),
    ("bad-cell", "row 2, column C", as_xlsx(TASKS, matrix(lambda a, b: 7 * ((a, b) in ARCS)))),
    ("unknown-name", "row 13, column A", as_xlsx(TASKS[:-1], matrix())),
    ("count-mismatch", "column A", as_xlsx(TASKS[:-1], [row[1:] for row in matrix()[1:]])),
    ("ambiguous-table", "column A", as_xlsx(TASKS, [row[1:] for row in matrix()[1:-1]])),
    ("ambiguous-table", "row 4, column A", as_xlsx([*NAMED[:3], ["Station 2"], *NAMED[3:]], EDGES)),
    (
        "ambiguous-column",
        "column C",
        [["id", "time", "Kabla"], *([n, 5, f"T{n - 1}" * (n > 1)] for n in NUMBERS)],
    ),
    ("no-table", "row 1, column B", matrix()),
    ("bad-json", "", '[{"id": 1, "time": 5},]'),
    ("bad-json", "[0].time", '[{"time": 1, "time": 5}]'),
    ("bad-json", "", "[" * 30 + "]" * 30),
    ("no-table", "", '{"cycle": 60}'),
]


@pytest.mark.parametrize(("code", "cell", "table"), FAULTS, ids=[fault[0] for fault in FAULTS])
def test_fault(code, cell, table):
    error = refusal(table, "tasks")
    assert error.code == code
    assert not cell or error.position.cell.endswith(cell)


def test_a_task_under_two_stations_is_not_added_up():
    rows = [["Task", "WS1", "WS2", "WS3"], *BY_STATION, ["Pack", 5, 6]]
    with pytest.raises(SpecError, match="`5 and 6` is not a time"):
        read(rows)


LISTS = [",".join(map(str, before(n))) or "-" for n in NUMBERS]


@pytest.mark.parametrize(
    ("said", "text"),
    [
        ("AMPL", "data;\nparam: TASKS: t :=\n1 12\n2 27\n3 18;\n"),
        ("MiniZinc", "n = 3;\ntimes = [12, 27,\n 18];\n"),
        ("GAMS", "Set i tasks / 1*3 /;\nParameter t(i) /\n1 12\n2 27\n/;\n"),
        ("source code", "times = [12, 27, 18]\narcs = [(1, 2)]\n"),
        ("web page", "<html><table><tr><td>1</td><td>12</td></tr></table></html>"),
        ("YAML", "tasks:\n  - id: 1\n    time: 12\n"),
        ("blocks", lines(LABELS, TIMES, LISTS)),
        ("blocks", lines(TIMES, LABELS)),
        ("blocks", lines(["Task times"], TIMES, ["", "Predecessors"], LISTS)),
        ("blocks", lines(LISTS, [""], (f"{n} {t}" for n, t in TASKS[1:]))),
    ],
)
def test_what_is_no_table_is_called_what_it_is(said, text):
    error = refusal(text, "line.dat")
    assert (error.code, said in error.message) == ("unsupported-format", True)
