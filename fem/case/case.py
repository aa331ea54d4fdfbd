"""What every kind of case has and can do."""

from collections.abc import Mapping
from typing import Any, Self

from fem.case.messages import validated
from fem.case.motion import Motion, Spectrum
from fem.case.overrides import overridden
from fem.case.settings import Meshing, Report
from fem.case.table import Table


class Case(Table):
    """A validated, frozen problem in SI. Make one with `load_case`."""

    title: str = ""
    """The heading of the report. Default: the file's name."""
    mesh: Meshing = Meshing()
    motion: Motion | None = None
    spectrum: Spectrum | None = None
    report: Report = Report()

    def to_dict(self) -> dict[str, Any]:
        """The resolved case as plain values, which `load_case` takes back."""
        return self.model_dump(mode="json", exclude_none=True)

    def vary(self, changes: Mapping[str, Any]) -> Self:
        """A copy with dotted keys changed, as by `--set`: `case.vary({"reservoir.depth": 80})`. None drops a key."""
        given = self.model_dump(mode="json", exclude_none=True, exclude_unset=True)
        return validated(type(self), overridden(given, changes), self.title or "case")
