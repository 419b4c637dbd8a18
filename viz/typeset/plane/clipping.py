"""Cut lines and polygons at the sides of a box."""

from collections.abc import Iterable

import numpy as np

from viz.typeset.items import Array

SLACK = 1e-6


def runs(points: Array) -> list[Array]:
    """The stretches between gaps."""
    known = np.asarray(np.isfinite(points).all(axis=1))
    if len(known) > 1 and known[:-1].all():
        return [points if known[-1] else points[:-1]]
    padded = np.concatenate([[False], known, [False]])
    edges = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return [points[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _inside_share(line: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """How far along each segment it enters and leaves a box."""
    start, step = line[:-1], np.diff(line, axis=0)
    step = np.where(np.abs(step) < 1e-15, 1e-15, step)
    ends = np.stack([(low - start) / step, (high - start) / step])
    return np.maximum(ends.min(axis=0).max(axis=1), 0), np.minimum(ends.max(axis=0).min(axis=1), 1)


def _kept(line: Array, pieces: Iterable[tuple[int, float, float]]) -> list[Array]:
    """Lines from (segment, from share, to share) in order, joined where they meet."""
    found: list[list[Array]] = []
    reached = -1.0
    for index, start, end in pieces:
        step = line[index + 1] - line[index]
        if index + start != reached:
            found.append([line[index] + start * step])
        found[-1].append(line[index] + end * step)
        reached = index + end
    return [np.array(points) for points in found]


def is_inside(points: Array) -> Array:
    """Whether each point is in the unit box."""
    return np.asarray(((points >= -SLACK) & (points <= 1 + SLACK)).all(axis=-1))


def clip_line(line: Array) -> list[Array]:
    """The parts of a line in the unit box."""
    if len(line) < 2:
        return []
    if line.min() >= -SLACK and line.max() <= 1 + SLACK:
        return [line]
    enters, leaves = _inside_share(line, np.array(-SLACK), np.array(1 + SLACK))
    return _kept(line, ((int(i), enters[i], leaves[i]) for i in np.flatnonzero(enters < leaves)))


def outside_box(line: Array, low: Array, high: Array) -> list[Array]:
    """The parts of a line that are not in a box."""
    enters, leaves = _inside_share(line, low, high)
    if not (enters < leaves).any():
        return [line]
    pieces = []
    for index, (enter, leave) in enumerate(zip(enters, leaves, strict=True)):
        shares = ((0, enter), (leave, 1)) if enter < leave else ((0, 1),)
        pieces += [(index, start, end) for start, end in shares if end > start]
    return _kept(line, pieces)


def clip_ring(ring: Array) -> Array:
    """The part of a polygon in the unit square, by Sutherland and Hodgman's method."""
    for axis, edge, sign in ((0, 0, 1), (0, 1, -1), (1, 0, 1), (1, 1, -1)):
        side = sign * (ring[:, axis] - edge)
        if (side >= 0).all():
            continue
        following, next_side = np.roll(ring, -1, axis=0), np.roll(side, -1)
        crosses = (side >= 0) != (next_side >= 0)
        share = side / np.where(crosses, side - next_side, 1)
        both = np.stack([ring, ring + share[:, None] * (following - ring)], axis=1)
        ring = both[np.column_stack([side >= 0, crosses])]
    return ring
