"""Soils drawn in a scene, each as a surface with its tests: alone, together or in panels."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.drawing import layers, markers
from viz.figures.drawing.ideal_paths import IdealTests, draw_ideal_paths
from viz.figures.drawing.levels import level_names, name_at_tests
from viz.figures.subject import (
    Subject,
    are_mean_and_design,
    line_suctions,
)
from viz.figures.surfaces import height_field, marks
from viz.figures.surfaces.points import draw_points
from viz.figures.surfaces.scene import Scene
from viz.geometry import SUCTION
from viz.soil.arrays import Array
from viz.soil.tests import group_levels

# With this many tests, large points would hide each other.
_SMALL_POINTS_FROM = 60
_PAST_TOPS = 1.25


def _levels(scene: Scene, subject: Subject, colours: theme.SuctionColours) -> Array:
    """The suctions that get a line on the surface."""
    if colours.is_scale and scene.y.linear_below:
        return scene.y.decades()
    levels = line_suctions(colours, subject)
    return levels[(levels >= scene.y.low) & (levels <= scene.far)]


def _draw_tests(scene: Scene, subject: Subject, colours: Sequence[str], symbol: str | None = None) -> None:
    """With many circles, or several soils (each with its `symbol`), the circles are faint."""
    tests, panel = subject.tests, scene.panel
    assert tests is not None
    has_circles = tests.is_triaxial and scene.space == "mohr"
    is_hidden = "circles" in panel.canvas.hidden and tests.is_triaxial
    # A hidden layer is asked for too, so that it stays in the list of those that can be shown.
    if (scene.circles(tests).any() or is_hidden) and panel.canvas.shows("circles"):
        ids = np.flatnonzero(scene.circles(tests)).tolist()
        is_part = subject.fit is not None and len(ids) < len(tests) and not symbol
        legend = None
        if is_part and ids and len(scene.found) == 1 and not scene.canvas.is_schematic:
            confinement = scene.canvas.stress(float(tests.sigma3[ids].mean()))
            legend = f"Mohr circles from {theme.SIGMA3}{tests.strength_kind.stress_mark(True)} = {confinement}"
        faint = len(ids) > layers.FEW_TESTS or symbol is not None
        layers.draw_circles(panel, tests, colours, ids, faint=faint, legend=legend)
    size = 6.5
    if len(tests) >= _SMALL_POINTS_FROM:
        size = 5
    layer = "tangents" if has_circles else "points"
    surface = "the surface"
    if symbol:  # Among several, the legend must say which.
        is_shared = sum(each.tests is tests for each in scene.found) > 1
        surface = subject.label if is_shared else "its own surface"
        surface = "the mean" if are_mean_and_design(scene.found) else surface
    draw_points(
        panel,
        layer,
        subject,
        scene.space,
        colours,
        size=size,
        symbol=symbol or "circle",
        surface=surface,
        beside=scene.found if len(scene.found) > 1 else (),
    )


def _has_contours(scene: Scene, subject: Subject) -> bool:
    """They show a curved shape, and the strength among scattered tests. On a plane with few tests they add nothing."""
    if scene.canvas.contour_step is not None or scene.canvas.is_schematic:
        return scene.canvas.contour_step is not None
    is_plane = subject.model.is_planar and subject.model.is_straight and not scene.y.log
    is_scattered = subject.tests is not None and theme.SuctionColours(subject.tests.suction).is_scale
    return not is_plane or (is_scattered and not scene.has_moving_paths) or len(scene.found) > 1


def _name_levels(scene: Scene, layer: str, lines: Sequence[Array], colours: theme.SuctionColours) -> None:
    """From the right, the ends of the lines lie on the side that holds φ^b, so their names stand over them."""
    for line, text in zip(lines, level_names(scene.canvas, [line[0, SUCTION] for line in lines]), strict=True):
        suction, colour = line[0, SUCTION], colours(line[0, SUCTION])
        if scene.canvas.is_schematic and not suction:  # The suction axis starts there.
            continue
        if scene.view.side == "left" or not scene.far:
            scene.panel.label(layer, line[-1], text, colour=colour, along=line)
        else:
            at = scene.fields[0].section((0.05 if suction == scene.far else 0.8) * scene.end, suction)
            scene.panel.label(layer, at, text, "above left", colour, along=line)


def draw_one(
    scene: Scene,
    field: height_field.HeightField,
    shown: Subject,
    colour: str,
    ideal: IdealTests | None,
    *,
    is_alone: bool,
) -> Array:
    """One surface with its tests and ideal paths. Returns the suctions of its lines."""
    assert shown.tests is not None
    panel, colours = scene.panel, theme.SuctionColours(shown.tests.suction)
    levels, layer = _levels(scene, shown, colours), "envelopes" if scene.space == "mohr" else "kf"
    # A panel has no room for a label on each level.
    is_plain = colours.is_scale or not is_alone
    lines = [field.line(level) for level in levels]
    with scene.on_solid():
        if scene.far:
            has_contours = _has_contours(scene, field.subject)
            field = dataclasses.replace(field, marks_stresses=not scene.circles(shown.tests).all())
            height_field.draw_fill(panel, field, colour, is_plain=not has_contours)
            lined = [] if is_plain or layer in scene.canvas.hidden else levels.tolist()
            height_field.draw_edges(panel, field, lined, marks_tested=has_contours)
            if has_contours:
                symbol = theme.STRENGTH if scene.space == "mohr" else "<i>q</i> at failure"
                height_field.draw_contours(panel, field, f"{symbol} ({scene.canvas.unit})")
    scene.extension(field)
    # A level that is named at its end needs no line down to its tick.
    scene.sides([field], levels if is_plain or scene.view.side == "right" else np.zeros(0))
    with scene.on_solid():
        if is_plain:
            # Suction is read off its axis, along these lines, so colour is left free to show the tests.
            panel.lines(layer, [line for line in lines if line[0, SUCTION] == shown.start], width=1.6, readout=True)
            others = [line for line in lines if shown.start != line[0, SUCTION] < scene.far]
            panel.lines(layer, others, theme.SURFACE_MESH, width=0.7, readout=True)
            shades = theme.shades(theme.POINTS, shown.tests.used)
        else:
            layers.draw_failure_lines(panel, layer, lines, colours, labelled=False)
            shades = shown.test_colours(colours)
    if not is_plain and layer in scene.canvas.hidden and not scene.canvas.is_schematic:
        name_at_tests(panel, shown.tests, layers.points_at_failure(shown.tests, shown.model, scene.space), scene.space)
    elif not is_plain:
        _name_levels(scene, layer, lines, colours)
    tests, has_circle = shown.tests, scene.circles(shown.tests)
    if not is_plain and scene.far:
        level_of = group_levels(tests.suction)[1]
        for index, level in enumerate(colours.levels):
            if scene.y.low < level <= scene.far and (standing := has_circle & (level_of == index)).any():
                scene.base_line(field, level, tests.sigma1[standing].max(), colours(level))
    if is_alone:
        first_few = np.flatnonzero(has_circle)[: layers.FEW_TESTS]
        circles = [geometry.mohr_circle(tests.sigma3[i], tests.sigma1[i], tests.suction[i]) for i in first_few]
        marks.draw_marks(scene, circles)
        if scene.canvas.is_schematic:
            marks.name_stresses_at_failure(scene, tests)
    if (is_alone and not ideal) or field.subject.tests:
        _draw_tests(scene, shown, shades)
    if ideal:
        for start in (each for each in ideal.suctions if each and scene.canvas.shows("paths")):
            is_level = not is_plain and start in levels
            scene.base_line(field, start, scene.end, colours(start) if is_level else theme.MUTED)
        soil = "" if is_alone else field.subject.label
        draw_ideal_paths(panel, ideal, field.subject, scene.space, theme.INK if is_plain else colours, soil)
    return levels


def draw_together(scene: Scene, ideal: IdealTests | None) -> None:
    """Surfaces in one picture, each in its own colour, with its parameters in the legend."""
    panel, fields = scene.panel, scene.fields
    soils = {id(subject.tests): subject for subject in reversed(scene.found) if subject.tests}
    is_filled = len(fields) == 2 and bool(scene.far)
    scene.sides(fields, np.zeros(1), is_open=not is_filled)
    for index, field in enumerate(fields):
        subject, colour = field.subject, theme.soil_colour(index)
        if is_filled:
            with scene.on_solid():
                height_field.draw_stronger_part(panel, field, fields[1 - index], colour)
        legend = subject.in_one_line(scene.key(subject))
        height_field.draw_outline(panel, field, colour, dash=theme.pick(theme.DASHES, index), width=1.7, legend=legend)
        scene.extension(field)
        if scene.far:
            for other in (each for each in fields[:index] if not height_field.are_close(field, each)):
                height_field.draw_crossing(panel, field, other, "Where they cross")
        if ideal:
            draw_ideal_paths(panel, ideal, subject, scene.space, colour, subject.label)
        if soils.get(id(subject.tests)) is subject:
            assert subject.tests is not None
            own = colour if len(soils) > 1 else theme.INK
            shades = theme.shades(own, subject.tests.used)
            _draw_tests(scene, subject, shades, theme.pick(markers.SHAPES, index))
            if len(soils) > 1:
                panel.legend_marker("points", legend, colour, size=6.5, symbol=theme.pick(markers.SHAPES, index))


def draw_in_panels(scene: Scene, shown: Sequence[Subject], ideal: IdealTests | None) -> None:
    first = scene.fields[0]
    for index, (field, tests) in enumerate(zip(scene.fields, shown, strict=True)):
        with scene.canvas.facet(index):
            with scene.panel.of_soil(field.subject.label):
                draw_one(scene, field, tests, theme.soil_colour(index), ideal, is_alone=False)
            if index and scene.far and not height_field.are_close(field, first):
                height_field.draw_crossing(scene.panel, field, first, f"Where it crosses {first.subject.label}")
            scene.panel.key(field.subject.under_its_name(scene.key(field.subject)))


def draw_kf_lines(scene: Scene, subject: Subject, colours: theme.SuctionColours) -> None:
    """A dotted line through the tops of each level's circles. The first has the label.

    It stops a little past the last of those tops, clear of the marks for φ′ and φ^b.
    """
    tests, levels = subject.tests, colours.levels[colours.levels <= scene.far]
    assert tests is not None
    level_of, tops = group_levels(tests.suction)[1], np.where(scene.circles(tests), tests.p, 0)
    ends = [_PAST_TOPS * tops[level_of == index].max() or scene.end for index in range(len(levels))]
    ends = np.clip(ends, 0.6 * scene.end, scene.end).tolist()
    lines = [geometry.kf_line(subject.model, level, end) for level, end in zip(levels, ends, strict=True)]
    scene.panel.lines("kf", lines, colours.of(levels), width=1.3, dash="dot")
    if lines:
        at = geometry.section(subject.model, 0.6 * scene.end, levels[0], "lambe")
        scene.panel.label("kf", at, theme.KF, "below", colours(levels[0]), along=lines[0])
