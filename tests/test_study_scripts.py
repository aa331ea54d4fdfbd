"""Every script in cases/ runs, coarsely, and writes its table and figures."""

import csv
import runpy
import sys
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"
SCRIPTS = sorted(path for path in CASES.glob("*.py") if not path.name.startswith("_"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_it_runs(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(CASES)
    monkeypatch.setattr(sys, "argv", [script.name, "--coarse"])
    runpy.run_path(str(script), run_name="__main__")
    assert list(tmp_path.glob("out/*/*.png"))
    (table,) = tmp_path.glob("out/*/table.csv")
    with table.open(encoding="utf-8") as file:
        computed = [float(row["computed"]) for row in csv.DictReader(file)]
    assert computed and all(abs(value) < float("inf") for value in computed)
