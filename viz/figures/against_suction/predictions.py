"""What a retention curve predicts of strength, as a chart and as surfaces."""

from collections.abc import Collection
from typing import Any

import numpy as np

from viz.figures import theme
from viz.figures.against_suction import charts
from viz.figures.canvas import Canvas, Spec
from viz.figures.drawing import layers, pooled
from viz.figures.drawing.axis import heights_of, value_axis
from viz.figures.drawing.suction_axis import suction_axis
from viz.figures.registry import figure
from viz.figures.subject import Drawable, Subject, as_fitted, one_stress, retention_of, single
from viz.figures.surfaces import height_field
from viz.figures.surfaces.scene import Scene, SceneOptions
from viz.fitting.predictions import Prediction, predictions
from viz.messages import Message
from viz.rounding import round_up
from viz.soil.arrays import Array
from viz.soil.tests import Tests

_PREDICTED = "Predicted from the retention curve"
# With no tests at a suction, the axis runs to where this share of the drainable water is left, or so many air entries.
_LEFT, _AIR_ENTRIES = 0.15, 20


def _suits(subject: Subject) -> bool:
    return retention_of(subject) is not None and subject.model.has_one_phi and not subject.is_undrained


def _total_cohesions(soil: Subject) -> Array:
    assert soil.tests is not None
    return np.column_stack([soil.tests.suction, soil.tests.moved_to(as_fitted(soil).model)])


def _predicted(found: Subject, max_suction: float | None) -> tuple[list[Prediction], float]:
    """The predictions, and how far in suction to draw them."""
    every = predictions(found.fit or found.model, retention_of(found))
    curve = every[0].model.curve
    assert curve
    if max_suction is not None:
        return every, one_stress(max_suction, "max_suction", positive=True)
    if found.tests and found.tests.has_suction:
        return every, found.usual_suction()
    wet, dry = curve.water_content(0), curve.optional("theta_r") or 0
    return every, round_up(
        min(float(curve.suction_at(dry + _LEFT * (wet - dry))), _AIR_ENTRIES * curve.air_entry_value)
    )


def _label(canvas: Canvas, prediction: Prediction) -> str:
    error = "" if prediction.rmse is None else f"; RMSE {canvas.stress(prediction.rmse)}"
    return Message(prediction.source, ": ", prediction.scope).markup + error


def _key(canvas: Canvas, first: Prediction) -> list[str]:
    return [_PREDICTED, f"<i>c</i>′ = {canvas.stress(first.model.cohesion)}, {theme.PHI} = {first.model.phi:.1f}°"]


@figure(
    "predictions",
    "Predictions from retention",
    "Total cohesion as four methods predict it from <i>c</i>′, <i>φ</i>′ and the retention curve. None is fitted to "
    "tests with suction, and none is reliable past the residual suction.",
    _suits,
    on_request="predictions",
    takes="saturated envelope",
    companion="prediction-surfaces",
)
def prediction_curves(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    log: bool | None = None,
    max_suction: float | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Each of `viz.predictions` against suction, with their spread, and their errors against any tests with suction."""
    canvas, found = Canvas(unit, hide, title), single(subject, tests, "predictions")
    every, reach = _predicted(found, max_suction)
    x = suction_axis(canvas, [found], reach, log, include=[reach / 1000])
    shown = [Subject(each.model, found.tests, label=_label(canvas, each)) for each in every]
    grid = np.unique(np.concatenate([charts.suction_grid(each, x) for each in shown]))
    curves = [np.column_stack([grid, each.model.total_cohesion(grid)]) for each in shown]
    soils = charts.measured_points(shown, _total_cohesions)
    heights = heights_of(curves)
    panel = canvas.panel(x, value_axis("Total cohesion, <i>c</i>", "kPa", heights + heights_of(p for _, p in soils)))
    edges = np.r_[np.min(heights, axis=0), np.max(heights, axis=0)[::-1]]
    panel.area(
        "band", np.column_stack([np.r_[grid, grid[::-1]], edges]), theme.BAND, legend="Spread of the predictions"
    )
    charts.draw_curves(panel, shown, curves)
    for _, points in soils:
        assert found.tests
        pooled.mark_tests(
            panel, "points", found.tests, points, theme.shades(theme.INK, found.tests.used), size=6, legend="Tests"
        )
    panel.key(_key(canvas, every[0]))
    return canvas.spec()


@figure(
    "prediction-surfaces",
    "Predicted surfaces",
    "The failure surfaces that four methods predict from <i>c</i>′, <i>φ</i>′ and the retention curve.",
    _suits,
    is_3d=True,
    on_request="predictions",
    takes="saturated envelope",
)
def prediction_surfaces(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    max_stress: float | None = None,
    max_suction: float | None = None,
    log: bool | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Each of `viz.predictions` as a surface. The weakest is filled, and the rest are outlined over it."""
    canvas, found = Canvas(unit, hide, title), single(subject, tests, "prediction-surfaces")
    every, reach = _predicted(found, max_suction)
    shown = [Subject(each.model) for each in every]
    measured = None if found.tests is None else layers.points_at_failure(found.tests, every[0].model, "mohr")
    content = [np.zeros((1, 3)) if measured is None else measured]
    end = 1.1 * content[0][:, 0].max() or 1.0
    scene = Scene(canvas, shown, "mohr", content, reach=reach, options=SceneOptions(max_stress, log, "left"), end=end)
    weakest = min(scene.fields, key=lambda field: float(field.subject.model.total_cohesion(field.suctions).mean()))
    with scene.on_solid():
        height_field.draw_fill(scene.panel, weakest)
    scene.sides([weakest], np.zeros(0))
    for index, (field, each) in enumerate(zip(scene.fields, every, strict=True)):
        colour, dash = canvas.series_colour(index, len(every)), theme.pick(theme.DASHES, index)
        height_field.draw_outline(scene.panel, field, colour, dash=dash, width=2, legend=_label(canvas, each))
    if found.tests and measured is not None:
        ids = np.flatnonzero(found.tests.suction <= reach).tolist()
        pooled.mark_tests(
            scene.panel,
            "points",
            found.tests,
            measured,
            theme.shades(theme.INK, found.tests.used),
            ids,
            size=6,
            legend="Tests",
        )
    scene.panel.key(_key(canvas, every[0]))
    return canvas.spec()
