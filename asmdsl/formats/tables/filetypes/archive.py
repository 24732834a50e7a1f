"""The zip archive around an .xlsx or .ods workbook."""

from __future__ import annotations

import io
import zipfile

from asmdsl.formats.file_sizes import MAX_UNPACKED_BYTES
from asmdsl.formats.findings import Findings

Parts = dict[str, bytes]


def unpacked(data: bytes, findings: Findings) -> Parts:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = archive.infolist()
        if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
            message = (
                f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB"
            )
            raise findings.fatal("too-large", message, None, "save the task list on its own")
        return {entry.filename: archive.open(entry).read(entry.file_size) for entry in entries}


def packed(parts: Parts) -> io.BytesIO:
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content
