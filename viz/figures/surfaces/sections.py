"""Two cuts through the surface: one at a suction, one at a net stress."""

import dataclasses
from collections.abc import Collection
from typing import Any

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.against_suction.charts import shade_untested, suction_grid
from viz.figures.canvas import Axis, Canvas, Spec
from viz.figures.drawing import layers
from viz.figures.drawing.compatibility import checked_overlay
from viz.figures.drawing.suction_axis import suction_axis
from viz.figures.registry import figure, unsaturated
from viz.figures.subject import Drawable, Subject, failure_tests, one_stress, single
from viz.figures.surfaces.scene import least_length, solid_reach, surface_end
from viz.figures.surfaces.shown_circles import shown_circles, usual_circles, usual_sigma3
from viz.geometry import SHEAR, SUCTION
from viz.rounding import round_up, roundest
from viz.soil.arrays import Array
from viz.soil.tests import LEVEL_TOLERANCE, Tests

# A test is drawn with the cut if it lies within this share of the suction axis from it.
_NEAR = 0.03
_HEADROOM = 1.1


def _middle(axis: Axis, tested: Array) -> float:
    """On a logarithmic axis, a tested suction if one is near, since a small step there is a large one in strength."""
    if not axis.log:
        return (axis.low + axis.high) / 2
    gaps = np.abs(axis.shares(tested) - 0.5)
    return float(tested[gaps.argmin()]) if gaps.min() < 0.2 else roundest(*axis.values_at([0.45, 0.55]).tolist())


@figure(
    "sections",
    "Sections",
    "Sections through the failure surface at one suction and at one net stress.",
    unsaturated,
    on_request="cut_suction",
    in_total_stress=("Sections", "Sections through the failure surface at one {} and at one normal stress."),
)
def surface_sections(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    cut_suction: float | None = None,
    cut_stress: float | None = None,
    max_suction: float | None = None,
    log: bool | None = None,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """The envelope at `cut_suction` with the tests near it, and the strength at `cut_stress`. They cross at the dot."""
    canvas, found = Canvas(unit, hide, title, mark_by or by_sample), single(subject, tests, "sections")
    checked_overlay(canvas, [found])
    kind = found.strength_kind
    model, reach = found.model, solid_reach([found], max_suction, canvas)
    if cut_suction is not None:
        found.require_known_at(one_stress(cut_suction, "cut_suction"), "cut_suction")
    if cut_suction is not None and (cut := one_stress(cut_suction, "cut_suction")):
        canvas.note(found.extrapolation(cut))
        reach = reach if cut <= reach or max_suction is not None else round_up(cut)
    drawn = failure_tests(found, usual_sigma3(found, reach), None, reach)
    drawn = drawn if found.tests else usual_circles(drawn)
    x = dataclasses.replace(suction_axis(canvas, [found], reach, log, symbol_only=True), low=found.start)
    mesh = suction_grid(found, x) if x.log else geometry.mesh_suctions(model, x.low, reach)
    suction = _middle(x, drawn.suction) if cut_suction is None else one_stress(cut_suction, "cut_suction")
    shown = found.with_tests(drawn)
    circles = layers.extent_of(drawn, "mohr")[shown_circles(drawn, every=False, max_stress=None)]
    end = surface_end([shown], "mohr", [circles])
    end = max(end, least_length(found, "mohr", x, mesh, end))
    stress = roundest(0.4 * end, 0.6 * end) if cut_stress is None else one_stress(cut_stress, "cut_stress")
    strength = float(model.shear_strength(stress, suction))
    canvas.note(None if cut_stress is None else found.stress_extrapolation(stress))
    width = max(end, stress)
    # The axis holds every cut, so that it stands still as they move.
    y = Axis("<i>τ</i>", 0, _HEADROOM * float(model.shear_strength(width, np.append(mesh, suction)).max()))

    upper = canvas.panel(
        Axis(f"<i>σ</i>{kind.stress_mark(True)}", 0, width, name="stress"), y, up=(0.58, 1), equal=True
    )
    near = np.abs(x.shares(drawn.suction) - x.shares(suction)) <= _NEAR
    layers.draw_tests(
        upper, drawn, model, Subject(model, drawn).test_colours(theme.SuctionColours(drawn.suction)), near
    )
    upper.lines("envelopes", [geometry.envelope(model, suction, width)], width=2, readout=True)
    upper.markers("cut", [[stress, strength]])
    heading = [f"{kind.third_axis.name.capitalize()} {canvas.level(suction)}"]
    if not np.allclose(drawn.suction[near], suction, rtol=LEVEL_TOLERANCE):
        ends = dict.fromkeys(canvas.level(end(drawn.suction[near])) for end in (np.min, np.max))
        heading.append(f"{'Tests' if found.tests else 'Circles'} at {' to '.join(ends)}")
    upper.key(heading, layer="heading")

    lower = canvas.panel(x, y, up=(0, 0.42))
    shade_untested(lower, [found])
    lower.lines("envelopes", [geometry.section(model, stress, mesh)[:, [SUCTION, SHEAR]]], width=2, readout=True)
    lower.markers("cut", [[suction, strength]])
    lower.key(
        [
            f"{kind.stress_name(True)} stress {canvas.stress(stress)}",
            f"<i>τ</i><sub>f</sub> = {canvas.stress(strength)} at the dot",
        ],
        layer="heading",
    )
    canvas.meta |= {"aspect": 1.1, "cuts": {"cut_suction": suction, "cut_stress": stress}}
    canvas.meta["cut_ends"] = {"cut_suction": reach, "cut_stress": end}
    canvas.meta["cut_starts"] = {"cut_suction": x.low, "cut_stress": 0}
    return canvas.spec()
