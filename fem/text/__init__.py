"""Users' text files, as people really save them."""

from fem.text.decode import read_text
from fem.text.points import read_points
from fem.text.table import Table, read_table

__all__ = ["Table", "read_points", "read_table", "read_text"]
