"""Columns, rows and separators that look like something else, and must not be lost to it."""

import json

import pytest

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
    fan,
    offers,
    read,
    refusal,
)


def arcs(product):
    return sorted((n, s.name) for s in product.steps for rule in s.after for n in rule.names)


def star(name):
    rows = ([name(n), TIMES[n - 1], name(1) * (n > 1)] for n in NUMBERS)
    return [["task", "time", "Edeltäjät"], *rows]


def by_station(header, stations):
    times = ([TIMES[n - 1] if (n + 2) // 3 == k else "" for k in stations] for n in NUMBERS)
    rows = ([label, *row] for label, row in zip(LABELS, times, strict=True))
    return [["Task", *map(header, stations)], *rows]


def test_codes_that_all_name_the_base_are_links():
    assert arcs(read(star("T{}".format))) == sorted(("T1", f"T{n}") for n in NUMBERS[1:])


@pytest.mark.parametrize("name", [str, "{}0".format, lambda n: chr(64 + n)])
def test_numbers_and_letters_that_all_name_the_base_are_asked_about(name):
    links, none = offers(refusal(rows := star(name)))
    assert arcs(read(rows, **links)) == sorted((name(1), name(n)) for n in NUMBERS[1:])
    assert not arcs(read(rows, **none))


def test_a_lone_i_heads_the_ids():
    assert_is_fan(read([["i", "name", "t", "P"], *fan(name=lambda n: str(n - 1))]))
    assert not arcs(read([["i", "t"], *enumerate(TIMES)]))


def test_semicolons_in_nearly_every_list_are_no_separator():
    rows = [[n, "Fit", 5, f"{n - 2};{n - 1}" * (n > 2)] for n in NUMBERS]
    product = read([HEADER, *rows])
    assert (len(product.steps), len(arcs(product))) == (12, 20)


@pytest.mark.parametrize("header", ["Station {}".format, "Kituo {}".format, " ABCD".__getitem__])
@pytest.mark.parametrize("text", ["n/a", "about 12", "#DIV/0!"])
@pytest.mark.parametrize(("row", "column"), [(1, 1), (2, 1), (5, 2), (12, 4)])
def test_a_faulty_time_does_not_hide_its_station(header, text, row, column):
    rows = by_station(header, range(1, 5))
    rows[row][column] = text
    error = refusal(rows)
    assert (error.code in ("bad-time", "bad-cell"), error.position.line) == (True, row + 1)


@pytest.mark.parametrize("text", ["n/a", "-", "#REF!"])
def test_a_first_task_without_a_time_is_no_header(text):
    rows = [["Kazi", "Muda"], ["Unpack", text], *zip(LABELS, TIMES, strict=True)]
    assert refusal(rows).position.line == 2


def test_station_columns_keep_their_numbers_in_any_order():
    product = read(by_station("Station {}".format, (4, 3, 2, 1)))
    assert dict(product.current_stations) == {LABELS[n - 1]: (n + 2) // 3 for n in NUMBERS}


def test_a_table_on_its_side_may_run_from_right_to_left():
    assert_is_fan(read([list(fact)[::-1] for fact in zip(HEADER, *fan(), strict=True)]))


def test_two_numbered_rows_are_no_table_on_its_side():
    rows = [["Kazi", "Maelezo", "Muda", "Gharama"], [1, "Glue", 1.5, 5.45], [2, "Fit", 2.5, 5.2]]
    first, _ = offers(refusal(rows))
    assert [step.time for step in read(rows, **first).steps] == [1.5, 2.5]


def test_a_bare_list_of_times_may_have_a_header():
    times = [["Tempo (min)"], *([time / 60] for time in TIMES)]
    assert_is_fan(read(as_xlsx(times, [["from", "to"], *ARCS])))


def test_spare_rows_may_show_an_empty_description_as_0():
    assert_is_fan(read([HEADER, *fan(), *([n, 0, 0, 0] for n in range(13, 20))]))


def test_a_column_of_types_marks_summaries():
    rows = [[*row, "Task"] for row in fan()]
    rows.insert(6, ["B", "Finishing", 150, "", "Summary"])
    assert_is_fan(read([[*HEADER, "Type"], ["A", "Motor", 110, "", "Summary"], *rows]))


def test_a_matrix_may_be_in_exponent_notation():
    marks = ([f"{int((a, b) in ARCS):.0E}" for b in NUMBERS] for a in NUMBERS)
    rows = ([n, TIMES[n - 1], *row] for n, row in enumerate(marks, 1))
    assert_is_fan(read(as_csv([["task", "time", *NUMBERS], *rows])))


def test_json_of_a_data_frame():
    columns = {"id": NUMBERS, "time": TIMES, "predecessors": map(before, NUMBERS)}
    document = {name: dict(enumerate(values)) for name, values in columns.items()}
    assert_is_fan(read(json.dumps(document), "tasks.json"))


@pytest.mark.parametrize(
    "text", ["1,11,-\n2,30,1\n3,26,1\n4,44,-\n", "aa,bb,cc\n1,14,\n2,43,1\n3,12,1;2\n4,49,1\n"]
)
def test_few_links_are_no_count_in_a_bare_table_or_beside_a_list(text):
    assert read(text, "tasks.csv").steps[1].after[0].names == ("1",)
