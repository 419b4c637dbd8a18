"""The p-q plane: K_f lines, stress points and stress paths."""

import dataclasses
from collections.abc import Collection, Sequence
from typing import Any

from viz import geometry
from viz.errors import InputError, choose
from viz.figures import theme
from viz.figures.canvas import Canvas, Spec
from viz.figures.drawing import layers, pooled, stress_paths
from viz.figures.drawing.compatibility import checked_overlay, require_one_for_schematic
from viz.figures.drawing.ideal_paths import draw_ideal_paths, ideal_tests
from viz.figures.drawing.levels import level_name, name_at_tests
from viz.figures.registry import figure, triaxial
from viz.figures.stress_plane import schematic as schematic_marks
from viz.figures.stress_plane.circles import level_models
from viz.figures.stress_plane.overlaid import draw_overlaid
from viz.figures.subject import Drawable, Subject, beside_their_means, failure_tests, line_suctions, subjects
from viz.messages import Message, Remedy
from viz.soil import terms
from viz.soil.paths import AXES, StressPath
from viz.soil.tests import Tests


def _levels_stand_alone(subject: Subject) -> bool:
    fit = subject.fit
    # A pool is drawn for its one fit, which is what its band belongs to.
    if (
        fit is None
        or fit.tests.samples
        or not fit.model.is_straight
        or any(estimate.held for estimate in fit.parameters.values())
    ):
        return False
    are_few = len(fit.levels) > 1 and not theme.SuctionColours(fit.tests.suction).is_scale
    return are_few and all(level.own_phi for level in fit.levels)


@figure(
    "kf",
    Message(terms.KF, " lines"),
    f"Stress points at failure in the <i>p</i>–<i>q</i> plane, with {theme.KF} lines.",
    triaxial,
    overlays=True,
    most_models=1,
)
def kf_lines(
    subject: Drawable,
    tests: Tests | None = None,
    *,
    axes: str = "lambe",
    per_level: bool | None = None,
    panels: bool | None = None,
    schematic: bool = False,
    paths: Sequence[StressPath] = (),
    path: str | Sequence[str] | None = None,
    sheared: float | None = None,
    skempton: Sequence[float] | None = None,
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
    """A K_f line for each suction, in `lambe` or `cambridge` axes, with the paths of any raw logs.

    Each level gets its own line if all have one and nothing is held; `per_level` settles it either way.
    `path` adds ideal paths from each of `sigma3` and `suctions`. `skempton` is A, or (A, B), and adds the drained and
    the undrained one.
    """
    canvas = Canvas(unit, hide, title, mark_by or by_sample, schematic=schematic)
    found, *others = checked_overlay(canvas, beside_their_means(subjects(subject, tests)))
    choose(axes, AXES, "p-q convention")
    ideal = ideal_tests(
        canvas, [found, *others], path=path, skempton=skempton, sigma3=sigma3, suctions=suctions, sheared=sheared
    )
    if ideal:
        if per_level:
            raise InputError("Ideal paths end on the model's lines. Draw those", Remedy(per_level=False), ".")
        per_level, suctions = False, ideal.suctions
    require_one_for_schematic(canvas, [found, *others])
    if schematic and per_level:
        raise InputError("A schematic marks the model's lines. Leave out each suction's own line.")
    if others:
        if per_level or paths:
            raise InputError(
                "Each suction's own line, and given stress paths, are for one soil and model. Leave them out",
                Message(", and fit each set level by level", Remedy(model="per-level")) if per_level else "",
                ".",
            )
        draw_overlaid(
            canvas,
            [found, *others],
            axes,
            sigma3=sigma3,
            suctions=suctions,
            max_stress=max_stress,
            panels=panels,
            ideal=ideal,
        )
        return canvas.spec()
    records = stress_paths.paths_of(found, paths)
    only_paths = found.tests is None and bool(records or ideal)
    drawn = failure_tests(
        found, None if ideal else sigma3, [0] if only_paths and suctions is None else suctions, found.usual_suction()
    )
    layers.require_triaxial(drawn, "kf")
    colours = theme.SuctionColours(drawn.suction)
    levels = line_suctions(colours, found)
    per_level = (_levels_stand_alone(found) and not schematic) if per_level is None else per_level
    models = level_models(found, levels, per_level)
    content = [line * [1.08, 1, 1] for lines in stress_paths.path_lines(records, axes) for line in lines]
    if ideal:
        content.append(ideal.extent(found, axes) * [1.08, 1, 1])
    if not only_paths:
        content.append(layers.extent_of(drawn, axes))
    x, y = layers.stress_axes(found, axes, content, [found], levels, max_stress=max_stress)
    if schematic:
        y = schematic_marks.shear_axis(y, axes)
    # Cambridge's q is on another footing than its p, and no angle is read from it.
    panel = canvas.panel(x, dataclasses.replace(y, high=max(1.12 * y.high, 0.6 * x.high)), equal=axes == "lambe")
    if not per_level:
        pooled.draw_bands(panel, found, axes, levels[[0, -1]] if colours.is_scale else levels)
    colour = layers.line_colour(drawn)
    has_extension = y.low < 0
    for extension in (False, True) if has_extension else (False,):
        lines = [geometry.kf_line(m, s, x.high, axes, extension=extension) for m, s in zip(models, levels, strict=True)]
        layers.draw_failure_lines(
            panel, "kf", lines, colours, labelled=drawn.has_suction and not extension, colour=colour
        )
        if not drawn.has_suction:
            panel.label("kf", lines[0][-1], theme.KF, colour=colour or colours(0), along=lines[0])
    if has_extension:
        panel.zero_line()
    stress_paths.draw_paths(panel, records, axes, colours, found.tests)
    if ideal:
        draw_ideal_paths(panel, ideal, found, axes, colours)
    if not only_paths:
        layers.draw_stress_points(panel, drawn, Subject(found.model, drawn).test_colours(colours), axes)
        layers.draw_highlight(panel, drawn, highlight, axes)
        if "kf" in canvas.hidden:
            name_at_tests(panel, drawn, geometry.stress_points(drawn, axes), axes)
    if schematic:
        schematic_marks.draw_marks(panel, found, None if only_paths else drawn, levels, axes)
    key = (
        [f"Each {found.strength_kind.third_axis.name}'s own line", *found.inference] if per_level else found.provenance
    )
    for model, level in zip(models, levels, strict=True):
        if not model.is_straight:
            key = found.parameter_lines(canvas)
            break
        intercept, slope = geometry.line_coefficients(model, level, axes)
        text = f"{layers.kf_intercept(axes)} = {canvas.stress(intercept)}, {layers.kf_slope(slope, axes)}"
        if per_level and model is found.model:
            text += " (the model's)"
        key.append(f"{level_name(canvas, level)}: {text}" if drawn.has_suction else text)
    if has_extension and axes == "cambridge" and found.model.is_straight:
        slope = -geometry.line_coefficients(models[0], levels[0], axes, extension=True)[1]
        key.append(f"In extension, {layers.kf_slope(slope, axes)}")
    if drawn.samples and not per_level and found.model.is_straight:
        values = [line for line in found.parameter_lines(canvas) if line not in found.provenance]
        key += [", ".join(values[start : start + 3]) for start in range(0, len(values), 3)]
    panel.key(key + found.pool_size)
    if not schematic:
        panel.colour_bar(colours)
    canvas.layout["margin"]["r"] = 80
    return canvas.spec()
