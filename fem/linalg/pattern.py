"""Sparse matrices summed from entries that fall on the same places, which are sorted out only once."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isqrt

import numpy as np
from scipy import sparse

from fem.arrays import Array, Indices, Sparse


@dataclass(frozen=True)
class Pattern:
    """The places of a sparse matrix, row by row as SciPy keeps them, and the place on which each entry falls."""

    _shape: tuple[int, int]
    _row_starts: Array
    _columns: Array
    _place_of_entry: Indices

    @classmethod
    def of(cls, rows: Indices, columns: Indices, shape: tuple[int, int]) -> "Pattern":
        """From the row and the column of each entry. They broadcast against each other, and may repeat."""
        row_count, column_count = shape
        keys = rows.astype(np.int64) * column_count + columns
        places, place_of_entry = _distinct(keys.ravel(), row_count * column_count)
        row_starts = np.searchsorted(places, column_count * np.arange(row_count + 1))
        return cls(shape, row_starts.astype(np.int32), (places % column_count).astype(np.int32), place_of_entry)

    def of_entries(self, entries: Indices) -> "Pattern":
        """The pattern of some of the entries, given by their positions among all."""
        places = self._place_of_entry[entries.ravel()]
        is_used = np.zeros(len(self._columns), dtype=bool)
        is_used[places] = True
        used_before = np.concatenate([[0], np.cumsum(is_used)])
        row_starts = used_before[self._row_starts].astype(np.int32)
        return Pattern(self._shape, row_starts, self._columns[is_used], used_before[places])

    def matrix(self, entries: Array) -> Sparse:
        """The matrix that has the sum of the entries at each place."""
        return sparse.csr_array((self._sums(entries), self._columns.copy(), self._row_starts.copy()), shape=self._shape)

    def block_matrix(self, entries: Sequence[Array]) -> Sparse:
        """The one that has a square block at each place, from the entries of each of its elements, row by row."""
        side = isqrt(len(entries))
        blocks = np.array([self._sums(of_element) for of_element in entries]).T.reshape(-1, side, side)
        shape = (side * self._shape[0], side * self._shape[1])
        return sparse.bsr_array((blocks, self._columns, self._row_starts), shape=shape).tocsr()

    def _sums(self, entries: Array) -> Array:
        sums = np.zeros(len(self._columns), dtype=entries.dtype)
        np.add.at(sums, self._place_of_entry, entries.ravel())
        return sums


def _distinct(keys: Indices, limit: int) -> tuple[Indices, Indices]:
    """The distinct keys, which are under `limit`, and the place of each key among them.

    Sorting values is twice as quick as finding their order, so where it fits each key carries its position.
    """
    bits = len(keys).bit_length()
    if int(limit).bit_length() + bits > 63:
        return np.unique(keys, return_inverse=True)
    tagged = np.sort(keys << bits | np.arange(len(keys)))
    ranked = tagged >> bits
    firsts = np.flatnonzero(np.diff(ranked, prepend=-1) > 0)
    places = np.empty(len(keys), dtype=np.intp)
    places[tagged & ((1 << bits) - 1)] = np.arange(len(firsts)).repeat(np.diff(firsts, append=len(keys)))
    return ranked[firsts], places
