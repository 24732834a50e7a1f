"""Whole commands, cold and warm, beside `python -c "import numba"`."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RELAY = str(Path(__file__).parents[1] / "examples" / "relay.asm")
COMMANDS = {
    "import numba": ["-c", "import numba"],
    "--help": ["-m", "asmdsl", "--help"],
    "check relay": ["-m", "asmdsl", "check", RELAY],
    "solve relay": ["-m", "asmdsl", "solve", RELAY],
}
ROUNDS = 9


def timed(arguments: list[str], cache: str) -> float:
    environment, begun = {**os.environ, "NUMBA_CACHE_DIR": cache}, time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, check=True)
    return time.perf_counter() - begun


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        print(f"solve relay, compiling: {timed(COMMANDS['solve relay'], cache):.1f} s")
        rounds = [
            {name: timed(how, cache) for name, how in COMMANDS.items()} for _ in range(ROUNDS)
        ]
    medians = {name: statistics.median(times[name] for times in rounds) for name in COMMANDS}
    for name, seconds in medians.items():
        print(f"{name}: {seconds:.2f} s, {seconds / medians['import numba']:.1f} times the import")


if __name__ == "__main__":
    main()
