"""`--format`, for the commands whose results CI reads."""

from __future__ import annotations

import argparse


def add_format(parser: argparse.ArgumentParser, own: str) -> None:
    """Text, JSON and the command's `own` format; and `--json`, which every other command has."""
    parser.add_argument(
        "--format",
        choices=("text", "json", own),
        default="text",
        help="how to print the result (default: text)",
    )
    parser.add_argument(
        "--json", action="store_const", const="json", dest="format", help="as --format json"
    )
