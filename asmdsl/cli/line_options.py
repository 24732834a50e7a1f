"""The options that stand in for a spec's statements about a real line."""

from __future__ import annotations

import argparse

from asmdsl.language.overrides import LineOptions


def add_line_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("real lines (in place of the spec's statements)")
    group.add_argument(
        "--mix",
        action="append",
        metavar="A=70,B=30",
        help="the models' shares; a table has a column for each, or one that lists them",
    )
    group.add_argument(
        "--peak", metavar="P", help="how far one model may overrun the cycle: 120%%, or none"
    )
    group.add_argument(
        "--limit",
        action="append",
        metavar="NAME=N",
        help="the most of NAME on one station; a table has a column NAME; may be repeated",
    )
    group.add_argument(
        "--confidence",
        metavar="P",
        help="the share of units to finish in time, such as 95%%; a table has a column `sd`",
    )
    group.add_argument("--parallel", type=int, metavar="K", help="build a station up to K times")


def line_options_from(args: argparse.Namespace) -> LineOptions:
    return {
        "mix": args.mix and ",".join(args.mix),
        "peak": args.peak,
        "limits": args.limit and ",".join(args.limit),
        "confidence": args.confidence,
        "parallel": args.parallel,
    }
