"""Beam and code methods, stability and performance criteria."""
