"""c′ and φ′ on the front of the solid, φ^b on its sides, and a schematic's dimensions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.drawing import layers
from viz.figures.drawing.panel import SIDES_OF_POINT
from viz.figures.options import SIDES
from viz.figures.surfaces.scene import Scene
from viz.geometry import SHEAR, SUCTION
from viz.soil.arrays import Array
from viz.soil.tests import Tests

_SLOPES = {"mohr": theme.PHI, "lambe": "<i>α</i>", "cambridge": "tan<sup>−1</sup><i>M</i>"}
# Where the arc of φ^b may stand along its wedge, the best first, and the room that it needs, as a share of the solid.
_ARC_SHARES, _CLEAR = (0.72, 0.62, 0.52, 0.82, 0.42, 0.92), 0.075
# A rise under this share of the solid's length has no room for a dimension, and under the next, none for an angle.
_LEAST_RISE, _LEAST_ANGLE_RISE = 0.02, 0.06
_ROOMY_RISE, _UNDER_FIRST_TICK = 0.3, 0.11
_BAND_TONE = 0.6


def draw_marks(scene: Scene, circles: Sequence[Array]) -> None:
    """The marks keep clear of the `circles`, which are seen through the solid."""
    if (
        not scene.canvas.strength_kind.is_against_suction
    ):  # They are marks of zero suction, where this solid has no face.
        return
    with scene.panel.on_solid(scene.is_solid, outward=(0, -1, 0)):
        _mark_front(scene)
    if not scene.far or scene.space != "mohr" or scene.found[0].is_undrained:
        return
    # A solid has φ^b on both sides, so that it is there whichever is turned to the reader.
    for name in sorted(SIDES, key=lambda name: name != scene.view.side)[: 2 if scene.is_solid else 1]:
        with scene.panel.on_solid(scene.is_solid, outward=(1 if name == "right" else -1, 0, 0)):
            _Side(scene, name).draw(circles)


def _mark_front(scene: Scene) -> None:
    subject, panel, is_mohr = scene.found[0], scene.panel, scene.space == "mohr"
    model, intercept = subject.model, geometry.cohesion_mark(subject.model, scene.space)
    panel.lines("marks", intercept.lines, width=2.4)
    # From the left, there is room in the angle between the envelope and the cohesion line.
    side = "above" if scene.view.side == "left" else "above left"
    if subject.is_undrained:
        text = theme.UNDRAINED_STRENGTH if is_mohr else layers.kf_intercept(scene.space)
        panel.label("marks", intercept.anchor, text, side)
        return
    text = "<i>c</i>′" if is_mohr else layers.kf_intercept(scene.space, "′")
    # A short intercept is easily missed. A long one's dimension would run through the ticks, if there are any.
    is_clear = scene.canvas.is_schematic or intercept.anchor[SHEAR] < _UNDER_FIRST_TICK * panel.axes[SHEAR].high
    if scene.view.side == "right" and is_clear and model.cohesion > _LEAST_RISE * scene.end:
        panel.dimension("marks", intercept.lines[0], text, "left")
    else:
        panel.label("marks", intercept.anchor, text, side)
    if model.is_straight:
        length = 0.16 * scene.end
        angle = geometry.phi_mark(model, 0.88 * scene.end - length, length, 0, scene.space)
        layers.draw_mark(panel, angle, _SLOPES[scene.space], "right")


@dataclass(frozen=True)
class _Side:
    """The face along suction that is seen from the left, or from the right."""

    scene: Scene
    name: str

    def top(self, suction: object) -> Array:
        return self.scene.fields[0].section(self.scene.stress_of(self.name), suction)

    def level_line(self, start: float) -> Array:
        corner = self.top(start)
        return np.array([corner, corner * [1, 0, 1] + [0, self.scene.far, 0]])

    def draw(self, circles: Sequence[Array]) -> None:
        start = self._straight_from()
        has_secant = start is None and self._has_secant()
        self._draw_added_strength(is_wedge=start == 0, has_secant=has_secant)
        if start is not None or has_secant:
            self._draw_phi_b(start or 0, circles, has_chord=has_secant)

    def _straight_from(self) -> float | None:
        """The suction from which the strength rises at the model's own φ^b, if it has one."""
        scene, model = self.scene, self.scene.found[0].model
        # On a logarithmic axis a slope against suction is no angle.
        if scene.y.log or not (model.is_planar or "phi_b" in model.values) or len(set(model.kinks) - {0}) > 1:
            return None
        start = max(model.kinks, default=0.0)
        return start if start < 0.7 * scene.far and _is_straight(self.top(np.linspace(start, scene.far, 7))) else None

    def _has_secant(self) -> bool:
        """A curved side has no one φ^b. The chord to its far end has one, if it opens wide enough to see."""
        scene, model = self.scene, self.scene.found[0].model
        is_open = self.top(scene.far)[SHEAR] - self.top(0)[SHEAR] > _LEAST_ANGLE_RISE * scene.end
        return bool(is_open and not scene.y.log and (model.has_one_phi or model.envelope == "power"))

    def _draw_added_strength(self, *, is_wedge: bool, has_secant: bool) -> None:
        """Between the surface and a level line from zero suction. Under a plane it is the wedge of φ^b."""
        scene, level, suctions = self.scene, self.level_line(0), self.scene.fields[0].suctions
        top, is_near = self.top(suctions[suctions >= 0]), self.name == scene.view.side
        foot = top * [1, 1, 0] + [0, 0, level[0, SHEAR]]
        rises = top[:, SHEAR] - foot[:, SHEAR]
        if rises.max() < _LEAST_RISE * scene.end and not is_wedge:
            return
        legend = "Added by suction" + f" (secant {theme.PHI_B})" * has_secant if is_near and not is_wedge else None
        band = np.stack([foot, np.maximum(top, foot)], axis=1)
        scene.panel.mesh("marks", band, theme.MUTED, _BAND_TONE, legend=legend, readout=False)
        scene.panel.lines("marks", [level], width=1, dash="dash")
        # From the left, the shear axis and its ticks stand on the edge that would have the dimension.
        has_dimension = is_near and (scene.canvas.is_schematic or (is_wedge and self.name == "right"))
        if has_dimension and rises[-1] >= _LEAST_RISE * scene.end:
            text = f"({theme.SUCTION_SYMBOL})<br>× tan {theme.PHI_B}" if is_wedge else theme.ADDED_STRENGTH
            scene.panel.dimension("marks", [foot[-1], top[-1]], text, self.name, name="rise")

    def _draw_phi_b(self, start: float, circles: Sequence[Array], *, has_chord: bool) -> None:
        scene, (corner, level), top = self.scene, self.level_line(start), self.top(self.scene.far)
        if start or has_chord:
            scene.panel.lines("marks", [[corner, top if has_chord else level]], width=1)
        # The arc is round on the page, where the side is seen at a slant.
        rays = np.linspace(level - corner, top - corner, 9)
        lengths = np.linalg.norm(scene.on_page(rays, self.name), axis=1)
        arcs = corner + rays * np.outer(_ARC_SHARES, lengths.min() / lengths)[..., None]
        # The name stands under the wedge. From the left the side is low, so it stands over it, or in a tall one.
        named_at, side = (0, "below right") if self.name == "right" else (-1, "above right")
        if top[SHEAR] - level[SHEAR] > _ROOMY_RISE * scene.end and self.name == "left":
            named_at, side = 4, "above left"
        towards = SIDES_OF_POINT[side]
        crossing = scene.on_page(np.vstack([np.zeros((0, 3)), *circles]), self.name)
        places = scene.on_page(arcs, self.name)
        places = np.hstack([places, places[:, [named_at]] + 0.05 * scene.end * np.array(towards)])
        across, up = (places[..., axis, None] - crossing[:, axis] for axis in (0, 1))
        arc = arcs[np.argmax((across**2 + up**2).min(axis=(1, 2), initial=(_CLEAR * scene.end) ** 2))]
        scene.panel.lines("marks", [arc], width=1)
        scene.panel.label("marks", arc[named_at], theme.PHI_B, side)


def _is_straight(line: Array) -> bool:
    """A typed equation may call a parameter phi_b and still be curved."""
    chord = np.interp(line[:, SUCTION], line[[0, -1], SUCTION], line[[0, -1], SHEAR])
    return bool(np.allclose(line[:, SHEAR], chord))


def name_stresses_at_failure(scene: Scene, tests: Tests) -> None:
    """A schematic's only ticks: the feet of the largest circle at the front."""
    in_front = np.flatnonzero(scene.circles(tests) & (tests.suction == 0))
    if len(in_front) and scene.canvas.shows("marks"):
        largest = in_front[np.argmax(tests.sigma1[in_front])]
        feet = {tests.sigma3[largest]: theme.SIGMA3_AT_FAILURE, tests.sigma1[largest]: theme.SIGMA1_AT_FAILURE}
        scene.panel.name_ticks("x", feet)
