"""Tables, and a plot of gap against time, from the harness's results."""

from __future__ import annotations

import argparse
import statistics
from collections import defaultdict
from pathlib import Path
from typing import Any

from benchmarks.harness import read_rows

Row = dict[str, Any]
BySolver = dict[str, list[Row]]

_COLUMNS = (
    "Solver | Plans | Stations | Gap | At best known | Proven | Median s to best | "
    "Longest run, s | Peak MB"
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, nargs="?", default="benchmarks/runs/results.jsonl")
    parser.add_argument("--plot", type=Path, help="an .svg or .png to write")
    parser.add_argument("--plot-sets", nargs="+", help="the sets to plot; all by default")
    args = parser.parse_args()
    sets: dict[str, BySolver] = defaultdict(lambda: defaultdict(list))
    for row in read_rows(args.results):
        sets[row["set"]][row["solver"]].append(row)
    for name, solvers in sets.items():
        print(table(name, solvers))
    if args.plot:
        plot({name: sets[name] for name in args.plot_sets or sets}, args.plot)


def table(name: str, solvers: BySolver) -> str:
    bounds, best = _extremes(solvers, "bound", max), _extremes(solvers, "stations", min)
    lines = [
        f"### {name}",
        "",
        f"Instances: {len(best)}. Summed bound: {sum(bounds.values()):,}.",
        "",
    ]
    lines += [f"| {_COLUMNS} |", "|---" + "|--:" * _COLUMNS.count("|") + "|"]
    notes = []
    for solver, rows in solvers.items():
        solved = [row for row in rows if row["stations"] and not row["error"]]
        total = sum(row["stations"] for row in solved)
        bound = sum(bounds.get(row["instance"], 0) for row in solved)
        to_best = [_time_to_best(row) for row in solved]
        cells = (
            solver,
            f"{len(solved)} of {len(rows)}",
            f"{total:,}",
            f"{total / bound - 1:.2%}" if bound else "",
            sum(row["stations"] <= best.get(row["instance"], 0) for row in solved),
            sum(row["proven"] for row in solved),
            f"{statistics.median(to_best):.2f}" if solved else "",
            f"{max(row['seconds'] for row in rows):.1f}",
            f"{max(row['megabytes'] for row in rows):,.0f}",
        )
        lines.append(f"| {' | '.join(map(str, cells))} |")
        notes += [f"- {solver}, {row['instance']}: {row['error']}" for row in rows if row["error"]]
    for instance, bound in bounds.items():
        if bound > best.get(instance, bound):
            notes.append(f"- CONTRADICTION on {instance}: bound {bound}, plan {best[instance]}")
    for row in solvers.get("solve", []):
        if (row["stations"] or 0) > best.get(row["instance"], 0):
            notes.append(f"- solve has {row['stations']} on {row['instance']}, where "
                         f"{best[row['instance']]} was found")  # fmt: skip
    return "\n".join([*lines, "", *notes, ""])


def plot(sets: dict[str, BySolver], path: Path) -> None:
    """A curve starts once its solver has a plan for every instance."""
    import matplotlib.pyplot as plt
    import numpy as np

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "asmdsl"})
    figure, panels = plt.subplots(1, len(sets), figsize=(4.6 * len(sets), 3.6), squeeze=False)
    colours: dict[str, str] = {}
    for panel, (name, solvers) in zip(panels[0], sets.items(), strict=True):
        bound = sum(_extremes(solvers, "bound", max).values())
        end = max(row["seconds"] for rows in solvers.values() for row in rows)
        moments = np.geomspace(0.05, end, 150)
        for solver, rows in solvers.items():
            totals = np.array([sum(_stations_at(row, at) for row in rows) for at in moments])
            if np.isfinite(totals).any() and not solver.startswith(("certify", "solve-", "type")):
                colour = colours.setdefault(solver, f"C{len(colours)}")
                gaps = 100 * (totals / bound - 1)
                # The dot shows a solver that reports only when it ends, and so has no curve.
                style = {"color": colour, "marker": "o", "markevery": [-1], "clip_on": False}
                panel.step(moments, gaps, where="post", label=solver, **style)
        panel.set(title=name, xscale="log", xlabel="seconds", ylabel="stations over the bound, %")
        panel.set_ylim(bottom=0)
        panel.grid(alpha=0.3)
        panel.legend()
    figure.tight_layout()
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def _extremes(solvers: BySolver, key: str, pick: Any) -> dict[str, int]:
    values = defaultdict(list)
    for solver, rows in solvers.items():
        for row in rows:
            if row[key] and solver != "type-2":  # whose figures are for another cycle time
                values[row["instance"]].append(row[key])
    return {instance: pick(found) for instance, found in values.items()}


def _time_to_best(row: Row) -> float:
    reached = (at for at, stations in row["history"] if stations == row["stations"])
    return float(row["history"][-1][0] if row["solver"] == "type-2" else min(reached))


def _stations_at(row: Row, moment: float) -> float:
    return min((stations for at, stations in row["history"] if at <= moment), default=float("inf"))


if __name__ == "__main__":
    main()
