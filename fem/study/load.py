"""A study file or plain values, read into a study. Nothing here loads the numerical stack."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fem.case.case import Case
from fem.case.load import built_in_cases, find_case, read_toml
from fem.case.messages import validated
from fem.errors import InputError
from fem.limits import MAX_STUDY_RUNS
from fem.study.checks import check_study
from fem.study.keys import dotted, field_of, unit_of
from fem.study.study import Study
from fem.study.suite import suite_of
from fem.study.tables import StudyFile
from fem.study.variables import grid_variable, is_distribution, is_steps, random_variable


def built_in_studies() -> dict[str, Path]:
    """The file of each built-in study, by name."""
    folder = built_in_cases()["koyna"].parent / "studies"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def load_study(given: str | Path | Mapping[str, Any]) -> Study:
    if isinstance(given, Mapping):
        data, source, folder = {"title": "Study", **given}, "study", Path.cwd()
    else:
        path = _find(given)
        data, source, folder = {"title": path.stem, **read_toml(path)}, str(given), path.absolute().parent
    if "case" not in data and ("dam" in data or "basin" in data):
        raise InputError(f'{source}: this is a case, for `damfem run`; a study names one, as in case = "dam.toml"')
    file = validated(StudyFile, data, source, folder)
    tables = {
        "set": dotted(file.set, lambda _: False, f"{source}: set"),
        "grid": dotted(file.grid, is_steps, f"{source}: grid"),
        "random": dotted(file.random, is_distribution, f"{source}: random"),
    }
    base, base_folder = _base(file.case, folder, source)
    suite = suite_of(file.record, folder, source)
    study = Study(source, folder, file, base, base_folder, tables["set"], (), (), suite)
    _check_keys(study, tables)

    counts = {"samples": file.samples or 1, "records": len(suite) or 1, "levels": len(study.levels.values)}
    grid = []
    for key, values in tables["grid"].items():
        grid.append(grid_variable(key, values, _unit(study, key), source))
        counts[f"of {key}"] = len(grid[-1].values)
        if math.prod(counts.values()) > MAX_STUDY_RUNS:
            break
    if (runs := math.prod(counts.values())) > MAX_STUDY_RUNS:
        terms = " × ".join(f"{count:,} {name}" for name, count in counts.items() if count > 1)
        raise InputError(f"{source}: {terms} make {runs:,} runs; the limit is {MAX_STUDY_RUNS:,}")
    random = (random_variable(key, table, _unit(study, key), source, file) for key, table in tables["random"].items())
    study = replace(study, grid=tuple(grid), random=tuple(random))
    return replace(study, warnings=tuple(check_study(study, data.get("levels"))))


def _find(name: str | Path) -> Path:
    path, built_in = Path(name), built_in_studies()
    if path.is_file():
        return path
    if str(name) in built_in:
        return built_in[str(name)]
    fault = "is a folder, not a study file" if path.is_dir() else "no such study file"
    raise InputError(f"{name}: {fault}; the built-in studies are: {', '.join(built_in)}")


def _base(case: Any, folder: Path, source: str) -> tuple[dict[str, Any], Path]:
    """The base case's plain values, and the folder from which its paths start."""
    if isinstance(case, Case):
        data = case.model_dump(mode="json", exclude_none=True, exclude_unset=True)
    elif isinstance(case, Mapping):
        data = dict(case)
    elif isinstance(case, str | Path):
        path = Path(folder, Path(str(case).replace("\\", "/")).expanduser())
        try:
            path = path if path.is_file() else built_in_cases().get(str(case)) or find_case(path)
            data, folder = {"title": path.stem, **read_toml(path)}, path.parent
        except InputError as error:
            raise InputError(f"{source}: case: {error}") from None
    else:
        raise InputError(f"{source}: case = {case!r}: should be a case file or a built-in name, in quotes")
    if "basin" in data:
        raise InputError(f"{source}: case: a study takes a dam, not a [basin]; vary a basin with `damfem run --set`")
    if "case" in data:
        raise InputError(f"{source}: case = {str(case)!r} is itself a study; name the case that it varies")
    return data, folder


def _check_keys(study: Study, tables: Mapping[str, Mapping[str, Any]]) -> None:
    homes: dict[str, str] = {}
    for table, keys in tables.items():
        for key in keys:
            source = f"{study.source}: {table}"
            if key in homes:
                raise InputError(f"{study.source}: {key} is in both [{homes[key]}] and [{table}]; keep one")
            homes[key] = table
            if field_of(key) is not None:
                continue
            if key in StudyFile.model_fields:
                raise InputError(f"{source}: `{key}` is a key of the study; move it above the file's first table")
            try:
                study.changed({key: 1}, next(iter(study.suite), None), source)
            except InputError as error:  # the case's own message suggests the right key, and tells it first
                raise InputError(str(error).partition("\n")[0]) from None
            raise InputError(f"{source}: {key}: unknown key")


def _unit(study: Study, key: str) -> str:
    """Bare lengths of the dam's shape are in `dam.length_unit`, here as in the case."""
    unit, dam = unit_of(key), study.base.get("dam")
    drawn = study.changes.get("dam.length_unit", dam.get("length_unit") if isinstance(dam, Mapping) else None)
    return str(drawn) if drawn and unit == "m" and key.startswith("dam.") else unit
