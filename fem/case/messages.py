"""Validation of plain values against a table, with faults told in the case file's own terms."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from fem.errors import InputError

Model = TypeVar("Model", bound=BaseModel)

_MOST_FAULTS = 8
_WORDING = {
    "tuple_type": "should be a list in square brackets",
    "model_type": "should be a table",
    "path_type": "should be the name of a file",
}


def validated(model: type[Model], data: Mapping[str, Any], source: str, folder: Path | None = None) -> Model:
    """Build `model` from `data`, whose paths are relative to `folder`; `source` names the input in errors."""
    try:
        return model.model_validate(data, context={"folder": folder or Path.cwd()})
    except ValidationError as error:
        # A misspelt key also makes the right one missing: tell the cause first.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        lines = list(dict.fromkeys(_describe(model, fault) for fault in faults if not _is_echo(fault, faults)))
        raise InputError("\n".join(f"{source}: {line}" for line in lines[:_MOST_FAULTS])) from None


def tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The tables that a field of this type can hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from tables_in(argument)


def choices_in(annotation: Any) -> list[Any]:
    """The fixed values that a field of this type can take."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for argument in get_args(annotation) for choice in choices_in(argument)]


def _is_echo(fault: ErrorDetails, faults: Sequence[ErrorDetails]) -> bool:
    """Whether a list is too short only because its items were refused."""
    depth = len(fault["loc"])
    return fault["type"] == "too_short" and any(
        len(other["loc"]) > depth and other["loc"][:depth] == fault["loc"] for other in faults
    )


def _describe(model: type[BaseModel], fault: ErrorDetails) -> str:
    place, kind = fault["loc"], fault["type"]
    key = ".".join(str(part) for part in place)
    if kind == "extra_forbidden":
        return f"{key}: unknown key; {_suggestion(model, place)}"
    if kind == "missing":
        return f"{key}: must be given"
    message = _WORDING.get(kind, fault["msg"].removeprefix("Value error, ").removeprefix("Input "))
    message = message.replace("Tuple should", "should").replace(" after validation", "")
    if not key:
        return message
    value = repr(fault["input"])
    return f"{key}: {message}" if isinstance(fault["input"], dict) or len(value) > 60 else f"{key} = {value}: {message}"


def _suggestion(model: type[BaseModel], place: Sequence[int | str]) -> str:
    tables = [model]
    for part in place[:-1]:
        fields = [table.model_fields[part] for table in tables if isinstance(part, str) and part in table.model_fields]
        tables = [inner for field in fields for inner in tables_in(field.annotation)] or tables
    known = list(dict.fromkeys(name for table in tables for name in table.model_fields))
    name = str(place[-1])
    if near := get_close_matches(name.lower(), known, n=1) or [key for key in known if name.lower() in key.split("_")]:
        return f"did you mean `{near[0]}`?"
    for parent, field in model.model_fields.items():
        if any(name in table.model_fields for table in tables_in(field.annotation)):
            return f"it belongs in [{parent}]"
    return f"the keys here are {', '.join(known)}"
