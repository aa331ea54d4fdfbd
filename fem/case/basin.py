"""A case of water in rigid walls."""

from fem.case.case import Case


class BasinCase(Case):
    """Water in rigid walls."""
