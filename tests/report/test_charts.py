import random
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings

from asmdsl.api.checking import evaluate
from asmdsl.language.parser import parse
from asmdsl.model.evaluator import score
from asmdsl.product import Product, Step
from asmdsl.report.account import of_plan
from asmdsl.report.charts.graph_layers import lay_out
from asmdsl.report.charts.graphs import liaison_edges, precedence_edges
from asmdsl.report.charts.loads import load_bands
from asmdsl.report.charts.plots import Plot, Series
from asmdsl.report.page.plan_page import render_page
from tests.support.products import random_model, seeds
from tests.support.reports import LAMP, plan_in_order


@settings(max_examples=60)
@given(seeds)
def test_a_layout_leads_onward_and_keeps_nodes_apart(seed):
    rng = random.Random(seed)
    size = rng.randint(2, 25)
    edges = [pair for pair in combinations(range(size), 2) if rng.random() < 0.15]
    layout = lay_out(size, edges)
    places = list(zip(layout.layers, layout.rows, strict=True))
    for (a, b), route in zip(edges, layout.routes, strict=True):
        assert (route[0], route[-1]) == (places[a], places[b])
        assert all(left[0] + 1 == right[0] for left, right in pairwise(route))
    for above, below in pairwise(sorted(places)):
        assert above[0] < below[0] or below[1] - above[1] > 0.999


def test_a_layout_untangles_what_need_not_cross():
    rows = lay_out(4, [(0, 3), (1, 2)]).rows
    assert (rows[0] < rows[1]) == (rows[3] < rows[2])


def test_a_chain_of_ten_thousand_is_laid_out():
    assert lay_out(10_000, list(pairwise(range(10_000)))).layers[-1] == 9_999


def test_edges_tell_each_kind_of_rule_and_those_that_are_broken():
    plan = evaluate(parse(LAMP), "base,socket,cable,test,shade")
    names = plan.model.names
    assert {(names[e.source], names[e.target], e.kind) for e in precedence_edges(plan)} == {
        ("base", "cable", "any"),
        ("socket", "cable", "any"),
        ("cable", "shade", "set"),
        ("cable", "test", "after"),
        ("shade", "test", "broken"),
    }
    assert [e.kind for e in liaison_edges(plan)] == ["fastened", "fastened", "loose", "virtual"]


def test_blocks_are_as_high_as_their_times_and_a_full_bar_meets_the_cycle_line():
    plan = plan_in_order(Product([Step("a", 2), Step("b", 6), Step("c", 4)], cycle=8))
    root = ElementTree.fromstring(load_bands(plan, 600)[0].svg())
    a, b, c = (float(box.get("height")) for box in root.iter("rect"))
    assert (b / a, c / a) == pytest.approx((3, 2), abs=0.01)
    cycle_line = root.find("line[@stroke-dasharray]")
    assert cycle_line.get("y1") == list(root.iter("rect"))[1].get("y")


@pytest.mark.parametrize(
    "points", [[], [(1, None)], [(1, 0)], [(1, 5), (1, 5)], [(1e-9, 1e12), (2, 1e12 + 1)]]
)
@pytest.mark.parametrize("log_x", [False, True])
def test_a_plot_of_next_to_nothing_stays_inside_its_box(points, log_x):
    drawing = Plot("Title", "x", [Series("a", points)], log_x=log_x).draw(400)
    dots = list(ElementTree.fromstring(drawing.svg()).iter("circle"))
    assert len(dots) == sum(y is not None for _, y in points)
    assert all(
        0 < float(d.get("cx")) < 400 and 0 < float(d.get("cy")) < drawing.height for d in dots
    )


@settings(max_examples=60)
@given(seeds)
def test_any_plan_at_all_makes_a_page_with_every_step_in_it(seed):
    model = random_model(seed, line_rules=True)
    plan = score(model, random.Random(seed).sample(range(model.size), model.size))
    page = render_page(of_plan(plan), plan)
    assert all(page.count(f'data-step="{step}"') >= 4 for step in range(model.size))
    assert ('id="broken"' in page) == (not plan.feasible)
