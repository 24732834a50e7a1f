"""Tables that must be read, in every layout, without an option."""

import datetime
import random

import pytest
from hypothesis import given, settings

from asmdsl.formats.loading import load
from tests.formats.fan import (
    ARCS,
    HEADER,
    LABELS,
    NUMBERS,
    TABLES,
    TIMES,
    as_csv,
    as_xlsx,
    assert_is_fan,
    before,
    behind,
    fan,
    read,
    with_cell,
    with_column,
)
from tests.support.products import ROOT, seeds


def letter(number):
    return chr(64 + number)


# Id, description, time in seconds, time in minutes, predecessors, successors, none, total.
LANGUAGES = [
    "Task|Description|Task time (sec)|Time [min]|Immediate predecessors|Followers|none|Total",
    "No.|Work element|Std. time|Minutes|Tasks that must precede|Followed by|N/A|TOTAL TIME",
    "ID|Task name|Cycle time (s)|SMV|Depends on|Next|-|Sum",
    "Nr.|Arbeitsgang|Dauer in Sekunden|Vorgabezeit (Min.)|Vorgänger|Nachfolger|keine|Summe",
    "Tâche|Désignation|Durée (s)|Temps (mn)|Antériorités|Successeurs|aucune|Total",
    "Tarea|Descripción|Tiempo (seg)|Tiempo (minutos)|Precedentes|Sucesoras|ninguna|Suma",
    "Zadanie|Opis|Czas [s]|Czas [min]|Poprzedniki|Następniki|brak|Razem",
    "İş No|Açıklama|Süre (sn)|Süre (dk)|Öncül|Ardıl|yok|Toplam",
    "№|Операция|Время, с|Время, мин|Предшествующие|Последующие|нет|Итого",
    "工序|名称|作业时间/秒|时间（分钟）|紧前工序|紧后工序|无|合计",
    "作業番号|作業名|時間(秒)|時間(分)|先行作業|後続作業|なし|合計",
    "공정|작업내용|소요시간(초)|소요시간(분)|선행공정|후행공정|없음|합계",
    "Ülesanne|Kirjeldus|Kestus|Kestus (minutit)|Eelneb|Järgneb|–|Kokku",
    "Kazi|Maelezo|Muda|Muda (min)|Tangulizi|Fuata||Jumla",
    "Εργασία|Περιγραφή|Χρόνος|Χρόνος (λεπτά)|Προηγούμενες|Επόμενες|—|Σύνολο",
]
NAMES = [str, letter, lambda n: str(n * 10), "T{}".format, "OP-{:03d}".format, "{:02d}".format]
NAMES += [lambda n: f"1.{n}", lambda n: str(n - 1), "Op {}".format, lambda n: f"#{n}"]


def random_layout(seed):
    rng = random.Random(seed)
    ids, label, seconds, minutes, earlier, later, none, total = rng.choice(LANGUAGES).split("|")
    name, is_workbook, separator = rng.choice(NAMES), rng.random() < 0.2, rng.choice(",;\t|")
    mark = "," if separator != "," and rng.random() < 0.5 else "."
    title, time = rng.choice(
        [
            (seconds, lambda s: s),
            (seconds, lambda s: f"{s}{mark}00"),
            (seconds, lambda s: f"{s // 60}:{s % 60:02d}"),
            (seconds, lambda s: f"{s} s"),
            (minutes, lambda s: s / 60 if is_workbook else str(s / 60).replace(".", mark)),
        ]
    )
    heading, links = rng.choice([(earlier, before)] * 2 + [(later, behind)])
    glue = rng.choice([",", ", ", ";", " ; ", "\n"] + [" "] * (" " not in name(1)))
    none = rng.choice(["", none] + ["0"] * (name(1) != "0"))
    rows = [[ids, label, title, heading], *fan(name, time, links, glue, none)]
    if rng.random() < 0.4:
        rows.insert(rng.randint(2, 12), [""] * 4)
    if rng.random() < 0.4:
        footer = rng.choice([[total, ""], ["", total]])
        rows += [[""] * 4] * rng.randint(0, 1) + [[*footer, time(sum(TIMES)), ""]]
    order = rng.sample(range(4), 4) if rng.random() < 0.5 else list(range(4))
    if rng.random() < 0.3:
        order.remove(1)
    for _ in range(rng.choice([0, 0, 1, 2])):
        order.insert(rng.randint(0, len(order)), None)
    rows = [["" if column is None else row[column] for column in order] for row in rows]
    titles = [["Desk fan, line 2"], [], ["Revision", "C"], ["Shift", 2], ["Date", "2024-03-01"]]
    rows = rng.sample(titles, rng.choice([0, 0, 1, 2, 4])) + rows
    if is_workbook:
        return as_xlsx(*rng.sample([rows, [["Notes"], ["Checked by", "QA"]]], 2))
    return as_csv(rows, separator, rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


@settings(max_examples=150)
@given(seeds)
def test_any_mix_of_habits_gives_the_same_line(seed):
    assert_is_fan(read(random_layout(seed)))


@pytest.mark.parametrize("path", sorted(TABLES.glob("*.*")), ids=lambda path: path.name)
def test_sample_files(path):
    assert_is_fan(load(path))


TASKS = [["task", "time"], *([n, TIMES[n - 1]] for n in NUMBERS)]
LETTERED = [["Kazi", "Muda"], *([letter(n), TIMES[n - 1]] for n in NUMBERS)]
EDGES = [list(arc) for arc in ARCS]
LETTERED_EDGES = [[letter(a), letter(b)] for a, b in ARCS]
BACKWARDS = [[b, a] for a, b in ARCS]


def side_by_side(left, right):
    return [[*a, "", *b] for a, b in zip([*left, ["", ""]], right, strict=True)]


def in_minutes():
    return fan(time=lambda seconds: seconds / 60)


def clocked(shown, value):
    def edit(sheet):
        for (cell,) in sheet["C2:C13"]:
            cell.value, cell.number_format = value(cell.value), shown

    return as_xlsx([HEADER, *fan()], edit=edit)


LAYOUTS = {
    "no header": fan(),
    "no header, lettered": fan(letter, none="-"),
    "rows in reverse": [HEADER, *reversed(fan())],
    "header repeated": [HEADER, *fan()[:6], HEADER, *fan()[6:]],
    "headings": [HEADER, ["Motor"], *fan()[:6], [], ["Section 2"], *fan()[6:], ["* measured"]],
    "subtotals": [HEADER, *fan()[:3], ["", "Subtotal", 57], *fan()[3:], ["Total", "", 342]],
    "stale total": [HEADER, *fan(), ["Total", "", 300]],
    "numbered total": [HEADER, *fan(), [13, "Total", 342]],
    "total that counts the tasks": [HEADER, *fan(), ["Total", "", 342, 12]],
    "bare total": [HEADER, *fan(), ["", "", 342]],
    "figures below": [
        HEADER,
        *fan(),
        [],
        ["Total", "", 342],
        ["Stations", "", 6],
        ["Mean", "", 28],
    ],
    "comments": [["# exported, twice"], HEADER, *fan()[:3], ["# 99", "old", 5, ""], *fan()[3:]],
    "unit in the title": [["All times in minutes"], HEADER, *in_minutes()],
    "unit in a key": [["Unit", "min"], [], HEADER, *in_minutes()],
    "unit in a footnote": [HEADER, *in_minutes(), [], ["Note: times are given in minutes."]],
    "unit after a comma": [["Line 2 task times, minutes"], HEADER, *in_minutes()],
    "title that sounds like a header": [["Operation", "Fan", "Name", "Kim"], HEADER, *fan()],
    "shift length in a title": [["Available time (min): 480"], HEADER, *fan()],
    "letter that is no unit": [["Tâche", "Nom", "Durée d'usinage", "Antériorités"], *fan()],
    "word that ends like a unit": [["구분", "내용", "시간", "선행"], *fan()],
    "header in two languages": [HEADER, ["공정", "내용", "시간(분)", "선행"], *in_minutes()],
    "signatures below": [HEADER, *fan(), [], ["Prepared by", "Kim"], ["Revision", "", 3]],
    "loads below": [HEADER, *fan(), [], ["Station", "Tasks", "Time"], [1, "1 2 3", 57]],
    "links set off": [["time", "name", "", "id", "pred"]]
    + [[time, label, "", name, pred] for name, label, time, pred in fan(none=0)],
    "unit row": [HEADER, ["", "", "[min]", ""], *in_minutes()],
    "unit row with dashes": [HEADER, ["-", "-", "min", "-"], *in_minutes()],
    "unit column": with_column("unit", dict.fromkeys(NUMBERS, "min"), in_minutes()),
    "title with other units": [["Line for 60 fans per hour"], ["Made in 2 days"], HEADER, *fan()],
    "hundredths": [["id", "name", "time (cmin)", "pred"], *fan(time=lambda s: s * 100 // 60)],
    "thousands": [["id", "name", "ms", "pred"], *fan(time=lambda s: f"{s},000.0")],
    "three decimals": as_csv([HEADER, *fan(time="{},000".format)], ";"),
    "m.ss": [["id", "name", "time (m.ss)", "pred"], *fan(time=lambda s: f"0.{s}")],
    "clock text": [HEADER, *fan(time="00:00:{}".format)],
    "compound": [HEADER, *fan(time="0 min {} sec".format)],
    "binary noise": [HEADER, *fan(time=lambda s: repr(s * 0.1 * 3 / 0.3))],
    "two units": [[*HEADER[:2], "time (min)", "pred", "time (s)"]]
    + [[*row, time] for row, time in zip(in_minutes(), TIMES, strict=True)],
    "other numbers": with_column("Cost", {n: n * 7 % 5 for n in NUMBERS}),
    "running total": with_column("time so far", {n: sum(TIMES[:n]) for n in NUMBERS}),
    "data frame": [["", *HEADER], *([n, *row] for n, row in enumerate(fan()))],
    "index on the right": with_column("", {n: n - 1 for n in NUMBERS}),
    "floats as ids": [HEADER, *fan("{}.0".format)],
    "lists in brackets": [HEADER, *([*r[:3], before(n)] for n, r in enumerate(fan(), 1))],
    "other case": [HEADER, *([*row[:3], row[3].lower()] for row in fan(letter))],
    "joined by words": [HEADER, *fan(glue=" and ")],
    "guarded list": with_cell(11, "predecessors", '="8,10"'),
    "by description": [
        ["no", "name", "time", "after"],
        *([n, *row[1:]] for n, row in enumerate(fan(lambda n: f'"{LABELS[n - 1]}"'), 1)),
    ],
    "count beside ids": [["No", *HEADER], *([n, *row] for n, row in enumerate(fan(letter), 1))],
    "two columns of predecessors": [
        ["task", "time", "pred 1", "pred 2"],
        *([n, TIMES[n - 1], *before(n)] for n in NUMBERS),
    ],
    "both directions": with_column(
        "successors", {n: " ".join(map(str, behind(n))) for n in NUMBERS}
    ),
    "a row a predecessor": [
        ["task", "time", "predecessor"],
        *([n, TIMES[n - 1], other] for n in NUMBERS for other in before(n) or [""]),
    ],
    "lists without quotes": [
        ["task", "time", "predecessors"],
        *([letter(n), TIMES[n - 1], *map(letter, before(n))] for n in NUMBERS),
    ],
    "declared separator": b"sep=;\n" + as_csv([HEADER, *fan()], ";"),
    "aligned text": "\n".join(
        "".join(f"{cell!s:16}" for cell in row) for row in [HEADER, *fan(glue=" ")]
    ),
    "markdown": "\n".join(
        f"| {' | '.join(map(str, row))} |" for row in [HEADER, ["---"] * 4, *fan()]
    ),
    "edges below": [*TASKS, [], ["from", "to"], *EDGES],
    "edges below, unknown words": [*LETTERED, [], ["Kutoka", "Hadi"], *LETTERED_EDGES],
    "edges beside": side_by_side(TASKS, [["from", "to"], *EDGES]),
    "edges beside, unknown words": side_by_side(LETTERED, [["Kutoka", "Hadi"], *LETTERED_EDGES]),
    "edges first": as_xlsx([["Predecessor", "Successor"], *EDGES], TASKS),
    "edges by task": as_xlsx(TASKS, [["task", "predecessor"], *BACKWARDS]),
    "edges without a header": as_xlsx(TASKS, EDGES),
    "lettered edges without a header": as_xlsx(LETTERED, LETTERED_EDGES),
    "edges in unknown words": as_xlsx([["Kutoka", "Hadi"], *EDGES], [["Kazi", "Muda"], *TASKS[1:]]),
    "edges tell the ids": as_xlsx(
        [row[::-1] for row in LETTERED], [["from", "to"], *LETTERED_EDGES]
    ),
    "edges and a data frame's index": as_xlsx(
        [["", *TASKS[0]], *([n, *row] for n, row in enumerate(TASKS[1:]))], [["from", "to"], *EDGES]
    ),
    "edges with a count": as_xlsx(
        TASKS, [["#", "i", "j"], *([n, *e] for n, e in enumerate(EDGES))]
    ),
    "results on another sheet": as_xlsx([["station", "time"], [1, 57], [2, 45]], [HEADER, *fan()]),
    "time cells": clocked("mm:ss", lambda s: datetime.time(0, 0, s)),
    "elapsed time cells": clocked("[h]:mm:ss.0", lambda s: s / 86400),
    "unit in the number format": clocked('0.00 "min"', lambda s: s / 60),
    "list as a decimal": as_xlsx(with_cell(6, "predecessors", 2.5)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout):
    assert_is_fan(read(LAYOUTS[layout]))


def test_a_note_names_columns_units_and_what_was_left_out():
    rows = with_column("tool", {1: "press"}, in_minutes())
    read([["times in min"], *rows, ["Total", "", 5.7]], notes=(notes := []))
    said = {note.code: note.message for note in notes}
    assert "time C `time` in min" in said["table-columns"]
    assert "not used: E `tool`" in said["table-columns"]
    assert said["skipped-rows"].startswith("row 15 ")


def test_a_task_may_be_described_as_a_total():
    product = read([HEADER, *fan(), [13, "Total inspection", 5, ""]])
    assert product.steps[-1].label == "Total inspection"


def test_a_task_may_last_as_long_as_all_before_it():
    assert len(read([HEADER, [1, "a", 1, ""], [2, "b", 2, 1], [3, "c", 3, ""]]).steps) == 3


def test_a_merged_cell_holds_for_each_of_its_rows():
    rows = with_cell(3, "predecessors", "")
    assert_is_fan(read(as_xlsx(rows, edit=lambda sheet: sheet.merge_cells("D3:D4"))))


def test_a_list_that_became_thousands_is_split_again():
    def group_digits(sheet):
        sheet["D12"].value, sheet["D12"].number_format = 80100, "#,##0"

    assert_is_fan(read(as_xlsx([HEADER, *fan(lambda n: str(n * 10))], edit=group_digits)))


def test_a_range_means_every_task_in_it():
    product = read(with_cell(12, "predecessors", "8..11"))
    assert [rule.names[0] for rule in product.steps[-1].after] == ["8", "9", "10", "11"]


@pytest.mark.parametrize(
    ("title", "cycle"),
    [
        (["Cycle time", 60], 60),
        (["Takt time: 1.5 min"], 90),
        (["Taktzeit", 2, "min"], 120),
        (["Cycle time to be agreed"], None),
    ],
)
def test_the_cycle_time_in_a_title(title, cycle):
    product = read([title, [], HEADER, *fan()])
    assert_is_fan(product)
    assert product.cycle == cycle


def test_a_cycle_time_without_a_unit_is_not_used_beside_minutes():
    rows = [["Cycle time", 1], ["id", "name", "min", "pred"], *in_minutes()]
    assert read(rows, notes=(notes := [])).cycle is None
    assert [note.position.line for note in notes if note.code == "table-cycle"] == [1]


def test_edges_from_another_file(tmp_path):
    (edges := tmp_path / "edges.csv").write_bytes(as_csv([["from", "to"], *EDGES], ";"))
    assert_is_fan(read(TASKS, edges=str(edges)))
    read(TASKS, notes=(notes := []))
    assert "--edges" in notes[-1].help


def test_the_tables_in_the_manual_are_read():
    blocks = (ROOT / "docs" / "tables.md").read_text("utf-8").split("```")[1::2]
    plain, with_rules = (read(block) for block in blocks if block.lower().startswith("\ntask,"))
    assert len(plain.steps[3].after) == 2
    assert (len(with_rules.zones), with_rules.steps[3].station) == (2, (2, 4))


@pytest.mark.parametrize("word", ["e", "i", "y", "and"])
def test_a_word_for_and_is_not_the_task_of_that_letter(word):
    assert_is_fan(read([HEADER, *fan(letter, glue=f" {word} ")]))


def test_a_list_in_lower_case_keeps_the_task_that_looks_like_a_word_for_and():
    rows = [["task", "time", "predecessors"], *([name, 1, ""] for name in "BEF"), ["G", 1, "b e f"]]
    assert [rule.names for rule in read(rows).steps[-1].after] == [("B",), ("E",), ("F",)]


@pytest.mark.parametrize("header", [HEADER, ["Kazi", "Maelezo", "Muda", "Zilizotangulia"]])
@pytest.mark.parametrize("name", [str, letter])
@pytest.mark.parametrize("none", ["hakuna", "ei ole", "कोई नहीं"])
def test_a_word_for_none_is_known_by_its_place(header, name, none):
    notes = []
    assert_is_fan(read([header, *fan(name, none=none)], notes=notes))
    assert any(none in note.message for note in notes)


def test_a_data_frame_s_word_for_none():
    assert_is_fan(read(with_cell(1, "predecessors", "NaN")))


TIMES_ALONE = [["task", "time"], *zip(NUMBERS, TIMES, strict=True)]


@pytest.mark.parametrize("heading", [[], [["Precedence"]]])
@pytest.mark.parametrize("form", ["{} -> {}", "{}→{}", "{},{}", "{}-{}", "{} {}", "({}; {})"])
def test_edges_in_one_column(heading, form):
    edges = [*heading, *([form.format(*arc)] for arc in ARCS)]
    assert_is_fan(read(as_xlsx(TIMES_ALONE, edges), "tasks.xlsx"))


@pytest.mark.parametrize(
    "links",
    [
        [["task", "predecessor 1", "predecessor 2"], *([n, *before(n)] for n in NUMBERS)],
        [
            ["task", "predecessors", "successors"],
            *([n, *(";".join(map(str, side(n))) for side in (before, behind))] for n in NUMBERS),
        ],
        [["task", "P1", "P2"], *([n, *before(n)] for n in NUMBERS)],
        [["task", "successors"], *([n, *behind(n)] for n in NUMBERS)],
        [["no.", "predecessor", "successor"], *([n, *arc] for n, arc in enumerate(ARCS, 1))],
    ],
)
def test_three_columns_of_tasks_on_another_sheet(links):
    assert_is_fan(read(as_xlsx(TIMES_ALONE, links), "tasks.xlsx"))


@pytest.mark.parametrize("unit", ["0.01 min", "1/100 min", "hundredths of a minute"])
def test_hundredths_of_a_minute(unit):
    header = ["task", "description", f"time ({unit})", "predecessors"]
    assert_is_fan(read([header, *fan(time=lambda seconds: seconds * 5 // 3)]))


@pytest.mark.parametrize("header", [[], [["task", "time", "P1", "P2"]]])
@pytest.mark.parametrize("side", [before, behind])
def test_one_link_a_column_under_unknown_words(header, side):
    assert_is_fan(read([*header, *([n, TIMES[n - 1], *side(n)] for n in NUMBERS)]))
