"""The painter's algorithm: surfaces, lines and dots in the order of painting, farthest first.

Points here are (across, up, nearness), in a space where planes are still planes and the box is about 1 wide.
"""

import dataclasses
import heapq
import itertools
from collections.abc import Sequence

import numpy as np

from viz.typeset.items import Array, Dots, Fill, Shape, Stroke, with_parts
from viz.typeset.space.meshes import Mesh, gradient_over
from viz.typeset.space.triangles import SightLines, cut_at_crossings, joined_ranges, normals_of, outline, unit_vectors

# A line this near to a surface lies on it, and is drawn over it.
_TOUCHING = 1.5e-3
# Of the area of all the fills.
_SLIGHT_SHARE = 0.03
_SAMPLE_STEP, _ROUGH_STEP = 3e-3, 4e-2


def _behind(sight: SightLines, owners: Array, roughly: bool) -> tuple[Array, Array]:
    """Pairs of triangles of which the first is right behind the second."""
    triangles = sight.triangles
    shares = np.array([[1, 1, 1], [10, 1, 1], [1, 10, 1], [1, 1, 10], [6, 6, 1], [1, 6, 6], [6, 1, 6]], float)
    shares = shares[: 7 if len(triangles) < 4000 and not roughly else 4]
    samples = np.einsum("sj,ijk->isk", shares / shares.sum(axis=1, keepdims=True), triangles).reshape(-1, 3)
    point, triangle, nearness = sight.at(samples, 1e-9)
    order = np.lexsort((nearness + 2e-4 * owners[triangle], point))
    point, triangle = point[order], triangle[order]
    same = point[1:] == point[:-1]
    return np.divmod(np.unique((triangle[:-1] * len(triangles) + triangle[1:])[same]), len(triangles))


def _without_slight_overlaps(
    far: Array, near: Array, groups: Array, areas: Array, is_clear: Array
) -> tuple[Array, Array]:
    """Where two see-through fills each cover the other, a slight overlap gives way to the greater.

    Its order can hardly be seen, and to keep it would cut a fill into pieces, with a seam along each cut.
    """
    count = groups.max() + 1
    _, pair = np.unique(
        np.r_[groups[far] * count + groups[near], groups[near] * count + groups[far]], return_inverse=True
    )
    own, opposite = np.split(pair, 2)
    overlaps = np.bincount(own, np.minimum(areas[far], areas[near]), minlength=len(pair))
    is_slight = (overlaps[own] < overlaps[opposite]) & (overlaps[own] < _SLIGHT_SHARE * areas.sum())
    kept = ~(is_slight & is_clear[far] & is_clear[near])
    return far[kept], near[kept]


def _passes(groups: Array, far: Array, near: Array, nearness: Array) -> Array:
    """The pass in which each triangle is painted. A pass is as much of one colour as has nothing left behind it."""
    passes, number = np.full(len(groups), -1), 0
    while (waiting := passes < 0).any():
        live = waiting[far] & waiting[near]
        far, near = far[live], near[live]
        ready = waiting & (np.bincount(near, minlength=len(groups)) == 0)
        if not ready.any():  # A cycle of overlaps has no right order; the farthest goes first.
            ready[np.flatnonzero(waiting)[np.argmin(nearness[waiting])]] = True
        left, free = (np.bincount(groups[mask], minlength=groups.max() + 1) for mask in (waiting, ready))
        whole = np.flatnonzero((free == left) & (left > 0))
        blocking = np.bincount(groups[far[ready[far]]], minlength=len(left))
        chosen = whole if len(whole) else np.argsort(-(blocking + 1) * free / np.maximum(left, 1))[: 1 + len(left) // 8]
        for group in chosen:
            passes[ready & (groups == group)] = number
            number += 1
    return passes


def _surfaces(meshes: Sequence[Mesh], roughly: bool) -> tuple[list[list[Shape]], SightLines | None, Array]:
    """The shapes of each pass; and the triangles, with the pass of each, for lines to be tested against."""
    meshes = [mesh for mesh in meshes if len(mesh.triangles)]
    if not meshes:
        return [], None, np.zeros(0, int)
    owners = np.repeat(np.arange(len(meshes)), [len(mesh.triangles) for mesh in meshes])
    triangles, parents = cut_at_crossings(np.concatenate([mesh.triangles for mesh in meshes]), owners)
    normals = normals_of(triangles)
    seen = (np.abs(normals[:, 2]) > 1e-12) & (np.abs(unit_vectors(normals)[:, 2]) > 1e-6)
    if not seen.any():
        return [], None, np.zeros(0, int)
    triangles, parents, normals = triangles[seen], parents[seen], unit_vectors(normals[seen])
    owners, colours = owners[parents], np.concatenate([mesh.colours for mesh in meshes])[parents]
    light = np.round(24 * (0.72 + 0.28 * np.abs(normals @ unit_vectors(np.array([-0.3, 0.5, 1]))))) / 24
    colours[:, :3] *= np.where(np.array([mesh.shaded for mesh in meshes])[owners], light, 1)[:, None]
    backward = normals[:, 2] < 0
    triangles = np.where(backward[:, None, None], triangles[:, ::-1], triangles)
    sight = SightLines(triangles)
    looks = (owners * 2 + backward) * 2.0**32 + np.round(colours * 255) @ 256.0 ** np.arange(4)
    groups = np.unique(looks, return_inverse=True)[1]
    areas = normals_of(triangles)[:, 2] / 2
    far, near = _without_slight_overlaps(*_behind(sight, owners, roughly), groups, areas, colours[:, 3] < 1)
    passes = _passes(groups, far, near, triangles[..., 2].mean(axis=1))
    painted: list[list[Shape]] = [[] for _ in range(passes.max() + 1)]
    for number, first in zip(*np.unique(passes, return_index=True), strict=True):
        rings, colour, name = outline(triangles[passes == number]), tuple(colours[first]), meshes[owners[first]].name
        painted[number].append(Fill(rings, colour, name, gradient_over(rings, meshes[owners[first]])))
        if colour[3] >= 1:  # A hair of its own colour closes the seam that smoothing leaves between two fills.
            painted[number].append(Stroke([np.vstack([ring, ring[:1]]) for ring in rings], colour, 0.3, name=name))
    return painted, sight, passes


def _sampled(lines: Sequence[Array], spacing: float) -> list[tuple[Array, Array]]:
    """Each line with points added at short steps, and which points are its own."""
    if not lines:
        return []
    joined, ends = np.concatenate(lines), np.cumsum([len(line) for line in lines]) - 1
    steps = np.diff(joined, axis=0, append=joined[-1:])
    steps[ends] = 0
    counts = np.maximum(np.ceil(np.hypot(steps[:, 0], steps[:, 1]) / spacing).astype(int), 1)
    segment, step = np.repeat(np.arange(len(counts)), counts), joined_ranges(np.zeros(len(counts), int), counts)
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
    while queue:  # The line with the fewest left under it goes next, which also breaks any cycle.
        index = heapq.heappop(queue)[1]
        if index not in found:
            found[index] = True
            for other in above[index]:
                under[other] -= 1
                heapq.heappush(queue, (under[other], other))
    return list(found)


def _turned_to_reader(mesh: Mesh) -> Mesh:
    is_seen = normals_of(mesh.triangles)[:, 2] > 0
    return dataclasses.replace(mesh, triangles=mesh.triangles[is_seen], colours=mesh.colours[is_seen])


def behind_solid(meshes: Sequence[Mesh], points: Array) -> Array:
    """Whether the solid among the meshes hides each point."""
    faces = [_turned_to_reader(mesh).triangles for mesh in meshes if mesh.is_solid]
    if not faces:
        return np.zeros(len(points), bool)
    triangles, is_hidden = np.concatenate(faces), np.zeros(len(points), bool)
    triangles = triangles[unit_vectors(normals_of(triangles))[:, 2] > 1e-6]
    if len(triangles) and len(points):
        sight = SightLines(triangles)
        point, triangle, nearness = sight.at(points, 1e-6)
        is_hidden[point[(nearness - points[point, 2]) * sight.normals[triangle, 2] > 4 * _TOUCHING]] = True
    return is_hidden


def paint_order(meshes: Sequence[Mesh], shapes: Sequence[Shape], *, roughly: bool = False) -> list[Shape]:
    """Flat shapes, in order: an opaque solid with the lines that are seen on it, and then all the rest.

    `roughly` is for a figure in motion: lines are tested at fewer points, and keep their own order where they cross.
    """
    faces = [_turned_to_reader(mesh) for mesh in meshes if mesh.is_solid]
    if not faces:
        return _by_depth(meshes, shapes, roughly)
    solid = _by_depth(faces, [shape for shape in shapes if shape.on_solid], roughly, is_opaque=True)
    others = [mesh for mesh in meshes if not mesh.is_solid]
    return solid + _by_depth(others, [shape for shape in shapes if not shape.on_solid], roughly)


def _by_depth(meshes: Sequence[Mesh], shapes: Sequence[Shape], roughly: bool, is_opaque: bool = False) -> list[Shape]:
    """Each stretch of a line goes just before the first pass that hides it, or is left out if that `is_opaque`."""
    spacing = _ROUGH_STEP if roughly else _SAMPLE_STEP
    painted, sight, passes = _surfaces(meshes, roughly)
    owners = [shape for shape in shapes if isinstance(shape, Stroke) for _ in shape.parts]
    samples = _sampled([part for shape in shapes if isinstance(shape, Stroke) for part in shape.parts], spacing)
    strokes = [(shape, *sample) for shape, sample in zip(owners, samples, strict=True)]
    dots = [(shape, point) for shape in shapes if isinstance(shape, Dots) for part in shape.parts for point in part]
    middles = [(points[1:] + points[:-1]) / 2 for _, points, _ in strokes]
    probes = np.vstack([np.zeros((0, 3)), *middles, *(point for _, point in dots)])
    slots = np.full(len(probes), len(painted))
    if sight and len(probes):
        point, triangle, nearness = sight.at(probes, -1e-9)
        hides = (nearness - probes[point, 2]) * sight.normals[triangle, 2] > _TOUCHING
        np.minimum.at(slots, point[hides], passes[triangle[hides]])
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
    for slot, fills in enumerate([*painted, []]):
        lines = [] if is_opaque and slot < len(painted) else stretches.get(slot, [])
        order = range(len(lines)) if roughly else _line_order([points for points, _ in lines])
        found += [lines[index][1] for index in order]
        found += [with_parts(dots[i][0], [dots[i][1][None, :2]]) for i in nearest_last if dot_slots[i] == slot]
        found += fills
    return found
