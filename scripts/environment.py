"""The private environment in `.venv` that the other scripts run in, made on first use from nothing but Python."""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# What the Gmsh wheel links against, by package manager.
GMSH_LIBRARIES = {
    "apt-get": "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1",
    "dnf": "mesa-libGLU mesa-libGL libXrender libXcursor libXft libXinerama libgomp",
}


def prepare(*extras: str) -> Path:
    """Install damfem with these extras unless that is already done, and return the environment's Python."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what meets an older Python
        sys.exit(f"damfem needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    stamp = FOLDER / "installed.txt"
    version = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    done = stamp.read_text().split() if stamp.is_file() and PYTHON.exists() else []
    if version in done and set(extras) <= set(done):
        return PYTHON

    say(f"Installing damfem and its libraries in {FOLDER}; this takes a minute or two, once.")
    if not succeeds(PYTHON, "-m", "pip", "--version"):
        require((sys.executable, "-m", "venv", FOLDER), "Python's venv module", {"apt-get": "python3-venv"})
    wanted = f"{ROOT}[{','.join(extras)}]" if extras else str(ROOT)
    install = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--quiet", "--editable", wanted]
    if subprocess.call(install, stdout=sys.stderr):
        sys.exit("pip could not install the libraries; its own message is above.")
    require((PYTHON, "-c", "import gmsh"), "Gmsh's system libraries", GMSH_LIBRARIES)
    stamp.write_text(" ".join({*(done if version in done else ()), version, *extras}))
    return PYTHON


def require(check: tuple[str | Path, ...], what: str, packages: dict[str, str]) -> None:
    """Make the command `check` succeed by installing system packages; failing that, stop with the line to run."""
    if succeeds(*check):
        return
    manager = next((name for name in packages if shutil.which(name)), None)
    if manager is None:
        sys.exit(f"Missing: {what}. Install your system's equivalent of these Debian packages: {packages['apt-get']}")
    commands = [[manager, "update"]] if manager == "apt-get" else []
    commands.append([manager, "install", "-y", *packages[manager].split()])
    root = os.geteuid() == 0
    if root or succeeds("sudo", "-n", "true"):
        say(f"Installing {what}: {packages[manager]}")
        for command in commands:
            succeeds(*(() if root else ("sudo", "-n")), "env", "DEBIAN_FRONTEND=noninteractive", *command)
    if not succeeds(*check):
        line = " && ".join(" ".join(command if root else ["sudo", *command]) for command in commands)
        sys.exit(f"Missing: {what}. Run this, then try again:\n\n    {line}\n")


def succeeds(*command: str | Path) -> bool:
    try:
        return subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL).returncode == 0
    except OSError:
        return False


def hand_over(*command: str | Path) -> None:
    """Run a command in place of this script, so that it gets Ctrl-C and sets the exit status."""
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
