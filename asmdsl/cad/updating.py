"""Renewing the geometry in a spec that people have edited.

Each fact is merged three ways. If only the assembly changed it, it is renewed; if only a person
did, it stays. If both did, the assembly wins, and the person's line stays as a comment.
"""

from __future__ import annotations

import re
from collections import defaultdict
from fractions import Fraction

from asmdsl.cad import marks
from asmdsl.cad.editing import SET_ASIDE, Editor, pieces_of, with_clauses, without_culprits
from asmdsl.cad.fingerprints import Fingerprints, Key, facts_of, key_of, without_fingerprints
from asmdsl.cad.spec_lines import Line, SpecLines
from asmdsl.diagnostics import Diagnostic, Position, SpecError
from asmdsl.formats.findings import Findings
from asmdsl.language import placeholders
from asmdsl.language.columns import Row, lay_out
from asmdsl.language.formatter import format_text
from asmdsl.language.messages import listed
from asmdsl.language.parser import parse
from asmdsl.product import Product, Step

_OF_A_PART, _OF_A_LIAISON = ("in", "fixture", "insert"), ("virtual", "along", "free")
_KEPT = f"the line stays in the spec as a comment, after `{SET_ASIDE.strip()}`"
_MENDABLE = ("unknown-name", "crosses-levels", "given-twice", "not-a-subassembly")


class Update:
    """`times` are those that a table gave, now or before, and that the spec still has."""

    def __init__(self, old_text: str, new: SpecLines, findings: Findings) -> None:
        self._written, self._findings, self._spec = Fingerprints(old_text), findings, new
        self._old = old = parse(without_fingerprints(old_text), findings.source.name)
        self._was, self._now = facts_of(old), facts_of(new.draft.product)
        self._editor, self._lines = (
            Editor(old.source.text),
            {line.key: line for line in new.lines()},
        )
        self._places = _places(old)
        self._guessed = {found.position.line for found in old.assumptions if found.position}
        self.times: dict[str, Fraction] = {}

    def text(self, header: list[str], has_new_cycle: bool) -> str:
        """Without fingerprints."""
        self._renew_header(header)
        if has_new_cycle:
            self._renew_cycle()
        for step in self._old.steps:
            if step.kind == "part":
                self._renew_part(step)
        for key, (number, _) in self._places.items():
            if key[0] in ("liaison", "base", "direction"):
                self._renew_statement(key, number)
        self._add_lines()
        text = self._mended(self._editor.text())
        is_tidy = format_text(old := self._old.source.text.rstrip() + "\n") == old
        try:
            return format_text(text) if is_tidy else text
        except SpecError:
            return text

    def _warn(self, message: str, advice: str = _KEPT) -> None:
        self._findings.warning("no-longer-fits", message, None, advice)

    def _is_renewed(self, key: Key) -> bool:
        was, now = self._was.get(key), self._now.get(key)
        return was != now and not self._written.has(key, now)

    def _is_edited(self, key: Key) -> bool:
        return not self._written.has(key, self._was.get(key))

    def _renew_header(self, header: list[str]) -> None:
        kinds = tuple(
            marks.mark(kind, "") for kind in (marks.ASSEMBLY, marks.TOLERANCE, marks.ASSUMED)
        )
        numbers = [
            number for number, line in self._editor.original.items() if line.startswith(kinds)
        ]
        for number in numbers:
            self._editor[number] = None
        self._editor.add_after(numbers[0] if numbers else 0, *header, *[""] * (not numbers))

    def _renew_cycle(self) -> None:
        stated, line = self._old.statements, _text(self._spec.cycle)
        if "cycle" in stated:
            comment = placeholders.MARK.sub("", pieces_of(self._editor[stated["cycle"].line])[2])
            self._editor[stated["cycle"].line] = f"{line}  {_as_comment(comment)}".rstrip()
        elif "demand" in stated:
            self._warn("--cycle is not used, as the spec has a `demand`", "edit that line")
        else:
            self._editor.add_after(len(self._editor.original), "", line)

    def _renew_part(self, step: Step) -> None:
        key, editor = ("part", step.name), self._editor
        number = self._places[key][0]
        if key not in self._now:
            if self._is_renewed(key):
                editor.keep_a_copy(number)
                editor[number] = None
                self._warn(f"`{step.name}` is no longer a part of the assembly")
            elif all(other.within != step.name for other in self._old.steps):
                message = f"`{step.name}` is not in the assembly, so its liaisons stay as they are"
                self._findings.note("not-in-assembly", message)
            return
        renewed = [keyword for keyword in _OF_A_PART if self._is_renewed((keyword, step.name))]
        if edited := [keyword for keyword in renewed if self._is_edited((keyword, step.name))]:
            editor.keep_a_copy(number)
            self._warn(
                f"the assembly has changed {listed(edited)} of `{step.name}`, which you edited"
            )
        source = _text(self._lines[key].row)
        is_timed_anew = self._takes_the_new_time(step, number)
        if renewed or is_timed_anew:
            editor[number] = with_clauses(
                editor[number], source, renewed + ["time"] * is_timed_anew
            )
        comment, pattern = pieces_of(editor[number])[2], marks.solids_pattern()
        kept = placeholders.MARK.sub("", comment) if is_timed_anew else comment
        was, now = (
            found[0].strip() if (found := pattern.search(t)) else "" for t in (kept, source)
        )
        kept = kept if was == now else f"{pattern.sub('', kept)}  {now}"
        if kept != comment:
            line = editor[number].rstrip().removesuffix(comment).rstrip()
            editor[number] = f"{line}  {_as_comment(kept)}".rstrip()

    def _takes_the_new_time(self, step: Step, number: int) -> bool:
        is_from_table = not step.times and self._written.has(("time", step.name), step.time)
        if (time := self._spec.times.get(step.name)) is None:
            self.times |= {step.name: step.time} if is_from_table and step.time is not None else {}
            return False
        self.times[step.name] = time
        if is_from_table or number in self._guessed:
            return True
        if (time, ()) != (step.time, step.times):
            message = f"`{step.name}` keeps the time that you gave it, and not the table's"
            self._findings.note("kept-time", message)
        return False

    def _renew_statement(self, key: Key, number: int) -> None:
        editor, is_edited = self._editor, self._is_edited(key)
        if not self._is_renewed(key) or (key[0] == "base" and is_edited):
            return
        head, clauses, comment = pieces_of(editor[number])
        rules = [text for keyword, text in clauses if keyword not in _OF_A_LIAISON]
        line = self._lines.get(key)
        editor[number] = line and "  ".join([_text(line.row), *rules, comment]).rstrip()
        if is_edited or (line is None and (rules or comment)):
            editor.keep_a_copy(number)
            change = "has changed" if line else "no longer has"
            self._warn(f"the assembly {change} `{' '.join(head.split())}`, which you edited")

    def _add_lines(self) -> None:
        missing = [line for key, line in self._lines.items() if key not in self._places]
        left_out = [
            str(e.key[1]) for e in missing if e.key[0] == "part" and not self._is_renewed(e.key)
        ]
        if left_out:
            pairs = (
                e.key[1:] for e in missing if e.key[0] == "liaison" and self._is_renewed(e.key)
            )
            others = sorted(
                {str(n) for pair in pairs if set(pair) & set(left_out) for n in pair}
                - set(left_out)
            )
            message = f"the assembly has {listed(left_out)}, which you removed or renamed"
            if others:
                message += (
                    f", so its new liaisons to {listed(others)} are left out: a plan may collide"
                )
            self._warn(
                message, f"link a renamed part by a comment: `{marks.solids_mark(left_out[:1])}`"
            )
        groups: dict[Key, list[Line]] = defaultdict(list)
        for line in missing:
            key = ("part", line.key[1]) if line.key[0] == "feeder" else line.key
            if self._is_renewed(key) and set(left_out).isdisjoint(key[1:]):
                groups[line.group].append(line)
        ends = {
            group: number for number, group in sorted(self._places.values(), key=lambda p: p[0])
        }
        for group, lines in groups.items():
            texts = [""] * (group not in ends) + lay_out(line.row for line in lines).split("\n")[
                :-1
            ]
            self._editor.add_after(ends.get(group, len(self._editor.original)), *texts)
        added = [str(e.key[1]) for lines in groups.values() for e in lines if e.key[0] == "part"]
        self.times |= {name: self._spec.times[name] for name in added if name in self._spec.times}
        if added:
            self._findings.note("new-part", f"new in the assembly: {listed(added)}")

    def _mended(self, text: str) -> str:
        """Without the rules that name what is gone, or is now on another level."""
        while True:
            try:
                parse(text)
                return text
            except SpecError as error:
                errors = error.diagnostics
            editor, by_line = Editor(text), defaultdict[int, list[Diagnostic]](list)
            for found in (found for found in errors if found.code in _MENDABLE):
                by_line[(found.position or Position(1)).line].append(found)
            for number, own in by_line.items():
                if (line := without_culprits(editor[number], own)) != editor[number]:
                    self._warn(f"in `{' '.join(editor[number].split())}`, {own[0].message}")
                    editor.keep_a_copy(number)
                    editor[number] = line
            if editor.text() == text:
                return text
            text = editor.text()


def _places(product: Product) -> dict[Key, tuple[int, Key]]:
    """The number of each statement's line, and its group."""
    within = {step.name: step.within for step in product.steps}
    found: list[tuple[Key, Position | None, Key]] = [
        *((("direction", d.name), d.position, ("direction",)) for d in product.directions),
        *((("part", s.name), s.position, ("part", s.within)) for s in product.steps),
        *((("feeder", f.name), f.position, ("feeder",)) for f in product.feeders),
        *((("base", within[b.names[0]]), b.position, ("base",)) for b in product.bases),
    ]
    for each in product.liaisons:
        found.append(
            (
                key_of(each),
                each.position,
                ("virtual" if each.virtual else "liaison", within[each.a]),
            )
        )
    return {key: (at.line, group) for key, at, group in found if at}


def _text(row: Row) -> str:
    return lay_out([row]).rstrip("\n")


def _as_comment(rest: str) -> str:
    """What is left of a comment from which a mark was taken."""
    return re.sub(r"^(?=[^#])", "# ", rest.strip())
