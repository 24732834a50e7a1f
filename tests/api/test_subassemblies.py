"""Products with subassemblies in every command, held to brute force on each level."""

import json
import math
from dataclasses import replace

import pytest

import asmdsl
from asmdsl import Severity, SpecError, Status, UsageError
from asmdsl.cli.main import main
from asmdsl.model.compiler import compile_model
from tests.support.brute_force import feasible_orders, feasible_plans
from tests.support.checks import errors
from tests.support.nested import nested_product
from tests.support.products import ROOT

WINCH = ROOT / "examples" / "winch.asm"


def models_of(whole, levels):
    """Each level with the time of what is built in place added, as the docs word it."""
    feeders = {feeder.name for feeder in whole.feeders}

    def time(step):
        is_in_place = step.name in levels and step.name not in feeders
        return step.time + (sum(map(time, levels[step.name].steps)) if is_in_place else 0)

    return {
        name: compile_model(
            replace(own, steps=[replace(step, time=time(step)) for step in own.steps]),
            cycle=whole.cycle if name in {None, *feeders} else 1000,
        )
        for name, own in levels.items()
    }


def is_stable(name, plan):
    return plan.stable and (name is None or plan.steps[-1].instability == 0)


def solved(ask, product, **options):
    try:
        return ask(product, workers=1, **options)
    except SpecError as error:
        assert {found.code for found in error.diagnostics} == {"step-too-long"}
        return None


@pytest.mark.parametrize("seed", range(120))
def test_every_command_agrees_with_brute_force(seed, tmp_path):
    whole, levels = nested_product(seed)
    assert asmdsl.parse(asmdsl.to_text(whole)) == whole
    models = models_of(whole, levels)
    orders = (len(list(feasible_orders(model))) for model in models.values())
    assert asmdsl.count(whole).sequences == math.prod(orders)
    plans = {name: list(feasible_plans(model)) for name, model in models.items()}
    result = solved(asmdsl.certify if seed % 3 == 0 else asmdsl.solve, whole)
    assert bool(errors(whole)) != all(plans.values())
    if not all(plans.values()):
        assert result is None or (result.status, result.plan) == (Status.INFEASIBLE, None)
        return
    plan, stable = result.plan, {n: [p for p in own if is_stable(n, p)] for n, own in plans.items()}
    assert plan.feasible and plan.stable == all(stable.values())
    found = {None: plan, **{each.name: each.plan for each in plan.all_subassemblies()}}
    assert found.keys() == levels.keys()
    if plan.stable:
        fewest = {name: min(p.station_count for p in own) for name, own in stable.items()}
        assert result.status == Status.OPTIMAL
        assert {name: own.station_count for name, own in found.items()} == fewest
        assert plan.total_operators == fewest[None] + sum(fewest[f.name] for f in whole.feeders)
    else:
        assert result.diagnostics
    strict = replace(whole, expectations=[asmdsl.Expectation("stable")])
    assert bool(errors(strict)) != plan.stable
    assert bool(errors(strict, plan=plan)) != plan.stable
    (row,) = asmdsl.sweep(whole, [whole.cycle], workers=1).rows
    assert (row.plan.stable, row.plan.total_operators) == (plan.stable, plan.total_operators)
    asmdsl.save(plan, path := tmp_path / f"plan.{('json', 'csv', 'xlsx')[seed % 3]}")
    for again in (asmdsl.evaluate(whole, plan=path), asmdsl.evaluate(whole, plan=plan)):
        assert (again.stable, again.total_operators) == (plan.stable, plan.total_operators)
        assert [(e.name, e.plan.stations) for e in again.all_subassemblies()] == [
            (e.name, e.plan.stations) for e in plan.all_subassemblies()
        ]
    asmdsl.save(plan, tmp_path / "plan.html")


def test_the_json_of_a_plan(capsys):
    assert main(["solve", str(WINCH), "--json"]) == 0
    plan = json.loads(capsys.readouterr().out)
    steps = {step["name"]: step for step in plan["steps"]}
    assert plan["sequence"][0] == "frame"
    assert (steps["gearbox"]["direction"], steps["gearbox"]["time"]) == ("+slant", 8)
    assert steps["gearbox"]["vector"] == pytest.approx([0, 0.6, -0.8])
    assert (steps["crank"]["vector"], steps["crank"]["time"]) == ([1, 0, 0], 9)
    below = {each["name"]: each for each in plan["subassemblies"]}
    assert below["gearbox"]["sequence"] == ["housing", "shaft", "lid", "spin"]
    assert (plan["operator_count"], plan["total_operators"], plan["turns"]) == (2, 4, 2)


def test_a_feeder_can_set_the_least_cycle():
    text = "part a time 2\npart b time 3\nfeeder b\ntask c time 7 in b\ntask d time 6 in b\n"
    result = asmdsl.certify(asmdsl.parse(text), stations=2)
    assert (result.plan.cycle, result.cycle_proven, result.plan.total_operators) == (7, True, 3)
    assert asmdsl.solve(asmdsl.parse(text.replace("time 3", "time 9")), stations=2).plan.cycle == 9
    assert errors(asmdsl.parse(f"{text}stations 2\nexpect efficiency >= 80%"))  # 5 s of 7


def test_times_and_uses_add_up_in_each_model():
    product = asmdsl.parse(
        "cycle 30\nmodel m\nmodel n\nmodel o\nlimit bins 9\nconfidence 90%\nsides l, r\n"
        "task x time 1\npart a time 1 for m time 2 for n uses bins 1 sd 3\n"
        "part b time 4 time 8 for n in a uses bins 2 sd 4 side r station 2"
    )
    plan = asmdsl.solve(product).plan
    (place,) = plan.stations[1].workplaces
    assert (place.side, place.loads, place.uses) == ("r", {"m": 5, "n": 10, "o": 0}, {"bins": 3})
    assert plan.product.steps[1].sd == 5


def test_a_subassembly_with_a_fixture_gets_the_base_that_leaves_nothing_loose():
    product = asmdsl.parse(
        "cycle 20\npart s time 1\npart a time 1 in s fixture\npart b time 1 in s\n"
        "liaison b to a free z\nweights cost 0"
    )
    result = asmdsl.solve(product)
    assert result.plan.stable and result.plan.subassemblies[0].plan.sequence == ("b", "a")


def test_a_sequence_lists_all_levels_or_leaves_one_out():
    notes, names = [], "housing,frame,lid,strut,shaft,spin,brace,gearbox,crank"
    plan = asmdsl.evaluate(WINCH, names, on_note=notes.append)
    assert {found.code for found in plan.violations} == {"broken-precedence-set", "no-direction"}
    assert [note.code for note in notes] == ["unlisted-subassembly"]


def test_a_diff_counts_the_feeders():
    old = asmdsl.load(WINCH)
    new = asmdsl.parse(old.source.text.replace("time 6", "time 19"))
    result = asmdsl.diff(old, new)
    assert result.verdict == "worse" and "with its feeders, needs 5 stations" in result.reason
    moved = asmdsl.parse(old.source.text.replace("feeder gearbox", "").replace("0 0.6", "0.6 0"))
    assert {c.subject for c in asmdsl.diff(old, moved).changes} == {
        "feeder gearbox",
        "direction slant",
    }


def test_each_line_is_rebalanced_from_its_own_plan(tmp_path):
    stations = [["housing"], ["shaft", "lid"], ["spin"]]
    saved = asmdsl.solve(WINCH).plan.to_dict()
    saved["subassemblies"] = [{"name": "gearbox", "stations": stations}]
    (path := tmp_path / "old.json").write_text(json.dumps(saved))
    plan = asmdsl.solve(WINCH, from_plan=path).plan
    gearbox = next(each.plan for each in plan.subassemblies if each.feeder)
    assert not plan.moves and {move.step for move in gearbox.moves} == {"shaft", "spin"}


def test_what_cannot_work_is_refused_by_name(tmp_path):
    with pytest.raises(UsageError, match="subassemblies"):
        asmdsl.study(WINCH, [0.2])
    with pytest.raises(UsageError, match="feeder"):
        asmdsl.solve(WINCH, from_plan={"frame": 1}, max_moves=1)
    with pytest.raises(SpecError, match=r"`in` clauses.*`fixture`.*`base`.*`direction`.*`feeder`"):
        asmdsl.convert(WINCH, tmp_path / "winch.csv")
    (found,) = errors(WINCH, plan={"frame": 1, "shaft": 1})
    assert found.severity == Severity.ERROR and "it is in `gearbox`" in found.message


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_plan_with_subassemblies_has_a_version_of_its_own(suffix, tmp_path):
    asmdsl.save(asmdsl.solve(WINCH), path := tmp_path / f"plan.{suffix}")
    assert any(mark in path.read_text() for mark in ('"format_version": 3', "plan format 3"))


def test_messages_say_which_line_they_are_about(tmp_path):
    plan, text = asmdsl.solve(WINCH).plan, WINCH.read_text()
    (found,) = errors(asmdsl.parse(text.replace("time 6", "time 16")), plan=plan)
    assert found.message.startswith("on the feeder line of `gearbox`, station 1 takes 29 s")
    (found,) = errors(asmdsl.parse(text.replace("time 2 ", "time 20")))
    assert "build it in place" in found.message and "`feeder crank`" in found.help
    asmdsl.save(plan, path := tmp_path / "plan.csv")
    path.write_text(path.read_text().replace("\n,lid,", "\n2,lid,"))
    assert "no station on the main line" in errors(WINCH, plan=path)[0].message
