"""The failure surface in 3D, in τ or in q."""

import dataclasses
import functools
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from viz import geometry
from viz.errors import InputError, choose
from viz.figures import theme
from viz.figures.canvas import Canvas, Spec
from viz.figures.drawing import layers, markers, stress_paths
from viz.figures.drawing.compatibility import checked_overlay, note_repeats
from viz.figures.drawing.ideal_paths import IdealTests, draw_ideal_paths, ideal_tests
from viz.figures.drawing.levels import level_names, name_at_tests
from viz.figures.registry import figure, other_figure, triaxial, unsaturated
from viz.figures.subject import (
    Drawable,
    Subject,
    are_mean_and_design,
    beside_their_means,
    failure_tests,
    line_suctions,
    on_other_branch,
    retention_of,
    stresses,
    subjects,
)
from viz.figures.surfaces import height_field, marks
from viz.figures.surfaces.measured_paths import draw_moving_paths, moving_paths
from viz.figures.surfaces.points import draw_points
from viz.figures.surfaces.scene import Scene, SceneOptions, solid_reach, surface_end
from viz.figures.surfaces.shown_circles import shown_circles, usual_circles, usual_sigma3
from viz.geometry import STRESS, SUCTION
from viz.messages import Message, Remedy
from viz.rounding import round_up
from viz.soil import terms
from viz.soil.arrays import Array
from viz.soil.paths import AXES, StressPath
from viz.soil.tests import Tests, group_levels
from viz.style.meta import MOST_PANELS

# With this many tests, large points would hide each other.
_SMALL_POINTS_FROM = 60
_PAST_TOPS = 1.25
# The solid runs this far past the ideal paths, in stress and in suction.
_PAST_PATHS = 1.12, 1.25
# In kPa. A soil with no cohesion has no strength at zero.
_LEAST_SIGMA3 = 1.0


@dataclass(frozen=True, kw_only=True)
class _Request:
    """What both figures take. `sigma3` and `suctions` say where to draw circles when there are no tests."""

    space: str
    options: SceneOptions
    max_suction: float | None
    sigma3: Sequence[float] | None
    suctions: Sequence[float] | None
    panels: bool | None
    highlight: int | None
    paths: Sequence[StressPath] = ()
    ideal: IdealTests | None = None
    all_circles: bool = False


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


def _draw_one(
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


def _draw_together(scene: Scene, ideal: IdealTests | None) -> None:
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


def _draw_in_panels(scene: Scene, shown: Sequence[Subject], ideal: IdealTests | None) -> None:
    first = scene.fields[0]
    for index, (field, tests) in enumerate(zip(scene.fields, shown, strict=True)):
        with scene.canvas.facet(index):
            with scene.panel.of_soil(field.subject.label):
                _draw_one(scene, field, tests, theme.soil_colour(index), ideal, is_alone=False)
            if index and scene.far and not height_field.are_close(field, first):
                height_field.draw_crossing(scene.panel, field, first, f"Where it crosses {first.subject.label}")
            scene.panel.key(field.subject.under_its_name(scene.key(field.subject)))


def _draw_kf_lines(scene: Scene, subject: Subject, colours: theme.SuctionColours) -> None:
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


def _reach_with_paths(found: Sequence[Subject], asked: _Request, reach: float, farthest: float) -> float:
    """The end of a suction axis that holds ideal paths, which go as far as `farthest`."""
    if asked.max_suction is None:
        return max(reach, farthest) if found[0].tests or not farthest else round_up(_PAST_PATHS[1] * farthest)
    if farthest > reach:
        raise InputError(
            f"An ideal path reaches a suction of {farthest:.4g} kPa, past the end of its axis. Draw more",
            Remedy(max_suction=round_up(farthest)),
            ".",
        )
    return reach


def _draw_scene(canvas: Canvas, found: list[Subject], asked: _Request) -> tuple[Scene, theme.SuctionColours]:
    reach = solid_reach(found, asked.max_suction, canvas)
    if asked.suctions is not None and asked.max_suction is None and found[0].tests is None:
        reach = float(stresses(asked.suctions, "suctions").max()) or reach
    sigma3 = usual_sigma3(found[0], reach) if asked.sigma3 is None else asked.sigma3
    suctions = asked.suctions
    if suctions is None and not any(subject.is_saturated for subject in found):
        suctions = [found[0].start, reach]
    path_extents = [asked.ideal.extent(subject, asked.space) for subject in found] if asked.ideal else []
    if asked.ideal:
        reach = _reach_with_paths(found, asked, reach, float(np.vstack(path_extents)[:, SUCTION].max()))
        sigma3, suctions = [max(asked.ideal.sigma3) or _LEAST_SIGMA3], sorted({0, *asked.ideal.suctions})
    moving = moving_paths(found, asked.space)
    if moving and not canvas.shows("paths"):
        moving = []
    if moving and asked.max_suction is None:
        reach = max(reach, *(float(path.line[:, SUCTION].max()) for path in moving))
        for subject in found:
            subject.require_values(reach)
    shown = [s.with_tests(failure_tests(s, sigma3, suctions, reach)) for s in found]
    if asked.sigma3 is None and asked.suctions is None and not asked.ideal:
        shown = [
            s.with_tests(usual_circles(s.tests)) if s.tests and not given.tests else s
            for s, given in zip(shown, found, strict=True)
        ]
    drawn = [subject.tests for subject in shown if subject.tests]
    if asked.space != "mohr":
        for tests in drawn:
            layers.require_triaxial(tests, "kf-surface")
    in_panels = len(found) > 2 if asked.panels is None else asked.panels
    is_together = len(found) > 1 and not in_panels
    if in_panels and len(found) > MOST_PANELS:
        raise InputError(
            f"One figure can show {MOST_PANELS} surfaces, and these are {len(found)}. Overlay fewer",
            Remedy(set=...),
            ", or compare them against suction",
            other_figure("suction", "suction_envelope"),
            ".",
        )
    # Soils in one picture are treated alike: if one has too many tests for circles, none has them.
    # A circle's top is its stress point in Lambe's axes. That explains a typed K_f surface, which has no tests to show.
    has_circles = asked.space == "mohr" or (asked.space == "lambe" and not found[0].tests and len(found) == 1)
    has_circles = has_circles and "circles" not in canvas.hidden
    has_circles = has_circles and (asked.all_circles or not (is_together and any(map(layers.are_many, drawn))))

    @functools.cache
    def circles(tests: Tests) -> Array:
        if asked.ideal and not asked.all_circles:  # The paths' own circles would be lost among them.
            return np.zeros(len(tests), bool)
        return shown_circles(tests, every=asked.all_circles, max_stress=asked.options.max_stress) & has_circles

    extents = [layers.extent_of(tests, "mohr")[circles(tests)] for tests in drawn]
    content = [*extents, *(layers.points_at_failure(s.tests, s.model, asked.space) for s in shown if s.tests)]
    content += [line for lines in stress_paths.path_lines(asked.paths, asked.space) for line in lines]
    end = None if asked.paths else surface_end(shown, asked.space, extents)
    if end and path_extents:
        end = max(end, _PAST_PATHS[0] * np.vstack(path_extents)[:, STRESS].max())
    path_extents += [path.line for path in moving]
    content += path_extents
    other = on_other_branch(found[0]) if len(found) == 1 else None
    options = asked.options
    if options.suction_runs is None and any(np.ptp(extent[:, SUCTION]) for extent in path_extents):
        options = dataclasses.replace(options, suction_runs="left")  # From the right, a falling suction is seen end on.
    scene = Scene(canvas, found, asked.space, content, reach=reach, options=options, end=end, beside=other)
    scene.circles, scene.has_moving_paths = circles, bool(moving)
    note_repeats(canvas, found, len(theme.SERIES) - 1 if is_together else len(found))
    if is_together:
        _draw_together(scene, asked.ideal)
    elif len(found) > 1:
        _draw_in_panels(scene, shown, asked.ideal)
    else:
        _draw_one(scene, scene.fields[0], shown[0], theme.SURFACE, asked.ideal, is_alone=True)
        colours = theme.SuctionColours(drawn[0].suction)
        has_few = drawn[0].is_triaxial and not layers.are_many(drawn[0])
        if asked.space == "mohr" and not colours.is_scale and (has_few or circles(drawn[0]).any()) and not asked.ideal:
            _draw_kf_lines(scene, shown[0], colours)
        layers.draw_highlight(scene.panel, drawn[0], asked.highlight, asked.space)
        branch = []
        if scene.beside:
            height_field.draw_outline(
                scene.panel,
                scene.beside,
                theme.soil_colour(0),
                dash="dash",
                width=1.6,
                legend=scene.beside.subject.label,
            )
            branch = [f"Filled: {retention_of(found[0]).data.branch} branch"]  # type: ignore[union-attr]
        scene.panel.key(scene.key(found[0]) + branch, right=scene.view.side == "left")
    draw_moving_paths(scene, moving, in_panels=len(found) > 1 and in_panels)
    return scene, theme.SuctionColours(np.concatenate([tests.suction for tests in drawn]))


@figure(
    "surface",
    "Failure surface",
    "Extended Mohr–Coulomb failure surface, with contours of strength and each test at its matric suction.",
    unsaturated,
    overlays=True,
    is_3d=True,
    is_main=True,
    companion="sections",
    in_total_stress=("Failure surface", "Failure surface in total stress, with each test at its {}."),
    most_models=3,
)
def failure_surface(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    sigma3: Sequence[float] | None = None,
    suctions: Sequence[float] | None = None,
    max_stress: float | None = None,
    max_suction: float | None = None,
    log: bool | None = None,
    suction_runs: str | None = None,
    panels: bool | None = None,
    all_circles: bool = False,
    path: str | Sequence[str] | None = None,
    sheared: float | None = None,
    schematic: bool = False,
    cut_suction: float | None = None,
    cut_stress: float | None = None,
    highlight: int | None = None,
    contour_step: float | None = None,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """The 3D failure surface of a fit or a model, or of several in a list or dict.

    With no tests it draws failure circles at the net confining stresses `sigma3` and the `suctions`. Unless you say,
    it chooses whether suction is on a `log` axis, whether it runs back to the left or the right, and whether several
    surfaces are printed in `panels`. Of many tests only a few have their circles drawn, unless you ask for
    `all_circles`. `path` adds ideal paths, with their growing circles. `hide` turns off layers, which
    docs/reference/figures.md lists.

    >>> import viz
    >>> viz.failure_surface(viz.Linear(14, 20, 12.4)).layout.scene.xaxis.range[0]
    0.0
    """
    canvas = Canvas(unit, hide, title, mark_by or by_sample, contour_step, schematic=schematic)
    found = checked_overlay(canvas, beside_their_means(subjects(subject, tests)))
    asked = _Request(
        space="mohr",
        options=SceneOptions(max_stress, log, suction_runs),
        max_suction=max_suction,
        sigma3=sigma3,
        suctions=suctions,
        panels=panels,
        highlight=highlight,
        all_circles=all_circles,
        ideal=ideal_tests(canvas, found, path=path, sigma3=sigma3, suctions=suctions, sheared=sheared),
    )
    scene, _ = _draw_scene(canvas, found, asked)
    scene.cut(cut_suction, cut_stress, are_together=len(found) > 1 and "facets" not in canvas.meta)
    return canvas.spec()


@figure(
    "kf-surface",
    Message(terms.KF, " surface"),
    f"The {theme.KF} surface in <i>p</i>–suction–<i>q</i> space, with the stress points at failure.",
    lambda subject: unsaturated(subject) and triaxial(subject),
    in_total_stress=("Surface in p and q", f"The {theme.KF} surface in total stress, with each test at its {{}}."),
    overlays=True,
    is_3d=True,
    most_models=3,
)
def kf_surface(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    axes: str = "lambe",
    paths: Sequence[StressPath] = (),
    path: str | Sequence[str] | None = None,
    sheared: float | None = None,
    skempton: Sequence[float] | None = None,
    sigma3: Sequence[float] | None = None,
    suctions: Sequence[float] | None = None,
    max_stress: float | None = None,
    max_suction: float | None = None,
    log: bool | None = None,
    suction_runs: str | None = None,
    panels: bool | None = None,
    schematic: bool = False,
    highlight: int | None = None,
    contour_step: float | None = None,
    by_sample: bool = False,
    mark_by: str | None = None,
    hide: Collection[str] = (),
    unit: str = "kPa",
    title: str | None = None,
    **style: Any,
) -> Spec:
    """The surface in p, suction and q, in `lambe` or `cambridge` axes, with stress points and any stress paths."""
    canvas = Canvas(unit, hide, title, mark_by or by_sample, contour_step, schematic=schematic)
    found = checked_overlay(canvas, beside_their_means(subjects(subject, tests)))
    records = stress_paths.paths_of(found[0], paths)
    asked = _Request(
        space=choose(axes, AXES, "p-q convention"),
        options=SceneOptions(max_stress, log, suction_runs),
        max_suction=max_suction,
        sigma3=sigma3,
        suctions=suctions,
        panels=panels,
        highlight=highlight,
        paths=records,
        ideal=ideal_tests(
            canvas, found, path=path, skempton=skempton, sigma3=sigma3, suctions=suctions, sheared=sheared
        ),
    )
    scene, colours = _draw_scene(canvas, found, asked)
    tests = found[0].tests
    drawn = [path for path in tests.paths if geometry.suction_moves(path)] if tests else []
    # Among several surfaces in one picture, colour means the soil.
    shade = colours if len(found) == 1 or "facets" in canvas.meta else lambda _: theme.MUTED
    stress_paths.draw_paths(scene.panel, records, axes, shade, tests, but=drawn)
    return canvas.spec()
