"""The logs of one or more sets, each once, with the stresses that name them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from viz import geometry
from viz.figures import theme
from viz.figures.canvas import Canvas
from viz.figures.subject import Drawable, subjects
from viz.soil.arrays import Array
from viz.soil.paths import StressPath
from viz.soil.shear_box import ShearRecord
from viz.soil.tests import Tests

Record = StressPath | ShearRecord


@dataclass(frozen=True, eq=False)
class Log:
    """One record, which is test `index` of its `tests`. `rows` are the readings to draw.

    `suction` and `confinement` are those that it was planned at. `failures` gives its row at failure in each set that
    holds it, by its name in the legend. `soil` is the label of the first of those sets.
    """

    record: Record
    tests: Tests
    index: int
    soil: str
    rows: Array
    suction: float
    confinement: float
    failures: dict[str, int] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return theme.as_text(self.record.name)

    @property
    def is_used(self) -> bool:
        return bool(self.tests.used[self.index])


def labelled_sets(drawable: Drawable) -> dict[str, Tests]:
    """Each set once, by its label. Tests are taken as they are, since a log needs no fit."""
    items = list(drawable.values()) if isinstance(drawable, Mapping) else drawable
    given: list[Any] = list(items) if isinstance(items, list | tuple) else [items]
    if not given or not all(isinstance(item, Tests) for item in given):
        given = [subject.tests for subject in subjects(drawable)]
    names = list(drawable) if isinstance(drawable, Mapping) else [tests and tests.name for tests in given]
    sets: dict[str, Tests] = {}
    for name, tests in zip(names, given, strict=True):
        if tests is not None and not any(tests is other for other in sets.values()):
            label = theme.as_text(name or "Set")
            sets[f"{label} {len(sets) + 1}" if label in sets else label] = tests
    return sets


def _shear(record: Record) -> Array:
    return record.deviator if isinstance(record, StressPath) else record.shear_stress


def _log(record: Record, tests: Tests, index: int, soil: str) -> Log:
    rows, confinement = geometry.thin(record), tests.confining[index]
    if isinstance(record, StressPath):
        rows, confinement = rows[rows >= record.shear_start], record.radial[record.shear_start]
    suction = geometry.starting_suction(record) if geometry.suction_moves(record) else tests.suction[index]
    return Log(record, tests, index, soil, rows, float(suction), float(confinement))


def _failure_names(sets: Mapping[str, Tests]) -> dict[str, str]:
    """What the legend calls each set's failures: a peak is so called only beside another kind."""
    kinds = {label: theme.STATES[tests.state] for label, tests in sets.items()}
    return (
        kinds
        if len(set(kinds.values())) > 1
        else {label: kind.replace("Peak", "Failure") for label, kind in kinds.items()}
    )


def logs_of(canvas: Canvas, sets: Mapping[str, Tests], records_of: Callable[[Tests], Sequence[Record]]) -> list[Log]:
    """Peak and critical state are two sets of the same logs, which then have two failures each."""
    if without := [tests.name or label for label, tests in sets.items() if not records_of(tests)]:
        canvas.note(f"Not drawn, for want of such logs: {', '.join(without)}.")
    logs, names = list[Log](), _failure_names(sets)
    for label, tests in sets.items():
        earlier = {log.record.name: log for log in logs}
        for index, record in enumerate(records_of(tests)):
            log = earlier.get(record.name)
            if log is None or not np.array_equal(_shear(log.record), _shear(record), equal_nan=True):
                logs.append(log := _log(record, tests, index, label))
            name = label if names[label] in log.failures else names[label]
            log.failures[name] = record.failure % len(_shear(record))
    return logs
