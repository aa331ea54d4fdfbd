"""Run the tests with every dependency at the lowest version that pyproject.toml allows. Use the oldest Python."""

import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from environment import FOLDER, PYTHON, ROOT

if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["cluster"]
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        python, pins = Path(folder, PYTHON.relative_to(FOLDER)), [bound.replace(">=", "==") for bound in wanted]
        subprocess.run([python, "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}[dev]", *pins], check=True)
        sys.exit(subprocess.call([python, "-m", "pytest", "-q", "-n", "2"], cwd=ROOT))
