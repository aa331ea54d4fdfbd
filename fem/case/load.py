"""Case files, built-in cases and plain values, read into a case."""

import tomllib
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from fem.case.basin import BasinCase
from fem.case.case import Case
from fem.case.checks import check_dam_case
from fem.case.dam_case import DamCase
from fem.case.messages import validated
from fem.case.overrides import overridden
from fem.errors import InputError
from fem.limits import MAX_CASE_BYTES
from fem.text import read_text


def built_in_cases() -> dict[str, Path]:
    """The file of each built-in case, by name."""
    package = Path(__file__).parents[1]
    folder = package / "cases" if (package / "cases").is_dir() else package.parent / "cases"  # installed, or a clone
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def load_case(source: str | Path | Mapping[str, Any] | Case, changes: Mapping[str, Any] | None = None) -> Case:
    """Read a TOML file, a built-in case's name or a dictionary, with dotted keys changed as by `--set`."""
    if isinstance(source, Case):
        return source.vary(changes or {})
    if isinstance(source, Mapping):
        data, name, folder = dict(source), "case", Path.cwd()
    else:
        path = find_case(source)
        data, name = {"title": path.stem, **read_toml(path)}, str(source)
        folder = Path.cwd() if path in built_in_cases().values() else path.absolute().parent
    data = overridden(data, changes or {})
    if data.get("basin") is not None and data.get("dam") is not None:
        raise InputError(f"{name}: a case has [dam] or [basin], not both")
    if "basin" in data:
        return validated(BasinCase, data, name, folder)
    case = validated(DamCase, data, name, folder)
    try:
        check_dam_case(case)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return case


def find_case(source: str | Path) -> Path:
    """The file that a path or a built-in name stands for; a file wins over a name."""
    path, built_in = Path(source), built_in_cases()
    if path.is_file():
        return path
    if str(source) in built_in:
        return built_in[str(source)]
    near = get_close_matches(str(source).lower(), built_in, n=1)
    hint = f"did you mean `{near[0]}`?" if near else f"the built-in cases are {', '.join(built_in)}"
    raise InputError(f"{source}: {'is a folder, not a case file' if path.is_dir() else 'no such case file'}; {hint}")


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path, MAX_CASE_BYTES)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: its brackets are nested too deeply") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}{_hint(text, str(error))}") from None


def _hint(text: str, message: str) -> str:
    number = message.rpartition("at line ")[2].partition(",")[0]
    if not number.isdecimal():
        return ""
    line = text.split("\n")[int(number) - 1].strip()
    if "\\" in line:
        advice = "write a path with / or between 'single quotes'"
    elif any(quote in line for quote in "“”‘’"):
        advice = 'use straight quotes: "like these"'
    else:
        advice = 'text and values with units go in quotes ("31 GPa"), and decimals take a point'
    return f"\n  {line[:120]}\n  {advice}"
