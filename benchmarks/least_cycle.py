"""The least cycle time on a given number of stations, beside the best known.

The table has the columns `file`, relative to itself, `stations` and `best_known`.
"""

from __future__ import annotations

import argparse
import csv
from collections import Counter
from pathlib import Path

import asmdsl
from benchmarks import ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    args, totals = parser.parse_args(), Counter[str]()
    ours.warm_up()
    for row in csv.DictReader(args.table.read_text().splitlines()):
        path, stations, known = (
            args.table.parent / row["file"],
            int(row["stations"]),
            int(row["best_known"]),
        )
        solution = asmdsl.solve(path, stations=stations, time_limit=args.time_limit)
        cycle, is_proven = solution.plan.cycle, solution.status == asmdsl.Status.OPTIMAL
        totals.update(cases=1, reached=cycle <= known, better=cycle < known, proven=is_proven)
        if cycle != known or not is_proven:
            print(
                f"{path.name} on {stations}: {cycle:g}, at least {solution.cycle_bound:g} ({known})"
            )
    print(dict(totals))


if __name__ == "__main__":
    main()
