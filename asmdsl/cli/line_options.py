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
        help="the most of NAME at one workplace; a table has a column NAME; may be repeated",
    )
    group.add_argument(
        "--confidence",
        metavar="P",
        help="the share of units to finish in time, such as 95%%; a table has a column `sd`",
    )
    group.add_argument("--parallel", type=int, metavar="K", help="build a station up to K times")
    group.add_argument(
        "--sides", metavar="A,B", help="the workplaces of a station; a table has a column `side`"
    )
    group.add_argument(
        "--tools",
        type=int,
        metavar="N",
        help="the most tools at one workplace; a table has a column `tool` or `machine`",
    )
    group.add_argument(
        "--toolchange",
        metavar="T",
        help="the time between two steps whose tools differ: 2.5, or 0.1min",
    )


def line_options_from(args: argparse.Namespace) -> LineOptions:
    return {
        "mix": args.mix and ",".join(args.mix),
        "peak": args.peak,
        "limits": args.limit and ",".join(args.limit),
        "confidence": args.confidence,
        "parallel": args.parallel,
        "sides": args.sides,
        "tools": args.tools,
        "toolchange": args.toolchange,
    }
