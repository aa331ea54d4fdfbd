"""Weak forms turned into matrices: solid, water, far channel and rock."""
