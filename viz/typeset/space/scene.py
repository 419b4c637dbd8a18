"""Lay out a 3D scene on a flat sheet."""

import itertools
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from viz.typeset.arranging.drawing import Drawing, panel_drawing
from viz.typeset.arranging.text_blocks import TextBlocks, within_reach
from viz.typeset.axes.axis import Ruler
from viz.typeset.axes.scales import Scale
from viz.typeset.items import (
    Array,
    Fill,
    Item,
    Stroke,
    Text,
    bounds,
    merged,
    moved,
    paragraph,
    rectangle,
    turning,
    with_parts,
)
from viz.typeset.labels.ink import EMPTY
from viz.typeset.labels.label import Label
from viz.typeset.labels.legend import legend_entries
from viz.typeset.labels.placement import LabelPlacer
from viz.typeset.overlay import Plane, SteadyPlan, ViewerPlan
from viz.typeset.reading.colours import CLEAR, over, parse_colour
from viz.typeset.reading.rescaled import follow_axis_types, true_box
from viz.typeset.reading.source import CannotDrawError, Source, get, numbers
from viz.typeset.reading.traces import TraceReader, coordinates
from viz.typeset.space.depth import behind_solid, paint_order
from viz.typeset.space.meshes import Mesh, projected
from viz.typeset.space.scene_data import UNPAINTED, AxisData, SceneData
from viz.typeset.space.solid import CutSolid
from viz.typeset.space.views import Camera, Oblique, View

_CORNERS = np.indices((2, 2, 2)).reshape(3, -1).T
_TICKS_EMS = 2.0
_EDGE_ON = 0.005
# From the ends of the front axis back to the corners of its row of ticks, in ems.
_TICK_ROW = np.array([[1.6, 0.2], [1.6, 1.7], [0, 1.7], [0, 0.2]])
Flatten = Callable[[Any], Array]


def _point(axis: int, share: Any, **others: float) -> Array:
    """Points along an axis, with the other two coordinates named x, y or z."""
    points = np.full((np.size(share), 3), [others.get(name, 0.0) for name in "xyz"], float)
    points[:, axis] = share
    return points


class SceneLayout:
    def __init__(self, source: Source, view: View) -> None:
        self.source = source
        follow_axis_types(source)
        self.spec = spec = source.part(next((t["scene"] for t in source.traces if "scene" in t), "scene"))
        self.scales = [
            Scale(spec.get(f"{a}axis", {}), [coordinates(t, a) for t in source.traces], 1 / 32) for a in "xyz"
        ]
        self.project: Oblique | Camera
        if view.name == "camera":
            self.project = Camera(self._box(), spec.get("camera", {}))
        else:
            self.project = Oblique(self._box(), *view.direction(source.meta))
        reader = TraceReader(source, self.scales)
        self.content = reader.read(source.traces)
        solid = CutSolid(source, self.scales)
        self.content.meshes += solid.faces()
        self.content.shapes[:0] = solid.edges()
        for note in spec.get("annotations", ()):
            if note.get("visible", True):
                at = numbers([note.get(axis, 0) for axis in "xyz"], "An annotation")
                reader.annotate(note, np.array([scale.share(v) for scale, v in zip(self.scales, at, strict=True)]))
        self.notes = [note for note in source.layout.get("annotations", ()) if note.get("visible", True)]
        if any(note.get("showarrow", True) for note in self.notes):
            raise CannotDrawError("An arrow that is not one of the scene's own annotations")
        self.notes = within_reach(self.notes)
        self.is_unpainted = isinstance(source.placing.plan, ViewerPlan) and self._suits_viewer()
        # From the textbook's side no label lies behind the solid, so a frame that the viewer paints needs no meshes.
        is_open = self.is_unpainted and isinstance(self.project, Oblique)
        meshes = [] if is_open else [projected(mesh, self.project) for mesh in self.content.meshes]
        self.painted = [self._room_taken()] if self.is_unpainted else self._in_paint_order(meshes)
        self.labels = self._labels_in_sight(meshes)
        self.shapes, self.stretches = self.content.shapes, False
        self.blocks = TextBlocks(source, legend_entries(source, self.content.samples), self.content.scales)

    def _suits_viewer(self) -> bool:
        """The viewer projects in parallel, and sorts see-through surfaces more roughly than a sheet does."""
        meshes, is_perspective = self.content.meshes, isinstance(self.project, Camera) and self.project.is_perspective
        return any(len(mesh.triangles) for mesh in meshes) and all(m.is_solid for m in meshes) and not is_perspective

    def _room_taken(self) -> Fill:
        """A clear rectangle around all that the scene holds."""
        corners = [mesh.triangles.reshape(-1, 3) for mesh in self.content.meshes]
        points = np.concatenate([*corners, *(part for shape in self.content.shapes for part in shape.parts)])
        across, up, _ = self.project(points).T.copy()
        return Fill([rectangle(across.min(), up.min(), across.max(), up.max())], CLEAR, UNPAINTED)

    def _in_paint_order(self, meshes: Sequence[Mesh]) -> list[Item]:
        shapes = [with_parts(shape, [self.project(part) for part in shape.parts]) for shape in self.content.shapes]
        plan = self.source.placing.plan
        return merged(paint_order(meshes, shapes, roughly=plan is not None and not isinstance(plan, SteadyPlan)))

    def _labels_in_sight(self, meshes: Sequence[Mesh]) -> list[Label]:
        """Without those that the solid hides, and those of an upright face that is turned away or edge on."""
        labels, axes = self.content.labels, self.project(np.eye(3)) - self.project(np.zeros(3))
        toward = np.cross(axes[:, 0], axes[:, 1])
        are_behind = behind_solid(meshes, self.project(np.reshape([label.point for label in labels], (-1, 3))))
        return [
            label
            for label, is_behind in zip(labels, are_behind, strict=True)
            if label.outward is None or not (is_behind or (not label.outward[2] and label.outward @ toward < _EDGE_ON))
        ]

    def _box(self) -> Array:
        spec = self.spec
        mode = spec.get("aspectmode", "manual" if "aspectratio" in spec else "auto")
        spans = np.array([scale.span for scale in self.scales])
        if mode == "manual":
            box = np.array([get(spec, f"aspectratio.{axis}", 1) for axis in "xyz"], float)
            return true_box(self.source, box, spans)
        if mode == "cube" or (mode == "auto" and spans.max() > 4 * spans.min()):
            return np.ones(3)
        return spans / spans.prod() ** (1 / 3)

    @cached_property
    def _swept(self) -> Array | None:
        """For a frame of a sweep, the outline of all that any frame may cover: the box, as it stands or as it turns."""
        motion = self.source.meta.get("motion")
        if motion is None:
            return None
        from scipy.spatial import ConvexHull

        corners = _CORNERS.astype(float)
        if motion == "turning":
            (across, deep, _), angles = self._box(), np.linspace(0, 2 * np.pi, 48, endpoint=False)
            # The ring starts from the viewer, so that it looks the same from every side.
            eye = self.spec["camera"]["eye"]
            angles += np.arctan2(eye["y"], eye["x"])
            ring = 0.5 + np.hypot(across, deep) / 2 * np.column_stack([np.cos(angles) / across, np.sin(angles) / deep])
            corners = np.vstack([np.insert(ring, 2, height, axis=1) for height in (0, 1)])
        points = self.project(corners)[:, :2]
        return points[ConvexHull(points).vertices]

    @cached_property
    def _outline(self) -> Array:
        """The bounds of the ink and of the floor, at a size of 1."""
        if self._swept is not None:
            return np.array([self._swept.min(axis=0), self._swept.max(axis=0)])
        parts = [part for shape in self.painted if not isinstance(shape, Text) for part in shape.parts]
        corners = (
            _CORNERS
            if isinstance(self.project, Camera)
            else [[0, 0, 0], [0, 1, 0], [1, 1, 0], [0, self.project.runs_left, 1]]
        )
        points = np.vstack([self.project(corners)[:, :2], *parts])
        return np.array([points.min(axis=0), points.max(axis=0)])

    def frame_height(self) -> float:
        return float(self.first_size()[0] * np.ptp(self._outline[:, 1]))

    def first_size(self) -> Array:
        extent = np.ptp(self._outline, axis=0).clip(1e-3)
        page = self.source.page
        room = np.maximum(np.array([page.width, page.max_height]) - np.array([6.5, 4]) * page.text, 30)
        return np.full(2, (room / extent).min())

    def _ruler(self, flatten: Flatten, axis: int, outward: Any, **others: float) -> Ruler:
        def place(shares: Array) -> Array:
            return flatten(_point(axis, shares, **others))

        return Ruler(self.source, self.scales[axis], place, outward, f"scene.{'xyz'[axis]}axis")

    def _walls(self, flatten: Flatten, rulers: list[Ruler], walls: list[tuple[int, int]]) -> list[Item]:
        """The background and grid of each wall, given as the axis that it is square to and its end of that axis."""
        items: list[Item] = []
        for square, end in walls:
            spec, (first, second) = self.scales[square].spec, [axis for axis in range(3) if axis != square]
            if spec.get("showbackground") and spec.get("visible", True):
                ring = np.insert(np.array([[0, 0], [1, 0], [1, 1], [0, 1.0]]), square, end, axis=1)
                colour = parse_colour(get(spec, "backgroundcolor", "rgba(204,204,204,0.5)"))
                items.insert(0, Fill([flatten(ring)], over(colour, self.source.background), "background"))
            for axis, other in ((first, second), (second, first)):
                items += rulers[axis].grid(
                    lambda share: [flatten(_point(other, [0, 1], **{"xyz"[square]: end, "xyz"[axis]: share}))]  # noqa: B023
                )
        return items

    def _textbook_axes(self, flatten: Flatten, runs_left: bool) -> tuple[list[Ruler], list[Item], list[Item]]:
        """The rulers, and what is drawn behind and in front of the content."""
        # The depth axis lies along the floor's outer edge. The upright one stands at the wall's leftmost end.
        outer = 0 if runs_left else 1
        rulers = [
            self._ruler(flatten, 0, (0, -1)),
            self._ruler(flatten, 1, (-0.6, -0.8) if runs_left else (1, 0), x=outer),
            self._ruler(flatten, 2, (-1, 0), y=float(runs_left)),
        ]
        behind = self._walls(flatten, rulers, [(2, 0)])
        if rulers[1].visible:
            edge = flatten([[1 - outer, 0, 0], [1 - outer, 1, 0], [outer, 1, 0]])
            behind.append(
                Stroke(
                    [edge],
                    over((*self.source.ink[:3], 0.42), self.source.background),
                    self.source.line_width(0.9),
                    name="grid",
                )
            )
        # Where one axis starts at the end or the zero of another, it gives up its own first tick.
        front = rulers[0].rule(arrow=True) + rulers[1].rule(arrow=not runs_left, skip_first=True)
        front += rulers[2].rule(arrow=True, skip_first=self.scales[2].low == 0)
        return rulers, behind, front

    def _camera_axes(self, flatten: Flatten, camera: Camera) -> tuple[list[Ruler], list[Item], list[Item]]:
        middle, rulers = flatten([0.5, 0.5, 0.5]), []
        for axis in range(3):
            others = [other for other in range(3) if other != axis]
            edges = []
            for ends in itertools.product((0, 1), repeat=2):
                place = {"xyz"[other]: end for other, end in zip(others, ends, strict=True)}
                start, end = flatten(_point(axis, [0, 1], **place))
                normal = np.array([end[1] - start[1], start[0] - end[0]]) / max(np.hypot(*(end - start)), 1e-9)
                normal *= 1 if normal @ (start - middle) >= 0 else -1
                # Ticks go on an edge of the box's outline: the lower one, or for an upright axis the left one.
                on_outline = camera.faces_viewer(others[0], ends[0]) != camera.faces_viewer(others[1], ends[1])
                is_upright = abs(normal[0]) > (0.5 if axis == 2 else 0.98)
                rank = normal[0] if is_upright else normal[1]
                edges.append((not on_outline, round(float(rank), 3), -np.hypot(*(end - start)), normal, place))
            *_, normal, place = min(edges, key=lambda edge: edge[:3])
            rulers.append(self._ruler(flatten, axis, normal, **place))
        walls = [(axis, end) for axis in range(3) for end in (0, 1) if not camera.faces_viewer(axis, end)]
        behind = self._walls(flatten, rulers, walls)
        rulers = [ruler for ruler in rulers if ruler.length > 2 * self.source.page.text]
        return rulers, behind, [item for ruler in rulers for item in ruler.rule()]

    @cached_property
    def _axis_data(self) -> list[AxisData]:
        found = []
        for scale in self.scales:
            spec, source = scale.spec, self.source
            shares, texts = next(scale.tick_choices(6, source.separators), (np.zeros(0), []))
            labels = [paragraph(source.lines(text, spec.get("tickfont")), 0.5) for text in texts]
            axis = AxisData(list(zip(shares.tolist(), labels, strict=True)), paragraph(source.title(spec), 0.5))
            found.append(axis if spec.get("visible", True) else AxisData([], []))
        return found

    def _data(self, flatten: Flatten, extent: Array) -> SceneData:
        content, project = self.content, self.project
        sides = {"right": [50, 0.7], "left": [150, 0.85]} | self.source.meta.get("sides", {})
        if isinstance(project, Oblique):
            sides["left" if project.runs_left else "right"] = [project.angle, project.scale]
        return SceneData(
            corners=flatten(np.vstack([np.zeros(3), np.eye(3)])),
            extent=extent,
            box=self._box() / self._box().max(),
            sides=sides,
            em=self.source.page.text,
            ink=self.source.ink,
            meshes=content.meshes,
            shapes=content.shapes,
            labels=content.labels,
            axes=[] if self.is_unpainted else self._axis_data,
            probes=[] if isinstance(project, Camera) and project.is_perspective else content.probes,
            is_unpainted=self.is_unpainted,
        )

    def draw(self, size: Array) -> Drawing:
        def flatten(points: Any) -> Array:
            return self.project(points)[..., :2] * size

        if isinstance(self.project, Camera):
            rulers, behind, front = self._camera_axes(flatten, self.project)
        else:
            rulers, behind, front = self._textbook_axes(flatten, self.project.runs_left)
        items = [*behind, *moved(self.painted, 0, size), *front]
        blocks = self.blocks
        blocks.start()
        placer = LabelPlacer(items, blocks.em, bounds(items), self.source.placing)
        for ruler in rulers:
            ruler.write_ticks(placer)
        thin, dimensions = self.source.line_width(0.8), [label for label in self.labels if label.spans is not None]
        placer.place_labels(dimensions, flatten, thin)  # They cannot move, and an axis's title can.
        for ruler in rulers:
            ruler.write_title(placer)
        frame = self._outline * size
        paper = placer.extent.copy()
        placer.items[:] = map(turning, placer.items)
        keys = blocks.settled_keys(placer, self.notes, frame, paper)
        blocks.settled(placer, frame, paper)
        first_label = len(placer.items)
        if isinstance(self.project, Oblique):  # A label in the row of ticks would be read with them.
            placer.reserve(np.repeat(flatten([[0, 0, 0], [1, 0, 0]]), 2, axis=0) - blocks.em * _TICK_ROW)
            if self.project.runs_left:
                ends, outward = np.array([rulers[1].start, rulers[1].end]), blocks.em * rulers[1].outward
                ends[0] += _TICKS_EMS * blocks.em * rulers[1].along  # There is no tick at its start.
                placer.reserve(np.vstack([ends + 0.3 * outward, ends[::-1] + _TICKS_EMS * outward]))
        placer.place_labels([label for label in self.labels if label.spans is None], flatten, thin)
        placer.items[first_label:] = map(turning, placer.items[first_label:])
        scene = self._data(flatten, placer.extent.copy())
        is_turning = self.source.meta.get("motion") == "turning"
        if is_turning and self._swept is not None:
            # Ticks come round to either side.
            placer.reserve((self._swept + np.sign(self._swept) * [_TICKS_EMS * blocks.em / size[0], 0]) * size)
        area = placer.extent + 0.55 * blocks.em * np.array([[-1], [1]])
        if is_turning:  # A turning box is tall, and leaves room for its key at the side.
            area[0, 0] = min(area[0, 0], area[1, 0] - blocks.room)
        blocks.keys(placer, keys, frame, area, EMPTY)
        blocks.legend(placer, frame, area)
        x, _, z = self.scales
        values = np.array([[x.low, z.low], [x.high, z.high]])
        front_plane = Plane(flatten([[0, 0, 0], [1, 0, 1]]), values, ("scene.xaxis", "scene.zaxis"))
        # A viewer projects in parallel, so what is seen in perspective keeps its places on the sheet.
        probes = [probe.at(flatten(probe.points)) for probe in self.content.probes if not scene.probes]
        planes = [front_plane] if isinstance(self.project, Oblique) else []
        return blocks.around(panel_drawing(placer, "scene", frame, probes, planes, [scene]))
