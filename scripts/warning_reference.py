"""Write docs/warnings.md from the warnings that the source raises."""

import ast
from collections.abc import Iterator
from pathlib import Path
from string import Formatter
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "warnings.md"

INTRODUCTION = """\
# Warnings

A warning is a sentence with a code and a severity. The code never changes, so programs should test it; the wording
may. Pages and the command show a warning's quantities in `report.units`. As a string, and in `summary.json`, it is in
SI. The value of a case's key is always quoted in SI.

```python
import fem

result = fem.run(fem.load_case("koyna", {"mesh.size": 20, "analysis.run": "static"}))
(warning,) = result.warnings
assert (warning.code, warning.severity) == ("few-elements", "caution")
print(warning.in_units("US"))
```

| Severity | Means |
|---|---|
| `serious` | A result cannot be relied on as it stands, or the dam fails a check |
| `caution` | A result may be off: check |
| `note` | No result is in doubt |

`values` holds the numbers in the sentence by name, in SI. A warning saved in format 1 has the code `unclassified`.
"""


class Raised(NamedTuple):
    code: str
    severity: str
    template: str


def raised_warnings() -> Iterator[Raised]:
    """Every `RunWarning(...)` in the source. Its code, severity and template must be written out there."""
    for path in sorted((ROOT / "fem").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "RunWarning":
                if not all(isinstance(argument, ast.Constant) for argument in node.args):
                    raise ValueError(f"{path}:{node.lineno}: a warning's code, severity and template must be literals")
                yield Raised(*(ast.literal_eval(argument) for argument in node.args))


def sentence(template: str) -> str:
    """The template for a table's cell, with each value's name in italics."""
    pieces = []
    for text, name, _, _ in Formatter().parse(template):
        pieces.append(text.replace("|", "\\|").replace("*", "\\*"))
        if name:
            if not text and len(pieces) > 1:  # two names in a row would run together, and show their stars
                pieces.append(" ")
            pieces.append(f"*{name.replace('_', ' ')}*")
    return "".join(pieces)


def page() -> str:
    """One row for each code, with its first wording."""
    first: dict[str, Raised] = {}
    for warning in raised_warnings():
        first.setdefault(warning.code, warning)
    lines = [INTRODUCTION]
    for severity in ("serious", "caution", "note"):
        lines += [f"## {severity.capitalize()}", "", "| Code | Says, for example |", "|---|---|"]
        for code, warning in sorted(first.items()):
            if warning.severity == severity:
                lines.append(f"| `{code}` | {sentence(warning.template)} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
