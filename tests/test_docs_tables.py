"""The manual's tables of results are written by scripts, and the quick ones are current."""

import ast
import importlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = re.compile(r"\d+(?:\.\d+)?")
TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)
VALUE = re.compile(r"(about |under |over )?[-−+±]?\d[\d.,]*(\W.{0,24})?")  # a number, with its unit, range or brackets
GENERATED_PAGES = ("case-file.md", "python-reference.md", "validation.md", "warnings.md")
# The page and first heading of each table of numbers that may stand outside markers.
UNMARKED = {
    ("design-checks.md", "Force"),  # tests/report/design/test_sheet.py compares it with a sheet
}


@pytest.fixture
def script(monkeypatch):
    """Imports a script, which finds its neighbours as it does when it is run."""
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return importlib.import_module


@pytest.fixture
def marked(script):
    """The name and the text of each table that stands between markers."""
    return [found for page in PAGES for found in script("result_tables").MARKED.findall(page.read_text("utf-8"))]


def written_tables():
    """The names that the scripts give in `TABLE` and `TABLES`, read without running them."""
    for path in (ROOT / "scripts").glob("*.py"):
        for statement in ast.parse(path.read_text("utf-8")).body:
            match statement:
                case ast.Assign(targets=[ast.Name("TABLE")], value=ast.Constant(name)):
                    yield name
                case ast.AnnAssign(target=ast.Name("TABLES"), value=ast.Dict(keys)):
                    yield from (key.value for key in keys)


def test_each_generated_table_stands_once_in_the_manual(marked):
    assert sorted(name for name, table in marked if table.strip()) == sorted(written_tables())


def holds_results(table):
    """Whether half the cells of any column but the first are values. Figures inside sentences are not seen."""
    rows = [line.split("|")[2:-1] for line in table.splitlines()[2:]]
    values = [[VALUE.fullmatch(cell.strip()) is not None for cell in row] for row in rows]
    return any(2 * sum(column) >= len(column) for column in zip(*values, strict=False))


def test_no_table_of_results_is_copied_by_hand(script, marked):
    assert [name for name, table in marked if not holds_results(table.strip())] == []  # so it knows one by sight
    copied = set()
    for page in PAGES:
        if page.name not in GENERATED_PAGES:
            by_hand = script("result_tables").MARKED.sub("", page.read_text("utf-8"))
            copied |= {
                (page.name, each.split("|")[1].strip()) for each in TABLE.findall(by_hand) if holds_results(each)
            }
    assert copied <= UNMARKED, "have a script write it, through scripts/result_tables.py"


def test_a_table_is_written_between_its_own_markers(script, tmp_path):
    page = tmp_path / "page.md"
    other = "<!-- table other -->\nkept\n<!-- end -->\n"
    page.write_text(f"{other}<!-- table sway -->\nold\n<!-- end -->\nAfter.\n", "utf-8")
    write_table = script("result_tables").write_table
    write_table("sway", [("Dam", "mm"), ("Koyna", "44")], tmp_path)
    table = "| Dam | mm |\n|---|--:|\n| Koyna | 44 |\n"
    assert page.read_text("utf-8") == f"{other}<!-- table sway -->\n\n{table}\n<!-- end -->\nAfter.\n"
    with pytest.raises(LookupError, match="table slip"):
        write_table("slip", [("Dam", "mm")], tmp_path)


@pytest.mark.parametrize("name", ["convergence", "beam-and-elements"])
def test_a_quick_table_is_current(name, script, marked):
    """The last digit may round the other way on another machine."""
    shown, computed = dict(marked)[name], script("result_tables").markdown(script("manual_tables").TABLES[name]())
    advice = f"run scripts/manual_tables.py {name}"
    assert NUMBER.sub("", shown) == NUMBER.sub("", computed), advice
    for old, new in zip(NUMBER.findall(shown), NUMBER.findall(computed), strict=True):
        last_digit = 10.0 ** -len(old.partition(".")[2])
        assert float(new) == pytest.approx(float(old), abs=1.5 * last_digit), advice
