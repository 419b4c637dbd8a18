"""What the charts against suction share: the axis, the untested stretch, and one style for each soil or model."""

from collections.abc import Callable, Sequence

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Panel
from viz.figures.drawing import markers, pooled
from viz.figures.drawing.compatibility import note_repeats
from viz.figures.drawing.suction_axis import suction_axis
from viz.figures.subject import Subject, describe_tests, suction_reach
from viz.soil.arrays import Array

_FAINT = 0.45
# An upright label needs about this share of the axis.
_ROOM_FOR_A_LABEL = 0.38
# A logarithmic axis shrinks the margin past the last test to less than this share, which is not worth a shade.
_THINNEST_STRIP = 0.03
# With no tests, a logarithmic axis ends this many times as high as it starts.
_SPAN_WITHOUT_TESTS = 1e4


def chart_axis(found: Sequence[Subject], canvas: Canvas, max_suction: float | None, log: bool | None) -> Axis:
    reach = suction_reach(found, max_suction, canvas)
    return suction_axis(canvas, found, reach, log, include=[reach / _SPAN_WITHOUT_TESTS])


def suction_grid(subject: Subject, axis: Axis) -> Array:
    return geometry.mesh_suctions(subject.model, axis.low, axis.high, axis.spaced(150 if axis.log else 80))


def shade_untested(panel: Panel, found: Sequence[Subject]) -> None:
    ranges = [subject.tested for subject in found if subject.tested]
    if not ranges:
        return
    x, y = panel.axes
    legend = theme.BEYOND_TESTS if panel.canvas.strength_kind.is_against_suction else theme.OUTSIDE_TESTS
    for start, end in ((x.low, min(low for low, _ in ranges)), (max(high for _, high in ranges), x.high)):
        if end > start and (not x.log or np.ptp(x.shares([start, end])) > _THINNEST_STRIP):
            corners = [[start, y.low], [end, y.low], [end, y.high], [start, y.high]]
            panel.area("untested", corners, theme.UNTESTED, legend=legend)


def _part(curve: Array, low: float, high: float) -> list[Array]:
    """The piece of a curve between two suctions, if it has one."""
    suctions = np.unique(np.clip([low, *curve[:, 0], high], max(low, curve[0, 0]), min(high, curve[-1, 0])))
    return [np.column_stack([suctions, np.interp(suctions, *curve.T)])] if len(suctions) > 1 else []


def draw_curves(
    panel: Panel,
    found: Sequence[Subject],
    curves: Sequence[Array],
    legend: str | None = None,
    *,
    are_against_suction: bool = True,
) -> None:
    """The shading is outside every soil's tests, so where their ranges differ, each curve is faint outside its own."""
    note_repeats(panel.canvas, found)
    ranges_differ = are_against_suction and len({subject.tested for subject in found if subject.tested}) > 1
    for index, (subject, curve) in enumerate(zip(found, curves, strict=True)):
        colour, dash = panel.canvas.series_colour(index, len(found)), theme.pick(theme.DASHES, index)
        label = subject.label_with_provenance if len(found) > 1 else legend
        firm = [curve]
        if ranges_differ and subject.tested and panel.canvas.shows("untested"):
            low, high = subject.tested
            faint = [*_part(curve, -np.inf, low), *_part(curve, high, np.inf)]
            panel.lines("envelopes", faint, colour, width=1.2, dash=dash, readout=True, opacity=_FAINT)
            firm = _part(curve, low, high) or [curve[:1] * np.nan]  # One suction has no line, but has its legend.
        panel.lines("envelopes", firm, colour, width=2, dash=dash, legend=label, readout=True)
    if ranges_differ:
        nowhere, words = [[[np.nan, np.nan]]], "Faint: outside that soil's tests"
        panel.lines("untested", nowhere, theme.INK, width=1.2, legend=words, opacity=_FAINT)


def measured_points(found: Sequence[Subject], values: Callable[[Subject], Array]) -> list[tuple[int, Array]]:
    """Each soil's points once, with the index of its first subject."""
    first = {id(subject.tests): index for index, subject in reversed(list(enumerate(found))) if subject.tests}
    return [(index, values(found[index])) for index in sorted(first.values())]


def draw_points(
    panel: Panel, found: Sequence[Subject], soils: Sequence[tuple[int, Array]], legend: str | None = None
) -> None:
    for number, (index, points) in enumerate(soils):
        subject, colour = found[index], panel.canvas.series_colour(index, len(found))
        assert subject.tests is not None
        shades = subject.test_colours(theme.SuctionColours(subject.tests.suction))
        if len(soils) > 1:
            shades = theme.shades(colour, subject.tests.used)
        x, y = panel.axes
        inside = (points >= [x.low, y.low]) & (points <= [x.high, y.high])
        ids = np.flatnonzero(inside.all(axis=1)).tolist()
        name = f"{subject.label}, tests" if len(soils) > 1 else legend
        if len(soils) > len(theme.SYMBOLS):
            markers.require_markers(len(soils))
            hover, own = describe_tests(subject.tests, panel.canvas), [shades[i] for i in ids]
            markers.draw_marker(panel, "points", number, points[ids], own, hover=[hover[i] for i in ids], ids=ids)
            markers.list_marker(panel, "points", number, subject.label, colour)
            continue
        symbol = theme.pick(theme.SYMBOLS, index)
        pooled.mark_tests(panel, "points", subject.tests, points, shades, ids, symbol=symbol, legend=name)


def added_strength(subject: Subject) -> Array:
    """τ_s of each test, given the model's c′, and its φ′ at the test's suction."""
    assert subject.tests is not None
    return subject.tests.moved_to(subject.model) - subject.model.cohesion


def mark_suction(panel: Panel, point: Sequence[float], text: str) -> None:
    """A dotted line from the axis up to a point on a curve, with its label along it.

    Under a low point there is no room for the label, so the line goes on and the label stands over the curve.
    """
    (suction, height), low, span = point, panel.y.low, panel.y.high - panel.y.low
    if not panel.x.low < suction < panel.x.high:
        return
    is_low = bool(text) and height - low < _ROOM_FOR_A_LABEL * span
    top = height + 1.1 * _ROOM_FOR_A_LABEL * span if is_low else height
    beside = np.array([[suction, height if is_low else low], [suction, top]])
    panel.lines("marks", [[(suction, low), (suction, top)]], theme.MUTED, width=1, dash="dot")
    at = beside[0] + (0.6 if is_low else 0.42) * (beside[1] - beside[0])
    if text:
        panel.label("marks", at, text, colour=theme.MUTED, along=beside, upright=True)
