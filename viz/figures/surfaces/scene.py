"""The 3D scene of the surface, K_f surface and wetting figures: its axes, its view, its wall and its marks."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from viz import geometry
from viz.errors import InputError, choose
from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Panel, Spec
from viz.figures.drawing import layers
from viz.figures.options import SIDES
from viz.figures.subject import Subject, distinct_tests
from viz.figures.surfaces.height_field import HeightField
from viz.figures.surfaces.viewpoint import DEPTH, SurfaceShape, choose_viewpoint
from viz.geometry import SHEAR, STRESS, SUCTION
from viz.messages import Remedy
from viz.soil.arrays import Array
from viz.soil.tests import Tests

# Suctions span decades if the largest is this many times the least, and most lie in the first part of a linear axis.
_DECADES, _FIRST_PART = 100, 0.25
# A curved surface has at least this many rows on a linear suction axis, or in each decade of a logarithmic one.
_LINEAR_ROWS, _STEPS_IN_A_DECADE = 17, 10
# The most lines of the model's own that a key holds beside those of the K_f line.
_MOST_BESIDE_KF = 4
# The surface ends this far past the last test and the top of the last circle, and the axis this far past that circle.
_PAST_TESTS, _PAST_TOPS, _PAST_CIRCLES = 1.2, 1.15, 1.03
# It is at least this many times as long as its wall is high.
_LEAST_LENGTH = 1.5
_GUIDE = "#9aa3ab"


def _camera(eye: tuple[float, float, float], up: tuple[float, float, float] = (0, 0, 1)) -> Spec:
    # Orthographic, so that a circle is as large at the back as at the front.
    points = {"eye": eye, "up": up, "center": (0, 0, 0)}
    return {name: dict(zip("xyz", point, strict=True)) for name, point in points.items()} | {
        "projection": {"type": "orthographic"}
    }


# A hair off square, so that Plotly puts the ticks on the left and along the foot.
CAMERAS = {
    "textbook": _camera((1.25, -1.8, 1.1)),
    "tau-stress": _camera((-1e-3, -2.3, -1e-3)),
    "tau-suction": _camera((2.3, -1e-3, -1e-3)),
    "plan": _camera((0, -1e-3, 2.3)),
}
_FROM_THE_LEFT = _camera((-1.45, -1.65, 0.85))


@dataclass(frozen=True)
class SceneOptions:
    """What the user says of a scene's axes and view. None leaves the choice to the figure."""

    max_stress: float | None = None
    log: bool | None = None
    suction_runs: str | None = None


def spans_decades(suctions: Array) -> bool:
    """
    >>> spans_decades(np.array([0, 10, 100, 1000])), spans_decades(np.array([1, 100, 200, 300]))
    (True, False)
    """
    above = np.unique(suctions[suctions > 0])
    if len(above) < 3 or suctions.min() < 0:
        return False
    return bool(above[-1] >= _DECADES * above[0] and np.median(above) <= _FIRST_PART * above[-1])


def suction_axis(canvas: Canvas, suctions: Array, reach: float, log: bool | None) -> Axis:
    """An axis that holds zero and `suctions`. A logarithmic one is linear from zero to its first decade."""
    near = min(float(suctions.min()), 0.0)
    if not (spans_decades(suctions) if log is None else log):
        return Axis(theme.SUCTION, near, reach)
    if near < 0:
        raise InputError("A logarithmic axis cannot hold negative suctions. Draw a linear one", Remedy(log=False), ".")
    least = min(suctions[suctions > 0].min(initial=reach), reach / _DECADES)
    first = 10.0 ** np.floor(np.log10(least * canvas.per_kpa) + 1e-9) / canvas.per_kpa
    return Axis(theme.SUCTION, 0, reach, log=True, linear_below=float(first))


def suction_rows(subject: Subject, axis: Axis, far: float, include: Sequence[float] = ()) -> Array:
    """Suctions between which the surface is straight on this axis."""
    even = np.zeros(0) if subject.model.is_planar else np.linspace(axis.low, far, _LINEAR_ROWS)
    if axis.linear_below and far > axis.linear_below:
        count = int(_STEPS_IN_A_DECADE * np.log10(far / axis.linear_below)) + 2
        even = np.geomspace(axis.linear_below, far, count)
    return geometry.mesh_suctions(subject.model, axis.low, far, [*even, *include])


def surface_end(found: Sequence[Subject], space: str, circles: Sequence[Array]) -> float:
    """The stress at which the surface stops: a little past the last test, or the top of the last circle."""
    ends = [_PAST_TESTS * each.tested_stresses(space, all_tests=True)[1] for each in found if each.tests]
    # A circle's extent is its right end, at the height of its radius.
    extents = np.vstack(circles)
    return max(*ends, _PAST_TOPS * (extents[:, STRESS] - extents[:, SHEAR]).max(initial=0))


class Scene:
    """Axes around `content`, and each subject's surface. It stops at the stress `end`, or else with its axis."""

    # Whether each of some tests has its circle drawn.
    circles: Callable[[Tests], Array]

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
        self.y = y = suction_axis(canvas, suctions, reach, options.log)
        # With no suction tested and no φ^b given, only the front edge of the surface is known.
        self.far = reach if all(subject.model.knows_suction for subject in found) else 0.0
        rows = [suction_rows(subject, y, self.far) for subject in found]
        x, _ = layers.stress_axes(found[0], space, content, found, rows, max_stress=options.max_stress)
        self.end = x.high
        if options.max_stress is None and end:
            highest = max(
                geometry.section(each.model, 0, own, space)[:, SHEAR].max()
                for each, own in zip(found, rows, strict=True)
            )
            self.end = max(end, _LEAST_LENGTH * highest)
            x = dataclasses.replace(x, high=max(_PAST_CIRCLES * np.vstack(content)[:, STRESS].max(), self.end))
        self.width = x.high
        # One more surface, which is only outlined.
        self.beside = beside and HeightField(beside, space, self.end, suction_rows(beside, y, self.far))
        if self.beside:
            content = [*content, self.beside.section(self.end, self.beside.suctions)]
        _, z = layers.stress_axes(found[0], space, content, found, rows, max_stress=x.high, line_end=self.end)
        self.fields = [HeightField(subject, space, self.end, own) for subject, own in zip(found, rows, strict=True)]
        side = options.suction_runs and choose(options.suction_runs, SIDES, "side")
        shapes = [self._shape(field) for field in self.fields]
        has_many = any(map(layers.are_many, distinct_tests(found)))
        self.view = choose_viewpoint(shapes, (z.high - z.low) / x.high, has_many, side)
        camera = _FROM_THE_LEFT if self.view.side == "left" else CAMERAS["textbook"]
        self.panel: Panel = canvas.scene(x, y, z, DEPTH, camera)
        canvas.meta |= {"depth_angle": self.view.angle, "depth_scale": self.view.scale, "side": self.view.side}
        both = [choose_viewpoint(shapes, (z.high - z.low) / x.high, has_many, each) for each in SIDES]
        canvas.meta["sides"] = {view.side: [view.angle, view.scale] for view in both}
        self.has_extension = z.low < 0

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

    def wall(self, field: HeightField, levels: Array, *, floor_lines: bool, has_line: bool = True) -> None:
        """The cohesion line, and a line down the wall at each level. `floor_lines` carry those on across the floor."""
        if not self.far:
            return
        line = field.section(0, field.suctions[field.suctions >= 0])
        line[:, SHEAR] = np.maximum(line[:, SHEAR], 0)
        front = field.line(0)
        self.panel.mesh("cohesion", layers.down_to_floor(line), theme.MUTED, 0.28, readout=False)
        self.panel.mesh("cohesion", layers.down_to_floor(front), theme.MUTED, 0.07, readout=False)
        # The upright edges make a solid of it. From the left, the last is hidden behind the surface.
        corners = field.section(self.end, [0] if self.view.side == "left" else [0, self.far])
        self.panel.lines("cohesion", list(layers.down_to_floor(corners)), _GUIDE, width=0.7)
        if self.view.side == "right":  # From here the far end is a face of the solid too.
            end = field.section(self.end, line[:, SUCTION])
            self.panel.mesh("cohesion", layers.down_to_floor(end), theme.MUTED, 0.13, readout=False)
            self.panel.lines("cohesion", [corners * [1, 1, 0]], _GUIDE, width=0.7)
        self.panel.lines("cohesion", [[[0, 0, 0], line[-1] * [1, 1, 0], line[-1]]], theme.MUTED, width=1)
        if has_line:
            self.panel.lines("cohesion", [line], width=1.6, readout=True)
        tops = field.section(0, levels[levels > 0])
        guides = [np.array([top, [0, top[SUCTION], 0], [self.width, top[SUCTION], 0]]) for top in tops]
        self.panel.lines("cohesion", guides if floor_lines else [guide[:2] for guide in guides], _GUIDE, width=0.7)

    def marks(self, levels: Array) -> None:
        model, panel, is_mohr = self.found[0].model, self.panel, self.space == "mohr"
        intercept = geometry.cohesion_mark(model, self.space)
        panel.lines("marks", intercept.lines, width=2.4)
        # From the left, there is room in the angle between the envelope and the cohesion line.
        side = "above" if self.view.side == "left" else "above left"
        if self.found[0].is_undrained:
            panel.label("marks", intercept.anchor, theme.UNDRAINED_STRENGTH if is_mohr else "<i>d</i>", side)
            return
        panel.label("marks", intercept.anchor, "<i>c</i>′" if is_mohr else "<i>d</i>′", side)
        length = min(0.17 * self.width, 0.26 * self.end)
        symbols = {"mohr": theme.PHI, "lambe": "<i>α</i>", "cambridge": "tan<sup>−1</sup><i>M</i>"}
        if model.is_straight:
            angle = geometry.phi_mark(model, 0.9 * self.end - length, length, 0, self.space)
            layers.draw_mark(panel, angle, symbols[self.space], "right")
        # On a logarithmic axis a slope against suction is no angle.
        if self.far and is_mohr and not self.y.log and (model.has_one_phi or model.envelope == "power"):
            self._phi_b_mark(levels)

    def _phi_b_mark(self, levels: Array) -> None:
        model = self.found[0].model
        # The widest stretch of the cohesion line that no level or kink interrupts; the farther of equals.
        edges = np.unique(np.clip([0, *levels, *model.kinks, self.far], 0, self.far))
        gap = int(np.argmax(np.diff(edges) * np.linspace(1, 1.05, len(edges) - 1)))
        low, high = edges[gap], edges[gap + 1]
        length = float(np.clip(0.8 * (high - low), 0.3 * self.far, 0.4 * self.far))
        start = min(max(high - 1.1 * length, low), self.far - length)
        if model.is_planar:  # The angle is the same everywhere, and a long mark opens it wide enough to see.
            start, length = 0.25 * self.far, 0.6 * self.far
        mark = geometry.phi_b_mark(model, start, length, DEPTH * self.width / (self.y.high - self.y.low))
        text = (
            theme.PHI_B
            if model.is_planar or ("phi_b" in model.values and not model.kinks)
            else f"{theme.PHI_B} (tangent)"
        )
        layers.draw_mark(self.panel, mark, text, "above left" if self.view.side == "right" else "left")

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
