"""The validated, frozen description of a problem, in SI."""
