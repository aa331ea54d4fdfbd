"""Earthquake analysis of dams and their reservoirs by finite elements."""
