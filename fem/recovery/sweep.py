"""Extremes over time of superposed shapes, formed in cache-sized blocks so that nodes × steps is never held."""

import math
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass

import numpy as np

from fem import progress
from fem.arrays import Array, Indices
from fem.linalg.subspace import eigenpairs
from fem.parallel import in_parallel
from fem.recovery.principal import mean_and_deviator_matrix, principal_in_place, principal_stresses

_WINDOW_STEPS = 128  # a history is searched in windows of this many steps
_BLOCK_NODES = 512  # evaluated together over one window
_STRIDE = 3  # of the steps from which a close bound is found
_FEW_NODES = 200  # are searched sooner than bounded
_STRESSES_FOR_THREADS = 30_000  # of the nodes searched in one window; fewer take a few milliseconds
_WINDOWS_PER_BATCH = 6  # whose bounds are formed together
_NEGLIGIBLE_WEIGHT = 1e-12  # smaller ones lead to denormal numbers, which are slow
_NEGLIGIBLE_PART = 1e-6  # of the greatest
_ROUNDING = 1e-5  # of the greatest stress; a bound that is kept for the next search is raised by this
_MOST_KEPT_VALUES = 4_000_000
_RANGE_BLOCK_VALUES = 8 * _WINDOW_STEPS * _BLOCK_NODES
_RANGE_BLOCK_MIN_ROWS = 16


def linear_range(shapes: Array, amplitudes: Array) -> Array:
    """The least and the greatest value over time, (..., 2), of quantities that are linear in the amplitudes.

    `shapes` is (..., shapes) and `amplitudes` is (steps, shapes).
    """
    return range_and_steps(shapes, amplitudes)[0]


def range_and_steps(shapes: Array, amplitudes: Array) -> tuple[Array, Indices]:
    """The `linear_range`, and the steps at which it is reached. The histories are formed a block at a time."""
    step_count, shape_count = amplitudes.shape
    quantities = shapes.reshape(-1, shape_count)
    values = np.empty((len(quantities), 2))
    steps = np.empty((len(quantities), 2), dtype=np.intp)
    block_rows = max(_RANGE_BLOCK_MIN_ROWS, _RANGE_BLOCK_VALUES // step_count)
    for start in range(0, len(quantities), block_rows):
        rows = slice(start, start + block_rows)
        histories = quantities[rows] @ amplitudes.T
        steps[rows, 0] = histories.argmin(axis=1)
        steps[rows, 1] = histories.argmax(axis=1)
        values[rows] = np.take_along_axis(histories, steps[rows], axis=1)
    leading = shapes.shape[:-1]
    return values.reshape(*leading, 2), steps.reshape(*leading, 2)


@dataclass
class LastSearch:
    """What one search for `critical_steps` leaves for the next on the same stresses, with the record scaled down."""

    amplitudes: Array | None = None
    bounds: Array | None = None  # the most tension and compression, Pa: (windows, 2, nodes)
    steps: Indices | None = None  # those that were found: (2, nodes)
    history: "_ScaledHistory | None" = None  # unless it is large

    def ratio_of(self, amplitudes: Array) -> float | None:
        """The fraction r that these amplitudes are of the last; None if they are not one."""
        last = self.amplitudes
        if last is None or last.shape != amplitudes.shape or not last.any():
            return None
        ratio = float(np.vdot(last, amplitudes) / np.vdot(last, last))
        if not 0 < ratio <= 1 or (np.abs(amplitudes - ratio * last) > 1e-9 * np.abs(amplitudes)).any():
            return None
        return ratio

    def bounds_for(self, static: Array, ratio: float) -> Array:
        """The bounds for amplitudes that are the fraction r of the last.

        With S the static and D the last dynamic stress, S + r·D = r·(S + D) + (1 − r)·S, and the largest principal
        value of a sum is at most the sum of theirs.
        """
        assert self.bounds is not None
        largest, smallest = principal_stresses((1 - ratio) * static)
        return np.asarray(ratio * self.bounds + np.array([largest, -smallest], dtype=np.float32))


def critical_steps(
    static: Array, shapes: Array, amplitudes: Array, last: LastSearch | None = None
) -> tuple[Indices, Indices]:
    """The step at which each node has its largest, and its smallest, principal stress.

    `static` is (nodes, components), `shapes` is (nodes, components, shapes) and `amplitudes` is (steps, shapes).

    The search is by branch and bound. The strongest windows of time come first, and a node skips a window whose bound
    shows that it holds no new extreme: first a quick bound, and then a closer one. It runs in single precision, which
    is twice as fast; the caller evaluates the stress at the steps found in double precision.
    """
    ratio = last.ratio_of(amplitudes) if last else None
    if last and ratio and last.history:
        history = last.history.weakened(ratio)
    else:
        history = _ScaledHistory(static, shapes, amplitudes)
    # Row 0 is tension and row 1 compression, each as a size, so that greater is worse in both.
    peaks = np.full((2, len(static)), -np.inf, dtype=np.float32)
    peak_steps = np.zeros((2, len(static)), dtype=np.intp)

    known = None
    if last and ratio and last.steps is not None:
        known = last.bounds_for(static, ratio)
        # Most peaks stay where they were. From a little under their values there, they are found again or passed.
        peak_steps = last.steps.copy()
        peaks = history.values_at(peak_steps) - np.float32(_ROUNDING)
    keeps_bounds = last is not None and history.window_count * peaks.size <= _MOST_KEPT_VALUES
    kept = {}

    for done, (window, bound) in enumerate(history.windows_with_bounds(known)):
        progress.step("Recovering stresses", done / history.window_count)
        candidates = np.flatnonzero((bound > peaks).any(axis=0))
        if done and len(candidates) > _FEW_NODES:
            bound[:, candidates] = history.close_bounds(window, candidates)
            candidates = np.flatnonzero((bound > peaks).any(axis=0))
        values, steps = history.peaks_in(window, candidates)
        for sense in range(2):
            is_improved = values[sense] > peaks[sense][candidates]
            nodes = candidates[is_improved]
            peaks[sense][nodes] = values[sense][is_improved]
            peak_steps[sense][nodes] = steps[sense][is_improved]
        if keeps_bounds:
            bound[:, candidates] = values
            kept[window] = (bound + _ROUNDING) * history.unit
    if last and keeps_bounds:
        last.amplitudes = amplitudes
        last.steps = peak_steps
        last.history = history if shapes.size <= _MOST_KEPT_VALUES else None
        last.bounds = np.array([kept[window] for window in sorted(kept)])
    return peak_steps[0], peak_steps[1]


class _ScaledHistory:
    """A history of total stress in single precision, with stresses and weights scaled to at most 1.

    The static stress is one more shape, whose weight is always 1.
    """

    def __init__(self, static: Array, shapes: Array, amplitudes: Array) -> None:
        mixtures, weights = _independent_parts(shapes, amplitudes)
        weights = np.column_stack([weights, np.ones(len(weights))]).astype(np.float32)
        weights[np.abs(weights) < _NEGLIGIBLE_WEIGHT] = 0
        self._weights = weights  # (steps, shapes)

        nodes, components = static.shape
        stress = np.empty((components, nodes, weights.shape[1]), dtype=np.float32)
        for component in range(components):
            stress[component, :, :-1] = shapes[:, component] @ mixtures
        stress[:, :, -1] = static.T
        self.unit = float(max(stress.max(), -stress.min())) or 1.0  # Pa
        stress /= self.unit
        self._stress = stress
        self._stress_sizes = np.abs(stress)
        self._shape_sizes = self._stress_sizes.sum(axis=(0, 1))
        self._mean_and_deviator = _mean_and_deviator(stress)
        self._principal_sizes = np.empty_like(stress[0])  # (nodes, shapes)
        for start in range(0, nodes, _BLOCK_NODES):
            block = slice(start, start + _BLOCK_NODES)
            largest, smallest = principal_in_place(self._mean_and_deviator[:, block].copy())
            self._principal_sizes[block] = np.maximum(largest, -smallest)

        starts = np.arange(0, len(weights), _WINDOW_STEPS)
        highest = np.maximum.reduceat(weights, starts)
        lowest = np.minimum.reduceat(weights, starts)
        self._mid_weights = (highest + lowest) / 2  # (windows, shapes)
        self._half_ranges = (highest - lowest) / 2
        self.window_count = len(starts)

    def weakened(self, ratio: float) -> "_ScaledHistory":
        """With the dynamic stress times this ratio. Only the weights change."""
        factors = np.full(self._weights.shape[1], ratio, dtype=np.float32)
        factors[-1] = 1
        other = copy(self)
        other._weights = self._weights * factors
        other._mid_weights = self._mid_weights * factors
        other._half_ranges = self._half_ranges * factors
        return other

    def windows_with_bounds(self, known: Array | None) -> Iterator[tuple[int, Array]]:
        """Each window, the strongest first, with the most tension and compression that it can hold: (2, nodes).

        Those bounds are found here, unless they are `known` for every window, in Pa.
        """
        strongest_first = np.argsort(-self._half_ranges @ self._shape_sizes, kind="stable")
        batch_count = math.ceil(self.window_count / _WINDOWS_PER_BATCH)
        for windows in np.array_split(strongest_first, batch_count):
            bounds = self._bounds(windows) if known is None else known[windows] / self.unit
            yield from zip(windows.tolist(), bounds, strict=True)

    def values_at(self, steps: Indices) -> Array:
        """The sizes of the tension and of the compression, (2, nodes), each at a step of its own."""
        largest, smallest = principal_in_place(np.einsum("cnk,snk->csn", self._mean_and_deviator, self._weights[steps]))
        return np.array([largest[0], -smallest[1]])

    def close_bounds(self, window: int, nodes: Indices) -> Array:
        """The most tension and compression in a window, (2, nodes), from every few steps.

        The largest principal stress is convex in the weights, so on the chord between two of those steps it is
        greatest at an end. What the weights stray from the chords adds at most the sum of each part's size.
        """
        weights = self._weights[window * _WINDOW_STEPS : (window + 1) * _WINDOW_STEPS + 1]
        weights = np.concatenate([weights, weights[-1:].repeat(-(len(weights) - 1) % _STRIDE, axis=0)])
        ends = weights[::_STRIDE]
        along = np.arange(_STRIDE, dtype=np.float32)[:, None] / _STRIDE
        chords = ends[:-1, None] + along * np.diff(ends, axis=0)[:, None]
        strays = np.abs(weights[:-1] - chords.reshape(-1, weights.shape[1])).max(axis=0, initial=0)
        bounds = np.empty((2, len(nodes)), dtype=np.float32)

        def bound(block: slice) -> None:
            shapes = self._mean_and_deviator.take(nodes[block], axis=1)
            largest, smallest = principal_in_place(ends @ shapes.swapaxes(1, 2))
            bounds[:, block] = largest.max(axis=0), -smallest.min(axis=0)

        self._for_blocks(bound, len(nodes), _STRIDE * _BLOCK_NODES)
        return np.asarray(bounds + (self._principal_sizes @ strays)[nodes])

    def peaks_in(self, window: int, nodes: Indices) -> tuple[Array, Indices]:
        """The sizes of the greatest tension and compression in a window, (2, nodes), and their steps."""
        first_step = window * _WINDOW_STEPS
        weights = np.ascontiguousarray(self._weights[first_step : first_step + _WINDOW_STEPS].T)
        shape_count, step_count = weights.shape
        components = len(self._stress)

        peaks = np.empty((2, len(nodes)), dtype=np.float32)
        steps = np.empty((2, len(nodes)), dtype=np.intp)

        def search(block: slice) -> None:
            shapes = self._mean_and_deviator.take(nodes[block], axis=1)
            in_time = shapes.reshape(-1, shape_count) @ weights
            largest, smallest = principal_in_place(in_time.reshape(components, -1, step_count))
            rows = np.arange(len(largest))
            steps[0, block] = largest.argmax(axis=1)
            steps[1, block] = smallest.argmin(axis=1)
            peaks[0, block] = largest[rows, steps[0, block]]
            peaks[1, block] = -smallest[rows, steps[1, block]]

        self._for_blocks(search, len(nodes), _BLOCK_NODES)
        return peaks, steps + first_step

    def _for_blocks(self, work: Callable[[slice], None], nodes: int, block_nodes: int) -> None:
        """Do the work on each block of so many nodes, on threads if they pay."""
        each = in_parallel if nodes * len(self._stress) >= _STRESSES_FOR_THREADS else map
        list(each(work, [slice(start, start + block_nodes) for start in range(0, nodes, block_nodes)]))

    def _bounds(self, windows: Indices) -> Array:
        """The most tension and compression, (windows, 2, nodes), with each weight anywhere in its range.

        The largest principal stress is convex in the weights, so it is greatest with the window's strongest part at one
        end of its range. For the other parts, it grows with each normal stress and with the size of each shear. The
        greatest compression is the largest principal value of the reversed stress.
        """
        half_ranges = self._half_ranges[windows]
        strongest = np.arange(len(windows)), (half_ranges * self._shape_sizes).argmax(axis=1)
        to_end = np.zeros_like(half_ranges)
        to_end[strongest] = half_ranges[strongest]
        at_ends = np.concatenate([self._mid_weights[windows] - to_end, self._mid_weights[windows] + to_end])

        components, nodes, _ = self._stress.shape
        middle = (at_ends @ self._stress.swapaxes(1, 2)).reshape(components, 2, len(windows), nodes)
        spread = ((half_ranges - to_end) @ self._stress_sizes.swapaxes(1, 2))[:, None]
        first_shear = 2 if components == 3 else 3
        worst = np.empty_like(middle)
        bounds = np.empty((len(windows), 2, nodes), dtype=np.float32)
        np.abs(middle[first_shear:], out=worst[first_shear:])
        worst[first_shear:] += spread[first_shear:]
        for sense, combine in enumerate((np.add, np.subtract)):
            combine(spread[:first_shear], middle[:first_shear], out=worst[:first_shear])
            largest, _ = principal_in_place(_mean_and_deviator(worst))
            bounds[:, sense] = largest.max(axis=0)
        return bounds


def _independent_parts(shapes: Array, amplitudes: Array) -> tuple[Array, Array]:
    """Mixtures of the shapes, (shapes, parts), and their weights, (steps, parts), which are at most 1.

    They are the principal components of the history, less those that single precision would lose. High modes all
    follow the ground, so there are fewer parts than shapes; and parts do not peak together, so their bounds are closer.
    """
    sizes = np.sqrt(np.einsum("nck,nck->k", shapes, shapes))
    sizes[sizes == 0] = 1
    stresses = amplitudes * sizes
    _, directions = eigenpairs(stresses.T @ stresses)
    parts = stresses @ directions
    peaks = np.abs(parts).max(axis=0)
    kept = peaks > _NEGLIGIBLE_PART * peaks.max()
    return directions[:, kept] * peaks[kept] / sizes[:, None], parts[:, kept] / peaks[kept]


def _mean_and_deviator(stress: Array) -> Array:
    """Of (components, ...) stresses, in their own precision."""
    matrix = mean_and_deviator_matrix(len(stress)).astype(stress.dtype)
    return np.asarray(matrix @ stress.reshape(len(stress), -1)).reshape(stress.shape)
