"""The options that say how to read a task table."""

from __future__ import annotations

import argparse

from asmdsl.diagnostics import UsageError
from asmdsl.formats.tables.options import (
    DECIMAL_MARKS,
    EDGE_DIRECTIONS,
    TIME_UNITS,
    Role,
    TableOptions,
)

_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def add_table_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("task tables (by default, told from the content)")
    group.add_argument("--sheet", metavar="NAME", help="the sheet with the tasks")
    group.add_argument("--header-row", type=int, metavar="N", help="0 if there is no header")
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=COLUMN",
        help=f"a column by its header or letter, or none; ROLE is one of {', '.join(Role)}",
    )
    group.add_argument("--edges", metavar="SHEET|FILE", help="a list of edges or a matrix, or none")
    group.add_argument(
        "--edges-lead",
        choices=EDGE_DIRECTIONS,
        help="forward: from a pair's first task to its second, from a matrix's row to its column",
    )
    group.add_argument(
        "--in-order", action="store_true", help="each task comes after the one above it"
    )
    group.add_argument(
        "--setups", metavar="SHEET|FILE", help="setup times: a matrix from row to column, or a list"
    )
    group.add_argument("--time-unit", choices=TIME_UNITS, help="the unit of the times")
    group.add_argument("--decimal", choices=DECIMAL_MARKS, help="the decimal mark")
    group.add_argument("--separator", metavar="CHAR", help="between cells: a character, or tab")
    group.add_argument("--encoding", metavar="NAME", help="of a text file, such as cp1250")


def table_options_from(args: argparse.Namespace) -> TableOptions:
    columns = {}
    for choice in args.column:
        role, _, column = choice.partition("=")
        if not column.strip():
            raise UsageError(f"write --column as ROLE=COLUMN, such as time=C, not {choice!r}")
        columns[role.strip().lower().replace("_", "-")] = column.strip()
    return TableOptions(
        sheet=args.sheet,
        header_row=args.header_row,
        columns=columns,
        edges=args.edges,
        time_unit=args.time_unit,
        decimal=args.decimal,
        separator=_SEPARATORS.get(args.separator, args.separator),
        encoding=args.encoding,
        in_order=args.in_order,
        edges_lead=args.edges_lead,
        setups=args.setups,
    )
