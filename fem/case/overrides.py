"""Dotted keys laid over a case's plain values."""

import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from fem.case.motion import DIRECTIONS
from fem.errors import InputError

# Setting one key of a group drops the others, so that a single `--set` switches between them.
_RIVALS = ({"ratio", "rayleigh", "hysteretic"}, {"density", "unit_weight"}, {"outline", "mesh"})


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """Read `KEY=VALUE` words. A value is TOML, or else plain text, or a bracketed list of plain words."""
    changes = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not (equals and key.strip()):
            raise InputError(f"--set {setting}: expected KEY=VALUE, such as reservoir.depth=80")
        changes[key.strip()] = _parse_value(text.strip())
    return changes


def _parse_value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        if text.startswith("[") and text.endswith("]") and "[" not in text[1:]:
            return [_parse_value(word.strip()) for word in text[1:-1].split(",")]  # the shell ate the quotes
        return text or None


def overridden(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `data` with the changes made. A number in a key picks from a list, counting from 0."""
    result: dict[str, Any] = _plain(data)
    for key, value in changes.items():
        *parents, last = key.split(".")
        table: Any = result
        for depth, part in enumerate(parents):
            if not isinstance(table, dict):
                table = table[_index(table, part, key)]
            elif table.get(part) is None and value is None:
                table = {}  # nothing to drop, and an empty table is not the same as none
            else:
                if parents[:depth] == ["motion"] and part in DIRECTIONS and isinstance(table.get(part), str | Path):
                    table[part] = {"file": table[part]}
                table[part] = table = {} if table.get(part) is None else table[part]
        if not isinstance(table, dict):
            table[_index(table, last, key)] = _plain(value)
            continue
        for rival in (rival for group in _RIVALS if last in group and value is not None for rival in group):
            if ".".join([*parents, rival]) not in changes:
                table.pop(rival, None)
        table[last] = _plain(value)
    return result


def _plain(value: Any) -> Any:
    """A copy made of dictionaries, lists and Python's own numbers, whatever a script passed."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _index(items: Any, part: str, key: str) -> int:
    if not isinstance(items, list):
        raise InputError(f"{key}: the key before `{part}` holds the value {items!r}, not a table")
    if not (part.isdecimal() and int(part) < len(items)):
        raise InputError(f"{key}: `{part}` should be a position in a list of {len(items)}, counting from 0")
    return int(part)
