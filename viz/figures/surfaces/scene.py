"""The 3D scene of the surface, K_f surface and wetting figures: its axes, its view, and the solid's sides."""

import dataclasses
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

import numpy as np

from viz import geometry
from viz.errors import choose
from viz.figures import theme
from viz.figures.canvas import EYES, Axis, Canvas, Panel, orthographic_camera
from viz.figures.drawing import layers
from viz.figures.drawing.suction_axis import suction_axis
from viz.figures.options import SIDES
from viz.figures.subject import Subject, distinct_tests, suction_reach
from viz.figures.surfaces.height_field import HeightField
from viz.figures.surfaces.viewpoint import DEPTH, SurfaceShape, choose_viewpoint
from viz.geometry import SHEAR, STRESS, SUCTION
from viz.soil.arrays import Array, cos, sin
from viz.soil.tests import Tests

# A curved surface has at least this many rows on a linear suction axis, or in each decade of a logarithmic one.
_LINEAR_ROWS, _STEPS_IN_A_DECADE = 17, 10
# The most lines of the model's own that a key holds beside those of the K_f line.
_MOST_BESIDE_KF = 4
# The solid ends this far past the last test, and past the last circle.
_PAST_TESTS, _PAST_CIRCLES = 1.2, 1.04
_CROSSING_POINTS = 25
# It is at least this many times as long as its wall is high.
_LEAST_LENGTH = 1.5
# The most that it may fall over the suction axis's length, as a share of its own length.
_STEEPEST_FALL = 0.9
# The opacity of the faces along stress and of those along suction. With the top, they are three tones in grey too.
_FRONT_TONE, _SIDE_TONE = 0.04, 0.38


# A hair off square, so that Plotly puts the ticks on the left and along the foot.
CAMERAS = {
    "textbook": orthographic_camera(EYES["right"]),
    "tau-stress": orthographic_camera((-1e-3, -2.3, -1e-3)),
    "tau-suction": orthographic_camera((2.3, -1e-3, -1e-3)),
    "plan": orthographic_camera((0, -1e-3, 2.3)),
}
_FROM_THE_LEFT = orthographic_camera(EYES["left"])


@dataclass(frozen=True)
class SceneOptions:
    """What the user says of a scene's axes and view. None leaves the choice to the figure."""

    max_stress: float | None = None
    log: bool | None = None
    suction_runs: str | None = None


def suction_rows(subject: Subject, axis: Axis, far: float, include: Sequence[float] = ()) -> Array:
    """Suctions between which the surface is straight on this axis."""
    even = np.zeros(0) if subject.model.is_planar else np.linspace(axis.low, far, _LINEAR_ROWS)
    if axis.linear_below and far > axis.linear_below:
        count = int(_STEPS_IN_A_DECADE * np.log10(far / axis.linear_below)) + 2
        even = np.geomspace(axis.linear_below, far, count)
    return geometry.mesh_suctions(subject.model, axis.low, far, [*even, *include])


def surface_end(found: Sequence[Subject], space: str, circles: Sequence[Array]) -> float:
    """The stress at which the solid stops: a little past the last test, and past the last circle."""
    ends = [_PAST_TESTS * each.tested_stresses(space, all_tests=True)[1] for each in found if each.tests]
    return max(*ends, _PAST_CIRCLES * np.vstack(circles)[:, STRESS].max(initial=0))


def solid_reach(found: Sequence[Subject], asked: float | None, canvas: Canvas) -> float:
    """The suction at which the solid stops. With tests at a few levels, the last level is its far edge."""
    reach, tests = suction_reach(found, asked, canvas), found[0].tests
    if asked is not None or len(found) > 1 or tests is None or tests.suction.max() <= 0:
        return reach
    colours = theme.SuctionColours(tests.suction)
    return reach if colours.is_scale or colours.levels[-1] < tests.suction.max() else float(colours.levels[-1])


def least_length(subject: Subject, space: str, axis: Axis, suctions: Array, end: float) -> float:
    """A short solid would be a tall one, if its wall is high or falls steeply behind a peak."""
    wall, depths = geometry.section(subject.model, 0, suctions, space)[:, SHEAR], axis.shares(suctions)
    fall = SurfaceShape(depths, wall[:, None], np.zeros(len(wall))).steepest_fall
    return max(_LEAST_LENGTH * wall.max(), min(fall / _STEEPEST_FALL, 2 * end))


class Scene:
    """Axes around `content`, and each subject's surface. The solid fills the floor, up to any stress `end`."""

    # Whether each of some tests has its circle drawn.
    circles: Callable[[Tests], Array]
    # Whether it holds measured paths whose suction moves, which would be lost among contours.
    has_moving_paths = False

    def __init__(
        self,
        canvas: Canvas,
        found: Sequence[Subject],
        space: str,
        content: Sequence[Array],
        *,
        reach: float,
        options: SceneOptions,
        end: float | None = None,
        beside: Subject | None = None,
    ) -> None:
        self.canvas, self.found, self.space = canvas, found, space
        suctions = np.concatenate([points[:, SUCTION] for points in content])
        self.y = y = suction_axis(canvas, found, reach, options.log, include=suctions)
        # With no suction tested and no φ^b given, only the front edge of the surface is known.
        self.far = reach if all(subject.model.knows_suction for subject in found) else 0.0
        rows = [suction_rows(subject, y, self.far) for subject in found]
        x, _ = layers.stress_axes(found[0], space, content, found, rows, max_stress=options.max_stress)
        self.end = x.high
        if options.max_stress is None and end:
            self.end = max(
                end, *(least_length(each, space, y, own, end) for each, own in zip(found, rows, strict=True))
            )
            x = dataclasses.replace(x, high=self.end)
        self.width = x.high
        # One more surface, which is only outlined.
        self.beside = beside and HeightField(beside, space, self.end, suction_rows(beside, y, self.far))
        if self.beside:
            content = [*content, self.beside.section(self.end, self.beside.suctions)]
        _, z = layers.stress_axes(found[0], space, content, found, rows, max_stress=x.high, line_end=self.end)
        self.fields = [HeightField(subject, space, self.end, own) for subject, own in zip(found, rows, strict=True)]
        side = options.suction_runs and choose(options.suction_runs, SIDES, "side")
        shapes = [self._shape(field) for field in self.fields]
        has_many = any(
            layers.are_many(tests) or theme.SuctionColours(tests.suction).is_scale for tests in distinct_tests(found)
        )
        self.view = choose_viewpoint(shapes, (z.high - z.low) / x.high, has_many, side)
        camera = _FROM_THE_LEFT if self.view.side == "left" else CAMERAS["textbook"]
        self.panel: Panel = canvas.scene(x, y, z, DEPTH, camera)
        canvas.meta |= {"depth_angle": self.view.angle, "depth_scale": self.view.scale, "side": self.view.side}
        both = [choose_viewpoint(shapes, (z.high - z.low) / x.high, has_many, each) for each in SIDES]
        canvas.meta["sides"] = {view.side: [view.angle, view.scale] for view in both}
        self.has_extension = z.low < 0

    @property
    def is_solid(self) -> bool:
        """Whether it has a top and sides, and so hides what is behind it."""
        return bool(self.far) and not self.has_extension and not self.canvas.hidden & {"surface", "cohesion"}

    def stress_of(self, side: str) -> float:
        """The stress at the side of the solid that is seen from the left, or from the right."""
        return self.end if side == "right" else 0.0

    def on_page(self, points: Array, side: str) -> Array:
        """Where points lie in the view from a side, across and up, in kPa of stress. For a linear suction axis."""
        angle, scale = self.canvas.meta["sides"][side]
        depth = scale * DEPTH * self.width / (self.y.high - self.y.low)
        return points @ np.array([[1, 0], [depth * cos(angle), depth * sin(angle)], [0, 1]])

    def on_solid(self) -> AbstractContextManager[None]:
        """For the solid's top, and the lines on it."""
        return self.panel.on_solid(self.is_solid)

    def _shape(self, field: HeightField) -> SurfaceShape:
        heights = field.section([0, self.end], field.suctions[:, None])[..., SHEAR].clip(0) / self.width
        slopes = np.diff(heights, axis=1)[:, 0] * self.width / self.end
        return SurfaceShape(self.y.shares(field.suctions), heights, slopes)

    def extension(self, field: HeightField) -> None:
        """The surface's other half, under the floor, where there are extension tests."""
        if not self.has_extension or not self.far:
            return
        rows = field.suctions
        grid = np.array([field.line(row, extension=True) for row in rows])
        self.panel.mesh("surface", grid, theme.SURFACE, 0.2)
        near, far, at_wall, at_end = grid[0], grid[-1], grid[:, 0], grid[:, -1]
        self.panel.lines("surface", [near, far, at_wall, at_end], theme.SURFACE_EDGE, width=1)

    def sides(self, fields: Sequence[HeightField], levels: Array, *, is_open: bool = False) -> None:
        """The upright faces and their edges, up to the highest of the `fields`, and a line down the side at each level.

        One that `is_open` has no top.
        """
        if not self.far:
            return
        panel, is_solid, (near, far) = self.panel, self.is_solid and not is_open, fields[0].whole[SUCTION]
        suctions, stresses = fields[0].suctions, fields[0].line(0)[:, STRESS]
        if len(fields) > 1:  # Their edges may cross anywhere.
            suctions = np.unique(
                np.concatenate([np.linspace(near, far, _CROSSING_POINTS), *(each.suctions for each in fields)])
            )
            stresses = np.linspace(0, self.end, _CROSSING_POINTS)

        def top_at(stress: object, suction: object) -> Array:
            return np.max([field.section(stress, suction) for field in fields], axis=0).clip([0, near, 0])

        wall, end = top_at(0, suctions), top_at(self.end, suctions)
        faces = [
            (top_at(stresses, near), (0, -1, 0), _FRONT_TONE),
            (top_at(stresses, far), (0, 1, 0), _FRONT_TONE),
            (wall, (-1, 0, 0), _SIDE_TONE),
            (end, (1, 0, 0), _SIDE_TONE),
        ]
        if not is_solid:  # Those at the back would show through.
            faces = [faces[0], faces[2 if self.view.side == "left" else 3]]
        for top, outward, tone in faces:
            with panel.on_solid(is_solid, outward):
                panel.mesh("cohesion", layers.down_to_floor(top), theme.MUTED, tone, readout=False)
        corners = np.array([wall[0], end[0], end[-1], wall[-1]])
        floor = corners * [1, 1, 0]
        if is_solid:
            with panel.on_solid(outward=(0, 0, -1)):
                panel.mesh("cohesion", floor[[[0, 1], [3, 2]]], theme.MUTED, _FRONT_TONE, readout=False)
        edges = [*np.stack([floor, corners], axis=1), floor[[0, 1, 2, 3, 0]]]
        if not is_solid:
            edges = [edges[corner] for corner in (0, 1, 3 if self.view.side == "left" else 2)]
        inner = top_at(self.stress_of(self.view.side), levels[(levels > near) & (levels < far)])
        with panel.on_solid(is_solid):
            panel.lines("cohesion", edges, theme.MUTED, width=0.9)
            panel.lines("cohesion", list(layers.down_to_floor(inner)), theme.MUTED, width=0.6)
        if len(fields) == 1:  # It is seen through the solid, so that the view along the stress axis shows it.
            panel.lines("cohesion", [wall[wall[:, SUCTION] >= 0]], width=1.6, readout=True)

    def base_line(self, field: HeightField, suction: float, circles_end: float, colour: str) -> None:
        """What the circles at one suction stand on: a line down from their envelope, and across the floor.

        From the right it runs on to its tick on the suction axis.
        """
        top = field.section(0, suction)
        end = self.end if self.view.side == "right" else min(_PAST_CIRCLES * circles_end, self.end)
        self.panel.lines("base lines", [np.array([top, (0, suction, 0), (end, suction, 0)])], colour, width=0.7)

    def cut(self, suction: float | None, net_stress: float | None, *, are_together: bool = False) -> None:
        """Where the sections are taken. Surfaces that stand together each have them in their own colour."""
        for index, field in enumerate(self.fields if are_together else self.fields[:1]):
            lines = []
            if suction is not None and suction <= self.far:
                lines.append(field.line(suction))
            if net_stress is not None and net_stress <= self.end:
                lines.append(field.section(net_stress, field.suctions))
            self.panel.lines("cut", lines, theme.soil_colour(index) if are_together else theme.INK, width=1.8)

    def key(self, subject: Subject) -> list[str]:
        lines = subject.key(self.canvas)
        if not self.far:
            lines.append(f"{theme.PHI_B} is not determined")
        if self.space != "mohr" and subject.model.has_one_phi:
            own = layers.kf_parameters(self.canvas, subject.model, self.space)
            lines = [line for line in lines if line not in subject.provenance + subject.pool_size]
            if len(self.found) == 1 and len(lines) > _MOST_BESIDE_KF:  # The model's name stands for its parameters.
                lines = lines[:1]
            lines += [*own, *subject.provenance, *subject.pool_size]
        return lines
