"""What a fit leaves unexplained."""

from collections.abc import Collection
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.figures import theme
from viz.figures.against_suction import charts
from viz.figures.canvas import Axis, Canvas, Spec
from viz.figures.drawing import layers
from viz.figures.registry import figure
from viz.figures.subject import Drawable, single
from viz.fitting.regression import Regression
from viz.fitting.solver import goodness
from viz.rounding import round_up
from viz.soil.arrays import Array
from viz.soil.tests import Tests


@figure(
    "residuals",
    "Residuals",
    "Measured less predicted strength. A trend shows what the model misses.",
    lambda subject: subject.tests is not None and len(subject.tests) > 3 and not subject.is_undrained,
)
def residual_plot(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Measured less predicted deviator or shear stress, against suction and against confining stress."""
    canvas, found = Canvas(unit, hide, title, mark_by or by_sample), single(subject, tests, "residuals")
    if (tests := found.tests) is None:
        raise InputError("Residuals need tests. Give a file of results.")
    residuals = tests.measured - Regression(tests, "deviator").predict(found.model)
    reach = max(1.5 * np.abs(residuals).max(), 1e-3 * tests.measured.max())
    if tests.is_triaxial:
        stress_title = f"Confining stress, {theme.SIGMA3}"
        if tests.has_suction:
            stress_title += " − <i>u</i><sub>a</sub>"
        y = Axis(f"Residual in {theme.SIGMA1} − {theme.SIGMA3}", -reach, reach)
    else:
        stress_title, _ = layers.axis_titles(found, "mohr")
        y = Axis("Residual in <i>τ</i>", -reach, reach)
    # Each panel's x title, its x values, and the shares of the figure's height that it lies between.
    columns: list[tuple[str, Array, tuple[float, float]]]
    if tests.has_suction:
        columns = [(theme.SUCTION, tests.suction, (0.58, 1)), (stress_title, tests.confining, (0, 0.42))]
    else:
        columns = [(stress_title, tests.confining, (0, 1))]
    for index, (x_title, values, up) in enumerate(columns):
        x = Axis(x_title, min(values.min(), 0), round_up(max(1.05 * values.max(), 1)))
        panel = canvas.panel(x, y, up=up)
        panel.zero_line()
        charts.draw_points(panel, [found], [(0, np.column_stack([values, residuals]))])
        if index == 0 and tests.used.any():
            rmse, r_squared = goodness(tests.measured[tests.used], residuals[tests.used])
            fit_text = f"RMSE = {canvas.stress(rmse)}"
            if r_squared is not None:
                fit_text += f", <i>R</i><sup>2</sup> = {r_squared:.3f}"
            panel.key([f"{found.model.heading}: {fit_text}", *found.inference, *found.pool_size])
    panel.colour_bar(theme.SuctionColours(tests.suction))
    canvas.meta["aspect"] = 0.45 * len(columns)
    return canvas.spec()
