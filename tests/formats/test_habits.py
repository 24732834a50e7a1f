"""Each habit of real task lists, in any language, place and kind of file."""

import random

import pytest
from hypothesis import given, settings

from asmdsl.diagnostics import SpecError
from asmdsl.formats.exporting import predecessors
from tests.formats.fan import LABELS, as_csv, as_ods, as_xls, as_xlsx, offers, read
from tests.support.products import seeds

WORDS = ["id", "name", "time", "before", "total", "station", "level", "count", "rate", "a", "b"]
LANGUAGES = [
    "Task|Description|Time (s)|Predecessors|Total|Station|Outline Level|Helpers|Pcs/h|From|To",
    "Nr.|Arbeitsgang|Dauer|Vorgänger|Summe|Station|Gliederungsebene|Anzahl Helfer|Stück/h|Von|Nach",
    "Tarea|Nombre|Tiempo|Precedentes|Suma|Puesto|Nivel|Ayudantes|Piezas por hora|Desde|Hasta",
    "工序|名称|时间|紧前工序|合计|工位|大纲级别|人数|件/小时|前|后",
    "번호|작업내용|시간|선행공정|합계|작업장|개요 수준|인원|개/시간|앞|뒤",
    "Kazi|Maelezo|Muda|Tangulizi|Jumla|Kituo|Ngazi|Wasaidizi|Vipande/h|Kutoka|Hadi",
]
NAMES = [str, lambda n: chr(64 + n), lambda n: str(n * 10), "T{}".format, "OP-{:03d}".format]


class Line:
    """A random line with 12 tasks, whose different times tell them apart."""

    def __init__(self, rng):
        self.rng = rng
        self.word = dict(zip(WORDS, rng.choice(LANGUAGES).split("|"), strict=True))
        self.name = rng.choice(NAMES)
        self.tasks = range(1, 13)
        self.time = dict(zip(self.tasks, rng.sample(range(13, 100), 12), strict=True))
        self.arcs = {(rng.randint(max(1, b - 3), b - 1), b) for b in self.tasks[1:]}
        self.arcs |= {(a, rng.randint(a + 2, 12)) for a in rng.sample(range(1, 11), 4)}
        self.label = dict(zip(self.tasks, LABELS, strict=True))

    def links(self, task, name=None):
        return ";".join((name or self.name)(a) for a, b in sorted(self.arcs) if b == task)

    def columns(self, *keys):
        cell = {
            "id": self.name,
            "name": self.label.get,
            "time": self.time.get,
            "before": self.links,
        }
        return [[self.word[key] for key in keys], *([cell[k](n) for k in keys] for n in self.tasks)]

    def without_arcs(self):
        self.arcs = set()
        return self


def beside(rows, header, cells):
    return [[*row, cell] for row, cell in zip(rows, [header, *cells], strict=True)]


def turn(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def marks(line):
    yes, no = line.rng.choice([(1, 0), (1, ""), ("x", ""), ("X", "-"), ("✓", "")])
    rows = [[yes if (a, b) in line.arcs else no for b in line.tasks] for a in line.tasks]
    return turn(rows) if line.rng.random() < 0.5 else rows


def matrix_beside_the_tasks(line):
    square = [list(map(line.name, line.tasks)), *marks(line)]
    if line.rng.random() < 0.3:
        ids, times = (line.columns(key) for key in ("id", "time"))
        return [[[*a, *b, *c] for a, b, c in zip(ids, square, times, strict=True)]]
    left = line.columns(*line.rng.choice([("id", "time"), ("id", "name", "time")]))
    return [[[*a, *b] for a, b in zip(left, square, strict=True)]]


def matrix_apart(line):
    name = line.rng.choice([line.name, str])
    rows = [[name(n), *row] for n, row in zip(line.tasks, marks(line), strict=True)]
    matrix = [[line.rng.choice(["", line.word["id"]]), *map(name, line.tasks)], *rows]
    if line.rng.random() < 0.3:
        matrix = [[int((a, b) in line.arcs) for b in line.tasks] for a in line.tasks]
        return [line.columns("id", "time"), matrix]
    tasks = line.columns("id", "time")
    return line.rng.choice([[tasks, matrix], [matrix, tasks], [[*tasks, [], *matrix]]])


def tasks_in_columns(line):
    keys = line.rng.choice([("id", "time", "before"), ("id", "name", "before", "time")])
    header, *rows = line.columns(*keys)
    if line.rng.random() < 0.3:
        return [[*turn([header, *rows[:7]]), [], *turn([header, *rows[7:]])]]
    return [turn([header, *rows])]


def two_halves(line):
    header, *rows = line.columns("id", "time", "before")
    return [[header * 2, *([*a, *b] for a, b in zip(rows[:6], rows[6:], strict=True))]]


def column_for_each_station(line):
    line.without_arcs()
    title = line.rng.choice([f"{line.word['station']} {{}}".format, "WS{}".format, int])
    blank, rows = line.rng.choice(["", 0]), line.columns(line.rng.choice(["id", "name"]))
    for station in range(1, 5):
        cells = [line.time[n] if (n + 2) // 3 == station else blank for n in line.tasks]
        rows = beside(rows, title(station), cells)
    loads = [sum(cell or 0 for cell in column) for column in turn(rows[1:])[1:]]
    return [rows + [[line.word["total"], *loads]] * line.rng.randint(0, 1)]


def edges_that_count_rows(line):
    line.label[9] = line.label[line.rng.choice([3, 9])]
    first = line.rng.choice([0, 1])
    edges = [[a - 1 + first, b - 1 + first] for a, b in sorted(line.arcs)]
    return [line.columns("name", "time"), [[line.word["a"], line.word["b"]], *edges]]


def links_that_count_rows(line):
    line.name = str
    line.label[9] = line.label[line.rng.choice([3, 9])]
    return [line.columns("name", "time", "before")]


def no_ids(line):
    line.label[9] = line.label[3]
    rows = beside(line.without_arcs().columns("name", "time"), "Q", ["VA", "NVA", "VA"] * 4)
    return [rows + [[line.word["total"], sum(line.time.values())]] * line.rng.randint(0, 1)]


def counts(line):
    cells = [line.rng.choice(["", "-", 1, 1, 2, 3]) for _ in line.tasks]
    line.name = str
    return [beside(line.without_arcs().columns("id", "name", "time"), line.word["count"], cells)]


def rates(line):
    line.word["time"] = "ST"
    cells = [round(3600 / line.time[n]) for n in line.tasks]
    return [beside(line.columns("id", "time", "before"), line.word["rate"], cells)]


def spare_rows(line):
    spare = line.rng.choice(
        [lambda n: ["", "", 0, ""], lambda n: [0, 0, 0, 0], lambda n: [line.name(n), "", 0, ""]]
    )
    total = [[line.word["total"], "", sum(line.time.values())]] * line.rng.randint(0, 1)
    return [[*line.columns("id", "name", "time", "before"), *map(spare, range(13, 21)), *total]]


def project_plan(line):
    how = line.rng.choice(["level", "code", "nothing"])
    line.name = lambda n: (
        f"{1 + (n > 6)}.{(n - 1) % 6 + 1}" if how == "code" else str(n + 1 + (n > 6))
    )
    rows = line.columns("id", "name", "time", "before")
    for at, group in ((7, line.tasks[6:]), (1, line.tasks[:6])):
        times = [line.time[n] for n in group]
        time = sum(times) if how == "nothing" else line.rng.randint(max(times) + 1, sum(times))
        rows.insert(at, [1 + (at > 1) if how == "code" else at + (at > 1), f"Unit {at}", time, ""])
    levels = [1, *[2] * 6] * 2
    return [beside(rows, line.word["level"], levels) if how == "level" else rows]


HABITS = [matrix_beside_the_tasks, matrix_apart, tasks_in_columns, two_halves, no_ids, counts]
HABITS += [column_for_each_station, edges_that_count_rows, links_that_count_rows, rates]
HABITS += [spare_rows, project_plan]


def saved(sheets, rng):
    """Somewhere on the sheet, in some kind of file."""
    titles = rng.choice([[], [], [["Desk fan, line 2"]], [["Desk fan"], ["Revision", "C"], []]])
    margin = [""] * rng.choice([0, 0, 2])
    sheets = [[*titles, *([*margin, *row] for row in rows)] for rows in sheets]
    if len(sheets) == 1 and rng.random() < 0.6:
        return as_csv(sheets[0], rng.choice(",;\t"))
    return rng.choice([as_xlsx, as_xls, as_xls, as_ods])(*sheets)


def is_line(product, line):
    time = {step.name: step.time for step in product.steps}
    arcs = {(time[name], step.time) for step in product.steps for name in predecessors(step)}
    is_timed = sorted(time.values()) == sorted(line.time.values())
    return is_timed and arcs == {(line.time[a], line.time[b]) for a, b in line.arcs}


def check_habit(habit, seed):
    line = Line(rng := random.Random(seed))
    data = saved(habit(line), rng)
    try:
        assert is_line(read(data), line)
    except SpecError as error:
        # Under words that we do not know, a count may pass for a time.
        assert habit in (counts, project_plan) and line.word["id"] == "Kazi"
        assert is_line(read(data, **next(offers(error.diagnostics[0]))), line)


@pytest.mark.parametrize("habit", HABITS)
@settings(max_examples=25)
@given(seeds)
def test_a_habit_is_read_in_any_language_and_place(habit, seed):
    check_habit(habit, seed)
