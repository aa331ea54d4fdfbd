"""The manual's examples run, its links lead somewhere, and its generated pages are current."""

import re
import runpy
import shlex
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from record_files import peer

import fem
from fem.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TAFT = ROOT.parent / "shared" / "records" / "taft"
BLOCK = re.compile(r"(<!-- not run -->\n)?```(python|toml|sh)\n(.*?)```", re.DOTALL)


def examples(page):
    return [(kind, code) for skipped, kind, code in BLOCK.findall(page.read_text("utf-8")) if not skipped]


def flattened(table, prefix=""):
    for key, value in table.items():
        if isinstance(value, dict) and not prefix:
            yield from flattened(value, f"{key}.")
        else:
            yield prefix + key, value


def lay_out_tutorial(page):
    """The reader's folder: the drawing, the case, and a record of our own under the names of PEER's files."""
    shutil.copy(page.with_name("section.dxf"), ".")
    case = next(code for kind, code in examples(page) if kind == "toml")
    Path("dam.toml").write_text(case, "utf-8")
    time = np.arange(1501) * 0.01
    for name, frequency in (("RSN15_KERN_TAF111.AT2", 3), ("RSN15_KERN_TAF-UP.AT2", 5)):
        burst = 100 * np.sin(2 * np.pi * frequency * time) * np.exp(-((time - 4) ** 2))  # cm/s²
        Path(name).write_text(peer(burst), "utf-8")


def download_taft():
    for record in TAFT.glob("*.AT2"):
        shutil.copyfile(record, record.name)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    """A whole case is loaded; a part of one is laid over Koyna. Commands other than damfem's are left alone."""
    monkeypatch.chdir(tmp_path)
    if page.name == "tutorial.md":
        lay_out_tutorial(page)
    names = {}
    for kind, code in examples(page):
        if kind == "python":
            exec(compile(code, page.name, "exec"), names)
        elif kind == "toml":
            data = tomllib.loads(code)
            whole = "basin" in data or "youngs_modulus" in data.get("dam", {})
            case = fem.load_case(data) if whole else fem.load_case("koyna", dict(flattened(data)))
            assert isinstance(case, fem.Case)
        else:
            for words in (shlex.split(line, comments=True) for line in code.replace("\\\n", "").splitlines()):
                if words[:1] == ["damfem"]:
                    with pytest.raises(SystemExit) as stop:
                        main(words[1:])
                    assert stop.value.code == 0, words


@pytest.mark.skipif(not TAFT.exists(), reason="the Taft record is not at hand")
def test_the_tutorial_quotes_what_the_command_prints(tmp_path, monkeypatch, capsys):
    page = ROOT / "docs" / "tutorial.md"
    monkeypatch.chdir(tmp_path)
    lay_out_tutorial(page)
    download_taft()
    with pytest.raises(SystemExit):
        main(["run", "dam.toml", "--no-report"])
    assert_quoted(page, capsys.readouterr().out)


@pytest.mark.skipif(not TAFT.exists(), reason="the Taft record is not at hand")
def test_the_tutorials_dam_cracks_as_it_says(tmp_path, monkeypatch):
    """The record is cut short once the crack is through, since what follows scatters."""
    page = ROOT / "docs" / "tutorial.md"
    monkeypatch.chdir(tmp_path)
    lay_out_tutorial(page)
    download_taft()
    text = " ".join(page.read_text("utf-8").split())
    changes = {key: float(value) if value else None for key, value in re.findall(r"--set ([\w.]+)=(\S*)", text)}
    result = fem.run(fem.load_case("dam.toml", changes | {"motion.trim": [0, 5]}))
    crack = result.summary["nonlinear"]["cracks"][0]
    assert f"at {crack['time']:.1f} s, and is through the neck at {crack['time_through']:.1f} s" in text
    assert "lift-joints-not-modelled" in [warning.code for warning in result.warnings]


def test_the_readme_quotes_what_the_command_prints(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit):
        main(["run", "koyna", "--no-report"])
    assert_quoted(PAGES[0], capsys.readouterr().out + "Report: out/koyna/report.html")


@pytest.fixture(autouse=True)
def wide_terminal(monkeypatch):
    """The manual quotes what is printed at this width."""
    monkeypatch.setenv("COLUMNS", "120")


def assert_quoted(page, printed):
    quoted = re.findall(r"```text\n(.*?)```", page.read_text("utf-8"), re.DOTALL)[0].splitlines()
    assert [line for line in quoted if line not in [*printed.splitlines(), "..."]] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("name", ["case_reference.py", "python_reference.py", "warning_reference.py"])
def test_a_generated_reference_is_current(name):
    script = runpy.run_path(str(ROOT / "scripts" / name))
    assert script["PAGE"].read_text("utf-8") == script["page"](), f"run scripts/{name}"


def test_every_picture_is_drawn_by_the_script_and_shown():
    drawn = set(runpy.run_path(str(ROOT / "scripts" / "manual_figures.py"))["FIGURES"])
    shown = {name for page in PAGES for name in re.findall(r"figures/([\w-]+)\.png", page.read_text("utf-8"))}
    assert drawn == shown == {path.stem for path in (ROOT / "docs" / "figures").iterdir()}
