"""`damfem new`: copy a built-in case to edit."""

import shlex
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated

import typer

from fem.cli.console import say, say_table
from fem.errors import InputError


def new(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="A built-in case or study.")] = None,
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="The folder for NAME.toml, or a new .toml file.")
    ] = Path(),
) -> None:
    """Copy a built-in case or study to edit; with no name, list them."""
    from fem.case.load import built_in_cases, read_toml
    from fem.study.load import built_in_studies

    cases = built_in_cases() | built_in_studies()
    if name is None:
        say_table(((each, str(read_toml(path).get("title", ""))) for each, path in cases.items()), indent="")
        return
    if name not in cases:
        near = get_close_matches(name.lower(), cases, n=1)
        hint = f"did you mean `{near[0]}`?" if near else f"choose from {', '.join(cases)}"
        raise InputError(f"{name}: no such built-in case; {hint}")
    target = folder if folder.suffix.lower() == ".toml" and not folder.is_dir() else folder / f"{name}.toml"
    content = cases[name].read_bytes()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("xb") as file:
            file.write(content)
    except FileExistsError as error:
        raise InputError(
            f"{error.filename}: already exists, and is left as it is; name another folder or file"
        ) from None
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}") from None
    command = "run" if name in built_in_cases() else "study"
    say(f"Wrote {target}. Edit it, then: damfem {command} {shlex.quote(target.as_posix())}")
