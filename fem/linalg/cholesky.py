"""Multifrontal Cholesky factorisation (Duff and Reid, 1983), for matrices too large for SuperLU to be quick."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from fem.arrays import Array, Indices, Sparse
from fem.linalg.dissection import Dissection, dissect

_FEW_COLUMNS = 5  # up to this many loads are solved one by one; more, by matrix products


@dataclass(frozen=True)
class _FactorRows:
    """The rows of U that belong to one block of the dissection."""

    own: slice  # the block's unknowns, in the order of elimination
    later: Indices  # the later unknowns to which they are coupled
    packed_triangle: Array  # U[own, own], in LAPACK's packed storage
    coupling: Array  # U[own, later]

    @property
    def size(self) -> int:
        return len(self.coupling)

    def triangle(self) -> Array:
        """U[own, own] as a square array."""
        square: Array = lapack.dtpttr(self.size, self.packed_triangle)[0]
        return square


@dataclass(frozen=True)
class _Update:
    """What the elimination of a block adds to the matrix of later unknowns."""

    unknowns: Indices
    matrix: Array


class Cholesky:
    """A = Uᵀ·U for a real positive definite A; `LinAlgError` if it is not.

    The blocks of a nested dissection are eliminated in turn, each in a dense `_Front`, by LAPACK.

    If only the unknowns `of_interest` will be loaded and read, a block is not kept unless it or a block that it
    separates holds one of them: nothing would reach it on the way forward, nor be taken from it on the way back.
    """

    def __init__(self, matrix: Sparse, of_interest: Indices | None = None, tree: Dissection | None = None) -> None:
        matrix = sparse.csr_array(matrix)
        tree = tree or dissect(matrix)
        self._order = tree.order
        self._blocks: list[_FactorRows] = []

        upper = sparse.triu(matrix[tree.order][:, tree.order], format="csr")
        is_of_interest = (
            np.ones(len(tree.order), dtype=bool) if of_interest is None else np.isin(tree.order, of_interest)
        )
        is_kept: list[bool] = []
        updates: dict[int, _Update] = {}  # by block, until its parent takes it
        for block, (start, stop) in enumerate(pairwise(tree.starts)):
            from_children = [updates.pop(child) for child in tree.children[block]]
            front = _Front(upper, start, stop, from_children)
            is_kept.append(any([is_of_interest[start:stop].any(), *(is_kept[child] for child in tree.children[block])]))
            if stop > start:  # parts that do not touch have an empty separator
                rows = front.eliminate()
                if is_kept[block]:
                    self._blocks.append(rows)
            updates[block] = _Update(unknowns=front.later, matrix=front.remainder)

    def solve(self, load: Array) -> Array:
        """A⁻¹·load, for a vector or for columns."""
        if load.size <= _FEW_COLUMNS * len(load):
            x = np.asfortranarray(load[self._order], dtype=float)
            self._solve_vectors([x] if x.ndim == 1 else list(x.T))
        else:
            x = np.ascontiguousarray(load[self._order], dtype=float)
            self._solve_columns(x)
        solution = np.empty_like(x)
        solution[self._order] = x
        return solution

    __call__ = solve

    def inverse_form(self, loads: Sparse) -> Array:
        """Fᵀ·A⁻¹·F for sparse columns F, as Wᵀ·W with Uᵀ·W = F.

        A column reaches only the blocks that it loads and their ancestors, so each block works on its own few.
        """
        loads = sparse.csr_array(loads)[self._order]
        form = np.zeros((loads.shape[1], loads.shape[1]))
        ends = [block.own.stop for block in self._blocks]
        passed_on: list[list[tuple[Indices, Indices, Array]]] = [[] for _ in self._blocks]  # rows, columns, values
        for block, from_children in zip(self._blocks, passed_on, strict=True):
            own_loads = loads[block.own]
            columns = np.unique(np.concatenate([own_loads.indices, *(each for _, each, _ in from_children)]))
            if not len(columns):
                continue
            rows = np.concatenate([np.arange(block.own.start, block.own.stop), block.later])
            x = np.zeros((len(rows), len(columns)))
            x[: block.size] = own_loads[:, columns].toarray()
            while from_children:
                child_rows, child_columns, values = from_children.pop()
                x[np.ix_(np.searchsorted(rows, child_rows), np.searchsorted(columns, child_columns))] += values

            w = blas.dtrsm(1.0, block.triangle(), x[: block.size].T, side=1).T
            form[np.ix_(columns, columns)] += w.T @ w
            if len(block.later):
                parent = bisect_right(ends, block.later[0])
                passed_on[parent].append((block.later, columns, x[block.size :] - block.coupling.T @ w))
        return form

    def _solve_vectors(self, vectors: list[Array]) -> None:
        """Forward substitution with Uᵀ, then back substitution with U, in place.

        The time goes in fetching U from memory, so each block serves all the vectors while it is at hand.
        """
        for block, x in product(self._blocks, vectors):
            x[block.own] = blas.dtpsv(block.size, block.packed_triangle, x[block.own], trans=1)
            if len(block.later):
                x[block.later] -= blas.dgemv(1.0, block.coupling, x[block.own], trans=1)
        for block, x in product(reversed(self._blocks), vectors):
            if len(block.later):
                x[block.own] -= blas.dgemv(1.0, block.coupling, x[block.later])
            x[block.own] = blas.dtpsv(block.size, block.packed_triangle, x[block.own])

    def _solve_columns(self, x: Array) -> None:
        """The same for many columns. BLAS is given xᵀ, which is in its own order of storage and needs no copy."""
        for block in self._blocks:
            x[block.own] = blas.dtrsm(1.0, block.triangle(), x[block.own].T, side=1).T
            if len(block.later):
                x[block.later] -= blas.dgemm(1.0, x[block.own].T, block.coupling).T
        for block in reversed(self._blocks):
            if len(block.later):
                x[block.own] -= blas.dgemm(1.0, x[block.later].T, block.coupling, trans_b=1).T
            x[block.own] = blas.dtrsm(1.0, block.triangle(), x[block.own].T, side=1, trans_a=1).T


class _Front:
    """The dense matrix on a block's own unknowns and the later ones that they touch.

    `panel` holds the columns of the own unknowns, and `remainder` the square of the later ones. Both hold their lower
    triangle by rows, so their transposes are the upper triangles by columns that LAPACK works on in place.
    """

    def __init__(self, upper: Sparse, start: int, stop: int, updates: list[_Update]) -> None:
        """Assemble rows `start` to `stop` of A's upper triangle. `updates` is emptied, to free each one once added."""
        self._own = slice(start, stop)
        self._own_count = stop - start
        entries = slice(upper.indptr[start], upper.indptr[stop])
        columns = upper.indices[entries]
        updated = [update.unknowns for update in updates]
        is_in_front = np.zeros(upper.shape[0], dtype=bool)
        is_in_front[np.concatenate([np.arange(start, stop), columns, *updated])] = True
        self._unknowns = np.flatnonzero(is_in_front)
        self.later = self._unknowns[self._own_count :]

        self.panel = np.zeros((len(self._unknowns), self._own_count))
        self.remainder = np.zeros((len(self.later), len(self.later)))
        row_lengths = np.diff(upper.indptr[start : stop + 1])
        rows = np.repeat(np.arange(self._own_count), row_lengths)
        self.panel[np.searchsorted(self._unknowns, columns), rows] = upper.data[entries]
        while updates:
            self._add(updates.pop())

    def eliminate(self) -> _FactorRows:
        """Factor the own unknowns, which leaves in `remainder` the update for the parent block."""
        count = self._own_count
        triangle, failed = lapack.dpotrf(self.panel[:count].T, overwrite_a=1, clean=0)
        if failed:
            raise np.linalg.LinAlgError("not positive definite")
        coupling = np.empty((count, 0))
        if len(self.later):
            coupling = blas.dtrsm(1.0, triangle, self.panel[count:].T, trans_a=1)
            blas.dsyrk(-1.0, coupling, 1.0, self.remainder.T, trans=1, overwrite_c=1)
        packed_triangle, _ = lapack.dtrttp(triangle)
        return _FactorRows(own=self._own, later=self.later, packed_triangle=packed_triangle, coupling=coupling)

    def _add(self, update: _Update) -> None:
        """Add a child's update, one run of neighbouring columns at a time: slices are far quicker than indices."""
        in_panel = np.searchsorted(self._unknowns, update.unknowns)
        in_remainder = in_panel - self._own_count
        follows_gap = np.diff(in_panel, prepend=-2) != 1
        run_starts = np.flatnonzero(follows_gap | (in_remainder == 0))
        for first, last in pairwise([*run_starts.tolist(), len(in_panel)]):
            if in_remainder[first] < 0:
                target, places = self.panel, in_panel
            else:
                target, places = self.remainder, in_remainder
            columns = slice(places[first], places[first] + last - first)
            target[places[first:], columns] += update.matrix[first:, first:last]
