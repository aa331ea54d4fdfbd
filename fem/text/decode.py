"""The one place where a user's file becomes text."""

import codecs
import re
from pathlib import Path

from fem.errors import InputError
from fem.limits import MAX_TEXT_BYTES

_MARKS = (  # UTF-32 comes first because its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ZERO_BYTES: dict[tuple[bool, ...], str] = {  # where mostly Latin text has zeros, in every four bytes
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_CONTAINERS = {
    b"PK\x03\x04": "a workbook or a zip archive; save the sheet as CSV, or unpack the archive",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as CSV or plain text",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF document; give the figures as plain text",
    b"{\\rtf": "rich text; save it as plain text",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def read_text(path: str | Path, limit: int = MAX_TEXT_BYTES) -> str:
    """Return a file's text with "\\n" ending its lines, whatever its encoding and line ends."""
    return decode(read_bytes(path, limit), str(path))


def read_bytes(path: str | Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    """Return a file's content, refusing one of more than `limit` bytes."""
    try:
        if Path(path).is_dir():
            raise InputError(f"{path} is a folder; name a file in it")
        size = Path(path).stat().st_size
        if size <= limit:
            with Path(path).open("rb") as stream:
                content = stream.read(limit + 1 if size == 0 else -1)  # a pipe or a device declares no size
            size = len(content)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}") from None
    if size > limit:
        raise InputError(f"{path} is too large: {size:,} bytes, and the limit is {limit:,}")
    return content


def decode(content: bytes, source: str) -> str:
    """Decode the content of the file called `source`."""
    for start, what in _CONTAINERS.items():
        if content.startswith(start):
            raise InputError(f"{source} is not a text file: it is {what}")
    declared = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _wide_encoding(content)
    try:
        text = content.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        if declared:
            raise InputError(f"{source} is damaged: it is not valid {declared} at byte {error.start}") from None
        text = _decode_legacy(content)
    # Old DOS programs end a file with Ctrl-Z; files joined together keep a mark at each seam.
    text = text.rstrip("\x1a\x00").replace("\ufeff", "")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"{source} is not a text file: line {line} holds binary data; save it as plain text")
    return text


def _wide_encoding(content: bytes) -> str | None:
    start = content[:4000]
    return _ZERO_BYTES.get(tuple(start[i::4].count(0) > len(start) / 8 for i in range(4)))


def _decode_legacy(content: bytes) -> str:
    """Choose a code page. Digits and signs are the same in all of them, so only names and titles hang on this."""
    # Detection is unreliable on the odd accent or "²" of Western text; other scripts show as runs of high bytes.
    if re.search(rb"[\x80-\xff]{3}", content):
        from charset_normalizer import from_bytes

        wordy = b"\n".join([line for line in content.splitlines() if not line.isascii()][:200])
        pages = ["cp1252", "cp1251", "cp1250", "cp1253", "cp1254", "cp1256", "cp932", "gb18030", "big5", "cp949"]
        if best := from_bytes(wordy, cp_isolation=pages).best():
            return content.decode(best.encoding, errors="replace")
    if re.search(rb"(?:/s|/sec|/c?m)\xfd", content):  # "²" as DOS writes it
        return content.decode("cp850")
    return content.decode("cp1252", errors="replace")
