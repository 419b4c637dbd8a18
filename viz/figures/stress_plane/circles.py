"""Mohr circles and their envelopes in 2D."""

import contextlib
import dataclasses
import math
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from viz import geometry
from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Axis, Canvas, Panel, Spec
from viz.figures.drawing import layers, pooled
from viz.figures.drawing.compatibility import checked_overlay, require_one_for_schematic
from viz.figures.drawing.ideal_paths import IdealTests, draw_ideal_paths, ideal_tests
from viz.figures.drawing.levels import level_name, name_at_tests
from viz.figures.registry import figure
from viz.figures.stress_plane import schematic as schematic_marks
from viz.figures.stress_plane.overlaid import draw_overlaid
from viz.figures.subject import Drawable, Subject, beside_their_means, failure_tests, line_suctions, stresses, subjects
from viz.fitting.strength import fit
from viz.geometry import SHEAR
from viz.messages import Remedy
from viz.soil.arrays import Array
from viz.soil.models import Linear
from viz.soil.strength import StrengthModel
from viz.soil.terms import SIGMA1, SIGMA3
from viz.soil.tests import Tests, group_levels
from viz.soil.wetting import Wetting

# Scattered suctions are shared among this many panels.
_BANDS = 4
# The shear axis is at least this share of the stress axis. A few undrained circles get more.
_LEAST_HEIGHT, _LEAST_UNDRAINED_HEIGHT = 0.5, 0.72
# With no tests, a schematic has one circle at each suction.
_SCHEMATIC_SIGMA3 = (50,)


class _Group(NamedTuple):
    """What one panel holds: its heading, whether each test is in it, and the suctions of its envelopes."""

    heading: str
    members: Array
    levels: Array


def level_models(subject: Subject, suctions: Array, per_level: bool) -> list[StrengthModel]:
    """The model to draw at each suction: the subject's, or that level's own line as a model with no φ^b."""
    if not per_level:
        return [subject.model] * len(suctions)
    if subject.fit is None:
        raise InputError("Each level's own line comes from a fit. Draw a fit, or the model's lines.")
    if theme.SuctionColours(subject.fit.tests.suction).is_scale or not any(v.own_phi for v in subject.fit.levels):
        raise InputError(
            "Each suction's own line needs a few suctions, with tests at two stresses. Draw the model's lines instead."
        )
    levels = [min(subject.fit.levels, key=lambda level: abs(level.suction - suction)) for suction in suctions]
    return [
        Linear(level.cohesion, level.phi, 0)
        if level.own_phi and np.isclose(level.suction, suction, rtol=0.02)
        else subject.model
        for level, suction in zip(levels, suctions, strict=True)
    ]


def _total_tests(tests: Tests) -> Tests | None:
    """The circles in total stress, less the back pressure where that is known."""
    shift = tests.excess_pore_pressure if np.isfinite(tests.excess_pore_pressure).all() else tests.pore_pressure
    if not tests.is_triaxial or not np.isfinite(shift).all() or not shift.any() or (tests.sigma3 + shift < 0).any():
        return None
    return tests.replace(sigma3=tests.sigma3 + shift, deviator=tests.deviator, sigma1=None)


def _draw_total(panel: Panel, total: Tests) -> list[str]:
    circles = [geometry.mohr_circle(*ends) for ends in zip(total.sigma3, total.sigma1, strict=True)]
    less = ", less back pressure" if np.isfinite(total.excess_pore_pressure).all() else ""
    panel.lines("total", circles, theme.MUTED, width=1.2, dash="dash", legend=f"Total stress{less}")
    with contextlib.suppress(InputError):  # One test has a total circle, and no total envelope.
        model = fit(total).model
        panel.lines("total", [geometry.envelope(model, 0, panel.x.high)], theme.MUTED, width=1.8, dash="dash")
        if panel.canvas.shows("total"):
            return [f"Total: <i>c</i> = {panel.canvas.stress(model.cohesion)}, <i>φ</i> = {model.phi:.1f}°"]
    return []


def _draw_poles(panel: Panel, tests: Tests, model: StrengthModel) -> None:
    if not tests.is_triaxial:
        raise InputError("A direct shear test has no circle, and so no pole. Leave out the pole.")
    angles = np.broadcast_to(tests.angles_on(model), len(tests))
    ends = zip(tests.sigma3, tests.sigma1, angles, tests.extension, strict=True)
    planes = [
        geometry.failure_plane(minor, major, phi, extension=is_extension) for minor, major, phi, is_extension in ends
    ]
    panel.lines("marks", planes, width=1)
    panel.markers(
        "marks", [plane[0] for plane in planes], size=7, symbol="square", legend="Pole of the circle (origin of planes)"
    )
    largest = int(np.argmax(tests.q))
    angle = 45 + angles[largest] / 2 * (-1 if tests.extension[largest] else 1)
    text = "Failure plane" if panel.canvas.is_schematic else f"Failure plane, {angle:.1f}°"
    panel.label("marks", planes[largest].mean(axis=0), text, along=planes[largest])


def _state(state: Sequence[float]) -> Tests:
    values = stresses(state, "state")
    if len(values) not in (2, 3) or values[1] <= values[0]:
        raise InputError(
            "A state is net ",
            SIGMA3,
            ", a larger net ",
            SIGMA1,
            ", and perhaps a suction",
            Remedy(state=(50, 150, 0)),
            ".",
        )
    return Tests(sigma3=values[0], sigma1=values[1], suction=values[2:].sum(), is_measured=False)


def _draw_state(panel: Panel, model: StrengthModel, state: Tests, levels: Array) -> None:
    """Its circle with its factor of safety, and its own envelope if that is not drawn yet."""
    minor, major, suction = float(state.sigma3[0]), float(state.sigma1[0]), float(state.suction[0])
    factor, circle = (
        Wetting(model, minor, major, suction or 1).factor_of_safety(suction),
        geometry.mohr_circle(minor, major),
    )
    if not np.isclose(levels, suction).any():
        panel.lines("cut", [geometry.envelope(model, suction, panel.x.high)], width=1.2, dash="dash")
    where = f" at a suction of {panel.canvas.stress(suction)}" if model.knows_suction else ""
    verdict = "short of failure" if factor > 1 else "past failure"
    legend = f"State {verdict}" if panel.canvas.is_schematic else f"State{where}: {verdict}, <i>F</i> = {factor:.2f}"
    panel.lines("cut", [circle], width=2.2, dash="dash", legend=legend)


def _panel_groups(tests: Tests, colours: theme.SuctionColours, canvas: Canvas) -> list[_Group]:
    """A group for each suction. Scattered suctions go in bands."""
    levels, index = group_levels(tests.suction)
    if not colours.is_scale:
        return [_Group(level_name(canvas, level), index == i, levels[[i]]) for i, level in enumerate(levels)]
    bands = [(index >= part[0]) & (index <= part[-1]) for part in np.array_split(np.arange(len(levels)), _BANDS)]
    ends = [np.array([tests.suction[band].min(), tests.suction[band].max()]) for band in bands]
    return [
        _Group(f"{canvas.level(pair[0]).split()[0]} to {canvas.level(pair[1])}", band, pair)
        for band, pair in zip(bands, ends, strict=True)
    ]


def _starting_in(ideal: IdealTests, groups: Sequence[_Group], index: int) -> IdealTests | None:
    """The ideal tests that start nearer to this group's suctions than to any other's."""
    gaps = [np.abs(group.levels[:, None] - ideal.suctions).min(axis=0) for group in groups]
    starts = np.array(ideal.suctions)[np.argmin(gaps, axis=0) == index].tolist()
    return dataclasses.replace(ideal, suctions=starts) if starts else None


def _add_panel(canvas: Canvas, x: Axis, y: Axis, index: int, count: int) -> Panel:
    """One of `count` panels, two to a row. Several have short titles, and only along the foot and the left."""
    columns = 1 if count == 1 else 2
    rows = math.ceil(count / columns)
    row, column = divmod(index, columns)
    # Each panel gives up this share of the figure on a side where it has a neighbour.
    gap_across, gap_up = 0.03, 0.1 / rows
    left = column / columns + gap_across * column
    right = (column + 1) / columns - gap_across * (columns - 1 - column)
    bottom = 1 - (row + 1) / rows + (gap_up if row < rows - 1 else 0)
    top = 1 - row / rows - (gap_up if row else 0)
    if count > 1:
        is_lowest = index >= count - columns
        x = Axis(f"<i>σ</i>{canvas.strength_kind.stress_mark(True)}" if is_lowest else "", 0, x.high, name="stress")
        y = Axis("" if column else "<i>τ</i>", 0, y.high, name="shear")
    return canvas.panel(x, y, across=(left, right), up=(bottom, top), equal=True)


def _level_key(canvas: Canvas, subject: Subject, model: StrengthModel, suction: float) -> str:
    """The c and φ′ of one suction's envelope. It says so if the suction has no line of its own."""
    if not model.is_straight:
        return "the model's curve"
    phi = subject.strength_kind.symbols["phi"]
    text = f"<i>c</i> = {canvas.stress(model.total_cohesion(suction))}, {phi} = {model.phi_at(suction):.1f}°"
    return f"{text} (the model's)" if model is subject.model else text


@figure(
    "circles",
    "Mohr circles",
    "The tests at failure, with the failure envelope.",
    lambda subject: True,
    overlays=True,
    is_main=True,
    most_models=1,
)
def mohr_circles(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    panels: bool | None = None,
    per_level: bool = False,
    pole: bool = False,
    schematic: bool = False,
    state: Sequence[float] | None = None,
    path: str | Sequence[str] | None = None,
    sheared: float | None = None,
    sigma3: Sequence[float] | None = None,
    suctions: Sequence[float] | None = None,
    max_stress: float | None = None,
    highlight: int | None = None,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """Circles (or direct shear points) and envelopes, overlaid or in `panels`, of one soil or model or of several.

    `per_level` draws each suction's own envelope in place of the model's. `pole` adds the pole and failure plane.
    `state` is net σ3, net σ1 and perhaps a suction: a circle to set against its envelope. `path` adds ideal paths.
    """
    canvas = Canvas(unit, hide, title, mark_by or by_sample, schematic=schematic)
    found, *others = checked_overlay(canvas, beside_their_means(subjects(subject, tests)))
    require_one_for_schematic(canvas, [found, *others])
    if schematic and (panels or per_level):
        raise InputError(
            "A schematic marks the model's envelopes in one picture, so it has no panels and no line of each suction's "
            "own. Leave them out, or keep the numbers",
            Remedy(schematic=False),
            ".",
        )
    ideal = ideal_tests(canvas, [found, *others], path=path, sigma3=sigma3, suctions=suctions, sheared=sheared)
    if ideal:
        if per_level:
            raise InputError("Ideal paths end on the model's envelopes. Draw those", Remedy(per_level=False), ".")
        sigma3, suctions = None, ideal.suctions
    if others:
        if per_level or pole or state is not None:
            raise InputError(
                "Each suction's own line, the pole and a state are for one soil and one model. Leave them out."
            )
        draw_overlaid(
            canvas,
            [found, *others],
            "mohr",
            sigma3=sigma3,
            suctions=suctions,
            max_stress=max_stress,
            panels=panels,
            ideal=ideal,
        )
        return canvas.spec()
    if schematic and sigma3 is None and not found.is_saturated:
        sigma3 = _SCHEMATIC_SIGMA3
    drawn = failure_tests(found, sigma3, suctions, found.usual_suction())
    colours, total = theme.SuctionColours(drawn.suction), _total_tests(drawn)
    if total and pooled.is_large_pool(drawn):
        total = None  # They would double the many circles. Each sample's own figure has them.
    if state is not None:
        found.require_suction("factor of safety for a state")
    given = None if state is None else _state(state)
    shades = Subject(found.model, drawn).test_colours(colours)
    canvas.offer("panels", drawn.has_suction and not schematic)
    if panels and drawn.has_suction:
        groups = _panel_groups(drawn, colours, canvas)
    else:
        groups = [_Group("", np.ones(len(drawn), bool), line_suctions(colours, found))]
    only_paths = ideal is not None and found.tests is None
    content = [layers.extent_of(each, "mohr") for each in (None if only_paths else drawn, total, given) if each]
    content += [ideal.extent(found, "mohr")] if ideal else []
    all_levels = np.concatenate([group.levels for group in groups])
    x, y = layers.stress_axes(found, "mohr", content, [found], all_levels, max_stress=max_stress)
    if total and canvas.shows("total"):
        x = Axis("Normal stress, <i>σ</i>′ or <i>σ</i>", 0, x.high)
    top = min(y.high, layers.MOST_HEADROOM * max(points[:, SHEAR].max() for points in content))
    if per_level:  # A level's own line may lie above the model's.
        top *= 1.1
    least = _LEAST_UNDRAINED_HEIGHT if found.is_undrained and not pooled.is_large_pool(drawn) else _LEAST_HEIGHT
    y = Axis(y.title, 0, max(top, least * x.high))
    if schematic:
        y = schematic_marks.shear_axis(y, "mohr")
    for index, (heading, members, levels) in enumerate(groups):
        panel = _add_panel(canvas, x, y, index, len(groups))
        models = level_models(found, levels, per_level)
        lines = [geometry.envelope(model, level, x.high) for model, level in zip(models, levels, strict=True)]
        if not per_level:
            pooled.draw_bands(panel, found, "mohr", levels[[0, -1]] if colours.is_scale else levels)
        total_key = _draw_total(panel, total) if total else []
        labelled, colour = drawn.has_suction and not heading, layers.line_colour(drawn)
        layers.draw_failure_lines(panel, "envelopes", lines, colours, labelled=labelled, colour=colour)
        if not only_paths:
            layers.draw_tests(panel, drawn, found.model, shades, members)
        in_panel = ideal and _starting_in(ideal, groups, index)
        if in_panel:
            draw_ideal_paths(panel, in_panel, found, "mohr", colours)
        layers.draw_highlight(panel, drawn, highlight if highlight in np.flatnonzero(members) else None, "mohr")
        if labelled and "envelopes" in canvas.hidden and not only_paths:
            name_at_tests(panel, drawn, layers.points_at_failure(drawn, found.model, "mohr"), "mohr")
        at_failure = drawn.subset(members) if (schematic or pole) and not only_paths else None
        if only_paths and in_panel:
            at_failure = in_panel.failed(found)
        if schematic:
            schematic_marks.draw_marks(panel, found, at_failure, levels, "mohr")
        elif not heading and not per_level:
            layers.mark_envelope(panel, found, levels)
        if given and (
            not heading or index == np.abs(all_levels - given.suction[0]).argmin() * len(groups) // len(all_levels)
        ):
            _draw_state(panel, found.model, given, levels)
        if pole and at_failure:
            _draw_poles(panel, at_failure, found.model)
        own = [_level_key(canvas, found, *each) for each in zip(models, levels, strict=True)]
        remarks = found.inference + found.pool_size
        if heading:
            key = [f"{found.strength_kind.third_axis.short_symbol} = {heading}"]
            if per_level and len(own) == 1:
                key += own
            if index == 0:
                key += remarks
            panel.key(key, layer="heading")
        else:
            if per_level:
                key = [
                    f"{level_name(canvas, level)}: {text}" for level, text in zip(levels, own, strict=True)
                ] + remarks
            else:
                key = found.key(canvas)
            panel.key(key + total_key + _laboratory(drawn, canvas))
    if not schematic:
        panel.colour_bar(colours)
    canvas.layout["margin"]["r"] = 80
    return canvas.spec()


def _laboratory(tests: Tests, canvas: Canvas) -> list[str]:
    values = [canvas.stress(tests.reported["cohesion"])] if "cohesion" in tests.reported else []
    values += [f"{tests.reported['phi']:.1f}°"] if "phi" in tests.reported and not tests.undrained else []
    return [f"Laboratory: {', '.join(values)}"] if values else []
