"""The one place that reads a user's text files and the one that writes files."""

from __future__ import annotations

import codecs
import os
import shutil
from contextlib import suppress
from pathlib import Path

from ..errors import InputError

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BLANKS = {0xA0: " ", 0x2007: " ", 0x2009: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None}


def read_text(path: Path, limit: int) -> str:
    """The file's text with plain newlines and spaces, however it was saved."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"the file cannot be read ({_cause(error)}). Check its path.") from None
    if len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit // 1_000_000} MB. Make it smaller.")
    if data.startswith(_WORKBOOKS):
        raise InputError("the file is a workbook or an archive, not text. Save it as plain text or CSV.")
    text = _decode(data).rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError("the file is not text. Save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n").translate(_BLANKS)


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    start = data[:200].rstrip(b"\x00")
    if encoding is None and start.count(0) > len(start) // 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"the file starts as {encoding.upper()} but is damaged. Save it as UTF-8.") from None
    # Numbers and names are ASCII, so a wrong code page can only garble comments and labels.
    return data.decode("cp1252", errors="replace")


def write_text(path: Path, text: str) -> None:
    """Writes all of `text` or leaves the file as it was."""
    try:
        data = text.encode(errors="backslashreplace")
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a pipe or a device must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be written ({_cause(error)}). Choose another path.") from None


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        draft.write_bytes(data)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
