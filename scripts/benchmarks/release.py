"""The present code beside the first release, which is unpacked from git. The two take turns, so both meet any noise."""

import compileall
import io
import json
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from benchmarks.study import one_model
from benchmarks.timing import Rows, require

RELEASE = "554c02c"
ROOT = Path(__file__).resolve().parents[2]
ANALYSES = ["static", "modal", "spectrum", "history"]  # those of Koyna in the release
TURNS = 5
RECORDS = 60
SAMPLES = 3  # of koyna-study's 12

# Each version's own benchmark knows how to drive it.
_ASSEMBLY_TO_ENVELOPES = """
import sys
sys.path.insert(0, "scripts")
from benchmarks.timing import Ours, best
ours = Ours({})
print(best(ours.first_record, 10), best(ours.further_record, 20))
"""


def unpack(folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True)
    require(archive.returncode == 0, f"this clone lacks commit {RELEASE}; try `git fetch --unshallow`")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    compileall.compile_dir(folder / "fem", quiet=1)
    imported = python(folder, "-c", "import fem; print(fem.__file__)").strip()
    require(Path(imported).resolve().is_relative_to(folder.resolve()), f"the release's runs would use {imported}")
    return folder


def python(checkout: Path, *arguments: str) -> str:
    """The output of Python in this folder, from which it then takes `fem`."""
    done = subprocess.run([sys.executable, *arguments], cwd=checkout, capture_output=True, text=True)
    require(done.returncode == 0, f"{arguments} failed in {checkout}:\n{done.stderr[-1500:]}")
    return done.stdout


def seconds(checkout: Path, command: Sequence[str]) -> float:
    with tempfile.TemporaryDirectory() as out:
        options = [] if "--help" in command else ["--out", out]
        start = time.perf_counter()
        python(checkout, "-m", "fem", *command, *options)
        return time.perf_counter() - start


def side_by_side(release: Path, name: str, command: Sequence[str], repeats: int) -> Rows:
    turns = [[seconds(checkout, command) for checkout in (release, ROOT)] for _ in range(repeats)]
    return rows(name, *map(min, zip(*turns, strict=True)))


def rows(name: str, then: float, now: float) -> Rows:
    return [
        (f"{name}: version 1.0", then, "s"),
        (f"{name}: now", now, "s"),
        (f"{name}: speed-up over version 1.0", then / now, "×"),
    ]


def quick(release: Path) -> Rows:
    turns = [[python(each, "-c", _ASSEMBLY_TO_ENVELOPES).split() for each in (release, ROOT)] for _ in range(TURNS)]
    then, now = np.array(turns, dtype=float).min(axis=0)
    same_analyses = ["run", "koyna", "--set", f"analysis.run={json.dumps(ANALYSES)}"]
    return [
        *side_by_side(release, "`damfem --help`", ["--help"], repeats=20),
        *rows("Westergaard, assembly to envelopes", then[0], now[0]),
        *rows("Westergaard, each further record", then[1], now[1]),
        *side_by_side(release, "Koyna with its report, same analyses", same_analyses, repeats=5),
        *side_by_side(release, "Default run, which now has `accuracy`", ["run", "koyna"], repeats=3),
    ]


def studies(release: Path, folder: Path) -> Rows:
    whole = next((release / "cases").rglob("koyna-study.toml")).read_text("utf-8")
    require("samples = 12" in whole, "koyna-study cannot be shortened")
    shortened = folder / "shortened.toml"
    shortened.write_text(whole.replace("samples = 12", f"samples = {SAMPLES}"), "utf-8")
    by_name = {
        f"Study of one model, {RECORDS} records": one_model(folder, RECORDS),
        f"koyna-study with {SAMPLES} samples": shortened,
    }
    found = []
    for name, study in by_name.items():
        found += side_by_side(release, name, ["study", str(study), "--workers", "1", "--no-report"], repeats=2)
    return found


def measure() -> Rows:
    with tempfile.TemporaryDirectory() as scratch:
        release = unpack(Path(scratch) / "release")
        return [
            *quick(release),
            *studies(release, Path(scratch)),
            *side_by_side(release, "`damfem run arch`", ["run", "arch"], repeats=2),
        ]
