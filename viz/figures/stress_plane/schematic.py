"""A schematic's marks in the plane of Mohr's circles, or of p and q."""

import dataclasses

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.drawing import layers
from viz.figures.drawing.axis import Axis
from viz.figures.drawing.layers import kf_intercept
from viz.figures.drawing.levels import level_names
from viz.figures.drawing.panel import Panel
from viz.figures.subject import Subject
from viz.geometry import SHEAR, STRESS
from viz.soil.arrays import Array
from viz.soil.tests import Tests, group_levels

_SLOPES = {"mohr": theme.PHI, "lambe": "<i>α</i>"}
# A height under this share of the shear axis has no room for a dimension.
_LEAST_HEIGHT = 0.01


def shear_axis(y: Axis, space: str) -> Axis:
    """Its title is its symbol alone, which leaves room for the dimensions."""
    return dataclasses.replace(y, title="<i>τ</i>" if space == "mohr" else "<i>q</i>", name=theme.axis_name(y.title))


def draw_marks(panel: Panel, subject: Subject, tests: Tests | None, levels: Array, space: str) -> None:
    """The intercept, what suction adds to it, the slope, and the stresses of one test at failure."""
    _mark_intercepts(panel, subject, levels, space)
    model, lowest = subject.model, float(levels[0])
    if model.is_straight and model.phi > 0 and ("envelopes" if space == "mohr" else "kf") not in panel.canvas.hidden:
        intercept, slope = geometry.line_coefficients(model, lowest, space)
        end = min(panel.x.high, float((panel.y.high - intercept) / slope))
        angle = geometry.phi_mark(model, 0.8 * end, 0.13 * end, lowest, space)
        # Cambridge's axes have scales of their own, so their slope is no angle on the page.
        if end > 0 and space != "cambridge":
            is_total = subject.is_undrained and space == "mohr"
            layers.draw_mark(panel, angle, theme.UNDRAINED_PHI if is_total else _SLOPES[space], "right")
        elif end > 0:
            _mark_gradient(panel, geometry.section(model, [0.75 * end, 0.88 * end], lowest, space))
    if tests and tests.is_triaxial and panel.canvas.shows("marks"):
        _mark_failure(panel, subject, tests, space)


def _mark_gradient(panel: Panel, ends: Array) -> None:
    corner = ends[1] * [1, 1, 0] + ends[0] * [0, 0, 1]
    panel.lines("marks", [[ends[0], corner, ends[1]]], width=1)
    panel.label("marks", (ends[0] + corner) / 2, "1", "below")
    panel.label("marks", (ends[1] + corner) / 2, "<i>M</i>", "right")


def _mark_intercepts(panel: Panel, subject: Subject, levels: Array, space: str) -> None:
    model, least = subject.model, _LEAST_HEIGHT * panel.y.high
    saturated, top = geometry.section(model, 0, [0, levels[-1]], space)
    if subject.is_undrained:
        name = theme.UNDRAINED_STRENGTH if space == "mohr" else kf_intercept(space)
    else:
        prime = subject.strength_kind.prime
        name = f"<i>c</i>{prime}" if space == "mohr" else kf_intercept(space, prime)
    if saturated[SHEAR] > least:
        panel.dimension("marks", [np.zeros(3), saturated], name, "left")
    if top[SHEAR] - saturated[SHEAR] > least:
        text = theme.ADDED_STRENGTH if space == "mohr" else f"Δ{kf_intercept(space)}"
        if model.is_planar and model.is_straight and space != "cambridge":
            text = f"{level_names(panel.canvas, levels)[-1]}<br>× tan {theme.PHI_B}"
            text += f"<br>× cos {theme.PHI}" * (space == "lambe")
        panel.dimension("marks", [saturated, top], text, "left", name="rise")


def _mark_failure(panel: Panel, subject: Subject, tests: Tests, space: str) -> None:
    """Of the largest test at the lowest suction."""
    chosen = int(np.argmax(np.where(group_levels(tests.suction)[1] == 0, tests.sigma1, -np.inf)))
    prime = subject.strength_kind.prime if subject.is_saturated else ""
    if space == "mohr":
        names = [theme.SIGMA3_AT_FAILURE, theme.SIGMA1_AT_FAILURE]
        if subject.is_saturated:
            names = [f"<i>σ</i>{prime}<sub>{number}f</sub>" for number in (3, 1)]
        panel.name_ticks("x", dict(zip((tests.sigma3[chosen], tests.sigma1[chosen]), names, strict=True)))
        return
    point = geometry.stress_points(tests, space)[chosen]
    panel.name_ticks("x", {point[STRESS]: f"<i>p</i>{prime}<sub>f</sub>"})
    panel.markers("marks", [point], size=5)
    panel.lines("marks", [[point * [1, 1, 0], point]], width=0.8, dash="dot")
    panel.dimension("marks", [point * [1, 1, 0], point], "<i>q</i><sub>f</sub>", "right")
