"""What passes between a study and its workers."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol

Outcome = dict[str, Any]  # "values" and "warnings" of one run; if it failed, "error" and what values are known
Outcomes = dict[str, Outcome]  # by the run's key


@dataclass(frozen=True)
class Bundle:
    """A file and those that it includes. Their paths lose only the root, so that one still finds another."""

    root: str
    path: str
    digest: str  # of the contents
    contents: dict[str, bytes] = field(repr=False)

    def unpack(self, folder: Path) -> Path:
        """Write whatever contents it carries under `folder`, and return where the file is there."""
        for name, content in self.contents.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        return folder / self.path


@dataclass(frozen=True)
class Job:
    """One solution of one case, and the levels at which it is read."""

    case: str  # as JSON
    files: dict[str, Bundle]  # by the case's key
    runs: dict[str, float]  # the level of each, by its key
    scaling: str  # what a level is: "scale", "pga" or "psa"
    period: float | None
    damping: float
    outputs: tuple[str, ...]
    lineage: tuple[str, ...] = field(repr=False)  # jobs share the more, the longer these agree

    def without(self, sent: Collection[str]) -> "Job":
        """The job less the contents of the files that its worker has."""
        files = {
            key: replace(bundle, contents={}) if bundle.path in sent else bundle for key, bundle in self.files.items()
        }
        return replace(self, files=files)

    def failed(self, error: str) -> Outcomes:
        return {key: {"values": {}, "warnings": [], "error": error} for key in self.runs}


class Pool(Protocol):
    """Workers that each take one job at a time."""

    def workers(self) -> list[str]:
        """The names of those now at hand. One that replaces a dead one has a new name."""

    def submit(self, worker: str, job: Job) -> None: ...

    def finished(self) -> Iterator[tuple[str, Outcomes | None]]:
        """Wait a little, and give each worker that has ended its job, with None if it lost the job."""
