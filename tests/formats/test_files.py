import io
import os
import re
import subprocess
import sys
import zipfile

import pytest

from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats import file_sizes, files
from asmdsl.formats.files import decode, read_bytes, write_atomically
from asmdsl.formats.tables.filetypes import archive
from tests.formats.fan import HEADER, TABLES, as_csv, as_xlsx, assert_is_fan, fan, read, refusal
from tests.support.products import PRODUCTS

SPEC = 'task 기어 "Größe" time 1\r\ntask b time 2\r\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_decodes_and_is_stored_again_as_it_was(encoding):
    decoded = decode(SPEC.encode(encoding), "a.asm")
    assert decoded.text == SPEC.replace("\r", "")
    assert decoded.encode(decoded.text) == SPEC.encode(encoding)


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("cp1252", "Gehäuse"),
        ("cp1252", "Größe prüfen – 90°"),
        ("cp1252", "Poser le boîtier, à côté"),
        ("cp1252", "Instalação da peça"),
        ("cp1252", "Añadir la válvula"),
        ("cp1250", "Założyć osłonę, wkręcić śrubę"),
        ("cp1250", "Přišroubovat těsnění"),
        ("cp1254", "Kapağı tak, dişliyi yerleştir"),
        ("cp1251", "Установить крышку"),
        ("cp1253", "Τοποθέτηση της βάσης"),
        ("cp1255", "זמן הרכבת המנוע"),
        ("cp1256", "تركيب المحرك على القاعدة"),
        ("cp949", "모터 조립"),
        ("cp932", "モーターの取り付け"),
        ("gbk", "安装电机和外壳"),
        ("cp950", "安裝馬達與外殼"),
        ("cp850", "Gehäuse prüfen"),
        ("mac_roman", "Gehäuse prüfen"),
    ],
)
def test_a_few_words_tell_the_code_page(page, text):
    assert decode(f"1,{text},12\n".encode(page), "a.csv").text == f"1,{text},12\n"


def test_a_guessed_code_page_is_noted_and_can_be_overridden():
    data = as_csv([HEADER, [1, "čep", 5, ""]], encoding="cp1250")
    read(data, notes=(notes := []))
    assert notes[0].code == "guessed-encoding"
    assert read(data, encoding="cp1250").steps[0].label == "čep"
    with pytest.raises(UsageError, match="unknown encoding"):
        read(data, encoding="klingon")


def test_damaged_utf8_is_not_taken_for_a_code_page():
    error = refusal(SPEC.encode() + b"# \xe4", "a.asm")
    assert (error.code, error.position.line, error.position.column) == ("bad-encoding", 3, 3)


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return content.getvalue()


@pytest.mark.parametrize(
    ("code", "data"),
    [
        ("empty-file", b""),
        ("empty-file", b"\xef\xbb\xbf \r\n"),
        ("binary-file", bytes(range(256))),
        ("binary-file", b"task a time 1\0\n"),
        ("too-large", b"#" * (files.MAX_BYTES + 1)),
        ("bad-workbook", b"\xd0\xcf\x11\xe0 an old workbook"),
        ("unsupported-format", zipped({"content.xml": ""})),
        ("unsupported-format", b'{"stations": []}'),
        ("bad-workbook", as_xlsx([HEADER])[:900]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_product(code, data):
    assert refusal(data, "file").code == code


def test_what_cannot_be_opened_is_wrong_usage(tmp_path):
    for path, cause in [(tmp_path, "folder"), (tmp_path / "x", "no such"), (os.devnull, "device")]:
        with pytest.raises(UsageError, match=cause):
            read_bytes(path)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_without_a_writer_does_not_hang(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert read_bytes(tmp_path / "pipe") == b""


@pytest.mark.parametrize("name", ["trailer.IN2", "decimal_comma.alb", "zero_is_a_task.csv"])
def test_the_content_tells_the_format(name):
    assert_is_fan(read((TABLES / name).read_bytes(), "line.txt"))
    assert len(read((PRODUCTS / "relay.asm").read_bytes(), "relay.txt").steps) == 10


def test_text_formats_need_no_workbook_library():
    paths = [str(PRODUCTS / "relay.asm"), str(TABLES / "decimal_comma.alb")]
    code = f"import sys; from asmdsl.formats.loading import load; list(map(load, {paths!r}))"
    code += "; sys.exit(any(m in sys.modules for m in ('openpyxl', 'charset_normalizer')))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def with_sheet_xml(edit):
    book = zipfile.ZipFile(io.BytesIO(as_xlsx([HEADER, *fan()])))
    parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    return zipped(parts | {sheet: edit(parts[sheet])})


@pytest.mark.parametrize("size", [b"A1:XFD1048576", b"A1:B2"])
def test_the_size_that_a_sheet_claims_is_ignored(size):
    assert_is_fan(read(with_sheet_xml(lambda xml: re.sub(rb"A1:D13", size, xml))))


def test_empty_rows_do_not_count_as_content(monkeypatch):
    monkeypatch.setattr(file_sizes, "MAX_CELLS", 1000)
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(20, 20_000))
    rows += b'<row r="1048576"/></sheetData>'
    assert_is_fan(read(with_sheet_xml(lambda xml: xml.replace(b"</sheetData>", rows))))


def test_limits(monkeypatch):
    book = as_xlsx([HEADER, *fan()])
    for module, limit, said in [
        (archive, "MAX_UNPACKED_BYTES", "unpacks"),
        (file_sizes, "MAX_CELLS", "cells"),
        (file_sizes, "MAX_STEPS", "steps"),
    ]:
        with monkeypatch.context() as patch, pytest.raises(SpecError, match=f"too-large.*{said}"):
            patch.setattr(module, limit, 10)
            read(book)


def test_writing_keeps_links_and_permissions_and_leaves_no_draft(tmp_path):
    (target := tmp_path / "plan.json").write_text("old")
    target.chmod(0o640)
    (link := tmp_path / "link.json").symlink_to(target)
    write_atomically(link, "né")
    assert target.read_bytes() == "né".encode()
    assert target.stat().st_mode & 0o777 == 0o640
    assert sorted(tmp_path.iterdir()) == [link, target]


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def disk_is_full(descriptor):
        raise OSError(28, "No space left on device")

    (target := tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_is_full)
    with pytest.raises(UsageError, match="no space left"):
        write_atomically(target, "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
