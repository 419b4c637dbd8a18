"""Stress paths in a figure, in 2D and 3D."""

from collections.abc import Callable, Sequence

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.canvas import Panel
from viz.figures.drawing import pooled
from viz.figures.subject import Subject
from viz.geometry import STRESS
from viz.soil.arrays import Array
from viz.soil.paths import StressPath, invariants
from viz.soil.tests import Tests
from viz.style.tex import escaped

# An ideal path has 11 points, and its name stands just past the middle.
_NAMED_POINT = 6


def paths_of(subject: Subject, paths: Sequence[StressPath]) -> list[StressPath]:
    """The tests' own records, and any that are given."""
    return [*(subject.tests.paths if subject.tests else ()), *paths]


def draw_shadows(panel: Panel, lines: Sequence[Array], colours: Sequence[str], tops: Sequence[Array] = ()) -> None:
    """A line in space is placed by its shadow on the floor, and a line down from one of `tops` or else its end."""
    if panel.is_3d:
        panel.lines("paths", [line * [1, 1, 0] for line in lines], colours, width=1.1, opacity=0.55)
        drops = [np.array([top, top * [1, 1, 0]]) for top in tops or [line[-1] for line in lines]]
        panel.lines("paths", drops, colours, width=0.8, dash="dot")


def path_lines(paths: Sequence[StressPath], axes: str) -> tuple[list[Array], list[Array]]:
    """Effective paths, and total paths for the records whose pore pressure changes."""
    undrained = [path for path in paths if path.pore_pressure is not None and np.ptp(path.pore_pressure) > 1e-9]
    return [geometry.path_line(p, axes) for p in paths], [geometry.path_line(p, axes, total=True) for p in undrained]


def _at_failure(path: StressPath, axes: str) -> Array:
    p, q = invariants(path.radial[path.failure], path.deviator[path.failure], axes)
    return np.array([p, path.suction[path.failure], q])


def draw_paths(
    panel: Panel,
    paths: Sequence[StressPath],
    axes: str,
    colours: Callable[[float], str],
    tests: Tests | None,
    but: Sequence[StressPath] = (),
) -> None:
    """All of the `paths`, `but` for some that have been drawn in another way."""
    kept = [i for i, path in enumerate(paths) if path not in but]
    effective, total = path_lines(paths, axes)
    # A test's own log has no strain either, if the specimen's height is not known.
    ideal = [path for path in paths if path.strain is None and not (tests and path in tests.paths)]
    # An ideal path's name is our own, and its number takes the figure's decimal mark.
    names = [escaped(path.name) if path in ideal else theme.as_text(path.name) for path in paths]
    shades, width = [colours(path.suction[path.failure]) for path in paths], 1.6
    if tests and tests.samples and tests.paths:
        own = theme.MUTED if pooled.shows_samples(panel, tests) and not tests.has_suction else None
        for i, used in enumerate(tests.used[: len(tests.paths)]):
            shades[i] = (own or shades[i]) if used else theme.LEFT_OUT
        width = 1
    paths, names, shades = [paths[i] for i in kept], [names[i] for i in kept], [shades[i] for i in kept]
    effective = [effective[i] for i in kept]
    draw_shadows(panel, effective, shades, [_at_failure(path, axes) for path in paths])
    panel.lines("paths", effective, shades, width=width, hover=names, legend="Effective stress path" if total else None)
    # A total path may lie on a drained one, and its dashes show only if they are on top.
    panel.lines("total", total, theme.INK, width=1, dash="dash", legend="Total stress path, less back pressure")
    for path, line, name in zip(paths, effective, names, strict=True):
        if path in ideal:
            panel.markers("paths", line[-1:], colours(0))
            leans_right = line[-1, STRESS] > line[0, STRESS] * 1.3
            panel.label("paths", line[_NAMED_POINT], name, "right" if leans_right else "left", along=line)
