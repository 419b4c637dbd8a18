"""Tests as points beside a surface: filled if they lie above it, open if below, and joined to it by a stem."""

from collections.abc import Sequence

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.canvas import Panel
from viz.figures.drawing import layers, pooled
from viz.figures.subject import Subject, describe_tests
from viz.geometry import SHEAR, STRESS, SUCTION
from viz.soil.arrays import Array

# A misfit under this share of the greatest strength cannot be seen, and needs no legend.
_UNSEEN = 0.012


def _points_and_projections(subject: Subject, space: str) -> tuple[Array, Array]:
    """Each test's point at failure, and the point of the surface straight over or under it."""
    tests, model = subject.tests, subject.model
    assert tests is not None
    points = layers.points_at_failure(tests, model, space)
    known = np.where(model.knows_suction, points[:, SUCTION], np.minimum(points[:, SUCTION], 0))
    upper, lower = (geometry.section(model, points[:, STRESS], known, space, extension=each) for each in (False, True))
    projections = np.where(points[:, [SHEAR]] < 0, lower, upper)
    return points, np.where((known == points[:, SUCTION])[:, None], projections, points)


def _is_misfit_seen(points: Array, projections: Array) -> bool:
    heights = np.abs(points[:, SHEAR])
    return bool(np.abs(heights - np.abs(projections[:, SHEAR])).max() > _UNSEEN * heights.max())


def draw_points(
    panel: Panel,
    layer: str,
    subject: Subject,
    space: str,
    colours: Sequence[str],
    *,
    size: float,
    symbol: str = "circle",
    surface: str = "the surface",
    beside: Sequence[Subject] = (),
) -> None:
    """The soils `beside` it share one legend, so if any has open points, all have them."""
    assert subject.tests is not None
    points, projections = _points_and_projections(subject, space)
    excess, hover = (
        np.abs(points[:, SHEAR]) - np.abs(projections[:, SHEAR]),
        describe_tests(subject.tests, panel.canvas),
    )
    is_seen = _is_misfit_seen(points, projections) or any(
        _is_misfit_seen(*_points_and_projections(each, space)) for each in beside if each.tests
    )
    if subject.fit:
        words = np.where(excess < 0, "below", "above")
        hover = [
            f"{h}<br>{panel.canvas.stress(abs(e))} {w} {surface}" for h, e, w in zip(hover, excess, words, strict=True)
        ]
    if panel.is_3d and (is_seen or not subject.tests.is_triaxial):
        stems = theme.MUTED if pooled.shows_samples(panel, subject.tests) else colours
        panel.lines(layer, list(np.stack([points, projections], axis=1)), stems, width=1.2)
    if pooled.shows_samples(panel, subject.tests):  # The fill is the sample's, so only the stem tells the side.
        pooled.mark_tests(panel, layer, subject.tests, points, colours, hover=hover)
        return
    is_below = (excess < 0) & is_seen
    for keep, hollow, side in ((~is_below, False, "above"), (is_below, True, "below")):
        ids = np.flatnonzero(keep).tolist()
        pooled.mark_tests(
            panel, layer, subject.tests, points, colours, ids, hover=hover, size=size, symbol=symbol, hollow=hollow
        )
        if ids and is_seen:
            panel.legend_marker(layer, f"Test {side} {surface}", theme.INK, size=7, hollow=hollow, is_last=True)
