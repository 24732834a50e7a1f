"""Real lines in task tables, `.alb` files and saved plans."""

import json
import shlex
from dataclasses import replace
from fractions import Fraction

import pytest

import asmdsl
from asmdsl import SpecError, TableOptions, UsageError
from asmdsl.cli.main import main
from tests.support.products import ROOT
from tests.support.real_lines import COMBINATIONS, real_product
from tests.support.reports import run, written

MIX = {"basic": 70, "deluxe": 30}
TIMES = [{"basic": 20, "deluxe": 26}, {"deluxe": 45}, {"basic": 9, "deluxe": 9}, {"basic": 12}]
LAYOUTS = {
    "a column each": "Task,Basic,Deluxe,Predecessors\nA,20,26,\nB,,45,A\nC,9,9,A\nD,12,-,B\n",
    "headed as times": (
        "Task;Pred;Time deluxe (s);Time basic (s)\nA;;26;20\nB;A;45;0\nC;A;9;9\nD;B;0;12\n"
    ),
    "in other units": (
        "Task,Model basic (s),Model deluxe (ms),Pred\nA,20,26000,\nB,,45000,A\n"
        "C,9,9000,A\nD,12,,B\n"
    ),
    "beside a mean": (
        "Task,Time,basic,deluxe,Pred\nA,21.8,20,26,\nB,13.5,,45,A\nC,9,9,9,A\nD,8.4,12,,B\n"
    ),
    "a row each": (
        "Task,Model,Time,Pred\nA,basic,20,\nA,deluxe,26,\nB,Deluxe,45,A\nC,all,9,A\nD,basic,12,B\n"
    ),
    "on its side": "Task,A,B,C,D\nTime basic,20,,9,12\nTime deluxe,26,45,9,\nPredecessors,,A,A,B\n",
}
HAVING = {
    "listed": 'Task,Time,Models,Pred\nA,20,"basic, deluxe",\nB,45,deluxe,A\nC,9,,A\nD,12,basic,B\n',
    "under another word": (
        "Task,Time,Gilt,Pred\nA,20,basic+deluxe,\nB,45,deluxe,A\nC,9,alle,A\nD,12,basic,B\n"
    ),
    "marked": "Task,Time,basic,deluxe,Pred\nA,20,x,x,\nB,45,,x,A\nC,9,X,X,A\nD,12,x,,B\n",
    "ones": "Task,Time,basic,deluxe,Pred\nA,20,1,1,\nB,45,0,1,A\nC,9,1,1,A\nD,12,1,0,B\n",
}
EXTRAS = (
    "Task,Time (min),{},Floor space (m2),Models,Pred\nA,0.5,{},1.5,basic,\n"
    "B,0.75,,2,all,A\nC,1,0,,deluxe,A\n"
)
ALB = """<number of tasks>
3
<cycle time>
10
<task times>
1 2
2 2
3 2
<precedence relations>
1,2
<task attribute values>
1,1:4
2,1:4
3,2:1.5
<attribute bounds per station>
1:{}
<end>
"""


def read(text, name="a.csv", notes=None, **line):
    on_note = None if notes is None else notes.append
    return asmdsl.load_bytes(text.encode(), name, on_note=on_note, **line)


def times_of(product):
    return [{m: t for m in MIX if (t := step.time_in(m)) is not None} for step in product.steps]


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_times_by_model(text):
    product = read(text, mix=MIX)
    assert times_of(product) == TIMES
    assert [[rule.names for rule in step.after] for step in product.steps] == [
        [],
        [("A",)],
        [("A",)],
        [("B",)],
    ]


@pytest.mark.parametrize("text", HAVING.values(), ids=HAVING)
def test_which_models_have_a_task(text):
    assert times_of(read(text, mix=MIX)) == [{"basic": 20, "deluxe": 20}, *TIMES[1:]]
    assert [step.time for step in read(text).steps] == [20, 45, 9, 12]


def test_the_hint_on_two_time_columns_leads_to_the_mix():
    with pytest.raises(SpecError) as failure:
        read(LAYOUTS["headed as times"])
    mix = shlex.split(failure.value.diagnostics[0].help.partition("--mix")[2])[0]
    product = read(LAYOUTS["headed as times"], mix=mix.replace("SHARE", "1"))
    assert product.work == Fraction(121, 2)


@pytest.mark.parametrize(
    ("header", "cell", "variance"),
    [
        ("SD", "0.05", 9),
        ("Std dev (s)", "3", 9),
        ("Variance", "0.0025", 9),
        ("표준편차", "0.05", 9),
        ("Varianz (s)", "2", 2),
    ],
)
def test_extra_columns_wait_for_their_options(header, cell, variance):
    text, notes = EXTRAS.format(header, cell), []
    assert asmdsl.solve(read(text, notes=notes), cycle=135).plan.model.is_textbook
    advice = " ".join(note.help for note in notes if note.code == "unused-column")
    assert all(
        option in advice for option in ("--confidence", "--mix", '--limit "Floor space (m2)=N"')
    )
    product = read(text, confidence=95, limits="floor space=3")
    assert [step.variance for step in product.steps] == [variance, 0, 0]
    assert [dict(step.uses).get("floor space") for step in product.steps] == [1.5, 2, None]


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (LAYOUTS["a column each"], {"mix": "basic=1,delux=1"}, "did you mean `Deluxe`"),
        (HAVING["marked"], {"confidence": 95}, "--column sd="),
        (HAVING["marked"], {"limits": "strain=1"}, "no column is headed `strain`"),
        (HAVING["listed"], {"table": TableOptions(columns={"models": "C"})}, "pass --mix"),
    ],
)
def test_an_option_without_its_column_is_refused(text, line, message):
    with pytest.raises(UsageError, match=message):
        read(text, **line)


@pytest.mark.parametrize(
    ("text", "code", "cell"),
    [
        (HAVING["listed"].replace("45,deluxe", "45,delux"), "unknown-model", "row 3, column C"),
        (HAVING["marked"].replace("45,,x", "45,,"), "unknown-model", "row 3, column A"),
        (LAYOUTS["a column each"].replace("9,9", "9,nine"), "bad-time", "row 4, column C"),
        (LAYOUTS["a row each"].replace("A,deluxe", "A,basic"), "given-twice", "row 3, column B"),
    ],
)
def test_a_faulty_cell_is_named(text, code, cell):
    with pytest.raises(SpecError) as failure:
        read(text, mix=MIX)
    assert [(found.code, found.position.cell) for found in failure.value.diagnostics] == [
        (code, cell)
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("features", COMBINATIONS, ids="-".join)
def test_a_converted_table_comes_back_with_the_options_that_it_names(features, suffix, tmp_path):
    product = real_product(2, features, liaisons=False)
    steps = [
        replace(
            s,
            after=(),
            insert="x y z",
            fixture=False,
            time=(s.time and s.time + 1) or None if s.times else s.time + 1,
            times={m: t + 1 for m, t in s.times},
        )
        for s in product.steps
    ]
    product = replace(product, steps=steps, robot="x y z", weights=None, cycle=30)
    product = replace(product, bases=(), directions=())
    (loss,) = asmdsl.convert(product, path := tmp_path / f"a{suffix}", force=True)
    options = shlex.split(loss.partition("again: ")[2])
    assert run("convert", path, *options, "-o", tmp_path / "b.asm").code == 0
    assert not asmdsl.diff(product, tmp_path / "b.asm").changes


def test_a_step_longer_than_the_cycle_is_built_twice(tmp_path):
    text = "Op,SMV,Predecessors\n1,0.2,\n2,0.75,1\n3,0.3,2\n"
    table = written(tmp_path, "a.csv", text)
    assert "--parallel 2" in run("solve", table, "--cycle", 40).err
    found = run("solve", table, "--cycle", 40, "--parallel", 2, "--json").json
    assert (found["operator_count"], found["operator_bound"], found["status"]) == (2, 2, "optimal")
    assert found["stations"][0]["copies"] == 2 and found["steps"][0]["side"] is None


@pytest.mark.parametrize("bound", ["7", "n.a.,7", "0,7"])
def test_alb_attributes_are_limits(bound, tmp_path):
    notes = []
    product = read(ALB.format(bound), "a.alb", notes)
    assert asmdsl.solve(product).plan.station_count == 2
    assert any("--limit 2=N" in note.help for note in notes)
    assert asmdsl.convert(product, tmp_path / "b.alb") == ()
    assert asmdsl.load(tmp_path / "b.alb") == product
    assert read(ALB.format(bound), "a.alb", limits="2=5").steps[2].uses == (("2", 1.5),)


def test_a_least_value_of_an_attribute_is_refused():
    with pytest.raises(SpecError, match="least value"):
        read(ALB.format("2,7"), "a.alb")


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize("features", COMBINATIONS[::2], ids="-".join)
def test_a_saved_plan_reads_back_at_its_least_cycle(features, suffix, tmp_path):
    product = real_product(1, features, liaisons=False)
    plan = asmdsl.solve(product, operators=5).plan
    asmdsl.save(plan, path := tmp_path / f"plan{suffix}")
    again = asmdsl.evaluate(product, plan=path)
    assert again.feasible and again.cycle == pytest.approx(plan.cycle, abs=2e-6)
    assert [(s.steps, s.copies) for s in again.stations] == [
        (s.steps, s.copies) for s in plan.stations
    ]


def test_only_a_real_line_needs_the_second_version(tmp_path):
    for spec, version in (("relay.asm", 1), ("bicycles.asm", 2)):
        paths = [tmp_path / "plan.json", tmp_path / "plan.csv"]
        assert run("solve", ROOT / "examples" / spec, "-o", paths[0], "-o", paths[1]).code == 0
        assert json.loads(paths[0].read_text())["format_version"] == version
        assert ("saved plan format" in paths[1].read_text()) == (version > 1)
    paths[1].write_text(paths[1].read_text().replace("format 2", "format 99"))
    with pytest.raises(SpecError, match="format version"):
        asmdsl.read_plan(paths[1])


def test_a_task_with_a_row_for_each_model_has_one_spread_and_one_use():
    text = "Task,Model,Time,SD,Bins,Pred\nA,basic,20,,{},\nA,deluxe,26,2,3,\nB,all,9,1,1,A\n"
    line = {"mix": MIX, "confidence": 95, "limits": {"Bins": 4}}
    first = read(text.format(""), **line).steps[0]
    assert (first.sd, first.uses) == (2, (("Bins", 3),))
    with pytest.raises(SpecError, match="has another Bins"):
        read(text.format(2), **line)


@pytest.mark.parametrize(("unit", "variance"), [("min²", 14400), ("s2", 4), ("min^2", 14400)])
def test_a_variance_has_its_own_unit(unit, variance):
    text = f"Task,Time (h),Variance ({unit}),Pred\nA,1,4,\nB,2,1,A\n"
    assert read(text, confidence=95).steps[0].variance == variance


@pytest.mark.parametrize(("header", "cell"), [("Std dev (%)", "10"), ("Std dev", "10%")])
def test_a_spread_in_percent_is_refused(header, cell):
    with pytest.raises(SpecError, match="is a percentage"):
        read(f"Task,Time,{header},Pred\nA,30,{cell},\nB,20,{cell},A\n", confidence=95)


def test_numbers_beside_a_time_may_be_counts():
    text = "Task,Time,basic,deluxe,Pred\nA,20,1,2,\nB,45,0,1,A\nC,9,4,4,A\n"
    with pytest.raises(UsageError, match="time=none, for counts --column time=B"):
        read(text, mix=MIX)
    for column, time in (("B", 40), ("none", 2)):
        product = read(text, mix=MIX, table=TableOptions(columns={"time": column}))
        assert product.steps[0].time_in("deluxe") == time
        assert product.steps[1].time_in("basic") is None


def test_a_row_of_demands_is_no_task():
    product = read(LAYOUTS["a column each"] + "Demand,700,300,\n", mix=MIX)
    assert [step.name for step in product.steps] == list("ABCD")


def test_shares_are_of_one_kind():
    with pytest.raises(UsageError, match="every model a percentage"):
        read(LAYOUTS["a column each"], mix="basic=0.7,deluxe=30%")


def test_shares_with_too_many_digits_are_blamed():
    spec = "model a share 1\nmodel b share 0.33333333333333331\ntask x time 5 time 7 for b\n"
    with pytest.raises(SpecError, match="shares have too many digits"):
        asmdsl.solve(asmdsl.parse(spec), cycle=10)


def test_planning_warns_of_a_spread_that_it_ignores(tmp_path, capsys):
    (spec := tmp_path / "a.asm").write_text("cycle 9\ntask a time 5 sd 2\n")
    assert main(["solve", str(spec)]) == 0
    assert "`sd` has no effect" in capsys.readouterr().err
