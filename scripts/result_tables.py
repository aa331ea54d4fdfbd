"""Write a table of results into the manual, where a page holds it between `<!-- table NAME -->` and `<!-- end -->`.

A script names the tables that it writes in `TABLES`, or in `TABLE` if it has one. The tests refuse a table of results
that has no script.
"""

import re
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MARKED = re.compile(r"<!-- table ([\w-]+) -->\n(.*?)<!-- end -->", re.DOTALL)

Rows = list[Sequence[str]]  # the first is the heading


def signed(percent: float, digits: int = 0) -> str:
    return f"{percent:+.{digits}f}%".replace("-", "−")


def markdown(rows: Rows) -> str:
    """The table as a page holds it, with its names to the left and its numbers to the right."""
    heading, *body = (f"| {' | '.join(row)} |" for row in rows)
    rule = "|---|" + "--:|" * (len(rows[0]) - 1)
    return "\n".join(["", heading, rule, *body, "", ""])


def write_table(name: str, rows: Rows, docs: Path = ROOT / "docs") -> None:
    """Print the rows, and put them in place of the table of this name."""
    table = markdown(rows)
    print(name, table, sep="\n", flush=True)
    for page in sorted(docs.glob("*.md")):
        text = page.read_text("utf-8")
        for marked in MARKED.finditer(text):
            if marked[1] == name:
                page.write_text(text[: marked.start(2)] + table + text[marked.end(2) :], "utf-8")
                return
    raise LookupError(f"No page in {docs} has <!-- table {name} -->, followed by <!-- end -->.")
