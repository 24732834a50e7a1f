import random
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asmdsl.api.converting import convert
from asmdsl.cli.main import main
from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.exporting import exported, predecessors
from asmdsl.formats.loading import load, load_bytes
from asmdsl.product import After, Demand, Product, Step
from tests.formats.fan import TABLES, assert_is_fan
from tests.support.products import PRODUCTS, random_product, seeds

NAMES = ["a", "A", "0", "1", "01", "1,2", "1;2", "2", "1.5", "a b", "none", "-", "=1+1", "'=x"]
NAMES += ["</script><b>", 'say "hi"', "기어", "time", "1-2", "@home", "#3", "x|y", "é"]


def meaning(product):
    steps = {
        step.name: (step.time, step.kind, step.label, set(predecessors(step)), step.station)
        for step in product.steps
    }
    zones = {(zone.kind, frozenset(zone.names)) for zone in product.zones}
    return steps, zones, product.name, product.cycle, product.stations


def task_list(seed, pool=NAMES):
    """A random product that a table can hold, with names that invite a misread."""
    rng = random.Random(seed)
    product = random_product(seed, rng.randint(1, 9), plain=True, station_rules=True)
    new = dict(zip((s.name for s in product.steps), rng.sample(pool, 9), strict=False))
    steps = [
        replace(
            step,
            name=new[step.name],
            time=step.time * rng.choice([1, Fraction(1, 4), Fraction("100.001")]),
            kind=rng.choice(["task", "part"]),
            label=rng.choice([None, "two\nlines", *NAMES]),
            after=[After(new[name]) for name in predecessors(step)],
        )
        for step in product.steps
    ]
    zones = [replace(zone, names=[new[name] for name in zone.names]) for zone in product.zones]
    name, stations = rng.choice([None, "=Fan, 2"]), rng.choice([None, 40])
    return Product(steps, zones=zones, name=name, cycle=rng.choice([None, 900]), stations=stations)


@settings(max_examples=120)
@given(seeds, st.sampled_from([".csv", ".csv", ".tsv", ".xlsx", ".asm"]))
def test_a_task_list_round_trips(seed, suffix):
    content, losses = exported(product := task_list(seed), suffix)
    assert not losses
    assert meaning(load_bytes(content, f"a{suffix}")) == meaning(product)


@settings(max_examples=60)
@given(st.lists(st.text(min_size=1), min_size=1, max_size=4, unique=True))
def test_any_names_round_trip_or_are_named_as_lost(names):
    steps = [Step(name, 1, "task", after=names[:index]) for index, name in enumerate(names)]
    content, losses = exported(Product(steps), ".csv")
    assert losses or meaning(load_bytes(content, "a.csv")) == meaning(Product(steps))


@settings(max_examples=40)
@given(seeds)
def test_alb_round_trips(seed):
    content, _ = exported(task_list(seed), ".alb")
    numbered = load_bytes(content, "a.alb")
    assert [step.time for step in numbered.steps] == [step.time for step in task_list(seed).steps]
    assert exported(numbered, ".alb") == (content, [])


@pytest.mark.parametrize("path", sorted(TABLES.glob("*.*")), ids=lambda path: path.name)
def test_every_table_becomes_a_spec_with_its_descriptions(tmp_path, path):
    spec = tmp_path / "fan.asm"
    assert convert(path, spec, cycle=60) == ()
    assert_is_fan(product := load(spec))
    assert meaning(product) == meaning(replace(load(path), cycle=60))


def test_the_order_strength_of_an_alb_file(tmp_path):
    """Of the 66 pairs of tasks, 48 are ordered."""
    convert(TABLES / "decimal_comma.alb", tmp_path / "fan.alb")
    assert "<order strength>\n0.727\n" in (tmp_path / "fan.alb").read_text()


def test_a_loss_is_refused_by_name_unless_forced(tmp_path):
    with pytest.raises(SpecError, match=r"lossy-conversion.*liaisons.*`robot`"):
        convert(PRODUCTS / "relay.asm", table := tmp_path / "relay.csv")
    assert not table.exists()
    assert "the `robot` directions" in convert(PRODUCTS / "relay.asm", table, force=True)
    assert len(load(table).steps) == 10


def test_a_demand_becomes_a_cycle_time(tmp_path):
    product = Product([Step("1", 5, "task")], demand=Demand(360, "7 h"))
    assert len(convert(product, tmp_path / "a.alb", force=True)) == 1
    assert load(tmp_path / "a.alb").cycle == 70


def test_a_spec_keeps_its_comments_and_is_never_overwritten(tmp_path):
    (spec := tmp_path / "a.asm").write_text("# why\ntask a time 1\n")
    convert(spec, tmp_path / "b.asm")
    assert "# why" in (tmp_path / "b.asm").read_text()
    with pytest.raises(UsageError, match="is the input"):
        convert(spec, spec)


def test_the_command(tmp_path, capsys):
    table, out = str(TABLES / "german_minutes.csv"), str(tmp_path / "fan.alb")
    assert main(["convert", table, "-o", out]) == 1
    assert "descriptions" in capsys.readouterr().err
    options = ["--column", "description=none", "--separator", "semicolon", "--cycle", "1min"]
    assert main(["convert", table, "-o", out, *options]) == 0
    assert meaning(load(out)) == meaning(load(TABLES / "decimal_comma.alb"))
    assert main(["convert", table, "-o", out, "--column", "time"]) == 2
    assert main(["convert", table, "-o", str(tmp_path / "fan.pdf")]) == 2


@pytest.mark.parametrize("name", ["_x000D_", "a_x005F_b", "x005F_"])
def test_a_name_that_looks_like_an_escape_survives_a_workbook(tmp_path, name):
    (spec := tmp_path / "a.asm").write_text(f'task "{name}" time 1\ntask b time 2 after "{name}"')
    assert convert(spec, tmp_path / "a.xlsx") == ()
    assert [step.name for step in load(tmp_path / "a.xlsx").steps] == [name, "b"]
