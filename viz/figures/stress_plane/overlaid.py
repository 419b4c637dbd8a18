"""Several soils or models in the plane of Mohr's circles, or in that of p and q."""

import contextlib
from collections.abc import Sequence

import numpy as np

from viz import geometry
from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Panel
from viz.figures.drawing import layers, pooled
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.drawing.compatibility import note_repeats, require_one_kind_of_stress
from viz.figures.drawing.ideal_paths import IdealTests, draw_ideal_paths
from viz.figures.drawing.levels import level_name, name_at_tests
from viz.figures.registry import other_figure
from viz.figures.stress_plane.many_sets import draw_many_sets
from viz.figures.subject import Subject, are_mean_and_design, distinct_tests, failure_tests, line_suctions
from viz.geometry import SHEAR, SUCTION
from viz.messages import Remedy
from viz.soil.arrays import Array

# One picture holds so many lines, or circles.
_MOST_LINES, _MOST_CIRCLES = 8, 12
# Saturated sets past this many are read by their markers, since their lines lie close.
_MOST_SETS = 4
# The shear axis is at most this many times the highest test of many sets, and at least this share of the stress axis.
_MANY_SETS_HEADROOM, _LEAST_HEIGHT = 1.3, 0.55


def _line_suctions(subject: Subject) -> Array:
    assert subject.tests is not None
    colours = theme.SuctionColours(subject.tests.suction)
    levels = line_suctions(colours, subject)
    return np.unique(levels[[0, -1]]) if colours.is_scale else levels


def _lines(panel: Panel, subject: Subject, space: str, *, extension: bool = False) -> list[Array]:
    ends = [0, panel.x.high]
    return [geometry.failure_line(subject.model, ends, s, space, extension=extension) for s in _line_suctions(subject)]


def _key(subject: Subject, canvas: BaseCanvas, space: str) -> list[str]:
    if space == "cambridge" and subject.model.is_straight and not subject.model.has_one_phi:
        slopes = geometry.line_coefficients(subject.model, _line_suctions(subject), space)[1]
        ends = dict.fromkeys(f"{slope:.2f}" for slope in (np.min(slopes), np.max(slopes)))
        return [f"<i>M</i> = {' to '.join(ends)}", *subject.provenance]
    if space == "mohr" or not subject.model.has_one_phi or subject.is_design or subject.label == "Mean":
        return subject.key(canvas)
    line = layers.kf_parameters(canvas, subject.model, space)
    return [*line, *(subject.key(canvas) if subject.pool_size else subject.provenance)]


def _draw_tests(
    panel: Panel, subject: Subject, space: str, shades: Sequence[str], symbol: str, colour: str | None = None
) -> None:
    tests = subject.tests
    assert tests is not None
    if space == "mohr":
        layers.draw_tests(panel, tests, subject.model, shades, symbol=symbol)
    else:
        pooled.mark_tests(panel, "points", tests, geometry.stress_points(tests, space), shades, symbol=symbol)
    if ("envelopes" if space == "mohr" else "kf") in panel.canvas.hidden:
        name_at_tests(panel, tests, layers.points_at_failure(tests, subject.model, space), space, colour)


def _together(panel: Panel, shown: Sequence[Subject], space: str, layer: str, has_tests: bool) -> None:
    soils = {id(subject.tests): subject for subject in reversed(shown)}
    note_repeats(panel.canvas, shown, len(theme.SERIES) - 1)
    if are_mean_and_design(shown):
        pooled.draw_bands(panel, shown[0], space, _line_suctions(shown[0]), always=True)
    for index, subject in enumerate(shown):
        assert subject.tests is not None
        colour, symbol = theme.soil_colour(index), theme.pick(theme.SYMBOLS, index)
        legend, lines = subject.in_one_line(_key(subject, panel.canvas, space)), _lines(panel, subject, space)
        under = _lines(panel, subject, space, extension=True) if panel.y.low < 0 else []
        dash = theme.pick(theme.DASHES, index)
        panel.lines(layer, [*lines, *under], colour, width=2, dash=dash, legend=legend, readout=True)
        if soils[id(subject.tests)] is not subject:
            continue
        own = colour if len(soils) > 1 else theme.INK
        if subject.tests.has_suction:
            for line in lines:
                panel.label(layer, line[-1], level_name(panel.canvas, line[0, SUCTION]), colour=own, along=line)
        if has_tests:
            _draw_tests(panel, subject, space, theme.shades(own, subject.tests.used), symbol, own)
        if has_tests and len(soils) > 1:
            panel.legend_marker(layer, legend, colour, size=6.5, symbol=symbol)


def _in_panels(
    canvas: Canvas, panel: Panel, shown: Sequence[Subject], space: str, layer: str, *, has_tests: bool
) -> None:
    colours = theme.SuctionColours(np.concatenate([subject.tests.suction for subject in shown if subject.tests]))
    for index, subject in enumerate(shown):
        assert subject.tests is not None
        with canvas.facet(index):
            lines = _lines(panel, subject, space)
            layers.draw_failure_lines(panel, layer, lines, colours, labelled=subject.tests.has_suction)
            if panel.y.low < 0:
                under = _lines(panel, subject, space, extension=True)
                layers.draw_failure_lines(panel, layer, under, colours, labelled=False)
            if has_tests:
                _draw_tests(panel, subject, space, subject.test_colours(colours), "circle")
            panel.key(subject.under_its_name(_key(subject, panel.canvas, space)))
    panel.colour_bar(colours)


def draw_overlaid(
    canvas: Canvas,
    found: Sequence[Subject],
    space: str,
    *,
    sigma3: Sequence[float] | None,
    suctions: Sequence[float] | None,
    max_stress: float | None,
    panels: bool | None,
    ideal: IdealTests | None = None,
) -> None:
    """They go in `panels` if that is asked, or if one picture is too full."""
    reach, has_tests = max(subject.usual_suction() for subject in found), any(subject.tests for subject in found)
    if ideal:
        sigma3, suctions = None, ideal.suctions
    shown = [subject.with_tests(failure_tests(subject, sigma3, suctions, reach)) for subject in found]
    has_tests = has_tests or sigma3 is not None
    soils = distinct_tests(shown)
    require_one_kind_of_stress(soils)
    if space != "mohr" and len({tests.is_triaxial for tests in soils}) > 1:
        raise InputError(
            "Direct shear tests give no p and q, so they cannot join triaxial ones here. Draw envelopes",
            other_figure("circles", "mohr_circles"),
            ", or choose the triaxial sets",
            Remedy(set="triaxial"),
            ".",
        )
    if space != "mohr":
        for tests in soils:
            layers.require_triaxial(tests, "kf")
    levels = [_line_suctions(subject) for subject in shown]
    content = [layers.extent_of(tests, space) for tests in soils]
    content += [ideal.extent(subject, space) * [1.08, 1, 1] for subject in found] if ideal else []
    widest = max(shown, key=lambda subject: not subject.is_saturated)
    x, y = layers.stress_axes(widest, space, content, shown, levels, max_stress=max_stress)
    are_saturated = all(subject.tests and not subject.tests.has_suction for subject in found)
    are_many = len(soils) > _MOST_SETS or (len(soils) > 1 and any(tests.samples for tests in soils))
    has_many_sets = are_saturated and are_many and not panels and not ideal
    headroom = _MANY_SETS_HEADROOM if has_many_sets else layers.MOST_HEADROOM
    top = min(y.high, headroom * max(points[:, SHEAR].max() for points in content))
    panel = canvas.panel(x, Axis(y.title, y.low, max(top, _LEAST_HEIGHT * x.high)), equal=space != "cambridge")
    circles = sum(len(tests) for tests in soils if tests.is_triaxial and space == "mohr" and has_tests)
    if panels is None and not are_mean_and_design(shown):
        panels = sum(map(len, levels)) > _MOST_LINES or circles > _MOST_CIRCLES
    layer = "envelopes" if space == "mohr" else "kf"
    if y.low < 0:
        panel.zero_line()
    if has_many_sets:
        draw_many_sets(panel, shown, space, lambda subject: _key(subject, canvas, space))
    elif panels:
        _in_panels(canvas, panel, shown, space, layer, has_tests=has_tests or not ideal)
    else:
        _together(panel, shown, space, layer, has_tests)
    for index, subject in enumerate(found):
        if ideal:
            with canvas.facet(index) if panels else contextlib.nullcontext():
                draw_ideal_paths(panel, ideal, subject, space, theme.soil_colour(index), subject.label)
    canvas.layout["margin"]["r"] = 80
