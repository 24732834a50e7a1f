"""How well whole commands keep `--time-limit` on the largest specs."""

from __future__ import annotations

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import asmdsl
from benchmarks.generated import planted

STEPS = 20_000
# The command itself, with the moment at which it has read the file and starts its clock.
WATCHED = """
import sys, time
from asmdsl.cli.main import main
from asmdsl.control import Control
create, begun = Control.create, []
Control.create = lambda *arguments: begun.append(time.perf_counter()) or create(*arguments)
main(sys.argv[1:])
print(time.perf_counter() - begun[0] if begun else 0)
"""


def task_list(earlier: Callable[[random.Random, int], list[int]]) -> str:
    rng, lines = random.Random(0), ["cycle 100"]
    for step in range(STEPS):
        names = ", ".join(f"s{other}" for other in earlier(rng, step))
        lines.append(f"task s{step} time {rng.randint(1, 70)}{' after ' * bool(names)}{names}")
    return "\n".join(lines)


def among_recent(count: int, window: int) -> str:
    return task_list(lambda rng, n: rng.sample(range(max(0, n - window), n), min(n, count)))


SPECS: dict[str, Callable[[], str]] = {
    "chain": lambda: among_recent(1, 1),
    "diamonds": lambda: task_list(
        lambda _, n: [n - n % 5] if n % 5 else list(range(max(0, n - 4), n))
    ),
    "3 predecessors": lambda: among_recent(3, 40),
    "49 predecessors": lambda: among_recent(49, 2000),
    "120 predecessors": lambda: among_recent(120, 2000),
    "liaisons": lambda: asmdsl.to_text(planted(STEPS, 1, liaisons=True)[0]),
}


def timed(*arguments: str) -> str:
    with tempfile.TemporaryFile("w+") as output:
        begun = time.perf_counter()
        command = [sys.executable, "-u", "-c", WATCHED, *arguments]
        usage = os.wait4(subprocess.Popen(command, stdout=output, stderr=output).pid, 0)[2]
        seconds = time.perf_counter() - begun
        output.seek(0)
        *_, verdict, after = output.read().splitlines()
    figures = f"{seconds:.1f} s, {float(after):.1f} s after reading, {usage.ru_maxrss // 1024} MB"
    return f"{figures}. {verdict.strip()[:60]}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("specs", nargs="*", default=list(SPECS))
    parser.add_argument("--commands", default="check,solve,certify")
    parser.add_argument("--time-limit", default="5")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in args.specs:
            path = Path(folder, "spec.asm")
            path.write_text(SPECS[name]())
            for command in args.commands.split(","):
                outcome = timed(command, str(path), "--time-limit", args.time_limit)
                print(f"{name}, {command}: {outcome}", flush=True)


if __name__ == "__main__":
    main()
