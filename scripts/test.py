"""Run the tests from a clone, with no set-up. Arguments go to pytest."""

import os
import sys

from environment import ROOT, hand_over, prepare

if __name__ == "__main__":
    python = prepare("dev")
    os.chdir(ROOT)
    hand_over(python, "-m", "pytest", "-n", str(min(os.cpu_count() or 1, 4)), *sys.argv[1:])
