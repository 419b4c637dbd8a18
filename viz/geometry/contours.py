"""Contours of strength, the bands between them, and the line where two surfaces cross.

Each of these is where offset(ψ) + rate(ψ) × stress is zero. On a straight envelope that is exact.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from viz.geometry.surface import line_coefficients, section
from viz.soil.arrays import Array, floats
from viz.soil.strength import StrengthModel

# From suctions to each cut's offset and rate, with a row for each suction and a column for each cut.
Cuts = Callable[[Array], tuple[Array, Array]]
_LEVEL = 1e-9
# A curved surface is followed in straight steps, so a cut may pass this share of the width outside it.
_SLACK = 5e-3
_MOST_STEPS = 20


def _by_search(gaps: Callable[[Array, Array], Array], end: float, *, last: bool = False) -> Cuts:
    """For a curved surface: where each of the `gaps` first, or `last`, changes its sign, up to the stress `end`."""
    stresses = end * np.linspace(0, 1, 61) ** 1.5

    def cuts(suctions: Array) -> tuple[Array, Array]:
        found = np.moveaxis(gaps(stresses, suctions[:, None]), 1, -1)
        changes = found[..., :-1] * found[..., 1:] <= 0
        step = changes.shape[-1] - 1 - changes[..., ::-1].argmax(axis=-1) if last else changes.argmax(axis=-1)
        before, after = (np.take_along_axis(found, step[..., None] + shift, -1)[..., 0] for shift in (0, 1))
        inside = stresses[step] + np.diff(stresses)[step] * before / np.where(before == after, 1, before - after)
        # With no change the cut lies off the nearer end, the farther the larger the gap is there.
        near, far = np.abs(found[..., 0]), np.abs(found[..., -1])
        root = np.where(changes.any(axis=-1), inside, np.where(near < far, -2 * near, end + 2 * far))
        return -root, np.ones(root.shape)

    return cuts


def at_levels(model: StrengthModel, levels: ArrayLike, space: str = "mohr", end: float = 1e3) -> Cuts:
    """The contours of strength. On a curved surface they are looked for up to the stress `end`."""
    if not model.is_straight:
        return _by_search(lambda stress, suction: section(model, stress, suction, space)[..., 2:] - floats(levels), end)

    def cuts(suctions: Array) -> tuple[Array, Array]:
        intercept, slope = line_coefficients(model, suctions[:, None], space)
        offset = intercept - floats(levels)
        return offset, np.broadcast_to(slope, offset.shape)

    return cuts


def against(model: StrengthModel, other: StrengthModel, space: str = "mohr", end: float = 1e3) -> Cuts:
    """The cut where two surfaces cross; or if one is curved, the first and the last."""
    if not (model.is_straight and other.is_straight):

        def gaps(stress: Array, suction: Array) -> Array:
            return (section(model, stress, suction, space) - section(other, stress, suction, space))[..., 2:]

        first, last = _by_search(gaps, end), _by_search(gaps, end, last=True)

        def both(suctions: Array) -> tuple[Array, Array]:
            offsets = np.hstack([first(suctions)[0], last(suctions)[0]])
            return offsets, np.ones(offsets.shape)

        return both

    def cuts(suctions: Array) -> tuple[Array, Array]:
        intercept, slope = line_coefficients(model, suctions[:, None], space)
        other_intercept, other_slope = line_coefficients(other, suctions[:, None], space)
        offset = intercept - other_intercept
        return offset, np.broadcast_to(slope - other_slope, offset.shape)

    return cuts


def _with_crossings(cuts: Cuts, stresses: Array, suctions: Array) -> Array:
    """The suctions, and those between them at which a cut passes one of the stresses."""
    offset, rate = cuts(suctions)
    height = offset[..., None] + rate[..., None] * stresses
    row, cut, edge = np.nonzero(height[:-1] * height[1:] < 0)
    if not len(row):
        return suctions
    near, far = suctions[row], suctions[row + 1]
    before, after = height[row, cut, edge], height[row + 1, cut, edge]
    for _ in range(_MOST_STEPS):  # False position. On a flat surface the first step is exact.
        found = near + before / (before - after) * (far - near)
        offset, rate = (each[np.arange(len(cut)), cut] for each in cuts(found))
        miss = offset + rate * stresses[edge]
        if (np.abs(miss) <= 0.5 * _SLACK * stresses[-1] * np.abs(rate) + _LEVEL).all():
            break
        is_past = miss * before <= 0
        # Halving the end that stays keeps it from staying for ever.
        near, before = np.where(is_past, near, found), np.where(is_past, before / 2, miss)
        far, after = np.where(is_past, found, far), np.where(is_past, miss, after / 2)
    return np.union1d(suctions, found)


def _stresses_of(cuts: Cuts, suctions: Array) -> Array:
    offset, rate = cuts(suctions)
    return -offset / np.where(np.abs(rate) < _LEVEL, _LEVEL, rate)


def cut_lines(
    model: StrengthModel, cuts: Cuts, max_stress: float, suctions: Array, space: str = "mohr"
) -> list[list[Array]]:
    """For each cut, its lines on the model's surface, from zero stress to `max_stress`.

    >>> from viz import Linear
    >>> soil = Linear(0, 45, 45)
    >>> cut_lines(soil, at_levels(soil, [50]), 100, np.array([0, 100]))[0][0].round(6).tolist()
    [[50.0, 0.0, 50.0], [0.0, 50.0, 50.0]]
    """
    ends = np.array([0, max_stress])
    rows = _with_crossings(cuts, ends, floats(suctions))
    offsets, rates = cuts(rows)
    found = []
    for stress, offset, rate in zip(_stresses_of(cuts, rows).T, offsets.T, rates.T, strict=True):
        if model.is_straight and (rate != 1).any() and np.abs(rate).max() * max_stress < _SLACK * np.abs(offset).max():
            # The cut runs along the stress axis, at each suction where the offset changes its sign.
            changes = np.flatnonzero(np.diff(offset[1:] > 0)) + 1
            nearer = np.where(np.abs(offset[changes + 1]) < np.abs(offset[changes]), changes + 1, changes)
            found.append([section(model, ends, rows[row], space) for row in nearer])
            continue
        inside = np.abs(stress - max_stress / 2) <= (0.5 + _SLACK) * max_stress
        points = section(model, stress.clip(0, max_stress), rows, space)
        edges = np.flatnonzero(np.diff(np.concatenate([[False], inside, [False]])))
        found.append([points[start:end] for start, end in edges.reshape(-1, 2) if end - start > 1])
    return found


@dataclass(frozen=True, eq=False)
class Tiles:
    """A surface as four-sided tiles, none of which is crossed by a cut. `corners` index `points`, in turn."""

    points: Array
    corners: Array

    @property
    def centres(self) -> Array:
        return self.points[self.corners].mean(axis=1)


def tiles(model: StrengthModel, cuts: Cuts, stresses: Sequence[float], suctions: Array, space: str = "mohr") -> Tiles:
    """The surface from the first of `stresses` to the last, divided at each of them, at each suction and each cut."""
    edges = floats(stresses)
    rows = _with_crossings(cuts, edges, floats(suctions))
    columns = np.hstack([np.tile(edges, (len(rows), 1)), _stresses_of(cuts, rows).clip(edges[0], edges[-1])])
    columns.sort(axis=1)
    widths = np.diff(columns, axis=1)
    row, column = np.nonzero(widths[:-1] + widths[1:] > _LEVEL * edges[-1])
    count = columns.shape[1]
    corners = (row * count + column)[:, None] + [0, 1, count + 1, count]
    return Tiles(section(model, columns, rows[:, None], space).reshape(-1, 3), corners)
