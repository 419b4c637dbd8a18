"""Measured paths in a 3D scene, over their shadows."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.drawing import layers
from viz.figures.subject import Subject
from viz.figures.surfaces.scene import Scene
from viz.geometry import SUCTION
from viz.soil.arrays import Array, cos, sin
from viz.soil.paths import StressPath, invariants
from viz.soil.shear_box import ShearRecord
from viz.soil.tests import group_levels

_CURTAIN_OPACITY = 0.1
_MOST_CURTAINS = 12
_FLOOR = np.array([1, 1, 0])


@dataclass(frozen=True, eq=False)
class MovingPath:
    """A log whose suction moves, as far as its failure. It is test `index` of subject `soil`."""

    name: str
    line: Array
    soil: int
    index: int


def _line(record: StressPath | ShearRecord, space: str, phi: float) -> Array:
    """In Mohr's space, the stresses on the plane that will fail, so that the path ends at the test's own point."""
    rows, failure = geometry.thin(record), record.failure % len(record.suction)
    rows = rows[rows <= failure]
    if isinstance(record, ShearRecord):
        return np.column_stack([record.net_stress, record.suction, np.abs(record.shear_stress)])[rows]
    rows = rows[rows >= min(record.shear_start, failure)]
    p, q = invariants(record.radial[rows], record.deviator[rows], "lambe" if space == "mohr" else space)
    if space == "mohr":
        p, q = p - np.abs(q) * sin(phi), np.abs(q) * cos(phi)
    return np.column_stack([p, record.suction[rows], q])


def moving_paths(subjects: Sequence[Subject], space: str) -> list[MovingPath]:
    paths = []
    for soil, subject in enumerate(subjects):
        if not (tests := subject.tests):
            continue
        records: list[StressPath | ShearRecord] = [*tests.paths, *tests.shear_records]
        moving = [index for index, record in enumerate(records) if geometry.suction_moves(record)]
        angles = np.broadcast_to(tests.angles_on(subject.model), len(tests)) if moving else np.zeros(0)
        paths += [MovingPath(records[i].name, _line(records[i], space, angles[i]), soil, i) for i in moving]
    return paths


def _longest(paths: Sequence[MovingPath]) -> list[MovingPath]:
    """Each log once, though it belongs to several models, or to both its peak and its critical state."""
    by_length = sorted(paths, key=lambda path: len(path.line))
    return list({(path.name, path.line[0].round(3).tobytes()): path for path in by_length}.values())


def _draw(scene: Scene, paths: Sequence[MovingPath]) -> None:
    panel, colours, hover = scene.panel, [], [theme.as_text(path.name) for path in paths]
    for path in paths:
        tests = scene.found[path.soil].tests
        assert tests is not None
        colours.append(theme.INK if tests.used[path.index] else theme.LEFT_OUT)
    lines = [path.line for path in paths]
    # Each start is tied to its tick on the suction axis.
    starts, start_of = group_levels(np.array([line[0, SUCTION] for line in lines]))
    for index, start in enumerate(starts):
        end = max(line[0, 0] for line, own in zip(lines, start_of, strict=True) if own == index)
        ends = [end if scene.view.side == "left" else scene.end, 0]
        panel.lines("paths", [[(stress, start, 0) for stress in ends]], theme.MUTED, width=0.7, dash="dot")
    for line in lines if len(lines) <= _MOST_CURTAINS else ():
        panel.mesh("paths", layers.down_to_floor(line), theme.INK, _CURTAIN_OPACITY, readout=False)
    words = "Stresses on the failure plane" if scene.space == "mohr" else "Stress path"
    panel.lines("paths", lines, colours, width=1.6, hover=hover, legend=words)
    panel.lines("paths", [line * _FLOOR for line in lines], theme.MUTED, width=1.1, legend="Its shadow on the floor")
    panel.lines("paths", [[line[-1], line[-1] * _FLOOR] for line in lines], theme.MUTED, width=0.7)


def draw_moving_paths(scene: Scene, paths: Sequence[MovingPath], *, in_panels: bool) -> None:
    """Each stands on its shadow, with a tint between them, since a line in space cannot be placed by eye."""
    for soil in range(len(scene.found) if in_panels else 1):
        if shown := _longest([path for path in paths if path.soil == soil or not in_panels]):
            with scene.canvas.facet(soil) if in_panels else contextlib.nullcontext():
                _draw(scene, shown)
