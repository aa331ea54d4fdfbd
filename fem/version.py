"""The version of the program and of the results it saves."""

__version__ = "1.3.0"

FORMAT = 2
