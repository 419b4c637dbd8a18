"""Strength against suction."""

import dataclasses
from collections.abc import Collection
from typing import Any

import numpy as np

from viz import geometry
from viz.errors import InputError
from viz.figures import theme
from viz.figures.against_suction import charts
from viz.figures.against_suction.retention import draw_retention, water_axis
from viz.figures.canvas import Canvas, Panel, Spec
from viz.figures.drawing.axis import heights_of, value_axis
from viz.figures.drawing.compatibility import checked_overlay
from viz.figures.registry import figure, unsaturated
from viz.figures.subject import (
    Drawable,
    Subject,
    are_mean_and_design,
    as_fitted,
    beside_their_means,
    one_stress,
    retention_of,
    subjects,
)
from viz.soil.arrays import Array
from viz.soil.retention import GIVE_A_CURVE
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests

_THINNEST_BAND = 0.012


def _usual_net_stress(found: list[Subject]) -> float:
    """Zero, unless the tests share one normal stress, or models with their own φ′ meet only where the tests are."""
    tests = found[0].tests
    if tests is None or any(subject.tests is not tests for subject in found):
        return 0.0
    if not tests.is_triaxial and not np.ptp(tests.net_stress):
        return float(tests.net_stress[0])
    if len(found) == 1:
        return 0.0
    normal, _ = tests.failure_plane_stresses(tests.angles_on(found[0].model))
    return float(f"{normal.mean():.2g}")


def _mark_angle(panel: Panel, model: StrengthModel, stress: float, *, has_room: bool) -> None:
    """c′ where the curve starts, and φ^b on its last straight stretch."""
    if panel.x.log or not has_room:
        return
    if not stress:
        panel.label(
            "marks", [0, model.cohesion], "<i>c</i>′", "below right" if model.cohesion > 0.1 * panel.y.high else "above"
        )
    straight_from = max(model.kinks, default=0)
    if "phi_b" in model.values and model.estimator != "search" and straight_from < 0.7 * panel.x.high:
        start, length = max(0.55 * panel.x.high, straight_from), 0.2 * panel.x.high
        # The two axes have scales of their own, so the arc is round only on paper.
        mark = geometry.phi_b_mark(model, start, length, 1.45 * (panel.y.high - panel.y.low) / panel.x.high)
        raised = [0, float(model.shear_strength(stress, start) - model.shear_strength(0, start))]
        panel.lines("marks", [line[:, 1:] + raised for line in mark.lines[:2]], width=1)
        panel.label("marks", mark.anchor[1:] + raised, theme.PHI_B)


@figure(
    "suction",
    "Strength and suction",
    "Strength against matric suction. Each test is moved along its envelope to zero net stress, or to the one shown.",
    unsaturated,
    overlays=True,
    compares_models=True,
)
def suction_envelope(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    net_stress: float | None = None,
    log: bool = False,
    with_retention: bool = False,
    max_suction: float | None = None,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Total cohesion, or the strength at `net_stress`, with the tests, the 95% band, air entry and any peak.

    Several fits or models are overlaid. `with_retention` puts the retention curve above, on the same axis.
    """
    canvas = Canvas(unit, hide, title, mark_by or by_sample)
    found = checked_overlay(canvas, beside_their_means(subjects(subject, tests)))
    stress = _usual_net_stress(found) if net_stress is None else one_stress(net_stress, "net_stress")
    x, first = charts.suction_axis(found, canvas, max_suction, log), found[0]
    canvas.meta["net_stress"] = stress

    def moved(soil: Subject) -> Array:
        assert soil.tests is not None
        return np.column_stack([soil.tests.suction, soil.tests.moved_to(as_fitted(soil).model, stress)])

    grids = [charts.suction_grid(each, x) for each in found]
    curves = [np.column_stack([g, each.model.shear_strength(stress, g)]) for each, g in zip(found, grids, strict=True)]
    soils = charts.measured_points(found, moved)
    band = first.fit.band(grids[0], stress) if first.fit and (len(found) == 1 or are_mean_and_design(found)) else None
    heights = heights_of([*curves, *(points for _, points in soils)])
    if band and with_retention and np.subtract(*band[::-1]).max() < _THINNEST_BAND * max(map(np.max, heights)):
        band = None  # It would lie under the line, and stand only in the legend.
    if band:  # A very wide one may leave by the top.
        _, upper = band
        heights.append(np.minimum(upper, 1.5 * max(map(np.max, heights))))
    y = value_axis(theme.STRENGTH if stress else "Total cohesion, <i>c</i>", "kPa", heights)
    panel = canvas.panel(x, y, up=(0, 0.58 if with_retention else 1))
    charts.shade_untested(panel, found)
    if band:
        panel.band(grids[0], band, is_pool=bool(first.pool_size))
    named = [dataclasses.replace(each, label=each.in_one_line(each.parameter_lines(canvas))) for each in found]
    charts.draw_curves(panel, named if are_mean_and_design(found) else found, curves)
    charts.draw_points(panel, found, soils)
    key = [f"At {theme.NET_SYMBOL} = {canvas.stress(stress)}"] if stress else []
    retention = retention_of(first)
    if len(found) == 1:
        key += first.key(canvas)
        _mark_angle(panel, first.model, stress, has_room=not with_retention)
        for name, at in (("Air entry,", first.model.air_entry_value), ("Peak at", first.model.peak_suction(stress))):
            if at:
                if with_retention:  # The panel is too low for upright words.
                    key.append(f"{name.lower().rstrip(',')} {canvas.stress(at)}")
                text = "" if with_retention else f"{name} {canvas.stress(at)}"
                charts.mark_suction(panel, (at, first.model.shear_strength(stress, at)), text)
    # A low panel has room for long lines, and not for many.
    panel.key([", ".join(key[start : start + 3]) for start in range(0, len(key), 3)] if with_retention else key)
    if with_retention:
        if retention is None:
            raise InputError("There is no retention curve to draw above the strength. Add one", GIVE_A_CURVE, ".")
        draw_retention(canvas.panel(x, water_axis([retention]), up=(0.62, 1), follows=panel), [retention], [None])
        canvas.meta["aspect"] = 1.15
    return canvas.spec()
