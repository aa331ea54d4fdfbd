"""The design checks that a case asks for, run on its solution."""

from dataclasses import dataclass
from typing import Any

from fem.results.analyses import DamSolution


@dataclass(frozen=True)
class DesignChecks:
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def summary(self) -> dict[str, Any]:
        """The top-level keys that the checks add to `summary.json`."""
        return {}


def run_checks(solution: DamSolution) -> DesignChecks:
    return DesignChecks()
