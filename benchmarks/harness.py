"""Run solvers one after another on a folder of instances. Running it again resumes.

Each run is a fresh process, forked from one that has the kernels loaded. Results are appended to
a file of JSON lines, which `benchmarks.summary` turns into tables and a plot.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import sys
import time
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import ours, peers
from benchmarks.result import Result

Solver = Callable[[Path, float], Result]

SOLVERS: dict[str, Solver] = {
    "solve": ours.solve,
    "solve-no-limit": lambda path, _: ours.solve(path, None),
    "certify": ours.certify,
    "certify-cp-sat": partial(ours.certify, prover="cp-sat"),
    "paper": partial(ours.solve, method="paper"),
    "cabs": peers.cabs,
    "plain-cp-sat": peers.plain_cp_sat,
}
DEFAULT = "solve,cabs,plain-cp-sat,paper"


def main() -> None:
    args = _arguments()
    solvers = _solvers(args)
    paths = sorted(path for path in args.folder.glob(args.match) if path.is_file())
    if not paths:
        sys.exit(f"no file in {args.folder} matches {args.match}")
    args.output.parent.mkdir(parents=True, exist_ok=True)
    label = args.set or args.folder.name
    done = {(r["set"], r["instance"], r["solver"], r["limit"]) for r in read_rows(args.output)}
    ours.warm_up()
    for path in paths:
        for name, solver in solvers.items():
            if (label, path.name, name, args.time_limit) in done:
                continue
            row = {"set": label, "instance": path.name, "solver": name, "limit": args.time_limit}
            row |= measure(partial(solver, path, args.time_limit))
            with args.output.open("a") as file:
                # The leading newline closes a line that a killed run left unfinished.
                file.write("\n" + json.dumps(row))
            outcome = row["error"] or f"{row['stations']}{' proven' * row['proven']}"
            print(f"{path.name} {name}: {outcome} in {row['seconds']:.1f} s", flush=True)


def read_rows(path: Path) -> list[dict[str, Any]]:
    lines = path.read_text().splitlines() if path.exists() else []
    return [json.loads(line) for line in lines if line.endswith("}")]


def measure(run: Callable[[], Result]) -> dict[str, Any]:
    """The result of a run in a child process, with its seconds and peak megabytes."""
    reading, writing = os.pipe()
    begun = time.monotonic()
    if (child := os.fork()) == 0:
        try:
            result = run()
        except BaseException as error:
            result = Result(error=f"{type(error).__name__}: {error}")
        with os.fdopen(writing, "w") as pipe:
            json.dump(asdict(result), pipe)
        os._exit(0)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        row = json.loads(pipe.read() or "null") or asdict(Result(error="the process died"))
    seconds, usage = time.monotonic() - begun, os.wait4(child, 0)[2]
    return {**row, "seconds": seconds, "megabytes": usage.ru_maxrss / 1024}


def _solvers(args: argparse.Namespace) -> dict[str, Solver]:
    names = [name for name in args.solvers.split(",") if name]
    if unknown := set(names) - set(SOLVERS):
        sys.exit(f"unknown solver {min(unknown)}; choose from {', '.join(SOLVERS)}")
    solvers = {name: SOLVERS[name] for name in names}
    for name, *how in args.outside:
        solvers[name] = partial(peers.outside, *how)
    if args.stations:
        with args.stations.open(newline="") as file:
            listed = {Path(r["file"]).name: int(r["stations"]) for r in csv.DictReader(file)}

        def on_listed(solver: Callable[..., Result]) -> Solver:
            return lambda path, seconds: solver(path, seconds, stations=listed[path.name])

        solvers = {name: on_listed(solver) for name, solver in solvers.items()}
    if args.type_2:
        with args.type_2.open(newline="") as file:
            counts = {Path(r["file"]).name: int(r["lower_bound"]) for r in csv.DictReader(file)}
        solvers["type-2"] = lambda path, seconds: ours.least_cycle(path, seconds, counts[path.name])
    return solvers


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--match", default="*", help="which files, as a glob pattern")
    parser.add_argument("--set", help="the name of these instances in the tables")
    parser.add_argument("--solvers", default=DEFAULT, help=f"any of {', '.join(SOLVERS)}")
    parser.add_argument(
        "--outside",
        nargs=4,
        action="append",
        default=[],
        metavar=("NAME", "COMMAND", "STATIONS", "PROOF"),
        help="a command with {file} and {seconds}; a regular expression whose group is a station "
        "count in its output; and one that matches if the count is proven",
    )
    parser.add_argument(
        "--type-2",
        type=Path,
        metavar="CSV",
        help="also find the least cycle for each `file` on `lower_bound` stations",
    )
    parser.add_argument(
        "--stations",
        type=Path,
        metavar="CSV",
        help="keep each `file` to its `stations`; for solve and plain-cp-sat",
    )
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("-o", "--output", type=Path, default=Path("benchmarks/runs/results.jsonl"))
    return parser.parse_args()


if __name__ == "__main__":
    main()
