"""The tables that give a dam its third dimension."""

from fem.case.table import Table


class Canyon(Table):
    """The valley's cross-section."""


class Arch(Table):
    """An arch dam."""
