"""Reads a file as text, however an editor or a spreadsheet saved it."""

import codecs
from pathlib import Path

from stackga.core.basics.errors import InputError, warn

MEGABYTE = 1 << 20

# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Byte by byte, since two editors can leave both encodings in one file.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)
}


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    try:
        size = path.stat().st_size
        if size > most_megabytes * MEGABYTE:
            raise InputError(
                f"{path.name} has {size / MEGABYTE:.1f} MB; the limit is {most_megabytes} MB."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read '{path}': {error.strerror}.") from None


def read_text(path: Path, most_megabytes: int, *, words_matter: bool = True) -> str:
    """The text, with "\\n" line ends and no byte-order mark.

    Bytes that are not Unicode are read as Windows-1252. Their letters may then be wrong, which
    draws a warning unless only its numbers matter.
    """
    data = read_bytes(path, most_megabytes)
    encoding = _marked_encoding(data) or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(f"{path.name} is not valid {encoding}: {error.reason}.") from None
        text = data.decode(encoding, "surrogateescape").translate(_WINDOWS_1252)
        if words_matter and "\0" not in text:
            line = data.count(b"\n", 0, error.start) + 1
            warn(
                f"{path.name} is not UTF-8 (line {line}), so it was read as Windows-1252. "
                "If names look wrong, save it as UTF-8."
            )
    if "\0" in text:
        raise InputError(f"{path.name} is not a text file.")
    # DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows as a zero in every second byte.
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) and min(even, odd) < 0.05 * len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
