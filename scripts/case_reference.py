"""Write docs/case-file.md from the schema of a case. A test checks that the page is current."""

import ast
import inspect
import json
from fractions import Fraction
from itertools import pairwise
from math import inf
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from fem import limits
from fem.case.basin import BasinCase
from fem.case.case import Case
from fem.case.checks.ranges import RANGES, TALLEST_MODEL, Exempt, Range
from fem.case.checks.values import interval
from fem.case.dam_case import DamCase
from fem.case.messages import tables_in
from fem.case.table import choices_in
from fem.constants import GRAVITY

PAGE = Path(__file__).resolve().parents[1] / "docs" / "case-file.md"
# These are listed before the tables of the design checks.
MAIN_TABLES = ("dam", "reservoir", "foundation", "loads", "damping", "analysis", "probe", "basin")

INTRODUCTION = f"""\
# Case files

A case is a TOML file that describes a dam (`[dam]`) or water in rigid walls (`[basin]`). `damfem new` lists the
built-in ones, and `damfem new koyna` copies one to edit. `scripts/case_reference.py` writes this page from the schema.

- A bare number is SI, and an angle is in degrees. Any quantity may be a string with its unit: `"4.5e6 psi"`,
  `"310000 kgf/cm²"`, `"155 pcf"`, `"24 kN/m3"`, `"338 ft"`, `"0.3 g"`.
- A choice may be in any case (`"Westergaard"`), and a ratio in per cent (`"5%"`).
- A path is relative to the case file, in `--set` too; for a built-in case it is relative to the working folder.
- An unknown key is refused. A known key that the chosen model does not use is allowed, so one key switches models.
- `--set KEY=VALUE` changes a key: `--set reservoir.depth=80`, `--set probe.0.name=top`, `--set "analysis.run=[modal]"`.
  An empty value removes it: `--set reservoir=`. Setting one kind of damping drops the other kinds; so do `density`
  and `unit_weight`, `outline` and `mesh`, and a component's `file`, `record` and `acceleration`.
- In Python a component of `[motion]` may be a [record from memory](records.md#records-from-memory).

## Checks and limits

Every number has a [usual range](#usual-ranges). Outside it the run warns, names the key, and says what was probably
meant; a value that cannot be meant is refused. `Case.vary` and each run of a study are checked in the same way. These
are warned of too:

| Keys | Warned of when |
|---|---|
| `pga`, `psa` | A bare number, which is in m/s², is under 1.5 or 2.5: write `"0.4 g"` or `"0.4 m/s^2"` |
| `trim`, `high_pass`, `low_pass` | One keeps under 60% of a record's Arias intensity, or a trim under 80% of its peak |
| `high_pass`, `low_pass` | It weakens the dam's fundamental frequency, or a basin's sloshing, by a tenth or more |
| `psa_period` | It is the dam's frequency, and far from its period |
| `motion.vertical` | It is the horizontal record over again |
| `damping.rayleigh` | It gives under 0.5% or over 20% at the dam's fundamental period |
| Tailwater, silt, `drain_level` | They are above the reservoir. Silt above the crest is refused, and so is \
water [far above it](loads.md#water-above-the-crest). |
| `[stability]` | Residual friction is above the peak, the vertical coefficient above the horizontal, or a joint \
stronger than the concrete |
| `dam.outline`, `drain_distance` | The section is under 0.02 or over 30 heights wide; the drains are near the toe |
| `reservoir.length`, `bed` | The model is an added mass, which ignores them |
| Any other key | It does nothing, and no explicit choice of model sets it aside |

These are refused before anything is read, meshed or allocated: a case over {limits.MAX_CASE_BYTES / 1e6:g} MB, \
a record or table over {limits.MAX_TEXT_BYTES / 1e6:g} MB or
{limits.MAX_SAMPLES:,} samples, a mesh file over {limits.MAX_MESH_BYTES / 1e9:g} GB, an outline of over \
{limits.MAX_OUTLINE_POINTS:,} points, over {limits.MAX_MODES} modes, and a mesh of over
{limits.MAX_UNKNOWNS[2]:,} unknowns in 2D or {limits.MAX_UNKNOWNS[3]:,} in 3D. A time history of over \
{limits.MAX_HISTORY_VALUES:,} values
(instants times shapes) is refused before it is solved.
"""


TABLE_HEADING = "| Key | Default | Meaning |\n|---|---|---|"

Table = type[BaseModel]


def one_line(text: str | None) -> str:
    """A docstring as text for a cell of a Markdown table."""
    words = (text or "").split()
    return " ".join(words).replace("|", "\\|")


def meaning(table: Table, name: str) -> str:
    """The string under a field in its class. Pydantic can collect these, but would do so at every start."""
    owner = next(base for base in table.__mro__ if name in inspect.get_annotations(base))
    class_body = ast.parse(inspect.getsource(owner)).body[0].body
    for statement, following in pairwise(class_body):
        is_the_field = isinstance(statement, ast.AnnAssign) and statement.target.id == name
        if is_the_field and isinstance(following, ast.Expr):
            return one_line(following.value.value)
    return ""


def as_code(value: Any) -> str:
    return f"`{json.dumps(value)}`"


def key_row(table: Table, name: str) -> str:
    """A key's row: its name, its default, its meaning and the values that it can take."""
    field = table.model_fields[name]
    if field.is_required():
        default = "required"
    elif field.default in (None, (), ""):
        default = ""
    elif isinstance(field.default, float) and float(f"{field.default:.12g}") != field.default:
        default = str(Fraction(field.default).limit_denominator())
    else:
        default = as_code(field.default)

    text = meaning(table, name)
    choices = [as_code(choice) for choice in choices_in(field.annotation)]
    if choices:
        text += f" Values: {', '.join(choices)}."
    return f"| `{name}` | {default} | {text} |"


def is_repeated(annotation: Any) -> bool:
    """Whether a field holds a list of tables, which TOML writes in double brackets."""
    return any(get_origin(option) is tuple for option in (annotation, *get_args(annotation)))


def table_section(parent: Table, key: str, described: dict[Table, str]) -> list[str]:
    """The section of the table under a dotted key, and those of the tables inside it.

    `described` gathers the key under which each table was first listed, so that a later one can point there.
    """
    name = key.rpartition(".")[2]
    annotation = parent.model_fields[name].annotation
    table = next(tables_in(annotation))
    header = f"[[{key}]]" if is_repeated(annotation) else f"[{key}]"
    purpose = meaning(parent, name)
    lines = [f"\n### `{header}`\n"]
    if table in described:
        lines.append(f"{purpose} The keys of `[{described[table]}]`.".strip())
        return lines

    described[table] = key
    lines.append(f"{purpose} {one_line(table.__doc__)}\n".lstrip())
    rows, inner_sections = [], []
    for inner_name, field in table.model_fields.items():
        holds_table = any(tables_in(field.annotation))
        if holds_table:
            inner_sections += table_section(table, f"{key}.{inner_name}", described)
        if not holds_table or choices_in(field.annotation):
            rows.append(key_row(table, inner_name))
    return lines + ([TABLE_HEADING, *rows] if rows else []) + inner_sections


def bounds_text(least: float, most: float, unit: str) -> str:
    """Two bounds in words, with stresses and accelerations in the units that engineers use."""
    if unit == "Pa":
        unit, size = ("GPa", 1e9) if least >= 1e8 or 1e9 < most < inf else ("MPa", 1e6)
        least, most = least / size, most / size
    elif unit == "m/s²":
        unit, least, most = "g", least / GRAVITY, most / GRAVITY
    return interval(least, most, unit)


def range_row(key: str, entry: Range | Exempt) -> str:
    if isinstance(entry, Exempt):
        return f"| `{key}` | {entry.reason} | |"
    usual = bounds_text(entry.least, entry.most, "H" if entry.in_heights else entry.kind.unit)
    if entry.or_zero:
        usual = f"0, or {usual}"
    if entry.measure:
        usual = f"Its {entry.measure.name}: {usual}"
    possible = "" if entry.possible == (-inf, inf) else bounds_text(*entry.possible, entry.kind.unit)
    return f"| `{key}` | {usual} | {possible} |"


def ranges_section() -> list[str]:
    """The table of every numeric key's range."""
    return [
        "\n## Usual ranges\n",
        "They are there to catch slips, and are no guidance for design. H is the dam's height, or a basin's depth.",
        "`motion` stands also for its components and for a suite's records, and `spectrum` for its `target`.",
        "The last rows are a study's own keys.",
        f"A dam of up to {TALLEST_MODEL:g} m may be a laboratory's model, and may be softer and weaker.\n",
        "| Key | Usual | Refused outside |\n|---|---|---|",
        *(range_row(key, entry) for key, entry in RANGES.items()),
    ]


def page() -> str:
    """The whole of docs/case-file.md."""
    described: dict[Table, str] = {}
    lines = [INTRODUCTION, "## Any case\n", TABLE_HEADING, key_row(Case, "title")]
    for key in Case.model_fields:
        if key != "title":
            lines += table_section(Case, key, described)

    for title, kind in (("A dam", DamCase), ("A basin", BasinCase)):
        lines.append(f"\n## {title}")
        own_keys = [key for key in kind.model_fields if key not in Case.model_fields]
        own_keys.sort(key=lambda key: key not in MAIN_TABLES)
        for key in own_keys:
            lines += table_section(kind, key, described)
    lines += ranges_section()
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
