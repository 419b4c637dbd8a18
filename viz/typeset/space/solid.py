"""The opaque solid of one of our scenes, and the faces that close it where shorter axis ranges cut through it.

Only the faces that are turned to the reader are painted, with the lines that lie on them. All else in the scene, such
as a circle inside the solid, is painted over them, as an illustrator would draw it.
"""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from viz.style.meta import trace_meta
from viz.typeset.axes.scales import Scale
from viz.typeset.items import Array, Spec, Stroke
from viz.typeset.plane.clipping import SLACK, clip_line
from viz.typeset.reading.colours import Colour, over, parse_colour
from viz.typeset.reading.source import Source
from viz.typeset.space.clipping import clip_triangles, cut_triangles
from viz.typeset.space.meshes import Mesh
from viz.typeset.space.triangles import normals_of

# The layers that hold the solid's top and its upright sides.
_TOP, _SIDES = "surface", "cohesion"
_EDGE_INK, _EDGE_PIXELS = 0.5, 0.8


def directions_of(scales: Sequence[Scale]) -> Array:
    """1 for each axis, or -1 for one that is reversed."""
    return np.sign([scale.high - scale.low for scale in scales])


def as_face(mesh: Mesh, outward: Array, paper: Colour) -> Mesh:
    """Its colours as they look on the paper, with nothing seen through them."""

    def opaque(colours: Array) -> Array:
        opacity = colours[:, 3:]
        return np.hstack([colours[:, :3] * opacity + np.multiply(paper[:3], 1 - opacity), np.ones_like(opacity)])

    is_backward = normals_of(mesh.triangles) @ outward < 0
    triangles = np.where(is_backward[:, None, None], mesh.triangles[:, ::-1], mesh.triangles)
    graded = None if mesh.graded is None else np.hstack([mesh.graded[:, :3], opaque(mesh.graded[:, 3:])])
    return dataclasses.replace(mesh, triangles=triangles, colours=opaque(mesh.colours), graded=graded, is_solid=True)


def _section(triangles: Array, axis: int, wall: float) -> Array:
    """The segments in which triangles cross a plane."""
    side, following = triangles[..., axis] - wall, np.roll(triangles, -1, axis=1)
    next_side = np.roll(side, -1, axis=1)
    crosses = (side > 0) != (next_side > 0)
    shares = side[crosses] / (side - next_side)[crosses]
    return (triangles[crosses] + shares[:, None] * (following - triangles)[crosses]).reshape(-1, 2, 3)


class CutSolid:
    """The faces and edges that stand at the cuts. Without them the top would be a sheet that hangs in the air."""

    def __init__(self, source: Source, scales: Sequence[Scale]) -> None:
        self.source, self.scales = source, scales
        drawn = [source.meta.get("axes", {}).get(f"scene.{letter}axis", {}).get("range") for letter in "xyz"]
        is_cut = any(ends and ends != [scale.low, scale.high] for ends, scale in zip(drawn, scales, strict=True))
        meshes = [trace for trace in source.traces if is_cut and trace["type"] == "mesh3d"]
        self.sides = [trace for trace in meshes if trace_meta(trace).get("layer") == _SIDES]
        tops = [self._triangles(trace) for trace in meshes if trace_meta(trace).get("layer") == _TOP]
        self.top = np.concatenate([np.zeros((0, 3, 3)), *tops])
        self.floor = 0.0 if scales[2].is_log else float(scales[2].share(0))

    def _triangles(self, trace: Spec) -> Array:
        points = np.column_stack([scale(trace[axis]) for scale, axis in zip(self.scales, "xyz", strict=True)])
        triangles = points[np.column_stack([trace[corner] for corner in "ijk"])]
        return triangles[np.isfinite(triangles).all(axis=(1, 2))]

    def _over_floor(self, axis: int, wall: float) -> Array:
        segments = _section(self.top, axis, wall)
        return segments[segments[..., 2].max(axis=1) > self.floor]

    def _dropped(self, points: Array) -> Array:
        return points * [1, 1, 0] + [0, 0, self.floor]

    def faces(self) -> Iterator[Mesh]:
        """A side that lies outside the ranges stands again, in its own tone, at the wall that cut it off."""
        for trace, axis in itertools.product(self.sides, (0, 1)):
            places = self._triangles(trace)[..., axis]
            if places.size and np.ptp(places) < SLACK and abs(places.mean() - 0.5) > 0.5 + SLACK:
                start, end = self._over_floor(axis, float(places.mean() > 0.5)).swapaxes(0, 1)
                halves = (start, end, self._dropped(end)), (start, self._dropped(end), self._dropped(start))
                triangles, _ = clip_triangles(np.concatenate([np.stack(half, axis=1) for half in halves]))
                yield from self._face(triangles, trace, trace_meta(trace).get("outward"))
        if self._is_opaque:
            yield from self._face(clip_triangles(self._level_cut())[0], self.sides[0], [0, 0, 1])

    def _level_cut(self) -> Array:
        """The triangles of the level face, where the shear axis ends under the top."""
        pieces, _, is_over = cut_triangles(self.top, self.top[..., 2] - 1 - SLACK)
        return pieces[is_over] * [1, 1, 0] + [0, 0, 1]

    @property
    def _is_opaque(self) -> bool:
        return any("outward" in trace_meta(trace) for trace in self.sides)

    def _face(self, triangles: Array, like: Spec, outward: Sequence[float] | None) -> Iterator[Mesh]:
        if len(triangles):
            colour = parse_colour(like["color"], like.get("opacity", 1))
            mesh = Mesh(triangles, np.tile(colour, (len(triangles), 1)), like["name"])
            yield as_face(mesh, outward * directions_of(self.scales), self.source.background) if outward else mesh

    def _uprights(self) -> Iterator[Array]:
        """At each corner of the floor that the top covers."""
        for across, deep in itertools.product((SLACK, 1 - SLACK), repeat=2):
            for start, end in self._over_floor(0, across):
                if (start[1] > deep) != (end[1] > deep):
                    top = start + (deep - start[1]) / (end[1] - start[1]) * (end - start)
                    yield np.array([self._dropped(top), top])

    def edges(self) -> list[Stroke]:
        lines = [
            segment
            for axis, wall in itertools.product(range(3), (0, 1))
            if ((self.top[..., axis] - wall) * (2 * wall - 1) > SLACK).any()
            for segment in _section(self.top, axis, wall)
        ]
        lines += self._uprights() if self.sides else ()
        if self._is_opaque:
            level, walls = self._level_cut(), itertools.product((0, 1), (SLACK, 1 - SLACK))
            lines += [segment for axis, wall in walls for segment in _section(level, axis, wall)]
        parts, source = [part for line in lines for part in clip_line(line)], self.source
        colour = over((*source.ink[:3], _EDGE_INK), source.background)
        width = source.line_width(_EDGE_PIXELS)
        return [Stroke(parts, colour, width, name="cut edges", on_solid=self._is_opaque)] if parts else []
