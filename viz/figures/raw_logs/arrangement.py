"""Which column of panels each log stands in, and what tells it from the others there."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from viz.figures import theme
from viz.figures.canvas import Canvas
from viz.figures.drawing.levels import level_name
from viz.figures.raw_logs.logs import Log
from viz.messages import Remedy
from viz.soil.arrays import Array
from viz.soil.paths import StressPath

_FEW_COLUMNS, _MOST_COLUMNS = 4, 6
# Columns are worth their room if they hold this many lines each, on average.
_LEAST_LINES = 1.5
_MOST_LABELS = 12
# Starting stresses within this share of each other, and this many kPa more, were planned to be the same.
_PLANNED_SHARE, _PLANNED_SLACK = 0.05, 0.5


@dataclass(frozen=True)
class Variable:
    """Suction or confinement: the planned level of each log, and its name."""

    symbol: str
    levels: Array
    names: list[str]

    @property
    def count(self) -> int:
        return len(set(self.levels))

    @property
    def is_long(self) -> bool:
        """Whether its symbol is a difference, as that of a net stress is."""
        return "−" in self.symbol

    def equation(self, index: int) -> str:
        return f"{self.symbol} = {self.names[index]}"


@dataclass(frozen=True)
class Column:
    heading: str
    members: list[int]


@dataclass(frozen=True)
class Arrangement:
    """For each log: its colour, its label or none, and its entry in the legend or none.

    `key` explains the labels, unless they are spare, and only repeat the legend or the colour bar.
    """

    columns: list[Column]
    colours: Sequence[str]
    labels: Sequence[str | None]
    legends: Sequence[str | None]
    key: Sequence[str] = ()
    scale: theme.SuctionColours | None = None
    are_labels_spare: bool = False


def _planned(values: Sequence[float]) -> Array:
    """Each value as the mean of those that were planned to be the same.

    >>> _planned([49, 100, 51, 0.2, -0.2]).tolist()
    [50.0, 100.0, 50.0, 0.0, 0.0]
    """
    starts: list[float] = []
    for value in sorted(values):
        if not starts or value - starts[-1] > _PLANNED_SHARE * abs(value) + _PLANNED_SLACK:
            starts.append(value)
    index = np.searchsorted(starts, values, side="right") - 1
    return (np.bincount(index, values) / np.bincount(index))[index]


def _by_soil(logs: Sequence[Log]) -> Array:
    """Each log's planned confinement among its own set's. Another soil's 104 kPa says nothing of this one's 100."""
    stresses, soils = np.array([log.confinement for log in logs]), np.array([log.soil for log in logs])
    for soil in set(soils):
        stresses[soils == soil] = _planned(stresses[soils == soil].tolist())
    return stresses


def _radial_moves(log: Log) -> bool:
    if not isinstance(log.record, StressPath):
        return False
    return bool(np.ptp(log.record.radial[log.rows]) > 2 * (_PLANNED_SHARE * abs(log.confinement) + _PLANNED_SLACK))


def _variables(canvas: Canvas, logs: Sequence[Log], has_drift: bool) -> tuple[Variable, Variable]:
    tests = max((log.tests for log in logs), key=lambda each: each.has_suction)
    kind, third = tests.strength_kind, tests.strength_kind.third_axis
    suctions, stresses = _planned([log.suction for log in logs]), _planned([log.confinement for log in logs])
    names = [level_name(canvas, level) if kind.is_against_suction else third.show(level) for level in suctions]
    # Where pore pressure changes the radial stress, a test goes by the stress that it was consolidated to.
    radial = "<i>σ</i><sub>3c</sub>" if any(map(_radial_moves, logs)) else theme.SIGMA3
    stress = (radial if tests.is_triaxial else "<i>σ</i>") + kind.stress_mark(tests.has_suction)
    return (
        Variable(third.short_symbol + "<sub>0</sub>" * has_drift, suctions, names),
        Variable(stress, stresses, [canvas.stress(level) for level in _by_soil(logs)]),
    )


def _columns_by(variable: Variable) -> list[Column]:
    groups = [np.flatnonzero(variable.levels == level).tolist() for level in np.unique(variable.levels)]
    # A heading that is wider than its panel would squeeze every panel.
    space = "<br>" if variable.is_long or len(groups) > _FEW_COLUMNS else " "
    return [Column(f"{variable.symbol} ={space}{variable.names[members[0]]}", members) for members in groups]


def _parting(suction: Variable, confinement: Variable, next_stages: Sequence[int]) -> Variable | None:
    """The variable whose few levels get a column each. The stages of one specimen stay together."""
    lines = len(set(zip(suction.levels, confinement.levels, strict=True)))
    for most, variable in itertools.product((_FEW_COLUMNS, _MOST_COLUMNS), (suction, confinement)):
        parts_stages = any(variable.levels[i] != variable.levels[i - 1] for i in next_stages)
        if 1 < variable.count <= min(most, lines / _LEAST_LINES) and not parts_stages:
            return variable
    return None


def with_room(canvas: Canvas, logs: Sequence[Log]) -> list[Log]:
    """Each set needs a column of its own."""
    soils = list(dict.fromkeys(log.soil for log in logs))
    if len(soils) > _MOST_COLUMNS:
        canvas.note(
            f"Only the first {_MOST_COLUMNS} of {len(soils)} sets have room. Choose others", Remedy(set=...), "."
        )
    return [log for log in logs if log.soil in soils[:_MOST_COLUMNS]]


def _series(canvas: Canvas, levels: Array) -> list[str]:
    """A colour for each level, or black for all if the colours would repeat."""
    distinct, index = np.unique(levels, return_inverse=True)
    count = len(distinct) if len(distinct) <= len(theme.OVERLAID) else 1
    return [canvas.series_colour(i, count) for i in index]


def _columns(
    logs: Sequence[Log], suction: Variable, confinement: Variable, next_stages: Sequence[int], panels: bool | None
) -> tuple[list[Column], Variable | None]:
    """The columns, and the variable that heads them."""
    soils = list(dict.fromkeys(log.soil for log in logs))
    if len(soils) > 1:
        columns = [Column(soil, [i for i, log in enumerate(logs) if log.soil == soil]) for soil in soils]
        parts = [
            Column(f"{column.heading}<br>{part.heading}", members)
            for column in columns
            for part in _columns_by(suction)
            if (members := [i for i in part.members if i in column.members])
        ]
        are_few = len(columns) < len(parts) <= len(logs) / _LEAST_LINES
        is_parted = len(parts) <= _MOST_COLUMNS and (are_few and not next_stages if panels is None else panels)
        return (parts, suction) if is_parted else (columns, None)
    if panels and 1 < suction.count <= _MOST_COLUMNS:
        return _columns_by(suction), suction
    if panels is not False and (parting := _parting(suction, confinement, next_stages)):
        return _columns_by(parting), parting
    return [Column("", list(range(len(logs))))], None


def arrange(
    canvas: Canvas, logs: Sequence[Log], next_stages: Sequence[int], *, has_drift: bool, panels: bool | None
) -> Arrangement:
    """`next_stages` are the logs that run on from the one before. If suction `has_drift`, its start is named."""
    suction, confinement = _variables(canvas, logs, has_drift)
    canvas.offer("panels", suction.count > 1)
    columns, parting = _columns(logs, suction, confinement, next_stages, panels)
    if panels and suction.count > 1 and parting is not suction:
        canvas.note(f"These logs would need more than {_MOST_COLUMNS} columns, so not every suction has its own.")
    every, nothing = range(len(logs)), [None] * len(logs)
    free = [each for each in (suction, confinement) if each is not parting and each.count > 1]
    known = (suction, confinement) if any(log.tests.has_suction for log in logs) else (confinement,)
    key = [each.equation(0) for each in known if each.count == 1]
    has_room = max(len(column.members) for column in columns) <= _MOST_LABELS
    if not free:  # Only their names tell these logs apart.
        is_alone = all(len(column.members) == 1 for column in columns)
        labels = nothing if is_alone or not has_room else [log.name for log in logs]
        colours = _series(canvas, np.zeros(len(logs)) if is_alone else np.array(every))
        return Arrangement(columns, colours, labels, nothing, key)
    labelled, coloured, scale = free[-1], free[0], None
    if coloured is suction:
        scale = theme.SuctionColours(suction.levels)
        colours, can_list = scale.of(suction.levels), not scale.is_scale
    else:
        colours = _series(canvas, confinement.levels)
        can_list = len(set(colours)) > 1
    needs_explaining = len(columns) > 1 or labelled is not coloured or not has_room
    are_spare = needs_explaining and labelled is coloured and (can_list or scale is not None)
    # A net stress's symbol is too long to repeat on each line, and so is any in a narrow column.
    is_short = len(columns) == 1 and not labelled.is_long
    if has_room and not is_short and not are_spare:
        key.append(f"Labels: {labelled.symbol}")
    texts = [labelled.equation(i) if is_short else labelled.names[i] for i in every]
    legends = [coloured.equation(i) for i in every] if can_list and needs_explaining else nothing
    scale = scale if needs_explaining else None
    return Arrangement(columns, colours, texts if has_room else nothing, legends, key, scale, are_spare)
