"""What a 2D trace may have besides its line and markers: steps, an area under it, and error bars."""

from typing import Any

import numpy as np

from viz.typeset.items import Array, Spec
from viz.typeset.reading.source import numbers

_USUAL_ERROR = 10


def stepped(points: Array, shape: str) -> Array:
    """The corners of a line of Plotly's shape hv, vh, hvh or vhv."""
    if shape == "linear" or len(points) < 2:
        return points
    starts, ends = points[:-1], points[1:]
    first = np.array([shape[0] == "h", shape[0] == "v"])
    turn = ends if len(shape) == 2 else (starts + ends) / 2
    corners = np.stack([starts, np.where(first, turn, starts), np.where(first, turn, ends)], axis=1)
    return np.vstack([corners.reshape(-1, 2), points[-1:]])


def area_ring(points: Array, fill: str, zero: Array, previous: Array | None) -> Array:
    """The outline of the area between a line and zero, or between it and the `previous` trace's."""
    points = points[np.isfinite(points).all(axis=1)]
    if fill.startswith("tonext") and previous is not None:
        return np.vstack([points, previous[np.isfinite(previous).all(axis=1)][::-1]])
    if not len(points):
        return points
    axis, feet = "xy".index(fill[-1]), points[[-1, 0]]
    feet[:, axis] = zero[axis]
    return np.vstack([points, feet])


def _lengths(given: Any, count: int) -> Array:
    known = numbers(given, "An error bar")[:count]
    return np.r_[known, np.full(count - len(known), np.nan)]


def error_ends(trace: Spec, axis: str, values: Any) -> Array | None:
    """The low and the high end of each error bar along an axis, if the trace has them."""
    bars = trace.get(f"error_{axis}")
    if not bars or not bars.get("visible", "array" in bars or "value" in bars or bars.get("type") == "sqrt"):
        return None
    values = numbers(values, "An axis")
    kind = bars.get("type", "data" if "array" in bars else "percent")
    key = "array" if kind == "data" else "value"
    is_symmetric = bars.get("symmetric", f"{key}minus" not in bars)
    keys = key if is_symmetric else f"{key}minus", key
    if kind == "data":
        below, above = (_lengths(bars.get(each, np.zeros(len(values))), len(values)) for each in keys)
    elif kind == "sqrt":
        below = above = np.sqrt(np.abs(values))
    else:
        unit = np.abs(values) / 100 if kind == "percent" else np.ones(len(values))
        below, above = (unit * bars.get(each, _USUAL_ERROR) for each in keys)
    return np.array([values - below, values + above])
