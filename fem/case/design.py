"""The tables of the design checks."""

from fem.case.table import Table

DesignAnalysis = ("beam", "code", "simplified", "stability", "performance")


class DesignTables(Table):
    """The design tables of a dam's case."""
