"""Geometry, or a user's file, turned into one conforming mesh."""
