"""The errors that damfem raises on purpose."""


class DamfemError(Exception):
    """A failure with a message written for the user; the command exits with status 1."""


class InputError(DamfemError, ValueError):
    """Bad input. The message names the file, the key or line, the value and what would be right; exit status 2."""


class SolverError(DamfemError):
    """The mesher or a solver could not reach an answer that passes its own check."""
