"""The surface from above: contours of strength over net stress and suction."""

from collections.abc import Collection
from typing import Any

from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Spec
from viz.figures.drawing import layers
from viz.figures.drawing.compatibility import checked_overlay
from viz.figures.drawing.suction_axis import suction_axis
from viz.figures.registry import figure, unsaturated
from viz.figures.subject import Drawable, one_stress, single, suction_reach
from viz.figures.surfaces import height_field
from viz.figures.surfaces.points import draw_points
from viz.figures.surfaces.scene import suction_rows
from viz.rounding import round_up
from viz.soil.tests import Tests

# Where the stress axis ends when there are no tests, in kPa.
_USUAL_STRESS = 300.0
_HEIGHT_TO_WIDTH = 0.76


@figure(
    "contours",
    "Contours of strength",
    "Shear strength over net normal stress and matric suction, with each test at its stresses on the failure plane.",
    unsaturated,
    in_total_stress=("Contours of strength", "Shear strength over total normal stress and {}, with each test."),
)
def strength_contours(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    max_stress: float | None = None,
    max_suction: float | None = None,
    log: bool | None = None,
    contour_step: float | None = None,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """The plan of the failure surface. A test is filled if it is stronger than the surface, and open if weaker."""
    canvas, found = Canvas(unit, hide, title, mark_by or by_sample, contour_step), single(subject, tests, "contours")
    checked_overlay(canvas, [found])
    reach = suction_reach([found], max_suction, canvas)
    y = suction_axis(canvas, [found], reach, log)
    if max_stress is not None:
        end = one_stress(max_stress, "max_stress", positive=True)
    elif found.tests:
        _, highest = found.tested_stresses("mohr", all_tests=True)
        end = round_up(1.15 * highest or 1)
    else:
        end = _USUAL_STRESS
    panel = canvas.panel(Axis(layers.axis_titles(found, "mohr")[0], 0, end), y, is_plan=True)
    field = height_field.HeightField(found, "mohr", end, suction_rows(found, y, reach))
    height_field.draw_fill(panel, field)
    if found.tested:
        panel.lines("surface", field.border(*field.tested), theme.SURFACE_EDGE, width=0.8, dash="dash")
    height_field.draw_contours(panel, field, f"{theme.STRENGTH} ({canvas.unit})", width=1.1)
    if found.tests:
        shades = theme.shades(theme.POINTS, found.tests.used)
        draw_points(panel, "points", found, "mohr", shades, size=7)
    # The plan fills its axes, so the parameters take one line above it.
    panel.key([found.in_one_line(found.key(canvas), named=False)])
    canvas.meta["aspect"] = _HEIGHT_TO_WIDTH
    return canvas.spec()
