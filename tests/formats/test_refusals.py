"""Tables that are wrong or ambiguous: the message has the place, and the option that settles it."""

import datetime
import random

import pytest
from hypothesis import given, settings

from asmdsl.diagnostics import AsmError, UsageError
from tests.formats.fan import (
    ARCS,
    HEADER,
    NUMBERS,
    TABLES,
    TIMES,
    as_csv,
    as_xlsx,
    assert_is_fan,
    behind,
    fan,
    read,
    refusal,
    with_cell,
    with_column,
)
from tests.support.products import seeds


@pytest.mark.parametrize(
    ("name", "line", "said"),
    [
        ("loop.csv", 2, "`1` -> `2` -> `6` -> `9`"),
        ("unknown_predecessor.csv", 13, "names `14`"),
        ("empty_time.csv", 6, "task `5` has no time"),
        ("count_mismatch.alb", 2, "13 tasks are declared, but 12 are given"),
        ("list_became_number.xlsx", 12, "`8,10` or `8,1`"),
    ],
)
def test_sample_files(name, line, said):
    error = refusal((TABLES / "bad" / name).read_bytes(), name)
    assert error.position.line == line
    assert said in error.message


LETTERED = fan(lambda n: chr(64 + n))
FAULTS = [
    ("bad-time", "row 6, column C", with_cell(5, "time", "about 20")),
    ("bad-time", "row 6, column C", with_cell(5, "time", "20-25")),
    ("bad-time", "row 6, column C", as_xlsx(with_cell(5, "time", datetime.date(2024, 5, 1)))),
    ("out-of-range", "row 6, column C", with_cell(5, "time", "−21")),
    ("missing-time", "row 14, column C", [HEADER, *fan(), [13, "Pack"]]),
    ("missing-time", "row 14, column C", [HEADER, *fan(), [13]]),
    ("missing-time", "row 2, column C", [HEADER, ["Z", "Prepare"], *LETTERED]),
    ("missing-id", "row 13, column A", with_cell(12, "task", "")),
    ("duplicate-name", "row 14, column A", [HEADER, *fan(), fan()[3]]),
    ("unknown-name", "row 13, column D", with_cell(12, "predecessors", "10 or 11")),
    ("unknown-name", "row 13, column D", with_cell(12, "predecessors", "?")),
    ("unknown-name", "row 13, column D", with_cell(12, "predecessors", "1, 2, …, 11")),
    ("unknown-name", "row 14, column D", [HEADER, *LETTERED, ["M", "Pack", 5, "A - L"]]),
    ("missing-time", "row 15, column C", [HEADER, *LETTERED, [], ["M", "Pack", "", "L"]]),
    (
        "ambiguous-column",
        "row 1, column C",
        [["id", "name", "Cycle time", "Walk time"], *([*r[:3], 2] for r in fan())],
    ),
    ("ambiguous-list", "row 7, column D", with_cell(6, "predecessors", "2-5")),
    ("ambiguous-list", "row 12, column D", with_cell(11, "predecessors", "8.1")),
    (
        "ambiguous-list",
        "column D",
        as_xlsx(with_cell(6, "predecessors", datetime.date(2024, 5, 2))),
    ),
    ("bad-cell", "row 7, column D", with_cell(6, "predecessors", "#N/A")),
    ("bad-cell", '"Sheet1", row 3, column D', as_xlsx(with_cell(2, "predecessors", "=A2"))),
    ("bad-row", "row 3, column E", "task,name,time,pred\n1,a,5,\n2,b,0,45,1\n3,c,4,1\n"),
    ("bad-row", "", 'task,name,time,pred\n1,"a,5,\n2,b,4,1\n3,"c,4,1\n4,d,4,\n'),
    ("no-table", "", [HEADER]),
    ("no-table", "row 1, column A", [["task", "predecessors"], ["a", ""], ["b", "a"]]),
    ("ambiguous-table", "row 9, column A", [HEADER, *LETTERED[:6], [], ["Z", "x"], *LETTERED[6:]]),
]


@pytest.mark.parametrize(("code", "cell", "table"), FAULTS, ids=[fault[0] for fault in FAULTS])
def test_fault(code, cell, table):
    error = refusal(table)
    assert error.code == code
    assert not cell or error.position.cell.endswith(cell)


def typed_as_hours(sheet):
    for (cell,) in sheet["C2:C13"]:
        cell.value, cell.number_format = datetime.time(0, cell.value), "h:mm"


UNKNOWN = ["Kazi", "Maelezo", "Muda", "Tangulizi"]
SHUFFLED = [fan()[n - 1] for n in (6, 1, 11, 2, 8, 4, 12, 3, 9, 5, 10, 7)]
TASKS = [["task", "time"], *([n, TIMES[n - 1]] for n in NUMBERS)]
EDGES = [["from", "to"], *ARCS]
DOUBTS = [
    (
        "ambiguous-column",
        [[*HEADER[:3], "Precedence"], *fan(links=behind)],
        "column",
        "successors=D",
    ),
    ("ambiguous-unit", [["Nr", "Name", "Zeit (Std.)", "Vorgänger"], *fan()], "time-unit", "s"),
    (
        "ambiguous-column",
        with_column("machine time", dict.fromkeys(NUMBERS, 5)),
        "column",
        "time=C",
    ),
    ("ambiguous-column", [UNKNOWN, *SHUFFLED], "column", "predecessors=D"),
    (
        "ambiguous-column",
        [[*UNKNOWN, "Bei"], *([*row, 50 - row[2]] for row in fan())],
        "column",
        "time=C",
    ),
    ("ambiguous-number", as_csv(with_cell(5, "time", "21,000"), ";"), "decimal", "comma"),
    ("ambiguous-unit", as_xlsx([HEADER, *fan()], edit=typed_as_hours), "time-unit", "min"),
    ("ambiguous-unit", [["id", "name", "time (sdk)", "pred"], *fan()], "time-unit", "s"),
    ("ambiguous-table", as_xlsx([HEADER, *fan()], [HEADER, *fan()[:5]]), "sheet", '"Sheet1"'),
    ("ambiguous-table", [HEADER, *fan(), [], [*HEADER, "x"], *fan()[:5]], "header-row", "1"),
    ("ambiguous-table", as_xlsx(TASKS, EDGES, EDGES[:6]), "edges", '"Sheet2"'),
    ("bad-row", [["id", "time", "pred"], *([r[0], r[2], *r[3].split(";")] for r in fan())], "", ""),
]


@pytest.mark.parametrize(("code", "table", "option", "value"), DOUBTS, ids=[d[0] for d in DOUBTS])
def test_the_option_in_the_message_settles_the_doubt(code, table, option, value):
    with pytest.raises(AsmError) as raised:
        read(table)
    error = raised.value.diagnostics[0]
    option, value = (option, value) if option else ("decimal", "point")
    assert error.code == code
    assert error.position.cell
    assert f"--{option} {value}" in error.help
    settled = {
        "column": {"columns": dict([value.partition("=")[::2]])},
        "header-row": {"header_row": 1},
    }.get(option, {option.replace("-", "_"): value.strip('"')})
    assert_is_fan(read(table, **settled))


def test_day_fractions_are_not_taken_for_seconds():
    table = [HEADER, *fan(time=lambda seconds: seconds / 86400)]
    assert refusal(table).code == "ambiguous-unit"
    assert_is_fan(read(table, time_unit="d"))


def test_options_override_what_the_content_suggests():
    product = read([HEADER, *fan()], columns={"predecessors": "none"}, time_unit="min")
    assert product.steps[0].time == 720
    assert not any(step.after for step in product.steps)
    assert_is_fan(read(fan(), header_row=0, columns={"id": "a", "time": "3"}))


@pytest.mark.parametrize(
    "options",
    [{"columns": {"time": "Zeit"}}, {"columns": {"hue": "A"}}, {"sheet": "x"}, {"edges": "x"}],
)
def test_an_option_that_fits_nothing_is_wrong_usage(options):
    with pytest.raises(UsageError):
        read(as_xlsx([HEADER, *fan()]), **options)


@settings(max_examples=200)
@given(seeds)
def test_a_mangled_file_is_read_or_refused(seed):
    rng = random.Random(seed)
    path = rng.choice(sorted(TABLES.glob("*.*")))
    data = bytearray(path.read_bytes())
    for _ in range(rng.randint(1, 6)):
        start = rng.randrange(len(data) + 1)
        piece = rng.choice([b"", b"\n", b",", b";", b'"', b"0", b"-", b".", b":", b"<", b"\xe4"])
        data[start : start + rng.choice([0, 1, 5, 60])] = piece
    try:
        assert read(bytes(data), path.name).steps
    except AsmError as error:
        assert path.name in str(error)


def test_a_strange_word_is_not_none_where_other_cells_say_none():
    assert refusal(with_cell(6, "predecessors", "ask Kim")).code == "unknown-name"


@pytest.mark.parametrize("unit", ["1/10 s", "0.1 s", "tenths of a second", "min per 100", "s x 10"])
def test_a_scaled_unit_is_not_the_plain_one(unit):
    table = [["task", "description", f"time ({unit})", "predecessors"], *fan()]
    assert refusal(table).code == "ambiguous-unit"
    assert_is_fan(read(table, time_unit="s"))


def test_seconds_beside_minutes_count_alone_only_if_they_are_the_same_time():
    header = ["task", "time (min)", "time (s)", "predecessors"]
    twice = [[name, round(time / 60, 1), time, links] for name, _, time, links in fan()]
    assert_is_fan(read([header, *twice]))
    split = [[name, *divmod(time * 3, 60), links] for name, _, time, links in fan()]
    assert refusal([header, *split]).code == "ambiguous-column"


@pytest.mark.parametrize(
    ("edges", "code"),
    [
        ([f"{b}, {a}" for a, b in ARCS], "ambiguous-table"),
        (["1 -> 14", *(f"{a} -> {b}" for a, b in ARCS)], "unknown-name"),
    ],
)
def test_unclear_edges_in_one_column(edges, code):
    tasks = [["task", "time"], *zip(NUMBERS, TIMES, strict=True)]
    assert refusal(as_xlsx(tasks, [[edge] for edge in edges]), "tasks.xlsx").code == code


@pytest.mark.parametrize(
    "edges", [list(zip(*ARCS, strict=True)), [["; ".join(f"{a}-{b}" for a, b in ARCS)]]]
)
def test_edges_in_a_layout_that_is_not_read_are_not_passed_over(edges):
    tasks = [["task", "time"], *zip(NUMBERS, TIMES, strict=True)]
    assert "--edges" in refusal(as_xlsx(tasks, edges), "tasks.xlsx").help
