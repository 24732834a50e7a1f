"""One way to read a table: its columns by what they hold."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from asmdsl.formats.tables.evidence import Links, links_in
from asmdsl.formats.tables.options import Role
from asmdsl.formats.tables.references import Ids
from asmdsl.formats.tables.table import Table
from asmdsl.formats.tables.vocabulary import Meaning

_MOST_GUESSED = 24  # columns whose content is compared pair by pair

LINK_ROLES = (Role.PREDECESSORS, Role.SUCCESSORS)


@dataclass(frozen=True)
class Reading:
    """Only links and groups may have several columns. Without an id, the rows are numbered.

    The user has `settled` some roles. If references `may_count`, they may be numbers of rows.
    """

    table: Table
    roles: Mapping[Role, Sequence[int]] = field(default_factory=dict)
    settled: frozenset[Role] = frozenset()
    may_count: bool = False

    def giving(self, roles: Mapping[Role, Sequence[int]]) -> Reading:
        return replace(self, roles={**self.roles, **roles})

    def all(self, *roles: Role) -> list[int]:
        return [column for role in roles for column in self.roles.get(role, ())]

    def one(self, role: Role) -> int:
        """The role's column, or 0, which is empty in every row."""
        return next(iter(self.all(role)), 0)

    def wants(self, *roles: Role) -> bool:
        return not self.settled.intersection(roles) and not self.all(*roles)

    def free(self, *meanings: Meaning) -> list[int]:
        """The columns with content and no role yet, in the order of `meanings`."""
        left = sorted(self.table.filled_columns - set(self.all(*Role)))
        said = {column: self.table.meaning(column) for column in left}
        return [c for m in meanings for c in left if said[c] is m][:_MOST_GUESSED]

    @property
    def naming(self) -> int:
        return self.one(Role.ID) or self.one(Role.DESCRIPTION)

    @property
    def links(self) -> list[int]:
        return self.all(*LINK_ROLES)

    @property
    def names(self) -> list[str]:
        """The id of each row of the table's body."""
        if ids := self.one(Role.ID):
            return [row[ids].text for row in self.table.body]
        return [str(number) for number in range(1, len(self.table.body) + 1)]

    def links_in(self, *groups: Sequence[int]) -> list[Links]:
        """How each group of columns would refer to this reading's tasks."""
        names = self.names if groups else []
        ids = Ids(filter(None, names), self.may_count)
        return [links_in(self.table, columns, names, ids) for columns in groups]
