"""Run damfem from a clone, with no set-up.

python scripts/run.py koyna            the same as `damfem run koyna`
python scripts/run.py new koyna        any other damfem command
"""

import sys

from environment import hand_over, prepare

COMMANDS = ("run", "new", "record", "validate", "compare", "study", "--help", "--version")

if __name__ == "__main__":
    arguments = sys.argv[1:] or ["--help"]
    hand_over(prepare(), "-m", "fem", *(() if arguments[0] in COMMANDS else ("run",)), *arguments)
