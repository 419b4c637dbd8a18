"""c′, φ′ and φ^b on the faces of the solid that are turned to the reader, and a schematic's dimensions."""

from collections.abc import Sequence

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.drawing import layers
from viz.figures.surfaces.scene import Scene
from viz.geometry import SHEAR
from viz.soil.arrays import Array
from viz.soil.tests import Tests

_SLOPES = {"mohr": theme.PHI, "lambe": "<i>α</i>", "cambridge": "tan<sup>−1</sup><i>M</i>"}
# Where the arc of φ^b may stand along its wedge, the best first, and the room that it needs, as a share of the solid.
_ARC_SHARES, _CLEAR = (0.72, 0.62, 0.52, 0.82, 0.42, 0.92), 0.075
# A rise under this share of the solid's length has no room for a dimension.
_LEAST_RISE = 0.02
_BAND_TONE = 0.6


def draw_marks(scene: Scene, circles: Sequence[Array]) -> None:
    """The marks keep clear of the `circles`, which are seen through the solid."""
    subject, panel, is_mohr = scene.found[0], scene.panel, scene.space == "mohr"
    model, intercept = subject.model, geometry.cohesion_mark(subject.model, scene.space)
    panel.lines("marks", intercept.lines, width=2.4)
    # From the left, there is room in the angle between the envelope and the cohesion line.
    side = "above" if scene.view.side == "left" else "above left"
    if subject.is_undrained:
        panel.label("marks", intercept.anchor, theme.UNDRAINED_STRENGTH if is_mohr else "<i>d</i>", side)
        return
    text = "<i>c</i>′" if is_mohr else "<i>d</i>′"
    if scene.canvas.is_schematic and scene.view.side == "right" and model.cohesion > _LEAST_RISE * scene.end:
        panel.dimension("marks", intercept.lines[0], text, "left")
    else:
        panel.label("marks", intercept.anchor, text, side)
    if model.is_straight:
        length = 0.16 * scene.end
        angle = geometry.phi_mark(model, 0.88 * scene.end - length, length, 0, scene.space)
        layers.draw_mark(panel, angle, _SLOPES[scene.space], "right")
    if scene.far and is_mohr:
        start = _straight_from(scene)
        has_secant = start is None and _has_secant(scene)
        _draw_added_strength(scene, is_wedge=start == 0, has_secant=has_secant)
        if start is not None or has_secant:
            _draw_phi_b(scene, start or 0, circles, has_chord=has_secant)


def _straight_from(scene: Scene) -> float | None:
    """The suction from which the strength rises at the model's own φ^b, if it has one."""
    model = scene.found[0].model
    # On a logarithmic axis a slope against suction is no angle.
    if scene.y.log or not (model.is_planar or "phi_b" in model.values) or len(set(model.kinks) - {0}) > 1:
        return None
    start = max(model.kinks, default=0.0)
    return start if start < 0.7 * scene.far else None


def _has_secant(scene: Scene) -> bool:
    """A curved side has no one φ^b. The chord to its far end has one, if it opens wide enough to see."""
    model, (near, far) = scene.found[0].model, scene.fields[0].section(scene.side_stress, np.array([0, scene.far]))
    is_open = far[SHEAR] - near[SHEAR] > 3 * _LEAST_RISE * scene.end
    return bool(is_open and not scene.y.log and (model.has_one_phi or model.envelope == "power"))


def _level_line(scene: Scene, start: float) -> Array:
    near, far = scene.fields[0].section(scene.side_stress, np.array([start, scene.far]))
    far[SHEAR] = near[SHEAR]
    return np.array([near, far])


def _draw_added_strength(scene: Scene, *, is_wedge: bool, has_secant: bool) -> None:
    """On the side, between the surface and a level line from zero suction. Under a plane it is the wedge of φ^b."""
    panel, field, level = scene.panel, scene.fields[0], _level_line(scene, 0)
    top = field.section(scene.side_stress, field.suctions[field.suctions >= 0])
    foot = top * [1, 1, 0] + [0, 0, level[0, SHEAR]]
    rises = top[:, SHEAR] - foot[:, SHEAR]
    if rises.max() < _LEAST_RISE * scene.end and not is_wedge:
        return
    legend = None if is_wedge else "Added by suction" + f" (secant {theme.PHI_B})" * has_secant
    with panel.on_solid(scene.is_solid, outward=(1 if scene.side_stress else -1, 0, 0)):
        band = np.stack([foot, np.maximum(top, foot)], axis=1)
        panel.mesh("marks", band, theme.MUTED, _BAND_TONE, legend=legend, readout=False)
    panel.lines("marks", [level], width=1, dash="dash")
    # From the left, the shear axis and its ticks stand on the edge that would have the dimension.
    has_dimension = scene.canvas.is_schematic or (is_wedge and scene.view.side == "right")
    if has_dimension and rises[-1] >= _LEAST_RISE * scene.end:
        text = f"({theme.SUCTION_SYMBOL})<br>× tan {theme.PHI_B}" if is_wedge else theme.ADDED_STRENGTH
        panel.dimension("marks", [foot[-1], top[-1]], text, scene.view.side, name="rise")


def _draw_phi_b(scene: Scene, start: float, circles: Sequence[Array], *, has_chord: bool) -> None:
    panel, (corner, level) = scene.panel, _level_line(scene, start)
    top = scene.fields[0].section(scene.side_stress, scene.far)
    if start or has_chord:
        panel.lines("marks", [[corner, top if has_chord else level]], width=1)
    arcs = [_arc(scene, corner, level, top, share) for share in _ARC_SHARES]
    # From the right the name stands under the slender wedge. From the left that fills the side, and holds the name.
    named_at, side, towards = (
        (0, "below right", (1, -1)) if scene.view.side == "right" else (4, "above left", (-1, 0.5))
    )
    crossing = scene.on_page(np.vstack([np.full((1, 3), -scene.end), *circles]))

    def clearance(arc: Array) -> float:
        places = scene.on_page(arc)
        places = np.vstack([places, places[named_at] + 0.05 * scene.end * np.array(towards)])
        return min(float(np.linalg.norm(crossing[:, None] - places, axis=-1).min()), _CLEAR * scene.end)

    arc = max(arcs, key=clearance)
    panel.lines("marks", [arc], width=1)
    panel.label("marks", arc[named_at], theme.PHI_B, side)


def _arc(scene: Scene, corner: Array, level: Array, top: Array, share: float) -> Array:
    """An arc across the wedge that is round on the page, where the side is seen at a slant."""
    rays = np.linspace(level - corner, top - corner, 9)
    lengths = np.linalg.norm(scene.on_page(rays), axis=1)
    return corner + rays * (share * lengths.min() / lengths)[:, None]


def name_stresses_at_failure(scene: Scene, tests: Tests) -> None:
    """A schematic's only ticks: the feet of the largest circle at the front."""
    in_front = np.flatnonzero(scene.circles(tests) & (tests.suction == 0))
    if len(in_front) and scene.canvas.shows("marks"):
        largest = in_front[np.argmax(tests.sigma1[in_front])]
        scene.panel.name_ticks(
            "x", {tests.sigma3[largest]: theme.SIGMA3_AT_FAILURE, tests.sigma1[largest]: theme.SIGMA1_AT_FAILURE}
        )
