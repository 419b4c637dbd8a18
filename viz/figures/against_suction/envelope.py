"""Strength against suction."""

import dataclasses
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from viz import geometry
from viz.errors import InputError
from viz.figures import theme
from viz.figures.against_suction import charts
from viz.figures.against_suction.retention import draw_retention, water_axis
from viz.figures.canvas import Canvas, Panel, Spec
from viz.figures.drawing import pooled
from viz.figures.drawing.axis import heights_of, value_axis
from viz.figures.drawing.compatibility import checked_overlay, require_one_for_schematic
from viz.figures.drawing.levels import level_names
from viz.figures.registry import figure, unsaturated
from viz.figures.subject import (
    Drawable,
    Subject,
    are_mean_and_design,
    as_fitted,
    beside_their_means,
    retention_of,
    stresses,
    subjects,
)
from viz.messages import Remedy
from viz.soil.arrays import Array
from viz.soil.retention import GIVE_A_CURVE
from viz.soil.strength import StrengthModel
from viz.soil.tests import Tests, group_levels

_THINNEST_BAND = 0.012
# Shear box tests at up to this many net stresses get a line for each.
_FEW_STRESSES = 5
# A height under this share of the axis has no room for a dimension.
_LEAST_DIMENSION = 0.01
# An overlay's strength axis follows its curves to at most this many times their height within the tests.
_MOST_HEADROOM = 2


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


def _tested_stresses(found: list[Subject]) -> list[float]:
    """The net stresses of one soil's shear box tests, if they are few, with several suctions to a stress."""
    tests = found[0].tests
    if tests is None or tests.is_triaxial or not (len(found) == 1 or are_mean_and_design(found)):
        return []
    levels, level_of = group_levels(tests.net_stress)
    suction_counts = [len(group_levels(tests.suction[level_of == index])[0]) for index in range(len(levels))]
    return levels.tolist() if 1 < len(levels) <= _FEW_STRESSES and np.median(suction_counts) >= 2 else []


def _nearest_line(soil: Subject, levels: Sequence[float]) -> tuple[Array, bool]:
    """For each test, the index of the net stress that is nearest its own; and whether any test lies off them all."""
    assert soil.tests is not None
    normal, _ = soil.tests.failure_plane_stresses(soil.tests.angles_on(as_fitted(soil).model))
    nearest = np.abs(np.subtract.outer(normal, levels)).argmin(axis=1)
    return nearest, not np.allclose(normal, np.take(levels, nearest), rtol=1e-3)


def _moved(soil: Subject, levels: Sequence[float]) -> Array:
    """Each test's suction, and its strength at the nearest of the net stresses."""
    assert soil.tests is not None
    strengths = [soil.tests.moved_to(as_fitted(soil).model, stress) for stress in levels]
    nearest, _ = _nearest_line(soil, levels)
    return np.column_stack([soil.tests.suction, np.array(strengths)[nearest, np.arange(len(nearest))]])


def _draw_by_stress(panel: Panel, soil: Subject, points: Array, levels: Sequence[float]) -> None:
    """One soil's tests, with a marker for each net stress, since a test may lie nearer another's line."""
    assert soil.tests is not None
    nearest, are_moved = _nearest_line(soil, levels)
    words = "Tests moved to" if are_moved else "Tests at"
    is_inside = (points[:, 0] >= panel.x.low) & (points[:, 0] <= panel.x.high)
    for index, name in enumerate(level_names(panel.canvas, levels, theme.NET_SYMBOL)):
        if ids := np.flatnonzero(is_inside & (nearest == index)).tolist():
            shades = theme.shades(theme.INK, soil.tests.used)
            symbol, legend = theme.pick(theme.SYMBOLS, index), None if panel.canvas.is_schematic else f"{words} {name}"
            pooled.mark_tests(panel, "points", soil.tests, points, shades, ids, symbol=symbol, legend=legend, size=7)


def _draw_dimensions(panel: Panel, model: StrengthModel, stress: float) -> None:
    """A schematic's c′, and the strength that suction adds to the line at `stress`."""
    least, end = _LEAST_DIMENSION * panel.y.high, panel.x.high
    start = float(model.shear_strength(stress, 0))
    if model.cohesion > least:
        panel.dimension("marks", [(0, 0), (0, model.cohesion)], "<i>c</i>′", "left")
    if start - model.cohesion > least and model.is_straight:
        text = f"({theme.NET_SYMBOL})<sub>1</sub><br>× tan {theme.PHI}"
        panel.dimension("marks", [(0, model.cohesion), (0, start)], text, "left", name="friction")
    top = float(model.shear_strength(stress, end))
    if top - start > least:
        text = f"({theme.SUCTION_SYMBOL})<br>× tan {theme.PHI_B}" if model.is_planar else theme.ADDED_STRENGTH
        panel.lines("marks", [[(0, start), (end, start)]], width=1, dash="dash")
        panel.dimension("marks", [(end, start), (end, top)], text, "right", name="rise")


def _mark_angle(panel: Panel, model: StrengthModel, stress: float, *, has_room: bool) -> None:
    """c′ where the curve starts, and φ^b on its last straight stretch."""
    if panel.x.log or not has_room or not panel.canvas.strength_kind.is_against_suction:
        return
    if not stress and not panel.canvas.is_schematic:
        panel.label(
            "marks", [0, model.cohesion], "<i>c</i>′", "below right" if model.cohesion > 0.1 * panel.y.high else "above"
        )
    straight_from = max(model.kinks, default=0)
    if "phi_b" in model.values and model.estimator != "search" and straight_from < 0.7 * panel.x.high:
        start, length = max(0.55 * panel.x.high, straight_from), 0.2 * panel.x.high
        if panel.canvas.is_schematic:  # On a plane, the angle opens from the dimension's level line.
            start, length = straight_from, 0.4 * (panel.x.high - straight_from)
        # The two axes have scales of their own, so the arc is round only on paper.
        mark = geometry.phi_b_mark(model, start, length, 1.45 * (panel.y.high - panel.y.low) / panel.x.high)
        raised = [0, float(model.shear_strength(stress, start) - model.shear_strength(0, start))]
        panel.lines("marks", [line[:, 1:] + raised for line in mark.lines[:2]], width=1)
        panel.label("marks", mark.anchor[1:] + raised, theme.PHI_B)


@figure(
    "suction",
    "Strength and suction",
    "Strength against matric suction. Each test is moved along its envelope to zero net stress, or the nearest shown.",
    unsaturated,
    overlays=True,
    compares_models=True,
    in_total_stress=(
        "Strength and {}",
        "Strength against {}. Each test is moved along its envelope to zero normal stress, or the nearest shown.",
    ),
)
def suction_envelope(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    net_stress: float | Sequence[float] | None = None,
    log: bool | None = None,
    schematic: bool = False,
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

    Several net stresses get a line each, as shear box tests at a few stresses do unasked.
    Several fits or models are overlaid. `with_retention` puts the retention curve above, on the same axis.
    """
    canvas = Canvas(unit, hide, title, mark_by or by_sample, schematic=schematic)
    found = checked_overlay(canvas, beside_their_means(subjects(subject, tests)))
    require_one_for_schematic(canvas, found)
    if schematic and log:
        raise InputError(
            "A schematic has no ticks to show that its axis is logarithmic. Use a linear one", Remedy(log=False), "."
        )
    if net_stress is None:
        canvas.meta["net_stress"] = usual = _usual_net_stress(found)
        # Under a retention curve, the panel is too low for several lines.
        levels = ([] if with_retention else _tested_stresses(found)) or [usual]
    else:
        levels = np.unique(stresses(net_stress, "net_stress")).tolist()
    if len(levels) == 1:
        canvas.meta["net_stress"] = levels[0]
    x, first = charts.chart_axis(found, canvas, max_suction, log), found[0]
    kind = first.strength_kind
    stress_symbol = f"<i>σ</i>{kind.stress_mark(True)}"
    grids = [charts.suction_grid(each, x) for each in found]
    curves = [
        [
            np.column_stack([grid, each.model.shear_strength(stress, grid)])
            for each, grid in zip(found, grids, strict=True)
        ]
        for stress in levels
    ]
    soils = charts.measured_points(found, lambda soil: _moved(soil, levels))
    heights = heights_of([*(curve for each in curves for curve in each), *(points for _, points in soils)])
    if len(found) > 1 and max_suction is None and all(each.tested for each in found):
        # One soil's extrapolation to another's suctions may leave the axes, or it would flatten all the tests.
        ends = [each.tested or (0, 0) for each in found]
        tops = [each.model.shear_strength(levels[-1], own) for each, own in zip(found, ends, strict=True)]
        limit = _MOST_HEADROOM * np.nanmax(np.abs(np.concatenate([*tops, *(points[:, 1] for _, points in soils)])))
        heights = [np.clip(each, -limit, limit) for each in heights]
    highest = max(map(np.max, heights))
    bands = []
    if first.fit and not schematic and (len(found) == 1 or are_mean_and_design(found)):
        bands = [band for stress in levels if (band := first.fit.band(grids[0], net_stress=stress))]
    if with_retention:  # A thin band would lie under the line, and stand only in the legend.
        bands = [(lower, upper) for lower, upper in bands if (upper - lower).max() >= _THINNEST_BAND * highest]
    heights += [np.minimum(upper, 1.5 * highest) for _, upper in bands]  # A very wide one may leave by the top.
    y = value_axis(theme.STRENGTH if any(levels) else f"{kind.intercept_label}, <i>c</i>", "kPa", heights)
    panel = canvas.panel(x, y, up=(0, 0.58 if with_retention else 1))
    if not schematic:
        charts.shade_untested(panel, found)
    for band in bands:
        panel.band(grids[0], band, is_pool=bool(first.pool_size))
    named = [dataclasses.replace(each, label=each.in_one_line(each.parameter_lines(canvas))) for each in found]
    for lines, name in zip(curves, level_names(canvas, levels, theme.NET_SYMBOL), strict=True):
        charts.draw_curves(panel, named if are_mean_and_design(found) else found, lines)
        if len(levels) > 1 or (schematic and any(levels)):
            # A schematic has a dimension at the end of its lowest line.
            middle_or_end, side = (len(lines[0]) // 2, "above left") if schematic else (-1, "right")
            panel.label("envelopes", lines[0][middle_or_end], name, side, along=lines[0])
            canvas.layout["margin"]["r"] = 80
    if len(levels) > 1 and len(soils) == 1:
        _draw_by_stress(panel, found[soils[0][0]], soils[0][1], levels)
    else:
        charts.draw_points(panel, found, soils)
    if len(levels) > 1:
        key = [f"A line for each {stress_symbol}"]
        key += ["Tests moved to the nearest"] * any(_nearest_line(found[index], levels)[1] for index, _ in soils)
    else:
        key = [f"At {stress_symbol} = {canvas.stress(levels[0])}"] if levels[0] else []
    retention, stress = retention_of(first), levels[0]
    if len(found) == 1:
        key += first.key(canvas)
        _mark_angle(panel, first.model, stress, has_room=not with_retention)
        if schematic:
            _draw_dimensions(panel, first.model, stress)
        for name, at in (("Air entry,", first.model.air_entry_value), ("Peak at", first.model.peak_suction(stress))):
            if at:
                if with_retention:  # The panel is too low for upright words.
                    key.append(f"{name.lower().rstrip(',')} {canvas.stress(at)}")
                text = name.removesuffix(",").removesuffix(" at") if schematic else f"{name} {canvas.stress(at)}"
                charts.mark_suction(panel, (at, first.model.shear_strength(stress, at)), "" if with_retention else text)
    # A low panel has room for long lines, and not for many.
    panel.key([", ".join(key[start : start + 3]) for start in range(0, len(key), 3)] if with_retention else key)
    if with_retention:
        if retention is None:
            raise InputError("There is no retention curve to draw above the strength. Add one", GIVE_A_CURVE, ".")
        draw_retention(canvas.panel(x, water_axis([retention]), up=(0.62, 1), follows=panel), [retention], [None])
        canvas.meta["aspect"] = 1.15
    return canvas.spec()
