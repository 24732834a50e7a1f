"""The server, driven by a client as an editor would."""

import itertools
import os
import random
import re
import signal
import sys

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

import asmdsl
from benchmarks.editor import Editor, span
from tests.support.products import ROOT

SPEC = (
    "cycle 10 s\r\n"
    'part "🔩 나사" "😀\x0c\u2028" time 6 after 덮개\r\n'
    "part 덮개 time 6  # 🙂\r\n"
    'liaison "🔩 나사" to 덮개 along -z\r\n'
)
_NUMBERS = itertools.count()


@pytest.fixture(scope="module")
def editor():
    yield (running := Editor())
    assert running.quit() == 0


class File:
    """One that was never saved. It has the text as an editor does, in UTF-16."""

    def __init__(self, editor, text):
        self.editor, self.text, self.uri = editor, text, f"untitled:Untitled-{next(_NUMBERS)}"
        self.id, self.version = types.TextDocumentIdentifier(self.uri), editor.open(self.uri, text)

    def offset(self, position):
        lines = re.findall(r"[^\r\n]*(?:\r\n|\n|\Z)", self.text)
        before = lines[position.line].encode("utf-16-le")[: 2 * position.character]
        return len("".join(lines[: position.line]) + before.decode("utf-16-le"))

    def position(self, offset):
        *lines, last = self.text[:offset].split("\n")
        return types.Position(len(lines), len(last.encode("utf-16-le")) // 2)

    def at(self, marked):
        """The place of the `|` in this piece of the text."""
        return self.position(self.text.index(marked.replace("|", "")) + marked.index("|"))

    def under(self, where):
        return self.text[self.offset(where.start) : self.offset(where.end)]

    def apply(self, edits):
        for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
            start, end = map(self.offset, (edit.range.start, edit.range.end))
            self.text = self.text[:start] + edit.new_text + self.text[end:]
            self.version = self.editor.change(self.uri, edit.range, edit.new_text)

    def replace(self, old, new):
        self.apply([types.TextEdit(types.Range(self.at(f"|{old}"), self.at(f"{old}|")), new)])

    def ask(self, name, **params):
        method = f"textDocument/{name}"
        return self.editor.ask(
            method, types.METHOD_TO_TYPES[method][2](text_document=self.id, **params)
        )

    def diagnostics(self, nth=0):
        return self.editor.diagnostics(self.version, nth)

    def searched(self, code):
        def latest():
            lists = (p.diagnostics for p in self.editor.published if p.version == self.version)
            return [found for each in lists for found in each if found.code == code]

        return self.editor.until(latest)

    def hints(self):
        found = self.ask(
            "inlayHint", range=types.Range(types.Position(0, 0), types.Position(999, 0))
        )
        return {self.text[: self.offset(h.position)].split("\n")[-1]: h.label for h in found}

    def lens(self):
        while True:
            seen = self.editor.refreshes
            if lenses := self.ask("codeLens"):
                return self.under(lenses[0].range), lenses[0].command.title
            self.editor.until(lambda seen=seen: self.editor.refreshes > seen)


def test_an_error_is_marked_in_utf_16_and_mended_by_its_fix(editor):
    assert editor.capabilities.position_encoding == "utf-16"
    file = File(
        editor, "\ufeff" + SPEC.replace("after 덮개", "after 덮개x").replace("10 s", "10 sec")
    )
    unit, name = file.diagnostics()
    assert [(d.code, file.under(d.range)) for d in (unit, name)] == [
        ("unknown-unit", "sec"),
        ("unknown-name", "덮개x"),
    ]
    everything = types.Range(unit.range.start, name.range.end)
    fixes = file.ask("codeAction", range=everything, context=types.CodeActionContext([]))
    file.apply([edit for fix in fixes for edit in fix.edit.changes[file.uri]])
    assert file.text == "\ufeff" + SPEC and file.diagnostics() == []


def test_a_conflict_marks_all_of_its_lines(editor):
    file = File(editor, "cycle 9\ntask a time 1\ntask b time 1\ntogether a, b\napart b, a\n")
    marks = file.searched("conflicting-stations")
    assert sorted(file.under(each.range) for each in marks) == ["apart b, a", "together a, b"]
    assert file.lens() == ("cycle 9", "no plan, proven")
    file.replace("apart b, a", "expect efficiency >= 90%")
    assert "cannot be met" in file.searched("unmet-expectation")[0].message


def test_the_plan_is_shown_and_never_for_another_text(editor):
    file = File(editor, SPEC)
    assert file.lens() == ("cycle 10 s", "2 stations, proven")
    assert (
        list(file.hints().values()) == ["station 2", "station 1"]
        and "part 덮개 time 6" in file.hints()
    )
    assert (
        "planned on station 1" in file.ask("hover", position=file.at("part 덮|개")).contents.value
    )
    file.replace("10 s", "oops")
    assert not file.hints() and not file.ask("codeLens")
    file.replace("oops", "12 s")
    assert file.lens() == ("cycle 12 s", "1 station, proven (was 2 stations)")


def test_subassemblies_have_hints(editor):
    file = File(editor, (ROOT / "examples" / "winch.asm").read_text())
    assert file.lens()[1] == "2 stations + 2 on feeders, proven"
    hints = {line.split()[1]: hint for line, hint in file.hints().items()}
    assert (hints["housing"], hints["grip"]) == ("feeder station 1", hints["crank"])


def test_names_in_a_file_with_errors(editor):
    file = File(editor, SPEC + 'task 검사 tme 3 after 덮개 "🔩 나사"\r\n@@@\r\n')
    at = file.at('after 덮개 "🔩| 나사"')
    assert file.ask("definition", position=at).range.start == file.at('part |"🔩')
    places = file.ask("references", position=at, context=types.ReferenceContext(False))
    assert [(p.range.start.line, file.under(p.range)) for p in places] == [
        (3, '"🔩 나사"'),
        (4, '"🔩 나사"'),
    ]
    hover = file.ask("hover", position=at).contents.value
    assert "touches: 덮개" in hover and "comes before: 검사" in hover
    assert "can move to meet" in file.ask("hover", position=file.at("al|ong")).contents.value
    assert [symbol.name for symbol in file.ask("documentSymbol")] == ["🔩 나사", "덮개", "검사"]
    assert file.ask("prepareRename", position=file.at("cy|cle")) is None
    with pytest.raises(JsonRpcException, match="already"):
        file.ask("rename", position=at, new_name="덮개")
    file.apply(file.ask("rename", position=file.at("to 덮|개"), new_name="위 🧢").changes[file.uri])
    assert file.text.count('"위 🧢"') == 4 and "덮개" not in file.text


def test_completion_replaces_what_is_typed(editor):
    file = File(editor, SPEC + 'task t "😀" time 1 after "🔩')
    items = file.ask("completion", position=file.position(len(file.text))).items
    assert [item.label for item in items] == ['"🔩 나사"', "덮개", "any"]
    file.apply([items[0].text_edit])
    assert file.diagnostics() == []


def test_formatting_keeps_line_ends_and_broken_lines(editor):
    file = File(editor, "CYCLE   9\r\npart  가 time 1\r\npart   ??? 😀\r\npart 나나 TIME 2")
    options = types.FormattingOptions(4, True)
    file.apply(file.ask("formatting", options=options))
    assert file.text == "cycle 9\r\npart 가    time 1\r\npart   ??? 😀\r\npart 나나  time 2\r\n"
    assert not file.ask("formatting", options=options)


def test_semantic_tokens(editor):
    file, legend = File(editor, SPEC), editor.capabilities.semantic_tokens_provider.legend
    data, found, line, start = file.ask("semanticTokens/full").data, [], 0, 0
    for down, right, length, kind, _ in zip(*[iter(data)] * 5, strict=True):
        line, start = line + down, right + start * (not down)
        found.append((file.under(span(line, start, start + length)), legend.token_types[kind]))
    assert found[4:10] == [
        ('"🔩 나사"', "variable"),
        ('"😀\x0c\u2028"', "string"),
        ("time", "keyword"),
        ("6", "number"),
        ("after", "keyword"),
        ("덮개", "variable"),
    ]
    assert ("# 🙂", "comment") in found and found[-1] == ("-z", "enumMember")


def test_after_rapid_edits_the_server_has_the_editors_text(editor):
    file, rng = File(editor, SPEC.replace("\r", "")), random.Random(0)
    for _ in range(300):
        start = rng.randint(0, len(file.text))
        where = types.Range(
            file.position(start), file.position(min(len(file.text), start + rng.randint(0, 2)))
        )
        file.apply(
            [
                types.TextEdit(
                    where, rng.choice(["", "😀", "가", " ", "\n", "\x0c", "time 1", '"', "part "])
                )
            ]
        )
        if rng.random() < 0.2:
            file.ask(rng.choice(["hover", "completion", "definition"]), position=where.start)
    with pytest.raises(asmdsl.SpecError) as raised:
        asmdsl.parse(file.text)
    expected = [
        (found.code, found.position.line - 1)
        for found in raised.value.diagnostics
        if found.position
    ]
    assert [(found.code, found.range.start.line) for found in file.diagnostics()] == expected
    versions = [each.version for each in editor.published if each.uri == file.uri]
    assert versions == sorted(versions)


def test_a_closed_file_is_forgotten(editor):
    file = File(editor, "nonsense")
    assert file.diagnostics()
    editor.tell(types.TEXT_DOCUMENT_DID_CLOSE, types.DidCloseTextDocumentParams(file.id))
    assert editor.diagnostics(None) == [] and file.ask("documentSymbol") is None


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the worker through /proc")
def test_a_worker_that_dies_is_replaced(editor):
    file = File(editor, SPEC)
    file.lens()
    _, worker = editor.processes()
    os.kill(worker, signal.SIGKILL)
    while worker in editor.processes():
        assert file.ask("documentSymbol")
    file.replace("10 s", "20 s")
    assert file.lens()[1].startswith("1 station")


def test_a_client_that_asks_only_once_gets_its_hints_when_they_are_there():
    editor = Editor(refreshes=False)
    everywhere = types.Range(types.Position(0, 0), types.Position(9, 0))
    for text, labels in ((SPEC, ["station 2", "station 1"]), ("part a time", [])):
        asked = types.InlayHintParams(File(editor, text).id, everywhere)
        hints = editor.ask(types.TEXT_DOCUMENT_INLAY_HINT, asked)
        assert [hint.label for hint in hints] == labels
    assert editor.quit() == 0
