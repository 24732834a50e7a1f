"""The commands that end in a plan: `solve`, `certify` and `evaluate`."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any, TypeVar

import asmdsl
from asmdsl.cli import console, options, outputs
from asmdsl.cli.command import command, flag, option
from asmdsl.cli.console import ExitCode
from asmdsl.cli.options import LINE_SIZE, OBJECTIVE, PLAN_OUTPUT, SEARCH, SPEC
from asmdsl.formats.files import check_writable, refuse_to_overwrite
from asmdsl.formats.proof_paths import replace_only_a_proof
from asmdsl.proofs import refuse_subassemblies
from asmdsl.report.terminal import printable

_Result = TypeVar("_Result", asmdsl.Solution, asmdsl.Certificate)
_CURRENT_STATIONS = object()  # `--from` without a file
_QUESTION = (
    *LINE_SIZE,
    OBJECTIVE,
    flag("--smooth", "among the plans with the fewest stations, even out the loads"),
    option(
        "--from",
        dest="from_plan",
        nargs="?",
        const=_CURRENT_STATIONS,
        metavar="PLAN",
        help="rebalance a saved plan with the fewest moves; without PLAN, the table's "
        "current stations",
    ),
    option(
        "--max-moves",
        type=options.whole_number(0),
        metavar="N",
        help="when rebalancing, move at most N steps to another station",
    ),
    options.choice("--method", ("auto", "paper"), "the tuned search, or the paper's annealer"),
)


@command(
    "find the best sequence and stations",
    *SPEC,
    *_QUESTION,
    *SEARCH,
    *PLAN_OUTPUT,
    usage="SPEC [options]",
)
def solve(args: Namespace) -> int:
    return console.exit_code(_ask(asmdsl.solve, args).status)


@command(
    "prove how good the best plan is",
    *SPEC,
    *_QUESTION,
    options.choice("--prover", ("auto", "cp-sat"), "every prover that applies, or CP-SAT alone"),
    option("--proof", metavar="FILE", help="also write a proof file, which `verify` checks"),
    *SEARCH,
    *PLAN_OUTPUT,
    usage="SPEC [options]",
)
def certify(args: Namespace) -> int:
    if args.proof is not None:
        _check_proof_path(args)
    certificate = _ask(asmdsl.certify, args, prover=args.prover)
    if args.proof is not None:
        _write_proof(certificate, args)
    status = certificate.status
    # A plan is not the proof that was asked for.
    return ExitCode.UNDECIDED if status == asmdsl.Status.FEASIBLE else console.exit_code(status)


def _check_proof_path(args: Namespace) -> None:
    outputs.protect_inputs(args, args.proof)
    check_writable(args.proof)
    if isinstance(args.from_plan, str):
        refuse_to_overwrite(args.from_plan, args.proof, "the input given to --from")
    if os.path.realpath(args.proof) in map(os.path.realpath, args.output):
        raise asmdsl.UsageError(f"--proof and -o both name {args.proof}")
    replace_only_a_proof(args.proof)


def _write_proof(certificate: asmdsl.Certificate, args: Namespace) -> None:
    name = printable(args.proof)
    if certificate.plan is None:
        console.print_message(f"There is no plan, and so no proof to write to {name}")
        return
    time_limit = 0 if certificate.interrupted else args.time_limit
    left_out = asmdsl.save_proof(certificate, args.proof, time_limit=time_limit)
    console.print_message(f"Wrote {name}")
    if left_out:
        console.print_message(f"The proof file leaves out these claims: {', '.join(left_out)}.")


def _ask(question: Callable[..., _Result], args: Namespace, **own: Any) -> _Result:
    outputs.check_outputs(args)
    product = options.load_for_planning(args)
    outputs.check_assembly(args, product)
    if getattr(args, "proof", None) is not None:
        refuse_subassemblies(product.has_subassemblies)
    own |= options.given(args, *options.SIZES, "objective", "method", "smooth", "max_moves")
    if args.from_plan is _CURRENT_STATIONS:
        if not product.current_stations:
            raise asmdsl.UsageError(
                f"{args.spec} has no column of current stations; name a saved plan: --from PLAN"
            )
        own["from_plan"] = dict(product.current_stations)
    elif args.from_plan is not None:
        own["from_plan"] = asmdsl.read_plan(args.from_plan, on_note=console.print_note)
    with console.progress(product, objective=args.objective) as on_progress:
        result = question(product, **own, on_progress=on_progress)
    outputs.deliver(result, args)
    return result


def _add_given_line(parser: ArgumentParser) -> None:
    given = parser.add_mutually_exclusive_group()
    given.add_argument(
        "--sequence", metavar="A,B,C", help="every step in order; stations fill in that order"
    )
    given.add_argument(
        "--plan",
        metavar="FILE",
        help="a saved plan (.json, .csv, .xlsx), with its own stations and cycle time "
        "(default: the table's current stations)",
    )


@command(
    "score a given plan, and list every rule that it breaks",
    *SPEC,
    _add_given_line,
    *LINE_SIZE,
    *PLAN_OUTPUT,
    usage="SPEC [--sequence A,B,C | --plan FILE] [options]",
)
def evaluate(args: Namespace) -> int:
    outputs.check_outputs(args)
    line = {name: getattr(args, name) for name in ("plan", *options.SIZES)}
    product = options.load_for_planning(args)
    outputs.check_assembly(args, product)
    plan = asmdsl.evaluate(product, args.sequence, **line, on_note=console.print_note)
    outputs.deliver(plan, args)
    return ExitCode.OK if plan.feasible else ExitCode.FAILED
