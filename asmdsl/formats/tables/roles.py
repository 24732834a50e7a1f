"""The columns of a table by what they hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from asmdsl.diagnostics import SpecError
from asmdsl.formats.findings import Findings
from asmdsl.formats.tables.grid import column_letters
from asmdsl.formats.tables.layout import Table
from asmdsl.formats.tables.options import Role
from asmdsl.formats.tables.vocabulary import Meaning

_MOST_GUESSED = 24  # columns whose content is compared pair by pair


@dataclass
class Columns:
    """The columns of each role. Only lists of tasks or groups may have several."""

    table: Table
    by_role: dict[Role, list[int]] = field(default_factory=lambda: defaultdict(list))
    settled: set[Role] = field(default_factory=set)  # by the user

    def one(self, role: Role) -> int:
        """The role's column, or 0, which is empty in every row."""
        return next(iter(self.by_role[role]), 0)

    def wants(self, role: Role) -> bool:
        return role not in self.settled and not self.by_role[role]

    def free(self, *meanings: Meaning) -> list[int]:
        """The columns with content and no role yet, in the order of `meanings`."""
        taken = {column for columns in self.by_role.values() for column in columns}
        filled = {column for row in self.table.rows for column in row.cells}
        left = sorted(filled - taken)
        return [c for m in meanings for c in left if self.table.meaning(c) is m][:_MOST_GUESSED]

    @property
    def links(self) -> list[int]:
        return self.by_role[Role.PREDECESSORS] + self.by_role[Role.SUCCESSORS]

    def ambiguous(self, role: Role, rivals: Sequence[int], findings: Findings) -> SpecError:
        titles = " or ".join(map(self.table.title, rivals[:6]))
        advice = f"choose one, as in --column {role}={column_letters(rivals[0])}"
        message = f"the {role} may be in column {titles}"
        return findings.fatal("ambiguous-column", message, self.table.place(rivals[0]), advice)

    def undecided(self, column: int, roles: Sequence[Role], findings: Findings) -> SpecError:
        message = f"column {self.table.title(column)} may hold the {' or the '.join(roles)}"
        advice = " or ".join(f"--column {role}={column_letters(column)}" for role in roles)
        return findings.fatal(
            "ambiguous-column", message, self.table.place(column), f"pass {advice}"
        )
