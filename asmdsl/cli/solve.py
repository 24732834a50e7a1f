"""`asmdsl solve`."""

from __future__ import annotations

import argparse

from asmdsl.cli import console, options, outputs, results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_spec(parser)
    parser.usage = "%(prog)s SPEC [options]"
    options.add_question(parser)
    options.add_search(parser)
    options.add_output(parser)


def run(args: argparse.Namespace) -> int:
    from asmdsl.api.planning import solve
    from asmdsl.report.account import of_solution

    outputs.check_outputs(args)
    product = options.load_spec(args)
    arguments = options.question_from(args, product) | options.search_from(args)
    with console.progress(product, objective=args.objective) as on_progress:
        solution = solve(product, **arguments, on_progress=on_progress)
    results.deliver_plan(solution, of_solution(solution), args)
    return results.exit_code(solution.status)
