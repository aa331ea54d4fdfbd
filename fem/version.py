"""The version of the program and of the results it saves."""

__version__ = "1.4.0"

FORMAT = 2
