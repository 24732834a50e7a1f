"""What a report says about a real line."""

import re

import pytest

import asmdsl
from asmdsl import Limit, Product, Step, Variant
from tests.support.products import ROOT
from tests.support.real_lines import COMBINATIONS, real_product
from tests.support.reports import HOSTILE, run

EXAMPLES = ROOT / "examples"


def test_the_rule_that_binds_is_the_one_whose_change_saves_a_station():
    text = " ".join(run("solve", EXAMPLES / "bicycles.asm").out.split())
    assert "4 stations at" in text and "What binds most is the limit of 9 on `strain`" in text
    assert "3 stations at" in run("solve", EXAMPLES / "bicycles.asm", "--limit", "strain=10").out


def test_a_step_that_sets_the_cycle_is_named():
    assert "`buttons` alone allows" in run("solve", EXAMPLES / "shirt.asm", "--parallel", 1).out


def test_the_chance_of_finishing_in_time():
    product = asmdsl.parse("cycle 13\nconfidence 80%\ntask a time 10 sd 3")
    assert asmdsl.solve(product).plan.stations[0].workplaces[0].chance == pytest.approx(0.841345)


def test_each_model_has_its_own_work_sheets(tmp_path):
    run("solve", EXAMPLES / "bicycles.asm", "-o", tmp_path / "a.html")
    _, *sheets = re.split('<h3 class="model">', (tmp_path / "a.html").read_text(encoding="utf-8"))
    assert [("<b>rack</b>" in part, "<b>motor</b>" in part) for part in sheets] == [
        (False, False),
        (True, False),
        (False, True),
    ]


@pytest.mark.parametrize("features", COMBINATIONS, ids="-".join)
def test_any_plan_can_be_shown(features, tmp_path):
    product = real_product(7, features)
    line = {step.name: 1 + 2 * (index % 2) for index, step in enumerate(product.steps)}
    plan = asmdsl.evaluate(product, plan=line)  # with an empty station, and likely broken
    for suffix in (".html", ".svg"):
        asmdsl.save(plan, path := tmp_path / f"a{suffix}")
        assert not re.search(r"\b(nan|inf|None)\b", path.read_text(encoding="utf-8"))


def test_the_names_of_models_and_limits_stay_text(tmp_path):
    step = Step("a", 1, times={HOSTILE: 2}, uses={HOSTILE: 1})
    models = [Variant(HOSTILE, label=HOSTILE), Variant("b")]
    product = Product([step], cycle=5, models=models, limits=[Limit(HOSTILE, 1)])
    asmdsl.convert(product, spec := tmp_path / "a.asm")
    assert "\x1b" not in run("solve", spec, "-o", tmp_path / "a.html").out
    assert "</script><b>" not in (tmp_path / "a.html").read_text(encoding="utf-8")
