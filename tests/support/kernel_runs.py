"""What each kernel makes of fixed inputs and counts of work. As a script, it prints that."""

import json
import random

import numpy as np

from asmdsl.control import Control
from asmdsl.model.compiler import compile_model
from asmdsl.model.evaluator import score
from asmdsl.solvers import Budget
from asmdsl.solvers.paper import chain as paper
from asmdsl.solvers.paper.energy import tables_of
from asmdsl.solvers.sequences.annealer import Aim, Job, Layout
from asmdsl.solvers.sequences.chain import TERMS, build_chain
from asmdsl.solvers.stations.assignments import kernel as assignments
from asmdsl.solvers.stations.assignments.annealer import AssignmentAnnealer
from asmdsl.solvers.stations.patterns import pattern_measure
from asmdsl.solvers.stations.patterns.ordered import ordered_measure
from asmdsl.solvers.stations.tree.explorer import Explorer
from asmdsl.solvers.stations.tree.kernel import grow
from asmdsl.solvers.subassemblies.solver import attempt_proof
from asmdsl.solvers.workplaces import beam, shifting
from asmdsl.solvers.workplaces.annealer import Run
from asmdsl.solvers.workplaces.floor import Tasks
from asmdsl.solvers.workplaces.starts import layout_of
from tests.support.balances import random_packing
from tests.support.products import random_model, random_product
from tests.support.real_lines import FEATURES, STATION_FEATURES, real_product


def sequences(seed):
    model = random_model(seed, 12, line_rules=True)
    start = Layout(np.arange(model.size), np.zeros(model.size, dtype=np.int64))
    job = Job(model, [build_chain(model)], start, Aim(model.capacity, model.size, True), seed)
    job.call(2000, np.full((2, TERMS), 0.01), boldness=20)
    return [job.chain.steps, job.chain.places, job.chain.terms, job.best]


def papers_annealer(seed):
    tables = tables_of(compile_model(random_product(seed, 9)))
    chain = paper.Chain(tables, 0.2, np.random.default_rng(seed))
    chain.advance(30)
    return [chain.order, chain.energy, chain.best]


def subassemblies(seed):
    model = compile_model(random_product(seed, 6, station_rules=True))
    attempt = attempt_proof(model, Control())
    return [attempt.is_proven, attempt.plan and attempt.plan.order]


def tree(seed):
    packing = random_packing(seed, size=70, windows=False)  # a set takes more than one word
    if not packing.is_possible:
        return []
    explorer = Explorer(packing.directions[seed % 2], True, 10**6, seed)
    planted = explorer._plant(packing, packing.bound + 1, nodes=500)
    grow(planted, 8000)
    return [planted.sets, planted.table, planted.sums, planted.nodes["parent"]]


def stations(seed):
    packing = random_packing(seed, size=12, windows=False)
    if not packing.is_possible:
        return []
    start = np.arange(packing.balance.size)
    annealer = AssignmentAnnealer(packing, start, seed)
    assignments.anneal(stretch := annealer._stretch(start, 0, len(start)), 0.02, 500)
    return [stretch.tasks, stretch.best]


def patterns(seed):
    times = np.random.default_rng(seed).integers(1, 20, 12)
    packing = random_packing(seed)
    ordered = ordered_measure(packing.directions[0], packing.capacity, 0, Budget(Control(), 1e3))
    measures = pattern_measure(times, 24, Control()), ordered
    return [each and round(float(each.stations), 3) for each in measures]


def mixed_sequences(seed):
    model = compile_model(real_product(seed, ["models"], 8, liaisons=True))
    start = Layout(np.arange(model.size), np.zeros(model.size, dtype=np.int64))
    job = Job(model, list(map(build_chain, model.builds)), start, Aim(model.total, 1, True), seed)
    job.call(1000, np.full((2, TERMS), 0.01), boldness=20)
    return [job.chain.steps, job.terms.round(6), job.best]


def workplaces(seed):
    features = FEATURES + STATION_FEATURES * (seed % 2)
    model = compile_model(real_product(seed, features, 6, liaisons=False))
    tasks = Tasks(model, list(model.after))
    search = beam.Beam(tasks, beam.Aim(model.cycle_ticks, 20), 20, False, True, seed)
    search.run(Budget(Control(), 1e3))
    start = layout_of(score(model, tasks.order), tasks, 6, 8, random.Random(seed))
    run = Run(tasks, model.cycle_ticks, start, False, seed)
    shifting.anneal(run.floor, run.line, np.ones(shifting.TERMS + 1), 200, run.best)
    return [search.layout, run.line.station_of, run.line.totals.round(6) + 0.0]


def results(seeds=range(5)):
    runs = (sequences, papers_annealer, subassemblies, tree, stations, patterns)
    runs += (mixed_sequences, workplaces)
    found = {f"{run.__name__} {seed}": run(seed) for run in runs for seed in seeds}
    return json.dumps(found, default=lambda array: array.tolist())


if __name__ == "__main__":
    print(results())
