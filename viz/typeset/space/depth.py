"""Put surfaces, lines and dots in the order of painting, farthest first.

Points here are (across, up, nearness), in a space where planes are still planes and the box is about 1 wide.
"""

import heapq
import itertools
from collections.abc import Sequence

import numpy as np

from viz.typeset.sheet import Array, Dots, Fill, Shape, Stroke, with_parts
from viz.typeset.space.clipping import cut_triangles
from viz.typeset.space.meshes import Mesh

# A line this near to a surface lies on it, and is drawn over it.
_TOUCHING = 1.5e-3
_SAMPLE_STEP, _ROUGH_STEP = 3e-3, 4e-2


def _normals(triangles: Array) -> Array:
    (a, b, c), (d, e, f) = (triangles[:, 1] - triangles[:, 0]).T, (triangles[:, 2] - triangles[:, 0]).T
    return np.array([b * f - c * e, c * d - a * f, a * e - b * d]).T


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def _ranges(starts: Array, counts: Array) -> Array:
    """arange(start, start + count) for each pair, end to end."""
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


class _Bins:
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
        column, row = np.divmod(_ranges(np.zeros(len(low), int), spans.prod(axis=1)), spans[owner, 1])
        return owner, (first[owner, 0] + column) * self.count + first[owner, 1] + row

    def near(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Pairs of a box's index and a triangle's that share a cell."""
        owner, cells = self._spread(low, high)
        counts = self.starts[cells + 1] - self.starts[cells]
        return np.repeat(owner, counts), self.members[_ranges(self.starts[cells], counts)]


def _uncrossed(triangles: Array, owners: Array) -> tuple[Array, Array]:
    """Cut triangles wherever an earlier mesh passes through them. Returns the pieces and their parents."""
    parents = np.arange(len(triangles))
    if np.ptp(owners) == 0:
        return triangles, parents
    knives, normals, bins = triangles, _unit(_normals(triangles)), _Bins(triangles)
    lows, highs = knives.min(axis=1), knives.max(axis=1)
    piece, knife = bins.near(lows[:, :2], highs[:, :2])
    piece, knife = np.divmod(np.unique((piece * len(knives) + knife)[owners[piece] > owners[knife]]), len(knives))
    for _ in range(40):
        meets = ((triangles.min(axis=1)[piece] < highs[knife]) & (triangles.max(axis=1)[piece] > lows[knife])).all(
            axis=1
        )
        piece, knife = piece[meets], knife[meets]
        side = np.einsum("ijk,ik->ij", triangles[piece] - knives[knife, :1], normals[knife])
        back = np.einsum("ijk,ik->ij", knives[knife] - triangles[piece, :1], normals[parents[piece]])
        crosses = np.all([(sign * each > 1e-4).any(axis=1) for each in (side, back) for sign in (1, -1)], axis=0)
        if not crosses.any():
            break
        piece, knife = piece[crosses], knife[crosses]
        sides = np.zeros((len(triangles), 3))
        sides[piece] = side[crosses]
        triangles, source, _ = cut_triangles(triangles, sides)
        parents, order, counts = parents[source], np.argsort(source, kind="stable"), np.bincount(source)
        piece, knife = (
            order[_ranges((np.cumsum(counts) - counts)[piece], counts[piece])],
            np.repeat(knife, counts[piece]),
        )
    return triangles, parents


class _Cover:
    """Which triangles lie on the line of sight through a point. They must all run anticlockwise."""

    def __init__(self, triangles: Array) -> None:
        self.triangles, self.bins, self.normals = triangles, _Bins(triangles), _unit(_normals(triangles))
        edges = np.roll(triangles, -1, axis=1) - triangles
        self.inward = _unit(np.stack([-edges[..., 1], edges[..., 0]], axis=-1))
        self.offsets = (self.inward * triangles[..., :2]).sum(axis=-1)

    def at(self, points: Array, margin: float) -> tuple[Array, Array, Array]:
        """Each point's index, a triangle over or under it by `margin`, and that triangle's nearness there."""
        point, triangle = self.bins.near(points[:, :2], points[:, :2])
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


def _behind(cover: _Cover, owners: Array, roughly: bool) -> tuple[Array, Array]:
    """Pairs of triangles of which the first is right behind the second."""
    triangles = cover.triangles
    shares = np.array([[1, 1, 1], [10, 1, 1], [1, 10, 1], [1, 1, 10], [6, 6, 1], [1, 6, 6], [6, 1, 6]], float)
    shares = shares[: 7 if len(triangles) < 4000 and not roughly else 4]
    samples = np.einsum("sj,ijk->isk", shares / shares.sum(axis=1, keepdims=True), triangles).reshape(-1, 3)
    point, triangle, nearness = cover.at(samples, 1e-9)
    order = np.lexsort((nearness + 2e-4 * owners[triangle], point))
    point, triangle = point[order], triangle[order]
    same = point[1:] == point[:-1]
    return np.divmod(np.unique((triangle[:-1] * len(triangles) + triangle[1:])[same]), len(triangles))


def _coats(groups: Array, far: Array, near: Array, nearness: Array) -> Array:
    """The coat in which each triangle is painted. A coat is as much of one group as has nothing left behind it."""
    coats, number = np.full(len(groups), -1), 0
    while (waiting := coats < 0).any():
        live = waiting[far] & waiting[near]
        far, near = far[live], near[live]
        ready = waiting & (np.bincount(near, minlength=len(groups)) == 0)
        if not ready.any():  # A ring of overlaps has no right order; the farthest goes first.
            ready[np.flatnonzero(waiting)[np.argmin(nearness[waiting])]] = True
        left, free = (np.bincount(groups[mask], minlength=groups.max() + 1) for mask in (waiting, ready))
        whole = np.flatnonzero((free == left) & (left > 0))
        blocking = np.bincount(groups[far[ready[far]]], minlength=len(left))
        chosen = whole if len(whole) else np.argsort(-(blocking + 1) * free / np.maximum(left, 1))[: 1 + len(left) // 8]
        for group in chosen:
            coats[ready & (groups == group)] = number
            number += 1
    return coats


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


def _surfaces(meshes: Sequence[Mesh], roughly: bool) -> tuple[list[list[Shape]], _Cover | None, Array]:
    """The shapes of each coat; and the triangles, with the coat of each, for lines to be tested against."""
    meshes = [mesh for mesh in meshes if len(mesh.triangles)]
    if not meshes:
        return [], None, np.zeros(0, int)
    owners = np.repeat(np.arange(len(meshes)), [len(mesh.triangles) for mesh in meshes])
    triangles, parents = _uncrossed(np.concatenate([mesh.triangles for mesh in meshes]), owners)
    normals = _normals(triangles)
    seen = (np.abs(normals[:, 2]) > 1e-12) & (np.abs(_unit(normals)[:, 2]) > 1e-6)
    if not seen.any():
        return [], None, np.zeros(0, int)
    triangles, parents, normals = triangles[seen], parents[seen], _unit(normals[seen])
    owners, colours = owners[parents], np.concatenate([mesh.colours for mesh in meshes])[parents]
    light = np.round(24 * (0.72 + 0.28 * np.abs(normals @ _unit(np.array([-0.3, 0.5, 1]))))) / 24
    colours[:, :3] *= np.where(np.array([mesh.shaded for mesh in meshes])[owners], light, 1)[:, None]
    backward = normals[:, 2] < 0
    triangles = np.where(backward[:, None, None], triangles[:, ::-1], triangles)
    cover = _Cover(triangles)
    looks = (owners * 2 + backward) * 2.0**32 + np.round(colours * 255) @ 256.0 ** np.arange(4)
    groups = np.unique(looks, return_inverse=True)[1]
    coats = _coats(groups, *_behind(cover, owners, roughly), triangles[..., 2].mean(axis=1))
    painted: list[list[Shape]] = [[] for _ in range(coats.max() + 1)]
    for coat, first in zip(*np.unique(coats, return_index=True), strict=True):
        rings, colour, name = outline(triangles[coats == coat]), tuple(colours[first]), meshes[owners[first]].name
        painted[coat].append(Fill(rings, colour, name))
        if colour[3] >= 1:  # A hair of its own colour closes the seam that smoothing leaves between two fills.
            painted[coat].append(Stroke([np.vstack([ring, ring[:1]]) for ring in rings], colour, 0.3, name=name))
    return painted, cover, coats


def _sampled(lines: Sequence[Array], spacing: float) -> list[tuple[Array, Array]]:
    """Each line with points added at short steps, and which points are its own."""
    if not lines:
        return []
    joined, ends = np.concatenate(lines), np.cumsum([len(line) for line in lines]) - 1
    steps = np.diff(joined, axis=0, append=joined[-1:])
    steps[ends] = 0
    counts = np.maximum(np.ceil(np.hypot(steps[:, 0], steps[:, 1]) / spacing).astype(int), 1)
    segment, step = np.repeat(np.arange(len(counts)), counts), _ranges(np.zeros(len(counts), int), counts)
    points, is_own = joined[segment] + (step / counts[segment])[:, None] * steps[segment], step == 0
    edges = [0, *np.cumsum(counts)[ends].tolist()]
    return [(points[start:end], is_own[start:end]) for start, end in itertools.pairwise(edges)]


def _line_order(lines: Sequence[Array]) -> list[int]:
    """Sampled lines in an order that puts the nearer on top wherever two cross, and otherwise keeps theirs."""
    if len(lines) < 2:
        return list(range(len(lines)))
    points, owner = np.concatenate(lines), np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    cell = np.floor(points[:, :2] / (1.5 * _SAMPLE_STEP)) @ [1, 1e5]
    order = np.lexsort((points[:, 2], cell))
    cell, owner, nearness = cell[order], owner[order], points[order, 2]
    crossing = (cell[1:] == cell[:-1]) & (owner[1:] != owner[:-1]) & (np.diff(nearness) > 5 * _SAMPLE_STEP)
    pairs = np.unique(owner[:-1][crossing] * len(lines) + owner[1:][crossing])
    above: list[list[int]] = [[] for _ in lines]
    under = np.bincount(pairs % len(lines), minlength=len(lines)).tolist()
    for pair in pairs.tolist():
        above[pair // len(lines)].append(pair % len(lines))
    queue, found = [(count, index) for index, count in enumerate(under)], {}
    heapq.heapify(queue)
    while queue:  # The line with the fewest left under it goes next, which also breaks any ring.
        index = heapq.heappop(queue)[1]
        if index not in found:
            found[index] = True
            for other in above[index]:
                under[other] -= 1
                heapq.heappush(queue, (under[other], other))
    return list(found)


def paint_order(meshes: Sequence[Mesh], shapes: Sequence[Shape], *, roughly: bool = False) -> list[Shape]:
    """Flat shapes, in order. Each stretch of a line goes just before the first coat that hides it.

    `roughly` is for a figure in motion: lines are tested at fewer points, and keep their own order where they cross.
    """
    spacing = _ROUGH_STEP if roughly else _SAMPLE_STEP
    painted, cover, coats = _surfaces(meshes, roughly)
    owners = [shape for shape in shapes if isinstance(shape, Stroke) for _ in shape.parts]
    samples = _sampled([part for shape in shapes if isinstance(shape, Stroke) for part in shape.parts], spacing)
    strokes = [(shape, *sample) for shape, sample in zip(owners, samples, strict=True)]
    dots = [(shape, point) for shape in shapes if isinstance(shape, Dots) for part in shape.parts for point in part]
    middles = [(points[1:] + points[:-1]) / 2 for _, points, _ in strokes]
    probes = np.vstack([np.zeros((0, 3)), *middles, *(point for _, point in dots)])
    slots = np.full(len(probes), len(painted))
    if cover and len(probes):
        point, triangle, nearness = cover.at(probes, -1e-9)
        hides = (nearness - probes[point, 2]) * cover.normals[triangle, 2] > _TOUCHING
        np.minimum.at(slots, point[hides], coats[triangle[hides]])
    *line_slots, dot_slots = np.split(slots, np.cumsum([len(each) for each in middles]))
    stretches: dict[int, list[tuple[Array, Shape]]] = {}
    for (stroke, points, own), own_slots in zip(strokes, line_slots, strict=True):
        edges = [0, *(np.flatnonzero(own_slots[1:] != own_slots[:-1]) + 1).tolist(), len(own_slots)]
        own[edges] = True
        for start, end in itertools.pairwise(edges):
            part = points[start : end + 1]
            stretches.setdefault(own_slots[start], []).append(
                (part, with_parts(stroke, [part[own[start : end + 1], :2]]))
            )
    found: list[Shape] = []
    nearest_last = sorted(range(len(dots)), key=lambda index: round(dots[index][1][2], 6))
    for slot, coat in enumerate([*painted, []]):
        lines = stretches.get(slot, [])
        order = range(len(lines)) if roughly else _line_order([points for points, _ in lines])
        found += [lines[index][1] for index in order]
        found += [with_parts(dots[i][0], [dots[i][1][None, :2]]) for i in nearest_last if dot_slots[i] == slot]
        found += coat
    return found
