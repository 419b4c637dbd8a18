"""What a fit leaves unexplained."""

from collections.abc import Collection
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.figures import theme
from viz.figures.against_suction import charts
from viz.figures.canvas import Axis, Canvas, Spec
from viz.figures.drawing import layers
from viz.figures.drawing.compatibility import checked_overlay
from viz.figures.drawing.suction_axis import suction_axis
from viz.figures.fit_checks.predicted import draw_several
from viz.figures.registry import figure
from viz.figures.subject import Drawable, as_fitted, subjects
from viz.fitting.regression import Regression
from viz.fitting.solver import goodness
from viz.rounding import round_up
from viz.soil.tests import Tests


@figure(
    "residuals",
    "Residuals",
    "Measured less predicted strength. A trend shows what the model misses.",
    lambda subject: subject.tests is not None and len(subject.tests) > 3 and not subject.is_undrained,
    overlays=True,
    most_models=4,
)
def residual_plot(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    log: bool | None = None,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Measured less predicted deviator or shear stress, against suction and confining stress; of one or several."""
    canvas = Canvas(unit, hide, title, mark_by or by_sample)
    every = checked_overlay(canvas, [as_fitted(each) for each in subjects(subject, tests)])
    soils = [each.tests for each in every if each.tests]
    if len(soils) < len(every):
        raise InputError("Residuals need tests. Give a file of results.")
    if len({soil.is_triaxial for soil in soils}) > 1:
        raise InputError("Residuals of triaxial and of shear box tests are of different stresses. Draw each alone.")
    found, tests = every[0], max(soils, key=lambda soil: soil.has_suction)
    errors = [
        soil.measured - Regression(soil, "deviator").predict(e.model) for e, soil in zip(every, soils, strict=True)
    ]
    residuals = errors[0]
    reach = max(1.5 * np.abs(np.concatenate(errors)).max(), 1e-3 * tests.measured.max())
    if tests.is_triaxial:
        stress_title = f"Confining stress, {theme.SIGMA3}"
        if tests.has_suction:
            stress_title += tests.strength_kind.stress_mark(True)
        y = Axis(f"Residual in {theme.SIGMA1} − {theme.SIGMA3}", -reach, reach)
    else:
        stress_title, _ = layers.axis_titles(found, "mohr")
        y = Axis("Residual in <i>τ</i>", -reach, reach)
    # Each panel's x title, the tests' field on that axis, and the shares of the figure's height that it lies between.
    columns: list[tuple[str, str, tuple[float, float]]]
    if tests.has_suction:
        columns = [(theme.SUCTION, "suction", (0.58, 1)), (stress_title, "confining", (0, 0.42))]
    else:
        columns = [(stress_title, "confining", (0, 1))]
    for index, (x_title, field, up) in enumerate(columns):
        values = np.concatenate([getattr(soil, field) for soil in soils])
        end = round_up(max(1.05 * values.max(), 1))
        x = suction_axis(canvas, every, end, log) if field == "suction" else Axis(x_title, min(values.min(), 0), end)
        panel = canvas.panel(x, y, up=up)
        panel.zero_line()
        point_sets = [np.column_stack([getattr(soil, field), own]) for soil, own in zip(soils, errors, strict=True)]
        if len(every) > 1:
            draw_several(panel, every, point_sets, has_legend=index == 0)
            continue
        charts.draw_points(panel, [found], [(0, point_sets[0])])
        if index == 0 and tests.used.any():
            rmse, r_squared = goodness(tests.measured[tests.used], residuals[tests.used])
            fit_text = f"RMSE = {canvas.stress(rmse)}"
            if r_squared is not None:
                fit_text += f", <i>R</i><sup>2</sup> = {r_squared:.3f}"
            panel.key([f"{found.model.heading}: {fit_text}", *found.inference, *found.pool_size])
    if len(every) == 1:
        panel.colour_bar(theme.SuctionColours(tests.suction))
    canvas.meta["aspect"] = 0.45 * len(columns)
    return canvas.spec()
