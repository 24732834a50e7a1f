"""`asmdsl certify`."""

from __future__ import annotations

import argparse

from asmdsl.cli import console, options, outputs, results
from asmdsl.cli.console import ExitCode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_spec(parser)
    parser.usage = "%(prog)s SPEC [options]"
    options.add_question(parser)
    parser.add_argument(
        "--prover",
        choices=("auto", "cp-sat"),
        default="auto",
        help="every prover that applies, or CP-SAT alone (default: auto)",
    )
    options.add_search(parser)
    options.add_output(parser)


def run(args: argparse.Namespace) -> int:
    from asmdsl.api.planning import certify
    from asmdsl.report.proofs import of_certificate
    from asmdsl.results.solution import Status

    outputs.check_outputs(args)
    product = options.load_spec(args)
    arguments = options.question_from(args, product) | options.search_from(args)
    with console.progress(product, objective=args.objective) as on_progress:
        certificate = certify(product, **arguments, prover=args.prover, on_progress=on_progress)
    results.deliver_plan(certificate, of_certificate(certificate), args)
    if certificate.status == Status.FEASIBLE:  # a plan, but not the proof that was asked for
        return ExitCode.UNDECIDED
    return results.exit_code(certificate.status)
