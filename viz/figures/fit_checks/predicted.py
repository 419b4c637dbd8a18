"""Measured against predicted strength."""

from collections.abc import Collection
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Panel, Spec
from viz.figures.drawing import markers, pooled
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.drawing.compatibility import checked_overlay, note_repeats
from viz.figures.registry import figure
from viz.figures.subject import Drawable, Subject, as_fitted, describe_tests, subjects
from viz.fitting.regression import Regression
from viz.fitting.solver import goodness
from viz.rounding import round_up
from viz.soil.arrays import Array
from viz.soil.tests import Tests


def _points(subject: Subject) -> Array:
    if subject.tests is None:
        raise InputError("Measured against predicted strength needs tests. Give a file of results.")
    return np.column_stack([Regression(subject.tests, "deviator").predict(subject.model), subject.tests.measured])


def _goodness(points: Array, canvas: BaseCanvas) -> list[str]:
    if not len(points):
        return []
    predicted, measured = points.T
    rmse, r_squared = goodness(measured, measured - predicted)
    lines = [f"RMSE = {canvas.stress(rmse)}"]
    return lines if r_squared is None else [*lines, f"<i>R</i><sup>2</sup> = {r_squared:.3f}".replace("-", "−")]


def _draw_many(panel: Panel, found: list[Subject], point_sets: list[Array], has_legend: bool) -> None:
    markers.require_markers(len(found))
    note_repeats(panel.canvas, found, len(theme.LEVELS))
    names, shared = markers.short_names([each.label_with_provenance for each in found])
    for number, (each, name, points) in enumerate(zip(found, names, point_sets, strict=True)):
        assert each.tests is not None
        colour, hover = markers.colour_of(number), describe_tests(each.tests, panel.canvas)
        shades = theme.shades(colour, each.tests.used)
        markers.draw_marker(panel, "points", number, points, shades, hover=hover, ids=range(len(points)))
        if has_legend:
            markers.list_marker(panel, "points", number, name, colour)
    panel.key([shared[:1].upper() + shared[1:]] if shared and has_legend else [], layer="heading")


def draw_several(panel: Panel, found: list[Subject], point_sets: list[Array], *, has_legend: bool = True) -> None:
    """The points of several soils or models. The legend gives each one's errors, and is the same in either figure."""
    if len(found) > len(theme.SYMBOLS) and len({id(each.tests) for each in found}) > 1:
        _draw_many(panel, found, point_sets, has_legend)
        return
    for index, (each, points) in enumerate(zip(found, point_sets, strict=True)):
        assert each.tests is not None
        colour = panel.canvas.series_colour(index, len(found))
        # Models of one soil put their points side by side, where filled ones would hide each other.
        symbol = theme.pick(theme.SYMBOLS, index) + "-open"
        pooled.mark_tests(
            panel, "points", each.tests, points, theme.shades(colour, each.tests.used), size=7, symbol=symbol
        )
        if has_legend:
            errors = _goodness(_points(each)[each.tests.used], panel.canvas)
            panel.legend_marker("points", each.in_one_line([*errors, *each.provenance]), colour, size=7, symbol=symbol)


@figure(
    "predicted",
    "Measured and predicted",
    "Measured against predicted strength, each at its test's own confining stress and suction.",
    lambda subject: subject.tests is not None and len(subject.tests) > 3 and not subject.is_undrained,
    overlays=True,
    most_models=4,
    in_total_stress=("Measured and predicted", "Measured against predicted strength, each at its own stress and {}."),
)
def predicted_plot(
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
    """The measured deviator or shear stress against the model's, with the 1:1 line, for one model or several."""
    canvas = Canvas(unit, hide, title, mark_by or by_sample)
    found = checked_overlay(canvas, [as_fitted(each) for each in subjects(subject, tests)], shares_stress_axis=False)
    if canvas.by_sample and len(found) > 1:
        canvas.by_sample = False
        canvas.note("Here a marker stands for a model, so samples are not marked. Draw one model to mark them.")
    point_sets = [_points(each) for each in found]
    soils = [each.tests for each in found if each.tests]
    names = {True: "deviator stress", False: "shear strength"}
    kinds = {tests.is_triaxial for tests in soils}
    quantity = names[kinds.pop()] if len(kinds) == 1 else "deviator or shear stress"
    low, high = min(np.vstack(point_sets).min(), 0), round_up(1.08 * np.vstack(point_sets).max())
    x = Axis(f"Predicted {quantity}", low, high, name="predicted")
    panel = canvas.panel(x, Axis(f"Measured {quantity}", low, high, name="measured"), equal=True)
    equal = np.array([[low, low], [high, high]])
    panel.lines("marks", [equal], theme.MUTED, width=1)
    panel.label("marks", 0.94 * equal[1], "1:1", "below right", theme.MUTED, along=equal)
    if len(found) > 1:
        draw_several(panel, found, point_sets)
        return canvas.spec()
    only, soil, points = found[0], soils[0], point_sets[0]
    shades = theme.shades(canvas.series_colour(0, 1), soil.used)
    pooled.mark_tests(panel, "points", soil, points, shades, size=7, symbol=theme.SYMBOLS[0])
    panel.key([only.model.heading, *_goodness(points[soil.used], canvas), *only.provenance, *only.pool_size])
    return canvas.spec()
