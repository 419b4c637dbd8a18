"""The 3D stage that the surface, K_f surface and wetting figures stand on."""

from collections.abc import Sequence

import numpy as np

from viz import geometry
from viz.figures import layers, theme
from viz.figures.canvas import Axis, Canvas, Panel, Spec
from viz.figures.subject import Subject
from viz.soil.arrays import Array, atan

DEPTH = 0.9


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


class Scene:
    """Axes around `content`, and the surface of each subject."""

    def __init__(
        self,
        canvas: Canvas,
        found: Sequence[Subject],
        space: str,
        content: Sequence[Array],
        reach: float,
        max_stress: float | None,
    ) -> None:
        self.canvas, self.found, self.space = canvas, found, space
        self.near = min([0.0, *(points[:, 1].min() for points in content)])
        self.reach = reach
        # With no suction tested and no φ^b given, only the front edge of the surface is known.
        self.far = reach if all(subject.model.knows_suction for subject in found) else 0.0
        meshes = np.concatenate([geometry.mesh_suctions(s.model, self.near, self.far) for s in found])
        x, z = layers.stress_axes(found[0], space, content, found, meshes, max_stress)
        self.width = x.high
        self.panel: Panel = canvas.scene(x, Axis(theme.SUCTION, self.near, reach), z, DEPTH, CAMERAS["textbook"])
        # Seen along its own slope the surface would be a line, so the suction axis is drawn steeper than φ′.
        slope = max(geometry.line_coefficients(subject.model, 0, space)[1] for subject in found)
        canvas.meta["depth_angle"] = float(np.clip(atan(slope) + 17, 38, 70))
        self.has_extension = z.low < 0

    def surfaces(self, levels: Array) -> None:
        several = len(self.found) > 1
        for index, subject in enumerate(self.found):
            colour = theme.pick(theme.SERIES[1:], index) if several else theme.SURFACE
            for extension in (False, True)[: 1 + self.has_extension]:
                self._surface(subject, levels, colour, index if several else None, extension)

    def _surface(self, subject: Subject, levels: Array, colour: str, index: int | None, extension: bool) -> None:
        low, high = subject.tested or (self.near, self.far)
        high = min(high, self.far)
        edge = theme.SURFACE_EDGE if index is None else colour
        across = np.linspace(0, self.width, 9)[None, :]
        legends = {True: None if index is None else subject.label, False: theme.BEYOND_TESTS if index is None else None}
        # Where a failure line will be drawn, an edge would only muddy its colour.
        has_lines = index is None and ("envelopes" if self.space == "mohr" else "kf") not in self.canvas.hidden
        lined = levels if has_lines else levels[:0]
        outlines: dict[bool, list[Array]] = {True: [], False: []}
        for start, end, tested in ((low, high, True), (self.near, min(low, self.far), False), (high, self.far, False)):
            if end - start <= 1e-9 * self.reach:
                continue
            suctions = geometry.mesh_suctions(subject.model, start, end, [*levels, *np.linspace(0, self.far, 9)])
            grid = geometry.section(subject.model, across, suctions[:, None], self.space, extension=extension)
            grid[..., 2] = grid[..., 2] if extension else np.maximum(grid[..., 2], 0)
            self.panel.sheet(
                "surface",
                grid,
                colour,
                (0.28 if tested else 0.09) * (1 if index is None else 0.8),
                legend=legends[tested],
            )
            ends = [row for row in (grid[0], grid[-1]) if tested or row[0, 1] in (self.near, self.far)]
            kinks = [row for row in grid if np.isin(row[0, 1], subject.model.kinks) and len(subject.model.kinks) < 12]
            rows = [row[[0, -1]] for row in (*ends, *kinks) if extension or row[0, 1] not in lined]
            outlines[tested] += [grid[:, 0], grid[:, -1], *rows]
            if not subject.model.is_planar and index is None:
                self.panel.lines("surface", list(grid[:, 2:-1:2].swapaxes(0, 1)), theme.SURFACE_MESH, width=0.6)
        for tested, width, dash in ((True, 1.1, theme.pick(theme.DASHES, index or 0)), (False, 0.8, "dash")):
            self.panel.lines("surface", outlines[tested], edge, width=width, dash=dash, legend=legends[tested])

    def wall(self, levels: Array, colours: theme.SuctionColours) -> None:
        """The cohesion line, and the floor and wall lines that seat each level in space."""
        model = self.found[0].model
        if not self.far:
            return
        line = geometry.section(model, 0, geometry.mesh_suctions(model, 0, self.far), self.space)
        line[:, 2] = np.maximum(line[:, 2], 0)
        self.panel.sheet("cohesion", np.stack([line * [1, 1, 0], line], axis=1), theme.MUTED, 0.1, readout=False)
        self.panel.lines("cohesion", [line], width=1.6, readout=True)
        tops = geometry.section(model, 0, levels[levels > 0], self.space)
        seats = [np.array([top, [0, top[1], 0], [self.width, top[1], 0]]) for top in tops]
        if not colours.is_scale:
            self.panel.lines("cohesion", seats, "#9aa3ab", width=0.7)

    def marks(self, levels: Array) -> None:
        model, panel, is_mohr = self.found[0].model, self.panel, self.space == "mohr"
        intercept = geometry.cohesion_mark(model, self.space)
        panel.lines("marks", intercept.lines, width=2.4)
        if self.found[0].is_undrained:
            panel.label("marks", intercept.anchor, theme.UNDRAINED_STRENGTH if is_mohr else "<i>d</i>", "left")
            return
        panel.label("marks", intercept.anchor, "<i>c</i>′" if is_mohr else "<i>d</i>′", "left")
        angle = geometry.phi_mark(model, 0.76 * self.width, 0.17 * self.width, 0, self.space)
        layers.draw_mark(
            panel,
            angle,
            theme.PHI if is_mohr else "<i>α</i>" if self.space == "lambe" else "tan<sup>−1</sup><i>M</i>",
            "right",
        )
        if not self.far or not is_mohr:
            return
        # The widest stretch of the cohesion line that no level or kink interrupts; the farther of equals.
        edges = np.unique(np.clip([0, *levels, *model.kinks, self.far], 0, self.far))
        gap = int(np.argmax(np.diff(edges) * np.linspace(1, 1.05, len(edges) - 1)))
        length = float(np.clip(0.6 * (edges[gap + 1] - edges[gap]), 0.16 * self.far, 0.3 * self.far))
        start = min(max(edges[gap + 1] - 1.25 * length, edges[gap]), self.far - length)
        if model.is_planar:  # The angle is the same everywhere, and a long mark opens it wide enough to see.
            start, length = 0.3 * self.far, 0.55 * self.far
        mark = geometry.phi_b_mark(model, start, length, DEPTH * self.width / (self.reach - self.near))
        layers.draw_mark(panel, mark, theme.PHI_B + ("" if model.is_planar else " (tangent)"), "above left")

    def cut(self, suction: float | None, net_stress: float | None) -> None:
        """Where the sections are taken."""
        model, lines = self.found[0].model, []
        if suction is not None and suction <= self.far:
            lines.append(geometry.section(model, [0, self.width], suction, self.space))
        if net_stress is not None:
            lines.append(geometry.section(model, net_stress, geometry.mesh_suctions(model, 0, self.far), self.space))
        self.panel.lines("cut", lines, width=1.8)

    def key(self) -> None:
        if len(self.found) == 1:
            unknown = [] if self.far else [f"{theme.PHI_B} is not determined"]
            intercept, slope = geometry.line_coefficients(self.found[0].model, 0, self.space)
            kf = (
                []
                if self.space == "mohr"
                else [f"<i>d</i>′ = {self.canvas.stress(intercept)}", layers.kf_slope(slope, self.space)]
            )
            self.panel.key(self.found[0].key(self.canvas) + unknown + kf)
