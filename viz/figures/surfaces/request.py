"""From what a surface figure is asked for to its scene: how far it reaches, which circles it has, and its panels."""

import dataclasses
import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz.errors import InputError
from viz.figures import theme
from viz.figures.canvas import Canvas
from viz.figures.drawing import layers, stress_paths
from viz.figures.drawing.compatibility import note_repeats
from viz.figures.drawing.ideal_paths import IdealTests
from viz.figures.registry import other_figure
from viz.figures.subject import (
    Subject,
    failure_tests,
    on_other_branch,
    retention_of,
    stresses,
)
from viz.figures.surfaces import height_field
from viz.figures.surfaces.measured_paths import draw_moving_paths, moving_paths
from viz.figures.surfaces.scene import Scene, SceneOptions, solid_reach, surface_end
from viz.figures.surfaces.shown_circles import shown_circles, usual_circles, usual_sigma3
from viz.figures.surfaces.soils import draw_in_panels, draw_kf_lines, draw_one, draw_together
from viz.geometry import STRESS, SUCTION
from viz.messages import Remedy
from viz.rounding import round_up
from viz.soil.arrays import Array
from viz.soil.paths import StressPath
from viz.soil.tests import Tests
from viz.style.meta import MOST_PANELS

# The solid runs this far past the ideal paths, in stress and in suction.
_PAST_PATHS = 1.12, 1.25
# In kPa. A soil with no cohesion has no strength at zero.
_LEAST_SIGMA3 = 1.0


@dataclass(frozen=True, kw_only=True)
class SurfaceRequest:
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


def _reach_with_paths(found: Sequence[Subject], asked: SurfaceRequest, reach: float, farthest: float) -> float:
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


def draw_scene(canvas: Canvas, found: list[Subject], asked: SurfaceRequest) -> tuple[Scene, theme.SuctionColours]:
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
        draw_together(scene, asked.ideal)
    elif len(found) > 1:
        draw_in_panels(scene, shown, asked.ideal)
    else:
        draw_one(scene, scene.fields[0], shown[0], theme.SURFACE, asked.ideal, is_alone=True)
        colours = theme.SuctionColours(drawn[0].suction)
        has_few = drawn[0].is_triaxial and not layers.are_many(drawn[0])
        if asked.space == "mohr" and not colours.is_scale and (has_few or circles(drawn[0]).any()) and not asked.ideal:
            draw_kf_lines(scene, shown[0], colours)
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
