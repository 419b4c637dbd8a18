"""What a fit leaves unexplained."""

from collections.abc import Collection

import numpy as np

from viz.errors import InputError
from viz.figures import charts, layers, theme
from viz.figures.canvas import Axis, Canvas, Spec, round_up
from viz.figures.registry import figure
from viz.figures.subject import Drawable, single
from viz.fitting.regression import Regression
from viz.fitting.solver import goodness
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
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
) -> Spec:
    """Measured less predicted deviator or shear stress, against suction and against confining stress."""
    canvas, found = Canvas(unit, hide, title, by_sample), single(subject, tests, "residuals")
    if (tests := found.tests) is None:
        raise InputError("Residuals need tests. Give a file of results.")
    residuals = tests.measured - Regression(tests, "deviator").predict(found.model)
    reach = max(1.5 * np.abs(residuals).max(), 1e-3 * tests.measured.max())
    stress_title = f"Confining stress, {theme.SIGMA3}" if tests.is_triaxial else layers.axis_titles(found, "mohr")[0]
    stress_title += " − <i>u</i><sub>a</sub>" if tests.is_triaxial and tests.has_suction else ""
    columns = [(theme.SUCTION, tests.suction)] * tests.has_suction + [(stress_title, tests.confining)]
    y = Axis(
        f"Residual in {theme.SIGMA1} − {theme.SIGMA3}" if tests.is_triaxial else "Residual in <i>τ</i>", -reach, reach
    )
    for index, (x_title, values) in enumerate(columns):
        x = Axis(x_title, min(values.min(), 0), round_up(max(1.05 * values.max(), 1)))
        panel = canvas.panel(x, y, up=(0, 1) if len(columns) == 1 else ((0.58, 1), (0, 0.42))[index])
        panel.zero_line()
        charts.draw_points(panel, [found], [(0, np.column_stack([values, residuals]))])
        if index == 0 and tests.used.any():
            rmse, r_squared = goodness(tests.measured[tests.used], residuals[tests.used])
            fit_text = f"RMSE = {canvas.stress(rmse)}" + (
                "" if r_squared is None else f", <i>R</i><sup>2</sup> = {r_squared:.3f}"
            )
            panel.key([f"{found.model.title} model: {fit_text}", *found.inference, *found.pool_size])
    panel.colour_bar(theme.SuctionColours(tests.suction))
    canvas.meta["aspect"] = 0.45 * len(columns)
    return canvas.spec()
