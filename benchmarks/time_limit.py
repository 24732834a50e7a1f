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
READ = "import gc, sys, asmdsl; gc.set_threshold(100_000); asmdsl.load(sys.argv[1])"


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


def timed(*arguments: str) -> tuple[float, float, str]:
    """Seconds, peak megabytes and the last line printed."""
    with tempfile.TemporaryFile("w+") as output:
        begun = time.perf_counter()
        child = subprocess.Popen([sys.executable, *arguments], stdout=output, stderr=output)
        usage = os.wait4(child.pid, 0)[2]
        seconds = time.perf_counter() - begun
        output.seek(0)
        return seconds, usage.ru_maxrss / 1024, [*output.read().splitlines(), ""][-2:][0]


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
            reading, _, _ = timed("-c", READ, str(path))
            print(f"{name}: read in {reading:.1f} s")
            for command in args.commands.split(","):
                line = ("-m", "asmdsl", command, str(path), "--time-limit", args.time_limit)
                seconds, megabytes, verdict = timed(*line)
                after = f"{seconds - reading:.1f} s after reading"
                print(f"  {command}: {after}, {megabytes:.0f} MB. {verdict[:70]}", flush=True)


if __name__ == "__main__":
    main()
