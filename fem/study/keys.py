"""The dotted keys of a case as a study writes them: their spelling, their units and their files."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, BeforeValidator
from pydantic.fields import FieldInfo

from fem.case.dam_case import DamCase
from fem.case.messages import tables_in
from fem.case.motion import DIRECTIONS
from fem.errors import InputError

_UNITS = ("m", "Pa", "kg/m^3", "N/m^3", "m/s", "m/s^2", "s", "Hz", "degree")
_COMPONENTS = {f"motion.{direction}" for direction in DIRECTIONS}


def dotted(table: Mapping[str, Any], is_value: Callable[[Mapping[str, Any]], bool], source: str) -> dict[str, Any]:
    """Undo TOML's nesting of a dotted key written without quotes. `is_value` tells a table that is a value."""

    def walk(inner: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
        for name, value in inner.items():
            if isinstance(value, Mapping) and value and not is_value(value):
                yield from walk(value, f"{prefix}{name}.")
            else:
                yield f"{prefix}{name}", value

    flat: dict[str, Any] = {}
    for key, value in walk(table, ""):
        if key in flat:
            raise InputError(f"{source}: {key} is given twice")
        flat[key] = value
    return flat


def field_of(key: str) -> FieldInfo | None:
    """The field of a dam's case that the key sets, or sets an item of."""
    tables: list[type[BaseModel]] = [DamCase]
    field = None
    for part in key.split("."):
        if not part.isdecimal():
            field = next((table.model_fields[part] for table in tables if part in table.model_fields), None)
            if field is None:
                return None
            tables = list(tables_in(field.annotation))
    return field


def unit_of(key: str) -> str:
    """The unit of a bare number under this key, as its own validator has it; "" for a pure number."""
    field = field_of(key)
    for validator in _validators([field.annotation, *field.metadata] if field else []):
        for unit in _UNITS:
            with suppress(ValueError):
                if validator(f"1 {unit}") == 1:
                    return unit
    return ""


def _validators(annotations: Any) -> Iterator[Any]:
    for annotation in annotations:
        if isinstance(annotation, BeforeValidator):
            yield annotation.func
        yield from _validators(get_args(annotation))


def located(key: str, value: Any, folder: Path) -> Any:
    """The value with its files found from `folder`, the study's, and not from the base case's."""
    if isinstance(value, Mapping):
        return {name: located(f"{key}.{name}", item, folder) for name, item in value.items()}
    if not isinstance(value, str | Path):
        return value
    if key in _COMPONENTS:
        return located(key, {"file": value}, folder)
    if key in ("dam.mesh", "dam.outline") or key.endswith(".file"):
        return str(Path(folder, Path(str(value).replace("\\", "/")).expanduser()))
    return value
