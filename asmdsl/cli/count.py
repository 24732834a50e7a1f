"""`asmdsl count`."""

from __future__ import annotations

import argparse
import sys

from asmdsl.cli import console, options, results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_spec(parser)
    parser.usage = "%(prog)s SPEC [options]"
    # The line plays no part in a count, but a script may pass one cycle time to every command.
    parser.add_argument("--cycle", type=options.duration, help=argparse.SUPPRESS)
    options.add_time_limit(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    from asmdsl.api.experiments import count

    product = options.load_spec(args)
    with console.progress() as on_progress:
        result = count(product, time_limit=args.time_limit, on_progress=on_progress)
    sys.set_int_max_str_digits(0)  # 10,000 free steps have a count of 35,660 digits
    if args.json:
        console.print_json(result.to_dict())
    elif result.sequences is not None:
        noun = "sequence" if result.sequences == 1 else "sequences"
        console.print_result(f"{result.sequences} feasible {noun}")
    elif result.interrupted:
        console.print_result("Undecided: the count was interrupted.")
    else:
        console.print_result("Undecided: too many subassemblies to count within the limit.")
    if result.sequences == 0:
        console.print_message("`asmdsl check` shows the rules that clash.")
    elif product.zones or any(step.station for step in product.steps):
        console.print_message("The count leaves out `together`, `apart` and `station` rules.")
    return results.exit_code(result.status)
