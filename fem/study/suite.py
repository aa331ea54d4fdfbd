"""The records of a study, each under a name of its own."""

import glob
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from fem.errors import InputError
from fem.study.tables import SuiteRecord

Suite = dict[str, dict[str, Any]]  # name → a [motion] table


def suite_of(records: Sequence[SuiteRecord], folder: Path, source: str) -> Suite:
    names = [record.name for record in records if record.name]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{source}: record.name: {twice[0]!r} is used twice")
    suite: Suite = {}
    for index, record in enumerate(records):
        for stem, motion in _expanded(record, folder, f"{source}: record.{index}"):
            name, count = stem, 1
            while name in suite or (name in names and name != record.name):
                count += 1
                name = f"{stem} ({count})"
            suite[name] = motion
    return suite


def _expanded(record: SuiteRecord, folder: Path, source: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """The record, or one for each file that its wildcard matches."""
    motion = record.model_dump(mode="json", exclude_none=True, exclude_unset=True, exclude={"name"})
    parts = record.components
    patterns = {direction: pattern for direction, part in parts.items() if (pattern := _pattern(part.file, folder))}
    if not patterns:
        first = next(iter(parts.values()))
        yield record.name or (first.file.stem if first.file else str(first.record)), motion
        return
    direction, pattern = next(iter(patterns.items()))
    if len(parts) > 1:
        raise InputError(f"{source}: a wildcard cannot pair components; give each such earthquake its own [[record]]")
    paths = sorted(Path(name) for name in glob.glob(pattern) if Path(name).is_file())  # noqa: PTH207
    if not paths:
        raise InputError(f"{source}.{direction}.file: no file matches {parts[direction].file}")
    for path in paths:
        name = f"{record.name} {path.stem}" if record.name else path.stem
        yield name, motion | {direction: motion[direction] | {"file": str(path)}}


def _pattern(path: Path | None, folder: Path) -> str | None:
    """Only `*` and `?` are wild, and only in what the user wrote."""
    if path is None or path.exists():
        return None
    start, rest = (folder, path.relative_to(folder)) if path.is_relative_to(folder) else (Path(), path)
    if not set("*?") & set(str(rest)):
        return None
    return str(Path(glob.escape(str(start)), str(rest).replace("[", "[[]")))
