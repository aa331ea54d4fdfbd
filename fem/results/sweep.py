"""Extremes over time of superposed shapes, formed in cache-sized blocks so that nodes × steps is never held."""

import numpy as np

from fem import progress
from fem.arrays import Array, Indices
from fem.results.principal import extremes_in_place, invariant_parts

_BLOCK = 32_768  # values of one stress component formed at a time
_STEPS = 2048


def linear_range(shapes: Array, amplitudes: Array) -> Array:
    """The least and greatest of (..., shapes) @ (steps, shapes)ᵀ over the steps: (..., 2)."""
    rows = shapes.reshape(-1, amplitudes.shape[1])
    result = np.empty((len(rows), 2))
    height = max(16, 8 * _BLOCK // len(amplitudes))
    for start in range(0, len(rows), height):
        block = rows[start : start + height] @ amplitudes.T
        result[start : start + height] = np.column_stack([block.min(axis=1), block.max(axis=1)])
    return result.reshape(*shapes.shape[:-1], 2)


def critical_steps(static: Array, shapes: Array, amplitudes: Array) -> tuple[Indices, Indices]:
    """The step at which each node has its largest, and its smallest, principal stress.

    `static` is (nodes, components) and `shapes` (nodes, components, shapes). The search runs in single precision,
    which is twice as fast; the caller evaluates the stress at the steps found in double precision.
    """
    nodes, components = static.shape
    sizes = np.abs(amplitudes).max(axis=0)
    sizes[sizes == 0] = 1
    weights = np.column_stack([amplitudes / sizes, np.ones(len(amplitudes))]).astype(np.float32)
    weights[np.abs(weights) < 1e-12] = 0  # denormal numbers are slow
    parts = invariant_parts(components) @ np.concatenate([shapes * sizes, static[:, :, None]], axis=2)
    parts = (parts / (np.abs(parts).max() or 1.0)).astype(np.float32)

    best = np.full((2, nodes), -np.inf, dtype=np.float32)
    steps = np.zeros((2, nodes), dtype=np.intp)
    spans = np.array_split(np.arange(len(weights)), -(-len(weights) // _STEPS))
    for number, span in enumerate(spans):
        columns = np.ascontiguousarray(weights[span].T)
        height = max(1, _BLOCK // len(span))
        found, value = np.empty_like(steps), np.empty_like(best)
        for start in range(0, nodes, height):
            if start % (64 * height) == 0:
                progress.step("Recovering stresses", (number + start / nodes) / len(spans))
            rows = slice(start, start + height)
            block = parts[rows].swapaxes(0, 1).reshape(-1, len(columns)) @ columns
            largest, smallest = extremes_in_place(block.reshape(components, -1, len(span)))
            found[0, rows], found[1, rows] = largest.argmax(axis=1), smallest.argmin(axis=1)
            index = np.arange(len(largest))
            value[0, rows], value[1, rows] = largest[index, found[0, rows]], -smallest[index, found[1, rows]]
        better = value > best
        best[better], steps[better] = value[better], found[better] + span[0]
    return steps[0], steps[1]
