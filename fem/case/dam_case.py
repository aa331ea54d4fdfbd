"""A dam's whole case, and the rules that span its tables."""

from typing import Self

from pydantic import model_validator

from fem.case.case import Case
from fem.case.dam import Dam
from fem.case.design import DesignTables
from fem.case.settings import Analysis, Damping, DamAnalysis, Probe
from fem.case.site import Foundation, Loads, Reservoir


class DamCase(DesignTables, Case):
    """A dam with its water, rock and earthquake."""

    dam: Dam
    reservoir: Reservoir | None = None
    foundation: Foundation = Foundation()
    loads: Loads = Loads()
    damping: Damping = Damping()
    analysis: Analysis = Analysis()
    probe: tuple[Probe, ...] = ()

    @property
    def analyses(self) -> tuple[DamAnalysis, ...]:
        """The analyses to run."""
        if self.analysis.run is not None:
            return self.analysis.run
        possible: dict[DamAnalysis, object] = {"spectrum": self.spectrum, "history": self.motion}
        return ("static", "modal", *(name for name, table in possible.items() if table is not None))

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        if "history" in self.analyses and self.motion is None:
            raise ValueError("analysis.run: `history` needs a [motion] table")
        if "spectrum" in self.analyses and self.motion is None and self.spectrum is None:
            raise ValueError("analysis.run: `spectrum` needs a [motion] or a [spectrum] table")
        names = [probe.name for probe in self.probe]
        if twice := {name for name in names if names.count(name) > 1}:
            raise ValueError(f"probe.name: {min(twice)!r} is used twice")
        return self
