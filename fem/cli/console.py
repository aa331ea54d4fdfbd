"""What the commands print: results on standard output; progress, warnings and errors on standard error."""

import re
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from fem.progress import Listener, listening

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_QUIET_SECONDS = 10  # between plain lines about one step


def say(text: str = "") -> None:
    """Print text as it is."""
    print(_printable(text), flush=True)


def complain(label: str, text: str) -> None:
    """Print a warning or an error."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        colour = "yellow" if label == "warning" else "red"
        line = Text.assemble((f"{label}: ", f"bold {colour}"), _printable(text))
        Console(stderr=True).print(line, soft_wrap=label != "warning")  # an error's path stays in one piece
    else:
        print(f"{label}: {_printable(text)}", file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        complain("warning", warning)


def say_table(rows: Iterable[Sequence[str]], indent: str = "  ") -> None:
    """Print rows of text in aligned columns."""
    table = list(rows)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        say((indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True))).rstrip())


def say_findings(findings: Iterable[tuple[str, str, str]]) -> None:
    """Print labels, values and notes in columns, the notes wrapped to the terminal."""
    rows = list(findings)
    label_width, value_width = (max((len(row[column]) for row in rows), default=0) for column in (0, 1))
    room = max(shutil.get_terminal_size((120, 24)).columns - label_width - value_width - 7, 30)
    say_table(
        (*((label, value) if index == 0 else ("", "")), line)
        for label, value, note in rows
        for index, line in enumerate(textwrap.wrap(note, room) or [""])
    )


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show the library's steps: a live bar with the time left on a terminal, plain lines elsewhere."""
    if not sys.stderr.isatty():
        with listening(_plain_lines()):
            yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeRemainingColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), BarColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:

        def show(name: str, fraction: float | None) -> None:
            name = _printable(name)
            if not bar.tasks or bar.tasks[0].description != name:
                for task in bar.task_ids:
                    bar.remove_task(task)
                bar.add_task(name, total=None)
            if fraction is not None:
                bar.update(bar.task_ids[0], total=1, completed=fraction)

        show("Starting", None)
        with listening(show):
            yield


def _printable(text: str) -> str:
    """Without control codes, and with a minus sign that every console has."""
    return _CONTROL.sub(" ", text).translate(str.maketrans("−–\u202f", "-- "))


def _plain_lines() -> Listener:
    current, began, begun_at, shown = "", 0.0, 0.0, 0.0

    def show(name: str, fraction: float | None) -> None:
        nonlocal current, began, begun_at, shown
        now = time.monotonic()
        if name != current:
            current, began, begun_at, line = name, now, fraction or 0.0, f"{name} ..."
        elif fraction and fraction > begun_at and now - shown > _QUIET_SECONDS:
            line = f"{name}: {fraction:.0%}, about {(now - began) * (1 - fraction) / (fraction - begun_at):.0f} s left"
        else:
            return
        shown = now
        print(_printable(line), file=sys.stderr, flush=True)

    return show
