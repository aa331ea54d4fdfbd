"""The hook through which long work says what it is doing. The library never prints; the command listens."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]

_log = logging.getLogger("fem")
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_latest: ContextVar[str] = ContextVar("latest", default="Working")


def step(name: str, fraction: float | None = None) -> None:
    """Say that the work called `name` is under way, and how much of it is done if that is known."""
    if not fraction:
        _log.info(name)
    _latest.set(name)
    if listener := _listener.get():
        listener(name, fraction)


def advance(fraction: float) -> None:
    """Say how much of the latest step is done, from code that does not know what it is working for."""
    if listener := _listener.get():
        listener(_latest.get(), fraction)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the steps taken inside the block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
