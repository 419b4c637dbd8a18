"""Questions about many triangles at once: where they cross, which lie over a point, and what outline they make.

Points here are (across, up, nearness).
"""

import numpy as np

from viz.typeset.items import Array
from viz.typeset.space.clipping import cut_triangles


def normals_of(triangles: Array) -> Array:
    (a, b, c), (d, e, f) = (triangles[:, 1] - triangles[:, 0]).T, (triangles[:, 2] - triangles[:, 0]).T
    return np.array([b * f - c * e, c * d - a * f, a * e - b * d]).T


def unit_vectors(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def joined_ranges(starts: Array, counts: Array) -> Array:
    """arange(start, start + count) for each pair, end to end."""
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


class _UniformGrid:
    """Triangles sorted into a grid by their outlines' boxes, to find quickly which may lie at a place."""

    def __init__(self, triangles: Array) -> None:
        flat = triangles[..., :2]
        self.count = int(np.clip(np.sqrt(len(flat)), 12, 96))
        self.low = flat.min(axis=(0, 1))
        self.size = np.maximum(flat.max(axis=(0, 1)) - self.low, 1e-9) / self.count
        members, cells = self._spread(flat.min(axis=1), flat.max(axis=1))
        order = np.argsort(cells, kind="stable")
        self.members, self.starts = members[order], np.searchsorted(cells[order], np.arange(self.count**2 + 1))

    def _spread(self, low: Array, high: Array) -> tuple[Array, Array]:
        first, last = (np.clip(((end - self.low) / self.size).astype(int), 0, self.count - 1) for end in (low, high))
        spans = last - first + 1
        owner = np.repeat(np.arange(len(low)), spans.prod(axis=1))
        column, row = np.divmod(joined_ranges(np.zeros(len(low), int), spans.prod(axis=1)), spans[owner, 1])
        return owner, (first[owner, 0] + column) * self.count + first[owner, 1] + row

    def near(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Pairs of a box's index and a triangle's that share a cell."""
        owner, cells = self._spread(low, high)
        counts = self.starts[cells + 1] - self.starts[cells]
        return np.repeat(owner, counts), self.members[joined_ranges(self.starts[cells], counts)]


def cut_at_crossings(triangles: Array, owners: Array) -> tuple[Array, Array]:
    """Cut triangles wherever an earlier mesh passes through them. Returns the pieces and their parents."""
    parents = np.arange(len(triangles))
    if np.ptp(owners) == 0:
        return triangles, parents
    cutters, normals, grid = triangles, unit_vectors(normals_of(triangles)), _UniformGrid(triangles)
    lows, highs = cutters.min(axis=1), cutters.max(axis=1)
    piece, cutter = grid.near(lows[:, :2], highs[:, :2])
    piece, cutter = np.divmod(np.unique((piece * len(cutters) + cutter)[owners[piece] > owners[cutter]]), len(cutters))
    for _ in range(40):
        meets = ((triangles.min(axis=1)[piece] < highs[cutter]) & (triangles.max(axis=1)[piece] > lows[cutter])).all(
            axis=1
        )
        piece, cutter = piece[meets], cutter[meets]
        side = np.einsum("ijk,ik->ij", triangles[piece] - cutters[cutter, :1], normals[cutter])
        back = np.einsum("ijk,ik->ij", cutters[cutter] - triangles[piece, :1], normals[parents[piece]])
        crosses = np.all([(sign * each > 1e-4).any(axis=1) for each in (side, back) for sign in (1, -1)], axis=0)
        if not crosses.any():
            break
        piece, cutter = piece[crosses], cutter[crosses]
        sides = np.zeros((len(triangles), 3))
        sides[piece] = side[crosses]
        triangles, source, _ = cut_triangles(triangles, sides)
        parents, order, counts = parents[source], np.argsort(source, kind="stable"), np.bincount(source)
        piece, cutter = (
            order[joined_ranges((np.cumsum(counts) - counts)[piece], counts[piece])],
            np.repeat(cutter, counts[piece]),
        )
    return triangles, parents


class SightLines:
    """Which triangles lie on the line of sight through a point. They must all run anticlockwise."""

    def __init__(self, triangles: Array) -> None:
        self.triangles, self.grid, self.normals = (
            triangles,
            _UniformGrid(triangles),
            unit_vectors(normals_of(triangles)),
        )
        edges = np.roll(triangles, -1, axis=1) - triangles
        self.inward = unit_vectors(np.stack([-edges[..., 1], edges[..., 0]], axis=-1))
        self.offsets = (self.inward * triangles[..., :2]).sum(axis=-1)

    def at(self, points: Array, margin: float) -> tuple[Array, Array, Array]:
        """Each point's index, a triangle over or under it by `margin`, and that triangle's nearness there."""
        point, triangle = self.grid.near(points[:, :2], points[:, :2])
        for edge in range(3):
            inward = self.inward[triangle, edge]
            keep = (
                inward[:, 0] * points[point, 0] + inward[:, 1] * points[point, 1] - self.offsets[triangle, edge]
                > margin
            )
            point, triangle = point[keep], triangle[keep]
        normal, corner = self.normals[triangle], self.triangles[triangle, 0]
        drop = ((points[point, :2] - corner[:, :2]) * normal[:, :2]).sum(axis=1) / normal[:, 2]
        return point, triangle, corner[:, 2] - drop


def outline(triangles: Array) -> list[Array]:
    """The rings around a set of anticlockwise triangles that do not overlap."""
    points, index = np.unique(np.round(triangles[..., 0], 7) + 1j * np.round(triangles[..., 1], 7), return_inverse=True)
    index = index.reshape(-1, 3)
    start, end = index.ravel(), np.roll(index, -1, axis=1).ravel()
    outer = ~np.isin(start * len(points) + end, end * len(points) + start)
    onward: dict[int, list[int]] = {}
    for here, there in zip(start[outer].tolist(), end[outer].tolist(), strict=True):
        onward.setdefault(here, []).append(there)
    rings = []
    for first, ways in onward.items():
        while ways:
            ring = [first]
            while onward.get(ring[-1]) and (following := onward[ring[-1]].pop()) != first:
                ring.append(following)
            corners = points[ring]
            before, after = corners - np.roll(corners, 1), np.roll(corners, -1) - corners
            corners = corners[np.abs(np.angle(after * before.conj())) > 1e-4]
            if len(corners) > 2:
                rings.append(np.column_stack([corners.real, corners.imag]))
    return rings
