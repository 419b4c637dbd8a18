"""Measured against predicted strength."""

from collections.abc import Collection

import numpy as np

from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Spec, round_up
from viz.figures.registry import figure
from viz.figures.subject import Drawable, Subject, describe_tests, subjects
from viz.fitting.regression import Regression
from viz.fitting.solver import goodness
from viz.soil.arrays import Array
from viz.soil.tests import Tests


def _points(subject: Subject) -> Array:
    if subject.tests is None:
        raise InputError("Measured against predicted strength needs tests. Give a file of results.")
    return np.column_stack([Regression(subject.tests, "deviator").predict(subject.model), subject.tests.measured])


def _goodness(points: Array, canvas: Canvas) -> list[str]:
    if not len(points):
        return []
    predicted, measured = points.T
    rmse, r_squared = goodness(measured, measured - predicted)
    lines = [f"RMSE = {canvas.stress(rmse)}"]
    return lines if r_squared is None else [*lines, f"<i>R</i><sup>2</sup> = {r_squared:.3f}".replace("-", "−")]


@figure(
    "predicted",
    "Measured and predicted",
    "Measured against predicted strength, each at its test's own confining stress and suction.",
    lambda subject: subject.tests is not None and len(subject.tests) > 3,
    overlays=True,
)
def predicted_plot(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
) -> Spec:
    """The measured deviator or shear stress against the model's, with the 1:1 line, for one model or several."""
    canvas, found = Canvas(unit, hide, title), subjects(subject, tests)
    clouds = [_points(each) for each in found]
    soils = [each.tests for each in found if each.tests]
    names = {True: "deviator stress", False: "shear strength"}
    kinds = {tests.is_triaxial for tests in soils}
    quantity = names[kinds.pop()] if len(kinds) == 1 else "deviator or shear stress"
    low, high = min(np.vstack(clouds).min(), 0), round_up(1.08 * np.vstack(clouds).max())
    x = Axis(f"Predicted {quantity}", low, high, name="predicted")
    panel = canvas.panel(x, Axis(f"Measured {quantity}", low, high, name="measured"), equal=True)
    equal = np.array([[low, low], [high, high]])
    panel.lines("marks", [equal], theme.MUTED, width=1)
    panel.label("marks", 0.94 * equal[1], "1:1", "below right", theme.MUTED, along=equal)
    for index, (each, soil, points) in enumerate(zip(found, soils, clouds, strict=True)):
        colour, fit = theme.pick(theme.SERIES, index), _goodness(points[soil.used], canvas)
        # Models of one soil put their points at the same heights, where filled ones would hide each other.
        symbol = theme.pick(theme.SYMBOLS, index) + ("-open" if len(found) > 1 else "")
        shades = [colour if used else theme.LEFT_OUT for used in soil.used]
        hover = describe_tests(soil, canvas)
        panel.markers("points", points, shades, size=7, symbol=symbol, hover=hover, ids=range(len(soil)))
        if len(found) > 1:
            panel.sample("points", each.in_one_line(fit), colour, size=7, symbol=symbol)
        else:
            panel.key([f"{each.model.title} model", *fit, *each.provenance])
    return canvas.spec()
