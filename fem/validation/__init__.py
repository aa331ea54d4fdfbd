"""Comparisons with theory and published results, each defined once."""
