"""A dam's whole case, and the rules that span its tables."""

from typing import Self

from pydantic import model_validator

from fem.case.case import Case
from fem.case.dam import Dam
from fem.case.design import DesignAnalysis, DesignTables, check_design
from fem.case.settings import Analysis, Damping, Probe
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
    def analyses(self) -> tuple[str, ...]:
        """The analyses to run."""
        tables = {"spectrum": self.spectrum, "history": self.motion} | {n: getattr(self, n) for n in DesignAnalysis}
        run = self.analysis.run or ("static", "modal", *(name for name, table in tables.items() if table is not None))
        return (*run, "history") if "performance" in run and "history" not in run else run

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        if "history" in self.analyses and self.motion is None:
            raise ValueError("analysis.run: `history` needs a [motion] table")
        if "spectrum" in self.analyses and self.motion is None and self.spectrum is None:
            raise ValueError("analysis.run: `spectrum` needs a [motion] or a [spectrum] table")
        check_design(self)
        names = [probe.name for probe in self.probe]
        if twice := {name for name in names if names.count(name) > 1}:
            raise ValueError(f"probe.name: {min(twice)!r} is used twice")
        return self
