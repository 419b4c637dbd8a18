"""The failure surface in 3D, in τ or in q."""

from collections.abc import Collection, Sequence
from typing import Any

from viz import geometry
from viz.errors import choose
from viz.figures import theme
from viz.figures.canvas import Canvas, Spec
from viz.figures.drawing import stress_paths
from viz.figures.drawing.compatibility import checked_overlay
from viz.figures.drawing.ideal_paths import ideal_tests
from viz.figures.registry import figure, triaxial, unsaturated
from viz.figures.subject import (
    Drawable,
    beside_their_means,
    subjects,
)
from viz.figures.surfaces.request import SurfaceRequest, draw_scene
from viz.figures.surfaces.scene import SceneOptions
from viz.messages import Message
from viz.soil import terms
from viz.soil.paths import AXES, StressPath
from viz.soil.tests import Tests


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
    the manual's page of figures lists.

    >>> import viz
    >>> viz.failure_surface(viz.Linear(14, 20, 12.4)).layout.scene.xaxis.range[0]
    0.0
    """
    canvas = Canvas(unit, hide, title, mark_by or by_sample, contour_step, schematic=schematic)
    found = checked_overlay(canvas, beside_their_means(subjects(subject, tests)))
    asked = SurfaceRequest(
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
    scene, _ = draw_scene(canvas, found, asked)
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
    asked = SurfaceRequest(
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
    scene, colours = draw_scene(canvas, found, asked)
    tests = found[0].tests
    drawn = [path for path in tests.paths if geometry.suction_moves(path)] if tests else []
    # Among several surfaces in one picture, colour means the soil.
    shade = colours if len(found) == 1 or "facets" in canvas.meta else lambda _: theme.MUTED
    stress_paths.draw_paths(scene.panel, records, axes, shade, tests, but=drawn)
    return canvas.spec()
