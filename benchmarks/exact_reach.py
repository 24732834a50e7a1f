"""How large a synthetic product can be for the search over subassemblies to prove its energy.

python benchmarks/exact_reach.py --time-limit 10
"""

import argparse
import random
import resource
import time
from fractions import Fraction

from asmdsl.control import Control
from asmdsl.directions import MOTIONS, from_mask, opposite, to_mask
from asmdsl.model.compiler import compile_model
from asmdsl.product import After, Liaison, Product, Step
from asmdsl.solvers.subassemblies.solver import attempt_proof

SIZES = (25, 30, 40, 50, 60, 80, 100)
SIDES = ("-z", "+x", "-y")


def random_time(rng: random.Random) -> Fraction:
    return Fraction(rng.randint(20, 90), 10)


def assembly(size: int, rng: random.Random) -> Product:
    """Parts built on from three sides. Half are loose until the side's cover is fastened."""
    names = [f"p{number}" for number in range(size)]
    steps, liaisons, loose = [], [], []
    for number, name in enumerate(names):
        earlier = names[:number]
        after = [After(rng.choice(earlier))] if earlier and rng.random() < 0.2 else []
        if number > 1 and rng.random() < 0.1:
            after.append(After(rng.sample(earlier, 2), any=True))
        steps.append(Step(name, random_time(rng), after=after))
        side = len(SIDES) * number // size
        others, free = rng.sample(earlier, min(number, rng.randint(1, 3))), []
        if len(SIDES) * (number + 1) // size > side:
            others, loose = sorted({names[0], *others, *loose} - {name}), []
        elif earlier and rng.random() < 0.5:
            free = [*from_mask(opposite(to_mask([SIDES[side]]))), *rng.sample(MOTIONS[6:], 2)]
            loose.append(name)
        liaisons += [Liaison(name, other, along=SIDES[side], free=free) for other in others]
    return Product(steps, liaisons, cycle=Fraction(rng.randint(20, 44), 2), robot="-z")


def task_list(size: int, rng: random.Random) -> Product:
    """Tasks with one predecessor each on average and no liaisons, so that most orders are open."""
    steps = []
    for number in range(size):
        earlier = rng.sample(range(number), min(number, rng.randint(0, 2)))
        steps.append(Step(f"t{number}", random_time(rng), "task", after=[f"t{e}" for e in earlier]))
    return Product(steps, cycle=Fraction(rng.randint(20, 44), 2))


def proof_seconds(product: Product, time_limit: float) -> float | None:
    begun = time.process_time()
    outcome = attempt_proof(compile_model(product), Control.create(time_limit))
    return time.process_time() - begun if outcome.is_proven else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--products", type=int, default=5, help="of each kind and size")
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES)
    args = parser.parse_args()
    proof_seconds(assembly(5, random.Random(0)), args.time_limit)  # loads the kernel
    print("| Kind | Steps | Proven | Slowest proof (CPU s) |\n|---|---|---|---|")
    for kind in (assembly, task_list):
        for size in args.sizes:
            products = (kind(size, random.Random(seed)) for seed in range(args.products))
            times = [proof_seconds(product, args.time_limit) for product in products]
            proven = [seconds for seconds in times if seconds is not None]
            slowest = f"{max(proven):.2f}" if proven else ""
            name = kind.__name__.replace("_", " ")
            print(f"| {name} | {size} | {len(proven)} of {len(times)} | {slowest} |", flush=True)
            if not proven:
                break
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main()
