import random
import unicodedata

import pytest
from hypothesis import given, settings

from asmdsl.api.checking import evaluate
from asmdsl.checking.given_line import evaluate_line
from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.plans import write_plan
from asmdsl.language.parser import parse
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from asmdsl.product import Liaison, Product, Step
from asmdsl.solvers import station_order
from tests.support.brute_force import feasible_orders
from tests.support.products import PRODUCTS, known_answers, random_product, seeds
from tests.support.reports import LAMP, RELAY, RELAY_SEQUENCE, TABLE, written

LAMP_ORDER = ["base", "socket", "cable", "shade", "test"]


def test_agrees_with_every_known_score():
    for row in known_answers("scores.csv"):
        plan = evaluate(PRODUCTS / row["file"], row["sequence"], cycle=row["cycle"])
        assert plan.energy.total == pytest.approx(float(row["energy"]), abs=1e-6), row
        assert (plan.feasible, plan.stable) == (row["feasible"] == "1", row["stable"] == "1")
        assert plan.station_count == int(row["stations"])


@pytest.mark.parametrize("text", ['é,"a, b",c d', ' é , "a, b", c d,\n', 'é  "a, b" "c d"'])
def test_a_sequence_is_split_at_commas_or_else_spaces(text):
    product = Product([Step("é", 1), Step("a, b", 1), Step("c d", 1)], cycle=5)
    assert evaluate(product, unicodedata.normalize("NFD", text)).sequence == ("é", "a, b", "c d")


def test_unknown_repeated_and_missing_steps_come_in_one_error():
    with pytest.raises(SpecError) as raised:
        evaluate(parse(LAMP), "base,base,socket,cabel,shade,test")
    unknown, repeated, missing = raised.value.diagnostics
    assert (unknown.code, unknown.help) == ("unknown-step", "did you mean `cable`?")
    assert repeated.code == "repeated-step"
    assert "`base`" in repeated.message
    assert (missing.code, missing.position.line) == ("missing-step", 6)


def test_an_unknown_step_is_shown_at_its_place_in_the_plan(tmp_path):
    path = written(tmp_path, "plan.json", '{"stations": [\n  ["a"],\n  ["b"]]}')
    with pytest.raises(SpecError) as raised:
        evaluate(Product([Step("a", 1)], cycle=5), plan=path)
    (unknown,) = raised.value.diagnostics
    assert (unknown.source.name, unknown.position.line, unknown.position.column) == (
        str(path),
        3,
        4,
    )


@pytest.mark.parametrize("given", [{}, {"sequence": LAMP_ORDER, "plan": {"base": 1}}])
def test_it_takes_one_thing_to_evaluate(given):
    with pytest.raises(UsageError):
        evaluate(parse(LAMP), **given)


def test_a_plan_keeps_its_own_cuts_and_its_empty_stations():
    plan = evaluate(parse(LAMP), plan=dict(zip(LAMP_ORDER, [1, 1, 2, 4, 4], strict=True)))
    assert [len(station.steps) for station in plan.stations] == [2, 1, 0, 2]
    assert plan.feasible


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_saved_plan_keeps_its_cycle_and_says_so(tmp_path, suffix):
    saved, notes = evaluate(RELAY, RELAY_SEQUENCE, cycle=21), []
    write_plan(saved, path := tmp_path / f"plan{suffix}")
    assert evaluate(RELAY, plan=path, on_note=notes.append) == saved
    assert [note.code for note in notes] == ["plan-cycle"]
    assert "21 s, not the spec's 14 s" in notes[0].message
    assert {v.code for v in evaluate(RELAY, plan=path, cycle=14).violations} == {
        "overloaded-station"
    }


def test_a_cycle_from_demand_survives_saving_without_a_note(tmp_path):
    product, notes = parse("demand 700 per 1 h\ntask a time 5"), []
    write_plan(saved := evaluate(product, ["a"]), path := tmp_path / "plan.json")
    assert evaluate(product, plan=path, on_note=notes.append).model.cycle == saved.model.cycle
    assert notes == []


def test_a_line_is_held_to_the_models_cycle():
    saved = evaluate(RELAY, RELAY_SEQUENCE, cycle=21)
    assert not evaluate_line(compile_model(saved.product), saved).feasible


def test_a_tables_current_line_needs_no_cycle(tmp_path):
    plan = evaluate(written(tmp_path, "line.csv", TABLE))
    assert (plan.cycle, plan.station_count, plan.feasible) == (40, 3, True)


@settings(max_examples=150)
@given(seeds)
def test_the_order_within_stations_is_feasible_and_stable_whenever_one_is(seed):
    rng, model = random.Random(seed), compile_model(random_product(seed), cycle=1000)
    orders = list(feasible_orders(model))
    cut = rng.choice(orders) if orders and rng.random() < 0.8 else range(model.size)
    station_of = dict(zip(cut, sorted(rng.choices(range(3), k=model.size)), strict=True))
    by_step = [station_of[step] for step in range(model.size)]
    fitting = [o for o in orders if list(o) == sorted(o, key=station_of.get)]
    plan = evaluate_line(model, {name: by_step[step] + 1 for step, name in enumerate(model.names)})
    assert list(plan.station_of) == by_step
    assert plan.feasible == bool(fitting)
    assert plan.stable == any(score(model, order, by_step).stable for order in fitting)


def test_a_long_station_listed_backwards_is_put_in_order():
    steps = [Step(f"p{i}", 1, after=[f"p{i - 1}"] if i else []) for i in range(3000)]
    liaisons = [Liaison(f"p{i}", f"p{i - 1}") for i in range(1, 3000)]
    model = compile_model(Product(steps, liaisons, cycle=3000))
    assert evaluate_line(model, dict.fromkeys(reversed(model.names), 1)).stable


def test_a_search_that_gives_up_does_not_blame_the_line_outright(monkeypatch):
    monkeypatch.setattr(station_order, "_SPARE_TRIES", 0)
    leaves = [f"leaf{index}" for index in range(8)]
    steps = [Step(name, 1) for name in ("hub", *leaves, "far", "bridge")]
    liaisons = [Liaison(name, "hub") for name in (*leaves, "bridge")] + [Liaison("far", "bridge")]
    line = dict.fromkeys(["hub", *leaves, "far"], 1) | {"bridge": 2}
    (violation,) = evaluate(Product(steps, liaisons, cycle=20), plan=line).violations
    assert "gave up" in violation.help
