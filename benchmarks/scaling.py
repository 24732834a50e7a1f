"""How the search scales: with workers, with steps, and with station rules."""

from __future__ import annotations

import argparse
import random
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import asmdsl
from asmdsl.api.arguments import prepare
from asmdsl.control import Control
from asmdsl.solvers.budget import Budget
from asmdsl.solvers.stations.balance import relaxed
from asmdsl.solvers.stations.packing import Bracket, Packing
from asmdsl.solvers.stations.team import Team
from benchmarks import ours
from benchmarks.generated import planted
from benchmarks.harness import measure


def workers(seconds: float) -> None:
    """The assignment annealer's moves a second, rounds and all, on 1,000 steps."""
    model = prepare(planted(1000, seed=1)[0])
    packing, rates = Packing.of(relaxed(model), model.capacity), []
    start = packing.balance.task_stations(asmdsl.solve(model.product, time_limit=0).plan.station_of)
    for count in (1, 2):
        budget = Budget(Control.create(seconds, workers=count), seconds)
        team = Team(packing.directions, budget, random.Random(0), is_exact=False)
        annealer = team.annealers(packing, start)[0]
        while budget.left:
            team.anneal(Bracket(packing, int(np.max(start)) + 1), [annealer], budget)
        rates.append(annealer.moves / seconds)
        print(f"{count} worker(s): {rates[-1] / 1e6:.1f} million moves a second")
    print(f"ratio: {rates[1] / rates[0]:.2f}")


def sizes(seconds: float, folder: Path) -> None:
    for liaisons in (False, True):
        for size in (1000, 10_000):
            path, stations = _write(folder, size, seed=1, liaisons=liaisons)
            begun = time.perf_counter()
            prepare(path)
            loading = time.perf_counter() - begun
            text = path.read_text()
            tracemalloc.start()
            prepare(asmdsl.parse(text))
            peak = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            row = measure(partial(ours.solve, path, seconds))
            print(
                f"{size} steps, liaisons {liaisons}: loads in {loading:.2f} s and {peak:.0f} MB; "
                f"{row['error'] or row['stations']} stations (planted {stations}), stable "
                f"{row['stable']}, in {row['seconds']:.1f} s with the recheck, "
                f"{row['megabytes']:.0f} MB"
            )


def rules(seconds: float, folder: Path) -> None:
    for liaisons in (False, True):
        for seed in range(5):
            path, stations = _write(folder, 300, seed, liaisons=liaisons, ruled=0.1)
            row = measure(partial(ours.solve, path, seconds))
            print(
                f"300 steps, a tenth ruled, liaisons {liaisons}, seed {seed}: "
                f"{row['error'] or row['stations']} stations (planted {stations}), stable "
                f"{row['stable']}, in {row['seconds']:.1f} s",
                flush=True,
            )


def _write(folder: Path, size: int, seed: int, **options: float) -> tuple[Path, int]:
    product, stations = planted(size, seed, **options)
    path = folder / "generated.asm"
    path.write_text(asmdsl.to_text(product))
    return path, stations


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["workers", "sizes", "rules"])
    parser.add_argument("--time-limit", type=float, default=10)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ours.warm_up()
        if "workers" in args.parts:
            workers(args.time_limit / 2)
        if "sizes" in args.parts:
            sizes(args.time_limit, folder)
        if "rules" in args.parts:
            rules(args.time_limit, folder)


if __name__ == "__main__":
    main()
