"""The finished runs of a study, one a line, written as each ends so that they outlive an interruption."""

import json
import os
import zlib
from collections.abc import Container, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from fem.errors import DamfemError, InputError
from fem.study.job import Outcomes

JOURNAL = "journal.txt"

_HEADING = b"damfem study journal: the finished runs. Delete this file to solve them all again.\n"


def read_journal(folder: Path, keys: Container[str]) -> Outcomes:
    """The outcomes under these keys. A line that is torn or altered fails its checksum, and its run is made again."""
    path, found = folder / JOURNAL, {}
    if not os.path.lexists(path):
        return {}
    with suppress(IsADirectoryError, FileNotFoundError), path.open("rb") as file:
        if not path.is_symlink() and _HEADING.startswith(file.readline(1000).rstrip(b"\r\n\0")):
            for line in file:
                checksum, _, text = line.strip().partition(b" ")
                if checksum == _checksum(text) and text:
                    key, outcome = json.loads(text)
                    if key in keys:
                        found[key] = outcome
            return found
    raise InputError(f"{path}: was not written by damfem, so it will not be added to; move it, or choose another --out")


class Journal:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def add(self, outcomes: Outcomes) -> None:
        """Failures are left out, to be tried again."""
        texts = (json.dumps([key, outcome]).encode() for key, outcome in outcomes.items() if "error" not in outcome)
        try:
            self._file.write(b"".join(b"%s %s\n" % (_checksum(text), text) for text in texts))
            self._file.flush()
        except OSError as error:
            raise DamfemError(f"{self._file.name}: could not be written: {error.strerror}") from error


@contextmanager
def open_journal(folder: Path) -> Iterator[Journal]:
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / JOURNAL).open("a+b") as file:
        if file.tell():
            file.seek(-1, os.SEEK_END)
        last = file.read(1)
        file.write(b"" if last == b"\n" else b"\n" if last else _HEADING)  # a torn line must not spoil the next
        file.flush()
        yield Journal(file)


def _checksum(text: bytes) -> bytes:
    return b"%08x" % zlib.crc32(text)
