import random
from dataclasses import replace
from fractions import Fraction

import pytest

from asmdsl.api.checking import check
from asmdsl.checking.expectations import value_of
from asmdsl.diagnostics import Position, Severity
from asmdsl.formats.loading import load
from asmdsl.language.parser import parse
from asmdsl.model.compiler import compile_model
from asmdsl.product import Expectation
from asmdsl.solvers import station_order
from tests.support.brute_force import feasible_plans
from tests.support.products import PRODUCTS, random_product

THREE_TASKS = "task a time 6\ntask b time 6\ntask c time 6\n"
UNSTABLE = """\
cycle 10
robot -z
part base time 1
part ring time 1 insert -z after base
part pin  time 1 insert +x after ring
liaison ring to base free +z
liaison pin to ring
liaison pin to base
"""


def summary(findings):
    return [(f.code, f.position and (f.position.line, f.position.column)) for f in findings]


def meets(plan, expectation):
    match expectation.metric:
        case "stable":
            return plan.stable
        case "turns":
            return plan.stable and plan.turns <= expectation.limit
        case "stations":
            return plan.station_count <= expectation.limit
        case "energy":
            return plan.energy.exact_total <= expectation.limit
    work = sum(step.time for step in plan.product.steps)
    return work / (plan.station_count * plan.model.cycle) >= expectation.limit


def near_misses(plans, rng):
    """Expectations at the edge of what can be met."""
    energy = min(plan.energy.exact_total for plan in plans)
    limits = {
        "stable": None,
        "turns": rng.randint(0, 1),
        "stations": max(1, min(plan.station_count for plan in plans) - (rng.random() < 0.2)),
        "energy": max(0, energy + rng.choice([0, 0, 1, Fraction(-1, 1000)])),
        "efficiency": Fraction(rng.randint(30, 80), 100),
    }
    chosen = enumerate(rng.sample(sorted(limits), rng.randint(1, 3)), 1)
    return [Expectation(metric, limits[metric], Position(line)) for line, metric in chosen]


def test_verdicts_and_best_values_agree_with_brute_force():
    seen = set()
    for seed in range(100):
        product = random_product(seed, max_steps=5, station_rules=seed % 3 == 0)
        if not (plans := list(feasible_plans(compile_model(product)))):
            continue
        expectations = near_misses(plans, random.Random(seed))
        findings = check(replace(product, expectations=expectations))
        failures = [finding for finding in findings if finding.severity != Severity.WARNING]
        is_met = any(all(meets(plan, e) for e in expectations) for plan in plans)
        assert is_met == (not failures), seed
        assert all(failure.code == "unmet-expectation" for failure in failures), seed
        messages = {failure.position: failure.message for failure in failures}
        for e in expectations:
            if e.metric in ("stations", "energy") and not any(meets(plan, e) for plan in plans):
                best = min(float(value_of(plan, e.metric)) for plan in plans)
                assert float(messages[e.position].partition("possible is ")[2]) == best, seed
                seen.add(e.metric)
    assert seen == {"stations", "energy"}


def test_an_unmet_expectation_is_reported_on_its_line_with_the_best_value():
    (found,) = check(
        parse(f"cycle 10\n{THREE_TASKS}expect stations <= 3\nexpect efficiency >= 85%")
    )
    assert summary([found]) == [("unmet-expectation", (6, 1))]
    assert found.message.endswith("the highest possible is 60%")


def test_expectations_that_can_be_met_alone_but_not_together():
    # Its fewest stations are 6, but a stable plan needs 7.
    text = (PRODUCTS / "small" / "n08_17.asm").read_text() + "\nexpect stations <= 6\n"

    def errors(text):
        return [f.message for f in check(parse(text), cycle=11) if f.severity != Severity.WARNING]

    assert errors(text) == []
    stations, stable = errors(text + "expect stable\n")
    assert stations.endswith("together with `expect stable`: the fewest possible then is 7")
    assert "together with `expect stations <= 6`" in stable


def test_no_stable_sequence_is_a_warning_that_names_the_turn_and_the_loose_parts():
    (found,) = check(parse(UNSTABLE))
    assert summary([found]) == [("no-stable-sequence", (5, 6))]
    assert found.severity == Severity.WARNING
    assert "before `pin`, while `ring` is loose" in found.message
    assert check(parse("# allow-file: no-stable-sequence\n" + UNSTABLE)) == []


@pytest.mark.parametrize("line", ["expect stable", "expect turns <= 5"])
def test_no_stable_sequence_is_an_error_where_one_is_expected(line):
    (found,) = check(parse(UNSTABLE + line))
    assert summary([found]) == [("unmet-expectation", (9, 1))]
    assert "before `pin`, while `ring` is loose" in found.message


def test_without_a_proof_an_expectation_is_undecided():
    (found,) = check(parse(f"cycle 10\n{THREE_TASKS}expect stations <= 2"), time_limit=0)
    assert summary([found]) == [("undecided-expectation", (5, 1))]
    assert found.severity == Severity.UNDECIDED


def test_without_a_proof_feasibility_is_undecided():
    text = "cycle 9\ntask a time 4\ntask b time 4 after a\ntask c time 4 after b\ntogether a, c"
    assert summary(check(parse(text), time_limit=0)) == [("undecided-feasibility", None)]


def test_without_a_proof_instability_is_only_a_note():
    notes = []
    assert check(parse(UNSTABLE), time_limit=0, on_note=notes.append) == []
    assert summary(notes) == [("undecided-stability", None)]


def test_on_given_stations_expectations_hold_at_the_least_cycle():
    assert check(parse(f"stations 2\n{THREE_TASKS}expect efficiency >= 75%")) == []
    (found,) = check(parse(f"stations 2\n{THREE_TASKS}expect efficiency >= 76%"))
    assert found.message.endswith("the highest possible is 75%")


def test_a_spec_without_a_cycle_time_is_checked_as_far_as_it_can_be():
    notes = []
    assert check(parse(THREE_TASKS + "expect stable"), on_note=notes.append) == []
    assert summary(notes) == [("loads-unchecked", None)]
    product = parse(THREE_TASKS + "together a, b\napart a, b\nexpect stations <= 2")
    assert summary(check(product)) == [("conflicting-stations", (5, 1)), ("no-cycle", (6, 1))]
    assert check(parse(THREE_TASKS + "expect stations <= 2"), cycle=12) == []


def test_the_relay_meets_its_optimum_and_no_more():
    def errors(*expectations):
        relay = replace(load(PRODUCTS / "relay.asm"), expectations=expectations)
        return [f.message for f in check(relay, cycle=8) if f.severity != Severity.WARNING]

    assert errors(Expectation("stations", 7), Expectation("energy", "13.375")) == []
    assert errors(Expectation("energy", "13.374")) == [
        "`expect energy <= 13.374` cannot be met: the least possible is 13.375"
    ]


def test_a_built_line_keeps_its_own_cuts():
    product = parse("cycle 10\ntask a time 6\ntask b time 6\ntask c time 1 after b\n")
    assert check(product, plan={"a": 1, "b": 2, "c": 3}) == []
    assert summary(check(product, plan={"c": 1, "a": 2, "b": 2})) == [
        ("overloaded-station", (1, 1)),
        ("broken-after", (4, 15)),
    ]
    assert summary(check(product, plan={"a": 1, "b": 2})) == [("missing-step", (4, 6))]


def test_a_line_with_other_steps_is_still_held_to_the_spec_on_the_common_ones():
    product = parse("cycle 10\ntask a time 6\ntask b time 6 after c\ntask c time 1\napart a, c")
    findings = check(product, plan={"a": 1, "b": 1, "gone": 2})
    assert [f.code for f in findings] == ["unknown-step", "overloaded-station", "missing-step"]


def test_a_built_line_is_held_to_the_expectations():
    product = parse(f"cycle 12\n{THREE_TASKS}expect stations <= 2")
    findings = check(product, plan={"a": 1, "b": 2, "c": 3})
    assert summary(findings) == [("plan-misses-expectation", (5, 1))]


def test_a_built_line_that_turns_loose_parts_gets_a_warning():
    product = parse(UNSTABLE.replace(" after ring", " after base"))
    findings = check(product, plan={"base": 1, "ring": 2, "pin": 3})
    assert summary(findings) == [("unstable-plan", (5, 6))]


@pytest.mark.parametrize(("tries", "verdict"), [(0, "undecided"), (100_000, "error")])
def test_a_line_misses_stability_only_if_every_order_was_tried(monkeypatch, tries, verdict):
    monkeypatch.setattr(station_order, "_SPARE_TRIES", tries)
    chores = [f"chore{index}" for index in range(6)]
    text = UNSTABLE.replace(" after ring", " after base") + "expect stable\n"
    product = parse(text + "".join(f"task {name} time 1\n" for name in chores))
    line, notes = dict.fromkeys(["base", "ring", *chores], 1) | {"pin": 2}, []
    findings = {f.code: f.severity for f in check(product, plan=line, on_note=notes.append)}
    assert findings["plan-misses-expectation"] == verdict
    assert [note.code for note in notes] == ["undecided-order"] * (verdict == "undecided")


def test_what_was_assumed_of_a_plan_s_file_is_told(tmp_path):
    (path := tmp_path / "line.csv").write_text("step,station\na,10\nb,20\nc,30\n")
    notes = []
    assert check(parse(f"cycle 10\n{THREE_TASKS}"), plan=path, on_note=notes.append) == []
    assert [note.code for note in notes] == ["station-numbers"]
