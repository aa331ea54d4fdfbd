"""Whole commands, start-up included."""

import tempfile

from benchmarks.timing import Rows, command, process


def measure() -> Rows:
    with tempfile.TemporaryDirectory() as out:
        seconds, memory, _ = process("-m", "fem", "validate", "--out", out)
    with tempfile.TemporaryDirectory() as out:
        arch = process("-m", "fem", "run", "arch", "--out", out)[0]
    return [
        ("`damfem --help`", min(process("-m", "fem", "--help")[0] for _ in range(3)), "s"),
        ("`damfem run arch`", arch, "s"),
        ("`damfem validate`: time in default Koyna runs", seconds / command({})[0], "×"),
        ("`damfem validate`: peak memory", memory, "MB"),
    ]
