"""Time damfem beside its peers, and write the tables of docs/performance.md. Use an idle machine.

python scripts/benchmark.py                     every part
python scripts/benchmark.py opensees scaling    some of them
python scripts/benchmark.py cracking_whole      `cracking`, with OpenSees on the whole record: about half an hour
"""

import compileall
import importlib
import os
import platform
import sys
from pathlib import Path

from benchmarks.targets import target
from environment import FOLDER, ROOT, hand_over, prepare, require, say
from result_tables import Rows, markdown, write_table

# The part that measures each table.
TABLES: dict[str, str] = {
    "speed-opensees": "opensees",
    "speed-equal-accuracy": "equal_accuracy",
    "speed-acoustic": "acoustic",
    "speed-calculix": "calculix",
    "speed-scaling": "scaling",
    "speed-commands": "commands",
    "speed-study": "study",
    "speed-arch": "arch",
    "speed-cracking": "cracking",
    "speed-jointed": "jointed",
    "speed-release": "release",
    "speed-busy": "busy",
}
PARTS = {part: table for table, part in TABLES.items()}
ON_REQUEST = ("cracking_whole",)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.is_file() else []
    return next((line.partition(":")[2].strip() for line in lines if "model name" in line), platform.processor())


def main(parts: list[str]) -> None:
    compileall.compile_dir(ROOT / "fem", quiet=1)  # as installing a wheel does
    print(f"{processor()}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}\n")
    for part in parts:
        say(f"Measuring: {part} ...")
        rows: Rows = [("Measure", "Value", "Target")]
        for what, value, unit in importlib.import_module(f"benchmarks.{part}").measure():
            number = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
            rows.append((what, f"{number}{'' if unit in '×%' else ' '}{unit}", target(what, value)))
        if part in PARTS:
            write_table(PARTS[part], rows)
        else:
            print(markdown(rows))


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= {*PARTS, *ON_REQUEST}:
        sys.exit(f"{__doc__}\nThe parts are {', '.join(PARTS)}.")
    if Path(sys.prefix).resolve() != FOLDER.resolve():
        python = prepare("benchmark")
        blas = {"apt-get": "libblas3 liblapack3", "dnf": "blas lapack"}
        require((python, "-c", "import openseespy.opensees"), "OpenSees's system libraries", blas)
        if {"calculix", "arch", "jointed"} & set(sys.argv[1:] or PARTS):
            require(("sh", "-c", "command -v ccx"), "CalculiX", {"apt-get": "calculix-ccx"})
        hand_over(python, __file__, *sys.argv[1:])
    main(sys.argv[1:] or list(PARTS))
