"""Write docs/case-file.md from the schema of a case. A test checks that the page is current."""

import ast
import inspect
import json
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from fem import limits
from fem.case.basin import BasinCase
from fem.case.case import Case
from fem.case.dam_case import DamCase
from fem.case.messages import choices_in, tables_in

PAGE = Path(__file__).resolve().parents[1] / "docs" / "case-file.md"
ORDER = ("dam", "reservoir", "foundation", "loads", "damping", "analysis", "probe")

INTRODUCTION = f"""\
# Case files

A case is a TOML file that describes a dam (`[dam]`) or water in rigid walls (`[basin]`). `damfem new` lists the
built-in ones, and `damfem new koyna` copies one to edit. `scripts/case_reference.py` writes this page from the schema.

- A bare number is SI, and an angle is in degrees. Any quantity may be a string with its unit: `"4.5e6 psi"`,
  `"310000 kgf/cm²"`, `"155 pcf"`, `"24 kN/m3"`, `"338 ft"`, `"0.3 g"`.
- A path is relative to the case file, in `--set` too; for a built-in case it is relative to the working folder.
- An unknown key is refused. A known key that the chosen model does not use is allowed, so one key switches models.
- `--set KEY=VALUE` changes a key: `--set reservoir.depth=80`, `--set probe.0.name=top`, `--set "analysis.run=[modal]"`.
  An empty value removes it: `--set reservoir=`. Setting one kind of damping drops the other kinds; so do `density`
  and `unit_weight`, and `outline` and `mesh`.

## Checks and limits

| Value | Warned of outside | Refused outside |
|---|---|---|
| Modulus of concrete | 5 to 60 GPa | 0.1 GPa and up |
| Modulus of rock | 1 to 150 GPa | 0.1 GPa and up |
| Density of concrete or rock | 1,800 to 3,300 kg/m³ | 300 to 12,000 kg/m³ |
| Tensile strength | 0.3 to 10 MPa | 1 kPa and up |
| Density of water | 950 to 1,300 kg/m³ | 100 to 5,000 kg/m³ |
| Speed of sound | 1,300 to 1,600 m/s | 50 m/s and up |
| Water, tailwater and silt | | up to the crest |

These are refused before anything is read, meshed or allocated: a case over {limits.MAX_CASE_BYTES / 1e6:g} MB, \
a record or table over {limits.MAX_TEXT_BYTES / 1e6:g} MB or
{limits.MAX_SAMPLES:,} samples, a mesh file over {limits.MAX_MESH_BYTES / 1e9:g} GB, an outline of over \
{limits.MAX_OUTLINE_POINTS:,} points, over {limits.MAX_MODES} modes, and a mesh of over
{limits.MAX_UNKNOWNS[2]:,} unknowns in 2D or {limits.MAX_UNKNOWNS[3]:,} in 3D. A time history of over \
{limits.MAX_HISTORY_VALUES:,} values
(instants times shapes) is refused before it is solved.
"""


def prose(text: str | None) -> str:
    return " ".join((text or "").split()).replace("|", "\\|")


def meaning(table: type[BaseModel], name: str) -> str:
    """The string under a field in its class. Pydantic can collect these, but would do so at every start."""
    owner = next(base for base in table.__mro__ if name in inspect.get_annotations(base))
    for field, after in pairwise(ast.parse(inspect.getsource(owner)).body[0].body):
        if isinstance(field, ast.AnnAssign) and field.target.id == name and isinstance(after, ast.Expr):
            return prose(after.value.value)
    return ""


def row(table: type[BaseModel], name: str) -> str:
    field = table.model_fields[name]
    if field.is_required():
        default = "required"
    else:
        default = "" if field.default in (None, (), "") else f"`{json.dumps(field.default)}`"
    allowed = ", ".join(f"`{json.dumps(choice)}`" for choice in choices_in(field.annotation))
    return f"| `{name}` | {default} | {meaning(table, name)}{f' Values: {allowed}.' if allowed else ''} |"


def repeats(annotation: Any) -> bool:
    return get_origin(annotation) is tuple or any(get_origin(inner) is tuple for inner in get_args(annotation))


def describe(parent: type[BaseModel], key: str, seen: dict[type[BaseModel], str]) -> Iterator[str]:
    field, purpose = parent.model_fields[last := key.rpartition(".")[2]], meaning(parent, last)
    table = next(tables_in(field.annotation))
    yield f"\n### `{f'[[{key}]]' if repeats(field.annotation) else f'[{key}]'}`\n"
    if table in seen:
        yield f"{purpose} The keys of `[{seen[table]}]`.".strip()
        return
    seen[table] = key
    inner = [name for name, found in table.model_fields.items() if any(tables_in(found.annotation))]
    yield f"{purpose} {prose(table.__doc__)}\n".lstrip()
    yield "| Key | Default | Meaning |\n|---|---|---|"
    yield from (row(table, name) for name in table.model_fields if name not in inner)
    for name in inner:
        yield from describe(table, f"{key}.{name}", seen)


def page() -> str:
    shared, seen = Case.model_fields, {}
    lines = [INTRODUCTION, "## Any case\n", "| Key | Default | Meaning |\n|---|---|---|", row(Case, "title")]
    lines += [line for key in shared if key != "title" for line in describe(Case, key, seen)]
    for title, kind in (("A dam", DamCase), ("A basin", BasinCase)):
        own = sorted(
            (key for key in kind.model_fields if key not in shared), key=lambda key: key not in (*ORDER, "basin")
        )
        lines += [f"\n## {title}", *(line for key in own for line in describe(kind, key, seen))]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
