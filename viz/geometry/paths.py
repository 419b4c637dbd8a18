"""Stress paths as lines, thinned for drawing."""

import dataclasses
import math
from weakref import WeakKeyDictionary

import numpy as np

from viz.geometry.surface import points
from viz.soil.arrays import Array
from viz.soil.paths import StressPath, invariants
from viz.soil.shear_box import ShearRecord

# A slider draws the same paths on every frame. The rows are kept for as long as their path is.
_thinned: WeakKeyDictionary[StressPath | ShearRecord, dict[int, Array]] = WeakKeyDictionary()


def thin(path: StressPath | ShearRecord, buckets: int = 150) -> Array:
    """The rows worth drawing: the ends, failure, and each channel's highest and lowest in each stretch."""
    known = _thinned.setdefault(path, {})
    if buckets not in known:
        known[buckets] = _rows_to_draw(path, buckets)
    return known[buckets].copy()


def _rows_to_draw(path: StressPath | ShearRecord, buckets: int) -> Array:
    count, start = len(path.suction), 0 if isinstance(path, ShearRecord) else path.shear_start
    columns = (getattr(path, field.name) for field in dataclasses.fields(path))
    # A channel that never moves has no highs and lows to keep.
    channels = [column for column in columns if isinstance(column, np.ndarray) and (column != column[0]).any()]
    if count <= 4 * buckets:
        return np.arange(count)
    size = math.ceil(count / buckets)
    rows = np.minimum(np.arange(buckets * size), count - 1).reshape(buckets, size)
    keep = [np.array([0, count - 1, path.failure % count, start])]
    for channel in channels:
        for signed in (channel, -channel):  # A blank is neither the highest nor the lowest.
            keep.append(rows[np.arange(buckets), np.argmax(np.nan_to_num(signed, nan=-np.inf)[rows], axis=1)])
    return np.unique(np.concatenate(keep))


def path_line(path: StressPath, axes: str = "lambe", *, total: bool = False) -> Array:
    """The effective (or net) path from the start of shearing.

    The total path leaves out the back pressure, so that both start from one point.
    """
    rows = thin(path)
    rows = rows[rows >= path.shear_start]
    excess = path.excess_pore_pressure
    radial = path.radial[rows] + (excess[rows] if total and excess is not None else 0)
    p, q = invariants(radial, path.deviator[rows], axes)
    return points(p, path.suction[rows], q)
