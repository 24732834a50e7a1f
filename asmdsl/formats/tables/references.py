"""Cells that refer to tasks, such as `2, 5`."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from asmdsl.formats.findings import CellError, quoted
from asmdsl.formats.numerals import plain
from asmdsl.formats.tables.durations import broken_cell
from asmdsl.formats.tables.grid import Cell, Kind, trimmed
from asmdsl.formats.tables.vocabulary import is_none
from asmdsl.quantities import decimal_text

_ITEM = re.compile(r'\s*"((?:[^"]|"")*+)"|([^,;|\n、，；،]+)')
_JOINERS = frozenset(("and", "und", "et", "y", "e", "en", "i", "ve", "dan", "и", "및", "和"))
_AS_TEXT = "format the column as text, and type the list again with semicolons"


def list_text(names: Sequence[str], ids: Container[str]) -> str:
    """A list that reads back as these names: with quotes only where plain text would not."""
    text = ";".join(names)
    if all(re.fullmatch(r"\w[\w .-]*", name) for name in names) and not (names[1:] and text in ids):
        return text
    return ";".join('"' + name.replace('"', '""') + '"' for name in names)


def items(text: str) -> list[tuple[str, bool]]:
    """The items of a list, and whether each was in quotes."""
    found = (
        (trimmed(match[2]), False) if match[2] else (match[1].replace('""', '"'), True)
        for match in _ITEM.finditer(text)
    )
    return [item for item in found if item[0]]


@lru_cache(maxsize=4096)
def spelling(text: str) -> str:
    """What ids that are the same to a reader share: `a1` and `A1`, or `07`, `7` and `7.0`."""
    if text.isascii() and text.isdigit():
        return text.lstrip("0") or "0"
    text = " ".join(unicodedata.normalize("NFC", plain(text)).casefold().split())
    number = re.fullmatch(r"\+?(\d{1,30})(?:\.0*)?", _without_exponent(text))
    return str(int(number[1])) if number else text


def id_style(text: str) -> str:
    """What ids of one style share: `7` and `12`, `T1` and `T12`, or any words."""
    if has_digit(text):
        return "9" if len(re.findall(r"[^\W\d]", text)) < 4 else "w9"
    return "a" if len(text) < 3 and text.isascii() else "w"


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def id_names(cells: Sequence[Cell]) -> list[str]:
    """The cells' texts, with whole numbers that a program respelled (`7.0`, `7E+00`) as typed."""
    texts = [cell.text for cell in cells]
    is_outline = any(re.fullmatch(r"\d+\.\d*[1-9]\d*", text) for text in texts)  # 1.0, 1.1, 2.0

    def as_typed(text: str) -> str:
        number = re.fullmatch(r"(\d+)(?:[.,]0+)?", _without_exponent(plain(text)), re.ASCII)
        return number[1] if number and not is_outline else text

    return list(map(as_typed, texts))


def _without_exponent(text: str) -> str:
    if re.fullmatch(r"\d(?:[.,]\d{1,15})?[eE]\+0\d", text):
        return decimal_text(Fraction(text.replace(",", ".")))
    return text


class Ids:
    """The ids of a table's tasks.

    Where tasks have no numbers of their own, references `may_count` rows instead. If they do,
    `first` is the number of the first row.
    """

    def __init__(
        self, names: Iterable[str], may_count: bool = False, first: int | None = None
    ) -> None:
        self.names = dict.fromkeys(names)
        self.may_count, self.first = may_count, first
        self._counted = (
            {} if first is None else {str(n): s for n, s in enumerate(self.names, first)}
        )
        self._by_spelling: dict[str, list[str]] = defaultdict(list)
        for name in self.names:
            self._by_spelling[spelling(name)].append(name)

    def as_used_in(self, lines: Sequence[str], are_edges: bool = False) -> Ids:
        """These ids, or the rows' numbers if that is what the lines of references hold."""
        own = [name for name in self._by_spelling if self.may_count and name.isdigit()]
        if not self.may_count or own not in ([], [str(n + 1) for n in range(len(self.names))]):
            return self
        pieces = [
            set(map(spelling, re.split(r"[^\w.]+", line))) - {"", *_JOINERS} for line in lines
        ]
        numbers = [found for found in pieces if found and all(map(str.isdigit, found))]
        if 2 * len(numbers) <= sum(not is_none(line) for line in lines):
            return self
        used = set().union(*numbers)
        # In a column of links, 0 says "none" unless something else does.
        zero_is_task = are_edges or (len(numbers) < len(lines) and "0" not in pieces[0])
        from_zero = zero_is_task and "0" in used and str(len(self.names)) not in used
        return Ids(self.names, True, 0 if from_zero else 1)

    def find(self, text: str) -> str | None:
        if self._counted and spelling(text).isdigit():
            return self._counted.get(spelling(text))
        if text in self.names:
            return text
        alike = self._by_spelling.get(spelling(text), ())
        return alike[0] if len(alike) == 1 else None

    def referred_to(self, cell: Cell) -> list[str]:
        """The ids in a cell. Raises `CellError` if it holds anything else, or is ambiguous."""
        if cell.kind is Kind.ERROR:
            raise broken_cell(cell)
        if cell.kind in (Kind.DATE, Kind.CLOCK):
            raise CellError("ambiguous-list", "is a list that became a date or a time", _AS_TEXT)
        if not cell.text:
            return []
        if not cell.text.startswith('"') and (name := self.find(cell.text)):
            return [name]
        if cell.kind is Kind.NUMBER and "," in cell.format and re.fullmatch(r"\d{4,}", cell.text):
            return self._listed(f"{int(cell.text):,}")  # `10,120` was taken for thousands
        return self._listed(cell.text)

    def named_in(self, cell: Cell) -> list[str] | None:
        """`referred_to`, with None for a cell that cannot be read."""
        try:
            return self.referred_to(cell)
        except CellError:
            return None

    def word_for_none(self, cells: Iterable[Cell]) -> str | None:
        """A column's own word for "no task", in a language that we do not know.

        Unless the tasks form a loop, some cell names none. So if every cell names tasks but for
        those with one and the same word, that is what the word means.
        """
        word = None
        for cell in cells:
            try:
                if not self.referred_to(cell):
                    return None
            except CellError as error:
                is_word = len(cell.text) > 1 and not re.search(r"[\d?]", cell.text)
                if error.code != "unknown-name" or not is_word or word not in (None, cell.text):
                    return None
                if any(map(self.find, re.split(r"\W+", cell.text))):
                    return None
                word = cell.text
        return word

    def _listed(self, text: str) -> list[str]:
        listed = items(text)
        if not any(self.find(item) for item, _ in listed) and is_none(text):
            return []
        found = []
        for item, was_quoted in listed:
            if was_quoted and (name := self.find(item)):
                found.append(name)
            else:
                found += self._item(item)
        return list(dict.fromkeys(found))

    def _item(self, item: str) -> list[str]:
        if name := self.find(item):
            return [name]
        if spelling(item) in ("0", "-1"):
            return []
        if (bare := plain(item).strip("()[]{}'\" ").removesuffix(".")) != item and not is_none(
            bare
        ):
            return self._listed(bare)
        if span := re.fullmatch(r"(\d{1,9}) ?(-|\.\.\.?|~) ?(\d{1,9})", item):
            return self._span(int(span[1]), span[2], int(span[3]))
        if len(pieces := re.split(r"\s*[&+/]\s*|\s+", item)) > 1:
            return self._pieces(item, pieces)
        if decimal := re.fullmatch(r"(\d+)\.(\d+)", item):
            return self._mangled(item, decimal[1], decimal[2])
        if (link := re.fullmatch(r"(\d+)FS", item)) and (name := self.find(link[1])):
            return [name]  # finish to start, as project planners write it
        raise self._unknown(item)

    def _pieces(self, item: str, pieces: list[str]) -> list[str]:
        if not any(map(self.find, pieces)):
            raise self._unknown(item)
        kept = (piece for index, piece in enumerate(pieces) if not self._joins(pieces, index))
        return [name for piece in kept for name in self._item(piece)]

    def _joins(self, pieces: list[str], index: int) -> bool:
        """Whether a piece is a word for "and". In `B e F`, its case tells it from the task `E`."""
        piece = pieces[index]
        if piece.lower() not in _JOINERS or piece in self.names:
            return False
        is_between_ids = 0 < index < len(pieces) - 1 and all(
            pieces[beside] in self.names for beside in (index - 1, index + 1)
        )
        return is_between_ids or not self.find(piece)

    def _span(self, first: int, sign: str, last: int) -> list[str]:
        ends = [name for end in (first, last) for name in self._item(str(end))]
        numbers = range(first + 1, min(last, first + 100_000))
        between = [name for number in numbers if (name := self.find(str(number)))]
        if between and sign == "-":
            cause = f"may mean {first} and {last}, or all from {first} to {last}"
            advice = f"write `{first}; {last}` for the two, or `{first}..{last}` for all"
            raise CellError("ambiguous-list", cause, advice)
        return ends[:1] + between + ends[1:]

    def _mangled(self, item: str, whole: str, decimals: str) -> list[str]:
        """A spreadsheet with a decimal comma stores the list `8,10` as 8.1."""
        first = self.find(whole)
        endings = (decimals + "0" * zeros for zeros in range(5))
        seconds = [name for ending in endings if (name := self.find(ending))]
        if not first or not seconds or any("." in name for name in self.names):
            raise self._unknown(item)
        if len(seconds) > 1:
            lists = " or ".join(f"`{first},{second}`" for second in reversed(seconds))
            cause = f"is a list that a spreadsheet turned into a number: it may mean {lists}"
            raise CellError("ambiguous-list", cause, _AS_TEXT)
        return [first, *seconds]

    def _unknown(self, item: str) -> CellError:
        advice = "correct the id, or add a row for that task"
        return CellError("unknown-name", f"names {quoted(item)}, which is no task's id", advice)
