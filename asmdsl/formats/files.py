"""Reading, decoding and writing files: the one place that touches them."""

from __future__ import annotations

import codecs
import os
import re
import stat
from dataclasses import dataclass, field
from pathlib import Path

from asmdsl.diagnostics import Diagnostic, Position, Source, SpecError, UsageError
from asmdsl.formats.findings import position_at
from asmdsl.formats.lfs import pointer_in
from asmdsl.product import Product

FilePath = str | os.PathLike[str]

MAX_BYTES = 32 * 2**20

# UTF-32 comes first, because its little-endian mark starts like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE = 4096
_DOS_END_OF_FILE = "\x1a"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


@dataclass(frozen=True)
class DecodedText:
    """A file's text with `\\n` line ends, and how it was stored. A code page is `guessed`."""

    text: str = field(repr=False)
    encoding: str = "utf-8"
    bom: bytes = b""
    newline: str = "\n"
    guessed: bool = False

    def encode(self, text: str) -> bytes:
        """Other text, stored in the same way."""
        return self.bom + text.replace("\n", self.newline).encode(self.encoding)


def file_error(
    code: str, message: str, name: str, help: str = "", position: Position | None = None
) -> SpecError:
    return SpecError([Diagnostic(code, message, position, Source(name), help)])


def read_bytes(path: FilePath, is_limited: bool = True) -> bytes:
    """The content of a file or a pipe: of at most `MAX_BYTES`, unless the caller has a limit."""
    name = os.fspath(path)
    try:
        mode = os.stat(name).st_mode
        if not (stat.S_ISREG(mode) or stat.S_ISFIFO(mode)):
            raise OSError(f"it is a {'folder' if stat.S_ISDIR(mode) else 'device'}, not a file")
        with open(name, "rb", opener=_open_pipe if stat.S_ISFIFO(mode) else None) as file:
            data = file.read(MAX_BYTES + 1 if is_limited else -1)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot open {name}: {_reason(error)}") from None
    if is_limited:
        check_size(data, name)
    if pointer_in(data):
        message = "this is a Git LFS pointer, not the file that it stands for"
        advice = "run `git lfs pull`; in a GitHub workflow, check out with `lfs: true`"
        raise file_error("lfs-pointer", message, name, advice)
    return data


def check_size(data: bytes, name: str) -> None:
    if len(data) > MAX_BYTES:
        message = f"the file is larger than the limit of {MAX_BYTES >> 20} MB"
        raise file_error("too-large", message, name, "check that this is the right file")


def decode(data: bytes, name: str, encoding: str | None = None) -> DecodedText:
    """Decode by the byte-order mark, else as `encoding`, else by content."""
    bom, marked = next((pair for pair in _MARKS if data.startswith(pair[0])), (b"", None))
    body = data[len(bom) :]
    stated = marked or encoding or _unmarked_utf16(body[:_SAMPLE])
    encoding, guessed = stated or "utf-8", False
    if not stated:
        _refuse_binary(body[:_SAMPLE].decode("latin-1"), name)
    try:
        text = body.decode(encoding)
    except LookupError:
        raise UsageError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeDecodeError as error:
        from asmdsl.formats.code_pages import guess_code_page

        if stated or not (page := guess_code_page(body)):
            raise _undecodable(error, encoding, name) from None
        text, encoding, guessed = body.decode(page), page, True
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    _refuse_binary(text, name)
    line_end = re.search(r"\r\n?|\n", text)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return DecodedText(text, encoding, bom, line_end[0] if line_end else "\n", guessed)


def write_atomically(path: FilePath, data: str | bytes) -> None:
    """Write all of `data` or leave the file as it was. Text is written as UTF-8."""
    content = data.encode(errors="replace") if isinstance(data, str) else data
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(content)  # a pipe or a terminal must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), content)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot write {os.fspath(path)}: {_reason(error)}") from None


def check_writable(path: FilePath) -> None:
    """Raise now what `write_atomically` would raise after a long run."""
    target = os.path.realpath(path)
    folder = Path(target).parent
    if os.path.isdir(target):
        reason = "it is a folder"
    elif not os.path.isdir(folder):
        reason = "its folder does not exist"
    elif not os.access(folder, os.W_OK):
        reason = "its folder is read-only"
    elif os.path.exists(target) and not os.access(target, os.W_OK):
        reason = "it is read-only"
    else:
        return
    raise UsageError(f"cannot write {os.fspath(path)}: {reason}")


def is_overwritten(kept: FilePath, path: FilePath) -> bool:
    """Whether writing to `path` would write to the file `kept`, however either is spelled."""
    try:
        # Resolved as for writing, which gets through `missing/../a.csv` and `a.csv/`.
        return os.path.samefile(kept, os.path.realpath(path))
    except (OSError, ValueError):
        return False


def refuse_to_overwrite(kept: FilePath, path: FilePath, role: str = "the input") -> None:
    if is_overwritten(kept, path):
        raise UsageError(f"cannot write {os.fspath(path)}: it is {role}; write to another file")


def keep_inputs(product: Product, path: FilePath) -> None:
    for kept in (product.source.name, *product.further_files):
        refuse_to_overwrite(kept, path)


def _replace(target: Path, content: bytes) -> None:
    if not target.parent.is_dir():
        raise OSError("its folder does not exist")
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError("it is read-only")
    draft = target.with_name(f".asmdsl-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _open_pipe(name: str, flags: int) -> int:
    """Open without waiting for a writer, who may never come."""
    descriptor = os.open(name, flags | getattr(os, "O_NONBLOCK", 0))
    os.set_blocking(descriptor, True)
    return descriptor


def _reason(error: Exception) -> str:
    reason = getattr(error, "strerror", None) or str(error)
    return reason[:1].lower() + reason[1:]


def _unmarked_utf16(sample: bytes) -> str | None:
    """Digits, separators and line ends leave a zero in every other byte of UTF-16."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 10 and min(even, odd) <= max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(text: str, name: str) -> None:
    sample = text[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > 1 + len(sample) / 25:
        advice = "give a spec, a task table (.csv, .tsv, .xlsx) or a benchmark file (.alb, .IN2)"
        raise file_error("binary-file", "the file is binary, not text", name, advice)
    if (index := text.find("\0")) >= 0:
        position = position_at(text, index)
        message = "the file is binary, or has a stray NUL character here"
        raise file_error("binary-file", message, name, "if it is text, delete the NUL", position)


def _undecodable(error: UnicodeDecodeError, encoding: str, name: str) -> SpecError:
    before = error.object[: error.start].decode(encoding, errors="replace")
    message = f"the byte 0x{error.object[error.start]:02X} is not {encoding} text"
    advice = "save the file as UTF-8, or name its encoding with --encoding"
    return file_error("bad-encoding", message, name, advice, position_at(before, len(before)))
