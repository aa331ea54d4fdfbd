"""A study as rows to fill and jobs to solve, ordered so that neighbours share the most."""

import hashlib
import json
from collections.abc import Container
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fem import progress
from fem.case.dam_case import DamCase
from fem.case.overrides import overridden
from fem.errors import InputError
from fem.mesh.build import mesh_key
from fem.study.files import Shelf
from fem.study.job import Job
from fem.study.study import Study, Variant
from fem.version import FORMAT, __version__

_STRENGTHLESS: Any = {"tensile_strength": True, "zone": {"__all__": {"tensile_strength"}}}


@dataclass(frozen=True)
class Slot:
    """One row of the table."""

    variant: Variant
    level: float
    key: str  # a digest of all that its result depends on
    fault: str = ""  # why it cannot be run


@dataclass(frozen=True)
class Plan:
    slots: tuple[Slot, ...]
    jobs: tuple[Job, ...]
    checksums: dict[str, str]  # of each file read

    def unsolved(self, done: Container[str]) -> list[Job]:
        """The jobs that are left, each with only the levels that are left."""
        left = (replace(job, runs={k: level for k, level in job.runs.items() if k not in done}) for job in self.jobs)
        return [job for job in left if job.runs]


def plan_of(study: Study) -> Plan:
    shelf, levels, variants = Shelf(), study.levels, list(study.variants())
    slots: list[Slot] = []
    jobs: dict[str, Job] = {}  # variants that come to the same case are solved once
    checksums: dict[str, str] = {}
    for done, variant in enumerate(variants):
        if done % 100 == 0:
            progress.step("Planning the runs", done / len(variants))
        try:
            case = study.case(variant)
            bundles = shelf.bundles(case)
        except InputError as error:
            slots += [Slot(variant, level, "", str(error).removeprefix("case: ")) for level in levels.values]
            continue
        checksums |= {bundle.root + bundle.path: bundle.digest for bundle in bundles.values()}
        contents = {key: [Path(bundle.path).name, bundle.digest] for key, bundle in bundles.items()}
        inputs = overridden(case.to_dict(), {**contents, "title": "", "report": {}})
        scaling = levels.kind, levels.period, levels.damping
        name = _digest([__version__, FORMAT, inputs, scaling, sorted(study.file.outputs)])
        runs = {_digest([name, level]): level for level in levels.values}
        slots += [Slot(variant, level, key) for key, level in runs.items()]
        text = json.dumps(case.model_dump(mode="json", exclude_none=True, exclude_unset=True))
        jobs[name] = Job(text, bundles, runs, *scaling, study.file.outputs, _lineage(case, contents.get("dam.mesh")))
    if not jobs:
        raise InputError(f"{study.source}: no run can be made; the first fails with: {slots[0].fault}")
    return Plan(tuple(slots), tuple(sorted(jobs.values(), key=lambda job: job.lineage)), checksums)


def _lineage(case: DamCase, mesh_file: Any) -> tuple[str, ...]:
    """What the costly parts depend on, in the order in which each is built on the last."""
    shape = mesh_key(case.model_copy(update={"dam": case.dam.model_copy(update={"mesh": None})}))
    water = case.reservoir, case.analysis.modes
    parts = [shape, mesh_file], case.dam.model_dump(exclude=_STRENGTHLESS), case.foundation, water, case.damping
    return tuple(_digest(part) for part in (*parts, [case.dam, case.levels(), case.probe]))


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=repr).encode()).hexdigest()[:32]
