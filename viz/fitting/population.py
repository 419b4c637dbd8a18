"""Levenberg-Marquardt steps for many starts at once. scipy takes one start at a time, which is too slow for hundreds.

`points` has a row for each start. `misfits` gives a row of misfits for each row of points.
"""

from collections.abc import Callable

import numpy as np

from viz.soil.arrays import Array

Misfits = Callable[[Array], Array]
# Each round tries the damping at these multiples of the last, and keeps the best.
_DAMPINGS = np.array([0.03, 1, 30])


def squares_of(misfit: Array) -> Array:
    return np.nan_to_num(np.sum(misfit**2, axis=-1), nan=np.inf, posinf=np.inf)


def _jacobians(misfits: Misfits, points: Array, misfit: Array, columns: Array, sizes: Array) -> Array:
    """By start, parameter and test."""
    nudged = points[:, None] + np.eye(points.shape[1])[columns] * sizes[:, None]
    moved = misfits(nudged.reshape(-1, points.shape[1])).reshape(len(points), len(columns), -1)
    return np.nan_to_num((moved - misfit[:, None]) / sizes[:, columns, None], nan=0, posinf=0, neginf=0)


def _steps(jacobians: Array, misfit: Array, damping: Array) -> Array:
    """By start, damping and parameter. Columns are scaled to one length, so that no parameter needs a scale."""
    norms = np.linalg.norm(jacobians, axis=-1)
    norms = np.where(norms > 1e-100, norms, np.inf)
    scaled = jacobians / norms[..., None]
    normal = (scaled @ scaled.transpose(0, 2, 1))[:, None] + damping[..., None, None] * np.eye(norms.shape[1])
    downhill = -scaled @ np.nan_to_num(misfit, nan=0, posinf=0, neginf=0)[..., None]
    return np.linalg.solve(normal, downhill[:, None])[..., 0] / norms[:, None]


def linear_columns(misfits: Misfits, points: Array) -> Array:
    """The places of parameters in which, taken together, the misfit is linear or nearly so."""
    shifts = np.abs(points) * np.random.default_rng(0).uniform(0.3, 0.9, points.shape)
    middle, columns = misfits(points), np.zeros(points.shape[1], bool)
    for trial in np.eye(points.shape[1], dtype=bool):
        over, under = (misfits(points + way * shifts * (columns | trial)) for way in (1, -1))
        bends = np.abs(over + under - 2 * middle).max(axis=1) / np.abs(over - under).max(axis=1)
        if np.isfinite(bends).any() and np.quantile(bends[np.isfinite(bends)], 0.8) < 1e-4:
            columns |= trial
    return np.flatnonzero(columns)


def with_linear_solved(misfits: Misfits, points: Array, columns: Array, low: Array, high: Array) -> Array:
    if not len(columns):
        return points
    misfit, solved = misfits(points), points.copy()
    jacobians = _jacobians(misfits, points, misfit, columns, 1e-3 * np.abs(points) + 1e-9)
    solved[:, columns] += _steps(jacobians, misfit, np.full((len(points), 1), 1e-10))[:, 0]
    return solved.clip(low, high)


def descended(misfits: Misfits, points: Array, low: Array, high: Array, rounds: int) -> Array:
    """Each start, moved downhill within the bounds until it settles or the rounds end."""
    points, misfit, damping = points.copy(), misfits(points), np.full(len(points), 1e-2)
    columns, moving = np.arange(points.shape[1]), np.flatnonzero(np.isfinite(squares_of(misfit)))
    for _ in range(rounds):
        if not len(moving):
            break
        here, before = points[moving], misfit[moving]
        jacobians = _jacobians(misfits, here, before, columns, np.where(here == 0, 1e-7, 1e-7 * np.abs(here) + 1e-13))
        uphill = (jacobians @ before[..., None])[..., 0]
        jacobians[((here <= low) & (uphill > 0)) | ((here >= high) & (uphill < 0))] = 0
        dampings = (damping[moving, None] * _DAMPINGS).clip(1e-13, None)
        trials = (here[:, None] + _steps(jacobians, before, dampings)).clip(low, high)
        after = misfits(trials.reshape(-1, len(columns))).reshape(*dampings.shape, -1)
        best = np.arange(len(moving)), squares_of(after).argmin(axis=1)
        gain = 1 - squares_of(after[best]) / squares_of(before)
        is_better = gain > 0
        points[moving[is_better]], misfit[moving[is_better]] = trials[best][is_better], after[best][is_better]
        damping[moving] = np.where(is_better, dampings[best], 1e3 * damping[moving])
        moving = moving[np.where(is_better, gain > 1e-9, damping[moving] < 1e6)]
    return points
