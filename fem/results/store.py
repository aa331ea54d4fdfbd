"""Trees of frozen dataclasses, saved in one .npz file and loaded again, without pickle.

The entry `header` is JSON: the format, the kind, and the tree, whose arrays are the other entries. Classes are
never named by the file: loading follows the type hints of the class asked for.
"""

import dataclasses
import json
import zipfile
import zlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np
from pydantic import BaseModel

from fem.arrays import Array
from fem.errors import InputError
from fem.version import FORMAT, __version__

T = TypeVar("T")

_DAMAGE = (OSError, EOFError, ValueError, LookupError, TypeError, AttributeError, RuntimeError)


def save_tree(path: Path, tree: object, kind: str) -> None:
    """Write `tree`, marked as being of `kind`."""
    arrays: dict[str, Any] = {}
    header = {"format": FORMAT, "version": __version__, "kind": kind, "tree": _encode(tree, arrays)}
    with path.open("wb") as file:
        np.savez(file, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)


def load_tree(path: Path, kinds: Mapping[str, type[T]]) -> T:
    """Read a tree whose kind is one of `kinds`. A field that the file lacks takes its default."""
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as arrays:
            header = json.loads(arrays["header"].tobytes())
            if header["format"] > FORMAT:
                raise InputError(
                    f"{path}: saved in format {header['format']} by damfem {header['version']}; "
                    f"damfem {__version__} reads formats up to {FORMAT}, so upgrade it"
                )
            if header["kind"] not in kinds:
                raise InputError(f"{path}: holds a {header['kind']!r} result; expected {' or '.join(map(repr, kinds))}")
            tree: T = _decode(header["tree"], kinds[header["kind"]], arrays)
            return tree
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except (*_DAMAGE, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"{path}: is damaged, or was not saved by damfem ({error}); run the case again") from error


def _encode(value: Any, arrays: dict[str, Array]) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        name = f"a{len(arrays)}"
        arrays[name] = value
        return {"array": name}
    if isinstance(value, complex):
        return {"complex": [value.real, value.imag]}
    if isinstance(value, Path):
        return {"path": str(value)}
    if isinstance(value, BaseModel):
        return {"model": value.model_dump(mode="json", exclude_none=True), "type": type(value).__name__}
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value) if field.init]
        return {"fields": {name: _encode(getattr(value, name), arrays) for name in names}, "type": type(value).__name__}
    if isinstance(value, Mapping):
        return {"dict": [[_encode(key, arrays), _encode(item, arrays)] for key, item in value.items()]}
    if isinstance(value, tuple | list):
        return {"tuple" if isinstance(value, tuple) else "list": [_encode(item, arrays) for item in value]}
    raise TypeError(f"cannot save a {type(value).__name__}")


def _decode(node: Any, hint: Any, arrays: Mapping[str, Array]) -> Any:
    match node:
        case {"array": name}:
            return arrays[name]
        case {"complex": parts}:
            return complex(*parts)
        case {"path": text}:
            return Path(text)
        case {"model": values, "type": name}:
            return _class_for(hint, name).model_validate(values)
        case {"fields": values, "type": name}:
            cls = _class_for(hint, name)
            hints = _hints(cls)
            return cls(**{key: _decode(values[key], hints[key], arrays) for key in values if key in hints})
        case {"dict": pairs}:
            keys, items = _arguments(hint, Mapping) or (Any, Any)
            return {_decode(key, keys, arrays): _decode(item, items, arrays) for key, item in pairs}
        case {"tuple": items} | {"list": items}:
            each = [inner for inner in _arguments(hint, tuple | list) if inner is not ...] or [Any]
            values = [_decode(item, each[index % len(each)], arrays) for index, item in enumerate(items)]
            return tuple(values) if "tuple" in node else values
    return node


@cache
def _hints(cls: type) -> dict[str, Any]:
    return get_type_hints(cls)


def _options(hint: Any) -> list[Any]:
    """The types that a hint allows, None apart."""
    if get_origin(hint) is Annotated:
        return _options(get_args(hint)[0])
    if get_origin(hint) in (Union, UnionType):
        return [option for member in get_args(hint) for option in _options(member)]
    return [] if hint is type(None) else [hint]


def _arguments(hint: Any, container: Any) -> tuple[Any, ...]:
    """What the hint says a container of this sort holds."""
    generic = [option for option in _options(hint) if isinstance(get_origin(option), type)]
    exact = [option for option in generic if issubclass(get_origin(option), container)]
    return get_args((exact or generic or [Any])[0])


def _class_for(hint: Any, name: str) -> Any:
    """The hinted class. The saved name only chooses among a union's members and their subclasses."""
    options = [get_origin(option) or option for option in _options(hint)]
    classes = [option for option in options if isinstance(option, type) and option not in (Any, object)]
    family = list(classes)
    for member in family:
        if member.__name__ == name:
            return member
        family.extend(member.__subclasses__())
    if len(classes) != 1:
        raise TypeError(f"no place for a {name}")
    return classes[0]
