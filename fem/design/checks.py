"""The design checks that a case asks for, run on its solution."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem import progress
from fem.case.design import DesignAnalysis, plane_only
from fem.design.beam import BeamMethod, beam_method
from fem.design.fenves_chopra import SimplifiedMethod, simplified_method
from fem.design.is1893 import CodeMethods, code_methods
from fem.design.notes import Notes
from fem.design.performance import PerformanceCheck, performance
from fem.design.profile import Profile
from fem.design.shaking import horizontal_spectrum
from fem.design.similitude import ModelTest, model_test
from fem.design.stability import StabilityCheck, stability
from fem.design.verdict import stability_findings, stability_warnings
from fem.errors import InputError
from fem.results.analyses import DamSolution


@dataclass(frozen=True)
class DesignChecks:
    """A check that did not run is None."""

    beam: BeamMethod | None = None
    code: CodeMethods | None = None
    simplified: SimplifiedMethod | None = None
    stability: StabilityCheck | None = None
    performance: PerformanceCheck | None = None
    similitude: ModelTest | None = None
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def findings(self) -> tuple[str, ...]:
        """The verdicts, as plain sentences."""
        verdict = [self.performance.verdict] if self.performance else []
        return (*verdict, *(stability_findings(self.stability) if self.stability else ()))

    def summary(self) -> dict[str, Any]:
        """The top-level keys that the checks add to `summary.json`. A value without bound is null."""
        checks = {name: getattr(self, name) for name in (*DesignAnalysis, "similitude")}
        return {name: _plain(check.summary()) for name, check in checks.items() if check}


def run_checks(solution: DamSolution) -> DesignChecks:
    case, notes = solution.case, Notes()
    similitude = model_test(solution, case.similitude) if case.similitude else None
    asked = [name for name in DesignAnalysis if name in case.analyses]
    if not asked:
        return DesignChecks(similitude=similitude)
    if solution.body.sections is None:
        raise InputError(plane_only(asked[0]))
    progress.step("Checking the design")
    profile = Profile(case, solution.body)
    spectrum = horizontal_spectrum(solution) if {"beam", "simplified"} & set(asked) else None

    beam = beam_method(profile, spectrum, notes) if "beam" in asked else None
    code = code_methods(profile, case.code, notes) if "code" in asked and case.code else None
    simplified = simplified_method(solution, spectrum, notes) if "simplified" in asked else None
    stable = stability(solution, profile, code, notes) if "stability" in asked else None
    if stable:
        notes.warn(*stability_warnings(stable))
    linear = performance(solution, notes) if "performance" in asked else None
    said = tuple(notes.assumptions), tuple(dict.fromkeys(notes.warnings))
    return DesignChecks(beam, code, simplified, stable, linear, similitude, *said)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
