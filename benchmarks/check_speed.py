"""Time `asmdsl check` on 100 sound specs of 50 steps, and on conflicts among 300 steps.

    python benchmarks/check_speed.py

Each figure is the median wall time of a whole process. The exit code is 1 if a target is missed.
"""

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from asmdsl.language.writer import to_text
from asmdsl.product import After, Liaison, Product, Step, Zone

MOST_TIMES_NUMBA = 10
MOST_SECONDS_FOR_A_CONFLICT = 10
CHECK = [sys.executable, "-m", "asmdsl", "check", "--format", "json"]


def sound_product(size: int, rng: random.Random) -> Product:
    """Fastened parts p0, p1, ... that can be built in that order, listed in another."""
    names = [f"p{index}" for index in range(size)]
    steps, liaisons = [], []
    for index, name in enumerate(names):
        recent = names[max(0, index - 8) : index]
        way_in = ("-z", "+x", "-y")[index // 15 % 3]
        after = [After(rng.choice(recent))] if recent and rng.random() < 0.3 else []
        if len(recent) > 1 and rng.random() < 0.2:
            after.append(After(rng.sample(recent, 2), any=True))
        insert = way_in if rng.random() < 0.3 else "x y z"
        steps.append(Step(name, rng.randint(10, 200) / 10, insert=insert, after=after))
        for other in rng.sample(recent, min(len(recent), rng.randint(1, 2))):
            waits_for = [step for step in recent if step != other and rng.random() < 0.02]
            liaisons.append(Liaison(name, other, along=way_in, after=waits_for))
    rng.shuffle(steps)
    return Product(steps, liaisons, cycle=30, robot="-z")


def conflicts(product: Product) -> Iterator[tuple[str, Product]]:
    """The product with one more set of rules that cannot be met, of each kind."""
    a, b, c = "p40", "p150", "p260"

    def with_steps(**changed: dict[str, object]) -> Product:
        steps = [replace(step, **changed.get(step.name, {})) for step in product.steps]
        return replace(product, steps=steps)

    ring = [Liaison(x, y, True, after=z) for x, y, z in ((a, b, c), (b, c, a), (c, a, b))]
    yield "precedence sets", replace(product, liaisons=[*product.liaisons, *ring])
    touched = [
        link.a if link.b == b else link.b for link in product.liaisons if b in (link.a, link.b)
    ]
    waiting = {name: {"after": [b]} for name in touched}
    yield "order against connectivity", with_steps(**waiting, **{b: {"after": ["p0"]}})
    blocked = with_steps(**{a: {"insert": "-z"}, c: {"insert": "-z"}})
    crosswise = Liaison(a, c, True, along="y")
    yield "no way in", replace(blocked, liaisons=[*product.liaisons, crosswise])
    clauses = {a: {"station": (9, 9)}, b: {"after": [a]}, c: {"after": [b], "station": (2, 8)}}
    yield "station clauses", with_steps(**clauses)
    chain = with_steps(
        **{a: {"time": 5}, b: {"after": [a], "time": 25}, c: {"after": [b], "time": 5}}
    )
    yield "together against the cycle", replace(chain, zones=[Zone("together", [a, c])])


def timed(command: list[str], repeats: int) -> tuple[float, str]:
    """The median seconds, and the last run's output."""
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds.append(time.perf_counter() - started)
    if done.returncode not in (0, 1) or "Traceback" in done.stderr:
        sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return statistics.median(seconds), done.stdout


def failures(output: str) -> list[dict[str, str]]:
    return [finding for finding in json.loads(output) if finding["severity"] != "warning"]


def main() -> int:
    parser = argparse.ArgumentParser(description="Time `asmdsl check`.")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    rng = random.Random(args.seed)

    numba, _ = timed([sys.executable, "-c", "import numba"], args.repeats)
    print(f"{'import numba':<44}{numba:6.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        for index in range(100):
            Path(folder, f"{index}.asm").write_text(to_text(sound_product(50, rng)))
        seconds, output = timed([*CHECK, folder], args.repeats)
        if failures(output):
            sys.exit(f"a sound spec failed its check: {failures(output)[0]}")
        print(f"{'100 sound specs of 50 steps':<44}{seconds:6.2f} s  {seconds / numba:.1f} times")
        is_on_target = seconds <= MOST_TIMES_NUMBA * numba

        spec = Path(folder, "conflict.asm")
        for kind, product in conflicts(sound_product(300, rng)):
            spec.write_text(to_text(product))
            seconds, output = timed([*CHECK, str(spec)], args.repeats)
            found = failures(output)
            if [finding["code"].split("-")[0] for finding in found] != ["conflicting"]:
                sys.exit(f"the conflict of {kind} was not explained: {found}")
            is_minimal = "may be enough" not in found[0]["message"]
            rules = f"{len(found[0]['related'])} rules{'' if is_minimal else ', not minimal'}"
            print(f"{'300 steps: ' + kind:<44}{seconds:6.2f} s  {rules}")
            is_on_target &= is_minimal and seconds <= MOST_SECONDS_FOR_A_CONFLICT
    return 0 if is_on_target else 1


if __name__ == "__main__":
    sys.exit(main())
