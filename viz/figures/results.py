"""Any quantity of the tests or of the levels against any other."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Panel, Spec
from viz.figures.drawing import markers, pooled
from viz.figures.drawing.base_canvas import BaseCanvas
from viz.figures.drawing.compatibility import checked_overlay, note_repeats
from viz.figures.drawing.marking import groups_by_name, has_few_values, written
from viz.figures.drawing.suction_axis import suction_axis
from viz.figures.quantities import (
    Quantities,
    Quantity,
    confining_name,
    level_means,
    name_among,
    no_such_quantity,
    quantities_of,
    strength_name,
    third_axis_name,
)
from viz.figures.registry import figure
from viz.figures.subject import Drawable, Subject, as_fitted, subjects
from viz.messages import Remedy
from viz.soil.arrays import Array
from viz.soil.strength import WORKED_BACK
from viz.soil.tests import Tests, group_levels

MOST_PANELS = 4
# An axis that does not start at zero spans at least this share of its values' size, so that noise looks small.
_LEAST_SPAN = 0.2
_MARGIN, _GAP = 0.08, 0.04


@dataclass(frozen=True)
class _Soil:
    """A set, and for each of its tests the number of the group that it is marked as."""

    subject: Subject
    tests: Tests
    quantities: Quantities
    groups: Array


def _names(given: str | Sequence[str], quantities: Quantities) -> list[str]:
    """Several may stand in one text, with commas between them. A header may hold a comma too."""
    names = []
    for text in [given] if isinstance(given, str) else map(str, given):
        for part in [text] if name_among(text, quantities) else text.split(","):
            if (name := name_among(part, quantities)) is None:
                raise no_such_quantity(part.strip(), quantities)
            names.append(name)
    return list(dict.fromkeys(names))


def chosen_names(
    tests: Tests, quantities: Quantities, x: str | None, y: str | Sequence[str] | None
) -> tuple[str, list[str]]:
    """By default, c and φ against the levels if those have their own lines, and otherwise each test's strength."""
    level, across, up = third_axis_name(tests), _names(x or (), quantities), _names(y or (), quantities)
    if len(across) > 1:
        raise InputError("The panels share one x axis. Give one name for it, and several for y", Remedy(y=...), ".")
    if len(up) > MOST_PANELS:
        raise InputError(f"One figure has room for {MOST_PANELS} panels, and these are {len(up)}. Give fewer names.")
    x = across[0] if across else level if level and level not in up else confining_name(tests)
    has_lines = "phi" in quantities and np.isfinite(quantities["phi"].values).sum() > 1
    are_planned = has_lines and has_few_values(tests.suction)
    return x, up or (["cohesion", "phi"] if x == level and are_planned else [strength_name(tests)])


def _usual_mark(tests: Tests, x: str, y: Sequence[str]) -> str | None:
    """Of the two things that a programme varies, one that is not on an axis."""
    varied = {third_axis_name(tests): tests.suction, confining_name(tests): tests.confining}
    names = (name for name, values in varied.items() if name and len(group_levels(values)[0]) > 1)
    return next((name for name in names if name != x and name not in y), None)


def _values(soil: _Soil, name: str, by_level: bool) -> Array:
    quantity = soil.quantities[name]
    return level_means(soil.tests, quantity.values) if by_level and not quantity.is_of_levels else quantity.values


def _points(soil: _Soil, x: str, y: str, by_level: bool) -> Array:
    if not soil.quantities.keys() >= {x, y}:
        return np.zeros((0, 2))
    return np.column_stack([_values(soil, x, by_level), _values(soil, y, by_level)])


def _axis(canvas: Canvas, soils: Sequence[_Soil], name: str, quantity: Quantity, values: Array, log: Any) -> Axis:
    low, high = float(values.min()), float(values.max())
    if name == "suction":
        axis = suction_axis(canvas, [soil.subject for soil in soils], (1 + _MARGIN) * high, log)
        return suction_axis(canvas, [soil.subject for soil in soils], 1.6 * high, log) if axis.log else axis
    if quantity.from_zero:
        low, high = min(low, 0), max(high, 0)
    spare = max(_LEAST_SPAN * max(abs(low), abs(high)) - (high - low), 0) / 2
    margin = spare + _MARGIN * (high - low) or 1.0
    start = 0 if low >= 0 > low - margin else low - margin
    return Axis(quantity.title, start, high + margin, quantity.unit, name=theme.slug(name))


def _hover(canvas: BaseCanvas, heads: Sequence[str], shown: Sequence[Quantity], points: Array) -> list[str]:
    return [
        "<br>".join(
            [f"<b>{head}</b>"]
            + [f"{q.symbol or q.label} = {written(canvas, q, value)}" for q, value in zip(shown, point, strict=True)]
        )
        for head, point in zip(heads, np.nan_to_num(points), strict=True)
    ]


def _join(panel: Panel, points: Array, colour: str, dash: str) -> None:
    """A line through points that are each at their own planned x. Among others it would only zigzag."""
    if len(points) > 1 and len(group_levels(points[:, 0])[0]) == len(points):
        panel.lines("envelopes", [points[np.argsort(points[:, 0])]], colour, width=1, dash=dash)


def _draw_levels(
    panel: Panel, soils: Sequence[_Soil], place: int, points: Array, shown: Sequence[Quantity], are_joined: bool
) -> None:
    soil, canvas = soils[place], panel.canvas
    assert soil.subject.fit
    levels, kind = soil.subject.fit.levels, soil.tests.strength_kind
    colour, known = canvas.series_colour(place, len(soils)), np.isfinite(points).all(axis=1)
    hover = _hover(canvas, [f"At {kind.third_axis.at(level.suction)}" for level in levels], shown, points)
    own_phi = np.array([level.own_phi for level in levels])
    if are_joined and has_few_values(soil.tests.suction):
        _join(panel, points[known], colour, theme.pick(theme.DASHES, place))
    for is_own in (True, False):
        ids = np.flatnonzero(known & (own_phi == is_own))
        texts = [hover[i] for i in ids]
        if is_own:  # The set's marker in the legend.
            number = _marker_number(0, place, soils)
            markers.draw_marker(panel, "points", number, points[ids], [colour] * len(ids), size=7.5, hover=texts)
        else:
            symbol = theme.pick(theme.SYMBOLS, place)
            panel.markers("points", points[ids], colour, hover=texts, size=7.5, symbol=symbol, hollow=True)
        if ids.size and not is_own:
            words = f"With the model's {kind.symbols['phi']}, for want of the level's own"
            panel.legend_marker("points", words, theme.INK, size=7.5, hollow=True, is_last=True)


def _draw_tests(
    panel: Panel, soils: Sequence[_Soil], place: int, points: Array, shown: Sequence[Quantity], are_joined: bool
) -> None:
    """One set's groups differ in colour and marker. Among several sets, colour is the set's."""
    soil, canvas = soils[place], panel.canvas
    tests, known = soil.tests, np.isfinite(points).all(axis=1)
    heads = [
        theme.as_text(name) + " (left out)" * (not used) for name, used in zip(tests.names, tests.used, strict=True)
    ]
    hover, is_marked = _hover(canvas, heads, shown, points), any(each.groups.any() for each in soils)
    for group in np.unique(soil.groups):
        ids = np.flatnonzero(known & (soil.groups == group))
        is_coloured_by_group = is_marked and len(soils) == 1
        colour = markers.colour_of(group) if is_coloured_by_group else canvas.series_colour(place, len(soils))
        if are_joined:
            _join(panel, points[ids[tests.used[ids]]], colour, theme.pick(theme.DASHES, place))
        number = _marker_number(group, place, soils)
        shades, texts = theme.shades(colour, tests.used[ids]), [hover[i] for i in ids]
        markers.draw_marker(panel, "points", number, points[ids], shades, size=7.5, hover=texts, ids=ids.tolist())
    if not tests.used[known].all():
        pooled.list_left_out(panel, "points")


def _marker_number(group: int, place: int, soils: Sequence[_Soil]) -> int:
    """A group has a shape and a set has a fill, so that they can be told apart in black and white."""
    most_groups = 1 + max(int(soil.groups.max()) for soil in soils)
    if most_groups == 1:
        return place
    return group + place * len(markers.SHAPES) if most_groups <= len(markers.SHAPES) else group


def _legend(panel: Panel, soils: Sequence[_Soil], groups: Sequence[str]) -> None:
    for number, name in enumerate(groups):
        markers.list_marker(panel, "points", number, name, markers.colour_of(number) if len(soils) == 1 else theme.INK)
    for place, soil in enumerate(soils if len(soils) > 1 else ()):
        colour = panel.canvas.series_colour(place, len(soils))
        markers.list_marker(panel, "points", _marker_number(0, place, soils), soil.subject.label, colour)


def _draw_equality(panel: Panel) -> None:
    ends = np.array([[0, 0], [1, 1]]) * min(panel.x.high, panel.y.high)
    panel.lines("marks", [ends], theme.MUTED, width=1, dash="dash")
    panel.label("marks", 0.3 * ends[1], "<i>χ</i> = <i>S</i>", "above left", theme.MUTED, along=ends)


def _marked_soils(
    canvas: Canvas, found: Sequence[Subject], sets: Sequence[tuple[Tests, Quantities]], mark_by: str | None
) -> tuple[list[_Soil], list[str]]:
    groups, order = groups_by_name(canvas, sets, mark_by) if mark_by else ([], [])
    if len(order) > markers.COUNT:
        raise InputError(f"Only {markers.COUNT} markers can be told apart, and {mark_by!r} has {len(order)} values.")
    ends = np.cumsum([len(tests) for tests, _ in sets])
    numbers = np.array([order.index(group) for group in groups]) if groups else np.zeros(ends[-1], int)
    each = zip(found, sets, np.split(numbers, ends[:-1]), strict=True)
    return [_Soil(subject, tests, quantities, own) for subject, (tests, quantities), own in each], order


def _remarks(soil: _Soil, names: Sequence[str], quantities: Quantities, by_level: bool) -> list[str]:
    """What a reader would otherwise take for a measurement."""
    symbols = {name: quantities[name].symbol or quantities[name].label for name in names}
    lines = [f"{symbols[name]} is worked back from strength" for name in names if name in WORKED_BACK]
    averaged = [name for name in names if not quantities[name].is_of_levels and name != third_axis_name(soil.tests)]
    return lines + [f"{symbols[name]} is each level's mean" for name in averaged if by_level]


def _tell_of_missing(canvas: Canvas, soils: Sequence[_Soil], point_sets: Sequence[Array], x: str, y: str) -> None:
    if not np.isfinite(np.vstack(point_sets)).all(axis=1).any():
        raise InputError(f"No test or level has both {x!r} and {y!r}. Choose another pair.")
    for soil, points in zip(soils, point_sets, strict=True):
        missing, whose = int((~np.isfinite(points).all(axis=1)).sum()), f" of {soil.tests.name}" * (len(soils) > 1)
        if not len(points):
            canvas.note(f"The tests{whose} do not have both {x!r} and {y!r}, and are not in that panel.")
        elif missing:
            canvas.note(f"{missing} of {len(points)} points{whose} lack {x!r} or {y!r}, and are not drawn.")


@figure(
    "results",
    "Any results",
    "Results of the tests, or of each level's own line.",
    lambda subject: subject.tests is not None and len(subject.tests) > 1,
    overlays=True,
    most_models=1,
    on_request="y",
    takes="varies",
)
def results_plot(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    x: str | None = None,
    y: str | Sequence[str] | None = None,
    mark_by: str | None = None,
    log: bool | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Any quantity of the tests or the levels against any other, with a panel for each name in `y`.

    The names are those of `Fit.test_results` and `Fit.levels`, and the headers of the table's numeric columns. Beside a
    quantity of the levels, one of the tests is each level's mean.

    >>> import viz
    >>> results_plot(viz.read("example:nonlinear"), x="suction", y="chi").layout.yaxis.title.text
    "Bishop's parameter, <i>χ</i>"
    """
    canvas = Canvas(unit, hide, title)
    found = checked_overlay(canvas, [as_fitted(each) for each in subjects(subject, tests)])
    sets = [(each.tests, quantities_of(each.tests, each.fit)) for each in found if each.tests]
    if len(sets) < len(found):
        raise InputError("Results are those of tests. Give a file of them.")
    if len({tests.strength_kind for tests, _ in sets}) > 1:
        raise InputError("These sets are of different kinds of strength, which cannot share axes. Draw each alone.")
    markers.require_markers(len(found))
    note_repeats(canvas, found)
    # Where the sets word a quantity differently, one with suction has the more general words.
    by_suction = sorted(sets, key=lambda each: not each[0].has_suction)
    quantities: Quantities = {}
    for _, own in by_suction:
        quantities |= {name: each for name, each in own.items() if name not in quantities}
    first = by_suction[0][0]
    x, up = chosen_names(first, quantities, x, y)
    by_levels = [quantities[x].is_of_levels or quantities[name].is_of_levels for name in up]
    if mark_by and all(by_levels):
        canvas.note("Each point is a whole level, so no test is marked. Draw a quantity of the tests to mark them.")
    mark = None if all(by_levels) else mark_by or _usual_mark(first, x, up)
    soils, groups = _marked_soils(canvas, found, sets, mark)
    are_joined = (
        {x, name_among(mark or "", quantities)} <= {third_axis_name(first), confining_name(first), None}
        and all(has_few_values(tests.confining) and has_few_values(tests.suction) for tests, _ in sets)
        and (mark is None or name_among(mark, quantities) is not None)
    )

    drawn = [[_points(soil, x, name, by_level) for soil in soils] for name, by_level in zip(up, by_levels, strict=True)]
    known = [points[np.isfinite(points).all(axis=1)] for points in map(np.vstack, drawn)]
    for name, point_sets in zip(up, drawn, strict=True):
        _tell_of_missing(canvas, soils, point_sets, x, name)

    x_axis, lowest = _axis(canvas, soils, x, quantities[x], np.vstack(known)[:, 0], log), None
    height = (1 + _GAP) / len(up)
    for row in reversed(range(len(up))):
        name, shown, bottom = up[row], (quantities[x], quantities[up[row]]), (len(up) - 1 - row) * height
        y_axis = _axis(canvas, soils, name, shown[1], known[row][:, 1], log)
        panel = canvas.panel(x_axis, y_axis, up=(bottom, min(bottom + height - _GAP, 1)), follows=lowest)
        lowest = lowest or panel
        if y_axis.low < 0:
            panel.zero_line()
        if {x, name} == {"chi", "saturation"}:
            _draw_equality(panel)
        for place, points in enumerate(drawn[row]):
            if len(points) and by_levels[row]:
                _draw_levels(panel, soils, place, points, shown, x == third_axis_name(first))
            elif len(points):
                _draw_tests(panel, soils, place, points, shown, are_joined)
        panel.key(_remarks(soils[0], [x, name], quantities, by_levels[row]))
    _legend(panel, soils, groups)
    canvas.meta["legend_under"] = True  # Under the panels, where its markers cannot pass for tests.
    canvas.meta["aspect"] = 0.72 if len(up) == 1 else 0.5 * len(up)
    return canvas.spec()
